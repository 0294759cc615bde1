"""The scheduler's turn: collect results, store them, advance the sweeps, feed the pool."""

import logging
import math
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress

from service.errors import NotFound, Unavailable
from service.logs import printable, redact
from service.scheduler.dispatch import Dispatcher
from service.scheduler.leadership import Leadership, LeaseLost, new_identity
from service.scheduler.sweep_run import SweepRun, describe
from service.scheduler.watch import Watch
from service.settings import Settings
from service.store import chunks, points, schedulers, sweeps
from service.store.database import Database
from service.store.points import Outdated
from service.store.records import ACTIVE, SweepRecord
from workers.jobs import Finished, Pool

POLL_SECONDS = 0.1
RETRY_SECONDS = 0.5
SMALLEST_WINDOW = 512

_log = logging.getLogger(__name__)


class Scheduler:
    """Leads or stands by. `wanted` names the sweeps it asks for; None asks for all.

    `clock` paces its chores, and `database_clock` replaces the time that leases go by.
    """

    def __init__(
        self,
        settings: Settings,
        pool: Pool,
        *,
        wanted: Collection[str] | None = None,
        clock: Callable[[], float] = time.monotonic,
        database_clock: Callable[[], float] | None = None,
    ) -> None:
        identity = new_identity()
        self._database = Database(settings, name=identity.id, clock=database_clock)
        self.leadership = Leadership(self._database, identity, lease_seconds=settings.lease_seconds)
        self._settings = settings
        self._pool = pool
        self._clock = clock
        self._wanted = None if wanted is None else frozenset(wanted)
        self._dispatcher = Dispatcher(pool, chunk_timeout=settings.chunk_timeout)
        self._watch = Watch()
        self._runs: dict[str, SweepRun] = {}
        self._unsaved: list[Finished] = []
        self._announced = self._wanted
        self._next_beat = self._next_poll = -math.inf

    def attend(self, sweep_id: str) -> None:
        """Ask for one more sweep. Another thread may call this."""
        if self._wanted is not None:
            self._wanted |= {sweep_id}

    def run(self, stopping: threading.Event) -> None:
        """Take turns until told to stop, then close."""
        try:
            wait = 0.0
            while not stopping.is_set():
                wait = self.turn(wait)
        finally:
            self.close()

    def turn(self, wait: float = 0.0) -> float:
        """Wait so long for results, do what can be done, and say how long to wait next."""
        self._collect(wait)
        try:
            self._save()
            self._beat()
            more = self.leadership.leads and self._lead()
        except LeaseLost:
            _log.warning("scheduler %s lost the lease and stands by", self.leadership.identity.id)
            self._runs.clear()
            self._dispatcher.abandon()
            return POLL_SECONDS
        except Unavailable as error:
            self._watch.database_down(self._clock(), error, len(self._unsaved))
            return RETRY_SECONDS
        self._watch.database_up()
        return 0.0 if more else POLL_SECONDS

    def close(self) -> None:
        """Store what has arrived, free the lease and end the workers."""
        try:
            self._collect(0.0)
            self._save()
            self.leadership.leave()
        except Unavailable as error:
            _log.warning("stopping with %d chunks unsaved: %s", len(self._unsaved), error)
        finally:
            self._pool.close()
            self._database.close()

    def _collect(self, wait: float) -> None:
        outcomes = self._pool.collect(wait)
        arrival = self._clock()
        for outcome in outcomes:
            self._dispatcher.settle(outcome, arrival)
            if isinstance(outcome, Finished):
                self._unsaved.append(outcome)
                continue
            _log.warning("chunk %s/%d %s: %s", *outcome.job.id, outcome.kind, outcome.cause)
            for run in self._runs.values():
                run.window.note_failed(outcome)

    def _save(self) -> None:
        """Chunks are pure functions of their identity, so storing them needs no lease."""
        if not self._unsaved:
            return
        with self._database.write() as connection:
            chunks.save(connection, self._unsaved)
        for result in self._unsaved:
            for run in self._runs.values():
                run.window.note_stored(result.job.id)
        self._unsaved.clear()

    def _beat(self) -> None:
        moment, wanted = self._clock(), self._wanted
        if moment >= self._next_beat or wanted != self._announced:
            self.leadership.beat(wanted, self._dispatcher.report(moment))
            self._announced = wanted
            self._next_beat = moment + min(self._settings.lease_seconds / 5, 1.0)

    def _lead(self) -> bool:
        polls = self._clock() >= self._next_poll
        if polls:
            self._poll()
        status = self._pool.status()
        more = False
        for run in list(self._runs.values()):
            more |= self._advance(run, status.slots)
            self._beat()
        runs = list(self._runs.values())
        self._dispatcher.feed(runs, status.slots)
        if polls:
            self._dispatcher.tidy(runs, self._clock())
            self._watch.progress(self._clock(), runs, status)
        return more

    def _poll(self) -> None:
        """Catch up with what users have submitted and changed."""
        with self._database.read() as connection:
            wanted = schedulers.wanted_by_any(schedulers.present(connection))
            active = sweeps.active(connection, wanted)
        runs = {}
        for sweep in active:
            run = self._runs.get(sweep.id)
            if run is None or run.sweep.generation != sweep.generation:
                run = self._take_up(sweep.id)
            if run:
                run.priority = sweep.priority
                runs[sweep.id] = run
        self._runs = runs
        self._next_poll = self._clock() + POLL_SECONDS

    def _take_up(self, sweep_id: str) -> SweepRun | None:
        try:
            with self._database.read() as connection:
                sweep = sweeps.get(connection, sweep_id)
        except NotFound:
            return None
        if sweep.state not in ACTIVE:
            return None
        if problem := sweep.model_problem():
            self._fail(sweep, problem)
            return None
        _log.info("sweep %s: taking up %d points", sweep.id, sweep.spec.count)
        return SweepRun(sweep, self.leadership, attempts=self._settings.chunk_attempts)

    def _advance(self, run: SweepRun, slots: int) -> bool:
        account = self._dispatcher.account(run)
        try:
            more = run.advance(
                window_size=min(max(SMALLEST_WINDOW, 4 * slots), 16384),
                has_workers=bool(slots and account.in_flight),
                pace=account.meter.rate(self._clock()),
            )
            if run.sweep.state in ACTIVE:
                return more
        except (Unavailable, LeaseLost):
            # Memory is ahead of the database, or may be: the run is read anew.
            del self._runs[run.sweep.id]
            raise
        except Outdated:
            self._next_poll = -math.inf
        except Exception as error:
            _log.exception("sweep %s cannot go on", run.sweep.id)
            del self._runs[run.sweep.id]
            self._fail(run.sweep, describe(error))
        self._runs.pop(run.sweep.id, None)
        return False

    def _fail(self, sweep: SweepRecord, problem: str) -> None:
        error = printable(redact(problem))
        _log.warning("sweep %s failed: %s", sweep.id, error)
        with suppress(Outdated), self.leadership.fenced() as connection:
            points.advance(
                connection, sweep, [], progress=sweep.progress, state="failed", error=error
            )
