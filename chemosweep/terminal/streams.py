"""Standard streams that may be lost: to a closed terminal, a closed pipe or a full disk."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO


class _Forgiving:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()


@contextmanager
def forgiving_stderr() -> Iterator[None]:
    """Drop the messages that cannot be shown, and go on. A notebook's stream is left alone."""
    stream = sys.stderr
    if stream is not None and not isinstance(stream, io.TextIOWrapper):
        yield
        return
    sys.stderr = _Forgiving(stream or io.StringIO())
    try:
        yield
    finally:
        sys.stderr = stream
        _discard_unwritten(stream)


def discard_lost_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        _discard_unwritten(stream)


def _discard_unwritten(stream: TextIO | None) -> None:
    """Empty the buffer. Python would else flush it at exit, fail, and give exit status 120."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        # Only a successful flush empties the buffer, so flush to /dev/null. Then restore the
        # stream, since a full disk may get free space again.
        original = os.dup(stream.fileno())
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        stream.flush()
        os.dup2(original, stream.fileno())
        os.close(original)
