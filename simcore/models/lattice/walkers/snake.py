"""One walker that avoids the sites of its last `l_snake` steps.

It follows the jump rule, with c = 1 on those sites and c = 0 elsewhere.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Sites
from simcore.kernels.compiler import lean_kernel
from simcore.kernels.doubles import bits
from simcore.kernels.vectors import at, load4, store
from simcore.models.lattice.walkers.jump import draw, summed_weights
from simcore.models.lattice.walkers.state import Walkers, around, move, uniform
from simcore.time_grid import Floats

# Row n holds c on the four neighbours, if the bits of n mark those that are free.
_PATTERNS = 1.0 - (np.arange(16)[:, None] >> np.arange(4) & 1)


@lean_kernel
def _advance(
    head: Walkers,
    avoided_until: NDArray[np.int64],
    length: int,
    now: int,
    ends: Floats,
    sites: Sites,
) -> None:
    """The weights are few, so they are tabulated in `ends`, by heading and pattern."""
    for row in range(len(ends) // 4):
        repulsion = load4(_PATTERNS, 4 * (row % 16)) * at(head.log2_coupling, 0)
        persistence = load4(head.log2_persistence, 4 * (row // 16))
        store(ends, 4 * row, summed_weights(repulsion + persistence))
    for step in range(len(sites)):
        avoided_until[head.fast_x[0] * head.side + head.fast_y[0]] = now + step + length
        row = 16 * at(head.heading, 0) + bits(around(avoided_until, head, 0) < now + step)
        sites[step, 0] = move(head, 0, draw(load4(ends, 4 * row), uniform(head.random_state)))


class SnakeWalk:
    def __init__(self, head: Walkers, *, length: int) -> None:
        self.walkers, self._length, self._now = head, length, 0
        self._avoided_until = np.full(head.side**2, -1)
        self._ends = np.empty(4 * _PATTERNS.size)

    def advance(self, sites: Sites) -> None:
        _advance(self.walkers, self._avoided_until, self._length, self._now, self._ends, sites)
        self._now += len(sites)

    def picture(self) -> Floats:
        """1 on the sites that are avoided."""
        return (self._avoided_until >= self._now).reshape(self.walkers.side, -1).astype(np.float64)
