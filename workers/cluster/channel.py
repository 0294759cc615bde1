"""How a node's process and its owner talk to each other."""

import pickle
import queue
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass

from workers.cluster.addresses import Address

# A scheduler is busy with other things, so one read takes all that has piled up meanwhile.
_READ_BYTES = 1 << 20
_FLUSH_SECONDS = 5.0


@dataclass(frozen=True, kw_only=True)
class NodePlan:
    """The owner's first message: join `head`, or else be a head on `port` (0 for any free one).

    By default a node takes every CPU it may use, and the address by which it reaches the head.
    Nobody joins a `private` head.
    """

    head: Address | None = None
    host: str | None = None
    port: int = 0
    cpus: int | None = None
    private: bool = False


@dataclass(frozen=True)
class RayImported:
    """A node's first message. A later fault may lie with the head, an earlier one cannot."""


@dataclass(frozen=True)
class Started:
    head: Address
    cpus: int
    wanted_cpus: int

    @property
    def warning(self) -> str | None:
        if self.cpus == self.wanted_cpus:
            return None
        return f"There is memory for only {self.cpus} of the {self.wanted_cpus} CPUs."


@dataclass(frozen=True)
class Stopped:
    """A node's last message.

    `needs_user`: trying again will not help. `may_be_remote`: the cause may lie with the head.
    """

    reason: str
    needs_user: bool = False
    may_be_remote: bool = False


class Channel:
    """One end of a private socket pair. Sending never blocks, even if the other end is frozen."""

    def __init__(self, end: socket.socket) -> None:
        self.socket = end
        self._inbox = end.makefile("rb", buffering=_READ_BYTES)
        self._outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write, name="ray-channel", daemon=True)
        self._writer.start()

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def receive(self) -> object | None:
        """The next message, or None once the other end has gone."""
        try:
            message: object = pickle.load(self._inbox)
        except TimeoutError:
            return Stopped(f"it has been silent for {self.socket.gettimeout():g} s")
        except (EOFError, OSError, pickle.UnpicklingError):
            return None
        return message

    def flush(self) -> None:
        """Deliver what was sent, and then None, which marks the end."""
        self._outbox.put(None)
        self._writer.join(_FLUSH_SECONDS)

    def hang_up(self) -> None:
        """From any thread: make `receive` return None, at both ends."""
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.flush()
        self._inbox.close()
        self.socket.close()

    def _write(self) -> None:
        while True:
            messages = [self._outbox.get()]
            messages += [self._outbox.get() for _ in range(self._outbox.qsize())]
            try:
                self.socket.sendall(b"".join(map(pickle.dumps, messages)))
            except OSError:
                self.hang_up()
                return
            if None in messages:
                return
