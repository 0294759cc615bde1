"""The pool that a scheduler holds: orders in, outcomes out, and Ray restarted when it ends."""

import logging
import subprocess
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import replace

import psutil

from simcore import InputError
from simcore.models.registry import installed_models
from simcore.plugins import installed_hashes
from simcore.usercode.loaded import active
from workers.cluster.addresses import Address
from workers.cluster.cgroups import usable_cpus
from workers.cluster.channel import NodePlan, Started, Stopped
from workers.cluster.child import FailedStarts, NodeProcess
from workers.cluster.tokens import new_token, token_for_joining
from workers.orders import PoolStatus, RunOrder, RunOutcome
from workers.pool.cluster_state import ClusterState
from workers.pool.messages import Command, Reply
from workers.pool.placement import Placement
from workers.pool.precompile import start_compiling
from workers.processes import keep_running, stop_child

# Ray gives up on its own calls to the head after a minute. A driver silent for two is stuck.
_LONGEST_SILENCE = 120.0

_log = logging.getLogger(__name__)


class RayPool:
    """Computes runs on the cluster whose head is at `address`, or else on a private, local Ray.

    The pool keeps the only record of the open orders. Each gets one outcome, unless it is dropped.
    `workers` caps the actors; by default there is one per CPU. A thread of the pool's own takes
    the driver's replies, so that actors get work while the scheduler is busy.
    """

    def __init__(self, *, address: str | None, workers: int | None) -> None:
        head = None if address is None else Address.parse(address)
        self._plan = NodePlan(head=head, cpus=0 if head else workers, private=not head)
        # A local node is this very installation, and needs no check.
        models = {name: model.version for name, model in installed_models().items()} if head else {}
        self._cluster = ClusterState(
            self._send,
            is_private=not head,
            most_actors=workers,
            models=models,
            hashes=installed_hashes() if head else {},
            plugins=active().packed,
        )
        self._placement = Placement(self._cluster)
        self._driver: NodeProcess | None = None
        self._may_precompile = not head and workers != 1
        self._compilers: list[subprocess.Popen[bytes]] = []
        self._why_no_ray: str | None = None
        self._starts, self._needs_user = FailedStarts(), False
        self._lock = threading.Condition()
        self._closed, self._is_woken = threading.Event(), False
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        """Start or join Ray, without waiting for it. The first order does so too."""
        with self._lock:
            if not self._thread:
                self._why_no_ray = "Ray is starting"
                self._thread = threading.Thread(
                    target=keep_running, args=(self._run_driver, self._closed), daemon=True
                )
                self._thread.start()

    def submit(self, orders: Iterable[RunOrder]) -> None:
        """Queue new orders, without blocking."""
        self.start()
        with self._lock:
            self._placement.submit(orders, time.monotonic())
            if self._may_precompile and (queued := self._placement.unfinished()):
                self._may_precompile = False
                cpus = min(self._plan.cpus or usable_cpus(), usable_cpus())
                self._compilers = start_compiling((order.series for order in queued), cpus)

    def orders(self) -> list[RunOrder]:
        """The open orders: queued, running, or with an outcome that is yet to be collected."""
        with self._lock:
            return self._placement.unfinished() + [order for order, _ in self._placement.outcomes]

    def collect(self, timeout: float) -> list[RunOutcome]:
        """Hand over the outcomes so far, waiting up to `timeout` seconds for the first."""
        with self._lock:
            self._lock.wait_for(lambda: self._placement.outcomes or self._is_woken, timeout)
            self._is_woken = False
            outcomes, self._placement.outcomes = self._placement.outcomes, []
        return outcomes

    def wake(self) -> None:
        """From any thread: end the present wait in `collect`, or else the next."""
        with self._lock:
            self._is_woken = True
            self._lock.notify_all()

    def keep_only(self, series: Mapping[str, int], sweeps: Mapping[str, int]) -> None:
        """Give the priorities of the wanted series, by key, and of the active sweeps, by id.

        The orders of all other series are dropped. A run under way gets a few seconds to end.
        """
        with self._lock:
            self._placement.keep_only(series, sweeps, time.monotonic())

    def expect(self, backlog: int) -> None:
        """Say how many more runs will be ordered later, so that the pool can grow."""
        self._placement.backlog = backlog

    def status(self) -> PoolStatus:
        with self._lock:
            if not self._cluster.nodes:
                return PoolStatus(waiting_reason=self._why_no_ray, needs_user=self._needs_user)
            status = self._cluster.status(has_work=bool(self._placement.queue))
            status = replace(status, running=self._placement.running(time.monotonic()))
            if self._placement.shortage and self._placement.queue:
                return replace(status, waiting_reason=self._placement.shortage)
            return status

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Start no run during the block, and suspend the runs under way on a private Ray."""
        with self._lock:
            self._placement.pause(time.monotonic())
            greetings = [each.greeting for each in self._cluster.ready() if each.batches]
        # Ray's daemons go on, since they would take each other's silence for death.
        pids = [each["pid"] for each in greetings if each and self._plan.private]
        pids += [child.pid for child in self._compilers if child.poll() is None]
        suspended: list[psutil.Process] = []
        try:
            for pid in pids:
                with suppress(psutil.Error):
                    process = psutil.Process(pid)
                    for member in (process, *process.children(recursive=True)):
                        member.suspend()
                        suspended.append(member)
            yield
        finally:
            for member in suspended:
                with suppress(psutil.Error):
                    member.resume()
            with self._lock:
                self._placement.resume(time.monotonic())

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._driver:
                self._driver.channel.hang_up()
        for child in self._compilers:
            stop_child(child, patience=1)
        if self._thread:
            self._thread.join()

    def _send(self, command: Command) -> None:
        assert self._driver, "without a driver there are neither nodes nor actors"
        self._driver.channel.send(command)

    def _run_driver(self) -> None:
        try:
            token = token_for_joining() if self._plan.head else new_token()
            driver = NodeProcess(
                "workers.pool.driver", self._plan, token, longest_silence=_LONGEST_SILENCE
            )
            with closing(driver):
                with self._lock:
                    if self._closed.is_set():
                        return
                    self._driver = driver
                for message in driver.messages():
                    self._receive(message)
        except Exception as error:
            # Such as a missing token or a full disk. Without this thread orders wait for ever.
            self._receive(Stopped(str(error), needs_user=isinstance(error, InputError)))

    def _receive(self, message: object) -> None:
        with self._lock:
            if isinstance(message, Reply):
                self._placement.receive(message, time.monotonic())
            elif isinstance(message, Started):
                _log.info("Connected to Ray at %s", message.head)
                if message.warning:
                    _log.warning("%s", message.warning)
                self._why_no_ray, self._needs_user = "Ray is starting", False
            elif isinstance(message, Stopped) and not self._closed.is_set():
                self._lose_ray(message)
            if self._placement.outcomes:
                self._lock.notify_all()

    def _lose_ray(self, stopped: Stopped) -> None:
        if self._cluster.nodes:
            self._starts.succeeded()
        self._needs_user = self._starts.is_lasting(stopped)
        reason = f"Ray {'cannot start' if self._needs_user else 'is down'}: {stopped.reason}"
        if reason != self._why_no_ray and not self._needs_user:
            _log.warning("%s. Trying again.", reason)
        self._placement.lose_ray(reason)
        self._driver, self._why_no_ray = None, reason
