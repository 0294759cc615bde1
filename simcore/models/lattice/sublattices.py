"""The walkers' split between the two sublattices of an even box, which a run never changes.

Its measure is the imbalance (N₊ − N₋)²/N, whose mean over uniform starts is exactly 1, unless solid
sites take more of one sublattice. Among a few walkers, lopsided splits are rare but move the MFPT
far, so a point whose chunks happen to miss them would report too small an error. Those starts are
therefore drawn more often, and weighted less.
"""

from collections.abc import Callable

import numpy as np

from simcore.interface.search import Mask
from simcore.models.lattice.trajectory import Trajectory

#: With more walkers the split's effect is linear, and the control takes it out.
FEW_WALKERS = 16
#: The control and the weights use up degrees of freedom, and 16 chunks leave too few.
CHUNKS_FOR_FEW_WALKERS = 32
# A pair has no rare split.
_WEIGHTED_WALKERS = range(3, FEW_WALKERS + 1)


def mean_imbalance(side: int, walkers: int, solid: Mask | None) -> float | None:
    """Its mean over uniform starts on the open sites, or None if the split is not kept."""
    if solid is None:
        return None if side % 2 else 1.0
    # Around an odd box a walker comes back on the other sublattice, unless walls are in its way.
    if side % 2 and not ((solid[0] | solid[-1]).all() and (solid[:, 0] | solid[:, -1]).all()):
        return None
    x, y = np.nonzero(~solid)
    return 1 + (walkers - 1) * float(np.mean(1 - 2 * ((x + y) % 2))) ** 2


def draw_split(
    begin: Callable[[], Trajectory], rng: np.random.Generator, mean: float
) -> tuple[Trajectory, float, float | None]:
    """A fresh trajectory, with the control and the weight of its run."""
    while True:
        trajectory = begin()
        x, y = np.divmod(trajectory.take(1), trajectory.side)
        imbalance = float(np.sum(1 - 2 * ((x + y) % 2)) ** 2 / trajectory.walkers)
        if trajectory.walkers not in _WEIGHTED_WALKERS:
            return trajectory, imbalance - mean, None
        if rng.random() * (1 + trajectory.walkers) < 1 + imbalance:
            return trajectory, imbalance - mean, (1 + mean) / (1 + imbalance)
