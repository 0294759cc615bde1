"""Keeps an SQLite file to one host at a time.

SQLite's log needs shared memory, and many network disks keep locks to each host, so SQLite cannot
see a second host. Whoever opens the file therefore keeps a *mark* beside it: an empty file that is
named after the host and touched every second. A process makes its mark before it looks for
others, so of two hosts that come at once, at least one sees the other.

A mark's time comes from another machine's clock, so all that counts is whether it changes.
"""

import errno
import fcntl
import hashlib
import logging
import os
import random
import re
import secrets
import shutil
import socket
import threading
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from service.errors import Fatal, Unavailable

BEAT_SECONDS = 1.0
# A host loses the file once its mark has been watched for this long without a touch.
SILENCE_SECONDS = 30.0
# A live host shows itself in this time, and a brief command can finish.
WATCH_SECONDS = 4.0
# In place of a host's id, on the mark of a process that needs the file to itself.
_RECOVERING = "recovering"
_GONE = (errno.ENOENT, errno.ESTALE)

_log = logging.getLogger(__name__)


class Mark(NamedTuple):
    path: Path
    host_id: str
    host: str
    touched_at: float


class OwnMark:
    """This process's mark, which a thread touches until it is closed."""

    def __init__(self, file: Path, host_id: str) -> None:
        host = re.sub(r"[^\w.-]", "_", socket.gethostname(), flags=re.ASCII)[:64]
        while True:
            self.path = file.with_name(f"{_stem(file)}{host_id}-{secrets.token_hex(4)}-{host}")
            self._descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
            # Processes of one host know by this lock, and at once, whether a mark's owner lives.
            with suppress(OSError):
                fcntl.flock(self._descriptor, fcntl.LOCK_EX)
            # Until the mark was locked, another process here could remove it as abandoned.
            if exists(self.path):
                break
            os.close(self._descriptor)
        self._touched_at = time.time()
        self._closed = threading.Event()
        threading.Thread(target=self._beat, daemon=True).start()

    def verify(self) -> None:
        """Raise if the file may be another host's by now, as after we were suspended."""
        moment = time.time()
        if self._closed.is_set() or abs(moment - self._touched_at) < BEAT_SECONDS / 2:
            return
        try:
            os.utime(self.path)
        except OSError as error:
            if error.errno not in _GONE:
                raise Unavailable(f"the database is unavailable: {error}") from None
            raise Fatal(
                f"another host has taken the database over, or {str(self.path)!r} was deleted"
            ) from None
        self._touched_at = moment

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            os.close(self._descriptor)
            _remove([self.path])

    def _beat(self) -> None:
        while not self._closed.wait(BEAT_SECONDS):
            # The next use of the database reports it.
            with suppress(Fatal, Unavailable):
                self.verify()


def join(file: Path) -> OwnMark:
    """Mark the file as used here. Takes it over from a dead host, and raises if another lives."""
    file = Path(os.path.realpath(file))
    try:
        host_id = _host_id(file)
        while True:
            local = [mark.path for mark in _marks(file) if mark.host_id == host_id]
            neighbours = {path for path in local if not _remove_if_dead(path)}
            if silent := silent_hosts(file, SILENCE_SECONDS):
                if neighbours & {mark.path for mark in _marks(file)}:
                    # This host had the file all along, and the others died before they saw that.
                    for mark in silent:
                        mark.path.unlink(missing_ok=True)
                else:
                    _recover(file, silent)
            own = OwnMark(file, host_id)
            if not other_hosts(file):
                return own
            own.close()
            time.sleep(random.uniform(0, BEAT_SECONDS))
    except OSError as error:
        raise Fatal(f"unable to open the database: {error.strerror}: {error.filename!r}") from None


def other_hosts(file: Path) -> set[Mark]:
    host_id = _host_id(file)
    return {mark for mark in _marks(file) if mark.host_id != host_id}


def exists(file: Path) -> bool:
    """Since Python 3.14, `Path.exists` also takes a failing disk for a missing file."""
    with suppress(FileNotFoundError, NotADirectoryError):
        return bool(file.stat())
    return False


def silent_hosts(file: Path, seconds: float) -> set[Mark]:
    """The other hosts' marks, once all have been untouched for `seconds`. Writes nothing."""
    start, has_told = time.monotonic(), False
    first_seen: dict[Mark, float] = {}
    while marks := other_hosts(file):
        moment = time.monotonic()
        watched = {mark: moment - first_seen.setdefault(mark, moment) for mark in marks}
        if min(watched.values()) >= seconds:
            break
        if moment - start >= WATCH_SECONDS:
            for mark in marks:
                if mark.host_id != _RECOVERING and _is_alive(mark, watched[mark], first_seen):
                    raise Fatal(
                        f"it is in use on the host {mark.host}, and a second host would corrupt"
                        " an SQLite file. Run this command there, or use another --db and merge"
                        " later, or use PostgreSQL"
                    )
            if not has_told:
                has_told, hosts = True, ", ".join(sorted({mark.host for mark in marks}))
                wait = f"waiting up to {seconds:g} s for a sign of life"
                _log.warning("%s was left open on %s; %s", file, hosts, wait)
        time.sleep(BEAT_SECONDS / 5)
    return marks


def _is_alive(mark: Mark, watched: float, seen: Iterable[Mark]) -> bool:
    """Whether the mark has just been touched: its file was `seen` before with another time."""
    is_fresh = watched < 2 * BEAT_SECONDS
    return is_fresh and any(other.path == mark.path and other != mark for other in seen)


def _recover(file: Path, silent: set[Mark]) -> None:
    """Replace the file and its log by copies, unless any other mark appears or changes.

    A silent host may only be suspended. When it wakes, what it has open is no longer the database,
    and SQLite, which notices that, leaves the new log alone. Each step leaves a whole database.
    """
    parts = [Path(f"{file}{suffix}") for suffix in ("", "-wal", "-journal")]
    with closing(OwnMark(file, _RECOVERING)) as own:

        def is_alone() -> bool:
            return {mark for mark in _marks(file) if mark.path != own.path} == silent

        if not is_alone():
            return
        copies = {part: Path(f"{part}-recovered") for part in parts if exists(part)}
        try:
            for part, copy in copies.items():
                _copy(part, copy)
            own.verify()
            if not is_alone():
                return
            for part, copy in copies.items():
                copy.replace(part)
            for path in (Path(f"{file}-shm"), *(mark.path for mark in silent)):
                path.unlink(missing_ok=True)
        except OSError as error:
            raise Fatal(
                f"it was left open on {min(silent).host}, and taking it over needs a copy of it:"
                f" {error.strerror}. If nothing runs there any more, delete {_stem(file)}*"
            ) from None
        finally:
            _remove(copies.values())


def _copy(source: Path, target: Path) -> None:
    target.unlink(missing_ok=True)
    # Closed to others until it has the source's permissions.
    target.touch(0o600, exist_ok=False)
    shutil.copyfile(source, target)
    status = source.stat()
    for owner in (-1, status.st_uid):
        with suppress(OSError):
            os.chown(target, owner, status.st_gid)
    with target.open("r+b") as written:
        os.fsync(written.fileno())
    shutil.copystat(source, target)


def _marks(file: Path) -> list[Mark]:
    form, marks = re.compile(re.escape(_stem(file)) + r"(\w{10})-[0-9a-f]{8}-(.*)"), []
    for name in os.listdir(file.parent):  # noqa: PTH208
        if match := form.fullmatch(name):
            path = file.with_name(name)
            # Opening it makes NFS ask the server, where `stat` may answer from a cache.
            with suppress(OSError):
                path.open("rb").close()
            try:
                marks.append(Mark(path, match[1], match[2], path.stat().st_mtime))
            except OSError as error:
                if error.errno not in _GONE:
                    raise
    return marks


def _remove_if_dead(path: Path) -> bool:
    try:
        with path.open("rb") as opened:
            fcntl.flock(opened, fcntl.LOCK_SH | fcntl.LOCK_NB)
            path.unlink()
    except OSError:
        return False
    return True


def _stem(file: Path) -> str:
    # A file's name has at most 255 bytes.
    return os.fsdecode(os.fsencode(file.name)[:160]) + "-host-"


def boot_id() -> str:
    """Names the running kernel, which containers share with their host."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text()
    except OSError:
        return socket.gethostname()


def _host_id(file: Path) -> str:
    """Equal for processes with one kernel and one mount, which share locks whatever their names."""
    where = f"{boot_id()} {file.parent.stat().st_dev}"
    return hashlib.sha256(os.fsencode(where)).hexdigest()[:10]


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
