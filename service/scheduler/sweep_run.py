"""One sweep in the scheduler's hands. All of it can be rebuilt from the database."""

import logging
from collections.abc import Generator, Iterator
from dataclasses import replace

from sqlalchemy import Connection

from service.logs import printable, redact
from service.scheduler import decisions
from service.scheduler.goal import judge_round, plan_round, role_warnings
from service.scheduler.leadership import Leadership
from service.scheduler.open_points import OpenPoint, OpenPoints
from service.scheduler.shelf import Shelf
from service.scheduler.supply import source_of, take_stock
from service.store import points, runs, schema_0001
from service.store.points import Outdated
from service.store.records import ACTIVE, Change, PointRecord, Progress, SweepRecord
from service.store.runs import StoredSeries
from simcore.sampling.series import RunResult
from simcore.sampling.stopping import DEFAULT_MIN_CHUNKS
from simcore.usercode.tracebacks import explain, is_users_mistake
from sweepspec.replies import RangeSearch, SweepState

# Tallies read in one turn, so that replaying a large sweep leaves time for the others.
TALLIES_PER_TURN = 4096
# Apart from reading its tallies, a look is charged as much as a point of the default size.
TALLIES_PER_LOOK = DEFAULT_MIN_CHUNKS

_log = logging.getLogger(__name__)


def describe(error: Exception) -> str:
    return explain(error) if is_users_mistake(error) else f"{type(error).__name__}: {error}"


class SweepRun:
    """Moves points through a window, breadth first, and stores what their chunks show."""

    def __init__(self, sweep: SweepRecord, leadership: Leadership, *, attempts: int) -> None:
        self.sweep = sweep
        self.priority = sweep.spec.priority
        self.progress = sweep.progress
        self._leadership = leadership
        self._database = leadership.database
        self._attempts = attempts
        # These four are gathered during a step, for the commit at its end.
        self._changes: dict[int, Change] = {}
        self._claims: set[StoredSeries] = set()
        self._counted: dict[StoredSeries, float] = {}
        self._keys_read: set[str] = set()
        self._verdicts: Iterator[list[tuple[PointRecord, PointRecord]]] | None = None
        self._planning: Generator[None, None, RangeSearch] | None = None
        self._has_new_plan = False
        self._start_round()

    def advance(
        self, *, window_size: int, slots: int, has_orders: bool, pace: float | None
    ) -> bool:
        """Take one bounded step. True if another could follow without any new chunk."""
        spec, has_workers = self.sweep.spec, bool(slots and has_orders)
        is_hurried = decisions.is_hurried(self.progress, spec.stop, points=spec.count, slots=slots)
        self.window.hurry(is_hurried or bool(spec.search))
        self._refill(window_size)
        self._look()
        if spec.search:
            self._plan()
        else:
            self._judge()
        starts = self.sweep.state == "queued" and has_workers
        has_news = self._changes or self._claims or self.progress != self.sweep.progress
        if has_news or starts or self._has_new_plan or self._is_over:
            self.progress = replace(self.progress, pace=pace)
            self._commit(has_workers)
        is_between_rounds = self._verdicts or not (self._unfinished or self._is_over)
        return bool(self.window.due or is_between_rounds or self._may_refill(window_size))

    def backlog(self) -> int:
        outside = self._unfinished - len(self.window.points) if self._others_wait else 0
        return self.window.backlog() + outside

    @property
    def _unfinished(self) -> int:
        return self.sweep.spec.count - self.progress.done - self.progress.failed

    @property
    def _is_over(self) -> bool:
        search = self.sweep.spec.search
        return not self._unfinished and (search is None or search.is_over)

    def _start_round(self) -> None:
        stop, is_race = self.sweep.spec.stop, self.sweep.spec.goal and not self.sweep.spec.search
        ceiling = (self.progress.round_chunks or stop.min_chunks) if is_race else stop.max_chunks
        self.window = OpenPoints(stop, ceiling=ceiling, attempts=self._attempts)
        # Whether points outside the window may still need a look in this round.
        self._others_wait = True

    def _may_refill(self, size: int) -> bool:
        return self._others_wait and len(self.window.points) <= size // 2

    def _refill(self, size: int) -> None:
        if not self._may_refill(size):
            return
        room = size - len(self.window.points)
        untouched = range(self.progress.opened, self.sweep.spec.count)
        with self._database.read() as connection:
            # No point gets a second look while another has had none.
            below = 1 if untouched else self.window.ceiling
            records = points.waiting(connection, self.sweep, below=below, limit=size + 1)
            records = [record for record in records if record.index not in self.window.points]
            self._others_wait = bool(untouched) or len(records) > room
            fresh = self._open(connection, untouched[: max(room - len(records), 0)])
        admitted = [point for record in records[:room] + fresh if (point := self._admit(record))]
        with self._database.read() as connection:
            marked = points.with_repeats(connection, self.sweep, [each.record for each in admitted])
        for point, record in zip(admitted, marked, strict=True):
            point.record = record
            self.window.add(point)
        self._supply(admitted)

    def _supply(self, group: list[OpenPoint]) -> None:
        """Find the stored runs of any series that these points have come to need, and claim it."""
        if new := [supply for point in group for supply in self.window.supply(point)]:
            with self._database.read() as connection:
                take_stock(connection, new)
            self._claims.update(source_of(supply.series) for supply in new)
        for point in group:
            self.window.review(point)

    def _open(self, connection: Connection, indices: range) -> list[PointRecord]:
        """Records for points new to this stop rule. Earlier estimates stay up meanwhile."""
        self.progress = replace(self.progress, opened=self.progress.opened + len(indices))
        records = {index: PointRecord(index=index, key="", params={}) for index in indices}
        for old in points.at(connection, self.sweep, indices) if indices else ():
            records[old.index] = replace(old, state="running", checked=0, error=None)
        self._changes.update((index, Change(record)) for index, record in records.items())
        return list(records.values())

    def _admit(self, record: PointRecord) -> OpenPoint | None:
        given = self.sweep.spec.given(record.index)
        try:
            point = self.sweep.point(record.index)
            roundings = point.installed_model().roundings(given, point.params)
            if record.key:
                point = replace(point, params=record.params)
            # This refuses a point whose runs cannot be made.
            point.forecast_seconds(max(record.expected_chunks, self.window.stop.min_chunks))
        except Exception as error:
            self._fail(record if record.key else replace(record, params=given), describe(error))
            return None
        # Another stop rule may give a point other lengths of chunks, and with them another key.
        if record.key != point.key and not schema_0001.keeps_key(point, record):
            record = replace(record, key=point.key, params=point.params)
            self._changes[record.index] = Change(record)
        warnings = tuple(each.warning for each in roundings if each.warning)
        warnings += tuple(role_warnings(self.sweep.spec, record.index))
        stop = self.sweep.spec.stop_at(record.index)
        return OpenPoint(point=point, record=record, stop=stop, warnings=warnings)

    def _look(self) -> None:
        reaches, budget = {}, TALLIES_PER_TURN
        for point in list(self.window.due.values()):
            if cause := point.fatal_failure():
                self.window.remove(point)
                self._fail(point.record, cause)
            elif budget > 0:
                # Far more chunks may be stored than this stop needs, so they are read in stages.
                stage = max(64, 4 * point.target, point.record.chunks)
                reaches[point] = min(point.ready, self.window.ceiling, stage)
                budget -= reaches[point] + TALLIES_PER_LOOK
        if not reaches:
            return
        with self._database.read() as connection:
            shelf = Shelf(connection, self.sweep, reaches)
        for point, reach in reaches.items():
            self._look_at(point, shelf.chunks(point, reach), shelf)
        self._counted, self._keys_read = shelf.newly_counted, shelf.keys
        self._supply([point for point in reaches if point.record.index in self.window.points])

    def _look_at(self, point: OpenPoint, chunks: list[list[RunResult]], shelf: Shelf) -> None:
        stop, sharers = point.stop, self.window.sharers(point)
        try:
            change = decisions.look(
                point.point,
                point.record,
                stop,
                chunks,
                sharers=sharers,
                own_sweeps=shelf.own_sweeps,
            )
        except Exception as error:
            self.window.remove(point)
            self._fail(point.record, f"its chunks give no estimate: {describe(error)}")
            return
        record = change.record
        if point.warnings:
            record = replace(record, warnings=(*point.warnings, *record.warnings))
        self._change(point.record, change._replace(record=record))
        point.record = record
        self._claims.update(point.borrowed(record.chunks))
        if seconds := shelf.count_references(point, record.chunks):
            self.progress = self.progress.with_references(seconds)
        if record.state == "done" or self._others_wait:
            self.window.remove(point)

    def _judge(self) -> None:
        goal = self.sweep.spec.goal
        if not goal or self._others_wait or not self._unfinished:
            return
        self._verdicts = self._verdicts or (
            judge_round(self._database, self.sweep, goal) if self.window.is_at_ceiling() else None
        )
        # The verdicts are read from the database, so the last looks must be there first.
        if self._verdicts is None or self._changes:
            return
        if (beaten := next(self._verdicts, None)) is not None:
            for old, new in beaten:
                self._change(old, Change(new))
            return
        self._verdicts = None
        ceiling = self.window.stop.next_count(self.window.ceiling)
        self.progress = replace(self.progress, round_chunks=ceiling)
        self._start_round()

    def _plan(self) -> None:
        spec = self.sweep.spec
        # The plan is made from the database, so the last looks must be there first.
        if self._unfinished or self._changes or self._is_over:
            return
        assert spec.goal
        assert spec.search
        self._planning = self._planning or plan_round(self._database, self.sweep, spec.goal)
        try:
            next(self._planning)
            return
        except StopIteration as planned:
            search: RangeSearch = planned.value
        self._planning, self._has_new_plan = None, True
        self.sweep = replace(self.sweep, spec=spec.with_search(search))
        raised = [
            index for index, old in enumerate(spec.search.points) if old != search.points[index]
        ]
        with self._database.read() as connection:
            for record in points.at(connection, self.sweep, raised):
                self._change(record, Change(replace(record, state="running")))
        self.progress = replace(self.progress, done=self.progress.done - len(raised))
        self._start_round()

    def _fail(self, record: PointRecord, cause: str) -> None:
        # A user's traceback follows the first line.
        lines = [printable(line) for line in redact(cause)[:4000].split("\n")]
        _log.warning("sweep %s: point %d failed: %s", self.sweep.id, record.index, lines[0])
        self._change(record, Change(replace(record, state="failed", error="\n".join(lines))))

    def _change(self, old: PointRecord, change: Change) -> None:
        self.progress = self.progress.after(old, change.record)
        self._changes[old.index] = change

    def _claim(self, connection: Connection) -> None:
        """Keep the runs in use from deletion, or raise `Outdated` if one has come first."""
        at_risk = self._keys_read.intersection(source.key for source in self._claims)
        if not runs.are_stored(connection, at_risk):
            raise Outdated
        runs.claim(connection, self.sweep.id, self._claims)

    def _conclude(self, connection: Connection, state: SweepState) -> Progress:
        """Store the final totals of a sweep that has ended and, if it failed, the reason.

        The running totals follow the first of equal points, which a goal may stop before the
        others. Totals that were stored by an earlier release count every repeat.
        """
        progress, error = self.progress, None
        count, reused, seconds = points.work(connection, self.sweep)
        if (count, reused) != (progress.chunks, progress.reused_chunks):
            progress = replace(progress, chunks=count, reused_chunks=reused, cpu_seconds=seconds)
        if progress.failed:
            first = points.first_failure(connection, self.sweep)
            error = (
                f"{progress.failed} of {self.sweep.spec.count} points failed;"
                f" point {first.index}: {first.error}"
            )
        if error or progress != self.progress:
            points.advance(connection, self.sweep, [], progress=progress, state=state, error=error)
        return progress

    def _commit(self, has_workers: bool) -> None:
        progress, changes = self.progress, list(self._changes.values())
        state: SweepState = "running" if has_workers or progress.looked_at else self.sweep.state
        if self._is_over:
            state = "failed" if progress.failed else "done"
        with self._leadership.fenced() as connection:
            points.advance(connection, self.sweep, changes, progress=progress, state=state)
            if self._has_new_plan:
                points.save_search(connection, self.sweep)
            self._claim(connection)
            runs.count_seconds(connection, self.sweep.id, self._counted)
            if state not in ACTIVE:
                progress = self._conclude(connection, state)
        if state not in ACTIVE:
            _log.info("sweep %s is %s after %d chunks", self.sweep.id, state, progress.chunks)
        self._has_new_plan = False
        self._changes.clear()
        self._claims.clear()
        self._counted.clear()
        self._keys_read.clear()
        self.progress = progress
        self.sweep = replace(self.sweep, progress=progress, state=state)
