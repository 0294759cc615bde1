"""Shares the pool between sweeps: by priority, and among equals by the CPU time each has had.

A slot is room in the pool for computing one run.
"""

from collections import Counter, deque
from collections.abc import Collection, Container, Iterator
from dataclasses import asdict, dataclass, field
from itertools import islice

from service.scheduler.active_sweep import ActiveSweep
from service.scheduler.open_points import MissingRun, OpenSeries
from service.store.schedulers import PoolReport
from simcore.sampling.series import RunResult
from workers.cluster.memory import ACTOR_BYTES
from workers.orders import RunFailure, RunId, RunOrder
from workers.pool.ray_pool import RayPool

# About what it costs to schedule and store a run, so that none counts as free.
LEAST_SECONDS = 1e-4
# Enough queued work to bridge one turn of the scheduler, and too little to delay an urgent sweep.
QUEUED_SECONDS_PER_SLOT = 0.5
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

    @property
    def charged(self) -> float:
        return self.used_seconds + self.ordered_seconds

    def add(self, order: RunOrder) -> None:
        self.orders += 1
        self.ordered_seconds += order.expected_seconds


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
            peers = [a.charged for a in self._accounts.values() if a.priority == sweep.priority]
            account = self._accounts.setdefault(sweep.id, Account(sweep.id, sweep.priority))
            # A newcomer starts level with its least served peer: it neither waits nor takes over.
            account.used_seconds = min(peers, default=0.0) - account.ordered_seconds
            account.priority = sweep.priority
        return account

    def charge(self, order: RunOrder, outcome: RunResult | RunFailure, time: float) -> None:
        """Charge the CPU time that a run took, or for a failed run the time that was expected."""
        # The sweep may have ended meanwhile.
        account = self._accounts.get(order.sweep_id) or Account(order.sweep_id, priority=0)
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

    def fill_pool(self, sweeps: Collection[ActiveSweep], slots: int) -> None:
        """Order the most urgent missing runs: two for each slot, or more if they are cheap."""
        held = self._pool.orders()
        for account in self._accounts.values():
            account.orders, account.ordered_seconds = 0, 0.0
        for order in held:
            if order.sweep_id in self._accounts:
                self._accounts[order.sweep_id].add(order)
        ids, seconds = {order.id for order in held}, sum(order.expected_seconds for order in held)
        candidates, new = self._by_urgency(sweeps, slots, ids), []
        slots = max(slots, 1)
        while len(ids) < 2 * slots or (
            len(ids) < MOST_ORDERS_PER_SLOT * slots and seconds < QUEUED_SECONDS_PER_SLOT * slots
        ):
            if not (candidate := next(candidates, None)):
                break
            new.append(candidate)
            ids.add(candidate.id)
            seconds += candidate.expected_seconds
            self._accounts[candidate.sweep_id].add(candidate)
        if new:
            self._pool.submit(new)

    def keep_only(self, sweeps: Collection[ActiveSweep]) -> None:
        """Forget all other sweeps, and tell the pool what is still wanted and how much waits."""
        self._accounts = {sweep.id: self.account(sweep) for sweep in sweeps}
        self._pool.keep_only(key for sweep in sweeps for key in sweep.open.series_keys())
        self._pool.expect(max(sum(s.backlog() - self.account(s).orders for s in sweeps), 0))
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
        return PoolReport(
            waiting_reason=status.waiting_reason,
            nodes=[asdict(node) for node in status.nodes],
            chunks_per_second=self._throughput.at(time) or 0.0,
            in_flight=len(self._pool.orders()),
            outcomes=dict(self._outcomes),
            outranked=[
                account.sweep_id
                for account in accounts
                if served and not account.orders and account.priority < max(served)
            ],
        )

    def _by_urgency(
        self, sweeps: Collection[ActiveSweep], free: int, held: Container[RunId]
    ) -> Iterator[RunOrder]:
        """For each priority: the needed runs, then likely ones for the slots still `free`."""
        for priority in sorted({sweep.priority for sweep in sweeps}, reverse=True):
            peers = {self.account(s): s.open for s in sweeps if s.priority == priority}
            yield from self._in_turn({account: peers[account].needed() for account in peers}, held)
            likely = self._in_turn({account: peers[account].likely() for account in peers}, held)
            yield from islice(likely, max(free - sum(account.orders for account in peers), 0))
            free -= sum(account.orders for account in peers)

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
        return RunOrder(opened.series, number, timeout, account.sweep_id, expected, memory)
