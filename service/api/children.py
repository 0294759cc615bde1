"""Calls a function in a child process, so that a model or a formula cannot end or hang the API.

Run as a program, this file is that child.
"""

import asyncio
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress

from service.errors import Conflict
from simcore import plugins
from simcore.usercode.loaded import active
from simcore.usercode.tracebacks import explain
from sweepspec.reply_base import json_text
from workers.processes import (
    ONE_THREAD,
    PYTHON,
    child_environment,
    end_with_parent,
    handed_down,
    handing_down,
)

# The first snapshot of a model may have to compile its kernels.
TIME_LIMIT_SECONDS = 120.0
_KEPT_REPLIES = 16


class Children:
    """Runs one child at a time, and keeps the latest replies.

    For error messages, `what` names a reply, and `advice` says what to do if it takes too long.
    """

    def __init__(self, what: str, advice: str) -> None:
        self._what, self._advice = what, advice
        self._lock = asyncio.Lock()
        self._kept: dict[bytes, bytes] = {}

    async def call(
        self, function: Callable[[], object], is_abandoned: Callable[[], Awaitable[bool]]
    ) -> bytes:
        """What the function returns, as JSON. The function travels as a pickle."""
        # The plug-ins must be active before the function is unpickled.
        job = pickle.dumps((active().packed, pickle.dumps(function)))
        key = hashlib.sha256(job).digest()
        if key in self._kept:
            return self._kept[key]
        try:
            async with asyncio.timeout(TIME_LIMIT_SECONDS), self._lock:
                if key not in self._kept:
                    if await is_abandoned():
                        raise Conflict(f"nobody is waiting for the {self._what} any more")
                    self._kept[key] = await _run_child(job, self._what)
                if len(self._kept) > _KEPT_REPLIES:
                    del self._kept[next(iter(self._kept))]
                return self._kept[key]
        except TimeoutError:
            problem = f"no {self._what} within {TIME_LIMIT_SECONDS:g} s"
            raise Conflict(f"{problem}; {self._advice}") from None


async def _run_child(job: bytes, what: str) -> bytes:
    # The child ends when its input closes. asyncio gets no pipe of its own: it would wait until
    # that is closed by every process that users' code has started.
    read_end, write_end = os.pipe()
    with os.fdopen(read_end) as stdin, os.fdopen(write_end, "w"), tempfile.TemporaryFile() as reply:
        with handing_down(job) as files:
            child = await asyncio.create_subprocess_exec(
                *(*PYTHON, "-m", __name__, *map(str, files)),
                stdin=stdin,
                stdout=reply,
                stderr=asyncio.subprocess.DEVNULL,
                env=child_environment() | ONE_THREAD,
                pass_fds=files,
            )
        try:
            await child.wait()
        finally:
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()
        reply.seek(0)
        output = reply.read()
    if child.returncode != 0 or not output:
        cause = output[:300].decode(errors="replace") or f"exit status {child.returncode}"
        raise Conflict(f"the {what} failed: {cause}")
    return output


def main() -> None:
    """Write the reply to standard output, or write the cause of a failure there and exit with 1."""
    end_with_parent()
    packed_plugins, function = pickle.loads(handed_down(sys.argv[1:]))
    with os.fdopen(os.dup(1), "w", errors="replace") as reply:
        # What users' code prints is thrown away, since a loop may print without end.
        os.dup2(2, 1)
        try:
            plugins.adopt(packed_plugins)
            reply.write(json_text(pickle.loads(function)()))
        except BaseException as error:
            reply.write(explain(error).partition("\n")[0])
            sys.exit(1)


if __name__ == "__main__":
    main()
