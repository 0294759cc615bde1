"""The few points of a sweep that are in memory, and the runs that they lack."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from service.scheduler.decisions import next_look
from service.scheduler.supply import Supply, source_of
from service.store import schema_0001
from service.store.records import PointRecord
from service.store.runs import StoredSeries
from simcore.interface.search import Length
from simcore.sampling.points import Point
from simcore.sampling.series import RunResult, Series
from simcore.sampling.stopping import Stop
from workers.orders import RunFailure, RunOrder


class Missing(NamedTuple):
    """A run that is not stored yet, and the position of the chunk that it is a part of."""

    position: int
    supply: Supply
    number: int


@dataclass(eq=False, kw_only=True)
class OpenPoint:
    """`ready` chunks are stored without a gap, and `target` are needed for the next look.

    `supplies` are those of the lengths that it has come near so far. `warnings` are about the
    values as they were typed, which the chunks know nothing of.
    """

    point: Point
    record: PointRecord
    stop: Stop
    warnings: tuple[str, ...] = ()
    supplies: dict[Length, list[Supply]] = field(default_factory=dict)
    ready: int = 0
    target: int = 0

    def parts(self, position: int) -> tuple[list[Supply], int]:
        """The supplies that a chunk draws on, if it has them yet, and its number in them."""
        length, number = self.point.lengths.at(position)
        supplies = [each for each in self.supplies.get(length, ()) if each.series.has_run(number)]
        if len(supplies) > 1 and (main := supplies[0].stored.get(number)):
            inside = schema_0001.roles_inside(main.measure, supplies[0].series, self.point)
            supplies = [each for each in supplies if each.series.role not in inside]
        return supplies, number

    def missing(self, start: int, end: int) -> Iterator[Missing]:
        for position in range(max(start, self.ready), end):
            supplies, number = self.parts(position)
            for supply in supplies:
                if number not in supply.stored and number not in supply.given_up:
                    yield Missing(position, supply, number)

    def count_ready(self) -> None:
        while True:
            supplies, number = self.parts(self.ready)
            if not supplies or not all(number in supply.stored for supply in supplies):
                return
            self.ready += 1

    def shares(self, count: int) -> Iterator[tuple[Supply, int]]:
        """The supplies that the first `count` chunks draw on, and below which number."""
        for length, runs in self.point.lengths.counts(count).items():
            for supply in self.supplies[length]:
                if supply.series.runs_below(runs):
                    yield supply, runs

    def references(self, count: int) -> list[tuple[Supply, int]]:
        return [(each, runs) for each, runs in self.shares(count) if each.series.role != "main"]

    def sources(self, count: int) -> Iterator[tuple[StoredSeries, int]]:
        """Where the first `count` chunks are stored, and below which number in each source."""
        for supply, runs in self.shares(count):
            for source in set(map(supply.stored.get, range(runs))):
                if source:
                    yield source, runs

    def borrowed(self, count: int) -> set[StoredSeries]:
        """The sources of the first `count` chunks that are not the point's own series."""
        own = {supply.series.key for each in self.supplies.values() for supply in each}
        return {source for source, _ in self.sources(count) if source.key not in own}

    def fatal_failure(self) -> str | None:
        """A run that was only made ahead of need fails nothing, unless it comes to be needed."""
        if not any(supply.given_up for each in self.supplies.values() for supply in each):
            return None
        for position in range(self.ready, self.target):
            supplies, number = self.parts(position)
            for supply in supplies:
                if number in supply.given_up:
                    role = supply.series.role
                    part = "" if role == "main" else f", reference {role!r}"
                    return f"chunk {position}{part} {supply.given_up[number]}"
        return None


class OpenPoints:
    """The open points, and one supply for each series that any of them draws on.

    `due` holds the points that have all they need for a look, or never will. No point is looked
    at beyond `ceiling` chunks, which is the end of a goal's round, or else `max_chunks`.
    """

    def __init__(self, stop: Stop, *, ceiling: int, attempts: int) -> None:
        self.stop = stop
        self.ceiling = ceiling
        self._attempts = attempts
        self._furthest = stop.next_count(ceiling)
        self.hurried = False
        self.points: dict[int, OpenPoint] = {}
        self.due: dict[int, OpenPoint] = {}
        self._by_trajectory: dict[str, list[Supply]] = {}
        self._users: dict[Supply, set[OpenPoint]] = {}
        # Kept until a point changes: it is asked for ten times a second, also of waiting sweeps.
        self._backlog: int | None = None

    def add(self, point: OpenPoint) -> None:
        """Take a point in. It must be given its supplies and be reviewed before it is used."""
        self.points[point.record.index] = point

    def remove(self, point: OpenPoint) -> None:
        del self.points[point.record.index]
        self._backlog = None
        self.due.pop(point.record.index, None)
        for supply in (supply for each in point.supplies.values() for supply in each):
            self._users[supply].remove(point)
            if not self._users[supply]:
                del self._users[supply]
                trajectory = supply.series.trajectory_key
                self._by_trajectory[trajectory].remove(supply)
                if not self._by_trajectory[trajectory]:
                    del self._by_trajectory[trajectory]

    def supply(self, point: OpenPoint) -> list[Supply]:
        """Give a point the supplies that its coming chunks draw on. Returns those that are new."""
        new = []
        reach = max(self._horizon(point), next_look(point.stop, point.record.checked))
        for length in point.point.lengths.counts(reach).keys() - point.supplies.keys():
            point.supplies[length] = [
                self._supply_of(series, point) for series in point.point.series(length)
            ]
            for supply in point.supplies[length]:
                if supply not in self._users:
                    new.append(supply)
                self._users.setdefault(supply, set()).add(point)
        return new

    def review(self, point: OpenPoint) -> None:
        """Bring a point's `ready`, `target` and place in `due` up to date."""
        self._backlog = None
        point.count_ready()
        point.target = next_look(point.stop, point.record.checked, hurried=self.hurried)
        if point.target <= self.ceiling and (point.ready >= point.target or point.fatal_failure()):
            self.due[point.record.index] = point
        else:
            self.due.pop(point.record.index, None)

    def hurry(self, hurried: bool) -> None:
        if hurried != self.hurried:
            self.hurried = hurried
            for point in self.points.values():
                self.review(point)

    def note_stored(self, results: list[tuple[RunOrder, RunResult]]) -> None:
        by_series = defaultdict(list)
        for order, result in results:
            by_series[order.series].append((order.number, result.cpu_seconds))
        for series, alike in by_series.items():
            source = source_of(series)
            for supply in self._by_trajectory.get(source.trajectory_key, ()):
                if supply.is_served_by(source):
                    for number, cpu_seconds in alike:
                        supply.note_stored(source, number, cpu_seconds)
                    self._review_users(supply)

    def note_failed(self, order: RunOrder, failure: RunFailure) -> None:
        series = order.series
        for supply in self._by_trajectory.get(series.trajectory_key, ()):
            if supply.series.key == series.key:
                supply.note_failed(order.number, failure, self._attempts)
                self._review_users(supply)

    def sharers(self, point: OpenPoint) -> int:
        """How many points in the window use all of this one's references, itself included."""
        return min((len(self._users[supply]) for supply, _ in point.references(1)), default=1)

    def series_keys(self) -> Iterator[str]:
        return (supply.series.key for supply in self._users)

    def is_at_ceiling(self) -> bool:
        return all(point.target > self.ceiling for point in self.points.values())

    def needed(self) -> Iterator[Missing]:
        """The runs that the next looks wait for, the least advanced point's first."""
        for point in sorted(self.points.values(), key=lambda p: (p.target, p.record.index)):
            if point.ready < point.target <= self.ceiling:
                yield from point.missing(0, point.target)

    def likely(self) -> Iterator[Missing]:
        """The runs that later looks will probably need, the earliest first."""
        # A sweep that is only replaying stored chunks must not start the workers.
        if next(self.needed(), None):
            ahead = (p.missing(self._needs(p), self._horizon(p)) for p in self.points.values())
            yield from heapq.merge(*ahead, key=lambda missing: missing.position)

    def backlog(self) -> int:
        """How many more runs its points are expected to need."""
        if self._backlog is None:
            wanted: dict[Supply, int] = {}
            for point in self.points.values():
                for supply, count in point.shares(self._horizon(point)):
                    wanted[supply] = max(wanted.get(supply, 0), supply.series.runs_below(count))
            self._backlog = sum(max(count - len(each.stored), 0) for each, count in wanted.items())
        return self._backlog

    def _supply_of(self, series: Series, point: OpenPoint) -> Supply:
        home = source_of(series)._replace(key=schema_0001.first_key(series, point.record))
        supplies = self._by_trajectory.setdefault(series.trajectory_key, [])
        for supply in supplies:
            if supply.home == home:
                return supply
        supplies.append(Supply(series, home))
        return supplies[-1]

    def _review_users(self, supply: Supply) -> None:
        for point in self._users[supply]:
            self.review(point)

    def _needs(self, point: OpenPoint) -> int:
        return min(point.target, self.ceiling)

    def _horizon(self, point: OpenPoint) -> int:
        """Up to which count a point's chunks are worth computing ahead of need."""
        expected = max(point.record.expected_chunks, point.stop.min_chunks)
        return min(expected, self._furthest)
