"""Calls functions in child processes, so that users' code can neither end nor hang the service.

A child is kept for later calls. Run as a program, this file is that child.
"""

import gc
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar

import psutil

from service.errors import CallFailed, ServiceProblem, TookTooLong, Unavailable
from simcore import InputError, plugins
from simcore.usercode.tracebacks import explain, is_users_mistake
from workers.processes import ONE_THREAD, child_environment, end_with_parent, start_child

Result = TypeVar("Result")

# If no child has come free for this long, all may be stuck, and the next call gets a new one.
_PATIENCE_SECONDS = 1.0
# How often a call checks that its child lives, and that somebody still waits for it.
_CHECK_SECONDS = 0.5
# A child that has grown to this size is not kept, since users' code may leak.
_LARGEST_BYTES = 1 << 30


def describe(error: BaseException) -> str:
    if isinstance(error, ServiceProblem | CallFailed):
        return str(error)
    return explain(error) if is_users_mistake(error) else f"{type(error).__name__}: {error}"


class _Child:
    def __init__(self) -> None:
        self.has_started = False
        self._connection, theirs = Pipe()
        with theirs:
            self._process = start_child(
                __name__,
                str(theirs.fileno()),
                pass_fds=[theirs.fileno()],
                env=child_environment() | ONE_THREAD,
                # A loop may print without end.
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def send(self, functions: Sequence[Callable[[], object]], packed_plugins: bytes) -> None:
        # The plug-ins must be active before the functions are unpickled.
        self._connection.send((packed_plugins, len(functions), pickle.dumps(functions)))

    def receive(self, seconds: float, is_abandoned: Callable[[], bool]) -> Any:
        """The next function's outcome. Raises `EOFError` or `OSError` if the child has died."""
        # Counted by checks and not by the clock, which also runs while the job is suspended.
        waited = 0.0
        while waited < seconds and not is_abandoned():
            if self._connection.poll(min(seconds, _CHECK_SECONDS)):
                message = self._connection.recv()
                if self.has_started:
                    return message
                self.has_started = True
            # A process that users' code has forked would keep the connection open.
            elif self._process.poll() is not None:
                raise EOFError
            else:
                waited += _CHECK_SECONDS
        raise TookTooLong(f"still running after {seconds:g} s")

    def is_reusable(self) -> bool:
        with suppress(psutil.Error):
            is_alive = self._process.poll() is None
            return is_alive and psutil.Process(self._process.pid).memory_info().rss < _LARGEST_BYTES
        return False

    def kill(self) -> int:
        """End it with all processes that users' code has started, and give its exit status."""
        descendants = []
        with self._process, self._connection:
            if self._process.poll() is None:
                with suppress(psutil.Error):
                    descendants = psutil.Process(self._process.pid).children(recursive=True)
            self._process.kill()
        for each in descendants:
            with suppress(psutil.Error):
                each.kill()
        return self._process.returncode


class Children:
    """Keeps up to `size` children. Any thread may call, and waits for the outcome."""

    def __init__(self) -> None:
        self.size = 1
        self._idle: list[_Child] = []
        self._busy, self._last_taken = 0, 0.0
        self._freed = threading.Condition()

    def call(
        self,
        function: Callable[[], Result],
        packed_plugins: bytes,
        seconds: float,
        is_abandoned: Callable[[], bool] = lambda: False,
    ) -> Result:
        [outcome] = self.call_each([function], packed_plugins, seconds, is_abandoned)
        if isinstance(outcome, CallFailed):
            raise outcome
        return outcome

    def call_each(
        self,
        functions: Sequence[Callable[[], Result]],
        packed_plugins: bytes,
        seconds: float,
        is_abandoned: Callable[[], bool],
    ) -> list[Result | CallFailed]:
        """Each function has `seconds` to return, and one that fails does not harm the others.

        The functions and their results travel as pickles. Raises `Unavailable` if no child starts.
        """
        outcomes: list[Result | CallFailed] = []
        suspect = None
        while len(outcomes) < len(functions):
            with self._child() as child:
                try:
                    child.send(functions[len(outcomes) :], packed_plugins)
                    while len(outcomes) < len(functions):
                        outcomes.append(child.receive(seconds, is_abandoned))
                except TookTooLong as failure:
                    child.kill()
                    given_up = len(functions) - len(outcomes) if is_abandoned() else 1
                    outcomes += [failure] * given_up
                except (EOFError, OSError):
                    cause = f"ended with status {child.kill()}"
                    # The first death may be no fault of the function, so it gets a second try.
                    if suspect != len(outcomes):
                        suspect = len(outcomes)
                    elif child.has_started:
                        outcomes.append(CallFailed(f"its process {cause}"))
                    else:
                        raise Unavailable(f"cannot start a process: it {cause}") from None
        return outcomes

    def prepare(self) -> None:
        """Start a child now, so that the first call need not wait for one."""
        with suppress(Unavailable), self._child():
            pass

    def close(self) -> None:
        """End the idle children. A busy one ends when its call is abandoned."""
        with self._freed:
            while self._idle:
                self._idle.pop().kill()

    @contextmanager
    def _child(self) -> Iterator[_Child]:
        with self._freed:
            # Children that were killed while idle must not use up a function's two tries.
            while self._idle and not self._idle[-1].is_reusable():
                self._idle.pop().kill()
            while not self._idle and self._busy >= self.size:
                if (wait := self._last_taken + _PATIENCE_SECONDS - time.monotonic()) <= 0:
                    break
                self._freed.wait(wait)
            try:
                child = self._idle.pop() if self._idle else _Child()
            except OSError as error:
                raise Unavailable(f"cannot start a process: {error}") from None
            self._busy, self._last_taken = self._busy + 1, time.monotonic()
        # After an exception, the child may still have outcomes to send.
        is_finished = False
        try:
            yield child
            is_finished = True
        finally:
            with self._freed:
                self._busy -= 1
                if is_finished and len(self._idle) < self.size and child.is_reusable():
                    self._idle.append(child)
                else:
                    child.kill()
                self._freed.notify()


#: The children of this process, which an API and a scheduler in it share.
CHILDREN = Children()


def outcome_of(function: Callable[[], object]) -> bytes:
    """What the function returns, or its `CallFailed`, as a pickle."""
    try:
        return pickle.dumps(function())
    except BaseException as error:
        refusal = InputError(error.message, error.field) if isinstance(error, InputError) else None
        return pickle.dumps(CallFailed(describe(error), refusal))


def main() -> None:
    end_with_parent()
    # Ctrl-C reaches the whole process group, and is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    connection, adopted = Connection(int(sys.argv[1])), b""
    connection.send("started")
    while True:
        packed_plugins, count, pickled = connection.recv()
        try:
            if packed_plugins != adopted:
                plugins.adopt(packed_plugins)
                adopted = packed_plugins
            outcomes = map(outcome_of, pickle.loads(pickled))
        except Exception as error:
            outcomes = map(pickle.dumps, [CallFailed(describe(error))] * count)
        for outcome in outcomes:
            connection.send_bytes(outcome)


if __name__ == "__main__":
    main()
