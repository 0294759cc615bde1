"""The few points of a sweep that are in memory: which runs they have, and which they still need."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from sqlalchemy import Connection

from service.scheduler.evaluation import ResolvedPoint, next_evaluation
from service.store import runs, schema_0001
from service.store.records import PointRecord
from service.store.runs import StoredSeries
from simcore.interface.search import Length
from simcore.sampling.points import Point
from simcore.sampling.series import RunResult, Series
from simcore.sampling.stopping import Stop
from workers.orders import FailureKind, RunFailure, RunOrder

# How often a run may fail in each way, in units of the setting `chunk_attempts`. A killed actor or
# a lost node is hardly ever the run's fault, but a run that does kill nodes must be given up.
_ALLOWED_FAILURES = {"raised": 1, "hung": 1, "crashed": 2, "lost": 10, "oversized": 1}
# A point rarely ends below this share of the chunks that its errors so far forecast.
_CERTAIN_SHARE = 2 / 3


def source_of(series: Series) -> StoredSeries:
    return StoredSeries(series.key, series.trajectory_key, series.measure_labels)


@dataclass(eq=False)
class OpenSeries:
    """A series that open points use: which of its runs are stored, and which have failed.

    A run's *source* is the stored series that it is read from: any with the same trajectory that
    measured at least as much, and `preferred` first. New runs go under the series' own key.
    """

    series: Series
    preferred: StoredSeries
    #: The open points that use it, each with the number of runs that it is expected to need.
    users: dict["OpenPoint", int] = field(default_factory=dict)
    #: By the run's number: its source, how it has failed, and why it is tried no more.
    stored: dict[int, StoredSeries] = field(default_factory=dict)
    failures: dict[int, list[FailureKind]] = field(default_factory=dict)
    given_up: dict[int, str] = field(default_factory=dict)
    #: Of all stored runs together.
    cpu_seconds: float = 0.0

    def can_use(self, source: StoredSeries) -> bool:
        return source == self.preferred or set(self.series.measure_labels) <= set(source.measure)

    def note_stored(self, source: StoredSeries, number: int, cpu_seconds: float) -> None:
        if number not in self.stored:
            self.stored[number] = source
            self.cpu_seconds += cpu_seconds
            self.given_up.pop(number, None)

    def note_failed(self, number: int, failure: RunFailure, attempts: int) -> None:
        kinds = self.failures.setdefault(number, [])
        kinds.append(failure.kind)
        is_hopeless = any(kinds.count(kind) >= attempts * _ALLOWED_FAILURES[kind] for kind in kinds)
        if is_hopeless and number not in self.stored:
            tries = f"after {len(kinds)} attempts" if len(kinds) > 1 else "at once"
            self.given_up[number] = f"({failure.kind}, {tries}): {failure.cause}"


def find_stored_runs(connection: Connection, opened: Sequence[OpenSeries]) -> None:
    """Note in newly opened series which of their runs the database has."""
    listed = runs.series_by_trajectory(connection, {each.series.trajectory_key for each in opened})
    usable = {}
    for each in opened:
        others = filter(each.can_use, listed.get(each.series.trajectory_key, ()))
        usable[each] = dict.fromkeys([each.preferred, source_of(each.series), *sorted(others)])
    keys = {source.key for sources in usable.values() for source in sources}
    stored = runs.seconds_by_number(connection, keys)
    for each, sources in usable.items():
        for source in sources:
            for number, seconds in stored[source.key].items():
                each.note_stored(source, number, seconds)


class MissingRun(NamedTuple):
    """A run that is not stored yet. It is a part of the point's chunk at `position`."""

    position: int
    series: OpenSeries
    number: int


@dataclass(eq=False, kw_only=True)
class OpenPoint:
    resolved: ResolvedPoint
    record: PointRecord
    stop: Stop
    #: For each length of chunk that the point needs so far, the main series and its references.
    series: dict[Length, list[OpenSeries]] = field(default_factory=dict)
    #: How many chunks are stored without a gap, and how many the next evaluation needs.
    stored_chunks: int = 0
    wanted_chunks: int = 0
    is_being_evaluated: bool = False

    @property
    def point(self) -> Point:
        return self.resolved.point

    def all_series(self) -> list[OpenSeries]:
        return [each for of_length in self.series.values() for each in of_length]

    def chunk(self, position: int) -> tuple[list[OpenSeries], int]:
        """The series of a chunk's runs, if they are open yet, and the number of those runs."""
        length, number = self.point.lengths.at(position)
        parts = [each for each in self.series.get(length, ()) if each.series.has_run(number)]
        if len(parts) > 1 and (main := parts[0].stored.get(number)):
            inside = schema_0001.roles_inside(main.measure, parts[0].series, self.point)
            parts = [each for each in parts if each.series.role not in inside]
        return parts, number

    def missing(self, start: int, end: int) -> Iterator[MissingRun]:
        """The runs that the chunks from `start` up to `end` lack, unless they are given up."""
        for position in range(max(start, self.stored_chunks), end):
            parts, number = self.chunk(position)
            for each in parts:
                if number not in each.stored and number not in each.given_up:
                    yield MissingRun(position, each, number)

    def count_stored_chunks(self) -> None:
        while True:
            parts, number = self.chunk(self.stored_chunks)
            if not parts or not all(number in each.stored for each in parts):
                return
            self.stored_chunks += 1

    def used_series(self, chunks: int) -> Iterator[tuple[OpenSeries, int]]:
        """Each series of the first `chunks` chunks, with the number below which its runs lie."""
        for length, end in self.point.lengths.counts(chunks).items():
            for each in self.series[length]:
                if each.series.runs_below(end):
                    yield each, end

    def references(self, chunks: int) -> list[OpenSeries]:
        return [each for each, _ in self.used_series(chunks) if each.series.role != "main"]

    def sources(self, chunks: int) -> Iterator[tuple[StoredSeries, int]]:
        """As `used_series`, but giving the sources that the runs are stored under."""
        for each, end in self.used_series(chunks):
            for source in set(map(each.stored.get, range(end))):
                if source:
                    yield source, end

    def borrowed_runs(self, chunks: int) -> Iterator[tuple[StoredSeries, int]]:
        """The source and number of each run of the first chunks that is not in its own series."""
        for each, end in self.used_series(chunks):
            for number, source in each.stored.items():
                if source.key != each.series.key and number < end:
                    yield source, number

    def sharers(self) -> int:
        """How many open points use this one's references."""
        return min((len(reference.users) for reference in self.references(1)), default=1)

    def note_evaluated(self, record: PointRecord) -> None:
        self.record, self.wanted_chunks, self.is_being_evaluated = record, 0, False

    def has_given_up_runs(self) -> bool:
        return any(each.given_up for each in self.all_series())

    def fatal_failure(self) -> str | None:
        """Why the next evaluation can never happen. A failed run of a later chunk does no harm."""
        if self.has_given_up_runs():
            for position in range(self.stored_chunks, self.wanted_chunks):
                parts, number = self.chunk(position)
                for each in parts:
                    if number in each.given_up:
                        role = each.series.role
                        part = "" if role == "main" else f", reference {role!r}"
                        return f"chunk {position}{part} {each.given_up[number]}"
        return None


class OpenPoints:
    """A sweep's open points. Points that use the same series share one `OpenSeries`.

    `due` holds the points that have all runs for their next evaluation, or never will. No point is
    evaluated beyond `ceiling` chunks, which is the end of a goal's round, or else `max_chunks`.
    """

    def __init__(self, stop: Stop, *, ceiling: int, attempts: int) -> None:
        self.ceiling = ceiling
        self.points: dict[int, OpenPoint] = {}
        self.due: dict[int, OpenPoint] = {}
        self._attempts = attempts
        self._next_ceiling = stop.next_count(ceiling)
        self._last_preview = math.inf
        self._by_trajectory: dict[str, list[OpenSeries]] = {}
        # Kept until a point changes, since they are asked for ten times a second.
        self._series_keys: set[str] | None = None
        self._backlog: int | None = None

    def remove(self, point: OpenPoint) -> None:
        del self.points[point.record.index]
        self._series_keys = self._backlog = None
        self.due.pop(point.record.index, None)
        for each in point.all_series():
            del each.users[point]
            if not each.users:
                trajectory = each.series.trajectory_key
                self._by_trajectory[trajectory].remove(each)
                if not self._by_trajectory[trajectory]:
                    del self._by_trajectory[trajectory]

    def open_series(self, point: OpenPoint) -> list[OpenSeries]:
        """Give a point the series of its coming chunks. Returns the series that were not open."""
        new = []
        chunks = max(self._horizon(point), next_evaluation(point.stop, point.record.checked))
        for length in point.point.lengths.counts(chunks).keys() - point.series.keys():
            point.series[length] = []
            for series in point.resolved.series[length]:
                key = schema_0001.first_key(series, point.record)
                preferred = source_of(series)._replace(key=key)
                alike = self._by_trajectory.setdefault(series.trajectory_key, [])
                if not (found := next((s for s in alike if s.preferred == preferred), None)):
                    found = OpenSeries(series, preferred)
                    alike.append(found)
                    new.append(found)
                    self._series_keys = None
                found.users[point] = 0
                point.series[length].append(found)
        for each, end in point.used_series(self._horizon(point)):
            each.users[point] = each.series.runs_below(end)
        return new

    def update(self, point: OpenPoint) -> None:
        """Bring a point's `stored_chunks`, `wanted_chunks` and place in `due` up to date."""
        self._backlog = None
        point.count_stored_chunks()
        point.wanted_chunks = self._wanted_chunks(point)
        is_ready = point.stored_chunks >= point.wanted_chunks or point.fatal_failure()
        if is_ready and point.wanted_chunks <= self.ceiling and not point.is_being_evaluated:
            self.due[point.record.index] = point
        else:
            self.due.pop(point.record.index, None)

    def take_due(self) -> OpenPoint:
        """The point that has been due longest. It is not due again until it has been evaluated."""
        point = self.due.pop(next(iter(self.due)))
        point.is_being_evaluated = True
        return point

    def limit_previews(self, last_preview: float) -> None:
        if last_preview != self._last_preview:
            self._last_preview = last_preview
            for point in self.points.values():
                self.update(point)

    def note_stored(self, computed: list[tuple[RunOrder, RunResult]]) -> None:
        by_series = defaultdict(list)
        for order, result in computed:
            by_series[order.series].append((order.number, result.cpu_seconds))
        for series, new_runs in by_series.items():
            source = source_of(series)
            for each in self._by_trajectory.get(source.trajectory_key, ()):
                if each.can_use(source):
                    for number, cpu_seconds in new_runs:
                        each.note_stored(source, number, cpu_seconds)
                    for point in each.users:
                        self.update(point)

    def note_failed(self, order: RunOrder, failure: RunFailure) -> None:
        for each in self._by_trajectory.get(order.series.trajectory_key, ()):
            if each.series.key == order.series.key:
                each.note_failed(order.number, failure, self._attempts)
                for point in each.users:
                    self.update(point)

    def series_keys(self) -> set[str]:
        if self._series_keys is None:
            self._series_keys = {each.series.key for each in self._all_series()}
        return self._series_keys

    def is_at_ceiling(self) -> bool:
        return all(point.wanted_chunks > self.ceiling for point in self.points.values())

    def needed(self) -> Iterator[MissingRun]:
        """The runs that the next evaluations wait for, the least advanced point's first."""
        for point in sorted(self.points.values(), key=lambda p: (p.wanted_chunks, p.record.index)):
            if point.stored_chunks < point.wanted_chunks <= self.ceiling:
                yield from point.missing(0, point.wanted_chunks)

    def likely(self) -> Iterator[MissingRun]:
        """The runs that later evaluations will probably need, the earliest first."""
        # A sweep that is only replaying stored chunks must not start the workers.
        if next(self.needed(), None):
            points = self.points.values()
            ahead = (
                p.missing(min(p.wanted_chunks, self.ceiling), self._horizon(p)) for p in points
            )
            yield from heapq.merge(*ahead, key=lambda missing: missing.position)

    def backlog(self) -> int:
        """How many more runs the open points are expected to need."""
        if self._backlog is None:
            lacking = (max(each.users.values()) - len(each.stored) for each in self._all_series())
            self._backlog = sum(count for count in lacking if count > 0)
        return self._backlog

    def _all_series(self) -> Iterator[OpenSeries]:
        return chain.from_iterable(self._by_trajectory.values())

    def _wanted_chunks(self, point: OpenPoint) -> int:
        """The next scheduled count or, to save evaluations, a later one that is all but certain."""
        checked, stop = point.record.checked, point.stop
        count = next_evaluation(stop, checked, last_preview=self._last_preview)
        # Stored chunks may end the point at no cost, and a failed run must count only if needed.
        is_waiting = point.wanted_chunks > count or point.stored_chunks < count
        if count >= stop.min_chunks and is_waiting and not point.has_given_up_runs():
            forecast = min(_CERTAIN_SHARE * point.record.expected_chunks, 2 * checked)
            least = stop.least_count(point.resolved.fewest_chunks)
            certain = min(max(forecast, least), self.ceiling)
            while count < stop.next_count(count) <= certain:
                count = stop.next_count(count)
        return count

    def _horizon(self, point: OpenPoint) -> int:
        """Up to which count a point's chunks are worth computing ahead of need."""
        return min(max(point.record.expected_chunks, point.stop.min_chunks), self._next_ceiling)
