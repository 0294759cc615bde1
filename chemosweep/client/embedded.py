"""A private service in a child process, which ends when its owner closes it or dies.

A process of its own keeps the service's threads, signal handlers, logging and module names out
of a user's notebook. Owner and child (`host.py`) exchange JSON lines through two pipes.
"""

import json
import os
import subprocess
import sys
import weakref
from collections.abc import Mapping
from contextlib import suppress

from chemosweep.client import ServiceError
from simcore import InputError
from simcore.usercode.loaded import INSTALL_ROOT

# Time to store the last chunks in a slow database, and then to end Ray.
SHUTDOWN_SECONDS = 60.0


class EmbeddedService:
    def __init__(self, settings: Mapping[str, object]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "chemosweep.client.host"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=_child_environment(),
            # Ctrl-C reaches the owner alone, which may be a notebook that means to go on.
            start_new_session=True,
        )
        self.close = weakref.finalize(self, _stop, self._process, os.getpid())
        try:
            _send(self._process, settings)
            assert self._process.stdout is not None
            greeting = json.loads(self._process.stdout.readline() or "{}")
            if "field" in greeting:
                raise InputError(greeting["error"], greeting["field"])
            if "url" not in greeting:
                raise ServiceError(greeting.get("error", "the embedded service did not start"))
        except BaseException:
            self.close()
            raise
        self.url: str = greeting["url"]
        self.token: str = greeting["token"]

    def attend(self, sweep_id: str) -> None:
        """Have the service work on this sweep. It leaves the database's other sweeps alone."""
        _send(self._process, sweep_id)


def _child_environment() -> dict[str, str]:
    """Puts our packages first, so that (with -P) a user's `workers.py` cannot hide them."""
    environment = dict(os.environ)
    inherited = environment.get("PYTHONPATH")
    if inherited or INSTALL_ROOT.name not in ("site-packages", "dist-packages"):
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(INSTALL_ROOT), inherited]))
    return environment


def _send(process: "subprocess.Popen[bytes]", message: object) -> None:
    assert process.stdin is not None
    # A child that has died is reported by the next read.
    with suppress(BrokenPipeError):
        process.stdin.write(json.dumps(message, default=str).encode() + b"\n")


def _stop(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:
        return
    with process:
        # A fork of the owner may hold the pipe open, so closing it is not enough.
        _send(process, None)
        try:
            process.wait(SHUTDOWN_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
