"""A Ray node in a child process, seen from the process that owns it."""

import os
import socket
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack

from workers.cluster.channel import Channel, NodePlan, RayImported, Stopped
from workers.cluster.environment import NO_KEEPALIVE, ray_environment
from workers.cluster.reaper import claim_directory, clear_away
from workers.processes import start_child, stop_child

# Longer than the reaper can take to leave the cluster and to clear up.
_REAPER_SECONDS = 20.0
_LOG_TAIL_BYTES = 4096
# One failed start may be bad luck, such as a port that somebody else took first.
_MOST_FAILED_STARTS = 3


class NodeProcess:
    """Runs `module` under a reaper, in a session out of reach of the terminal's Ctrl-C.

    If the owner dies, the reaper clears everything away. If the reaper dies, `close` does.
    A node that says nothing for `longest_silence` seconds counts as stopped.
    """

    def __init__(
        self, module: str, plan: NodePlan, token: str | None, *, longest_silence: float | None
    ) -> None:
        self._token, self._joins = token, plan.head is not None
        with ExitStack() as resources:
            self._log = resources.enter_context(tempfile.TemporaryFile())
            directory, claim = claim_directory()
            resources.callback(os.close, claim)
            ours, theirs = socket.socketpair()
            ours.settimeout(longest_silence)
            theirs.settimeout(None)
            self.channel = Channel(ours)
            resources.callback(self.channel.close)
            with theirs:
                reaper = start_child(
                    "workers.cluster.reaper",
                    module,
                    stdout=theirs,
                    stderr=self._log,
                    cwd=directory,
                    env=ray_environment(directory, token) | (NO_KEEPALIVE if plan.private else {}),
                    pass_fds=[claim],
                    start_new_session=True,
                )
            resources.callback(clear_away, reaper.pid, directory)
            resources.callback(stop_child, reaper, patience=_REAPER_SECONDS)
            self.close = resources.pop_all().close
        self.channel.send(plan)

    def messages(self) -> Iterator[object]:
        """All that the node says. The last message is always a `Stopped`."""
        has_imported_ray = False
        while not isinstance(message := self.channel.receive() or self._sudden_end(), Stopped):
            if isinstance(message, RayImported):
                has_imported_ray = True
            else:
                yield message
        reason = message.reason.replace(self._token, "***") if self._token else message.reason
        yield Stopped(reason, message.needs_user, may_be_remote=self._joins and has_imported_ray)

    def _sudden_end(self) -> Stopped:
        log = self._log.fileno()
        tail = os.pread(log, _LOG_TAIL_BYTES, max(0, os.fstat(log).st_size - _LOG_TAIL_BYTES))
        lines = tail.decode(errors="replace").strip().splitlines()
        last_words = f", after logging: {lines[-1]}" if lines else ""
        return Stopped(f"its process ended suddenly{last_words}")


class FailedStarts:
    """Tells a node's faults that may heal from lasting ones, by counting failed starts in a row.

    >>> starts = FailedStarts()
    >>> [starts.is_lasting(Stopped("no ray")) for _ in range(3)]
    [False, False, True]
    >>> starts.is_lasting(Stopped("no head answers", may_be_remote=True))
    False
    """

    _count = 0

    def succeeded(self) -> None:
        # When the node that has just started ends, that is not a failed start.
        self._count = -1

    def is_lasting(self, stopped: Stopped) -> bool:
        self._count = 0 if stopped.may_be_remote else self._count + 1
        return stopped.needs_user or self._count >= _MOST_FAILED_STARTS
