"""One run of any model: warm up, watch a window, and go on until its searches have ended.

The loop joins three parts, none of which knows the others. `Dynamics` moves the searchers,
`Timing` says when searches begin, and watchers add up what they are shown. First passage is
always recorded, on the lattice's sites or on probes between the disks.

Searches that begin with the run need neither warm-up nor window. Such a run is short, so
`run_batch` makes several and gives their mean, which is then sent and stored as one.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.interface.search import (
    EARLY_SURVIVAL,
    MEAN_SQUARE,
    RUNS,
    SEARCHES,
    Passage,
    PassageTimes,
    Request,
    Search,
)
from simcore.interface.watching import Block, Rows, Window
from simcore.kernels.cpu_clock import off_the_clock
from simcore.observables import reads_field, watchers_for
from simcore.running.replay import FieldReplay
from simcore.statistics.curves import to_single
from simcore.time_grid import NODES, node_at_or_below

# A few targets have an S(t) with steps and sharp fronts that the time grid cannot follow. By this
# time, a median that is off by half a step is off by 0.1%.
_EARLY_STEPS = 512


class Dynamics(ABC):
    """The state of one run, and how it advances."""

    #: If a watcher reads the field, `advance` passes its steps on to this.
    replay: FieldReplay | None = None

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
class Timing:
    """After `warmup`, searches begin at every step of `window`. All durations are in steps.

    If both are 0, searches begin with the run.
    """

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
    #: The runs in a batch.
    runs: int = 1

    @classmethod
    def with_run(
        cls, *, usual: float, cap: float, block: int, frame_stride: int, runs: int
    ) -> "Timing":
        return cls(
            warmup=0,
            window=0,
            closing=usual,
            # Unfinished searches are censored at a node, and a lattice run's first row is t = 0.
            cap=int(NODES[node_at_or_below(cap)]) + 1,
            block=block,
            closing_block=block,
            frame_stride=frame_stride,
            runs=runs,
        )

    @property
    def usual_steps(self) -> float:
        return self.runs * (self.warmup + self.window + self.closing)

    @property
    def usual_frames(self) -> float:
        return self.frames or self.runs * (1 + (self.window or self.closing) / self.frame_stride)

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


def run_loop(dynamics: Dynamics, start: Timing, request: Request) -> Search:
    # These load numba, which a process that only checks parameters can do without.
    with off_the_clock():
        from simcore.running.first_passage import PassageToSites
        from simcore.running.probes import PassageToProbes

    window = dynamics.window(start.window)
    first_passage = PassageToSites(window) if window.on_lattice else PassageToProbes(window)
    watchers = watchers_for(request, window)
    readers = {name for name in watchers if dynamics.replay and reads_field(name)}
    passage = None
    dynamics.warm_up(start.warmup, start.block)
    for step, length in start.blocks():
        first_passage.see(dynamics.advance(length))
        is_closing = step >= window.steps
        is_last = is_closing and first_passage.is_complete(request.power)
        shows_all = not (is_closing and window.steps)
        if present := [name for name in watchers if shows_all or watchers[name].stays_to_the_end]:
            block = dynamics.latest_block(step, start.frames_in(step, length))
            if is_last and not window.steps:
                passage = first_passage.passage()
                length = min(length, _step_of_last_find(passage) + 1 - step)
                block = block._part(0, length)
            for name in present:
                if name not in readers:
                    watchers[name].see(block)
            # Only readers get the block in parts, which would change the rounding of others' sums.
            if dynamics.replay and (reading := [name for name in present if name in readers]):
                for part in dynamics.replay.with_fields(block, length):
                    for name in reading:
                        watchers[name].see(part)
        if is_last:
            break
    passage = passage or first_passage.passage()
    return Search.of(passage, *(watcher.sums(passage) for watcher in watchers.values()))


def _step_of_last_find(passage: Passage) -> int:
    assert isinstance(passage, PassageTimes)
    return int(passage.times.max() / passage.tick)


def run_batch(new_dynamics: Callable[[], Dynamics], start: Timing, request: Request) -> Search:
    """The mean of `start.runs` runs whose searches begin at t = 0."""
    from simcore.running.first_passage import passage_of

    passages, watched = [], []
    for _ in range(start.runs):
        search = run_loop(dynamics := new_dynamics(), start, request)
        assert isinstance(search.passage, PassageTimes)
        passages.append(search.passage)
        watched.append(search.all_sums)
    times = np.concatenate([each.times for each in passages])
    found = np.concatenate([each.found for each in passages])
    window = dynamics.window(0)
    sums: dict[str, Any] = {MEAN_SQUARE: np.mean((times / window.tick) ** 2), RUNS: start.runs}
    if window.targets is not None:
        sums[SEARCHES] = len(times)
        ends = np.bincount(np.minimum(times[found], _EARLY_STEPS).astype(int), None, _EARLY_STEPS)
        sums[EARLY_SURVIVAL] = to_single(1 - ends[:_EARLY_STEPS].cumsum() / len(times))
    for name in watched[0]:
        if len({np.shape(each.get(name, ())) for each in watched}) > 1:
            raise ValueError(f"every run must give the sum {name!r}, and with one length")
        sums[name] = np.array([each[name] for each in watched]).mean(axis=0)
    pooled = passage_of(times, found, window.tick)
    passage = Passage(tick=pooled.tick, survival=pooled.survival, mean=pooled.mean, drift=0)
    return Search.of(passage, sums)
