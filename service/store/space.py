"""Gives the space of deleted rows back to the file system."""

import logging
import sqlite3
import time
from contextlib import closing

from service.store.database import Database

# Pages moved in one transaction, during which the scheduler waits: 8 MB.
PAGES_PER_STEP = 2000
# A rewrite holds up all writers. It is made if it frees this share of the file beyond what steps
# do, or if it is quick and the file cannot shrink in steps yet.
QUICK_REWRITE_BYTES = 64 << 20
WORTHWHILE_SHARE = 0.1
_INCREMENTAL = 2
# Writers are held up while the log waits for its readers.
_READERS_MILLISECONDS = 250

_log = logging.getLogger(__name__)


def release(database: Database, deleted_bytes: int) -> None:
    """PostgreSQL's autovacuum sees to it alone. Space that stays is used for later rows."""
    if not database.is_sqlite:
        return
    file = database.url.database or ""
    try:
        connection = sqlite3.connect(file, timeout=database.timeout, isolation_level=None)
        with closing(connection):
            _shrink(connection, deleted_bytes)
    except sqlite3.OperationalError as error:
        _log.warning("the deleted rows' space stays in %s, for later use: %s", database, error)


def _shrink(connection: sqlite3.Connection, deleted_bytes: int) -> None:
    mode, free, pages, page_bytes = (
        connection.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("auto_vacuum", "freelist_count", "page_count", "page_size")
    )
    # The runs of sweeps that ran together share pages, so a deletion may leave few of them free.
    unused = max(free, deleted_bytes / page_bytes)
    if mode == _INCREMENTAL:
        is_rewritten = unused - free >= WORTHWHILE_SHARE * pages
    else:
        is_quick = (pages - unused) * page_bytes <= QUICK_REWRITE_BYTES
        is_rewritten = is_quick or unused >= WORTHWHILE_SHARE * pages
    if is_rewritten:
        connection.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
    elif mode == _INCREMENTAL:
        for step in range(0, free, PAGES_PER_STEP):
            time.sleep(0.02 if step else 0)  # Writers poll for the lock; they do not queue.
            # `execute` would stop after the first page.
            connection.executescript(f"PRAGMA incremental_vacuum({PAGES_PER_STEP})")
    # The file shrinks only when the log is written back to it.
    connection.execute(f"PRAGMA busy_timeout = {_READERS_MILLISECONDS}")
    connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
