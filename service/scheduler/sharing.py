"""Shares the pool between sweeps: by priority, and among equals by the CPU time each has had.

A slot is room in the pool for computing one run.
"""

from collections import Counter, deque
from collections.abc import Collection, Container, Iterator
from dataclasses import asdict, dataclass, field
from itertools import islice

from service.scheduler.active_sweep import ActiveSweep
from service.scheduler.open_points import MissingRun, OpenPoints, OpenSeries
from service.store.schedulers import PoolReport
from simcore.sampling.series import RunResult
from workers.cluster.memory import ACTOR_BYTES
from workers.orders import RunFailure, RunId, RunOrder
from workers.pool.ray_pool import RayPool

# About what it costs to schedule and store a run, so that none counts as free.
LEAST_SECONDS = 1e-4
# Enough work for an actor's two batches, and for a second in which the scheduler is busy.
QUEUED_SECONDS_PER_SLOT = 2.0
# Finding the next missing run takes a walk past all ordered ones, so many are ordered at a time.
REFILL_BELOW = 0.75
# Every turn goes through the pool's orders, so their number is bounded even if they cost nothing.
MOST_ORDERS_PER_SLOT = 256
# A rate covers the last half minute, or longer if slow work needs that to have enough readings.
RATE_SECONDS, RATE_READINGS = 30.0, 32


class MovingRate:
    """An amount per second. It starts with the first arrival, and so leaves out Ray's start.

    >>> rate = MovingRate()
    >>> for time in (100, 101, 102):
    ...     rate.add(time, 4)
    >>> rate.at(102)
    4.0
    """

    def __init__(self) -> None:
        self._total = 0.0
        self._readings: deque[tuple[float, float]] = deque()

    def add(self, time: float, amount: float) -> None:
        self._total += amount
        if self._readings and self._readings[-1][0] == time:
            self._readings.pop()
        self._readings.append((time, self._total))
        while len(self._readings) > RATE_READINGS and self._readings[0][0] < time - RATE_SECONDS:
            self._readings.popleft()

    def at(self, time: float) -> float | None:
        if len(self._readings) < 2 or time <= self._readings[0][0]:
            return None
        start, total_at_start = self._readings[0]
        return (self._total - total_at_start) / (time - start)


@dataclass(eq=False)
class Account:
    """The CPU time that one sweep is charged for."""

    sweep_id: str
    priority: int
    used_seconds: float = 0.0
    # The sweep's orders in the pool at the last count, and the CPU time expected of them.
    orders: int = 0
    ordered_seconds: float = 0.0
    # The real and the forecast CPU time of its computed runs. Their ratio corrects new forecasts.
    measured_seconds: float = 0.0
    forecast_seconds: float = 0.0
    pace: MovingRate = field(default_factory=MovingRate)
    series_keys: set[str] = field(default_factory=set)
    # Whether it has runs left to compute, and whether one has ended since the last report.
    has_work: bool = False
    has_advanced: bool = False

    @property
    def charged(self) -> float:
        return self.used_seconds + self.ordered_seconds

    def add(self, order: RunOrder) -> None:
        self.orders += 1
        self.ordered_seconds += order.expected_seconds


@dataclass
class Room:
    """The pool takes two orders for each slot, or more if they are cheap."""

    slots: int
    orders: int = 0
    seconds: float = 0.0

    def is_filled(self, share: float = 1.0) -> bool:
        return self.orders >= 2 * self.slots and (
            self.orders >= share * MOST_ORDERS_PER_SLOT * self.slots
            or self.seconds >= share * QUEUED_SECONDS_PER_SLOT * self.slots
        )


class Sharing:
    """Decides which runs are ordered next. A run that several points want is ordered once."""

    def __init__(self, pool: RayPool, *, chunk_timeout: float | None) -> None:
        self._pool = pool
        self._chunk_timeout = chunk_timeout
        self._accounts: dict[str, Account] = {}
        self._outcomes: Counter[str] = Counter()
        self._throughput = MovingRate()

    def account(self, sweep: ActiveSweep) -> Account:
        account = self._accounts.get(sweep.id)
        if account is None or account.priority != sweep.priority:
            peers = [a for a in self._accounts.values() if a.priority == sweep.priority]
            account = self._accounts.setdefault(sweep.id, Account(sweep.id, sweep.priority))
            # A newcomer starts level with its least served peer: it neither waits nor takes over.
            account.used_seconds = min((peer.used_seconds for peer in peers), default=0.0)
            account.priority = sweep.priority
        return account

    def charge(self, order: RunOrder, outcome: RunResult | RunFailure, time: float) -> None:
        """Charge the CPU time that a run took, or for a failed run the time that was expected."""
        # The sweep may have ended meanwhile.
        account = self._accounts.get(order.sweep_id) or Account(order.sweep_id, priority=0)
        account.has_advanced = True
        if isinstance(outcome, RunResult):
            self._outcomes["finished"] += 1
            self._throughput.add(time, 1)
            account.used_seconds += max(outcome.cpu_seconds, LEAST_SECONDS)
            account.measured_seconds += outcome.cpu_seconds
            account.forecast_seconds += order.series.cost().cpu_seconds
            account.pace.add(time, outcome.cpu_seconds)
        else:
            self._outcomes[outcome.kind] += 1
            account.used_seconds += order.expected_seconds

    def fill_pool(self, sweeps: Collection[ActiveSweep], slots: int) -> bool:
        """For each priority, order the needed runs, then likely ones for the slots still free.

        Less urgent orders take no room from more urgent ones, which pass them in the pool's queue.
        Returns whether the most urgent sweeps alone keep the pool busy for a while.
        """
        held = self._pool.orders()
        for account in self._accounts.values():
            account.orders, account.ordered_seconds = 0, 0.0
        for each in held:
            if each.sweep_id in self._accounts:
                self._accounts[each.sweep_id].add(each)
        ids, new, room = {order.id for order in held}, [], Room(max(slots, 1))
        for priority in sorted({sweep.priority for sweep in sweeps}, reverse=True):
            peers = {self.account(s): s.open for s in sweeps if s.priority == priority}
            free = slots - room.orders
            room.orders += sum(account.orders for account in peers)
            room.seconds += sum(account.ordered_seconds for account in peers)
            if room.is_filled(REFILL_BELOW) and all(account.orders for account in peers):
                break
            candidates = self._missing(peers, free, ids)
            while not room.is_filled() and (order := next(candidates, None)):
                new.append(order)
                ids.add(order.id)
                room.orders += 1
                room.seconds += order.expected_seconds
                self._accounts[order.sweep_id].add(order)
        if new:
            self._pool.submit(new)
        top = max((sweep.priority for sweep in sweeps), default=0)
        urgent = [self.account(sweep) for sweep in sweeps if sweep.priority == top]
        ordered = sum(each.orders for each in urgent), sum(each.ordered_seconds for each in urgent)
        return Room(room.slots, *ordered).is_filled(REFILL_BELOW) and all(a.orders for a in urgent)

    def keep_only(self, sweeps: Collection[ActiveSweep]) -> None:
        """Forget all other sweeps, and tell the pool what is still wanted and how much waits."""
        self._accounts = {sweep.id: self.account(sweep) for sweep in sweeps}
        series: dict[str, int] = {}
        unordered = 0
        for sweep in sorted(sweeps, key=lambda sweep: sweep.priority):
            account, backlog = self._accounts[sweep.id], sweep.backlog()
            account.has_work = backlog > 0
            # A sweep that was read anew must not lose its running chunks while its points reopen.
            if sweep.knows_its_series:
                account.series_keys = sweep.open.series_keys()
            series |= dict.fromkeys(account.series_keys, sweep.priority)
            unordered += backlog - account.orders
        self._pool.keep_only(series, {sweep.id: sweep.priority for sweep in sweeps})
        self._pool.expect(max(unordered, 0))
        if not sweeps:
            self.forget_pace()

    def forget_pace(self) -> None:
        """Call this after a standstill, which says nothing of the time that the rest will take."""
        self._throughput = MovingRate()
        for account in self._accounts.values():
            account.pace = MovingRate()

    def report(self, time: float) -> PoolReport:
        status = self._pool.status()
        accounts = self._accounts.values()
        served = [account.priority for account in accounts if account.orders]
        running, outranked, next_in_line = {}, [], []
        for account in accounts:
            if times := [seconds for key, seconds in status.running if key in account.series_keys]:
                running[account.sweep_id] = [round(seconds, 1) for seconds in times]
            elif served and account.priority < max(served):
                outranked.append(account.sweep_id)
            elif account.has_work and not account.has_advanced and status.is_busy:
                next_in_line.append(account.sweep_id)
            account.has_advanced = False
        return PoolReport(
            waiting_reason=status.waiting_reason,
            nodes=[asdict(node) for node in status.nodes],
            chunks_per_second=self._throughput.at(time) or 0.0,
            in_flight=len(self._pool.orders()),
            outcomes=dict(self._outcomes),
            running=running,
            outranked=outranked,
            next_in_line=next_in_line,
        )

    def _missing(
        self, peers: dict[Account, OpenPoints], free: int, held: Container[RunId]
    ) -> Iterator[RunOrder]:
        yield from self._in_turn({account: peers[account].needed() for account in peers}, held)
        likely = self._in_turn({account: peers[account].likely() for account in peers}, held)
        yield from islice(likely, max(free - sum(account.orders for account in peers), 0))

    def _in_turn(
        self, queues: dict[Account, Iterator[MissingRun]], held: Container[RunId]
    ) -> Iterator[RunOrder]:
        """Always the next run of the sweep that has been charged least; the oldest in a tie."""
        while queues:
            account = min(queues, key=lambda account: account.charged)
            for _, opened, number in queues[account]:
                if (opened.series.key, number) not in held:
                    yield self._order(account, opened, number)
                    break
            else:
                del queues[account]

    def _order(self, account: Account, opened: OpenSeries, number: int) -> RunOrder:
        forecast, memory = opened.series.cost()
        expected = forecast
        if opened.stored:
            expected = opened.cpu_seconds / len(opened.stored)
        elif account.forecast_seconds:
            expected *= account.measured_seconds / account.forecast_seconds
        expected = max(expected, LEAST_SECONDS)
        # Generous: forecasts are rough, cores may be shared, and a node's first run has to compile.
        timeout = self._chunk_timeout or max(600.0, 50 * max(expected, forecast))
        # The forecast includes the actor's process, for which its node has already made room.
        memory -= ACTOR_BYTES
        place = account.priority, account.charged
        return RunOrder(opened.series, number, timeout, account.sweep_id, expected, memory, *place)
