"""What a user may do to a stored sweep."""

import time
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import BigInteger, Connection, literal, select

from service.errors import Conflict
from service.logs import printable
from service.store import runs, schedulers, space, sweeps, tables
from service.store.database import Database, now
from service.store.points import remove_from
from service.store.records import ACTIVE, Progress, SweepRecord, search_columns, to_text
from simcore.sampling.stopping import Stop
from sweepspec.replies import SweepState
from sweepspec.spec import SweepSpec
from sweepspec.spec.ranges import check_ranges, started

# Series or points that a deletion removes in one transaction, during which the scheduler waits.
ROWS_PER_PURGE = 500


def pause(connection: Connection, sweep: SweepRecord) -> None:
    if sweep.interrupted or _must_move(sweep, to="paused", allowed=ACTIVE):
        _change(connection, sweep, state="paused", pace=None)


def interrupt(connection: Connection, sweep: SweepRecord) -> None:
    """Keep a later service from taking up what a command has left. A running one goes on."""
    is_served = schedulers.wanted_by_any(schedulers.present(connection)) is None
    if sweep.state in ACTIVE and not is_served:
        _change(connection, sweep, state=sweeps.INTERRUPTED, pace=None)


def take_up(connection: Connection, spec: SweepSpec) -> SweepRecord | None:
    """Have the sweep that was made from `spec` go on, refined unless that only loosened it."""
    # Or else two commands that start together would both find none, and store one each.
    schedulers.lock_lease(connection)
    found = sweeps.made_from(connection, spec)
    if found is None:
        return None
    if found.spec.stop != spec.stop and spec.stop.covers(found.spec.stop):
        refine(connection, found, spec.stop)
    resume(connection, sweeps.get(connection, found.id))
    if found.spec.priority != spec.priority:
        prioritize(connection, found, spec.priority)
    # Scripts find the sweep that they have just run at the top of the list.
    sweeps.make_newest(connection, found.id)
    return sweeps.get(connection, found.id)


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
        changes |= _restart(connection, sweep)
    elif failed:
        changes |= _reopen_failed(connection, sweep)
    _change(connection, sweep, **changes)


def refine(connection: Connection, sweep: SweepRecord, stop: Stop) -> None:
    """Judge every point again under a new stop rule. A paused sweep stays paused."""
    sweep.require_model()
    check_ranges(replace(sweep.spec, stop=stop))
    changes = _going_on(connection, sweep) | _restart(connection, sweep)
    if sweep.state == "paused" and not sweep.interrupted:
        changes["state"] = "paused"
    _change(connection, sweep, stop=to_text(stop.to_json()), **changes)


def prioritize(connection: Connection, sweep: SweepRecord, priority: int) -> None:
    """The scheduler's work in hand stays valid, so the generation stays."""
    _change(connection, sweep, priority=priority, generation=tables.sweeps.c.generation)


def rename(connection: Connection, sweep: SweepRecord, name: str) -> None:
    _change(connection, sweep, name=printable(name), generation=tables.sweeps.c.generation)


def delete(database: Database, sweep_id: str) -> None:
    """Remove a sweep and all runs that no other sweep has claimed, and free their space.

    The sweep vanishes at once. Its rows go in batches, so that other writers get their turn;
    whatever a crash leaves behind goes with the next deletion.
    """
    with database.write() as connection:
        sweep = sweeps.get(connection, sweep_id, lock=True)
        _change(connection, sweep, state=sweeps.DELETED, idempotency_key=None)
    with database.read() as connection:
        deleted_bytes = runs.unshared_bytes(connection, sweep_id) if database.is_sqlite else 0
    purge(database)
    _remove_strays(database)
    space.release(database, deleted_bytes)


def purge(database: Database) -> None:
    """Remove the rows of all deleted sweeps."""
    while True:
        with database.write() as connection:
            removed = _purge_some(connection)
        if removed is None:
            return
        if removed == ROWS_PER_PURGE:
            time.sleep(0.02)  # SQLite's writers poll for the lock; they do not queue.


def _remove_strays(database: Database) -> None:
    after = ""
    while True:
        with database.read() as connection:
            keys = runs.unclaimed(connection, after=after, limit=ROWS_PER_PURGE)
        if not keys:
            return
        with database.write() as connection:
            schedulers.lock_lease(connection)
            runs.remove_unclaimed(connection, keys)
        after = keys[-1]


def _must_move(sweep: SweepRecord, *, to: SweepState, allowed: tuple[SweepState, ...]) -> bool:
    if sweep.state not in (to, *allowed):
        states = " or ".join(allowed)
        raise Conflict(f"sweep {sweep.id} is {sweep.state}; only a {states} sweep can be {to}")
    return sweep.state != to


def _going_on(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    state = sweep.state if sweep.state in ACTIVE else "queued"
    return {"state": state, "error": None, "finished_at": None, "progressed_at": now(connection)}


def _restart(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    """The references' CPU time is counted anew, since the points may now use fewer of them."""
    references = runs.all_counted_seconds(connection, sweep.id)
    runs.uncount_seconds(connection, sweep.id)
    if sweep.spec.search:
        # Its points follow from the rounds, which are played again from the stored runs.
        remove_from(connection, sweep.id, 0)
        return asdict(Progress()) | search_columns(started(sweep.spec))
    return asdict(sweep.progress.with_references(-references).restarted())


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
            seconds_to_go=0.0,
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
    """The number of points or series removed, or None if no deleted sweep is left."""
    # Or else runs could go while the scheduler is claiming them for another sweep.
    schedulers.lock_lease(connection)
    points = tables.points
    deleted = select(tables.sweeps.c.id).where(tables.sweeps.c.state == sweeps.DELETED)
    sweep_id = connection.scalar(deleted.limit(1))
    if sweep_id is None:
        return None
    if released := runs.release_some(connection, sweep_id, ROWS_PER_PURGE):
        return released
    batch = connection.scalars(
        select(points.c.point_index)
        .where(points.c.sweep_id == sweep_id)
        .order_by(points.c.point_index)
        .limit(ROWS_PER_PURGE)
    ).all()
    if not batch:
        connection.execute(tables.specs.delete().where(tables.specs.c.sweep_id == sweep_id))
        connection.execute(tables.sweeps.delete().where(tables.sweeps.c.id == sweep_id))
        return 0
    for table in (tables.estimates, points):
        in_batch = table.c.point_index <= batch[-1]
        connection.execute(table.delete().where(table.c.sweep_id == sweep_id, in_batch))
    return len(batch)
