"""Keeps the pool fed: by priority, and among equals by the CPU time that each has had."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field

from service.scheduler import decisions
from service.scheduler.meter import Meter
from service.scheduler.sweep_run import SweepRun
from service.scheduler.window import OpenPoint
from service.store.schedulers import Report
from workers.jobs import Finished, Job, JobId, Outcome, Pool

# A job that nobody wants may be wanted again in a moment: in the next round, or after a change.
GRACE_SECONDS = 3.0
LEAST_CHARGE = 1e-4


@dataclass(eq=False)
class Account:
    """What a sweep has had of the workers."""

    priority: int
    charged: float
    in_flight: int = 0
    measured_seconds: float = 0.0
    forecast_seconds: float = 0.0
    meter: Meter = field(default_factory=Meter)

    def expected_seconds(self, point: OpenPoint) -> float:
        if point.record.chunks:
            return point.record.cpu_seconds / point.record.chunks
        correction = self.measured_seconds / self.forecast_seconds if self.forecast_seconds else 1
        return point.forecast_per_chunk * correction


@dataclass
class _Flight:
    account: Account
    charge: float
    forecast: float
    unwanted_since: float | None = None


class Dispatcher:
    """A chunk that two points or sweeps want is submitted once."""

    def __init__(self, pool: Pool, *, chunk_timeout: float | None) -> None:
        self._pool = pool
        self._chunk_timeout = chunk_timeout
        self._accounts: dict[str, Account] = {}
        self._flights: dict[JobId, _Flight] = {}
        self._queued_seconds = 0.0
        self._outcomes: Counter[str] = Counter()
        self._throughput = Meter()

    def account(self, run: SweepRun) -> Account:
        account = self._accounts.get(run.sweep.id)
        if account is None or account.priority != run.priority:
            peers = [a.charged for a in self._accounts.values() if a.priority == run.priority]
            account = self._accounts.setdefault(run.sweep.id, Account(run.priority, 0.0))
            account.priority, account.charged = run.priority, decisions.opening_charge(peers)
        return account

    def settle(self, outcome: Outcome, time: float) -> None:
        """Replace the charge made at submission by the CPU time really used."""
        flight = self._land(outcome.job.id)
        self._outcomes["finished" if isinstance(outcome, Finished) else outcome.kind] += 1
        if flight and isinstance(outcome, Finished):
            account = flight.account
            account.charged += max(outcome.cpu_seconds, LEAST_CHARGE) - flight.charge
            account.measured_seconds += outcome.cpu_seconds
            account.forecast_seconds += flight.forecast
            account.meter.add(time, outcome.cpu_seconds)
            self._throughput.add(time, 1)

    def feed(self, runs: Sequence[SweepRun], slots: int) -> None:
        """Submit needed chunks, and likely ones for slots that would be idle or less urgent."""
        jobs: list[Job] = []
        urgent = 0
        for priority in sorted({run.priority for run in runs}, reverse=True):
            peers = [(self.account(run), run.window) for run in runs if run.priority == priority]
            needed = self._in_turn({account: window.needed() for account, window in peers})
            while self._has_room(slots) and (choice := next(needed, None)):
                jobs.append(self._launch(*choice))
            urgent += sum(account.in_flight for account, _ in peers)
            likely = self._in_turn({account: window.likely() for account, window in peers})
            while urgent < slots and self._has_room(slots) and (choice := next(likely, None)):
                jobs.append(self._launch(*choice))
                urgent += 1
        if jobs:
            self._pool.submit(jobs)

    def tidy(self, runs: Sequence[SweepRun], time: float) -> None:
        """Withdraw what nobody wants any more, and tell the pool how much work waits."""
        overdue = []
        for job_id, flight in self._flights.items():
            if any(run.window.holds(job_id[0]) for run in runs):
                flight.unwanted_since = None
            elif flight.unwanted_since is None:
                flight.unwanted_since = time
            elif time - flight.unwanted_since >= GRACE_SECONDS:
                overdue.append(job_id)
        self._withdraw(overdue)
        self._accounts = {run.sweep.id: self.account(run) for run in runs}
        waiting = sum(run.backlog() for run in runs) - len(self._flights) if self._flights else 0
        self._pool.expect(max(waiting, 0))
        if not runs:
            self._throughput = Meter()

    def abandon(self) -> None:
        self._withdraw(list(self._flights))
        self._pool.expect(0)

    def report(self, time: float) -> Report:
        status = self._pool.status()
        served = [account.priority for account in self._accounts.values() if account.in_flight]
        return Report(
            waiting_reason=status.waiting_reason,
            nodes=[asdict(node) for node in status.nodes],
            chunks_per_second=self._throughput.rate(time) or 0.0,
            in_flight=len(self._flights),
            outcomes=dict(self._outcomes),
            outranked=[
                sweep_id
                for sweep_id, account in self._accounts.items()
                if served and not account.in_flight and account.priority < max(served)
            ],
        )

    def _has_room(self, slots: int) -> bool:
        return decisions.has_room(
            jobs=len(self._flights), seconds=self._queued_seconds, slots=slots
        )

    def _in_turn(
        self, queues: dict[Account, Iterator[tuple[int, OpenPoint]]]
    ) -> Iterator[tuple[Account, OpenPoint, int]]:
        """Always the next chunk of the sweep that has been charged least; the oldest in a tie."""
        while queues:
            account = min(queues, key=lambda account: account.charged)
            for index, point in queues[account]:
                if (point.point.key, index) not in self._flights:
                    yield account, point, index
                    break
            else:
                del queues[account]

    def _launch(self, account: Account, point: OpenPoint, index: int) -> Job:
        charge = max(account.expected_seconds(point), LEAST_CHARGE)
        timeout = decisions.hang_timeout(max(charge, point.forecast_per_chunk))
        job = Job(point.point, index, self._chunk_timeout or timeout)
        self._flights[job.id] = _Flight(account, charge, point.forecast_per_chunk)
        self._queued_seconds += charge
        account.charged += charge
        account.in_flight += 1
        return job

    def _land(self, job_id: JobId) -> _Flight | None:
        if flight := self._flights.pop(job_id, None):
            self._queued_seconds -= flight.charge
            flight.account.in_flight -= 1
        return flight

    def _withdraw(self, job_ids: Iterable[JobId]) -> None:
        if landed := [job_id for job_id in job_ids if self._land(job_id)]:
            self._pool.withdraw(landed)
