"""The scheduler's work on one sweep. All of its state can be rebuilt from the database."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from sqlalchemy import Connection

from service.children import CHILDREN
from service.errors import CallFailed, TookTooLong
from service.logs import printable, redact
from service.optima.ranking import Standing
from service.optima.rounds import beaten_points, chosen_point_warnings, plan_round
from service.scheduler.calls import Calls
from service.scheduler.evaluation import ResolvedPoint, evaluate, resolve
from service.scheduler.leadership import Leadership
from service.scheduler.open_points import OpenPoint, OpenPoints, find_stored_runs, source_of
from service.scheduler.stored_chunks import Chunks, read_chunks, reference_seconds
from service.store import points, reading, runs, schema_0001
from service.store.points import Outdated
from service.store.records import ACTIVE, Change, PointRecord, SweepRecord
from service.store.runs import StoredSeries
from simcore.sampling.stopping import DEFAULT_MIN_CHUNKS
from sweepspec.replies import RangeSearch, SweepState
from sweepspec.spec import Goal
from workers.orders import RunId

# How many points may be open. More are opened once half are gone, so four for each slot keep all
# slots busy. The minimum lets one query serve many points, and the maximum bounds the memory.
POINTS_PER_SLOT, FEWEST_OPEN_POINTS, MOST_OPEN_POINTS = 4, 512, 16384
# Chunks in one batch of evaluations, so that replaying a large sweep leaves time for the others.
# Each evaluation counts as `DEFAULT_MIN_CHUNKS` more.
CHUNKS_PER_BATCH = 4096
_FIRST_STAGE_CHUNKS = 64
# A preview takes some milliseconds. Where there are too many points for anyone to watch each,
# those that take less CPU time than `CHEAP` get only the first, and none if the workers together
# finish one in less than `QUICK`.
MANY_POINTS, CHEAP_POINT_SECONDS, QUICK_POINT_SECONDS = 100, 2.0, 0.05

_log = logging.getLogger(__name__)


class ActiveSweep:
    """Opens the sweep's points, the least advanced first, and evaluates them as chunks arrive.

    It calls no model and no formula itself: `calls` has child processes do that.
    """

    def __init__(
        self, sweep: SweepRecord, leadership: Leadership, calls: Calls, *, attempts: int
    ) -> None:
        self.id, self.sweep, self.calls = sweep.id, sweep, calls
        self.priority, self.progress = sweep.spec.priority, sweep.progress
        self._leadership, self._database = leadership, leadership.database
        self._attempts = attempts
        self._is_opening = False
        # Whether points that are not open may still need an evaluation in this round.
        self._others_wait = True
        self._clear_uncommitted()
        self._start_round()

    def advance(self, *, slots: int, has_orders: bool, pace: float | None) -> bool:
        """Take one bounded step. True if another could follow without any new run or outcome.

        `slots` is how many runs the pool computes at once, `has_orders` whether it holds any of
        this sweep, and `pace` the CPU seconds per second that the sweep has had lately.
        """
        self.calls.finish()
        self.open.limit_previews(self._last_preview(slots))
        self._fail_hopeless_points()
        # A round is judged from the database, so the last evaluations must be there first.
        if self._is_round_over() and not self._changes:
            self._end_round()
        has_workers = bool(slots and has_orders)
        starts = self.sweep.state == "queued" and has_workers
        has_news = self._changes or self._claims or self.progress != self.sweep.progress
        if has_news or starts or self._has_new_plan or self._is_over:
            self.progress = replace(self.progress, pace=pace)
            self._commit(has_workers)
        # Only now, since waiting points are read from the database.
        if not self._is_over:
            self._open_more(min(max(FEWEST_OPEN_POINTS, POINTS_PER_SLOT * slots), MOST_OPEN_POINTS))
            self._evaluate_due()
        return self._is_round_over()

    def backlog(self) -> int:
        """How many more runs the sweep will need, counting one for each point that is not open."""
        has_more = self._others_wait or self._is_opening
        return self.open.backlog() + (self._unfinished - len(self.open.points) if has_more else 0)

    @property
    def knows_its_series(self) -> bool:
        """False while it has no open point, and the model is resolving the next ones."""
        return bool(self.open.points) or not self._is_opening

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
        self._borrowed_runs: set[RunId] = set()
        self._has_new_plan = False

    def _last_preview(self, slots: int) -> float:
        """The count of chunks up to which previews are worth their cost."""
        spec, progress = self.sweep.spec, self.progress
        if spec.search:
            return 0
        if spec.count < MANY_POINTS or not progress.looked_at or not progress.chunks:
            return math.inf
        point_seconds = spec.stop.min_chunks * progress.cpu_seconds / progress.chunks
        if point_seconds < QUICK_POINT_SECONDS * max(slots, 1):
            return 0
        return 1 if point_seconds < CHEAP_POINT_SECONDS else math.inf

    def _open_more(self, capacity: int) -> None:
        """Have the model resolve the next points, once half of the open ones are gone."""
        if self._is_opening or not self._others_wait or len(self.open.points) > capacity // 2:
            return
        room = capacity - len(self.open.points)
        untouched = range(self.progress.opened, self.sweep.spec.count)
        with self._database.read() as connection:
            # No point is evaluated a second time before all have had their first.
            below = 1 if untouched else self.open.ceiling
            records = points.waiting(connection, self.sweep, below=below, limit=capacity + 1)
            records = [record for record in records if record.index not in self.open.points]
            self._others_wait = bool(untouched) or len(records) > room
            fresh = self._new_records(connection, untouched[: max(room - len(records), 0)])
        if records := records[:room] + fresh:
            alone = (replace(self.sweep, spec=self.sweep.spec.only(each.index)) for each in records)
            calls = [partial(resolve, *each) for each in zip(alone, records, strict=True)]
            then = partial(self._open, records, fresh)
            self.calls.start("the model's check of parameters", calls, then)
            self._is_opening = True

    def _new_records(self, connection: Connection, indices: range) -> list[PointRecord]:
        """Records for points that are new to this stop rule. They keep any earlier estimates."""
        records = {index: PointRecord(index=index, key="", params={}) for index in indices}
        for old in points.at(connection, self.sweep, indices) if indices else ():
            records[old.index] = replace(old, state="running", checked=0, error=None)
        return list(records.values())

    def _open(
        self,
        records: list[PointRecord],
        fresh: list[PointRecord],
        outcomes: list[ResolvedPoint | CallFailed],
    ) -> None:
        self._is_opening = False
        self.progress = replace(self.progress, opened=self.progress.opened + len(fresh))
        self._changes.update((record.index, Change(record)) for record in fresh)
        opened = list(filter(None, map(self._open_point, records, outcomes)))
        with self._database.read() as connection:
            marked = points.with_repeats(connection, self.sweep, [each.record for each in opened])
        for point, record in zip(opened, marked, strict=True):
            point.record = record
            self.open.points[record.index] = point
        self._open_series(opened)

    def _open_point(
        self, record: PointRecord, resolved: ResolvedPoint | CallFailed
    ) -> OpenPoint | None:
        """If the model has refused the point's parameters or its runs, the point fails."""
        spec, index = self.sweep.spec, record.index
        if isinstance(resolved, CallFailed):
            cause = str(resolved)
            if isinstance(resolved, TookTooLong):
                cause = f"the model's check of its parameters is {cause}"
            self._fail(record if record.key else replace(record, params=spec.given(index)), cause)
            return None
        # Another stop rule may give a point other lengths of chunks, and with them another key.
        point = resolved.point
        if record.key != point.key and not schema_0001.keeps_key(point, record):
            record = replace(record, key=point.key, params=point.params)
            self._changes[index] = Change(record)
        warnings = (*resolved.warnings, *chosen_point_warnings(spec, index))
        resolved = resolved._replace(warnings=warnings)
        return OpenPoint(resolved=resolved, record=record, stop=spec.stop_at(index))

    def _open_series(self, group: list[OpenPoint]) -> None:
        """Open and claim the series that these points now need, and find their stored runs."""
        if new := [each for point in group for each in self.open.open_series(point)]:
            with self._database.read() as connection:
                find_stored_runs(connection, new)
            self._claims.update(source_of(each.series) for each in new)
        for point in group:
            self.open.update(point)

    def _fail_hopeless_points(self) -> None:
        for point in list(self.open.due.values()):
            if cause := point.fatal_failure():
                self.open.remove(point)
                self._fail(point.record, cause)

    def _evaluate_due(self) -> None:
        """Start as many batches as the children can take at once."""
        while self.open.due and len(self.calls) - self._is_opening < CHILDREN.size:
            counts, chunks_left = {}, CHUNKS_PER_BATCH
            while self.open.due and chunks_left > 0:
                point = self.open.take_due()
                # Far more chunks may be stored than this stop needs, so they are read in stages.
                stage = max(_FIRST_STAGE_CHUNKS, 4 * point.wanted_chunks, point.record.chunks)
                counts[point] = min(point.stored_chunks, self.open.ceiling, stage)
                chunks_left -= counts[point] + DEFAULT_MIN_CHUNKS
            with self._database.read() as connection:
                read = read_chunks(connection, counts)
            own = schema_0001.own_sweep_ids(self.sweep)
            calls = [
                partial(
                    evaluate, each.resolved, each.record, each.stop, chunks, own, each.sharers()
                )
                for each, chunks in read.items()
            ]
            self.calls.start("applying the formulas", calls, partial(self._note_evaluations, read))

    def _note_evaluations(
        self, read: dict[OpenPoint, Chunks], outcomes: list[Change | CallFailed]
    ) -> None:
        references: dict[StoredSeries, float] = {}
        for (point, chunks), change in zip(read.items(), outcomes, strict=True):
            if isinstance(change, CallFailed):
                self.open.remove(point)
                self._fail(point.record, f"its chunks give no estimate: {change}")
                continue
            self._change(point.record, change)
            point.note_evaluated(record := change.record)
            for source, number in point.borrowed_runs(record.chunks):
                self._claims.add(source)
                self._borrowed_runs.add((source.key, number))
            for source, seconds in reference_seconds(point, chunks[: record.chunks]).items():
                references[source] = max(references.get(source, 0.0), seconds)
            # An unfinished point makes room for less advanced ones, and is opened again later.
            if record.state == "done" or self._others_wait:
                self.open.remove(point)
        self._count_references(references)
        self._open_series([point for point in read if point.record.index in self.open.points])

    def _count_references(self, used: dict[StoredSeries, float]) -> None:
        """Add the CPU time of these references that the sweep's total does not hold yet."""
        if used:
            with self._database.read() as connection:
                stored = runs.reference_seconds(connection, self.id, [each.key for each in used])
        for source, seconds in used.items():
            counted = self._reference_seconds.get(source, stored.get(source.key, 0.0))
            if seconds > counted:
                self._reference_seconds[source] = seconds
                self.progress = self.progress.with_references(seconds - counted)

    def _start_round(self) -> None:
        """A sweep without a goal has a single round."""
        spec, ceiling = self.sweep.spec, self.sweep.spec.stop.max_chunks
        if spec.goal and not spec.search:
            ceiling = self.progress.round_chunks or spec.stop.min_chunks
        self.open = OpenPoints(spec.stop, ceiling=ceiling, attempts=self._attempts)
        self._others_wait = True
        self._closing_steps: Iterator[None] | None = None

    def _is_round_over(self) -> bool:
        """Whether a goal's round has ended, and another must follow."""
        if not self.sweep.spec.goal or self._is_over or self.calls:
            return False
        if self.sweep.spec.search:
            return not self._unfinished
        return not self._others_wait and self.open.is_at_ceiling()

    def _end_round(self) -> None:
        """Take one small step of the work between two rounds. The last starts the next round."""
        spec = self.sweep.spec
        assert spec.goal
        if spec.search:
            plan = partial(plan_round, spec, self._standings(spec.goal, range(spec.count)))
            task, cells = "choosing the next points", spec.cells.count
            self.calls.start(task, [plan], self._follow_plan, time_factor=cells)
        else:
            self._closing_steps = self._closing_steps or self._stop_beaten_points(spec.goal)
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

    def _follow_plan(self, outcomes: list[RangeSearch | CallFailed]) -> None:
        spec, [search] = self.sweep.spec, outcomes
        assert spec.search
        if isinstance(search, CallFailed):
            raise CallFailed(f"choosing the next points failed: {search}")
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
            if not runs.are_stored(connection, self._borrowed_runs):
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
