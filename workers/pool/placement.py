"""Which actor computes which run, and which run is to blame when an actor dies.

Nothing here reads a clock or calls Ray, so tests can play any sequence of events.
"""

import itertools
import json
import math
import pickle
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping

from simcore.sampling.series import RunResult
from workers.orders import FailureKind, RunFailure, RunId, RunOrder, RunOutcome
from workers.pool.cluster_state import Actor, ClusterState
from workers.pool.messages import NODE_GONE, BatchDone, Died, Greeted, Heartbeat, Reply, RunBatch

# A call costs the driver and the actor over a millisecond each, so cheap runs travel in batches.
_SHORTEST_BATCH_SECONDS, _LONGEST_BATCH_SECONDS = 0.025, 0.3
# After this time an actor hands back the rest of its batch, and the batch that it was sent early.
_LATE_SECONDS = 0.6
# An actor waits this long for the next orders of a sweep that it has served, before it begins a
# less urgent run that would hold that sweep up: one that is not brief, and takes more than a share
# of the time that the sweep has had. So cores hardly ever wait for a large sweep.
RESERVED_SECONDS, _BRIEF_SECONDS, _DELAY_SHARE = 2.0, 0.1, 0.1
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
        # The priorities of the wanted series and of the active sweeps.
        self._wanted_series: dict[str, int] = {}
        self._sweeps: dict[str, int] = {}
        self._suspects: set[RunId] = set()
        self._largest_bytes = 0.0
        self._nodes_changed_at = 0.0
        # The wall time of the latest run of each series, and of all runs of each sweep.
        self._series_seconds: dict[str, float] = {}
        self._sweep_seconds: dict[str, float] = {}

    def unfinished(self) -> list[RunOrder]:
        return [*self.queue, *(order for actor in self._cluster.ready() for order in actor.orders)]

    def running(self, now: float) -> list[tuple[str, float]]:
        busy = (actor for actor in self._cluster.ready() if actor.running)
        return [(actor.running[0].series.key, now - actor.running_since) for actor in busy]

    def submit(self, orders: Iterable[RunOrder], now: float) -> None:
        for order in orders:
            self.queue.append(order)
            key, priority = order.series.key, order.priority
            self._wanted_series[key] = max(self._wanted_series.get(key, priority), priority)
            self._sweeps[order.sweep_id] = priority
        self._sort_queue()
        self._resize(now)
        self._dispatch(now)

    def keep_only(self, series: Mapping[str, int], sweeps: Mapping[str, int], now: float) -> None:
        if series != self._wanted_series or sweeps != self._sweeps:
            self._wanted_series, self._sweeps = dict(series), dict(sweeps)
            self.queue = deque(order for order in self.queue if order.series.key in series)
            self._sort_queue()
            for key in self._series_seconds.keys() - series.keys():
                del self._series_seconds[key]
            for key in self._sweep_seconds.keys() - sweeps.keys():
                del self._sweep_seconds[key]
        self._dispatch(now)

    def receive(self, reply: Reply, now: float) -> None:
        actors, only = self._cluster.actors, None
        # A reply from an actor that was killed meanwhile matches no case.
        match reply:
            case BatchDone(number) if number in actors:
                # While orders are queued no other actor is free, and checking hundreds takes time.
                only = actors[number] if self.queue else None
                self._batch_done(actors[number], reply, now)
                if number not in actors:
                    only = None
                    self._resize(now)
            case Greeted(number, greeting) if number in actors:
                self._cluster.admit(actors[number], greeting)
            case Died(number, cause, held_bytes) if number in actors:
                if held_bytes is None or held_bytes > self._cluster.fair_bytes(actors[number]):
                    self._died(actors[number], cause, now)
                else:
                    self._requeue(actors[number].orders)
                    self._cluster.wait_for_memory(actors[number], now)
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

    def _batch_done(self, actor: Actor, reply: BatchDone, now: float) -> None:
        assert actor.greeting
        host = actor.greeting["host"]
        software = json.dumps(actor.greeting["software"], separators=(",", ":"))
        orders, (results, resident_bytes) = actor.batches.pop(reply.batch), reply.unpack()
        actor.running_since = actor.wanted_at = now
        for order, plain in zip(orders, results, strict=False):
            self._suspects.discard(order.id)
            if isinstance(plain, str):
                self._fail([order], "raised", plain)
                continue
            tally, cpu_seconds, wall_seconds = plain
            self._series_seconds[order.series.key] = wall_seconds
            self._sweep_seconds[order.sweep_id] = self._seconds_had(order.sweep_id) + wall_seconds
            result = RunResult(tally, cpu_seconds, host, software, order.sweep_id)
            self.outcomes.append((order, result))
        actor.served_at = {id: at for id, at in actor.served_at.items() if id in self._sweeps}
        actor.served_at |= {order.sweep_id: now for order in orders[:1]}
        rest = orders[len(results) :]
        if self._cluster.has_leaked(actor, orders[: len(results)], resident_bytes):
            self._cluster.kill(actor)
            rest += actor.orders
        self._requeue(rest)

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
            if not actor.batches or self._paused_at is not None:
                continue
            if time - actor.running_since > 2 * _LATE_SECONDS:
                # The actor will hand its next batch back, which need not wait for that.
                for number in list(actor.batches)[1:]:
                    self._requeue(actor.batches[number])
                    actor.batches[number] = []
            running, orders = actor.running, actor.orders
            if any(order.series.key in self._wanted_series for order in running):
                actor.wanted_at = time
            timeout = max((order.timeout for order in running), default=math.inf)
            # The last run of a batch may have begun late.
            if time - actor.running_since > timeout + _LATE_SECONDS * (len(running) > 1):
                self._suspects.update(order.id for order in running)
                if len(running) == 1:
                    self._fail([orders.pop(0)], "hung", f"still running after {timeout:g} s")
            elif time - actor.wanted_at <= UNWANTED_SECONDS:
                continue
            self._cluster.kill(actor)
            self._requeue(orders)

    def _requeue(self, orders: list[RunOrder]) -> None:
        wanted = [order for order in orders if order.series.key in self._wanted_series]
        if wanted:
            self.queue.extendleft(reversed(wanted))
            self._sort_queue()

    def _sort_queue(self) -> None:
        """A run that several sweeps want has the highest of their priorities."""
        if len(self._sweeps) > 1:
            wanted = self._wanted_series
            self.queue = deque(sorted(self.queue, key=lambda o: (-wanted[o.series.key], o.charged)))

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
        count = len(actors)
        most_runs = math.ceil(len(self.queue) / count)
        # The bytes in use, by node and actor. They are counted only while memory is scarce.
        in_use: dict[str, dict[int, float]] = defaultdict(dict)
        if self._is_memory_scarce:
            for actor in actors:
                in_use[actor.node][actor.number] = actor.memory_bytes
        elif only:
            # Not when memory is scarce: several actors may wait for what this one has freed.
            actors = [only]
        for batches_held in (0, 1):
            for actor in actors:
                if self.queue and len(actor.batches) == batches_held:
                    self._send_batch(actor, most_runs, count, in_use.get(actor.node), now)

    def _wall_seconds(self, order: RunOrder) -> float:
        return self._series_seconds.get(order.series.key, order.expected_seconds)

    def _seconds_had(self, sweep_id: str) -> float:
        return self._sweep_seconds.get(sweep_id, 0.0)

    def _runs_alone(self, order: RunOrder) -> bool:
        """A sweep's first results should show at once, and its forecasts are yet to be checked."""
        return order.id in self._suspects or order.sweep_id not in self._sweep_seconds

    def _longest_batch(self, actor: Actor, first: RunOrder, now: float) -> float:
        """How long a batch that begins with this order may keep the actor from other work."""
        priority = self._wanted_series[first.series.key]
        urgent = [sweep for sweep, its in self._sweeps.items() if its > priority]
        if not actor.batches:
            delays = [
                max(_DELAY_SHARE * self._seconds_had(sweep), _BRIEF_SECONDS)
                for sweep in urgent
                if now - actor.served_at.get(sweep, -math.inf) < RESERVED_SECONDS
                and not self._is_occupied(sweep)
            ]
            return min(delays, default=math.inf)
        # Behind a long run the round trip is negligible, and another actor may be free sooner.
        expected = sum(map(self._wall_seconds, actor.running))
        is_nearly_done = max(expected, now - actor.running_since) < _LATE_SECONDS
        if not is_nearly_done or any(map(self._runs_alone, [first, *actor.running[:1]])):
            return -math.inf
        return min([_LONGEST_BATCH_SECONDS, *(_DELAY_SHARE * self._seconds_had(s) for s in urgent)])

    def _is_occupied(self, sweep_id: str) -> bool:
        """Whether the sweep has a long run under way, so that its next orders are far off."""
        running = (order for actor in self._cluster.ready() for order in actor.running[:1])
        own = (order for order in running if order.sweep_id == sweep_id)
        return any(self._wall_seconds(order) > RESERVED_SECONDS for order in own)

    def _send_batch(
        self, actor: Actor, most_runs: int, actors: int, in_use: dict[int, float] | None, now: float
    ) -> None:
        at, free = 0, self._cluster.free_memory(actor, in_use) if in_use else math.inf
        if in_use and not actor.batches:
            # Skip only the runs that this node can never hold, so that no large run starves.
            most = self._cluster.run_memory.get(actor.node, 0.0)
            at = next((at for at, each in enumerate(self.queue) if each.memory_bytes <= most), 0)
        first = self.queue[at]
        seconds, longest = self._wall_seconds(first), self._longest_batch(actor, first, now)
        if first.memory_bytes > free or seconds > longest:
            return
        del self.queue[at]
        # Batches grow with the time that the sweep has had, and shrink as the queue runs out.
        share = min(self._seconds_had(first.sweep_id), len(self.queue) * seconds / 2) / actors
        planned = min(max(share, _SHORTEST_BATCH_SECONDS), _LONGEST_BATCH_SECONDS, longest)
        batch = [first]
        if not self._runs_alone(first):
            batch += self._take(first.sweep_id, most_runs - 1, planned - seconds, free)
        number, is_early = next(self._batch_numbers), bool(actor.batches)
        if not is_early:
            actor.running_since = actor.wanted_at = now
        actor.batches[number] = batch
        if in_use:
            in_use[actor.number] = actor.memory_bytes
        runs = pickle.dumps([(order.series, order.number) for order in batch])
        self._cluster.send(RunBatch(actor.number, number, runs, _LATE_SECONDS, is_early))

    def _take(self, sweep_id: str, count: int, seconds: float, memory: float) -> list[RunOrder]:
        """The next orders within these limits. One sweep's runs must not hold up another's."""
        taken: list[RunOrder] = []
        others = []
        while self.queue and len(taken) < count and seconds > 0:
            order = self.queue[0]
            if order.sweep_id != sweep_id:
                others.append(self.queue.popleft())
                continue
            seconds -= self._wall_seconds(order)
            if seconds < 0 or order.memory_bytes > memory or order.id in self._suspects:
                break
            taken.append(self.queue.popleft())
        self.queue.extendleft(reversed(others))
        return taken


def _too_large(order: RunOrder, most: float) -> str:
    return (
        f"a chunk needs about {order.memory_bytes / 2**20:,.0f} MiB of memory, and no node has more"
        f" than {most / 2**20:,.0f} MiB for chunks; give it more memory, or use fewer workers"
    )
