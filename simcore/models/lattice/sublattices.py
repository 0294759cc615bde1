"""The walkers' split between the two sublattices of an even box, which a run never changes.

Its measure is the imbalance (N₊ − N₋)²/N, whose mean over uniform starts is exactly 1, unless solid
sites take more of one sublattice. So the imbalance serves as a control variate. Among a few
walkers, lopsided splits are rare but move the MFPT far, and a point whose chunks happen to miss
them would report too small an error. Importance sampling draws those starts more often, and gives
them less weight.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from simcore.interface.search import Mask

if TYPE_CHECKING:
    from simcore.models.lattice.dynamics import LatticeDynamics

#: With more walkers the split's effect is linear, and the control variate takes it out.
FEW_WALKERS = 16
#: The control variate and the weights use up degrees of freedom, and 16 chunks leave too few.
CHUNKS_FOR_FEW_WALKERS = 32
# A pair has no rare split.
_WEIGHTED_WALKERS = range(3, FEW_WALKERS + 1)


def mean_imbalance(side: int, walkers: int, solid: Mask | None) -> float | None:
    """The mean over uniform starts on the open sites, or None if the split is not kept."""
    if solid is None:
        return None if side % 2 else 1.0
    # Around an odd box a walker comes back on the other sublattice, unless walls are in its way.
    if side % 2 and not ((solid[0] | solid[-1]).all() and (solid[:, 0] | solid[:, -1]).all()):
        return None
    x, y = np.nonzero(~solid)
    return 1 + (walkers - 1) * float(np.mean(1 - 2 * ((x + y) % 2))) ** 2


def draw_split(
    place_walkers: Callable[[], "LatticeDynamics"], rng: np.random.Generator, mean: float
) -> tuple["LatticeDynamics", float, float | None]:
    """Newly placed walkers, with the control variate and the weight of their run."""
    while True:
        dynamics = place_walkers()
        x, y = np.divmod(dynamics.advance(1), dynamics.side)
        imbalance = float(np.sum(1 - 2 * ((x + y) % 2)) ** 2 / dynamics.walkers)
        if dynamics.walkers not in _WEIGHTED_WALKERS:
            return dynamics, imbalance - mean, None
        if rng.random() * (1 + dynamics.walkers) < 1 + imbalance:
            return dynamics, imbalance - mean, (1 + mean) / (1 + imbalance)
