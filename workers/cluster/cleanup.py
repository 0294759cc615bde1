"""A Ray node's private directory, and removing its processes and files however it ended."""

import fcntl
import os
import re
import shutil
import socket
import stat
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

DIRECTORY_PREFIX = "chemosweep-ray-"
# Ray keeps sockets in the directory, and a socket's whole path is limited to about 100 bytes.
# It also encodes the path as ASCII, and puts it into commands and patterns for log files.
_PLAIN_PARENT = re.compile(r"[A-Za-z0-9_./+@-]{1,60}")
_SPARE_PARENTS = ("/tmp", "/var/tmp", "/dev/shm")
# A directory younger than this may not have been locked yet.
_UNLOCKED_SECONDS = 60
_DYING_SECONDS = 10


def claim_directory() -> tuple[Path, int]:
    """A new private directory, and a descriptor that marks it as in use while it is open."""
    directory = _new_directory()
    _remove_abandoned(directory.parent)
    claim = os.open(directory, os.O_RDONLY)
    # Some network file systems cannot lock; nothing is taken for abandoned there either.
    with suppress(OSError):
        fcntl.flock(claim, fcntl.LOCK_EX)
    return directory, claim


def _new_directory() -> Path:
    """In the temporary folder if that will do, else in one of the usual ones."""
    problems = []
    for parent in dict.fromkeys(map(os.path.realpath, (tempfile.gettempdir(), *_SPARE_PARENTS))):
        try:
            return _directory_in(Path(parent))
        except OSError as error:
            problems.append(f"{parent}: {error.strerror or error}")
    raise OSError(f"no temporary folder will do for Ray; set TMPDIR ({'; '.join(problems)})")


def _directory_in(parent: Path) -> Path:
    if not _PLAIN_PARENT.fullmatch(str(parent)):
        raise OSError("the path must be short, in ASCII and without spaces")
    if parent.stat().st_mode & (stat.S_IWOTH | stat.S_ISVTX) == stat.S_IWOTH:
        raise OSError("anybody can replace what is in it")
    directory = Path(tempfile.mkdtemp(prefix=DIRECTORY_PREFIX, dir=parent))
    try:
        # Some mounted file systems know neither permissions nor sockets.
        if directory.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
            raise OSError("it cannot keep other accounts out")
        with socket.socket(socket.AF_UNIX) as probe:
            probe.bind(str(directory / "probe"))
        (directory / "probe").unlink()
    except OSError:
        shutil.rmtree(directory, ignore_errors=True)
        raise
    return directory


def _remove_abandoned(parent: Path) -> None:
    """A directory is left behind only if all processes of its node were killed at once."""
    for directory in parent.glob(f"{DIRECTORY_PREFIX}*"):
        with suppress(OSError):
            found = directory.lstat()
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
