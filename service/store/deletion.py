"""Deletes a sweep with the runs that only it uses, and gives their space back to the disk.

People delete when the disk is full, so each transaction is small, and any may be the last. The
sweep's row is marked first and removed last: until then, the deletion can be taken up again.
"""

from collections.abc import Collection
from functools import partial

from sqlalchemy import Connection, exists, func, select, tuple_

from service.errors import Unavailable
from service.logs import printable
from service.store import life_cycle, schedulers, space
from service.store.database import Database
from service.store.sweeps import DELETED, get
from service.store.tables import chunks, estimates, points, series, specs, sweeps

_IS_MARKED = sweeps.c.state == DELETED
_MARKED = select(sweeps.c.id).where(_IS_MARKED)


def delete(database: Database, given: str) -> None:
    """Delete the sweep with this id, and finish all deletions that were cut short.

    Clients cannot look up a sweep that is partly deleted, so its name or its id's start will do.
    """
    text, outcome = printable(given), f"sweep {given} was not deleted"
    is_meant = sweeps.c.id.startswith(text, autoescape=True) | (sweeps.c.name == text)
    try:
        with database.read() as connection:
            cut_short = connection.scalar(_MARKED.where(is_meant))
            sweep_id = cut_short or get(connection, given).id
        if not cut_short:
            space.in_steps(database, lambda _: _mark(database, sweep_id))
        outcome = f"sweep {sweep_id} is deleted only in part, and no longer listed"
        purge(database, untouched=None if cut_short else sweep_id)
    except Unavailable as error:
        remedy = "Free a few MB on its disk" if space.is_disk_full(error) else "Wait for it"
        raise Unavailable(f"{outcome}: {error}. {remedy}, and delete the sweep again") from None
    finally:
        space.release_log(database)


def purge(database: Database, *, untouched: str | None = None) -> None:
    """Remove the rows of all deleted sweeps. The sweep `untouched` has lost none yet."""
    with database.read() as connection:
        marked = connection.scalars(_MARKED).all()
        if not marked:
            return
        doomed_bytes = _unshared_bytes(connection) if database.is_sqlite else 0
    needed_bytes = space.used_bytes(database) - doomed_bytes if database.is_sqlite else 0
    for sweep_id in marked:
        space.in_steps(database, partial(_remove_series, database, sweep_id))
        space.in_steps(database, partial(_remove_points, database, sweep_id))
    _remove_orphans(database)
    # On PostgreSQL, autovacuum frees the space.
    if database.is_sqlite:
        # The gaps that an interrupted deletion left are not counted in `doomed_bytes`.
        space.shrink(database, needed_bytes, has_gaps=marked != [untouched])
    space.in_steps(database, lambda _: _forget(database, marked))


def _mark(database: Database, sweep_id: str) -> bool:
    with database.write() as connection:
        sweep = get(connection, sweep_id, lock=True)
        life_cycle.change(connection, sweep, state=DELETED, idempotency_key=None)
    return False


def _forget(database: Database, sweep_ids: Collection[str]) -> bool:
    with database.write() as connection:
        connection.execute(sweeps.delete().where(sweeps.c.id.in_(sweep_ids), _IS_MARKED))
    return False


def _remove_series(database: Database, sweep_id: str, size: int) -> bool:
    """Remove some of the runs that only this sweep claims, and the claims that then hold none."""
    with database.write() as connection:
        if not _is_still_marked(connection, sweep_id):
            return False
        own = series.c.sweep_id == sweep_id
        first = select(series.c.series_key).where(own).order_by(series.c.series_key).limit(size)
        keys = connection.scalars(first).all()
        if _remove_runs(connection, keys, size, claimant=sweep_id) < size:
            connection.execute(series.delete().where(own, series.c.series_key.in_(keys)))
    return bool(keys)


def _remove_points(database: Database, sweep_id: str, size: int) -> bool:
    """Remove some of the sweep's points or, after the last, its spec."""
    with database.write() as connection:
        if not _is_still_marked(connection, sweep_id):
            return False
        query = select(points.c.point_index).where(points.c.sweep_id == sweep_id)
        batch = connection.scalars(query.order_by(points.c.point_index).limit(size)).all()
        for table in (estimates, points) if batch else ():
            in_batch = table.c.point_index <= batch[-1]
            connection.execute(table.delete().where(table.c.sweep_id == sweep_id, in_batch))
        if not batch:
            connection.execute(specs.delete().where(specs.c.sweep_id == sweep_id))
    return bool(batch)


def _is_still_marked(connection: Connection, sweep_id: str) -> bool:
    """Another deletion may have finished this one, and a merge then brought the sweep back."""
    schedulers.lock_lease(connection)
    return connection.scalar(_MARKED.where(sweeps.c.id == sweep_id)) is not None


def _remove_orphans(database: Database) -> None:
    """Remove runs that no sweep claims. Deletions under schema 0001 left such runs behind."""
    key, after = chunks.c.series_key, ""
    is_claimed = exists().where(series.c.series_key == key).correlate(chunks)
    orphans = select(key).group_by(key).having(~is_claimed).order_by(key).limit(space.LARGEST_STEP)

    def step(size: int) -> bool:
        with database.write() as connection:
            return _remove_runs(connection, keys, size, claimant="") == size

    while True:
        with database.read() as connection:
            keys = connection.scalars(orphans.where(key > after)).all()
        if not keys:
            return
        space.in_steps(database, step)
        after = keys[-1]


def _remove_runs(connection: Connection, keys: Collection[str], size: int, *, claimant: str) -> int:
    """Remove up to `size` runs of those series that no other sweep claims. Returns how many.

    A sweep that claims a series between two steps keeps the runs that are left.
    """
    # Without the lock, runs could go as the scheduler claims them for another sweep.
    schedulers.lock_lease(connection)
    by_others = series.c.series_key.in_(keys) & (series.c.sweep_id != claimant)
    shared = connection.scalars(select(series.c.series_key).where(by_others)).all()
    run = chunks.c["series_key", "chunk_index"]
    some = select(*run).where(chunks.c.series_key.in_({*keys} - {*shared})).limit(size)
    return connection.execute(chunks.delete().where(tuple_(*run).in_(some))).rowcount


def _unshared_bytes(connection: Connection) -> int:
    """The size of the tallies that only deleted sweeps claim."""
    others = series.alias()
    is_shared = exists().where(
        others.c.series_key == series.c.series_key, others.c.sweep_id.not_in(_MARKED)
    )
    own = select(series.c.series_key).where(series.c.sweep_id.in_(_MARKED), ~is_shared)
    size = select(func.sum(space.TALLY_BYTES)).where(chunks.c.series_key.in_(own))
    return int(connection.scalar(size) or 0)
