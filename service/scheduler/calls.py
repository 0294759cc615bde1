"""A sweep's calls to child processes, which go on while the scheduler takes its turns."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, TypeVar

from service.children import CHILDREN
from service.errors import CallFailed

Result = TypeVar("Result")


def in_thread(work: Callable[[], Result]) -> Future[Result]:
    """Not in an executor, whose threads would hold up the exit, and could all be stuck."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


class Calls:
    """`seconds` limits each function. `wake` is called, from another thread, when a batch ends."""

    def __init__(self, packed_plugins: bytes, seconds: float, wake: Callable[[], None]) -> None:
        self._plugins, self._seconds, self._wake = packed_plugins, seconds, wake
        self._batches: dict[Future[Any], Callable[[Any], None]] = {}
        self._abandoned = threading.Event()

    def __len__(self) -> int:
        return len(self._batches)

    def start(
        self,
        functions: Sequence[Callable[[], Result]],
        then: Callable[[list[Result | CallFailed]], None],
        *,
        time_factor: int = 1,
    ) -> None:
        """Start a batch. A later `finish` passes its outcomes to `then`."""
        limits = self._seconds * time_factor, self._abandoned.is_set
        batch = in_thread(lambda: CHILDREN.call_each(functions, self._plugins, *limits))
        self._batches[batch] = then
        batch.add_done_callback(lambda _: self._wake())

    def finish(self) -> None:
        for batch in [each for each in self._batches if each.done()]:
            self._batches.pop(batch)(batch.result())

    def abandon(self) -> None:
        self._abandoned.set()
