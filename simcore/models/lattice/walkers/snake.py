"""One walker that avoids the sites of its last `l_snake` steps.

It follows the jump rule, with c = 1 on those sites and c = 0 elsewhere.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Sites
from simcore.kernels.compiler import lean_kernel
from simcore.kernels.vectors import store, where
from simcore.models.lattice.walkers.jump import choose_direction
from simcore.models.lattice.walkers.state import Walkers, around, move
from simcore.time_grid import Floats


@lean_kernel
def _advance(
    head: Walkers, avoided_until: NDArray[np.int64], length: int, now: int, sites: Sites
) -> None:
    for step in range(len(sites)):
        avoided_until[head.fast_x[0] * head.side + head.fast_y[0]] = now + step + length
        until = around(avoided_until, head, 0)
        store(head.sensed, 0, where(until < now + step, 0.0, 1.0))
        sites[step, 0] = move(head, 0, choose_direction(head, 0))


class SnakeWalk:
    def __init__(self, head: Walkers, *, length: int) -> None:
        self.walkers, self._length, self._now = head, length, 0
        self._avoided_until = np.full(head.side**2, -1)

    def advance(self, sites: Sites) -> None:
        _advance(self.walkers, self._avoided_until, self._length, self._now, sites)
        self._now += len(sites)

    def picture(self) -> Floats:
        """1 on the sites that are avoided."""
        return (self._avoided_until >= self._now).reshape(self.walkers.side, -1).astype(np.float64)
