"""The few points of a sweep that are in memory, and the chunks that they lack."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field

from service.scheduler.decisions import is_hopeless, next_look
from service.store.records import PointRecord
from simcore.chunks import Point
from simcore.stopping import Stop
from workers.jobs import Failed, FailureKind, JobId


@dataclass(eq=False, kw_only=True)
class OpenPoint:
    """`ready` chunks are stored without a gap, and `target` are needed for the next look."""

    point: Point
    record: PointRecord
    forecast_per_chunk: float
    stored: set[int]
    ready: int = 0
    target: int = 0
    failures: dict[int, list[FailureKind]] = field(default_factory=dict)
    given_up: dict[int, str] = field(default_factory=dict)

    def missing(self, start: int, end: int) -> Iterator[tuple[int, "OpenPoint"]]:
        for index in range(max(start, self.ready), end):
            if index not in self.stored and index not in self.given_up:
                yield index, self

    def fatal_failure(self) -> str | None:
        """A chunk that was only run ahead of need fails nothing, unless it comes to be needed."""
        needed = [index for index in self.given_up if index < self.target]
        return self.given_up[min(needed)] if needed else None


class Window:
    """`due` holds the points that have all they need for a look, or never will."""

    def __init__(self, stop: Stop, *, ceiling: int, attempts: int) -> None:
        self.stop = stop
        self.ceiling = ceiling
        self.attempts = attempts
        self.points: dict[int, OpenPoint] = {}
        self.due: dict[int, OpenPoint] = {}
        self._by_key: dict[str, list[OpenPoint]] = {}

    def add(self, point: OpenPoint) -> None:
        self.points[point.record.index] = point
        self._by_key.setdefault(point.point.key, []).append(point)
        self.review(point)

    def remove(self, point: OpenPoint) -> None:
        del self.points[point.record.index]
        self.due.pop(point.record.index, None)
        self._by_key[point.point.key].remove(point)
        if not self._by_key[point.point.key]:
            del self._by_key[point.point.key]

    def review(self, point: OpenPoint) -> None:
        """Bring a point's `ready`, `target` and place in `due` up to date."""
        while point.ready in point.stored:
            point.ready += 1
        point.target = next_look(self.stop, point.record.checked)
        if point.target <= self.ceiling and (point.ready >= point.target or point.fatal_failure()):
            self.due[point.record.index] = point
        else:
            self.due.pop(point.record.index, None)

    def holds(self, key: str) -> bool:
        return key in self._by_key

    def note_stored(self, job_id: JobId) -> None:
        key, index = job_id
        for point in self._by_key.get(key, ()):
            point.stored.add(index)
            point.given_up.pop(index, None)
            self.review(point)

    def note_failed(self, failure: Failed) -> None:
        key, index = failure.job.id
        for point in self._by_key.get(key, ()):
            kinds = point.failures.setdefault(index, [])
            kinds.append(failure.kind)
            if is_hopeless(kinds, self.attempts):
                tries = f"after {len(kinds)} attempts" if len(kinds) > 1 else "at once"
                point.given_up[index] = f"chunk {index} ({failure.kind}, {tries}): {failure.cause}"
                self.review(point)

    def is_at_ceiling(self) -> bool:
        return all(point.target > self.ceiling for point in self.points.values())

    def needed(self) -> Iterator[tuple[int, OpenPoint]]:
        """The chunks that the next looks wait for, the least advanced point's first."""
        for point in sorted(self.points.values(), key=lambda p: (p.target, p.record.index)):
            if point.target <= self.ceiling:
                yield from point.missing(0, point.target)

    def likely(self) -> Iterator[tuple[int, OpenPoint]]:
        """The chunks that later looks will probably need, the earliest first."""
        # A sweep that is only replaying stored chunks must not start the workers.
        if next(self.needed(), None):
            ahead = (p.missing(self._needs(p), self._horizon(p)) for p in self.points.values())
            yield from heapq.merge(*ahead, key=lambda pair: pair[0])

    def backlog(self) -> int:
        return sum(max(self._horizon(p) - len(p.stored), 0) for p in self.points.values())

    def _needs(self, point: OpenPoint) -> int:
        return min(point.target, self.ceiling)

    def _horizon(self, point: OpenPoint) -> int:
        expected = max(point.record.expected_chunks, self.stop.min_chunks)
        return min(expected, self.stop.next_count(self.ceiling))
