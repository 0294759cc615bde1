"""Brings a database to the schema of this release."""

import logging
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path

from sqlalchemy import Connection, inspect, text

from service.errors import ServiceProblem, Unavailable
from service.settings import Settings
from service.store import tables
from service.store.database import Database, parse_url, shown_url
from simcore import InputError

# Oldest first. Listed here so that an ordinary start need not import Alembic.
REVISIONS = ("0001", "0002", "0003")
# Found by path, because an import could give a user's own `migrations` folder.
SCRIPTS = Path(__file__).resolve().parents[2] / "migrations"

_ADVISORY_LOCK = int.from_bytes(b"chemoswp")
_alembic_lock = threading.RLock()  # Alembic keeps its context in module globals.
_log = logging.getLogger(__name__)


def open_database(settings: Settings, *, create: bool = True) -> Database:
    """Connect and migrate. Any number of processes may do so at once."""
    url = parse_url(settings.db)
    hint = "name another with --db, or make this one with `chemosweep run`"
    if not create and settings.database_is_new:
        raise InputError(f"there is no database {url.database!r}; {hint}", "db")
    try:
        with ExitStack() as on_failure:
            database = on_failure.enter_context(closing(Database(settings)))
            with database.read() as connection:
                revision = revision_of(connection)
            if revision is None and not create:
                raise InputError(f"{database} holds nothing of chemosweep; {hint}", "db")
            if database.is_sqlite:
                _use_write_ahead_log(database)
            if revision != REVISIONS[-1]:
                _migrate(database)
            on_failure.pop_all()
    except ServiceProblem as error:
        raise type(error)(f"cannot use {shown_url(url)}: {error}") from None
    return database


def revision_of(connection: Connection) -> str | None:
    """The database's schema, or None if it has no tables of ours. Raises for an unknown one."""
    present = set(inspect(connection).get_table_names())
    revision = None
    if "alembic_version" in present:
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is None and (taken := present & set(tables.metadata.tables)):
        raise ServiceProblem(f"another program already has a table {min(taken)!r} there")
    if revision is not None and revision not in REVISIONS:
        raise ServiceProblem(
            f"its schema {revision!r} is from a newer release of chemosweep or from another"
            f" program, and this release knows schemas up to {REVISIONS[-1]!r}."
            " Nothing was changed; upgrade chemosweep to open it"
        )
    return revision


def _use_write_ahead_log(database: Database) -> None:
    # SQLite does not wait for other connections when it changes the journal mode.
    deadline = time.monotonic() + database.timeout
    while True:
        try:
            with database.connect() as connection:
                if not connection.exec_driver_sql("PRAGMA page_count").scalar():
                    # Only an empty file can be set up to shrink when rows are deleted.
                    connection.exec_driver_sql("PRAGMA auto_vacuum = INCREMENTAL")
                connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
            return
        except Unavailable as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _migrate(database: Database) -> None:
    with _alembic_lock, database.write() as connection:
        if not database.is_sqlite:
            connection.execute(text("SET LOCAL lock_timeout = 0"))
            connection.execute(text("SET LOCAL idle_in_transaction_session_timeout = '60s'"))
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})"))
        if revision_of(connection) == REVISIONS[-1]:
            return
        upgrade(connection, REVISIONS[-1])
    _log.info("migrated %s to schema %s", database, REVISIONS[-1])


def upgrade(connection: Connection, revision: str) -> None:
    """Run the migrations up to a revision, inside the connection's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    with _alembic_lock:
        command.upgrade(config, revision)
