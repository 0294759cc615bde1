"""Reading open points' chunks back from the database, and counting their references' CPU time."""

import math
from collections import defaultdict
from collections.abc import Mapping

from sqlalchemy import Connection

from service.scheduler.open_points import OpenPoint, OpenSeries, source_of
from service.store import runs
from service.store.points import Outdated
from service.store.runs import StoredSeries
from simcore.sampling.series import RunResult

#: The runs of each chunk, the main run first.
Chunks = list[list[RunResult]]


def read_chunks(connection: Connection, counts: Mapping[OpenPoint, int]) -> dict[OpenPoint, Chunks]:
    """The first `counts[point]` chunks of several points together, in a few queries."""
    ends: dict[str, int] = {}
    for point, count in counts.items():
        for source, end in point.sources(count):
            ends[source.key] = max(ends.get(source.key, 0), end)
    loaded = runs.load(connection, ends)
    try:
        return {
            point: [
                [loaded[series.stored[number].key, number] for series in parts]
                for parts, number in map(point.chunk, range(count))
            ]
            for point, count in counts.items()
        }
    except KeyError:
        # A run has just been deleted, with the sweep that it was computed for.
        raise Outdated from None


def reference_seconds(point: OpenPoint, chunks: Chunks) -> dict[StoredSeries, float]:
    """The CPU time of these chunks' reference runs, by series."""
    times: dict[OpenSeries, list[float]] = defaultdict(list)
    for position, chunk in enumerate(chunks):
        if len(chunk) > 1:
            for series, run in zip(point.chunk(position)[0][1:], chunk[1:], strict=True):
                times[series].append(run.cpu_seconds)
    return {source_of(each.series): math.fsum(seconds) for each, seconds in times.items()}
