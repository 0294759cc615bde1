"""The field for watchers. It is computed a second time, along the steps that the run has taken.

The run's own field would not do. It may be missing, or right only where it is sensed, and to stop
the run at each frame could change its random numbers or its rounding.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Block
from simcore.time_grid import Floats

# The fields of one block take at most so much, unless there is only one.
_BLOCK_BYTES = 2**24
# For forecasts: a block's fields, those of the one before, and what is made of them on the way.
_COPIES = 6


class FieldReplay(ABC):
    """A field of `points` × `points` values, which lags behind the run by at most one block."""

    def __init__(self, points: int) -> None:
        self._points, self._followed = points, 0
        self._steps: NDArray[Any] = np.empty(0)

    @abstractmethod
    def _follow(self, steps: NDArray[Any], /) -> None:
        """Advance the field by one step for each row, which says where the searchers secrete."""

    @abstractmethod
    def _picture(self) -> Floats:
        """The field as it is now."""

    def queue(self, steps: NDArray[Any], first: int = 0) -> None:
        """Note the run's latest steps. Rows before `first` are no steps, but the state at t = 0."""
        self._steps, self._followed = steps, first

    def catch_up(self) -> None:
        """Follow the rest of the queued steps, before the run overwrites their array."""
        self._follow_until(len(self._steps))

    def with_fields(self, block: Block, length: int) -> Iterator[Block]:
        """The queued `block` with its frames' fields, cut into parts if those take much memory."""
        frames, shape = np.arange(length)[block.frames], (self._points, self._points)
        most = max(_BLOCK_BYTES // (8 * self._points**2), 1)
        for begin, end in pairwise([0, *frames[most::most].tolist(), length]):
            rows = frames[(begin <= frames) & (frames < end)]
            fields = np.empty((len(rows), *shape))
            for field, row in zip(fields, rows, strict=True):
                self._follow_until(row + 1)
                field[:] = self._picture()
            yield replace(block._part(begin, end), frames=rows - begin, _frame_fields=fields)

    def _follow_until(self, end: int) -> None:
        if end > self._followed:
            self._follow(self._steps[self._followed : end])
            self._followed = end


def bytes_of_fields(points: int) -> float:
    return _COPIES * max(_BLOCK_BYTES, 8 * points**2)
