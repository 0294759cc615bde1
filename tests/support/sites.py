"""A scratch installation in which real commands run, and which notices what they leave behind."""

import atexit
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest

from simcore.kernels.cache import cache_root
from workers.cluster.reaper import DIRECTORY_PREFIX

NOBODY = 65534
# Only a failing test waits this long.
PATIENCE = 180
CHEMOSWEEP = (sys.executable, "-P", "-m", "chemosweep")
DICE = Path(__file__).with_name("dice.py")
DICE_ENTRY = "[chemosweep.models]\ndice = dice:Dice\n"


def wait_until(condition, *, what=None):
    """The first true value of `condition`."""
    deadline, pause = time.monotonic() + PATIENCE, 0.01
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what or condition}"
        time.sleep(pause)
        # Most waits are short. In a long one, asking would take the cores from the work.
        pause = min(1.5 * pause, 0.15)
    return value


def unavailable(reason):
    """CI may not skip."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


class Run(NamedTuple):
    """A chunk of the `dice` model that began."""

    pid: int
    L: int
    fault: int


class Command:
    def __init__(self, arguments, *, log, folder, environment):
        self._out, self._err = log.with_suffix(".out"), log.with_suffix(".err")
        with self._out.open("w") as out, self._err.open("w") as err:
            self.popen = subprocess.Popen(
                arguments,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                start_new_session=True,
            )

    @property
    def out(self):
        return self._out.read_text()

    @property
    def err(self):
        return self._err.read_text()

    def says(self, pattern, *, times=1):
        """Wait until standard error has matched `times` times, and give the last match."""

        def matches():
            ended = self.popen.poll() is not None
            found = re.findall(pattern, self.err)
            assert len(found) >= times or not ended, f"ended without {pattern!r}:\n{self.err}"
            return found[times - 1 :]

        return wait_until(matches, what=pattern)[-1]

    def family(self):
        process = psutil.Process(self.popen.pid)
        return [process, *process.children(recursive=True)]

    def descendants(self, word):
        """Those of its processes that are called `word`, or have it as an argument."""
        found = []
        for process in self.family():
            with suppress(psutil.Error):
                if word == process.name() or word in process.cmdline():
                    found.append(process)
        return found

    def signal_all(self, number):
        send(self.family(), number)

    def wait(self):
        return self.popen.wait(PATIENCE)

    def stop(self):
        self.popen.terminate()
        return self.wait()


def send(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


class Site:
    """Its processes are known by their working directory, which lies in `folder`."""

    def __init__(self, folder):
        self.folder = folder
        self.commands = []
        self.token = secrets.token_hex(16)
        self.secrets = [self.token]
        plugins = folder / "plugins"
        (metadata := plugins / "dice-1.dist-info").mkdir(parents=True)
        (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: dice\nVersion: 1\n")
        (metadata / "entry_points.txt").write_text(DICE_ENTRY)
        shutil.copy(DICE, plugins)
        self.variables = {
            "PYTHONPATH": str(plugins),
            "TMPDIR": str(folder),
            "DICE_FOLDER": str(folder),
            "CHEMOSWEEP_CACHE": str(cache_root()),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": self.token,
            "RAY_AUTH_TOKEN_PATH": str(folder / "ray-token"),
        }
        (folder / "runs").touch()

    def start(self, *arguments, program=CHEMOSWEEP, prefix=(), **variables):
        command = Command(
            [*prefix, *program, *map(str, arguments)],
            log=self.folder / f"command-{len(self.commands)}",
            folder=self.folder,
            environment=os.environ | self.variables | variables,
        )
        self.commands.append(command)
        return command

    def head(self, *arguments, **options):
        """A running head, with its `address`."""
        head = self.start("head", "--port", 0, *arguments, **options)
        head.address = head.says(r"ready at ([\d.:]+)")
        return head

    def worker(self, address, **options):
        worker = self.start("worker", "--ray", address, "--cpus", 1, **options)
        worker.says("Joined the head")
        return worker

    @contextmanager
    def dice(self, state, *, after=0):
        """Have the dice `broken`, `hurried`, or on `hold` after so many more chunks."""
        (self.folder / state).write_text(str(len(self.runs()) + after))
        try:
            yield
        finally:
            (self.folder / state).unlink()

    def runs(self):
        lines = (self.folder / "runs").read_text().splitlines()
        return [Run(*map(int, line.split())) for line in lines]

    def processes(self):
        return [
            process
            for process in psutil.process_iter(["cwd"])
            if Path(process.info["cwd"] or "/").is_relative_to(self.folder)
            and process.pid != os.getpid()
        ]

    def ray_directories(self):
        return list(self.folder.glob(f"{DIRECTORY_PREFIX}*"))

    def strays(self):
        """Processes that belong to no running command."""
        strays = set(self.processes())
        for command in self.commands:
            if command.popen.poll() is None:
                strays -= set(command.family())
        return strays

    def assert_nothing_left(self):
        wait_until(lambda: not self.processes(), what="all processes to end")
        assert not self.ray_directories()
        for command in self.commands:
            assert not any(secret in command.out + command.err for secret in self.secrets)

    def shut_down(self):
        for command in reversed(self.commands):
            if command.popen.poll() is None:
                command.stop()
        self.assert_nothing_left()


@contextmanager
def open_site():
    # pytest's own folders are too deep for the sockets that Ray keeps there.
    with tempfile.TemporaryDirectory(prefix="site-", ignore_cleanup_errors=True) as folder:
        site = Site(Path(folder).resolve())
        try:
            yield site
        finally:
            while processes := site.processes():
                send(processes, signal.SIGKILL)
            for command in site.commands:
                command.wait()
                # pytest shows this if the test failed.
                if command.err:
                    print(f"--- {command.popen.args[-6:]}\n{command.err[-6000:]}")


def free_port():
    """A loopback port that refuses connections until a server is told to listen on it.

    A socket stays bound to it, so Linux gives it to nobody who asks for any port, even while
    that server restarts. A server can still name it, since all of them set SO_REUSEADDR.
    """
    holder = socket.socket()
    atexit.register(holder.close)
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder.getsockname()[1]


def open_to_nobody(*paths):
    """Those of the paths, and of all below them, that the account `nobody` can read or write."""
    find = ["find", *map(str, paths), "(", "-readable", "-o", "-writable", ")", "-print"]
    other = {"user": NOBODY, "group": NOBODY, "extra_groups": [], "cwd": "/"}
    return subprocess.run(find, capture_output=True, text=True, check=False, **other).stdout.split()
