"""Changing a database in steps that fit a nearly full disk, and shrinking an SQLite file."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import accumulate

from sqlalchemy import Integer, column, func, select

from service.errors import ServiceProblem, Unavailable
from service.store.database import Database
from service.store.tables import chunks

# A step changes at most this many rows or pages. SQLite's log then stays near 1 MB.
LARGEST_STEP = 200
# Runs are rewritten if that frees this share of the file. So is all of a file that cannot shrink
# otherwise, also if it is small.
WORTHWHILE_SHARE, QUICK_REWRITE_BYTES = 0.1, 64 << 20
# SQLite's writers poll for the lock and do not queue, so they get this pause after a largest step.
_PAUSE_SECONDS = 0.005
_INCREMENTAL_VACUUM = 2

TALLY_BYTES = func.length(chunks.c.tally) + func.coalesce(func.length(chunks.c.binary_tally), 0)
_ROWID = column("rowid", Integer)

_log = logging.getLogger(__name__)


def is_disk_full(error: Unavailable) -> bool:
    """SQLite says "database or disk is full" or, of a quota, "disk I/O error"."""
    return "disk" in str(error).lower()


def in_steps(database: Database, step: Callable[[int], bool]) -> None:
    """Repeat `step(size)`, one transaction, for as long as it says that work is left.

    Each step writes over the log of the one before. One that does not fit the disk is halved.
    """
    size = LARGEST_STEP
    while True:
        try:
            if not step(size):
                return
        except Unavailable as error:
            if size == 1 or not is_disk_full(error):
                raise
            size //= 2
            _checkpoint(database, "RESTART")
        else:
            _checkpoint(database, "PASSIVE")
            time.sleep(_PAUSE_SECONDS * size / LARGEST_STEP)
            size = min(size + 1, LARGEST_STEP)


def used_bytes(database: Database) -> int:
    """The size of an SQLite file without its free pages."""
    pages = _pragma(database, "page_count") - _pragma(database, "freelist_count")
    return pages * _pragma(database, "page_size")


def shrink(database: Database, needed_bytes: int, *, has_gaps: bool) -> None:
    """Give an SQLite file's unused space back to the disk. Its rows take about `needed_bytes`."""
    used = used_bytes(database)
    whole = _pragma(database, "page_count") * _pragma(database, "page_size")
    needed_bytes = min(needed_bytes, used)
    if _pragma(database, "auto_vacuum") == _INCREMENTAL_VACUUM:
        # Sweeps that ran together share pages, so a deletion may free few whole pages.
        if has_gaps or used - needed_bytes >= WORTHWHILE_SHARE * whole:
            with database.read() as connection:
                last = connection.exec_driver_sql("SELECT max(rowid) FROM chunks").scalar()
            in_steps(database, partial(_repack_runs, database, last or 0))
        in_steps(database, partial(_release_pages, database))
    elif needed_bytes <= max(QUICK_REWRITE_BYTES, (1 - WORTHWHILE_SHARE) * whole):
        _rewrite(database, needed_bytes)


def release_log(database: Database) -> None:
    """An SQLite file shrinks only now. Its log does too, even while others have the file open."""
    _checkpoint(database, "TRUNCATE")


def _repack_runs(database: Database, last: int, pages: int) -> bool:
    """Move the first runs up to the rowid `last` to the table's end, where they fill each page."""
    most_bytes = pages * _pragma(database, "page_size") // 2
    with database.write() as connection:
        first = select(_ROWID, TALLY_BYTES).where(last >= _ROWID).order_by(_ROWID)
        rows = connection.execute(first.limit(pages)).all()
        if not rows:
            return False
        fitting = sum(total <= most_bytes for total in accumulate(size for _, size in rows))
        end = connection.exec_driver_sql("SELECT max(rowid) + 1 FROM chunks").scalar_one()
        moves = [(new, old) for new, (old, _) in enumerate(rows[: max(fitting, 1)], end)]
        connection.exec_driver_sql("UPDATE chunks SET rowid = ? WHERE rowid = ?", moves)
    return True


def _release_pages(database: Database, pages: int) -> bool:
    database.run_sqlite_script(f"PRAGMA incremental_vacuum({pages})")
    return _pragma(database, "freelist_count") > 0


def _rewrite(database: Database, needed_bytes: int) -> None:
    """Release a255bef made files that shrink only so. All writers wait meanwhile."""
    _checkpoint(database, "RESTART")
    try:
        database.run_sqlite_script("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
    except Unavailable as error:
        _log.warning(
            "%s keeps the deleted rows' space for new chunks. A file of the first release shrinks"
            " only if it is rewritten, which needs %.0f MB free beside it and in the temporary"
            " folder (%s). The next deletion tries again",
            *(database, needed_bytes / 1e6 + 1, error),
        )


def _checkpoint(database: Database, mode: str) -> None:
    """Copy SQLite's log into the file, if there is room. Writers wait as it waits for readers."""
    if database.is_sqlite:
        with suppress(ServiceProblem):
            database.run_sqlite_script(f"PRAGMA wal_checkpoint({mode})", timeout=0.25)


def _pragma(database: Database, name: str) -> int:
    with database.read() as connection:
        return int(connection.exec_driver_sql(f"PRAGMA {name}").scalar_one())
