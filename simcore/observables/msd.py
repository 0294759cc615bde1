"""The mean square displacement ⟨|r(t + lag) − r(t)|²⟩, along paths that are not wrapped.

On the lattice, each step is taken the shortest way round the box.
"""

import math
from collections.abc import Iterator

import numpy as np

from simcore.interface.observable import CurveObservable, PointData
from simcore.interface.search import Passage, Sums
from simcore.interface.watching import Block, Watcher, Window
from simcore.kernels.deferred import deferred_kernel
from simcore.statistics.curves import to_single
from simcore.statistics.estimate import Estimate
from simcore.statistics.pooling import ALL
from simcore.time_grid import Floats

# Level k keeps the last eight of every 2^k-th position, which gives the lags 4·2^k to 7·2^k.
LAGS_PER_DOUBLING = 4
_KEPT = 2 * LAGS_PER_DOUBLING
_LAGS = np.array(
    [*range(1, LAGS_PER_DOUBLING)]
    + [back << level for level in range(48) for back in range(LAGS_PER_DOUBLING, _KEPT)]
)
# The positions of so many searchers take about 10 MB. More would add time but hardly precision.
_MOST_FOLLOWED = 4096
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class MeanSquareDisplacement(CurveObservable):
    name = "msd"
    description = "Mean square displacement"
    symbol = r"\langle\Delta r^2\rangle"
    unit = "area"
    x_name = "lag"
    x_symbol = r"t_\mathrm{lag}"
    x_unit = "time"
    log_x = log_y = True
    extra_cost = 0.5

    def watch(self, window: Window) -> Watcher:
        return _Displacements(window)

    def formula(self, data: PointData) -> tuple[Floats, Floats]:
        squares = data.main["msd"]
        return data.main.constant("tick") * _LAGS[: squares.shape[1]], squares

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        if data.main.uncontrolled("msd_far_leaps")[ALL]:
            yield (
                "walkers leap across half the box, and may have gone further: msd and diffusivity "
                "take each leap the shortest way, so they depend on L"
            )


class _Displacements(Watcher):
    """Averages over the starts in the window, for lags up to half its length."""

    def __init__(self, window: Window) -> None:
        self._box = window.box if window.on_lattice else 0.0
        # Every second searcher might be of one species, so a quasi-random subset is followed.
        lots = np.arange(window.searchers) * _GOLDEN_RATIO % 1
        self._followed = np.flatnonzero(lots < _MOST_FOLLOWED / window.searchers)
        self._lags = np.count_nonzero(max(window.steps // 2, 1) >= _LAGS)
        levels = self._lags // LAGS_PER_DOUBLING + 1
        self._kept = np.zeros((levels, _KEPT, 2 * len(self._followed)))
        self._totals, self._counts = np.zeros((2, (levels + 1) * LAGS_PER_DOUBLING))
        self._last: Floats | None = None
        self._longest_step = 0.0

    def see(self, block: Block) -> None:
        positions = block.positions(slice(None)).take(self._followed, axis=1)
        path = positions.reshape(len(positions), -1)
        if self._box:
            self._last = path[0].copy() if self._last is None else self._last
            self._longest_step = max(self._longest_step, _unwrap(path, self._last, self._box))
        _add_squares(path, block.start, self._kept, self._totals, self._counts)

    def sums(self, passage: Passage) -> Sums:
        samples = self._counts[: self._lags] * (self._kept.shape[2] // 2)
        leaps_far = self._longest_step >= max(self._box // 2, 2)
        squares = to_single(self._totals[: self._lags] / samples)
        return {"msd": squares, "msd_far_leaps": float(leaps_far)}


@deferred_kernel
def _unwrap(path: Floats, last: Floats, box: float) -> float:
    """Continue `path` from the unwrapped coordinates `last`, and give its longest step.

    A step of exactly half the box does not cross the edge. So it goes either way as often.
    """
    longest = 0.0
    for k in range(len(last)):
        wrapped = last[k] % box
        for step in range(len(path)):
            move, wrapped = path[step, k] - wrapped, path[step, k]
            if 2 * abs(move) > box:
                move -= math.copysign(box, move)
            longest = max(longest, abs(move))
            path[step, k] = last[k] = last[k] + move
    return longest


@deferred_kernel
def _add_squares(path: Floats, start: int, kept: Floats, totals: Floats, counts: Floats) -> None:
    """Add the squared distances back to the kept positions, from every second one of a level."""
    for step in range(len(path)):
        sample = start + step
        for level in range(len(kept)):
            for k in range(path.shape[1]):
                kept[level, sample % _KEPT, k] = path[step, k]
            if sample % 2:
                for back in range(LAGS_PER_DOUBLING if level else 1, min(_KEPT, sample + 1)):
                    then, total = (sample - back) % _KEPT, 0.0
                    for k in range(path.shape[1]):
                        total += (path[step, k] - kept[level, then, k]) ** 2
                    lag = level * LAGS_PER_DOUBLING + back - 1
                    totals[lag] += total
                    counts[lag] += 1
                break
            sample //= 2
