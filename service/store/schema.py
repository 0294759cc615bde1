"""Brings a database to the schema of this release."""

import logging
import threading
import time
from pathlib import Path

from sqlalchemy import Connection, inspect, text

from service.errors import ServiceError, Unavailable
from service.settings import Settings
from service.store import tables
from service.store.database import Database

# Oldest first. Listed here so that an ordinary start need not import Alembic.
REVISIONS = ("0001",)
# Found by path, because an import could give a user's own `migrations` folder.
SCRIPTS = Path(__file__).resolve().parents[2] / "migrations"

_ADVISORY_LOCK = int.from_bytes(b"chemoswp")
_alembic_lock = threading.Lock()  # Alembic keeps its context in module globals.
_log = logging.getLogger(__name__)


def open_database(settings: Settings) -> Database:
    """Connect and migrate. Any number of processes may do so at once."""
    database = Database(settings)
    try:
        with database.read() as connection:
            current = _is_current(connection)
        if database.is_sqlite:
            _use_write_ahead_log(database)
        if not current:
            _migrate(database)
    except ServiceError as error:
        database.close()
        raise type(error)(f"cannot use {database}: {error}") from None
    return database


def _is_current(connection: Connection) -> bool:
    present = set(inspect(connection).get_table_names())
    revision = None
    if "alembic_version" in present:
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is None and (taken := present & set(tables.metadata.tables)):
        raise ServiceError(f"another program already has a table {min(taken)!r} there")
    if revision is not None and revision not in REVISIONS:
        raise ServiceError(
            f"its schema {revision!r} is from a newer release of chemosweep or from another"
            f" program, and this release knows schemas up to {REVISIONS[-1]!r}."
            " Nothing was changed; upgrade chemosweep to open it"
        )
    return revision == REVISIONS[-1]


def _use_write_ahead_log(database: Database) -> None:
    # SQLite does not wait for other connections when it changes the journal mode.
    deadline = time.monotonic() + database.timeout
    while True:
        try:
            with database.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
            return
        except Unavailable as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _migrate(database: Database) -> None:
    from alembic import command
    from alembic.config import Config

    with _alembic_lock, database.write() as connection:
        if not database.is_sqlite:
            connection.execute(text("SET LOCAL lock_timeout = 0"))
            connection.execute(text("SET LOCAL idle_in_transaction_session_timeout = '60s'"))
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})"))
        if _is_current(connection):
            return
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
        command.upgrade(config, "head")
    _log.info("migrated %s to schema %s", database, REVISIONS[-1])
