"""The service without Ray: a pool in this process, and a model whose truth is known."""

import pickle
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from importlib.metadata import EntryPoint
from unittest.mock import patch

import httpx
import numpy as np

from service.children import CHILDREN, Children, outcome_of
from service.hosting import embedded
from service.scheduler import calls
from service.scheduler.active_sweep import ActiveSweep
from service.scheduler.loop import Scheduler
from service.settings import Settings
from simcore import Cost, Model, Parameter, Passage, Search
from simcore.models import registry
from simcore.time_grid import NODES
from tests.support.sites import wait_until as wait_until
from workers.orders import NodeStatus, PoolStatus, RunFailure


def compute(order):
    try:
        run = order.series.run(order.number)
    except Exception as error:
        return RunFailure("raised", f"{type(error).__name__}: {error}")
    return run._replace(host="here", software='{"chemosweep":"test"}', sweep_id=order.sweep_id)


def _call_here(functions, *_):
    return [pickle.loads(outcome_of(each)) for each in pickle.loads(pickle.dumps(functions))]


def _done_at_once(work):
    future = Future()
    future.set_result(work())
    return future


def _advance_through_calls(self, advance=ActiveSweep.advance, **state):
    """Opens points, evaluates them and commits, all in one turn."""
    more = advance(self, **state)
    for _ in range(2):
        if any(batch.done() for batch in self.calls._batches):
            more = advance(self, **state)
    return more


@contextmanager
def without_children():
    """The children's calls happen here and at once, so that they see a test's patches."""
    with (
        patch.object(CHILDREN, "call_each", _call_here),
        patch.object(calls, "in_thread", _done_at_once),
        patch.object(ActiveSweep, "advance", _advance_through_calls),
    ):
        yield


@contextmanager
def with_children():
    """Undoes `without_children` for the API."""
    with (
        patch.object(CHILDREN, "call_each", partial(Children.call_each, CHILDREN)),
        closing(CHILDREN),
    ):
        yield


class InlinePool:
    """Computes runs inside `collect`, so that a test that takes turns by hand is deterministic.

    `run` maps an order to its result or failure, or to None for one that is still running. With
    `shuffle`, a random generator, runs end in random order.
    """

    def __init__(self, *, slots=2, run=compute, shuffle=None):
        self.slots, self.run, self.shuffle = slots, run, shuffle
        self.queue = []
        self.submitted = []
        self.backlog = 0
        #: What `status` reports as the runs under way.
        self.running = []
        self._woken = threading.Event()

    def submit(self, orders):
        orders = list(orders)
        self.queue += orders
        self.submitted += orders

    def collect(self, timeout):
        batch = self.queue[: self.slots]
        if self.shuffle and batch:
            batch = self.shuffle.sample(self.queue, self.shuffle.randint(1, len(batch)))
        outcomes = [(order, outcome) for order in batch if (outcome := self.run(order))]
        ended = {order.id for order, _ in outcomes}
        self.queue = [order for order in self.queue if order.id not in ended]
        if not outcomes:
            self._woken.wait(timeout)
        self._woken.clear()
        return outcomes

    def orders(self):
        return list(self.queue)

    def keep_only(self, series, sweeps):
        self.queue = [order for order in self.queue if order.series.key in series]

    def expect(self, backlog):
        self.backlog = backlog

    def status(self):
        if not self.slots:
            return PoolStatus(waiting_reason="no node has a free CPU")
        busy = min(len(self.queue), self.slots)
        nodes = [NodeStatus("n", "here", self.slots, self.slots, busy)]
        return PoolStatus(self.slots, None, nodes, running=self.running)

    def wake(self):
        self._woken.set()

    def close(self):
        self.wake()


class Bowl(Model):
    """A chunk's MFPT is normal, with mean 100 + x² + y² and standard deviation `noise`."""

    name = "bowl"
    version = 1
    summary = "A noisy paraboloid"
    on_lattice = True
    parameters = (
        Parameter(name="L", description="Box side", default=10, integer=True, minimum=1),
        Parameter(name="x", description="First coordinate", default=0),
        Parameter(name="y", description="Second coordinate", default=0),
        Parameter(name="noise", description="Scatter of one chunk", default=5, minimum=0),
        Parameter(name="censored", description="Unfinished share", default=0, minimum=0, maximum=1),
        Parameter(name="tag", description="Changes nothing but the random stream", default=0),
    )

    def search(self, params, rng, request):
        mean = 100 + min(np.hypot(params["x"], params["y"]), 1e6) ** 2
        survival = np.append(np.exp(-NODES[:24] / 5), params["censored"])
        mean += min(params["noise"], 1e6) * rng.normal()
        passage = Passage(tick=20.0, survival=survival, mean=mean, drift=0.0)
        return Search(passage=passage, turns=3.0, steps=4.0)

    def cost(self, params, request):
        return Cost(1.0, 1e6)

    def snapshots(self, params, rng, *, interval, trail):
        return iter(())


@contextmanager
def bowl_installed():
    entry = EntryPoint("bowl", "tests.support.service:Bowl", registry.ENTRY_POINT_GROUP)
    registry._entries()["bowl"] = entry
    try:
        # No other process has this entry.
        with without_children():
            yield
    finally:
        del registry._entries()["bowl"]


@contextmanager
def running_service(folder, *, pool=None, **settings):
    """A real server on loopback, with `.url` and `.token`, that works on every sweep."""
    settings = Settings(**{"db": f"sqlite:///{folder}/chemosweep.db", **settings})
    stopping = threading.Event()
    with without_children(), embedded(settings) as service, ThreadPoolExecutor(1) as thread:
        scheduler = Scheduler(settings, pool or InlinePool(), wanted=None)
        running = thread.submit(scheduler.run, stopping)
        try:
            yield service
        finally:
            stopping.set()
            running.result()


def http_client(service):
    headers = {"Authorization": f"Bearer {service.token}"}
    return httpx.Client(base_url=service.url, headers=headers, timeout=120, trust_env=False)


def read_events(lines):
    """Server-sent events as dictionaries of their fields."""
    event = {}
    for line in lines:
        if not line and event:
            yield event
            event = {}
        elif line and not line.startswith(":"):
            event.update([line.split(": ", 1)])
