"""Computed runs, stored once under their series and number, and shared by all sweeps.

A sweep claims each series that it uses, by a row in the table `series`. Other sweeps find the runs
through these rows, and a series' runs are deleted with its last claim.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import BindParameter, Connection, Executable, bindparam, func, select

from service.logs import printable
from service.store.database import upsert
from service.store.records import to_text
from service.store.sweeps import DELETED
from service.store.tables import SOFTWARE_OF_RUN, chunks, series, software_versions, sweeps
from simcore.sampling.series import RunResult, digest
from workers.orders import RunId, RunOrder

# Well below what either database takes in one statement.
KEYS_PER_QUERY = 4000

_KEYS: BindParameter[list[str]] = bindparam("keys", expanding=True)
# The lock makes a deletion of these sweeps wait, so that it sees the runs that are being saved.
_LIVE_SWEEPS = (
    select(sweeps.c.id)
    .where(sweeps.c.state != DELETED)
    .with_for_update(read=True, key_share=True, of=sweeps)
)
_LIVE_AMONG = _LIVE_SWEEPS.where(sweeps.c.id.in_(_KEYS))
_STILL_CLAIMED = _LIVE_SWEEPS.with_only_columns(series.c.series_key).where(
    series.c.sweep_id == sweeps.c.id, series.c.series_key.in_(_KEYS)
)
_LISTED = (
    select(*series.c["series_key", "trajectory_key", "measure"])
    .where(series.c.trajectory_key.in_(_KEYS))
    .distinct()
)
_COUNTED = select(series.c.series_key, series.c.cpu_seconds).where(
    # Appending "" makes the database search by key, and not through all series of the sweep.
    series.c.series_key.in_(_KEYS),
    series.c.sweep_id.concat("") == bindparam("sweep"),
)
_NUMBERS = select(*chunks.c["series_key", "chunk_index", "cpu_seconds"]).where(
    chunks.c.series_key.in_(_KEYS)
)
_IDS = _NUMBERS.with_only_columns(chunks.c.series_key, chunks.c.chunk_index)
_FIRST = select(
    *chunks.c["series_key", "chunk_index", "binary_tally", "tally", "cpu_seconds", "host"],
    SOFTWARE_OF_RUN,
    chunks.c.sweep_id,
).where(chunks.c.series_key.in_(_KEYS), chunks.c.chunk_index < bindparam("count"))
# With so many hexadecimal digits, two of a thousand sets share an id with a chance of 2e-9.
_SOFTWARE_ID_DIGITS = 12


class StoredSeries(NamedTuple):
    """Stored runs, usable by any series that has this trajectory and measures no more."""

    key: str
    trajectory_key: str
    measure: tuple[str, ...]


def still_wanted(
    connection: Connection, computed: Sequence[tuple[RunOrder, RunResult]]
) -> list[tuple[RunOrder, RunResult]]:
    """Drop the runs of sweeps that were deleted meanwhile, unless another claims their series."""
    orders = [order for order, _ in computed]
    live = {row[0] for row in _rows(connection, _LIVE_AMONG, {each.sweep_id for each in orders})}
    orphaned = {each.series.key for each in orders if each.sweep_id not in live}
    claimed = {row[0] for row in _rows(connection, _STILL_CLAIMED, orphaned)}
    return [
        (order, result)
        for order, result in computed
        if order.sweep_id in live or order.series.key in claimed
    ]


def save(connection: Connection, computed: Sequence[tuple[RunOrder, RunResult]]) -> None:
    """A run that is already there stays as it is, so a repeated or late result is harmless."""
    sets = {result.software for _, result in computed}
    ids = {each: digest(each)[:_SOFTWARE_ID_DIGITS] for each in sets}
    named = [{"id": ids[each], "versions": each} for each in sorted(sets, key=ids.__getitem__)]
    upsert(connection, software_versions, named, keep=True)
    rows = [
        {
            "series_key": order.series.key,
            "chunk_index": order.number,
            "binary_tally": None if isinstance(result.tally, str) else result.tally,
            "tally": result.tally if isinstance(result.tally, str) else "",
            "cpu_seconds": result.cpu_seconds,
            "host": printable(result.host),
            "software": ids[result.software],
            "sweep_id": result.sweep_id,
        }
        for order, result in computed
    ]
    # In one order for all writers, so that two of them cannot deadlock.
    rows.sort(key=itemgetter("series_key", "chunk_index"))
    upsert(connection, chunks, rows, keep=True)


def claim(connection: Connection, sweep_id: str, used: Iterable[StoredSeries]) -> None:
    """Note that a sweep uses these series, so that others find the runs and none deletes them."""
    upsert(connection, series, [_claim_row(sweep_id, each) for each in used], keep=True)


def are_stored(connection: Connection, wanted: set[RunId]) -> bool:
    """Whether all these runs are still there. A deletion takes a few at a time."""
    return wanted <= set(map(tuple, _rows(connection, _IDS, {key for key, _ in wanted})))


def save_reference_seconds(
    connection: Connection, sweep_id: str, seconds: Mapping[StoredSeries, float]
) -> None:
    """Note the CPU time that a sweep's total counts for each of these series of references."""
    rows = [_claim_row(sweep_id, each) | {"cpu_seconds": seconds[each]} for each in seconds]
    upsert(connection, series, rows)


def reference_seconds(
    connection: Connection, sweep_id: str, keys: Collection[str]
) -> dict[str, float]:
    return dict(_rows(connection, _COUNTED, keys, sweep=sweep_id))


def total_reference_seconds(connection: Connection, sweep_id: str) -> float:
    total = select(func.sum(series.c.cpu_seconds)).where(series.c.sweep_id == sweep_id)
    return float(connection.scalar(total) or 0)


def clear_reference_seconds(connection: Connection, sweep_id: str) -> None:
    is_counted = (series.c.sweep_id == sweep_id) & (series.c.cpu_seconds > 0)
    connection.execute(series.update().where(is_counted).values(cpu_seconds=0))


def series_by_trajectory(
    connection: Connection, trajectory_keys: Collection[str]
) -> dict[str, list[StoredSeries]]:
    """The series that any sweep claims, by their trajectory."""
    found = defaultdict(list)
    for key, trajectory, measure in _rows(connection, _LISTED, trajectory_keys):
        found[trajectory].append(StoredSeries(key, trajectory, tuple(json.loads(measure))))
    return found


def seconds_by_number(connection: Connection, keys: Collection[str]) -> dict[str, dict[int, float]]:
    """Which runs of these series are stored, and the CPU time that each took."""
    found: dict[str, dict[int, float]] = {key: {} for key in keys}
    for key, number, seconds in _rows(connection, _NUMBERS, found):
        found[key][number] = seconds
    return found


def load(connection: Connection, counts: Mapping[str, int]) -> dict[RunId, RunResult]:
    """For each series' key, the stored runs whose number is below its count."""
    by_count = defaultdict(list)
    for key, count in counts.items():
        by_count[count].append(key)
    return {
        (key, number): RunResult(binary or text, *fields)
        for count, keys in by_count.items()
        for key, number, binary, text, *fields in _rows(connection, _FIRST, keys, count=count)
    }


def _claim_row(sweep_id: str, stored: StoredSeries) -> dict[str, object]:
    return {
        "series_key": stored.key,
        "sweep_id": sweep_id,
        "trajectory_key": stored.trajectory_key,
        "measure": to_text(stored.measure),
    }


def _rows(sql: Connection, query: Executable, keys: Iterable[str], **more: Any) -> Iterator[Any]:
    """The rows of a query that takes any number of `keys`."""
    listed = list(keys)
    for start in range(0, len(listed), KEYS_PER_QUERY):
        values = {"keys": listed[start : start + KEYS_PER_QUERY], **more}
        yield from sql.execute(query, values).all()
