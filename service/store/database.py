"""Connections and transactions, and all that differs between SQLite and PostgreSQL."""

import json
import os
import re
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, make_url, text
from sqlalchemy.dialects import postgresql, sqlite

from service.errors import Fatal, Rejected, ServiceProblem, Unavailable
from service.logs import keep_secret, redact
from service.settings import Settings
from service.store import hosts
from simcore import InputError
from sweepspec.database_names import is_path

# The version that RHEL 9 and Debian 11 ship. It has no RETURNING and no DROP COLUMN.
OLDEST_SQLITE = (3, 34)
_URL_FORMS = "a file's path, sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE"
# A quota that is used up is an IOERR.
_SQLITE_OUTAGES = {
    *(sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL, sqlite3.SQLITE_SCHEMA),
    *(sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_NOMEM, sqlite3.SQLITE_INTERRUPT),
}
# The starts of SQLSTATEs: connection, deadlock, resources, lock, operator, disk, idle transaction.
_POSTGRESQL_OUTAGES = ("08", "40", "53", "55P03", "55006", "57", "58000", "58030", "25P03", "25P04")
_PAST_A_LIMIT = "54"
# A refused login has no SQLSTATE, or from pgbouncer that of a broken connection.
_REFUSED_LOGIN = re.compile(
    r"authentication failed|no password supplied|pg_hba\.conf|not permitted to log in"
    r'|(database|role) ".*" does not exist|permission denied for database|no such (database|user)'
)


class Database:
    """A pool of connections. An outage is raised as `Unavailable`, a lasting fault as `Fatal`.

    `name` labels the sessions on PostgreSQL. `sqlite_uri` is opened in place of the URL's file.
    """

    def __init__(self, settings: Settings, *, name: str = "api", sqlite_uri: str = "") -> None:
        self.url = parse_url(settings.db)
        self.timeout = settings.db_timeout
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self._mark: hosts.OwnMark | None = None
        if self.is_sqlite:
            require_sqlite()
            self._engine = _sqlite_engine(self.url, settings, sqlite_uri)
            if not sqlite_uri:
                self._mark = hosts.join(Path(self.url.database or ""))
        else:
            self._engine = _postgresql_engine(self.url, settings, name)

    def __str__(self) -> str:
        return shown_url(self.url)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            if self._mark:
                self._mark.verify()
            with self._engine.connect() as connection:
                yield connection
            if self._mark:
                self._mark.verify()
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise _diagnose(error, self.url) from None

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """A transaction that sees one snapshot of the database, and blocks no writer."""
        with self.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
                self._configure(connection)
            yield connection
            # psycopg forgets its prepared statements at a rollback.
            connection.commit()

    @contextmanager
    def write(self) -> Iterator[Connection]:
        with self.connect() as connection:
            if self.is_sqlite:
                # A transaction that starts by reading cannot wait for the write lock later.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # A frozen process must not keep its locks.
                self._configure(connection, "idle_in_transaction_session_timeout = '10s'")
            yield connection
            connection.commit()

    def run_sqlite_script(self, script: str, *, timeout: float | None = None) -> None:
        """Run statements outside a transaction, and to their end, as some pragmas need."""
        with self.connect() as connection:
            driver: Any = connection.connection.driver_connection
            try:
                driver.execute(f"PRAGMA busy_timeout = {1000 * (timeout or self.timeout):.0f}")
                driver.executescript(script)
            except sqlite3.Error as error:
                raise exc.DBAPIError(None, None, error) from None
            finally:
                driver.execute(f"PRAGMA busy_timeout = {1000 * self.timeout:.0f}")

    def disconnect(self, name: str) -> None:
        """End the sessions of a former lease holder, which may be frozen while holding locks."""
        if not self.is_sqlite:
            # If the server forbids this, the holder's idle transactions time out instead.
            with suppress(Fatal), self.write() as connection:
                connection.execute(
                    text(
                        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                        " WHERE application_name = :name AND datname = current_database()"
                        " AND usename = current_user AND state <> 'idle'"
                    ),
                    {"name": f"chemosweep {name}"},
                )

    def close(self) -> None:
        self._engine.dispose()
        if self._mark:
            self._mark.close()

    def _configure(self, connection: Connection, *more: str) -> None:
        """Set up one transaction. Behind pgbouncer, the next may get another session."""
        # With fewer digits, a float that is read is not the one that was stored.
        settings = (f"lock_timeout = {round(1000 * self.timeout)}", "extra_float_digits = 3", *more)
        connection.exec_driver_sql("; ".join(f"SET LOCAL {each}" for each in settings))


def require_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise Fatal(
            f"this Python has SQLite {sqlite3.sqlite_version}, and chemosweep needs"
            f" {'.'.join(map(str, OLDEST_SQLITE))} or later; use another Python, or PostgreSQL"
        )


def now(connection: Connection) -> float:
    """The time by the database's clock, which all its hosts share."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.scalar(text("SELECT extract(epoch FROM clock_timestamp())")))


def insert_into(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that can take an ON CONFLICT clause."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def upsert(
    connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]], *, keep: bool = False
) -> int:
    """Insert rows. Where a key is taken, replace the stored row, or else `keep` it.

    All rows must name the same columns in the same order. Returns how many were written.

    This is most of the scheduler's SQL. Going straight to the driver, and giving PostgreSQL all
    rows as one value, makes it several times faster.
    """
    if not rows:
        return 0
    key, columns = table.primary_key.columns.keys(), ", ".join(rows[0])
    changes = ", ".join(f"{name} = excluded.{name}" for name in rows[0] if name not in key)
    conflict = f"ON CONFLICT ({', '.join(key)}) DO {'NOTHING' if keep else f'UPDATE SET {changes}'}"
    values: Any
    if connection.dialect.name == "sqlite":
        source = f"VALUES ({', '.join('?' * len(rows[0]))})"
        values = [tuple(row.values()) for row in rows]
    else:
        source = f"SELECT {columns} FROM json_populate_recordset(NULL::{table.name}, %s::json)"
        values = (json.dumps(rows, ensure_ascii=False, default=lambda data: rf"\x{data.hex()}"),)
    statement = f"INSERT INTO {table.name} ({columns}) {source} {conflict}"
    return connection.exec_driver_sql(statement, values).rowcount


def parse_url(given: str) -> URL:
    """No refusal quotes the URL, since a malformed one cannot have its password masked."""
    try:
        url = URL.create("sqlite", database=given) if is_path(given) else make_url(given)
    except (exc.ArgumentError, ValueError):
        raise InputError(f"must be {_URL_FORMS}", "db") from None
    for password in (url.password, *url.normalized_query.get("password", ())):
        keep_secret(password)
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        if "@" in f"{url.host}{url.database}":
            raise InputError("write an @ in the password as %40", "db")
        return url.set(drivername="postgresql+psycopg")
    if url.drivername not in ("sqlite", "sqlite+pysqlite"):
        raise InputError(f"must be {_URL_FORMS}, got the scheme {url.drivername!r}", "db")
    if url.database in (None, "", ":memory:") or url.host or url.username:
        raise InputError("must name a file, as in sqlite:///chemosweep.db", "db")
    if url.database and url.database.startswith("~"):
        return url.set(database=os.path.expanduser(url.database))  # noqa: PTH111
    return url


def shown_url(url: URL) -> str:
    return url.set(query={}).render_as_string(hide_password=True)


def _pool_options(settings: Settings) -> dict[str, Any]:
    return {
        "pool_size": 8,
        "max_overflow": 0,
        "pool_timeout": 2 * settings.db_timeout,
        "pool_use_lifo": True,
        "hide_parameters": True,
    }


def _sqlite_engine(url: URL, settings: Settings, uri: str) -> Engine:
    options: dict[str, Any] = {"timeout": settings.db_timeout, "isolation_level": None}
    connect = partial(sqlite3.connect, uri, uri=True, check_same_thread=False, **options)
    opening: dict[str, Any] = {"creator": connect} if uri else {"connect_args": options}
    engine = create_engine(url, **opening, **_pool_options(settings))

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        # Debian's SQLite would zero each freed page, and so log as much as is deleted.
        connection.execute("PRAGMA secure_delete = FAST")
        connection.execute(f"PRAGMA journal_size_limit = {64 << 20}")

    return engine


def _postgresql_engine(url: URL, settings: Settings, name: str) -> Engine:
    defaults = {
        "connect_timeout": max(2, round(settings.db_timeout)),
        "client_encoding": "utf8",
        # Without these, a server that was cut off is waited for during a quarter of an hour.
        "tcp_user_timeout": max(round(1000 * settings.db_timeout), 10_000),
        "keepalives_idle": 5,
        "keepalives_interval": 2,
    }
    options = {key: value for key, value in defaults.items() if key not in url.query}
    try:
        engine = create_engine(
            url,
            connect_args={**options, "application_name": f"chemosweep {name}"},
            pool_pre_ping=True,
            isolation_level="READ COMMITTED",
            **_pool_options(settings),
        )
    except ImportError:
        raise ServiceProblem("PostgreSQL needs chemosweep's extra [postgres] installed") from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # A pooler such as pgbouncer reports a made-up process id when we connect. Its sessions
        # are shared with other clients, so they cannot keep our prepared statements.
        [backend] = connection.execute("SELECT pg_backend_pid()").fetchone()
        connection.commit()
        if backend != connection.info.backend_pid:
            connection.prepare_threshold = None

    return engine


def _diagnose(error: exc.DBAPIError | exc.TimeoutError, url: URL) -> ServiceProblem:
    """Tell an outage from an error that waiting cannot heal. No statement or secret is quoted."""
    original = getattr(error, "orig", error)
    cause = redact(" ".join(str(original).partition("\nLINE ")[0].split()))
    state = getattr(original, "sqlstate", None) or ""
    if isinstance(error, exc.TimeoutError) or _is_outage(error, state, url):
        return Unavailable(f"the database is unavailable: {cause}")
    if state.startswith(_PAST_A_LIMIT) or isinstance(error, exc.IntegrityError | exc.DataError):
        return Rejected(f"the database rejects a value: {cause}")
    return Fatal(f"the database has a fault that waiting cannot heal: {cause}")


def _is_outage(error: exc.DBAPIError, state: str, url: URL) -> bool:
    if isinstance(error.orig, sqlite3.Error):
        code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_CANTOPEN:
            # If nothing is wrong with the file, then descriptors or inodes have run out.
            file = url.database or ""
            return os.path.isfile(file) and os.access(file, os.R_OK | os.W_OK)  # noqa: PTH113
        return code in _SQLITE_OUTAGES
    if _REFUSED_LOGIN.search(str(error.orig)):
        return False
    if state:
        return state.startswith(_POSTGRESQL_OUTAGES)
    return error.connection_invalidated or isinstance(error, exc.OperationalError)
