"""The scheduler's side of points: which come next, and what it has found."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, select

from service.store.database import now, upsert
from service.store.records import (
    ENDED,
    Change,
    PointRecord,
    Progress,
    SweepRecord,
    SweepState,
    to_text,
)
from service.store.tables import estimates, points, sweeps

_RECORD_COLUMNS = [column for column in points.c if column.name != "survival"]
_ADVANCE = (
    sweeps.update()
    .where(sweeps.c.id == bindparam("sweep"), sweeps.c.generation == bindparam("seen_generation"))
    .values(revision=sweeps.c.revision + bindparam("revisions"))
    .returning(sweeps.c.revision)
)


class Outdated(Exception):
    """A user has changed the sweep since the scheduler read it."""


def waiting(
    connection: Connection, sweep: SweepRecord, *, below: int, limit: int
) -> list[PointRecord]:
    """Unfinished points checked at fewer than `below` chunks, the least advanced first."""
    query = (
        _of(sweep)
        .where(points.c.state == "running", points.c.checked < below)
        # The sum keeps planners from walking the primary key for this condition.
        .where(points.c.point_index + 0 < sweep.progress.opened)
        .order_by(points.c.checked, points.c.point_index)
        .limit(limit)
    )
    return [_record(row) for row in connection.execute(query).all()]


def at(connection: Connection, sweep: SweepRecord, indices: Collection[int]) -> list[PointRecord]:
    query = _of(sweep).where(points.c.point_index.in_(indices))
    return [_record(row) for row in connection.execute(query).all()]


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
    last_revision = connection.scalar(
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
    if last_revision is None:
        raise Outdated
    plain, summarized, estimated = [], [], []
    for revision, (record, summary) in enumerate(changes, last_revision - len(changes)):
        row = _point_row(sweep.id, record, revision)
        if summary is None:
            plain.append(row)
            continue
        summarized.append(row | {"survival": summary.survival.pack()})
        for name, estimate in summary.estimates.items():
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


def _record(row: Row[Any]) -> PointRecord:
    return PointRecord(
        index=row.point_index,
        key=row.point_key,
        params=json.loads(row.params),
        state=row.state,
        checked=row.checked,
        expected_chunks=row.expected_chunks,
        chunks=row.chunks,
        cpu_seconds=row.cpu_seconds,
        warnings=tuple(json.loads(row.warnings)),
        error=row.error,
    )


def _of(sweep: SweepRecord) -> Select[Any]:
    return select(*_RECORD_COLUMNS).where(points.c.sweep_id == sweep.id)


def _point_row(sweep_id: str, record: PointRecord, revision: int) -> dict[str, Any]:
    return {
        "sweep_id": sweep_id,
        "point_index": record.index,
        "point_key": record.key,
        "state": record.state,
        # Merely opening a point changes nothing that a reader sees, and so makes no event.
        "revision": revision if record.chunks or record.error else 0,
        "checked": record.checked,
        "expected_chunks": record.expected_chunks,
        "chunks": record.chunks,
        "cpu_seconds": record.cpu_seconds,
        "params": to_text(record.params),
        "warnings": to_text(record.warnings),
        "error": record.error,
    }
