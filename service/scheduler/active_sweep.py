"""The scheduler's work on one sweep. All of its state can be rebuilt from the database."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import Connection

from service.logs import printable, redact
from service.optima.ranking import Standing
from service.optima.rounds import beaten_points, chosen_point_warnings, plan_round
from service.scheduler.evaluation import ChunkReader, evaluate
from service.scheduler.leadership import Leadership
from service.scheduler.open_points import OpenPoint, OpenPoints, find_stored_runs, source_of
from service.store import points, reading, runs, schema_0001
from service.store.points import Outdated
from service.store.records import ACTIVE, Change, PointRecord, SweepRecord
from service.store.runs import StoredSeries
from simcore.sampling.stopping import DEFAULT_MIN_CHUNKS
from simcore.usercode.tracebacks import explain, is_users_mistake
from sweepspec.replies import SweepState
from sweepspec.spec import Goal
from workers.orders import RunId

# How many points may be open. More are opened once half are gone, so four for each slot keep all
# slots busy. The minimum lets one query serve many points, and the maximum bounds the memory.
POINTS_PER_SLOT, FEWEST_OPEN_POINTS, MOST_OPEN_POINTS = 4, 512, 16384
# Chunks read in one step, so that replaying a large sweep leaves time for the others. Each
# evaluation counts as `DEFAULT_MIN_CHUNKS` more.
CHUNKS_PER_STEP = 4096
_FIRST_STAGE_CHUNKS = 64
# A point's previews take the scheduler some milliseconds. They are skipped if the workers finish
# a point in less than this time, and there are too many points for anyone to watch each.
QUICK_POINT_SECONDS, MANY_POINTS = 0.05, 100

_log = logging.getLogger(__name__)


def describe(error: Exception) -> str:
    return explain(error) if is_users_mistake(error) else f"{type(error).__name__}: {error}"


class ActiveSweep:
    """Opens the sweep's points, the least advanced first, and evaluates them as chunks arrive."""

    def __init__(self, sweep: SweepRecord, leadership: Leadership, *, attempts: int) -> None:
        self.id, self.sweep = sweep.id, sweep
        self.priority, self.progress = sweep.spec.priority, sweep.progress
        self._leadership, self._database = leadership, leadership.database
        self._attempts = attempts
        self._clear_uncommitted()
        self._start_round()

    def advance(self, *, slots: int, has_orders: bool, pace: float | None) -> bool:
        """Take one bounded step. True if another step could follow without any new run.

        `slots` is how many runs the pool computes at once, `has_orders` whether it holds any of
        this sweep, and `pace` the CPU seconds per second that the sweep has had lately.
        """
        capacity = min(max(FEWEST_OPEN_POINTS, POINTS_PER_SLOT * slots), MOST_OPEN_POINTS)
        self.open.skip_previews(self._has_quick_points(slots) or bool(self.sweep.spec.search))
        if self._may_open_more(capacity):
            self._open_more(capacity)
        self._evaluate_due()
        is_round_over = self._is_round_over()
        # A round is judged from the database, so the last evaluations must be there first.
        if is_round_over and not self._changes:
            self._end_round()
        has_workers = bool(slots and has_orders)
        starts = self.sweep.state == "queued" and has_workers
        has_news = self._changes or self._claims or self.progress != self.sweep.progress
        if has_news or starts or self._has_new_plan or self._is_over:
            self.progress = replace(self.progress, pace=pace)
            self._commit(has_workers)
        return bool(self.open.due or is_round_over or self._may_open_more(capacity))

    def backlog(self) -> int:
        """How many more runs the sweep will need, counting one for each point that is not open."""
        not_open = self._unfinished - len(self.open.points) if self._others_wait else 0
        return self.open.backlog() + not_open

    @property
    def _unfinished(self) -> int:
        return self.sweep.spec.count - self.progress.done - self.progress.failed

    @property
    def _is_over(self) -> bool:
        search = self.sweep.spec.search
        return not self._unfinished and (search is None or search.is_over)

    def _clear_uncommitted(self) -> None:
        """Reset what a step gathers for the commit at its end."""
        self._changes: dict[int, Change] = {}
        self._claims: set[StoredSeries] = set()
        self._reference_seconds: dict[StoredSeries, float] = {}
        self._runs_read: set[RunId] = set()
        self._has_new_plan = False

    def _has_quick_points(self, slots: int) -> bool:
        """Whether previews are not worth their cost. False until a point has estimates."""
        spec, progress = self.sweep.spec, self.progress
        if spec.count < MANY_POINTS or not progress.looked_at or not progress.chunks:
            return False
        point_seconds = spec.stop.min_chunks * progress.cpu_seconds / progress.chunks
        return point_seconds < QUICK_POINT_SECONDS * max(slots, 1)

    def _may_open_more(self, capacity: int) -> bool:
        return self._others_wait and len(self.open.points) <= capacity // 2

    def _open_more(self, capacity: int) -> None:
        room = capacity - len(self.open.points)
        untouched = range(self.progress.opened, self.sweep.spec.count)
        with self._database.read() as connection:
            # No point is evaluated a second time before all have had their first.
            below = 1 if untouched else self.open.ceiling
            records = points.waiting(connection, self.sweep, below=below, limit=capacity + 1)
            records = [record for record in records if record.index not in self.open.points]
            self._others_wait = bool(untouched) or len(records) > room
            fresh = self._new_records(connection, untouched[: max(room - len(records), 0)])
        opened = [point for record in records[:room] + fresh if (point := self._resolve(record))]
        with self._database.read() as connection:
            marked = points.with_repeats(connection, self.sweep, [each.record for each in opened])
        for point, record in zip(opened, marked, strict=True):
            point.record = record
            self.open.points[record.index] = point
        self._open_series(opened)

    def _new_records(self, connection: Connection, indices: range) -> list[PointRecord]:
        """Records for points that are new to this stop rule. They keep any earlier estimates."""
        self.progress = replace(self.progress, opened=self.progress.opened + len(indices))
        records = {index: PointRecord(index=index, key="", params={}) for index in indices}
        for old in points.at(connection, self.sweep, indices) if indices else ():
            records[old.index] = replace(old, state="running", checked=0, error=None)
        self._changes.update((index, Change(record)) for index, record in records.items())
        return list(records.values())

    def _resolve(self, record: PointRecord) -> OpenPoint | None:
        """Have the model resolve a point's parameters. If it refuses them, the point fails."""
        spec = self.sweep.spec
        given = spec.given(record.index)
        try:
            point = self.sweep.point(record.index)
            roundings = point.installed_model().roundings(given, point.params)
            if record.key:
                # A stored point keeps its parameters, to the last digit.
                point = replace(point, params=record.params)
            # This refuses a point whose runs cannot be made.
            point.forecast_seconds(max(record.expected_chunks, spec.stop.min_chunks))
        except Exception as error:
            self._fail(record if record.key else replace(record, params=given), describe(error))
            return None
        # Another stop rule may give a point other lengths of chunks, and with them another key.
        if record.key != point.key and not schema_0001.keeps_key(point, record):
            record = replace(record, key=point.key, params=point.params)
            self._changes[record.index] = Change(record)
        warnings = tuple(each.warning for each in roundings if each.warning)
        warnings += tuple(chosen_point_warnings(spec, record.index))
        stop = spec.stop_at(record.index)
        return OpenPoint(point=point, record=record, stop=stop, warnings=warnings)

    def _open_series(self, group: list[OpenPoint]) -> None:
        """Open and claim the series that these points now need, and find their stored runs."""
        if new := [each for point in group for each in self.open.open_series(point)]:
            with self._database.read() as connection:
                find_stored_runs(connection, new)
            self._claims.update(source_of(each.series) for each in new)
        for point in group:
            self.open.update(point)

    def _evaluate_due(self) -> None:
        counts, chunks_left = {}, CHUNKS_PER_STEP
        for point in list(self.open.due.values()):
            if cause := point.fatal_failure():
                self.open.remove(point)
                self._fail(point.record, cause)
            elif chunks_left > 0:
                # Far more chunks may be stored than this stop needs, so they are read in stages.
                stage = max(_FIRST_STAGE_CHUNKS, 4 * point.wanted_chunks, point.record.chunks)
                counts[point] = min(point.stored_chunks, self.open.ceiling, stage)
                chunks_left -= counts[point] + DEFAULT_MIN_CHUNKS
        if not counts:
            return
        with self._database.read() as connection:
            reader = ChunkReader(connection, self.id, counts)
        for point, count in counts.items():
            self._evaluate(point, count, reader)
        self._reference_seconds, self._runs_read = reader.newly_counted, set(reader.runs)
        self._open_series([point for point in counts if point.record.index in self.open.points])

    def _evaluate(self, point: OpenPoint, count: int, reader: ChunkReader) -> None:
        chunks = reader.chunks(point, count)
        try:
            change = evaluate(point, chunks, schema_0001.own_sweep_ids(self.sweep))
        except Exception as error:
            self.open.remove(point)
            self._fail(point.record, f"its chunks give no estimate: {describe(error)}")
            return
        self._change(point.record, change)
        record = point.record = change.record
        self._claims.update(point.borrowed(record.chunks))
        if seconds := reader.count_references(point, record.chunks):
            self.progress = self.progress.with_references(seconds)
        # An unfinished point makes room for less advanced ones, and is opened again later.
        if record.state == "done" or self._others_wait:
            self.open.remove(point)

    def _start_round(self) -> None:
        """A sweep without a goal has a single round."""
        spec, ceiling = self.sweep.spec, self.sweep.spec.stop.max_chunks
        if spec.goal and not spec.search:
            ceiling = self.progress.round_chunks or spec.stop.min_chunks
        self.open = OpenPoints(spec.stop, ceiling=ceiling, attempts=self._attempts)
        # Whether points that are not open may still need an evaluation in this round.
        self._others_wait = True
        self._closing_steps: Iterator[None] | None = None

    def _is_round_over(self) -> bool:
        """Whether a goal's round has ended, and another must follow."""
        if not self.sweep.spec.goal or self._is_over:
            return False
        if self.sweep.spec.search:
            return not self._unfinished
        return not self._others_wait and self.open.is_at_ceiling()

    def _end_round(self) -> None:
        """Take one small step of the work between two rounds. The last starts the next round."""
        spec = self.sweep.spec
        assert spec.goal
        work = self._choose_points if spec.search else self._stop_beaten_points
        self._closing_steps = self._closing_steps or work(spec.goal)
        next(self._closing_steps, None)

    def _stop_beaten_points(self, goal: Goal) -> Iterator[None]:
        spec = self.sweep.spec
        for warnings in beaten_points(spec, goal, lambda page: self._standings(goal, page)):
            for old in self._records(list(warnings)):
                new = replace(old, state="done", warnings=(*old.warnings, warnings[old.index]))
                self._change(old, Change(new))
            yield
        self.progress = replace(self.progress, round_chunks=spec.stop.next_count(self.open.ceiling))
        self._start_round()

    def _choose_points(self, goal: Goal) -> Iterator[None]:
        spec = self.sweep.spec
        assert spec.search
        search = yield from plan_round(spec, self._standings(goal, range(spec.count)))
        self.sweep, self._has_new_plan = replace(self.sweep, spec=spec.with_search(search)), True
        # Finished points that the search now wants more chunks of.
        again = [
            index for index, old in enumerate(spec.search.points) if old != search.points[index]
        ]
        for record in self._records(again):
            self._change(record, Change(replace(record, state="running")))
        self.progress = replace(self.progress, done=self.progress.done - len(again))
        self._start_round()

    def _standings(self, goal: Goal, indices: range) -> list[Standing]:
        with self._database.read() as connection:
            return reading.standings(connection, self.sweep, goal.observable, indices)

    def _records(self, indices: list[int]) -> list[PointRecord]:
        with self._database.read() as connection:
            return points.at(connection, self.sweep, indices)

    def _fail(self, record: PointRecord, cause: str) -> None:
        # A user's traceback follows the first line.
        lines = [printable(line) for line in redact(cause)[:4000].split("\n")]
        _log.warning("sweep %s: point %d failed: %s", self.id, record.index, lines[0])
        self._change(record, Change(replace(record, state="failed", error="\n".join(lines))))

    def _change(self, old: PointRecord, change: Change) -> None:
        self.progress = self.progress.after(old, change.record)
        self._changes[old.index] = change

    def _commit(self, has_workers: bool) -> None:
        state: SweepState = self.sweep.state
        if self._is_over:
            state = "failed" if self.progress.failed else "done"
        elif has_workers or self.progress.looked_at:
            state = "running"
        with self._leadership.fenced() as connection:
            changes = list(self._changes.values())
            points.save_changes(
                connection, self.sweep, changes, progress=self.progress, state=state
            )
            if self._has_new_plan:
                points.save_search(connection, self.sweep)
            # A claim keeps a series' runs from deletion, but a deletion may have come first.
            if not runs.are_stored(connection, self._runs_read, {s.key for s in self._claims}):
                raise Outdated
            runs.claim(connection, self.id, self._claims)
            runs.save_reference_seconds(connection, self.id, self._reference_seconds)
            if state not in ACTIVE:
                self._conclude(connection, state)
        if state not in ACTIVE:
            _log.info("sweep %s is %s after %d chunks", self.id, state, self.progress.chunks)
        self._clear_uncommitted()
        self.sweep = replace(self.sweep, progress=self.progress, state=state)

    def _conclude(self, connection: Connection, state: SweepState) -> None:
        """Store the final totals of a sweep that has ended and, if it failed, the reason.

        The running totals follow the first of equal points, which a goal may stop before its
        repeats. Totals that were stored by an earlier release count every repeat.
        """
        progress, error = self.progress, None
        count, reused, seconds = points.totals(connection, self.sweep)
        if (count, reused) != (progress.chunks, progress.reused_chunks):
            progress = replace(progress, chunks=count, reused_chunks=reused, cpu_seconds=seconds)
        if progress.failed:
            first = points.first_failure(connection, self.sweep)
            error = (
                f"{progress.failed} of {self.sweep.spec.count} points failed;"
                f" point {first.index}: {first.error}"
            )
        if error or progress != self.progress:
            points.save_changes(
                connection, self.sweep, [], progress=progress, state=state, error=error
            )
        self.progress = progress
