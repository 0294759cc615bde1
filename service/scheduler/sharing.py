"""Shares the pool between sweeps: by priority, and among equals by the CPU time each has had."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import islice

from service.scheduler import decisions
from service.scheduler.meter import Meter
from service.scheduler.open_points import Missing
from service.scheduler.supply import Supply
from service.scheduler.sweep_run import SweepRun
from service.store.schedulers import PoolReport
from simcore.sampling.series import RunResult
from workers.cluster.memory import ACTOR_BYTES
from workers.orders import RunFailure, RunId, RunOrder
from workers.pool.ray_pool import RayPool

# About what it costs to schedule and store a chunk, so that none counts as free.
LEAST_SECONDS = 1e-4


@dataclass(eq=False)
class Account:
    """What a sweep has had of the workers."""

    sweep_id: str
    priority: int
    used_seconds: float = 0.0
    # Its orders in the pool when that was last fed, and the CPU time expected of them.
    orders: int = 0
    promised_seconds: float = 0.0
    # Of its finished orders, to correct the model's forecasts by.
    measured_seconds: float = 0.0
    forecast_seconds: float = 0.0
    meter: Meter = field(default_factory=Meter)

    @property
    def charged(self) -> float:
        return self.used_seconds + self.promised_seconds

    def promise(self, order: RunOrder) -> None:
        self.orders += 1
        self.promised_seconds += order.expected_seconds

    def expected_seconds(self, supply: Supply) -> float:
        if (measured := supply.measured_seconds) is not None:
            return measured
        correction = self.measured_seconds / self.forecast_seconds if self.forecast_seconds else 1
        return supply.series.cost().cpu_seconds * correction


class Sharing:
    """Decides whose chunks go to the pool. A run that several points want goes once."""

    def __init__(self, pool: RayPool, *, chunk_timeout: float | None) -> None:
        self._pool = pool
        self._chunk_timeout = chunk_timeout
        self._accounts: dict[str, Account] = {}
        self._outcomes: Counter[str] = Counter()
        self._throughput = Meter()

    def account(self, run: SweepRun) -> Account:
        """A sweep that is new, or new to its priority, starts level with its peers."""
        account = self._accounts.get(run.sweep.id)
        if account is None or account.priority != run.priority:
            peers = [a.charged for a in self._accounts.values() if a.priority == run.priority]
            account = self._accounts.setdefault(run.sweep.id, Account(run.sweep.id, run.priority))
            account.used_seconds = decisions.opening_charge(peers) - account.promised_seconds
            account.priority = run.priority
        return account

    def settle(self, order: RunOrder, outcome: RunResult | RunFailure, time: float) -> None:
        """Charge the CPU time that an order used, or for a failed one what was expected."""
        # Its sweep may have ended meanwhile.
        account = self._accounts.get(order.sweep_id) or Account(order.sweep_id, priority=0)
        if isinstance(outcome, RunResult):
            self._outcomes["finished"] += 1
            self._throughput.add(time, 1)
            account.used_seconds += max(outcome.cpu_seconds, LEAST_SECONDS)
            account.measured_seconds += outcome.cpu_seconds
            account.forecast_seconds += order.series.cost().cpu_seconds
            account.meter.add(time, outcome.cpu_seconds)
        else:
            self._outcomes[outcome.kind] += 1
            account.used_seconds += order.expected_seconds

    def feed(self, runs: Sequence[SweepRun], slots: int) -> None:
        """Submit orders for as long as the pool has room."""
        held = self._pool.orders()
        self._recount(held)
        ids, seconds = {order.id for order in held}, sum(order.expected_seconds for order in held)
        candidates, fresh = self._by_urgency(runs, slots, ids), []
        while decisions.has_room(orders=len(ids), seconds=seconds, slots=slots):
            if not (order := next(candidates, None)):
                break
            fresh.append(order)
            ids.add(order.id)
            seconds += order.expected_seconds
            self._accounts[order.sweep_id].promise(order)
        if fresh:
            self._pool.submit(fresh)

    def tidy(self, runs: Sequence[SweepRun]) -> None:
        """Forget all other sweeps, and tell the pool what is still wanted and how much waits."""
        self._accounts = {run.sweep.id: self.account(run) for run in runs}
        self._pool.keep_only(key for run in runs for key in run.window.series_keys())
        self._pool.expect(max(sum(run.backlog() - self.account(run).orders for run in runs), 0))
        if not runs:
            self._throughput = Meter()

    def forget_pace(self) -> None:
        """After a standstill, which says nothing of the time that the rest will take."""
        self._throughput = Meter()
        for account in self._accounts.values():
            account.meter = Meter()

    def report(self, time: float) -> PoolReport:
        status = self._pool.status()
        accounts = self._accounts.values()
        served = [account.priority for account in accounts if account.orders]
        return PoolReport(
            waiting_reason=status.waiting_reason,
            nodes=[asdict(node) for node in status.nodes],
            chunks_per_second=self._throughput.rate(time) or 0.0,
            in_flight=len(self._pool.orders()),
            outcomes=dict(self._outcomes),
            outranked=[
                account.sweep_id
                for account in accounts
                if served and not account.orders and account.priority < max(served)
            ],
        )

    def _recount(self, held: list[RunOrder]) -> None:
        for account in self._accounts.values():
            account.orders, account.promised_seconds = 0, 0.0
        for order in held:
            if order.sweep_id in self._accounts:
                self._accounts[order.sweep_id].promise(order)

    def _by_urgency(
        self, runs: Sequence[SweepRun], slots: int, held: Container[RunId]
    ) -> Iterator[RunOrder]:
        """For each priority: the needed chunks, then likely ones for the slots that remain."""
        free = slots
        for priority in sorted({run.priority for run in runs}, reverse=True):
            peers = [(self.account(run), run.window) for run in runs if run.priority == priority]
            yield from self._in_turn({account: window.needed() for account, window in peers}, held)
            likely = self._in_turn({account: window.likely() for account, window in peers}, held)
            yield from islice(likely, max(free - sum(account.orders for account, _ in peers), 0))
            free -= sum(account.orders for account, _ in peers)

    def _in_turn(
        self, queues: dict[Account, Iterator[Missing]], held: Container[RunId]
    ) -> Iterator[RunOrder]:
        """Always the next chunk of the sweep that has been charged least; the oldest in a tie."""
        while queues:
            account = min(queues, key=lambda account: account.charged)
            for _, supply, number in queues[account]:
                if (supply.series.key, number) not in held:
                    yield self._order(account, supply, number)
                    break
            else:
                del queues[account]

    def _order(self, account: Account, supply: Supply, number: int) -> RunOrder:
        expected = max(account.expected_seconds(supply), LEAST_SECONDS)
        forecast, memory = supply.series.cost()
        timeout = self._chunk_timeout or decisions.hang_timeout(max(expected, forecast))
        # The forecast includes the process, for which its node has already made room.
        memory -= ACTOR_BYTES
        return RunOrder(supply.series, number, timeout, account.sweep_id, expected, memory)
