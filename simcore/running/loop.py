"""One run of any model: warm up, watch a window, and go on until its searches have ended.

The loop joins three parts, none of which knows the others. `Dynamics` moves the searchers,
`SteadyStart` says when searches begin, and watchers add up what they are shown. First passage is
always recorded, on the lattice's sites or on probes between the disks.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.interface.search import Request, Search
from simcore.interface.watching import Block, Rows, Window
from simcore.kernels.cpu_clock import off_the_clock
from simcore.observables import watchers_for


class Dynamics(ABC):
    """The state of one run, and how it advances."""

    @abstractmethod
    def advance(self, steps: int) -> NDArray[Any]:
        """Take so many steps, and return the searchers' path. The next call overwrites it."""

    @abstractmethod
    def window(self, steps: int) -> Window:
        """Describe the box, and a window of so many steps, to the watchers."""

    @abstractmethod
    def latest_block(self, start: int, frames: Rows) -> Block:
        """The steps of the last `advance`, which began at step `start`, as watchers see them."""

    def warm_up(self, steps: int, block: int) -> None:
        self.skip(steps, block)

    def skip(self, steps: int, block: int) -> None:
        for _, length in in_blocks(0, steps, block):
            self.advance(length)


@dataclass(frozen=True, kw_only=True)
class SteadyStart:
    """After `warmup`, searches begin at every step of `window`. All durations are in steps."""

    warmup: int
    window: int
    #: The closing run after the window lets searches end. It usually lasts `closing`, and is cut
    #: off at `cap`.
    closing: float
    cap: int
    #: The steps that are taken in one call, before the window's end and after it.
    block: int
    closing_block: int
    #: Costly measurements are made at so many frames in the window, or else once in every stride.
    frames: int = 0
    frame_stride: int = 0

    @property
    def usual_steps(self) -> float:
        return self.warmup + self.window + self.closing

    def blocks(self) -> Iterator[tuple[int, int]]:
        """The first step and the length of each block, from the opening of the window."""
        yield from in_blocks(0, self.window, self.block)
        yield from in_blocks(self.window, self.window + self.cap, self.closing_block)

    def frames_in(self, first: int, length: int) -> Rows:
        if self.frame_stride:
            return slice(-first % self.frame_stride, None, self.frame_stride)
        begin, end = self._frame_steps.searchsorted([first, first + length])
        return self._frame_steps[begin:end] - first

    @cached_property
    def _frame_steps(self) -> NDArray[np.int64]:
        return np.linspace(0, self.window, self.frames, endpoint=False).astype(np.int64)


def in_blocks(first: int, end: int, block: int) -> Iterator[tuple[int, int]]:
    """Cut a span of steps into blocks, each as its first step and its length.

    >>> list(in_blocks(10, 20, 4))
    [(10, 4), (14, 4), (18, 2)]
    """
    return ((step, min(block, end - step)) for step in range(first, end, block))


def run_loop(dynamics: Dynamics, start: SteadyStart, request: Request) -> Search:
    # These load numba, which a process that only checks parameters can do without.
    with off_the_clock():
        from simcore.running.first_passage import PassageToSites
        from simcore.running.probes import PassageToProbes

    window = dynamics.window(start.window)
    first_passage = PassageToSites(window) if window.on_lattice else PassageToProbes(window)
    watchers = watchers_for(request, window)
    dynamics.warm_up(start.warmup, start.block)
    for step, length in start.blocks():
        first_passage.see(dynamics.advance(length))
        is_closing = step >= window.steps
        if present := [each for each in watchers if each.stays_to_the_end or not is_closing]:
            block = dynamics.latest_block(step, start.frames_in(step, length))
            for watcher in present:
                watcher.see(block)
        if is_closing and first_passage.is_complete(request.power):
            break
    passage = first_passage.passage()
    return Search.of(passage, *(watcher.sums(passage) for watcher in watchers))
