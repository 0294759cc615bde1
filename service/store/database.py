"""Connections and transactions, and all that differs between SQLite and PostgreSQL."""

import json
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, make_url, text
from sqlalchemy.dialects import postgresql, sqlite

from service.errors import Fatal, ServiceProblem
from service.logs import keep_secret
from service.settings import Settings
from service.store import hosts
from service.store.sql_errors import diagnose
from simcore import InputError
from sweepspec.database_names import is_path

# The one that RHEL 9 and Debian 11 ship. It has no RETURNING and no DROP COLUMN.
OLDEST_SQLITE = (3, 34)
_URL_FORMS = "a file's path, sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE"


class Database:
    """A pool of connections. An outage is raised as `Unavailable`, a lasting fault as `Fatal`.

    `name` labels the sessions on PostgreSQL. `sqlite_uri` is opened in place of the URL's file.
    """

    def __init__(self, settings: Settings, *, name: str = "api", sqlite_uri: str = "") -> None:
        self.url = parse_url(settings.db)
        self.name = name
        self.timeout = settings.db_timeout
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self._claim: hosts.OwnMark | None = None
        if self.is_sqlite:
            require_sqlite()
            self._engine = _sqlite_engine(self.url, settings, sqlite_uri)
            if not sqlite_uri:
                self._claim = hosts.claim(Path(self.url.database or ""))
        else:
            self._engine = _postgresql_engine(self.url, settings, name)

    def __str__(self) -> str:
        return shown_url(self.url)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            self._verify_claim()
            with self._engine.connect() as connection:
                yield connection
            self._verify_claim()
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise diagnose(error, self.url) from None

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One unchanging view of the database, which blocks no writer."""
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

    def disconnect(self, name: str) -> None:
        """End the sessions of a former lease holder, which may be frozen with locks in hand."""
        if not self.is_sqlite:
            # Where that is forbidden, their idle transactions time out.
            with suppress(Fatal), self.write() as connection:
                connection.execute(
                    text(
                        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                        " WHERE application_name = :name AND datname = current_database()"
                        " AND usename = current_user AND state <> 'idle'"
                    ),
                    {"name": _session_name(name)},
                )

    def close(self) -> None:
        self._engine.dispose()
        if self._claim:
            self._claim.close()

    def _configure(self, connection: Connection, *more: str) -> None:
        """Set up one transaction. Behind pgbouncer, the next may get another session."""
        # With fewer digits, a float that is read is not the one that was stored.
        settings = (f"lock_timeout = {round(1000 * self.timeout)}", "extra_float_digits = 3", *more)
        connection.exec_driver_sql("; ".join(f"SET LOCAL {each}" for each in settings))

    def _verify_claim(self) -> None:
        if self._claim:
            self._claim.verify()


def require_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise Fatal(
            f"this Python has SQLite {sqlite3.sqlite_version}, and chemosweep needs"
            f" {'.'.join(map(str, OLDEST_SQLITE))} or later; use another Python, or PostgreSQL"
        )


def now(connection: Connection) -> float:
    """The one time that all hosts of a database agree on."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.scalar(text("SELECT extract(epoch FROM clock_timestamp())")))


def insert_into(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that can take an ON CONFLICT clause."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def upsert(
    connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]], *, keep: bool = False
) -> int:
    """Insert rows. One whose key is taken replaces the stored row, unless that is to be kept.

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
        source, values = (
            f"VALUES ({', '.join('?' * len(rows[0]))})",
            [tuple(row.values()) for row in rows],
        )
    else:
        source = f"SELECT {columns} FROM json_populate_recordset(NULL::{table.name}, %s::json)"
        values = (json.dumps(rows, ensure_ascii=False),)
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


def _session_name(name: str) -> str:
    return f"chemosweep {name}"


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
    opening: dict[str, Any] = {"connect_args": options}
    if uri:
        opening = {
            "creator": lambda: sqlite3.connect(uri, uri=True, check_same_thread=False, **options)
        }
    engine = create_engine(url, **opening, **_pool_options(settings))

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA journal_size_limit = {64 << 20}")

    return engine


def _postgresql_engine(url: URL, settings: Settings, name: str) -> Engine:
    timeout_ms = round(1000 * settings.db_timeout)
    defaults = {
        "connect_timeout": max(2, round(settings.db_timeout)),
        "client_encoding": "utf8",
        # Without these, a server that was cut off is waited for during a quarter of an hour.
        "tcp_user_timeout": max(timeout_ms, 10_000),
        "keepalives_idle": 5,
        "keepalives_interval": 2,
    }
    options = {key: value for key, value in defaults.items() if key not in url.query}
    try:
        engine = create_engine(
            url,
            connect_args={**options, "application_name": _session_name(name)},
            pool_pre_ping=True,
            isolation_level="READ COMMITTED",
            **_pool_options(settings),
        )
    except ImportError:
        raise ServiceProblem("PostgreSQL needs chemosweep's extra [postgres] installed") from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # A pooler makes up the process id that it greets with. Its sessions are not ours to keep
        # prepared statements in.
        [backend] = connection.execute("SELECT pg_backend_pid()").fetchone()
        connection.commit()
        if backend != connection.info.backend_pid:
            connection.prepare_threshold = None

    return engine
