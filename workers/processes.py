"""Starting, restarting and ending child processes.

A child's standard input is a pipe that its parent holds open, and the child ends when that pipe
closes. The parent closes it to stop the child. If the parent dies, the operating system does.
"""

import fcntl
import logging
import os
import select
import signal
import site
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

# With -P, a user's own `service` or `workers` in the working folder cannot hide ours.
PYTHON = (sys.executable, "-P")
# There is a process for each CPU already, so numerical libraries must not start threads.
ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("MKL", "NUMBA", "NUMEXPR", "OMP", "OPENBLAS")
} | {"VECLIB_MAXIMUM_THREADS": "1"}

_SHORTEST_PAUSE = 0.5
_LONGEST_PAUSE = 10.0
# A child that lived this long did not fail at its start.
_HEALTHY_SECONDS = 30.0

_log = logging.getLogger(__name__)


def child_environment() -> dict[str, str]:
    """Our variables, with our packages put first wherever PYTHONPATH might hide them."""
    given = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    path = [str(Path(entry).absolute()) for entry in given if entry]
    ours = str(Path(__file__).parents[1])
    installed = ours in (*site.getsitepackages(), site.getusersitepackages())
    packages = ("service", "workers", "sweepspec", "simcore")
    hidden = any(PathFinder.find_spec(name, path) for name in packages)
    if hidden or not installed:
        path = [ours, *(entry for entry in path if entry != ours)]
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}


def start_child(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Run a module that calls `end_with_parent`. The options are those of `Popen`."""
    return subprocess.Popen([*PYTHON, "-m", module, *arguments], stdin=subprocess.PIPE, **options)


@contextmanager
def handing_down(content: bytes) -> Iterator[list[int]]:
    """Pass bytes to a child: give it these descriptors both as `pass_fds` and as last arguments.

    The child reads the bytes with `handed_down`. The file has no name, so nobody else can change
    it. An environment variable would be too small.
    """
    if not content:
        yield []
        return
    with tempfile.TemporaryFile() as file:
        file.write(content)
        file.seek(0)
        yield [file.fileno()]


def handed_down(arguments: Sequence[str]) -> bytes:
    if not arguments:
        return b""
    with os.fdopen(int(arguments[0]), "rb") as file:
        return file.read()


def stop_child(child: "subprocess.Popen[bytes]", *, patience: float) -> None:
    """Ask a child to end, and kill it if it has not after `patience` seconds."""
    assert child.stdin
    child.stdin.close()
    try:
        child.wait(patience)
    except subprocess.TimeoutExpired:
        _log.warning("process %d does not stop, and is killed", child.pid)
        child.kill()
        child.wait()


def keep_running(run_child: Callable[[], None], stopping: threading.Event) -> None:
    """Call `run_child` again whenever it returns, until `stopping` is set.

    The pause before a restart doubles for as long as the child keeps failing at its start.
    """
    pause = 0.0
    while not stopping.wait(pause):
        began = time.monotonic()
        run_child()
        if time.monotonic() - began >= _HEALTHY_SECONDS:
            pause = 0.0
        pause = min(max(2 * pause, _SHORTEST_PAUSE), _LONGEST_PAUSE)


def end_with_parent() -> None:
    """Get the signal SIGIO when standard input closes.

    Unhandled, it ends even compiled code on Linux. macOS ignores it, so a child without a
    handler must also come to an end by itself.
    """
    fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC)
    already_closed, _, _ = select.select([0], [], [], 0)
    if already_closed:
        signal.raise_signal(signal.SIGIO)


def stop_request() -> threading.Event:
    """For a child that has to clear up first: an event that is set when it should end."""
    stopping = threading.Event()
    numbers = [signal.SIGINT, signal.SIGTERM, signal.SIGIO]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As it is under nohup.
        numbers.append(signal.SIGHUP)
    for number in numbers:
        signal.signal(number, lambda *_: stopping.set())
    end_with_parent()
    return stopping
