"""The scheduler's side of points: reading the unfinished ones, and storing their estimates."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection, bindparam, func, select

from service.store import runs
from service.store.database import now, upsert
from service.store.records import (
    Change,
    PointRecord,
    Progress,
    SweepRecord,
    search_columns,
    to_text,
)
from service.store.tables import estimates, points, sweeps
from sweepspec.replies import ENDED, SweepState

# The fields of a `PointRecord` that are stored as they are, in columns of the same name.
_PLAIN = (
    *("state", "checked", "expected_chunks", "chunks", "reused_chunks", "error"),
    *("cpu_seconds", "reference_seconds", "seconds_to_go"),
)
_RECORDS = select(*points.c["point_index", "point_key", "params", "warnings", *_PLAIN])
_ADVANCE = (
    sweeps.update()
    .where(sweeps.c.id == bindparam("sweep"), sweeps.c.generation == bindparam("seen_generation"))
    .values(revision=sweeps.c.revision + bindparam("revisions"))
)
_REVISION = select(sweeps.c.revision).where(sweeps.c.id == bindparam("sweep"))
_FIRST_WITH_KEY = (
    select(points.c.point_key, func.min(points.c.point_index))
    .where(points.c.point_key.in_(bindparam("keys", expanding=True)))
    # Appending "" makes the database search by key, and not through all points of the sweep.
    .where(points.c.sweep_id.concat("") == bindparam("sweep"))
    .group_by(points.c.point_key)
)


class Outdated(Exception):
    """Since the scheduler read the sweep, a user has changed it or deleted runs that it reuses."""


def waiting(
    connection: Connection, sweep: SweepRecord, *, below: int, limit: int
) -> list[PointRecord]:
    """Unfinished points checked at fewer than `below` chunks, the least advanced first."""
    query = (
        _RECORDS.where(points.c.sweep_id == sweep.id)
        .where(points.c.state == "running", points.c.checked < below)
        # Adding zero makes the database use the index `points_by_turn`, and not the primary key.
        .where(points.c.point_index + 0 < sweep.progress.opened)
        .order_by(points.c.checked, points.c.point_index)
        .limit(limit)
    )
    return with_repeats(connection, sweep, [_record(row) for row in connection.execute(query)])


def at(connection: Connection, sweep: SweepRecord, indices: Collection[int]) -> list[PointRecord]:
    query = _RECORDS.where(points.c.sweep_id == sweep.id, points.c.point_index.in_(indices))
    return with_repeats(connection, sweep, [_record(row) for row in connection.execute(query)])


def first_with_key(
    connection: Connection, sweep: SweepRecord, keys: Collection[str]
) -> dict[str, int]:
    """The first stored point of the sweep that has each key. A point that is invalid has no key."""
    if not keys:
        return {}
    found = connection.execute(_FIRST_WITH_KEY, {"sweep": sweep.id, "keys": list({*keys} - {""})})
    return {row[0]: row[1] for row in found}


def with_repeats(
    connection: Connection, sweep: SweepRecord, records: Sequence[PointRecord]
) -> list[PointRecord]:
    """The records with `same_as` set. Records that are not stored yet must come in order."""
    first = first_with_key(connection, sweep, [record.key for record in records])
    marked = []
    for record in records:
        first[record.key] = original = min(first.get(record.key, record.index), record.index)
        same_as = original if record.key and original < record.index else None
        marked.append(record if same_as == record.same_as else replace(record, same_as=same_as))
    return marked


def totals(connection: Connection, sweep: SweepRecord) -> tuple[int, int, float]:
    """A sweep's chunks, reused chunks and CPU time. Of repeats, only the most advanced counts."""
    own_seconds = points.c.cpu_seconds - points.c.reference_seconds
    each = (
        select(*map(func.max, [points.c.chunks, points.c.reused_chunks, own_seconds]))
        .where(points.c.sweep_id == sweep.id)
        .group_by(points.c.point_key)
        .subquery()
    )
    chunks, reused, seconds = connection.execute(select(*map(func.sum, each.c))).one()
    seconds = float(seconds or 0) + runs.total_reference_seconds(connection, sweep.id)
    return int(chunks or 0), int(reused or 0), seconds


def first_failure(connection: Connection, sweep: SweepRecord) -> PointRecord:
    failed = _RECORDS.where(points.c.sweep_id == sweep.id, points.c.state == "failed")
    return _record(connection.execute(failed.order_by(points.c.point_index).limit(1)).one())


def save_changes(
    connection: Connection,
    sweep: SweepRecord,
    changes: Sequence[Change],
    *,
    progress: Progress,
    state: SweepState,
    error: str | None = None,
) -> None:
    """Store changed points with the totals that follow from them, or raise `Outdated`."""
    time = now(connection)
    which = {"sweep": sweep.id, "seen_generation": sweep.generation, "revisions": len(changes) + 1}
    times = {"progressed_at": time, "finished_at": time if state in ENDED else None}
    values = {"state": state, "error": error, **times, **asdict(progress)}
    if not connection.execute(_ADVANCE, which | values).rowcount:
        raise Outdated
    last_revision = connection.execute(_REVISION, {"sweep": sweep.id}).scalar_one()
    plain, summarized, estimated = [], [], []
    for revision, (record, findings) in enumerate(changes, last_revision - len(changes)):
        row = _point_row(sweep, record, revision)
        if findings is None:
            plain.append(row)
            continue
        sampling = to_text(findings.sampling._asdict())
        summarized.append(row | {"sampling": sampling, "curves": findings.curves})
        point = {"sweep_id": sweep.id, "point_index": record.index}
        for name, estimate in findings.estimates.items():
            # A sweep keeps the observables it was made with, so that all its points have the same.
            if name in sweep.observables:
                even, odd = findings.halves.get(name, (None, None))
                halves = {"even_value": even, "odd_value": odd}
                estimated.append({**point, "observable": name, **vars(estimate), **halves})
    upsert(connection, points, plain)
    upsert(connection, points, summarized)
    upsert(connection, estimates, estimated)


def save_search(connection: Connection, sweep: SweepRecord) -> None:
    connection.execute(sweeps.update().where(sweeps.c.id == sweep.id), search_columns(sweep.spec))


def remove_from(connection: Connection, sweep_id: str, first: int) -> None:
    """Forget the points from an index on, which a search no longer has. Their runs stay."""
    for table in (estimates, points):
        gone = table.c.sweep_id == sweep_id, table.c.point_index >= first
        connection.execute(table.delete().where(*gone))


def _record(row: Sequence[Any]) -> PointRecord:
    index, key, params, warnings, *plain = row
    decoded = {"params": json.loads(params), "warnings": tuple(json.loads(warnings))}
    return PointRecord(index=index, key=key, **decoded, **dict(zip(_PLAIN, plain, strict=True)))


def _point_row(sweep: SweepRecord, record: PointRecord, revision: int) -> dict[str, Any]:
    spec, index = sweep.spec, record.index
    location = spec.search.location_read_by(index) if spec.search else {}
    intervals = {name: each.to_json() for name, each in location.items()}
    return {name: getattr(record, name) for name in _PLAIN} | {
        "sweep_id": sweep.id,
        "point_index": index,
        "point_key": record.key,
        # Merely opening a point changes nothing that a reader sees, and so makes no event.
        "revision": revision if record.chunks or record.error else 0,
        "params": to_text(record.params),
        "warnings": to_text(record.warnings),
        "coords": to_text(spec.coords(index)),
        "given": to_text(spec.given(index)),
        "seed": spec.seed_at(index),
        "location": to_text(intervals) if intervals else None,
    }
