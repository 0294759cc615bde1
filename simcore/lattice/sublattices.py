"""The walkers' split between the two sublattices of an even box, which a run never changes.

Its measure is the imbalance (N₊ − N₋)²/N, whose mean over uniform starts is exactly 1. Among a few
walkers, lopsided splits are rare but move the MFPT far, so a point whose chunks happen to miss them
would report too small an error. Those starts are therefore drawn more often, and weighted less.
"""

from collections.abc import Callable

import numpy as np

from simcore.lattice.trajectory import Trajectory

# A pair has no rare split. With more walkers the effect is linear, and the control takes it out.
_WEIGHTED_WALKERS = range(3, 17)


def draw_split(
    begin: Callable[[], Trajectory], rng: np.random.Generator
) -> tuple[Trajectory, float, float | None]:
    """A fresh trajectory, with the control and the weight of its run."""
    while True:
        trajectory = begin()
        x, y = np.divmod(trajectory.take(1), trajectory.side)
        imbalance = float(np.sum(1 - 2 * ((x + y) % 2)) ** 2 / trajectory.walkers)
        if trajectory.walkers not in _WEIGHTED_WALKERS:
            return trajectory, imbalance - 1, None
        if rng.random() * (1 + trajectory.walkers) < 1 + imbalance:
            return trajectory, imbalance - 1, 2 / (1 + imbalance)
