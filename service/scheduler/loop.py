"""The scheduler's turn: collect results, store them, advance the sweeps, order more runs."""

import gc
import logging
import math
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace

from service.children import CHILDREN, describe
from service.errors import Fatal, NotFound, ServiceProblem, Unavailable
from service.logs import printable, redact
from service.scheduler.active_sweep import ActiveSweep
from service.scheduler.calls import Calls
from service.scheduler.leadership import Leadership, LeaseLost, new_identity
from service.scheduler.sharing import Sharing
from service.settings import Settings
from service.store import points, runs, schedulers, schema_0001, sweeps
from service.store.database import Database
from service.store.points import Outdated
from service.store.records import ACTIVE, SweepRecord
from simcore.models.registry import get_model
from simcore.sampling.series import RunResult
from simcore.usercode.loaded import active as active_plugins
from simcore.usercode.loaded import origin_of
from workers.cluster.cgroups import usable_cpus
from workers.orders import PoolStatus, RunOrder
from workers.pool.ray_pool import RayPool

# How soon a user's change is noticed, and how soon a database that was down is tried again.
POLL_SECONDS = 0.1
RETRY_SECONDS = 0.5
# While the pool has plenty to do, results gather for this long, and are then stored together.
GATHER_SECONDS = 0.2
# How long a leader that steps down leaves the lease to the standbys, which seek it every second.
STEP_DOWN_SECONDS = 3.0
# How often the log repeats an outage, and sums up the sweeps' progress.
LOG_SECONDS = 60.0
# One child process evaluates the points of this many slots, even if their chunks are short.
SLOTS_PER_CHILD = 8
# A formula gets as long as a chunk. The shortest limit leaves a new child time to load its code.
CALL_SECONDS, SHORTEST_CALL_SECONDS = 600.0, 10.0

_log = logging.getLogger(__name__)


def tune_garbage_collector() -> None:
    """For a scheduler's own process. A turn makes thousands of objects, and hardly any cycle."""
    gc.freeze()
    gc.set_threshold(50_000)


class Scheduler:
    """Leads, which means that it holds the lease, or stands by.

    `wanted` holds the ids of the sweeps that this scheduler asks for, or is None for all sweeps.
    The leader works on the sweeps that any scheduler wants.
    """

    def __init__(
        self, settings: Settings, pool: RayPool, *, wanted: Collection[str] | None
    ) -> None:
        identity = new_identity()
        self._database = Database(settings, name=identity.id)
        self.leadership = Leadership(self._database, identity, lease_seconds=settings.lease_seconds)
        self._settings = settings
        self._pool, self._cpus = pool, usable_cpus()
        self._wanted = None if wanted is None else frozenset(wanted)
        self._sharing = Sharing(pool, chunk_timeout=settings.chunk_timeout)
        self._active: dict[str, ActiveSweep] = {}
        self._lacks_code_for: list[str] = []
        self._unsaved: list[tuple[RunOrder, RunResult]] = []
        self._is_pool_supplied = False
        self._announced = self._wanted
        self._next_heartbeat = self._next_poll = -math.inf
        # What the log has said so far.
        self._outage_logged_at = self._next_summary = -math.inf
        self._logged_reason: str | None = None
        self._logged_chunks: dict[str, int] = {}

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
                    if wait and self._is_pool_supplied:
                        stopping.wait(GATHER_SECONDS)
        finally:
            self.close()

    def stand_still(self, lasts: Callable[[], bool]) -> None:
        """Freeze the workers, and free the lease so that other commands can use the database."""
        has_left = False
        # Another scheduler may lead meanwhile, so the sweeps are read anew afterwards.
        self._keep_active({})
        with self._pool.frozen():
            while lasts():
                self._collect(POLL_SECONDS)
                with suppress(Unavailable):
                    self._save()
                    if not has_left:
                        self.leadership.leave()
                        has_left = True
        self._sharing.forget_pace()
        self._next_heartbeat = self._next_poll = -math.inf

    def turn(self, wait: float = 0.0) -> float:
        """Wait `wait` seconds for results, do what can be done, and say how long to wait next."""
        self._collect(wait)
        self._is_pool_supplied = False
        try:
            self._save()
            self._heartbeat()
            more = self.leadership.leads and self._lead()
        except LeaseLost:
            _log.warning("scheduler %s lost the lease and stands by", self.leadership.identity.id)
            self._keep_active({})
            self._sharing.keep_only([])
            return POLL_SECONDS
        except Unavailable as error:
            if self._clock() >= self._outage_logged_at + LOG_SECONDS:
                self._outage_logged_at, unsaved = self._clock(), len(self._unsaved)
                _log.warning("%s; keeping %d chunks in memory and trying again", error, unsaved)
            return RETRY_SECONDS
        if self._outage_logged_at > -math.inf:
            self._outage_logged_at = -math.inf
            _log.info("the database is back")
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
            self._keep_active({})
            self._pool.close()
            CHILDREN.close()
            self._database.close()

    def _clock(self) -> float:
        return time.monotonic()

    def _collect(self, wait: float) -> None:
        outcomes = self._pool.collect(wait)
        arrival = self._clock()
        for order, outcome in outcomes:
            self._sharing.charge(order, outcome, arrival)
            if isinstance(outcome, RunResult):
                self._unsaved.append((order, outcome))
                continue
            cause = outcome.cause.partition("\n")[0]
            _log.warning("chunk %s/%d %s: %s", *order.id, outcome.kind, cause)
            for active in self._active.values():
                active.open.note_failed(order, outcome)

    def _save(self) -> None:
        """Runs are pure functions of their identity, so storing them needs no lease."""
        if not self._unsaved:
            return
        with self._database.write() as connection:
            wanted = runs.still_wanted(connection, self._unsaved)
            runs.save(connection, wanted)
        for active in self._active.values():
            active.open.note_stored(wanted)
        self._unsaved.clear()

    def _heartbeat(self) -> None:
        """Renew or seek the lease five times in its term, and report at least every second."""
        moment, wanted = self._clock(), self._wanted
        if moment >= self._next_heartbeat or wanted != self._announced:
            reasons = {each.id: each.calls.waiting_reason() for each in self._active.values()}
            report = replace(
                self._sharing.report(moment),
                lacks_code_for=self._lacks_code_for,
                held_up={sweep_id: reason for sweep_id, reason in reasons.items() if reason},
            )
            self.leadership.heartbeat(wanted, report)
            self._announced = wanted
            self._next_heartbeat = moment + min(self._settings.lease_seconds / 5, 1.0)

    def _lead(self) -> bool:
        """True if there is more to do without any new run."""
        polls = self._clock() >= self._next_poll
        if polls:
            self._poll()
        status = self._pool.status()
        # Only a command ends. `serve` stays up, so that results can be read until Ray is mended.
        if status.needs_user and self._active and self._wanted is not None:
            raise Fatal(status.waiting_reason)
        CHILDREN.size = min(1 + status.slots // SLOTS_PER_CHILD, self._cpus)
        more = False
        for active in list(self._active.values()):
            more |= self._advance(active, status.slots)
            self._heartbeat()
        self._is_pool_supplied = self._sharing.fill_pool(self._active.values(), status.slots)
        if polls:
            self._sharing.keep_only(self._active.values())
            self._log_progress(status)
        return more

    def _poll(self) -> None:
        """Catch up with what users have submitted and changed."""
        with self._database.read() as connection:
            wanted = schedulers.wanted_by_any(schedulers.present(connection))
            listed = sweeps.active(connection, wanted)
        going, self._lacks_code_for = {}, []
        for sweep in listed:
            active = self._active.get(sweep.id)
            if active is None or active.sweep.generation != sweep.generation:
                active = self._take_up(sweep.id)
            if active:
                active.priority = sweep.priority
                going[sweep.id] = active
        self._keep_active(going)
        self._next_poll = self._clock() + POLL_SECONDS
        if self._lacks_code_for and not going:
            self.leadership.leave()
            self._next_heartbeat = self._clock() + STEP_DOWN_SECONDS

    def _take_up(self, sweep_id: str) -> ActiveSweep | None:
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
                # The scheduler that wants the sweep may have its plug-in, and leads after us.
                self._lacks_code_for.append(sweep.id)
            return None
        if not sweep.plugins.model and origin_of(model := get_model(sweep.spec.model)):
            with self._database.write() as connection:
                schema_0001.record_first_hash(connection, model)
                sweep = sweeps.get(connection, sweep_id)
        _log.info("sweep %s: taking up %d points", sweep.id, sweep.spec.count)
        # A sweep that needs no plug-in cannot be harmed by one that fails to load.
        plugins = active_plugins().packed if sweep.plugins.sources else b""
        seconds = max(self._settings.chunk_timeout or CALL_SECONDS, SHORTEST_CALL_SECONDS)
        calls = Calls(plugins, seconds, self._pool.wake)
        return ActiveSweep(sweep, self.leadership, calls, attempts=self._settings.chunk_attempts)

    def _keep_active(self, going: dict[str, ActiveSweep]) -> None:
        for active in self._active.values():
            if going.get(active.id) is not active:
                active.calls.abandon()
        self._active = going

    def _drop(self, active: ActiveSweep) -> None:
        self._active.pop(active.id).calls.abandon()

    def _advance(self, active: ActiveSweep, slots: int) -> bool:
        account = self._sharing.account(active)
        try:
            pace = account.pace.at(self._clock())
            more = active.advance(slots=slots, has_orders=bool(account.orders), pace=pace)
            if active.sweep.state in ACTIVE:
                return more
        except (Unavailable, LeaseLost, Fatal):
            # The sweep in memory may hold changes that were not stored, so it must be read anew.
            self._drop(active)
            raise
        except Outdated:
            # The sweep is read anew at once.
            self._next_poll = -math.inf
        except Exception as error:
            _log.exception("sweep %s cannot go on", active.id)
            self._drop(active)
            self._fail(active.sweep, describe(error))
            return False
        self._drop(active)
        return False

    def _fail(self, sweep: SweepRecord, problem: str) -> None:
        error = printable(redact(problem))
        _log.warning("sweep %s failed: %s", sweep.id, error)
        with suppress(Outdated), self.leadership.fenced() as connection:
            points.save_changes(
                connection, sweep, [], progress=sweep.progress, state="failed", error=error
            )

    def _log_progress(self, status: PoolStatus) -> None:
        """Show an operator that work goes on, or why it does not."""
        reason = status.waiting_reason
        if reason != self._logged_reason:
            self._logged_reason = reason
            level = logging.ERROR if status.needs_user else logging.INFO
            _log.log(level, "workers: %s", reason or f"{status.slots} slots")
        if self._clock() < self._next_summary:
            return
        self._next_summary = self._clock() + LOG_SECONDS
        for active in self._active.values():
            progress = active.progress
            line = (
                f"sweep {active.id}: {progress.done} of {active.sweep.spec.count} points done,"
                f" {progress.failed} failed, {progress.chunks} chunks"
            )
            if self._logged_chunks.get(active.id) == progress.chunks:
                obstacle = active.calls.waiting_reason() or reason
                why = obstacle or f"its chunks wait for or use {status.slots} slots"
                level = logging.WARNING if obstacle else logging.INFO
                _log.log(level, "%s; no new estimate for a minute: %s", line, why)
            elif active.id in self._logged_chunks:
                _log.info("%s", line)
        self._logged_chunks = {each.id: each.progress.chunks for each in self._active.values()}
