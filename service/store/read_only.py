"""Reads a database without changing a byte: a read-only SQLite file, or the source of a merge."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, MetaData, Select, StaticPool, create_engine, exc

from service.errors import Conflict, Fatal, ServiceProblem, Unavailable
from service.logs import redact
from service.settings import Settings
from service.store import hosts, schedulers, schema
from service.store.database import Database, require_sqlite

#: A row by the names of its columns.
Cells = dict[str, Any]

# A merge writes each batch in one transaction, during which a scheduler waits.
ROWS_PER_BATCH, CHARACTERS_PER_BATCH = 1000, 4 << 20
_ROWS_PER_FETCH = 100
# These tables describe processes, and mean nothing in another database.
_NOT_COPIED = ("alembic_version", "lease", "schedulers")


def is_read_only(file: Path) -> bool:
    """Writing needs the folder too: to make the log there, and to list other hosts' marks."""
    file = file.resolve()
    may_write = os.access(file, os.W_OK) and os.access(file.parent, os.R_OK | os.W_OK)
    return file.is_file() and not may_write


class ReadOnlyDatabase(Database):
    def __init__(self, settings: Settings, uri: str, has_changed: Callable[[], bool]) -> None:
        super().__init__(settings, sqlite_uri=uri)
        self._has_changed = has_changed
        self._refusal = f"{self} or its folder is read-only; to change it, work on a copy"

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with super().read() as connection:
            yield connection
        if self._has_changed():
            raise Conflict(f"{self} was written to while it was being read; open it again")

    @contextmanager
    def write(self) -> Iterator[Connection]:
        raise Conflict(self._refusal)
        yield

    def require_worked_on(self, sweep_id: str) -> None:
        """A sweep can be followed here only while the database's owner does the work."""
        with suppress(Conflict, Unavailable), self.read() as connection:
            wanted = schedulers.wanted_by_any(schedulers.present(connection))
            if wanted is not None and sweep_id not in wanted:
                raise Fatal(self._refusal)


def open_read_only(file: Path, settings: Settings, stack: ExitStack) -> Database:
    """A file of an earlier schema is migrated in a temporary copy, which goes with `stack`."""
    try:
        uri, has_changed = _read_only_uri(file.resolve(), stack)
        database = stack.enter_context(closing(ReadOnlyDatabase(settings, uri, has_changed)))
        with database.read() as connection:
            if schema.revision_of(connection) == schema.REVISIONS[-1]:
                return database
            copy = _scratch_folder(stack) / "migrated.db"
            with closing(sqlite3.connect(copy)) as target:
                connection.connection.driver_connection.backup(target)  # type: ignore[union-attr]
    except (ServiceProblem, OSError, sqlite3.Error) as error:
        raise ServiceProblem(f"cannot read {str(file)!r}: {error}") from None
    schema.open_database(replace(settings, db=str(copy)), create=False).close()
    return stack.enter_context(closing(ReadOnlyDatabase(settings, copy.as_uri(), lambda: False)))


@dataclass(frozen=True)
class MergeSource:
    """One snapshot of a database. Where no lock protects the snapshot, `has_changed` checks it."""

    connection: Connection
    has_changed: Callable[[], bool] = lambda: False

    def batches(self, query: Select[Any]) -> Iterator[list[Cells]]:
        """The rows of a query, a bounded amount at a time."""
        batch: list[Cells] = []
        size = 0
        with self.connection.execute(query.execution_options(yield_per=_ROWS_PER_FETCH)) as rows:
            names = list(map(str, rows.keys()))
            for row in rows:
                batch.append(dict(zip(names, row, strict=True)))
                size += sum(len(cell) for cell in row if isinstance(cell, str | bytes))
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
def open_merge_source(url: URL, settings: Settings) -> Iterator[MergeSource]:
    """A database of an earlier schema is copied to a temporary file, and migrated there."""
    try:
        with ExitStack() as stack:
            if url.get_backend_name() == "sqlite":
                uri, has_changed = _read_only_uri(Path(url.database or "").resolve(), stack)
                source = MergeSource(_connect(uri, stack, settings.db_timeout), has_changed)
            else:
                settings = replace(settings, db=url.render_as_string(hide_password=False))
                database = stack.enter_context(closing(Database(settings, name="merge")))
                source = MergeSource(stack.enter_context(database.read()))
                source.connection.exec_driver_sql("SET TRANSACTION READ ONLY")
            revision = schema.revision_of(source.connection)
            if revision is None:
                raise ServiceProblem("it is not a database of chemosweep")
            is_current = revision == schema.REVISIONS[-1]
            yield source if is_current else _migrated_copy(source, revision, stack)
    except exc.DBAPIError as error:
        raise ServiceProblem(redact(" ".join(str(error.orig).split()))) from None


def _connect(uri: str, stack: ExitStack, timeout: float = 0) -> Connection:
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


def _migrated_copy(source: MergeSource, revision: str, stack: ExitStack) -> MergeSource:
    # A database without a name is a temporary file, which goes however the process ends.
    copy = _connect("", stack)
    schema.upgrade(copy, revision)
    old = MetaData()
    old.reflect(copy)
    for table in old.sorted_tables:
        if table.name not in _NOT_COPIED:
            for rows in source.batches(table.select()):
                copy.execute(table.insert(), rows)
    schema.upgrade(copy, schema.REVISIONS[-1])
    return MergeSource(copy)


def _read_only_uri(file: Path, stack: ExitStack) -> tuple[str, Callable[[], bool]]:
    """A URI to read the file by and, where no lock protects the reader, a test for changes.

    Even `mode=ro` would make a write-ahead log and its index, and write to the index.
    """
    log, index, journal = (Path(f"{file}-{suffix}") for suffix in ("wal", "shm", "journal"))
    sees_marks = os.access(file.parent, os.R_OK)
    # A reader need not make sure that a silent host is dead, since it notices any change.
    silent = sees_marks and hosts.silent_hosts(file, hosts.WATCH_SECONDS)
    has_log = hosts.exists(log) and hosts.exists(index)
    shared = f"{file.as_uri()}?mode=ro&readonly_shm=1" if has_log else ""
    if shared and sees_marks and not silent:
        # Our locks hold up the writers of this host only.
        return shared, lambda: bool(hosts.other_hosts(file))
    parts = [file, *filter(hosts.exists, (log, journal))]
    before = _fingerprint(parts)

    def has_changed() -> bool:
        return _fingerprint(parts) != before

    if shared and not sees_marks:
        return shared, lambda: has_changed() and not _is_worked_on_here(shared)
    if shared or parts == [file]:
        return shared or f"{file.as_uri()}?immutable=1", has_changed
    # The file's writer died, and SQLite must write in order to recover. So we read a copy.
    folder = _scratch_folder(stack)
    for part in parts:
        shutil.copyfile(part, folder / part.name)
    return (folder / file.name).as_uri(), has_changed


def _is_worked_on_here(uri: str) -> bool:
    """Whether a scheduler of this host has the file, which keeps other hosts out."""
    with suppress(exc.DBAPIError), ExitStack() as stack:
        return bool(schedulers.present(_connect(uri, stack)))
    return False


def _scratch_folder(stack: ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="chemosweep-")))


def _fingerprint(files: list[Path]) -> list[tuple[int, int]]:
    try:
        return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, files)]
    except FileNotFoundError:
        return []
