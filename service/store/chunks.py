"""Computed chunks, stored once under their identity and shared by all sweeps."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from service.logs import printable
from service.store.database import upsert
from service.store.records import to_text
from service.store.tables import chunks
from workers.jobs import Finished

_OF_POINTS = chunks.c.point_key.in_(bindparam("keys", expanding=True))
_INDICES = select(chunks.c.point_key, chunks.c.chunk_index).where(_OF_POINTS)
_FIRST = (
    select(chunks.c.point_key, chunks.c.chunk_index, chunks.c.tally, chunks.c.cpu_seconds)
    .where(_OF_POINTS, chunks.c.chunk_index < bindparam("count"))
    .order_by(chunks.c.point_key, chunks.c.chunk_index)
)


class StoredChunk(NamedTuple):
    tally: str
    cpu_seconds: float


def save(connection: Connection, results: Sequence[Finished]) -> None:
    """A chunk that is already there stays as it is, so a repeated or late result is harmless."""
    rows = [
        {
            "point_key": result.job.point.key,
            "chunk_index": result.job.index,
            "cpu_seconds": result.cpu_seconds,
            "host": printable(result.host),
            "software": to_text(result.software),
            "tally": result.tally,
        }
        # In one order for all writers, so that two of them cannot deadlock.
        for result in sorted(results, key=lambda result: result.job.id)
    ]
    upsert(connection, chunks, rows, keep=True)


def stored_indices(connection: Connection, keys: Collection[str]) -> dict[str, set[int]]:
    indices: dict[str, set[int]] = {key: set() for key in keys}
    for key, index in connection.execute(_INDICES, {"keys": list(indices)}).all():
        indices[key].add(index)
    return indices


def first(
    connection: Connection, keys: Collection[str], count: int
) -> dict[str, list[StoredChunk]]:
    """Each point's chunks 0 to count − 1, or up to the first that is missing."""
    found: dict[str, list[StoredChunk]] = {key: [] for key in keys}
    rows = connection.execute(_FIRST, {"keys": list(found), "count": count}).all()
    for key, index, tally, cpu_seconds in rows:
        if index == len(found[key]):
            found[key].append(StoredChunk(tally, cpu_seconds))
    return found
