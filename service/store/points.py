"""The scheduler's side of points: which come next, and what it has found."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, func, select

from service.store import runs
from service.store.database import now, upsert
from service.store.records import (
    Change,
    PointRecord,
    Progress,
    SweepRecord,
    search_columns,
    to_text,
    values_of,
)
from service.store.tables import estimates, points, sweeps
from simcore.models.registry import get_model
from simcore.observables import BUILT_IN
from simcore.statistics.curves import pack_curves
from sweepspec.replies import ENDED, RangeSearch, SweepState

_UNREAD = ("curves", "coords", "given", "seed", "sampling", "location")
_RECORD_COLUMNS = [column for column in points.c if column.name not in _UNREAD]
_ADVANCE = (
    sweeps.update()
    .where(sweeps.c.id == bindparam("sweep"), sweeps.c.generation == bindparam("seen_generation"))
    .values(revision=sweeps.c.revision + bindparam("revisions"))
)
_REVISION = select(sweeps.c.revision).where(sweeps.c.id == bindparam("sweep"))
_FIRST_WITH_KEY = (
    select(points.c.point_key, func.min(points.c.point_index))
    .where(points.c.point_key.in_(bindparam("keys", expanding=True)))
    # Appending nothing makes the database search by key, and not through all points of the sweep.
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
        _of(sweep)
        .where(points.c.state == "running", points.c.checked < below)
        # Adding zero makes the database use the index `points_by_turn`, and not the primary key.
        .where(points.c.point_index + 0 < sweep.progress.opened)
        .order_by(points.c.checked, points.c.point_index)
        .limit(limit)
    )
    return with_repeats(connection, sweep, [_record(row) for row in connection.execute(query)])


def at(connection: Connection, sweep: SweepRecord, indices: Collection[int]) -> list[PointRecord]:
    query = _of(sweep).where(points.c.point_index.in_(indices))
    return with_repeats(connection, sweep, [_record(row) for row in connection.execute(query)])


def first_with_key(
    connection: Connection, sweep: SweepRecord, keys: Collection[str]
) -> dict[str, int]:
    """The first stored point of the sweep that has each key. A refused point has none."""
    if not keys:
        return {}
    found = connection.execute(_FIRST_WITH_KEY, {"sweep": sweep.id, "keys": list({*keys} - {""})})
    return {row[0]: row[1] for row in found}


def with_repeats(
    connection: Connection, sweep: SweepRecord, records: Sequence[PointRecord]
) -> list[PointRecord]:
    """The records with `same_as` set. Those that are not stored yet must come in order."""
    first = first_with_key(connection, sweep, [record.key for record in records])
    marked = []
    for record in records:
        first[record.key] = original = min(first.get(record.key, record.index), record.index)
        same_as = original if record.key and original < record.index else None
        marked.append(record if same_as == record.same_as else replace(record, same_as=same_as))
    return marked


def work(connection: Connection, sweep: SweepRecord) -> tuple[int, int, float]:
    """All chunks, the reused ones and the CPU time. Of equal points, the most advanced counts."""
    own_seconds = points.c.cpu_seconds - points.c.reference_seconds
    each = (
        select(*map(func.max, [points.c.chunks, points.c.reused_chunks, own_seconds]))
        .where(points.c.sweep_id == sweep.id)
        .group_by(points.c.point_key)
        .subquery()
    )
    chunks, reused, seconds = connection.execute(select(*map(func.sum, each.c))).one()
    seconds = float(seconds or 0) + runs.all_counted_seconds(connection, sweep.id)
    return int(chunks or 0), int(reused or 0), seconds


def first_failure(connection: Connection, sweep: SweepRecord) -> PointRecord:
    query = _of(sweep).where(points.c.state == "failed").order_by(points.c.point_index).limit(1)
    return _record(connection.execute(query).one())


def advance(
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
    advanced = connection.execute(
        _ADVANCE,
        {
            "sweep": sweep.id,
            "seen_generation": sweep.generation,
            "revisions": len(changes) + 1,
            "state": state,
            "error": error,
            "progressed_at": time,
            "finished_at": time if state in ENDED else None,
            **asdict(progress),
        },
    )
    if not advanced.rowcount:
        raise Outdated
    last_revision = connection.execute(_REVISION, {"sweep": sweep.id}).scalar_one()
    plain, summarized, estimated = [], [], []
    for revision, (record, summary, sampling) in enumerate(changes, last_revision - len(changes)):
        row = _point_row(sweep, record, revision)
        if summary is None:
            plain.append(row)
            continue
        if sampling and sweep.plugins.model and sweep.rounded:
            given = sweep.spec.given(record.index)
            roundings = get_model(sweep.spec.model).roundings(given, record.params)
            sampling = sampling._replace(ran=values_of(roundings))
        row["sampling"] = sampling and to_text(sampling._asdict())
        # The built-in curves come from rows of seven digits, so more would only take room.
        summarized.append(row | {"curves": pack_curves(summary.curves, single=BUILT_IN)})
        for name, estimate in summary.estimates.items():
            # A sweep keeps the observables it was made with, so that all its points have the same.
            if name not in sweep.observables:
                continue
            even, odd = summary.halves.get(name, (None, None))
            estimated.append(
                {
                    "sweep_id": sweep.id,
                    "point_index": record.index,
                    "observable": name,
                    "value": estimate.value,
                    "stderr": estimate.stderr,
                    "bound": estimate.bound,
                    "even_value": even,
                    "odd_value": odd,
                }
            )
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


def _record(row: Row[Any]) -> PointRecord:
    return PointRecord(
        index=row.point_index,
        key=row.point_key,
        params=json.loads(row.params),
        state=row.state,
        checked=row.checked,
        expected_chunks=row.expected_chunks,
        chunks=row.chunks,
        reused_chunks=row.reused_chunks,
        cpu_seconds=row.cpu_seconds,
        reference_seconds=row.reference_seconds,
        seconds_to_go=row.seconds_to_go,
        warnings=tuple(json.loads(row.warnings)),
        error=row.error,
    )


def _of(sweep: SweepRecord) -> Select[Any]:
    return select(*_RECORD_COLUMNS).where(points.c.sweep_id == sweep.id)


def _point_row(sweep: SweepRecord, record: PointRecord, revision: int) -> dict[str, Any]:
    return {
        "sweep_id": sweep.id,
        "point_index": record.index,
        "point_key": record.key,
        "state": record.state,
        # Merely opening a point changes nothing that a reader sees, and so makes no event.
        "revision": revision if record.chunks or record.error else 0,
        "checked": record.checked,
        "expected_chunks": record.expected_chunks,
        "chunks": record.chunks,
        "reused_chunks": record.reused_chunks,
        "cpu_seconds": record.cpu_seconds,
        "reference_seconds": record.reference_seconds,
        "seconds_to_go": record.seconds_to_go,
        "params": to_text(record.params),
        "warnings": to_text(record.warnings),
        "error": record.error,
        "coords": to_text(sweep.spec.coords(record.index)),
        "given": to_text(sweep.spec.given(record.index)),
        "seed": sweep.spec.seed_at(record.index),
        "location": _location(sweep.spec.search, record.index),
    }


def _location(search: RangeSearch | None, index: int) -> str | None:
    location = search.location_read_by(index) if search else {}
    return to_text({name: each.to_json() for name, each in location.items()}) if location else None
