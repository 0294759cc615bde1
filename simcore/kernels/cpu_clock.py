"""A thread's CPU time, less what it spent compiling."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Excluded(threading.local):
    seconds = 0.0


_excluded = _Excluded()


def working_seconds() -> float:
    """Only differences of this clock mean something."""
    return time.thread_time() - _excluded.seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop `working_seconds` for a while. May be nested."""
    stopped_at = working_seconds()
    try:
        yield
    finally:
        _excluded.seconds = time.thread_time() - stopped_at
