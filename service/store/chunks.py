"""Finds the runs behind a point's present estimates, for a reader who asks to see its chunks."""

import json
from collections import defaultdict
from dataclasses import replace

from sqlalchemy import Connection, select

from service.errors import Conflict
from service.store import schema_0001, tables
from service.store.points import at
from service.store.records import PointRecord, Sampling, SweepRecord
from service.store.runs import StoredSeries
from simcore.sampling.lengths import ALL_FULL, SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.series import Series
from simcore.sampling.tallies import Tally

Tallies = dict[int, list[Tally]]


def read(
    connection: Connection, sweep: SweepRecord, index: int, positions: range
) -> tuple[Point, Tallies, int]:
    """The point as it was sampled, these chunks' tallies, and its summary's `set_aside`."""
    [record] = at(connection, sweep, [index])
    own = tables.points.c.sweep_id == sweep.id, tables.points.c.point_index == index
    stored = connection.scalar(select(tables.points.c.sampling).where(*own))
    sampling = Sampling(**json.loads(stored)) if stored else Sampling({}, {}, 0, [])
    # After a new stop rule, the estimates may still rest on chunks of the old one's lengths.
    allowed = SHORT_FIRST if "short" in sampling.chunks else ALL_FULL
    point, has_own_warmup = sweep.point(index), "warmup" in sweep.spec.given(index)
    lengths = allowed.for_point(
        point.installed_model(), record.params, has_own_warmup=has_own_warmup
    )
    point = replace(point, params=record.params, lengths=lengths)
    return point, _tallies(connection, sweep, record, point, positions), sampling.set_aside


def _tallies(
    connection: Connection, sweep: SweepRecord, record: PointRecord, point: Point, positions: range
) -> Tallies:
    numbers = defaultdict(list)
    for length, number in map(point.lengths.at, positions):
        numbers[length].append(number)
    found = {
        series: _runs(connection, sweep, record, series, wanted)
        for length, wanted in numbers.items()
        for series in point.series(length)
        # A spot check is a single run that feeds a warning, and no value.
        if series.only_run is None
    }
    tallies = {}
    for position in positions:
        main, *references = (run for run in point.runs(position) if run.series in found)
        if main.number not in found[main.series]:
            raise Conflict(
                f"chunk {position} is not stored under the key that this release gives it. The "
                "point's estimates stay readable; to see its chunks, submit the sweep anew"
            )
        source, tally = found[main.series][main.number]
        # Under schema 0001, a tally holds its own references.
        inside = schema_0001.roles_inside(source.measure, main.series, point)
        apart = (found[series].get(n) for series, n in references if series.role not in inside)
        # An earlier release may have made other references. Only their observables are lost.
        tallies[position] = [tally, *(run[1] for run in apart if run)]
    return tallies


def _runs(
    connection: Connection,
    sweep: SweepRecord,
    record: PointRecord,
    series: Series,
    numbers: list[int],
) -> dict[int, tuple[StoredSeries, Tally]]:
    """The source and the tally of each run, looked for in the scheduler's order of sources."""
    claims, chunks = tables.series.c, tables.chunks.c
    query = select(claims.series_key, claims.measure).where(
        claims.trajectory_key == series.trajectory_key,
        # Appending "" makes the database search by key, and not through all series of the sweep.
        claims.sweep_id.concat("") == sweep.id,
    )
    claimed = {key: tuple(json.loads(measure)) for key, measure in connection.execute(query)}
    usable = {key: each for key, each in claimed.items() if {*series.measure_labels} <= {*each}}
    found: dict[int, tuple[StoredSeries, Tally]] = {}
    for key in dict.fromkeys([schema_0001.first_key(series, record), series.key, *sorted(usable)]):
        source = StoredSeries(key, series.trajectory_key, usable.get(key, series.measure_labels))
        wanted = chunks.series_key == key, chunks.chunk_index.between(numbers[0], numbers[-1])
        stored = select(chunks.chunk_index, chunks.binary_tally, chunks.tally).where(*wanted)
        for number, binary, text in connection.execute(stored):
            found.setdefault(number, (source, binary or text))
    return found
