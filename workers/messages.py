"""What passes between a process and the Ray child that it started."""

import queue
import socket
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

from workers.addresses import Address
from workers.jobs import Job, JobId, Outcome


@dataclass(frozen=True, kw_only=True)
class NodePlan:
    """A node that joins `head`, or else is a head on `port` (0 for any free one).

    By default it takes every CPU it may use, and the address by which it reaches the head.
    """

    head: Address | None = None
    host: str | None = None
    port: int = 0
    cpus: int | None = None


@dataclass(frozen=True, kw_only=True)
class DriverPlan:
    """A driver on a node of its own. Only nodes with the `models` at these versions get work."""

    node: NodePlan
    most_actors: int | None
    models: Mapping[str, int]
    idle_seconds: float


@dataclass(frozen=True)
class Submit:
    jobs: list[Job]


@dataclass(frozen=True)
class Withdraw:
    ids: list[JobId]


@dataclass(frozen=True)
class Expect:
    backlog: int


@dataclass(frozen=True)
class Outcomes:
    outcomes: list[Outcome]


@dataclass(frozen=True)
class Started:
    head: Address
    cpus: int


@dataclass(frozen=True)
class Stopped:
    """The child's last word. `needs_user` means that trying again will not help."""

    reason: str
    needs_user: bool = False


class Channel:
    """One end of a private socket pair. Sending never blocks, even if the other end is frozen."""

    def __init__(self, descriptor: int) -> None:
        self._connection = Connection(descriptor)
        self._outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write, name="ray-channel", daemon=True)
        self._writer.start()

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def receive(self, timeout: float | None = None) -> object | None:
        """The next message, or None once the other end has gone."""
        try:
            if not self._connection.poll(timeout):
                return Stopped(f"it has been silent for {timeout:g} s")
            message: object = self._connection.recv()
        except (EOFError, OSError):
            return None
        return message

    def flush(self) -> None:
        """Deliver what was sent, and send no more."""
        self._outbox.put(None)
        self._writer.join(timeout=5)

    def hang_up(self) -> None:
        """Wake whoever waits in `receive`, at either end."""
        with (
            suppress(OSError),
            socket.fromfd(self._connection.fileno(), socket.AF_UNIX, socket.SOCK_STREAM) as end,
        ):
            end.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.flush()
        self._connection.close()

    def _write(self) -> None:
        with suppress(OSError):
            while (message := self._outbox.get()) is not None:
                self._connection.send(message)
