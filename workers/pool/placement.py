"""Which actor computes which run, and which run is to blame when an actor dies.

Nothing here reads a clock or calls Ray, so tests can play any sequence of events.
"""

import itertools
import json
import math
from collections import defaultdict, deque
from collections.abc import Iterable

from simcore.sampling.series import RunResult
from workers.orders import FailureKind, RunFailure, RunId, RunOrder, RunOutcome
from workers.pool.actor import PlainResult
from workers.pool.cluster_state import Actor, ClusterState
from workers.pool.messages import NODE_GONE, BatchDone, Died, Greeted, Heartbeat, Reply, RunBatch

# A call to an actor costs the driver about a millisecond, so cheap runs travel in batches. The
# more actors share the driver, the longer the batches must be.
_SHORTEST_BATCH_SECONDS, _LONGEST_BATCH_SECONDS, _BATCH_SECONDS_PER_ACTOR = 0.025, 0.25, 0.002
# An actor may take this many times the planned time before it hands back the rest of a batch.
_BATCH_SLACK = 2
# An actor that is to finish within this time gets its next batch early. Behind a longer run the
# round trip is negligible, and the waiting batch could have gone to another actor.
_PREFETCH_SECONDS = 0.5
# Stopping a run means killing its actor, and a new actor takes seconds. Besides, the run may be
# wanted again in a moment: in a goal's next round, or after a change to its sweep.
UNWANTED_SECONDS = 5.0
# A run that fits no node fails, but only when no node has joined or left the cluster for this long.
SETTLING_SECONDS = 60.0


class Placement:
    """The record of all orders. Each is in one place: the queue, an actor's batch, or `outcomes`.

    A dead actor may have held several runs, or have died before its run began. So the first time,
    its runs are only `lost`, and become suspects. A suspect runs alone, and has `crashed` if that
    actor dies too.
    """

    def __init__(self, cluster: ClusterState) -> None:
        self.queue: deque[RunOrder] = deque()
        self.outcomes: list[RunOutcome] = []
        self.backlog = 0
        #: Says why nothing is running, if that is for want of memory.
        self.shortage: str | None = None
        self._cluster = cluster
        self._paused_at: float | None = None
        self._batch_numbers = itertools.count()
        self._wanted_series: set[str] = set()
        self._suspects: set[RunId] = set()
        self._largest_bytes = 0.0
        self._nodes_changed_at = 0.0
        # The wall time of the latest run of each series, and of each model.
        self._series_seconds: dict[str, float] = {}
        self._model_seconds: dict[str, float] = {}

    def unfinished(self) -> list[RunOrder]:
        return [*self.queue, *(order for actor in self._cluster.ready() for order in actor.orders)]

    def submit(self, orders: Iterable[RunOrder], now: float) -> None:
        for order in orders:
            self.queue.append(order)
            self._wanted_series.add(order.series.key)
        self._resize(now)
        self._dispatch(now)

    def keep_only(self, series_keys: Iterable[str]) -> None:
        wanted = self._wanted_series = set(series_keys)
        self.queue = deque(order for order in self.queue if order.series.key in wanted)
        for key in self._series_seconds.keys() - wanted:
            del self._series_seconds[key]

    def receive(self, reply: Reply, now: float) -> None:
        actors, only = self._cluster.actors, None
        # A reply from an actor that was killed meanwhile matches no case.
        match reply:
            case BatchDone(number, batch, results) if number in actors:
                # While orders are queued no other actor is idle, and checking hundreds takes time.
                only = actors[number] if self.queue else None
                self._batch_done(actors[number], batch, results, now)
            case Greeted(number, greeting) if number in actors:
                self._cluster.admit(actors[number], greeting)
            case Died(number, cause) if number in actors:
                self._died(actors[number], cause, now)
            case Heartbeat(time, nodes):
                if nodes.keys() != self._cluster.nodes.keys():
                    self._nodes_changed_at = now
                for actor in self._cluster.update_nodes(nodes):
                    self._died(actor, NODE_GONE, now)
                # Not `now`: if this process was held up, punctual results may still be unread.
                self._kill_overdue(time)
                self._resize(now)
        self._dispatch(now, only)

    def pause(self, now: float) -> None:
        """Until `resume`, no run is sent and none is overdue, and idle actors free their CPUs."""
        self._paused_at = now

    def resume(self, now: float) -> None:
        """The pause counts against no run's timeout."""
        assert self._paused_at is not None
        pause, self._paused_at = now - self._paused_at, None
        for actor in self._cluster.ready():
            actor.running_since = min(actor.running_since + pause, now)
            actor.wanted_at = now
        self._dispatch(now)

    def lose_ray(self, cause: str) -> None:
        """All actors are gone. The queue waits for the next Ray."""
        for actor in self._cluster.ready():
            self._fail(actor.orders, "lost", cause)
        self._cluster.reset()

    def _fail(self, orders: list[RunOrder], kind: FailureKind, cause: str) -> None:
        self.outcomes += [(order, RunFailure(kind, cause)) for order in orders]

    def _batch_done(self, actor: Actor, batch: int, results: list[PlainResult], now: float) -> None:
        assert actor.greeting
        host = actor.greeting["host"]
        software = json.dumps(actor.greeting["software"], separators=(",", ":"))
        orders = actor.batches.pop(batch)
        actor.running_since = actor.wanted_at = now
        for order, plain in zip(orders, results, strict=False):
            self._suspects.discard(order.id)
            if isinstance(plain, str):
                self._fail([order], "raised", plain)
                continue
            tally, cpu_seconds, wall_seconds = plain
            self._series_seconds[order.series.key] = wall_seconds
            self._model_seconds[order.series.model] = wall_seconds
            result = RunResult(tally, cpu_seconds, host, software, order.sweep_id)
            self.outcomes.append((order, result))
        self._requeue(orders[len(results) :])

    def _died(self, actor: Actor, cause: str, now: float) -> None:
        self._cluster.kill(actor)
        if not actor.greeting:
            self._cluster.failed_to_start(cause, now)
        orders, node_lives = actor.orders, cause != NODE_GONE
        is_to_blame = node_lives and len(orders) == 1 and orders[0].id in self._suspects
        self._fail(orders, "crashed" if is_to_blame else "lost", cause)
        if node_lives:
            self._suspects.update(order.id for order in orders)

    def _kill_overdue(self, time: float) -> None:
        """Kill the actors whose batch has outlasted its timeout, or is no longer wanted."""
        for actor in self._cluster.ready():
            running, orders = actor.running, actor.orders
            if not running or self._paused_at is not None:
                continue
            if any(order.series.key in self._wanted_series for order in running):
                actor.wanted_at = time
            timeout = max(order.timeout for order in running)
            if time - actor.running_since > timeout + _BATCH_SLACK * self._planned_seconds():
                self._suspects.update(order.id for order in running)
                if len(running) == 1:
                    self._fail([orders.pop(0)], "hung", f"still running after {timeout:g} s")
            elif time - actor.wanted_at <= UNWANTED_SECONDS:
                continue
            self._cluster.kill(actor)
            self._requeue(orders)

    def _requeue(self, orders: list[RunOrder]) -> None:
        wanted = [order for order in orders if order.series.key in self._wanted_series]
        self.queue.extendleft(reversed(wanted))

    def _resize(self, now: float) -> None:
        unfinished = self.unfinished()
        self._largest_bytes = max((order.memory_bytes for order in unfinished), default=0.0)
        self._check_memory(now)
        demand = len(unfinished) if self._paused_at is None else 0
        # The backlog counts only while orders keep coming. None do while the database is down.
        self._cluster.resize(demand + self.backlog if demand else 0, now)

    @property
    def _is_memory_scarce(self) -> bool:
        return self._largest_bytes > self._cluster.memory_per_cpu

    def _check_memory(self, now: float) -> None:
        """Fail the runs that fit on no node, and keep the actors on nodes where other runs fit."""
        self.shortage = None
        if not self._is_memory_scarce:
            self._cluster.require_memory(0.0, now)
            return
        most = max(self._cluster.run_memory.values())
        oversized = [order for order in self.queue if order.memory_bytes > most]
        fitting = [order for order in self.queue if not order.memory_bytes > most]
        if fitting:
            self._cluster.require_memory(min(order.memory_bytes for order in fitting), now)
        if self._cluster.is_private or now - self._nodes_changed_at >= SETTLING_SECONDS:
            for order in oversized:
                self._fail([order], "oversized", _too_large(order, most))
            self.queue = deque(fitting)
        elif oversized and not any(actor.batches for actor in self._cluster.ready()):
            self.shortage = _too_large(oversized[0], most)

    def _dispatch(self, now: float, only: Actor | None = None) -> None:
        """Give a batch to each idle actor, and then a second to each that is nearly done."""
        if self._paused_at is not None or not self.queue or not (actors := self._cluster.ready()):
            return
        most_runs = math.ceil(len(self.queue) / len(actors))
        # The bytes in use, by node and actor. They are counted only while memory is scarce.
        in_use: dict[str, dict[int, float]] = defaultdict(dict)
        if self._is_memory_scarce:
            for actor in actors:
                in_use[actor.node][actor.number] = actor.memory_bytes
        elif only:
            # Not when memory is scarce: several actors may wait for what this one has freed.
            actors = [only]
        for actor in actors:
            if self.queue and not actor.batches:
                self._send_batch(actor, most_runs, in_use.get(actor.node), now)
        for actor in actors:
            if not self.queue or self.queue[0].id in self._suspects:
                break
            if len(actor.batches) == 1 and self._is_nearly_done(actor, now):
                self._send_batch(actor, most_runs, in_use.get(actor.node), now)

    def _is_nearly_done(self, actor: Actor, now: float) -> bool:
        expected = sum(map(self._wall_seconds, actor.running))
        return max(expected, now - actor.running_since) < _PREFETCH_SECONDS

    def _wall_seconds(self, order: RunOrder) -> float:
        """The expected wall time. It is infinite for suspects and new models, so they run alone."""
        if order.id in self._suspects:
            return math.inf
        fallback = self._model_seconds.get(order.series.model, math.inf)
        return self._series_seconds.get(order.series.key, fallback)

    def _send_batch(
        self, actor: Actor, most_runs: int, in_use: dict[int, float] | None, now: float
    ) -> None:
        first, free = 0, self._cluster.free_memory(actor, in_use) if in_use else math.inf
        if in_use and not actor.batches:
            # Skip only the runs that this node can never hold, so that no large run starves.
            most = self._cluster.run_memory.get(actor.node, 0.0)
            first = next((at for at, each in enumerate(self.queue) if each.memory_bytes <= most), 0)
        if self.queue[first].memory_bytes > free:
            return
        batch, planned = [self.queue[first]], self._planned_seconds()
        del self.queue[first]
        seconds = self._wall_seconds(batch[0])
        while self.queue and len(batch) < most_runs:
            seconds += self._wall_seconds(self.queue[0])
            if seconds > planned or self.queue[0].memory_bytes > free:
                break
            batch.append(self.queue.popleft())
        number = next(self._batch_numbers)
        if not actor.batches:
            actor.running_since = actor.wanted_at = now
        actor.batches[number] = batch
        if in_use:
            in_use[actor.number] = actor.memory_bytes
        runs = [(order.series, order.number) for order in batch]
        self._cluster.send(RunBatch(actor.number, number, runs, _BATCH_SLACK * planned))

    def _planned_seconds(self) -> float:
        """How long a batch should take."""
        seconds = _BATCH_SECONDS_PER_ACTOR * len(self._cluster.actors)
        return min(max(seconds, _SHORTEST_BATCH_SECONDS), _LONGEST_BATCH_SECONDS)


def _too_large(order: RunOrder, most: float) -> str:
    return (
        f"a chunk needs about {order.memory_bytes / 2**20:,.0f} MiB of memory, and no node has more"
        f" than {most / 2**20:,.0f} MiB for chunks; give it more memory, or use fewer workers"
    )
