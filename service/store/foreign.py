"""Another chemosweep database, read in today's schema without a byte of it being changed."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, MetaData, Select, StaticPool, create_engine, exc

from service.errors import ServiceProblem
from service.logs import redact
from service.settings import Settings
from service.store import schema
from service.store.database import Database, require_sqlite
from service.store.read_only import untouched

Row = dict[str, Any]

# A batch is written in one transaction, during which a scheduler waits.
ROWS_PER_BATCH = 1000
CHARACTERS_PER_BATCH = 4 << 20
_ROWS_PER_FETCH = 100
# These describe processes, and mean nothing in another database.
_NOT_COPIED = ("alembic_version", "lease", "schedulers")


@dataclass(frozen=True)
class ForeignDatabase:
    """One unchanging view of it. Where no lock ensures that, `has_changed` tells."""

    connection: Connection
    has_changed: Callable[[], bool] = lambda: False

    def batches(self, query: Select[Any]) -> Iterator[list[Row]]:
        """The rows of a query, a bounded amount at a time."""
        batch: list[Row] = []
        size = 0
        with self.connection.execute(query.execution_options(yield_per=_ROWS_PER_FETCH)) as rows:
            names = list(map(str, rows.keys()))
            for row in rows:
                batch.append(dict(zip(names, row, strict=True)))
                size += sum(len(cell) for cell in row if isinstance(cell, str))
                if len(batch) >= ROWS_PER_BATCH or size >= CHARACTERS_PER_BATCH:
                    self._verify()
                    yield batch
                    batch, size = [], 0
        self._verify()
        if batch:
            yield batch

    def _verify(self) -> None:
        if self.has_changed():
            raise ServiceProblem("it was written to while it was being read; merge it again")


@contextmanager
def open_foreign(url: URL, settings: Settings) -> Iterator[ForeignDatabase]:
    """A database of an earlier schema is copied to a temporary file, and migrated there."""
    try:
        with ExitStack() as stack:
            if url.get_backend_name() == "sqlite":
                foreign = _open_file(Path(url.database or "").resolve(), settings, stack)
            else:
                foreign = _open_server(url, settings, stack)
            revision = schema.revision_of(foreign.connection)
            if revision is None:
                raise ServiceProblem("it is not a database of chemosweep")
            if revision != schema.REVISIONS[-1]:
                foreign = _migrated_copy(foreign, revision, stack)
            yield foreign
    except exc.DBAPIError as error:
        raise ServiceProblem(redact(" ".join(str(error.orig).split()))) from None


def _open_server(url: URL, settings: Settings, stack: ExitStack) -> ForeignDatabase:
    settings = replace(settings, db=url.render_as_string(hide_password=False))
    database = stack.enter_context(closing(Database(settings, name="merge")))
    connection = stack.enter_context(database.read())
    connection.exec_driver_sql("SET TRANSACTION READ ONLY")
    return ForeignDatabase(connection)


def _open_file(file: Path, settings: Settings, stack: ExitStack) -> ForeignDatabase:
    uri, has_changed = untouched(file, stack)
    return ForeignDatabase(_connect(uri, stack, timeout=settings.db_timeout), has_changed)


def _connect(uri: str, stack: ExitStack, *, timeout: float = 0) -> Connection:
    require_sqlite()
    engine = create_engine(
        "sqlite://",
        creator=lambda: sqlite3.connect(uri, uri=True, timeout=timeout, isolation_level=None),
        poolclass=StaticPool,
        hide_parameters=True,
    )
    stack.callback(engine.dispose)
    connection = stack.enter_context(engine.connect())
    connection.exec_driver_sql("BEGIN")
    return connection


def _migrated_copy(foreign: ForeignDatabase, revision: str, stack: ExitStack) -> ForeignDatabase:
    # SQLite keeps a database without a name on disk, and it goes however the process ends.
    copy = _connect("", stack)
    schema.upgrade(copy, revision)
    old = MetaData()
    old.reflect(copy)
    for table in old.sorted_tables:
        if table.name not in _NOT_COPIED:
            for rows in foreign.batches(table.select()):
                copy.execute(table.insert(), rows)
    schema.upgrade(copy, schema.REVISIONS[-1])
    return ForeignDatabase(copy)
