"""Deletes a sweep with the runs that only it uses, and gives their space back to the disk."""

import logging
import sqlite3
import time
from collections.abc import Sequence
from contextlib import closing

from sqlalchemy import Connection, exists, func, select

from service.store import life_cycle, schedulers
from service.store.database import Database
from service.store.sweeps import DELETED, get
from service.store.tables import chunks, estimates, points, series, specs, sweeps

# The scheduler waits during each transaction, so a transaction removes only this many series or
# points, or moves this many pages of an SQLite file (8 MB).
ROWS_PER_PURGE, PAGES_PER_STEP = 500, 2000
# A full VACUUM of an SQLite file holds up all writers. It is done if it frees this share of the
# file beyond what an incremental vacuum would, or if the file is small and not yet incremental.
WORTHWHILE_SHARE, QUICK_REWRITE_BYTES = 0.1, 64 << 20
# SQLite's writers poll for the lock and do not queue, so they get this pause between transactions.
_PAUSE_SECONDS = 0.02
_INCREMENTAL_VACUUM = 2
_IS_CLAIMED = exists().where(series.c.series_key == chunks.c.series_key)

_log = logging.getLogger(__name__)


def delete(database: Database, sweep_id: str) -> None:
    """The sweep vanishes at once, and its rows go in batches so that other writers get their turn.

    The next deletion removes whatever a crash leaves behind.
    """
    with database.write() as connection:
        sweep = get(connection, sweep_id, lock=True)
        life_cycle.change(connection, sweep, state=DELETED, idempotency_key=None)
    with database.read() as connection:
        deleted_bytes = _unshared_bytes(connection, sweep_id) if database.is_sqlite else 0
    purge(database)
    _remove_orphans(database)
    # On PostgreSQL, autovacuum frees the space.
    if database.is_sqlite:
        try:
            _shrink(database, deleted_bytes)
        except sqlite3.OperationalError as error:
            _log.warning("the deleted rows' space stays in %s, for later use: %s", database, error)


def purge(database: Database) -> None:
    """Remove the rows of all deleted sweeps."""
    while True:
        with database.write() as connection:
            # Without the lock, runs could go as the scheduler claims them for another sweep.
            schedulers.lock_lease(connection)
            deleted = select(sweeps.c.id).where(sweeps.c.state == DELETED).limit(1)
            if (sweep_id := connection.scalar(deleted)) is None:
                return
            removed = _remove_series(connection, sweep_id) or _remove_points(connection, sweep_id)
            if not removed:
                connection.execute(specs.delete().where(specs.c.sweep_id == sweep_id))
                connection.execute(sweeps.delete().where(sweeps.c.id == sweep_id))
        if removed == ROWS_PER_PURGE:
            time.sleep(_PAUSE_SECONDS)


def _remove_series(connection: Connection, sweep_id: str) -> int:
    """Remove a batch of a sweep's claims, with the runs that no other sweep claims."""
    own = series.c.sweep_id == sweep_id
    keys = connection.scalars(select(series.c.series_key).where(own).limit(ROWS_PER_PURGE)).all()
    connection.execute(series.delete().where(own, series.c.series_key.in_(keys)))
    _remove_unclaimed(connection, keys)
    return len(keys)


def _remove_points(connection: Connection, sweep_id: str) -> int:
    query = select(points.c.point_index).where(points.c.sweep_id == sweep_id)
    batch = connection.scalars(query.order_by(points.c.point_index).limit(ROWS_PER_PURGE)).all()
    for table in (estimates, points) if batch else ():
        in_batch = table.c.point_index <= batch[-1]
        connection.execute(table.delete().where(table.c.sweep_id == sweep_id, in_batch))
    return len(batch)


def _remove_orphans(database: Database) -> None:
    """Remove runs that no sweep claims. Deletions under schema 0001 left such runs behind."""
    key, after = chunks.c.series_key, ""
    orphans = select(key).group_by(key).having(~_IS_CLAIMED.correlate(chunks)).order_by(key)
    while True:
        with database.read() as connection:
            keys = connection.scalars(orphans.where(key > after).limit(ROWS_PER_PURGE)).all()
        if not keys:
            return
        with database.write() as connection:
            schedulers.lock_lease(connection)
            _remove_unclaimed(connection, keys)
        after = keys[-1]


def _remove_unclaimed(connection: Connection, keys: Sequence[str]) -> None:
    connection.execute(chunks.delete().where(chunks.c.series_key.in_(keys), ~_IS_CLAIMED))


def _unshared_bytes(connection: Connection, sweep_id: str) -> int:
    """The size of the tallies that only this sweep claims."""
    others = series.alias()
    is_shared = exists().where(
        others.c.series_key == series.c.series_key, others.c.sweep_id != sweep_id
    )
    own = select(series.c.series_key).where(series.c.sweep_id == sweep_id, ~is_shared)
    length = func.length(chunks.c.tally) + func.coalesce(func.length(chunks.c.binary_tally), 0)
    size = select(func.sum(length)).where(chunks.c.series_key.in_(own))
    return int(connection.scalar(size) or 0)


def _shrink(database: Database, deleted_bytes: int) -> None:
    file = database.url.database or ""
    with closing(sqlite3.connect(file, timeout=database.timeout, isolation_level=None)) as sql:
        mode, free, pages, page_bytes = (
            sql.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("auto_vacuum", "freelist_count", "page_count", "page_size")
        )
        # Sweeps that ran together share pages, so a deletion may free few whole pages.
        unused = max(free, deleted_bytes / page_bytes)
        if mode == _INCREMENTAL_VACUUM:
            is_rewritten = unused - free >= WORTHWHILE_SHARE * pages
        else:
            is_quick = (pages - unused) * page_bytes <= QUICK_REWRITE_BYTES
            is_rewritten = is_quick or unused >= WORTHWHILE_SHARE * pages
        if is_rewritten:
            sql.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
        elif mode == _INCREMENTAL_VACUUM:
            for step in range(0, free, PAGES_PER_STEP):
                time.sleep(_PAUSE_SECONDS if step else 0)
                # `execute` would stop after the first page.
                sql.executescript(f"PRAGMA incremental_vacuum({PAGES_PER_STEP})")
        # The file shrinks only at a checkpoint, which holds up writers while it waits for readers.
        sql.execute("PRAGMA busy_timeout = 250")
        sql.execute("PRAGMA wal_checkpoint(TRUNCATE)")
