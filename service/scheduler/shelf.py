"""The stored runs that one turn's looks need, read together and put into chunks."""

import math
from collections import defaultdict
from collections.abc import Mapping

from sqlalchemy import Connection

from service.scheduler.open_points import OpenPoint
from service.scheduler.supply import Supply, source_of
from service.store import runs, schema_0001
from service.store.points import Outdated
from service.store.records import SweepRecord
from service.store.runs import StoredSeries
from simcore.sampling.series import RunResult


class Shelf:
    """Holds the first `reaches[point]` chunks of each point. `keys` are the series that it read."""

    def __init__(
        self, connection: Connection, sweep: SweepRecord, reaches: Mapping[OpenPoint, int]
    ) -> None:
        counts: dict[str, int] = {}
        references: set[str] = set()
        for point, reach in reaches.items():
            references.update(supply.series.key for supply, _ in point.references(reach))
            for source, count in point.sources(reach):
                counts[source.key] = max(counts.get(source.key, 0), count)
        self.keys = set(counts)
        self._runs = runs.first(connection, counts)
        self._counted = runs.counted_seconds(connection, sweep.id, references)
        self.own_sweeps = schema_0001.own_sweep_ids(sweep)
        self.newly_counted: dict[StoredSeries, float] = {}

    def chunks(self, point: OpenPoint, count: int) -> list[list[RunResult]]:
        return [
            [self._run(supply, number) for supply in supplies]
            for supplies, number in map(point.parts, range(count))
        ]

    def count_references(self, point: OpenPoint, count: int) -> float:
        """The CPU time of those of its references that no point of the sweep has counted yet."""
        if not point.references(count):
            return 0.0
        used = defaultdict(list)
        for supplies, number in map(point.parts, range(count)):
            for supply in supplies[1:]:
                used[supply].append(self._run(supply, number).cpu_seconds)
        added = 0.0
        for supply, each in used.items():
            seconds = math.fsum(each)
            if seconds > (before := self._counted.get(supply.series.key, 0.0)):
                self._counted[supply.series.key] = seconds
                self.newly_counted[source_of(supply.series)] = seconds
                added += seconds - before
        return added

    def _run(self, supply: Supply, number: int) -> RunResult:
        run = self._runs.get((supply.stored[number].key, number))
        if run is None:
            # It has just been deleted, with the sweep that it was computed for.
            raise Outdated
        return run
