"""A sweep's calls to child processes, which go on while the scheduler takes its turns."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, NamedTuple, TypeVar

from service.children import CHILDREN
from service.errors import CallFailed, Unavailable

Result = TypeVar("Result")

# After this time, a sweep says that it waits for a batch.
SLOW_SECONDS = 5.0


def in_thread(work: Callable[[], Result]) -> Future[Result]:
    """Not in an executor, whose threads would hold up the exit, and could all be stuck."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    try:
        threading.Thread(target=run, daemon=True).start()
    except RuntimeError as error:
        # Threads count against the limit on processes.
        future.set_exception(Unavailable(f"cannot start a process: {error}"))
    return future


class _Batch(NamedTuple):
    """`obstacle` says why the previous try could not begin."""

    work: Callable[[], Any]
    then: Callable[[Any], None]
    reason_if_slow: str
    started_at: float = 0.0
    obstacle: str | None = None


class Calls:
    """`seconds` limits each function. `wake` is called, from another thread, when a batch ends."""

    def __init__(self, packed_plugins: bytes, seconds: float, wake: Callable[[], None]) -> None:
        self._plugins, self._seconds, self._wake = packed_plugins, seconds, wake
        self._batches: dict[Future[Any], _Batch] = {}
        self._abandoned = threading.Event()

    def __len__(self) -> int:
        return len(self._batches)

    def start(
        self,
        task: str,
        functions: Sequence[Callable[[], Result]],
        then: Callable[[list[Result | CallFailed]], None],
        *,
        time_factor: int = 1,
    ) -> None:
        """Start a batch. A later `finish` passes its outcomes to `then`. Users may see `task`."""
        seconds = self._seconds * time_factor

        def work() -> list[Result | CallFailed]:
            return CHILDREN.call_each(functions, self._plugins, seconds, self._abandoned.is_set)

        slow = f"{task} has taken over {SLOW_SECONDS:g} s so far; a call fails after {seconds:g} s"
        self._try(_Batch(work, then, slow))

    def finish(self) -> None:
        """Pass on the outcomes of the batches that have ended, and retry those without a child."""
        for future in [each for each in self._batches if each.done()]:
            batch = self._batches.pop(future)
            if isinstance(error := future.exception(), Unavailable):
                self._try(batch._replace(obstacle=f"the scheduler {error}"))
            else:
                batch.then(future.result())

    def waiting_reason(self) -> str | None:
        batches, long_ago = self._batches.values(), time.monotonic() - SLOW_SECONDS
        reasons = (b.reason_if_slow if b.started_at <= long_ago else b.obstacle for b in batches)
        return next(filter(None, reasons), None)

    def abandon(self) -> None:
        self._abandoned.set()

    def _try(self, batch: _Batch) -> None:
        future = in_thread(batch.work)
        self._batches[future] = batch._replace(started_at=time.monotonic())
        # Waking the scheduler for a try that has failed would make it spin.
        future.add_done_callback(lambda done: None if done.exception() else self._wake())
