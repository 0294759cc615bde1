"""The time until every target has been found, averaged over start times in the window.

A visit to a target ends the searches for it from all start times since its last visit. The visit's
time is stored under the earliest of those starts. All targets are then found, for a given start, at
the running maximum of the stored times up to that start.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simcore.interface.observable import Observable, PointData
from simcore.interface.parameters import STARTS
from simcore.interface.search import Passage, PassageTimes, Sums
from simcore.interface.watching import (
    Block,
    DiskBlock,
    FromTimes,
    LatticeBlock,
    Sites,
    Watcher,
    Window,
)
from simcore.kernels.deferred import deferred_kernel
from simcore.statistics.estimate import Estimate, Quantity, Unfinished
from simcore.statistics.pooling import ALL
from simcore.time_grid import Floats

# A window holds a few cover times, so closer starts would only repeat each other.
_MOST_STARTS = 1024


class CoverTime(Observable):
    name = "cover_time"
    description = "Time to find every target"
    symbol = r"T_\mathrm{cover}"
    unit = "time"
    extra_cost = 0.3
    suited_starts = STARTS

    def watch(self, window: Window) -> Watcher:
        return _LastFinds(window) if window.steps else FromTimes(_last_find)

    def formula(self, data: PointData) -> Quantity:
        # As for the MFPT, the unfinished searches might take as long again.
        return Unfinished(data.main["cover_time"], rise=data.main["cover_time_unfinished"][ALL])

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        if data.main["cover_time_unfinished"][ALL]:
            effect = "is a lower bound" if estimate.bound else "counts them up to then"
            yield f"some targets were not found before the runs ended: cover_time {effect}"
        if not data.model.on_lattice:
            yield (
                f"cover_time is that of targets {data.params['probe_spacing']:g} apart; "
                "a smaller probe_spacing gives a longer one"
            )


def _last_find(passage: PassageTimes) -> Sums:
    end = passage.times.max()
    return {"cover_time": end, "cover_time_unfinished": 0.0 if passage.found.all() else end}


class _LastFinds(Watcher):
    stays_to_the_end = True

    def __init__(self, window: Window) -> None:
        self._window, self._now = window, 0
        self._spacing = math.ceil(window.steps / _MOST_STARTS)
        self._starts = np.arange(0, window.steps, self._spacing)
        # For each target, the earliest start that is still searching for it. If there is none,
        # it is the spare last entry of `finds`.
        self._open = np.zeros((window.probes_per_side or round(window.box)) ** 2, np.int16)
        self._finds = np.zeros(len(self._starts) + 1)
        if window.targets is not None:
            self._open[~window.targets] = len(self._starts)

    def see(self, block: Block) -> None:
        state = block.start, self._spacing, self._open, self._finds
        if isinstance(block, LatticeBlock):
            _visit_sites(block.sites, *state)
            self._now += len(block.sites)
        else:
            assert isinstance(block, DiskBlock)
            _pass_probes(block.path, self._window.box, self._window.probes_per_side, *state)
            self._now += len(block.path) - 1

    def sums(self, passage: Passage) -> Sums:
        ends, finished = np.maximum.accumulate(self._finds[:-1]), self._open.min()
        ends[finished:] = self._now
        times = (ends - self._starts).clip(0) * self._window.tick
        unfinished = times[finished:].sum() / len(times)
        return {"cover_time": times.mean(), "cover_time_unfinished": unfinished}


@deferred_kernel
def _visit_sites(
    sites: Sites, now: int, spacing: int, open_start: NDArray[np.int16], finds: Floats
) -> None:
    for step in range(len(sites)):
        next_start = min((now + step) // spacing + 1, len(finds) - 1)
        for walker in range(sites.shape[1]):
            site = sites[step, walker]
            finds[open_start[site]] = now + step
            open_start[site] = max(open_start[site], next_start)


@deferred_kernel
def _pass_probes(
    path: Floats,
    box: float,
    per_side: int,
    now: int,
    spacing: int,
    open_start: NDArray[np.int16],
    finds: Floats,
) -> None:
    """A step by `move` finds the probe at d from it at the first s with |d − s·move| < 1."""
    apart = box / per_side
    for step in range(len(path) - 1):
        next_start = min((now + step) // spacing + 1, len(finds) - 1)
        for disk in range(path.shape[1]):
            x, y = path[step, disk, 0], path[step, disk, 1]
            move_x, move_y = path[step + 1, disk, 0] - x, path[step + 1, disk, 1] - y
            squared_move = move_x**2 + move_y**2 + 1e-30
            reach = 1 + math.sqrt(squared_move)
            for i in range(math.ceil((x - reach) / apart), math.floor((x + reach) / apart) + 1):
                for j in range(math.ceil((y - reach) / apart), math.floor((y + reach) / apart) + 1):
                    dx, dy = i * apart - x, j * apart - y
                    closest = (dx * move_x + dy * move_y) / squared_move
                    half = math.sqrt(max(closest**2 + (1 - dx**2 - dy**2) / squared_move, 0.0))
                    entry = max(closest - half, 0.0)
                    if entry < min(closest + half, 1.0):
                        probe = i % per_side * per_side + j % per_side
                        finds[open_start[probe]] = max(finds[open_start[probe]], now + step + entry)
                        open_start[probe] = next_start
