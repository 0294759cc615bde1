"""The effective persistence length.

On the lattice it is the steps per turn. Off it, it is l_p/D_r, with the rate D_r fitted to
⟨e(0)·e(t)⟩ = exp(−D_r·t) until that falls to 1/e. Where the speed varies, its mean stands for l_p.
"""

import math

import numpy as np
from numpy.typing import NDArray

from simcore.interface.observable import Observable, PointData, Undefined
from simcore.interface.search import Passage, Sums
from simcore.interface.watching import Block, DiskBlock, LatticeBlock, Rows, Watcher, Window
from simcore.kernels.deferred import deferred_kernel
from simcore.statistics.estimate import Quantity
from simcore.statistics.pooling import ALL
from simcore.time_grid import FIT_SHARES, NODES, Floats, falls_below, interpolate, node_at_or_below

# Twenty samples per rotational time resolve the decay, and so many headings take 4 MB.
_SAMPLING_TIME, _MOST_SAMPLES = 0.05, 2**19
# A time step so short that it would need a longer stride means fast turns, which must be resolved.
_LONGEST_STRIDE = 8
# A long run logs fewer disks, but at least these: one alone may be trapped for all of it.
_FEWEST_DISKS = 4
_SPEED = "speed of self-propulsion"


class EffectivePersistence(Observable):
    name = "l_p_eff"
    description = "Effective persistence length"
    symbol = r"l_p^\mathrm{eff}"
    unit = "length"
    always = True

    def watch(self, window: Window) -> Watcher:
        return _TurnCounter(window.steps) if window.on_lattice else _HeadingLog(window)

    def formula(self, data: PointData) -> Quantity:
        run = data.main
        # On the lattice, a sum called "orientation" may belong to a user's watcher.
        if "orientation" in run and not (data.model.on_lattice and "turns" in run):
            tick = run.constant("orientation_tick") if "orientation_tick" in run else 1.0
            speed = run[_SPEED] if _SPEED in run else float(data.params["l_p"])
            return speed * tick / _decay_rate(run.curve("orientation"))
        if "turns" not in run:
            raise Undefined("the model does not measure it")
        # Totals would let one long chunk outweigh many short ones. Not every model gives rates.
        steps, turns = ("step_rate", "turn_rate") if "turn_rate" in run else ("steps", "turns")
        if run[turns][ALL] <= 0:
            raise Undefined("no walker ever turned")
        return run[steps] / run[turns]


def _decay_rate(correlation: Floats) -> Floats:
    """Per tick, by least squares on the logarithm."""
    ticks = falls_below(correlation[ALL], 1 / math.e) * FIT_SHARES
    if ticks[-1] > 0:
        logarithm = np.log(interpolate(correlation, ticks).clip(1e-12))
        rate: Floats = -(logarithm * ticks).sum(axis=1) / (ticks * ticks).sum()
        if rate[ALL] > 0:
            return rate
    raise Undefined("the headings do not decorrelate within a chunk")


class _TurnCounter(Watcher):
    def __init__(self, window: int) -> None:
        self._window, self.steps, self.turns = window, 0, 0

    def see(self, block: Block) -> None:
        assert isinstance(block, LatticeBlock)
        self.steps += int(np.count_nonzero(block.moved))
        self.turns += int(np.count_nonzero(block.turned))

    def sums(self, passage: Passage) -> Sums:
        rates = {"turn_rate": self.turns / self._window, "step_rate": self.steps / self._window}
        return {"turns": self.turns, "steps": self.steps, **rates}


class _HeadingLog(Watcher):
    """The directions of some disks at equal intervals."""

    def __init__(self, window: Window) -> None:
        self._stride = max(1, min(_LONGEST_STRIDE, round(_SAMPLING_TIME / window.tick)))
        self._tick = self._stride * window.tick
        samples = math.ceil(window.steps / self._stride)
        disks = min(window.searchers, max(_FEWEST_DISKS, _MOST_SAMPLES // samples))
        self._log = np.empty((min(samples, _MOST_SAMPLES // disks), disks, 2), np.float32)
        self._filled = 0
        self._logged: Rows = slice(disks)
        self._steps, self._summed_speed = 0, 0.0

    def see(self, block: Block) -> None:
        if isinstance(block, DiskBlock) and block.speed is not None:
            if not self._steps and self._log.shape[1] < block.path.shape[1]:
                # A variant's first disks may all be of one species. Each run takes others.
                rng = np.random.default_rng(block.path[0, 0].view(np.uint64))
                self._logged = rng.permutation(block.path.shape[1])[: self._log.shape[1]]
            self._steps += len(block.unit_vectors)
            self._summed_speed += len(block.unit_vectors) * block.speed
        due = block.directions(slice(-block.start % self._stride, None, self._stride))
        due = due[: len(self._log) - self._filled, self._logged]
        self._log[self._filled : self._filled + len(due)] = due
        self._filled += len(due)

    def sums(self, passage: Passage) -> Sums:
        """⟨e(0)·e(t)⟩ at the nodes of the time grid, up to half the log's length."""
        lags = NODES[: node_at_or_below(len(self._log) // 2) + 1].astype(np.int64)
        products = _mean_products(self._log.reshape(len(self._log), -1), lags)
        speed = {_SPEED: self._summed_speed / self._steps} if self._steps else {}
        return {
            "orientation": products / self._log.shape[1],
            "orientation_tick": self._tick,
            **speed,
        }


@deferred_kernel
def _mean_products(rows: NDArray[np.float32], lags: NDArray[np.int64]) -> Floats:
    """The mean dot product of rows each lag apart. Starts much closer than that add nothing."""
    means = np.empty(len(lags))
    for k, lag in enumerate(lags):
        total, starts = 0.0, 0
        for start in range(0, len(rows) - lag, 4 + lag // 4):
            for column in range(rows.shape[1]):
                total += rows[start, column] * rows[np.uint64(start + lag), column]
            starts += 1
        means[k] = total / starts
    return means
