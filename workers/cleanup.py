"""Removing the processes and files of a Ray node, however it ended."""

import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

DIRECTORY_PREFIX = "chemosweep-ray-"
# Ray keeps sockets in the directory, and a socket's whole path is limited to about 100 bytes.
_LONGEST_PARENT = 60
_UNLOCKED_SECONDS = 60
_DYING_SECONDS = 10


def claim_directory() -> tuple[Path, int]:
    """A new private directory, and a descriptor that marks it as in use while it is open."""
    parent = Path(tempfile.gettempdir())
    if len(os.fsencode(parent)) > _LONGEST_PARENT:
        parent = Path("/tmp")
    _remove_abandoned(parent)
    directory = Path(tempfile.mkdtemp(prefix=DIRECTORY_PREFIX, dir=parent))
    claim = os.open(directory, os.O_RDONLY)
    # Some network file systems cannot lock; nothing is taken for abandoned there either.
    with suppress(OSError):
        fcntl.flock(claim, fcntl.LOCK_EX)
    return directory, claim


def _remove_abandoned(parent: Path) -> None:
    """A directory is left behind only if all processes of its node were killed at once."""
    for directory in parent.glob(f"{DIRECTORY_PREFIX}*"):
        with suppress(OSError):
            found = directory.lstat()
            # A young directory may not have been locked yet.
            if found.st_uid != os.getuid() or time.time() - found.st_mtime < _UNLOCKED_SECONDS:
                continue
            descriptor = os.open(directory, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(directory)
            finally:
                os.close(descriptor)


def session_members(session: int) -> Iterator[psutil.Process]:
    """The other live processes of a session.

    Ray's workers change their process group and lose their parent, but stay in the session.
    """
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if pid not in (0, os.getpid()) and os.getsid(pid) == session:
                process = psutil.Process(pid)
                if process.status() != psutil.STATUS_ZOMBIE:
                    yield process


def clear_away(session: int, directory: Path) -> None:
    """Kill the session's processes, again if one forked meanwhile, and remove its directory."""
    deadline = time.monotonic() + _DYING_SECONDS
    while (members := list(session_members(session))) and time.monotonic() < deadline:
        for member in members:
            with suppress(psutil.Error):
                member.kill()
        time.sleep(0.01)
    shutil.rmtree(directory, ignore_errors=True)
