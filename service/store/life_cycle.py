"""What a user may do to a stored sweep."""

import time
from dataclasses import asdict
from typing import Any

from sqlalchemy import BigInteger, Connection, exists, literal, select

from service.errors import Conflict
from service.store import sweeps, tables
from service.store.database import Database, now
from service.store.records import ACTIVE, SweepRecord, SweepState, to_text
from simcore.stopping import Stop

POINTS_PER_PURGE = 500


def pause(connection: Connection, sweep: SweepRecord) -> None:
    if _must_move(sweep, to="paused", allowed=ACTIVE):
        _change(connection, sweep, state="paused", pace=None)


def cancel(connection: Connection, sweep: SweepRecord) -> None:
    if _must_move(sweep, to="cancelled", allowed=(*ACTIVE, "paused")):
        _change(connection, sweep, state="cancelled", pace=None, finished_at=now(connection))


def resume(connection: Connection, sweep: SweepRecord) -> None:
    """Go on, and give failed points another try."""
    failed = sweep.progress.failed
    if sweep.state == "done" or (sweep.state in ACTIVE and not failed):
        return
    sweep.require_model()
    changes = _going_on(connection, sweep)
    if failed and sweep.spec.goal:
        # The rounds were judged without the failed points, so they are played again.
        changes |= asdict(sweep.progress.restarted())
    elif failed:
        changes |= _reopen_failed(connection, sweep)
    _change(connection, sweep, **changes)


def refine(connection: Connection, sweep: SweepRecord, stop: Stop) -> None:
    """Judge every point again under a new stop rule. A paused sweep stays paused."""
    sweep.require_model()
    changes = _going_on(connection, sweep) | asdict(sweep.progress.restarted())
    if sweep.state == "paused":
        changes["state"] = "paused"
    _change(connection, sweep, stop=to_text(stop.to_json()), **changes)


def prioritize(connection: Connection, sweep: SweepRecord, priority: int) -> None:
    """The scheduler's work in hand stays valid, so the generation stays."""
    _change(connection, sweep, priority=priority, generation=tables.sweeps.c.generation)


def delete(database: Database, sweep_id: str) -> None:
    """Remove a sweep, and the chunks that no other sweep has counted or is working on.

    The sweep vanishes at once. Its rows go in batches, so that other writers get their turn;
    whatever a crash leaves behind goes with the next deletion.
    """
    with database.write() as connection:
        sweep = sweeps.get(connection, sweep_id, lock=True)
        _change(connection, sweep, state=sweeps.DELETED, idempotency_key=None)
    while True:
        with database.write() as connection:
            removed = _purge_some(connection)
        if removed is None:
            return
        if removed == POINTS_PER_PURGE:
            time.sleep(0.02)  # SQLite's writers poll for the lock; they do not queue.


def _must_move(sweep: SweepRecord, *, to: SweepState, allowed: tuple[SweepState, ...]) -> bool:
    if sweep.state not in (to, *allowed):
        states = " or ".join(allowed)
        raise Conflict(f"sweep {sweep.id} is {sweep.state}; only a {states} sweep can be {to}")
    return sweep.state != to


def _going_on(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    state = sweep.state if sweep.state in ACTIVE else "queued"
    return {"state": state, "error": None, "finished_at": None, "progressed_at": now(connection)}


def _reopen_failed(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    points = tables.points
    connection.execute(
        points.update()
        .where(points.c.sweep_id == sweep.id, points.c.state == "failed")
        .where(points.c.point_index < sweep.progress.opened)
        .values(
            state="running",
            error=None,
            expected_chunks=points.c.chunks,
            revision=points.c.point_index + literal(sweep.revision + 1, BigInteger),
        )
    )
    return {"failed": 0, "revision": sweep.revision + sweep.spec.count + 1}


def _change(connection: Connection, sweep: SweepRecord, **changes: Any) -> None:
    columns = tables.sweeps.c
    counters = {"revision": columns.revision + 1, "generation": columns.generation + 1}
    update = tables.sweeps.update().where(columns.id == sweep.id)
    connection.execute(update.values(counters | changes))


def _purge_some(connection: Connection) -> int | None:
    """The number of points removed, or None if no deleted sweep is left."""
    points, chunks = tables.points, tables.chunks
    deleted = select(tables.sweeps.c.id).where(tables.sweeps.c.state == sweeps.DELETED)
    sweep_id = connection.scalar(deleted.limit(1).with_for_update())
    if sweep_id is None:
        return None
    batch = connection.execute(
        select(points.c.point_index, points.c.point_key)
        .where(points.c.sweep_id == sweep_id)
        .order_by(points.c.point_index)
        .limit(POINTS_PER_PURGE)
    ).all()
    if not batch:
        connection.execute(tables.specs.delete().where(tables.specs.c.sweep_id == sweep_id))
        connection.execute(tables.sweeps.delete().where(tables.sweeps.c.id == sweep_id))
        return 0
    for table in (tables.estimates, points):
        in_batch = table.c.point_index <= batch[-1].point_index
        connection.execute(table.delete().where(table.c.sweep_id == sweep_id, in_batch))
    connection.execute(
        chunks.delete().where(
            chunks.c.point_key.in_({row.point_key for row in batch}),
            ~exists().where(points.c.point_key == chunks.c.point_key),
        )
    )
    return len(batch)
