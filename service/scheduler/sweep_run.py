"""One sweep in the scheduler's hands. All of it can be rebuilt from the database."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import Connection

from service.logs import printable, redact
from service.scheduler import decisions
from service.scheduler.goal import judge_round
from service.scheduler.leadership import Leadership
from service.scheduler.window import OpenPoint, Window
from service.store import chunks, points
from service.store.records import ACTIVE, Change, PointRecord, SweepRecord, SweepState
from simcore.chunks import Point, chunk_cost

# Tallies read in one turn, so that replaying a large sweep leaves time for the others.
TALLIES_PER_TURN = 4096
TALLIES_PER_LOOK = 16

_log = logging.getLogger(__name__)


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


class SweepRun:
    """Moves points through a window, breadth first, and stores what their chunks show."""

    def __init__(self, sweep: SweepRecord, leadership: Leadership, *, attempts: int) -> None:
        self.sweep = sweep
        self.priority = sweep.spec.priority
        self.progress = sweep.progress
        self._leadership = leadership
        self._database = leadership.database
        self._attempts = attempts
        self._changes: dict[int, Change] = {}
        self._verdicts: Iterator[list[tuple[PointRecord, PointRecord]]] | None = None
        self._start_round()

    def advance(self, *, window_size: int, has_workers: bool, pace: float | None) -> bool:
        """Take one bounded step. True if another could follow without any new chunk."""
        self._refill(window_size)
        self._look()
        self._judge()
        starts = self.sweep.state == "queued" and has_workers
        if self._changes or self.progress != self.sweep.progress or starts or not self._unfinished:
            self.progress = replace(self.progress, pace=pace)
            self._commit(has_workers)
        return bool(self.window.due or self._verdicts or self._may_refill(window_size))

    def backlog(self) -> int:
        outside = self._unfinished - len(self.window.points) if self._others_wait else 0
        return self.window.backlog() + outside

    @property
    def _unfinished(self) -> int:
        return self.sweep.spec.count - self.progress.done - self.progress.failed

    def _start_round(self) -> None:
        stop, goal = self.sweep.spec.stop, self.sweep.spec.goal
        ceiling = (self.progress.round_chunks or stop.min_chunks) if goal else stop.max_chunks
        self.window = Window(stop, ceiling=ceiling, attempts=self._attempts)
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
            stored = chunks.stored_indices(connection, [each.point.key for each in admitted])
        for point in admitted:
            point.stored = stored[point.point.key]
            self.window.add(point)

    def _open(self, connection: Connection, indices: range) -> list[PointRecord]:
        """Records for points new to this stop rule. Earlier estimates stay up meanwhile."""
        self.progress = replace(self.progress, opened=self.progress.opened + len(indices))
        records = {index: PointRecord(index=index, key="", params={}) for index in indices}
        for old in points.at(connection, self.sweep, indices) if indices else ():
            records[old.index] = replace(old, state="running", checked=0, error=None)
        self._changes.update((index, Change(record)) for index, record in records.items())
        return list(records.values())

    def _admit(self, record: PointRecord) -> OpenPoint | None:
        spec = self.sweep.spec
        try:
            point = spec.point(record.index)
            forecast = chunk_cost(point).cpu_seconds
        except Exception as error:
            self._fail(replace(record, params=spec.given(record.index)), describe(error))
            return None
        if record.key:
            point = Point(point.model, point.version, record.params, point.measure, point.seed)
        else:
            record = replace(record, key=point.key, params=point.params)
            self._changes[record.index] = Change(record)
        return OpenPoint(point=point, record=record, forecast_per_chunk=forecast, stored=set())

    def _look(self) -> None:
        by_reach: dict[int, list[OpenPoint]] = defaultdict(list)
        budget = TALLIES_PER_TURN
        for point in list(self.window.due.values()):
            if cause := point.fatal_failure():
                self.window.remove(point)
                self._fail(point.record, cause)
            elif budget > 0:
                # Far more chunks may be stored than this stop needs, so they are read in stages.
                stage = max(64, 4 * point.target, point.record.chunks)
                reach = min(point.ready, self.window.ceiling, stage)
                by_reach[reach].append(point)
                budget -= reach + TALLIES_PER_LOOK
        for reach, group in by_reach.items():
            with self._database.read() as connection:
                stored = chunks.first(connection, [each.point.key for each in group], reach)
            for point in group:
                self._look_at(point, stored[point.point.key])

    def _look_at(self, point: OpenPoint, stored: list[chunks.StoredChunk]) -> None:
        if len(stored) < point.target:
            # Deleting another sweep took them away just as this point was opened.
            point.stored, point.ready = set(range(len(stored))), 0
            self.window.review(point)
            return
        try:
            change = decisions.look(point.point, point.record, self.window.stop, stored)
        except Exception as error:
            self.window.remove(point)
            self._fail(point.record, f"its chunks give no estimate: {describe(error)}")
            return
        self._change(point.record, change)
        point.record = change.record
        if point.record.state == "done" or self._others_wait:
            self.window.remove(point)
        else:
            self.window.review(point)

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

    def _fail(self, record: PointRecord, cause: str) -> None:
        cause = printable(redact(cause))[:4000]
        _log.warning("sweep %s: point %d failed: %s", self.sweep.id, record.index, cause)
        self._change(record, Change(replace(record, state="failed", error=cause)))

    def _change(self, old: PointRecord, change: Change) -> None:
        self.progress = self.progress.after(old, change.record)
        self._changes[old.index] = change

    def _commit(self, has_workers: bool) -> None:
        progress, changes = self.progress, list(self._changes.values())
        state: SweepState = "running" if has_workers or progress.looked_at else self.sweep.state
        if not self._unfinished:
            state = "failed" if progress.failed else "done"
        with self._leadership.fenced() as connection:
            points.advance(connection, self.sweep, changes, progress=progress, state=state)
            if state == "failed":
                first = points.first_failure(connection, self.sweep)
                error = (
                    f"{progress.failed} of {self.sweep.spec.count} points failed;"
                    f" point {first.index}: {first.error}"
                )
                points.advance(
                    connection, self.sweep, [], progress=progress, state=state, error=error
                )
        if state not in ACTIVE:
            _log.info("sweep %s is %s after %d chunks", self.sweep.id, state, progress.chunks)
        self._changes.clear()
        self.sweep = replace(self.sweep, progress=progress, state=state)
