"""A Ray node in a child process, seen from the process that owns it."""

import os
import socket
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack

from workers.cluster.channel import Channel, NodePlan, RayImported, Stopped
from workers.cluster.cleanup import claim_directory, clear_away
from workers.cluster.environment import NO_KEEPALIVE, ray_environment
from workers.processes import start_child, stop_child

# Longer than the keeper can take to leave the cluster and to clear up.
_KEEPER_SECONDS = 20.0
_LOG_TAIL_BYTES = 4096


class NodeProcess:
    """Runs `module` under a keeper, in a session out of reach of the terminal's Ctrl-C.

    If the owner dies, the keeper clears everything away. If the keeper dies, `close` does.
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
                keeper = start_child(
                    "workers.cluster.keeper",
                    module,
                    stdout=theirs,
                    stderr=self._log,
                    cwd=directory,
                    env=ray_environment(directory, token) | (NO_KEEPALIVE if plan.private else {}),
                    pass_fds=[claim],
                    start_new_session=True,
                )
            resources.callback(clear_away, keeper.pid, directory)
            resources.callback(stop_child, keeper, patience=_KEEPER_SECONDS)
            self.close = resources.pop_all().close
        self.channel.send(plan)

    def messages(self) -> Iterator[object]:
        """All that the node says. The last message is always a `Stopped`."""
        has_loaded = False
        while not isinstance(message := self.channel.receive() or self._sudden_end(), Stopped):
            if isinstance(message, RayImported):
                has_loaded = True
            else:
                yield message
        reason = message.reason.replace(self._token, "***") if self._token else message.reason
        yield Stopped(reason, message.needs_user, may_be_remote=self._joins and has_loaded)

    def _sudden_end(self) -> Stopped:
        log = self._log.fileno()
        tail = os.pread(log, _LOG_TAIL_BYTES, max(0, os.fstat(log).st_size - _LOG_TAIL_BYTES))
        lines = tail.decode(errors="replace").strip().splitlines()
        last_words = f", after logging: {lines[-1]}" if lines else ""
        return Stopped(f"its process ended suddenly{last_words}")
