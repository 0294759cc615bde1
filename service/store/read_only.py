"""Reading an SQLite file without writing to it or beside it."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection

from service.errors import Conflict, Fatal, ServiceProblem, Unavailable
from service.settings import Settings
from service.store import hosts, schedulers, schema
from service.store.database import Database


def untouched(file: Path, stack: ExitStack) -> tuple[str, Callable[[], bool]]:
    """A URI to read the file by and, where no lock protects the reader, a test for changes.

    Even `mode=ro` makes a log and its index beside the file, and writes to the index.
    """
    log, index, journal = (Path(f"{file}-{suffix}") for suffix in ("wal", "shm", "journal"))
    silent = hosts.silent_hosts(file)
    has_log = hosts.exists(log) and hosts.exists(index)
    shared = f"{file.as_uri()}?mode=ro&readonly_shm=1" if has_log else ""
    if shared and not silent:
        # Our locks hold up the writers of this host only.
        return shared, lambda: bool(hosts.other_hosts(file))
    parts = [file, *filter(hosts.exists, (log, journal))]
    before = _fingerprint(parts)

    def has_changed() -> bool:
        return _fingerprint(parts) != before

    if shared:
        return shared, has_changed
    if parts == [file]:
        return f"{file.as_uri()}?immutable=1", has_changed
    # Its writer died, and SQLite must write in order to recover.
    folder = _scratch_folder(stack)
    for part in parts:
        shutil.copyfile(part, folder / part.name)
    return (folder / file.name).as_uri(), has_changed


def is_read_only(file: Path) -> bool:
    """Writing needs the folder too, for the log."""
    file = file.resolve()
    return file.is_file() and not all(os.access(each, os.W_OK) for each in (file, file.parent))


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
        uri, has_changed = untouched(file.resolve(), stack)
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


def _scratch_folder(stack: ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="chemosweep-")))


def _fingerprint(files: list[Path]) -> list[tuple[int, int]]:
    try:
        return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, files)]
    except FileNotFoundError:
        return []
