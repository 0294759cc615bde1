"""A Ray node in a child process, seen from the process that owns it."""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, suppress

from workers.cleanup import claim_directory, clear_away
from workers.environment import ray_environment
from workers.messages import Channel, DriverPlan, NodePlan, Stopped

_LONGEST_DELAY = 10.0
# A child that lived this long was healthy, so its successor starts without delay.
_HEALTHY_SECONDS = 30.0
_KEEPER_SECONDS = 20.0
# A driver reports every second, unless it is stuck in a call to Ray.
STUCK_SECONDS = 120.0


def next_delay(previous: float, lived_seconds: float) -> float:
    """How long to wait before starting a child again.

    >>> next_delay(0, 1), next_delay(2, 1), next_delay(8, 1), next_delay(8, 3600)
    (0.5, 4, 10.0, 0.5)
    """
    if lived_seconds >= _HEALTHY_SECONDS:
        previous = 0
    return min(max(2 * previous, 0.5), _LONGEST_DELAY)


class RayChild:
    """Runs a plan in a session of its own, out of reach of the terminal's Ctrl-C.

    If the owner dies, the keeper clears everything away. If the keeper dies, `close` does.
    """

    def __init__(self, plan: NodePlan | DriverPlan, token: str | None) -> None:
        self._is_driver = isinstance(plan, DriverPlan)
        module = "workers.driver" if self._is_driver else "workers.node"
        self._token = token
        with ExitStack() as resources:
            self._log = resources.enter_context(tempfile.TemporaryFile())
            directory, claim = claim_directory()
            resources.callback(os.close, claim)
            ours, theirs = socket.socketpair()
            with ours, theirs:
                # A default timeout set by the user's program would make them non-blocking.
                ours.setblocking(True)
                theirs.setblocking(True)
                self._keeper = subprocess.Popen(
                    [sys.executable, "-P", "-m", "workers.keeper", str(os.getpid()), module],
                    stdin=theirs.fileno(),
                    stdout=self._log,
                    stderr=self._log,
                    cwd=directory,
                    env=ray_environment(directory, token),
                    pass_fds=[claim],
                    start_new_session=True,
                )
                self._channel = Channel(ours.detach())
            resources.callback(self._channel.close)
            resources.callback(self._keeper.wait)
            resources.callback(clear_away, self._keeper.pid, directory)
            self._resources = resources.pop_all()
        self.send(plan)

    def send(self, message: object) -> None:
        self._channel.send(message)

    def messages(self) -> Iterator[object]:
        """All that the child says. The last message is always a `Stopped`."""
        while (message := self._channel.receive(self._longest_silence())) is not None:
            if isinstance(message, Stopped):
                break
            yield message
        last = message if isinstance(message, Stopped) else Stopped(self._sudden_end())
        reason = last.reason.replace(self._token, "***") if self._token else last.reason
        yield Stopped(reason, last.needs_user)

    def interrupt(self) -> None:
        """From any thread: make `messages` come to its end."""
        self._keeper.terminate()
        self._channel.hang_up()

    def close(self) -> None:
        self._keeper.terminate()
        with self._resources, suppress(subprocess.TimeoutExpired):
            self._keeper.wait(_KEEPER_SECONDS)

    def _longest_silence(self) -> float | None:
        return STUCK_SECONDS if self._is_driver else None

    def _sudden_end(self) -> str:
        size = os.fstat(self._log.fileno()).st_size
        tail = os.pread(self._log.fileno(), 4096, max(0, size - 4096)).decode(errors="replace")
        lines = tail.strip().splitlines()
        return "its process ended suddenly" + (f", after logging: {lines[-1]}" if lines else "")
