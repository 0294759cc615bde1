"""Connections and transactions, and all that differs between SQLite and PostgreSQL."""

import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, make_url, text
from sqlalchemy.dialects import postgresql, sqlite

from service.errors import ServiceError, Unavailable
from service.logs import keep_secret, redact
from service.settings import Settings
from simcore import InputError

_URL_FORMS = "sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE"


class Database:
    """A pool of connections. Whatever the database refuses is raised as `Unavailable`.

    `name` labels the sessions on PostgreSQL. `clock` stands in for the database's own.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        name: str = "api",
        clock: Callable[[], float] | None = None,
    ) -> None:
        self.url = parse_url(settings.db)
        self.name = name
        self.timeout = settings.db_timeout
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        make_engine = _sqlite_engine if self.is_sqlite else _postgresql_engine
        self._engine = make_engine(self.url, settings, name).execution_options(clock=clock)

    def __str__(self) -> str:
        return self.url.set(query={}).render_as_string(hide_password=True)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (exc.IntegrityError, exc.DataError):
            raise
        except (exc.DBAPIError, exc.TimeoutError) as error:
            cause = " ".join(str(getattr(error, "orig", error)).split())
            raise Unavailable(f"the database is unavailable: {redact(cause)}") from None

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One unchanging view of the database, which blocks no writer."""
        with self.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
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
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '10s'")
            yield connection
            connection.commit()

    def disconnect(self, name: str) -> None:
        """End the sessions of a former lease holder, which may be frozen with locks in hand."""
        if not self.is_sqlite:
            with self.write() as connection:
                connection.execute(
                    text(
                        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                        " WHERE application_name = :name AND datname = current_database()"
                        " AND usename = current_user"
                    ),
                    {"name": _session_name(name)},
                )

    def close(self) -> None:
        self._engine.dispose()


def now(connection: Connection) -> float:
    """The one time that all hosts of a database agree on."""
    if clock := connection.get_execution_options()["clock"]:
        return float(clock())
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.scalar(text("SELECT extract(epoch FROM clock_timestamp())")))


def insert_into(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that can take an ON CONFLICT clause."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def upsert(
    connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]], *, keep: bool = False
) -> None:
    """Insert rows. One whose key is taken replaces the stored row, unless that is to be kept.

    This is most of the scheduler's SQL. Going straight to the driver, and giving PostgreSQL all
    rows as one value, makes it several times faster.
    """
    if not rows:
        return
    key, columns = table.primary_key.columns.keys(), ", ".join(rows[0])
    changes = ", ".join(f"{name} = excluded.{name}" for name in rows[0] if name not in key)
    conflict = f"ON CONFLICT ({', '.join(key)}) DO {'NOTHING' if keep else f'UPDATE SET {changes}'}"
    values: Any
    if connection.dialect.name == "sqlite":
        source, values = f"VALUES ({', '.join(f':{name}' for name in rows[0])})", rows
    else:
        source = f"SELECT {columns} FROM json_populate_recordset(NULL::{table.name}, %s::json)"
        values = (json.dumps(rows, ensure_ascii=False),)
    connection.exec_driver_sql(f"INSERT INTO {table.name} ({columns}) {source} {conflict}", values)


def parse_url(given: str) -> URL:
    """No refusal quotes the URL, since a malformed one cannot have its password masked."""
    try:
        url = make_url(given)
    except (exc.ArgumentError, ValueError):
        raise InputError(f"must be a URL such as {_URL_FORMS}", "db") from None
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
    return url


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


def _sqlite_engine(url: URL, settings: Settings, name: str) -> Engine:
    options = {"timeout": settings.db_timeout, "isolation_level": None}
    engine = create_engine(url, connect_args=options, **_pool_options(settings))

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
            **_pool_options(settings),
        )
    except ImportError:
        raise ServiceError("PostgreSQL needs chemosweep's extra [postgres] installed") from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute(f"SET lock_timeout = {timeout_ms}")
        connection.commit()

    return engine
