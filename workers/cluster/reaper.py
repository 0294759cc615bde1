"""Makes a Ray node's private directory, and removes its processes and files however it ends.

Ray ties its daemons to the process that started them, but only on Linux, and it removes no files.
So each node runs under a reaper: `python -m workers.cluster.reaper MODULE`, which leads a session
of its own and never loads Ray, so that neither a blocked call nor a sudden exit of Ray stops it.
The reaper's standard output is the channel to the node's owner, and becomes MODULE's input.
"""

import fcntl
import os
import re
import resource
import shutil
import socket
import stat
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from workers.processes import PYTHON, stop_request

DIRECTORY_PREFIX = "chemosweep-ray-"
# Ray keeps sockets in the directory, and a socket's whole path is limited to about 100 bytes.
# It also encodes the path as ASCII, and puts it into commands and patterns for log files.
_PLAIN_PARENT = re.compile(r"[A-Za-z0-9_./+@-]{1,60}")
_SPARE_PARENTS = ("/tmp", "/var/tmp", "/dev/shm")
_DYING_SECONDS = 10
_POLL_SECONDS = 0.05
_SIGN_OFF_SECONDS = 3
# macOS reports no hard limit, but may refuse more than this.
_MACOS_OPEN_FILES = 10240


def claim_directory() -> tuple[Path, int]:
    """A new private directory, and a descriptor that marks it as in use while it is open."""
    directory = _new_directory()
    _remove_abandoned(directory.parent)
    claim = os.open(directory, os.O_RDONLY)
    # Some network file systems cannot lock; there, no directory is removed as abandoned.
    with suppress(OSError):
        fcntl.flock(claim, fcntl.LOCK_EX)
        _lock_mark(directory).touch()
    return directory, claim


def _lock_mark(directory: Path) -> Path:
    """Exists once this host has locked the directory. Other hosts may not see the lock."""
    return directory / f"locked-on-{socket.gethostname()}"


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
            if directory.lstat().st_uid != os.getuid() or not _lock_mark(directory).exists():
                continue
            descriptor = os.open(directory, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(directory)
            finally:
                os.close(descriptor)


def _session_members(session: int) -> Iterator[psutil.Process]:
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
    while (members := list(_session_members(session))) and time.monotonic() < deadline:
        for member in members:
            with suppress(psutil.Error):
                member.kill()
        time.sleep(0.01)
    shutil.rmtree(directory, ignore_errors=True)


def main(module: str) -> None:
    directory = Path.cwd()
    stopping = stop_request()
    _raise_limits()
    try:
        command = [*PYTHON, "-m", "workers.cluster.lean_import", module]
        node = subprocess.Popen(command, stdin=sys.stdout, stdout=sys.stderr)
        # Let go of the channel, so that the owner sees it close as soon as the node dies.
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        while not stopping.is_set() and node.poll() is None:
            time.sleep(_POLL_SECONDS)
        _leave_cluster()
        node.kill()
        node.wait()
    finally:
        clear_away(os.getpid(), directory)


def _raise_limits() -> None:
    """Ray's daemons hold sockets for every actor, and each actor has dozens of threads."""
    for limit in (resource.RLIMIT_NOFILE, resource.RLIMIT_NPROC):
        soft, hard = resource.getrlimit(limit)
        try:
            resource.setrlimit(limit, (hard, hard))
        except (ValueError, OSError):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (max(soft, _MACOS_OPEN_FILES), hard))


def _leave_cluster() -> None:
    """Let a joined node sign off, so that the head frees its actors now and not after a timeout."""
    with suppress(psutil.Error):
        by_name = {member.name(): member for member in _session_members(os.getpid())}
        if "raylet" in by_name and "gcs_server" not in by_name:
            raylet = by_name["raylet"]
            raylet.terminate()
            deadline = time.monotonic() + _SIGN_OFF_SECONDS
            while raylet.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(_POLL_SECONDS)


if __name__ == "__main__":
    main(sys.argv[1])
