"""Computed runs, stored once under their series and number, and shared by all sweeps."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import BindParameter, Connection, bindparam, exists, func, select

from service.logs import printable
from service.store.database import upsert
from service.store.records import to_text
from service.store.sweeps import DELETED
from service.store.tables import chunks, series, sweeps
from simcore.sampling.series import RunResult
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
_IS_CLAIMED = exists().where(series.c.series_key == chunks.c.series_key)
_LISTED = (
    select(*series.c["series_key", "trajectory_key", "measure"])
    .where(series.c.trajectory_key.in_(_KEYS))
    .distinct()
)
_COUNTED = select(series.c.series_key, series.c.cpu_seconds).where(
    # Appending nothing makes the database search by key, and not through all series of the sweep.
    series.c.series_key.in_(_KEYS),
    series.c.sweep_id.concat("") == bindparam("sweep"),
)
_NUMBERS = select(*chunks.c["series_key", "chunk_index", "cpu_seconds"]).where(
    chunks.c.series_key.in_(_KEYS)
)
_STORED_SERIES = select(func.count(chunks.c.series_key.distinct())).where(
    chunks.c.series_key.in_(_KEYS)
)
_FIRST = select(*chunks.c["series_key", "chunk_index", *RunResult._fields]).where(
    chunks.c.series_key.in_(_KEYS), chunks.c.chunk_index < bindparam("count")
)


class StoredSeries(NamedTuple):
    """A series that runs are stored under. They serve all who ask for no more than `measure`."""

    key: str
    trajectory_key: str
    measure: tuple[str, ...]


def still_wanted(
    connection: Connection, computed: Sequence[tuple[RunOrder, RunResult]]
) -> list[tuple[RunOrder, RunResult]]:
    """Drop the runs of sweeps that were deleted meanwhile, unless another claims their series."""
    orders = [order for order, _ in computed]
    live = set(connection.scalars(_LIVE_AMONG, {"keys": list({each.sweep_id for each in orders})}))
    claimed: set[str] = set()
    for keys in _batches({each.series.key for each in orders if each.sweep_id not in live}):
        claimed.update(connection.scalars(_STILL_CLAIMED, {"keys": keys}))
    return [
        (order, result)
        for order, result in computed
        if order.sweep_id in live or order.series.key in claimed
    ]


def save(connection: Connection, computed: Sequence[tuple[RunOrder, RunResult]]) -> None:
    """A run that is already there stays as it is, so a repeated or late result is harmless."""
    rows = [
        result._asdict()
        | {
            "series_key": order.series.key,
            "chunk_index": order.number,
            "host": printable(result.host),
        }
        for order, result in computed
    ]
    # In one order for all writers, so that two of them cannot deadlock.
    rows.sort(key=itemgetter("series_key", "chunk_index"))
    upsert(connection, chunks, rows, keep=True)


def claim(connection: Connection, sweep_id: str, sources: Iterable[StoredSeries]) -> None:
    """Note that a sweep uses these series, so that others find them and no deletion takes them."""
    upsert(connection, series, [_claim_row(sweep_id, source) for source in sources], keep=True)


def are_stored(connection: Connection, keys: Collection[str]) -> bool:
    """Whether each of these series has runs. A deletion takes all runs of a series or none."""
    return all(
        connection.scalar(_STORED_SERIES, {"keys": batch}) == len(batch) for batch in _batches(keys)
    )


def count_seconds(
    connection: Connection, sweep_id: str, seconds: Mapping[StoredSeries, float]
) -> None:
    """Note the CPU time that a sweep's total now holds for each of these series of references."""
    rows = [_claim_row(sweep_id, source) | {"cpu_seconds": seconds[source]} for source in seconds]
    upsert(connection, series, rows)


def counted_seconds(
    connection: Connection, sweep_id: str, keys: Collection[str]
) -> dict[str, float]:
    found: dict[str, float] = {}
    for batch in _batches(keys):
        rows = connection.execute(_COUNTED, {"sweep": sweep_id, "keys": batch})
        found.update((key, seconds) for key, seconds in rows)
    return found


def all_counted_seconds(connection: Connection, sweep_id: str) -> float:
    total = select(func.sum(series.c.cpu_seconds)).where(series.c.sweep_id == sweep_id)
    return float(connection.scalar(total) or 0)


def uncount_seconds(connection: Connection, sweep_id: str) -> None:
    is_counted = (series.c.sweep_id == sweep_id) & (series.c.cpu_seconds > 0)
    connection.execute(series.update().where(is_counted).values(cpu_seconds=0))


def unshared_bytes(connection: Connection, sweep_id: str) -> int:
    """The size of the tallies that only this sweep claims."""
    others = series.alias()
    is_shared = exists().where(
        others.c.series_key == series.c.series_key, others.c.sweep_id != sweep_id
    )
    own = select(series.c.series_key).where(series.c.sweep_id == sweep_id, ~is_shared)
    size = select(func.sum(func.length(chunks.c.tally))).where(chunks.c.series_key.in_(own))
    return int(connection.scalar(size) or 0)


def release_some(connection: Connection, sweep_id: str, limit: int) -> int:
    """Give up some of a sweep's claims, and say how many. Runs that nobody else claims go too."""
    own = series.c.sweep_id == sweep_id
    keys = connection.scalars(select(series.c.series_key).where(own).limit(limit)).all()
    connection.execute(series.delete().where(own, series.c.series_key.in_(keys)))
    remove_unclaimed(connection, keys)
    return len(keys)


def unclaimed(connection: Connection, *, after: str, limit: int) -> Sequence[str]:
    """The next series that have runs but no claim. Deletions under schema 0001 left such."""
    key = chunks.c.series_key
    query = select(key).where(key > after).group_by(key).having(~_IS_CLAIMED.correlate(chunks))
    return connection.scalars(query.order_by(key).limit(limit)).all()


def remove_unclaimed(connection: Connection, keys: Sequence[str]) -> None:
    connection.execute(chunks.delete().where(chunks.c.series_key.in_(keys), ~_IS_CLAIMED))


def sources(
    connection: Connection, trajectory_keys: Collection[str]
) -> dict[str, list[StoredSeries]]:
    """The series that any sweep claims, by their trajectory."""
    found = defaultdict(list)
    for keys in _batches(trajectory_keys):
        for key, trajectory_key, measure in connection.execute(_LISTED, {"keys": keys}).all():
            found[trajectory_key].append(
                StoredSeries(key, trajectory_key, tuple(json.loads(measure)))
            )
    return found


def seconds_by_number(connection: Connection, keys: Collection[str]) -> dict[str, dict[int, float]]:
    """Which runs of these series are stored, and the CPU time that each took."""
    found: dict[str, dict[int, float]] = {key: {} for key in keys}
    for batch in _batches(found):
        for key, number, seconds in connection.execute(_NUMBERS, {"keys": batch}).all():
            found[key][number] = seconds
    return found


def first(connection: Connection, counts: Mapping[str, int]) -> dict[RunId, RunResult]:
    """For each series' key, the stored runs whose number is below its count."""
    by_count = defaultdict(list)
    for key, count in counts.items():
        by_count[count].append(key)
    found = {}
    for count, keys in by_count.items():
        for batch in _batches(keys):
            rows = connection.execute(_FIRST, {"keys": batch, "count": count}).all()
            for key, number, *fields in rows:
                found[key, number] = RunResult(*fields)
    return found


def _claim_row(sweep_id: str, source: StoredSeries) -> dict[str, object]:
    return {
        "series_key": source.key,
        "sweep_id": sweep_id,
        "trajectory_key": source.trajectory_key,
        "measure": to_text(source.measure),
    }


def _batches(keys: Collection[str]) -> Iterator[list[str]]:
    listed = list(keys)
    for start in range(0, len(listed), KEYS_PER_QUERY):
        yield listed[start : start + KEYS_PER_QUERY]
