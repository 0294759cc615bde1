"""The scheduler's turn: collect results, store them, advance the sweeps, feed the pool."""

import gc
import logging
import math
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace

from service.errors import Fatal, NotFound, ServiceProblem, Unavailable
from service.logs import printable, redact
from service.scheduler.leadership import Leadership, LeaseLost, new_identity
from service.scheduler.sharing import Sharing
from service.scheduler.sweep_run import SweepRun, describe
from service.scheduler.watch import Watch
from service.settings import Settings
from service.store import points, runs, schedulers, schema_0001, sweeps
from service.store.database import Database
from service.store.points import Outdated
from service.store.records import ACTIVE, SweepRecord
from simcore.models.registry import get_model
from simcore.sampling.series import RunResult
from simcore.usercode.loaded import origin_of
from workers.orders import RunOrder
from workers.pool.ray_pool import RayPool

# How soon a user's change is noticed, and how soon a database that was down is tried again.
POLL_SECONDS = 0.1
RETRY_SECONDS = 0.5
# A standby seeks the lease every second.
MAKING_WAY_SECONDS = 3.0
# Points of one sweep in memory. The window is refilled when half empty, so four for each slot
# keep all slots busy. The least lets one query serve many points, and the most bounds the memory.
POINTS_PER_SLOT = 4
SMALLEST_WINDOW = 512
LARGEST_WINDOW = 16384

_log = logging.getLogger(__name__)


def spare_the_collector() -> None:
    """For a scheduler's own process. A turn makes thousands of objects, and hardly any cycle."""
    gc.freeze()
    gc.set_threshold(50_000)


class Scheduler:
    """Leads or stands by. `wanted` names the sweeps it asks for; None asks for all."""

    def __init__(
        self, settings: Settings, pool: RayPool, *, wanted: Collection[str] | None
    ) -> None:
        identity = new_identity()
        self._database = Database(settings, name=identity.id)
        self.leadership = Leadership(self._database, identity, lease_seconds=settings.lease_seconds)
        self._settings = settings
        self._pool = pool
        self._wanted = None if wanted is None else frozenset(wanted)
        self._sharing = Sharing(pool, chunk_timeout=settings.chunk_timeout)
        self._watch = Watch()
        self._runs: dict[str, SweepRun] = {}
        self._lacks_code_for: list[str] = []
        self._unsaved: list[tuple[RunOrder, RunResult]] = []
        self._announced = self._wanted
        self._next_beat = self._next_poll = -math.inf

    def attend(self, sweep_id: str) -> None:
        """Ask for one more sweep. Another thread may call this."""
        if self._wanted is not None:
            self._wanted |= {sweep_id}

    def run(
        self, stopping: threading.Event, is_suspended: Callable[[], bool] = lambda: False
    ) -> None:
        """Take turns until told to stop or until a fault is `Fatal`, then close.

        Nothing is computed while `is_suspended`.
        """
        try:
            wait = 0.0
            while not stopping.is_set():
                if is_suspended():
                    self.stand_still(lambda: is_suspended() and not stopping.is_set())
                else:
                    wait = self.turn(wait)
        finally:
            self.close()

    def stand_still(self, lasts: Callable[[], bool]) -> None:
        """Freeze the workers, and free the lease so that other commands can use the database."""
        has_left = False
        with self._pool.frozen():
            while lasts():
                self._collect(POLL_SECONDS)
                with suppress(Unavailable):
                    self._save()
                    if not has_left:
                        self.leadership.leave()
                        has_left = True
        # Another scheduler may have led meanwhile, so the sweeps are read anew.
        self._runs.clear()
        self._sharing.forget_pace()
        self._next_beat = self._next_poll = -math.inf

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
            self._sharing.tidy(runs=[])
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
        except ServiceProblem as error:
            _log.warning("stopping with %d chunks unsaved: %s", len(self._unsaved), error)
        finally:
            self._pool.close()
            self._database.close()

    def _clock(self) -> float:
        return time.monotonic()

    def _collect(self, wait: float) -> None:
        outcomes = self._pool.collect(wait)
        arrival = self._clock()
        for order, outcome in outcomes:
            self._sharing.settle(order, outcome, arrival)
            if isinstance(outcome, RunResult):
                self._unsaved.append((order, outcome))
                continue
            cause = outcome.cause.partition("\n")[0]
            _log.warning("chunk %s/%d %s: %s", *order.id, outcome.kind, cause)
            for run in self._runs.values():
                run.window.note_failed(order, outcome)

    def _save(self) -> None:
        """Chunks are pure functions of their identity, so storing them needs no lease."""
        if not self._unsaved:
            return
        with self._database.write() as connection:
            wanted = runs.still_wanted(connection, self._unsaved)
            runs.save(connection, wanted)
        for run in self._runs.values():
            run.window.note_stored(wanted)
        self._unsaved.clear()

    def _beat(self) -> None:
        """Renew or seek the lease five times in its span, and report at least every second."""
        moment, wanted = self._clock(), self._wanted
        if moment >= self._next_beat or wanted != self._announced:
            report = replace(self._sharing.report(moment), lacks_code_for=self._lacks_code_for)
            self.leadership.beat(wanted, report)
            self._announced = wanted
            self._next_beat = moment + min(self._settings.lease_seconds / 5, 1.0)

    def _lead(self) -> bool:
        """True if there is more to do without any new chunk."""
        polls = self._clock() >= self._next_poll
        if polls:
            self._poll()
        status = self._pool.status()
        # A service for everyone stays up: its results can be read, and its cluster be mended.
        if status.needs_user and self._runs and self._wanted is not None:
            raise Fatal(status.waiting_reason)
        more = False
        for run in list(self._runs.values()):
            more |= self._advance(run, status.slots)
            self._beat()
        going = list(self._runs.values())
        self._sharing.feed(going, status.slots)
        if polls:
            self._sharing.tidy(going)
            self._watch.progress(self._clock(), going, status)
        return more

    def _poll(self) -> None:
        """Catch up with what users have submitted and changed."""
        with self._database.read() as connection:
            wanted = schedulers.wanted_by_any(schedulers.present(connection))
            active = sweeps.active(connection, wanted)
        going, self._lacks_code_for = {}, []
        for sweep in active:
            run = self._runs.get(sweep.id)
            if run is None or run.sweep.generation != sweep.generation:
                run = self._take_up(sweep.id)
            if run:
                run.priority = sweep.priority
                going[sweep.id] = run
        self._runs = going
        self._next_poll = self._clock() + POLL_SECONDS
        if self._lacks_code_for and not going:
            self.leadership.leave()
            self._next_beat = self._clock() + MAKING_WAY_SECONDS

    def _take_up(self, sweep_id: str) -> SweepRun | None:
        try:
            with self._database.read() as connection:
                sweep = sweeps.get(connection, sweep_id)
        except NotFound:
            return None
        if sweep.state not in ACTIVE:
            return None
        if problem := sweep.model_problem():
            if self._wanted is None or sweep.id in self._wanted:
                self._fail(sweep, problem)
            else:
                # Whoever wants it may have its plug-in, and gets the lease when we are done.
                self._lacks_code_for.append(sweep.id)
            return None
        if not sweep.plugins.model and origin_of(model := get_model(sweep.spec.model)):
            with self._database.write() as connection:
                schema_0001.record_first_hash(connection, model)
                sweep = sweeps.get(connection, sweep_id)
        _log.info("sweep %s: taking up %d points", sweep.id, sweep.spec.count)
        return SweepRun(sweep, self.leadership, attempts=self._settings.chunk_attempts)

    def _advance(self, run: SweepRun, slots: int) -> bool:
        account = self._sharing.account(run)
        try:
            more = run.advance(
                window_size=min(max(SMALLEST_WINDOW, POINTS_PER_SLOT * slots), LARGEST_WINDOW),
                slots=slots,
                has_orders=bool(account.orders),
                pace=account.meter.rate(self._clock()),
            )
            if run.sweep.state in ACTIVE:
                return more
        except (Unavailable, LeaseLost, Fatal):
            # The run may hold changes that were not stored, so it must be read anew.
            del self._runs[run.sweep.id]
            raise
        except Outdated:
            # The sweep is read anew at once.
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
