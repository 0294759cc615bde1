"""Which order runs where, and which is to blame when an actor dies. The time is passed in."""

import itertools
import json
import math
from collections import deque
from collections.abc import Iterable

from simcore.sampling.series import RunResult
from workers.orders import Outcome, RunFailure, RunId, RunOrder
from workers.pool.actor import PlainResult
from workers.pool.budget import Budget
from workers.pool.messages import NODE_GONE, BatchDone, Died, Greeted, Pulse, Reply, RunBatch
from workers.pool.roster import Actor, Roster

# A call to an actor costs the driver about a millisecond, so cheap orders travel in batches. The
# more actors share the driver, the longer the batches must be.
_SHORTEST_BATCH_SECONDS, _LONGEST_BATCH_SECONDS, _BATCH_SECONDS_PER_ACTOR = 0.025, 0.25, 0.002
# An actor may take so many times the planned time before it hands back the rest of a batch.
_BATCH_SLACK = 2
# An actor that is to finish within this time gets its next batch early. Behind a longer order the
# round trip is negligible, and a waiting batch could have run elsewhere.
_PREFETCH_SECONDS = 0.5
# Stopping a run costs its actor, and a new one takes seconds. Besides, the run may be wanted again
# in a moment: in a goal's next round, or after a change to its sweep.
UNWANTED_SECONDS = 5.0
# A run that fits no node fails, but only when no node has joined or left the cluster for this long.
SETTLING_SECONDS = 60.0


class Placement:
    """The record of all orders. Each is in one place: the queue, an actor's batch, or `outcomes`.

    A dead actor may have held several runs, or have died before its run began. So the first time,
    its orders are only `lost` and become suspects. A suspect runs alone, and is blamed if that
    actor dies too.

    `shortage` says why nothing runs, if that is for want of memory.
    """

    def __init__(self, roster: Roster) -> None:
        self.queue: deque[RunOrder] = deque()
        self.outcomes: list[Outcome] = []
        self.backlog = 0
        self.shortage: str | None = None
        self._roster = roster
        self._held_since: float | None = None
        self._batch_numbers = itertools.count()
        self._wanted_series: set[str] = set()
        self._suspects: set[RunId] = set()
        self._largest_bytes = 0.0
        self._nodes_changed_at = 0.0
        # How long the last order took, of each series and of each model.
        self._series_seconds: dict[str, float] = {}
        self._model_seconds: dict[str, float] = {}

    def unfinished(self) -> list[RunOrder]:
        return [*self.queue, *(order for actor in self._roster.ready() for order in actor.orders)]

    def submit(self, orders: Iterable[RunOrder], now: float) -> None:
        for order in orders:
            self.queue.append(order)
            self._wanted_series.add(order.series.key)
        self._resize(now)
        self._feed(now)

    def keep_only(self, series_keys: Iterable[str]) -> None:
        wanted = self._wanted_series = set(series_keys)
        self.queue = deque(order for order in self.queue if order.series.key in wanted)
        for key in self._series_seconds.keys() - wanted:
            del self._series_seconds[key]

    def receive(self, reply: Reply, now: float) -> None:
        actors = self._roster.actors
        # A reply from an actor that was dismissed meanwhile matches no case.
        match reply:
            case BatchDone(number, batch, answers) if number in actors:
                had_queue = bool(self.queue)
                self._answered(actors[number], batch, answers, now)
                if had_queue:
                    # Then no other actor is idle, and looking at hundreds of them takes time.
                    self._feed(now, only=actors[number])
                    return
            case Greeted(number, greeting) if number in actors:
                self._roster.welcome(actors[number], greeting)
            case Died(number, cause) if number in actors:
                self._died(actors[number], cause, now)
            case Pulse(time, nodes):
                if nodes.keys() != self._roster.nodes.keys():
                    self._nodes_changed_at = now
                for actor in self._roster.see_nodes(nodes):
                    self._died(actor, NODE_GONE, now)
                # Not `now`: if this process was held up, answers in good time are still unread.
                self._kill_overdue(time)
                self._resize(now)
        self._feed(now)

    def hold(self, now: float) -> None:
        """Until `release`, no run is sent and none is overdue, and idle actors free their CPUs."""
        self._held_since = now

    def release(self, now: float) -> None:
        """The time on hold counts against no order."""
        assert self._held_since is not None
        held, self._held_since = now - self._held_since, None
        for actor in self._roster.ready():
            actor.running_since = min(actor.running_since + held, now)
            actor.wanted_at = now
        self._feed(now)

    def lose_ray(self, cause: str) -> None:
        """All actors are gone. The queue waits for the next Ray."""
        for actor in self._roster.ready():
            self.outcomes += [(order, RunFailure("lost", cause)) for order in actor.orders]
        self._roster.forget_ray()

    def _answered(self, actor: Actor, number: int, answers: list[PlainResult], now: float) -> None:
        assert actor.greeting
        host = actor.greeting["host"]
        software = json.dumps(actor.greeting["software"], separators=(",", ":"))
        batch = actor.batches.pop(number)
        actor.running_since = actor.wanted_at = now
        for order, answer in zip(batch, answers, strict=False):
            self._suspects.discard(order.id)
            if isinstance(answer, str):
                self.outcomes.append((order, RunFailure("raised", answer)))
                continue
            tally, cpu_seconds, wall_seconds = answer
            self._series_seconds[order.series.key] = wall_seconds
            self._model_seconds[order.series.model] = wall_seconds
            self.outcomes.append(
                (order, RunResult(tally, cpu_seconds, host, software, order.sweep_id))
            )
        self._requeue(batch[len(answers) :])

    def _died(self, actor: Actor, cause: str, now: float) -> None:
        self._roster.dismiss(actor)
        if not actor.greeting:
            self._roster.failed_to_start(cause, now)
        orders, node_lives = actor.orders, cause != NODE_GONE
        blamed = node_lives and len(orders) == 1 and orders[0].id in self._suspects
        self.outcomes += [
            (order, RunFailure("crashed" if blamed else "lost", cause)) for order in orders
        ]
        if node_lives:
            self._suspects.update(order.id for order in orders)

    def _kill_overdue(self, time: float) -> None:
        for actor in self._roster.ready():
            if not actor.running or self._held_since is not None:
                continue
            if any(order.series.key in self._wanted_series for order in actor.running):
                actor.wanted_at = time
            timeout = (
                max(order.timeout for order in actor.running)
                + _BATCH_SLACK * self._planned_seconds()
            )
            if time - actor.running_since > timeout:
                self._kill_hung(actor)
            elif time - actor.wanted_at > UNWANTED_SECONDS:
                self._roster.dismiss(actor)
                self._requeue(actor.orders)

    def _kill_hung(self, actor: Actor) -> None:
        self._roster.dismiss(actor)
        self._suspects.update(order.id for order in actor.running)
        orders = actor.orders
        if len(actor.running) == 1:
            hung = orders.pop(0)
            self.outcomes.append(
                (hung, RunFailure("hung", f"still running after {hung.timeout:g} s"))
            )
        self._requeue(orders)

    def _requeue(self, orders: list[RunOrder]) -> None:
        self.queue.extendleft(
            order for order in reversed(orders) if order.series.key in self._wanted_series
        )

    def _resize(self, now: float) -> None:
        unfinished = self.unfinished()
        self._largest_bytes = max((order.memory_bytes for order in unfinished), default=0.0)
        self._mind_memory(now)
        orders = len(unfinished) if self._held_since is None else 0
        # The backlog counts only while orders keep coming. None do while the database is down.
        self._roster.resize(orders + self.backlog if orders else 0, now)

    @property
    def _is_memory_scarce(self) -> bool:
        return self._largest_bytes > self._roster.room_per_cpu

    def _mind_memory(self, now: float) -> None:
        """Fail the orders that fit nowhere, and have the actors where the others do."""
        self.shortage = None
        if not self._is_memory_scarce:
            self._roster.keep_to_nodes_with(0.0, now)
            return
        room = max(self._roster.rooms.values())
        oversized = [order for order in self.queue if order.memory_bytes > room]
        fitting = [order for order in self.queue if not order.memory_bytes > room]
        if fitting:
            self._roster.keep_to_nodes_with(min(order.memory_bytes for order in fitting), now)
        if not self._roster.on_cluster or now - self._nodes_changed_at >= SETTLING_SECONDS:
            self.outcomes += [
                (order, RunFailure("oversized", _no_room(order, room))) for order in oversized
            ]
            self.queue = deque(fitting)
        elif oversized and not any(actor.batches for actor in self._roster.ready()):
            self.shortage = _no_room(oversized[0], room)

    def _feed(self, now: float, only: Actor | None = None) -> None:
        """Give a batch to each idle actor, and then a second to each that is nearly done."""
        if self._held_since is not None or not self.queue or not (actors := self._roster.ready()):
            return
        share = math.ceil(len(self.queue) / len(actors))
        budget = Budget(self._roster) if self._is_memory_scarce else None
        # The memory that one actor frees may be what several others wait for.
        actors = [only] if only and not budget else actors
        for actor in actors:
            if self.queue and not actor.batches:
                self._send_batch(actor, share, budget, now)
        for actor in actors:
            if not self.queue or self.queue[0].id in self._suspects:
                break
            if len(actor.batches) == 1 and self._is_nearly_done(actor, now):
                self._send_batch(actor, share, budget, now)

    def _is_nearly_done(self, actor: Actor, now: float) -> bool:
        expected = sum(map(self._wall_seconds, actor.running))
        return max(expected, now - actor.running_since) < _PREFETCH_SECONDS

    def _wall_seconds(self, order: RunOrder) -> float:
        """How long an order will take. Unknown ones and suspects count as endless, so run alone."""
        if order.id in self._suspects:
            return math.inf
        fallback = self._model_seconds.get(order.series.model, math.inf)
        return self._series_seconds.get(order.series.key, fallback)

    def _send_batch(
        self, actor: Actor, most_orders: int, budget: Budget | None, now: float
    ) -> None:
        place, allowance = 0, budget.allowance(actor) if budget else math.inf
        if budget and not actor.batches:
            # It passes over only the orders that its node can never hold, so that none starves.
            room = budget.room(actor)
            place = next(
                (at for at, order in enumerate(self.queue) if order.memory_bytes <= room), 0
            )
        if self.queue[place].memory_bytes > allowance:
            return
        batch, planned = [self.queue[place]], self._planned_seconds()
        del self.queue[place]
        seconds = self._wall_seconds(batch[0])
        while self.queue and len(batch) < most_orders:
            seconds += self._wall_seconds(self.queue[0])
            if seconds > planned or self.queue[0].memory_bytes > allowance:
                break
            batch.append(self.queue.popleft())
        number = next(self._batch_numbers)
        if not actor.batches:
            actor.running_since = actor.wanted_at = now
        actor.batches[number] = batch
        if budget:
            budget.charge(actor)
        runs = [(order.series, order.number) for order in batch]
        self._roster.send(RunBatch(actor.number, number, runs, _BATCH_SLACK * planned))

    def _planned_seconds(self) -> float:
        fair = _BATCH_SECONDS_PER_ACTOR * len(self._roster.actors)
        return min(max(fair, _SHORTEST_BATCH_SECONDS), _LONGEST_BATCH_SECONDS)


def _no_room(order: RunOrder, room: float) -> str:
    return (
        f"a chunk needs about {order.memory_bytes / 2**20:,.0f} MiB of memory, and no node has more"
        f" than {room / 2**20:,.0f} MiB for chunks; give it more memory, or use fewer workers"
    )
