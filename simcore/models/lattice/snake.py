"""One walker that avoids the sites of its last `l_snake` steps.

It follows the jump rule, with c = 1 on those sites and c = 0 elsewhere.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Advance, Sites
from simcore.kernels.compiler import lean_kernel
from simcore.kernels.vectors import store, where
from simcore.models.lattice.jump import choose_direction
from simcore.models.lattice.walkers import Walkers, around, move, scatter_walkers
from simcore.time_grid import Floats


@lean_kernel
def _advance(
    head: Walkers, avoided_until: NDArray[np.int64], length: int, now: int, sites: Sites
) -> None:
    for step in range(len(sites)):
        avoided_until[head.x[0] * head.side + head.y[0]] = now + step + length
        until = around(avoided_until, head, 0)
        store(head.sensed, 0, where(until < now + step, 0.0, 1.0))
        sites[step, 0] = move(head, 0, choose_direction(head, 0))


def start(
    rng: np.random.Generator, *, side: int, length: int, beta: float
) -> tuple[Advance, Callable[[], Floats]]:
    head = scatter_walkers(rng, side=side, count=1, beta=beta)
    avoided_until = np.full(side**2, -1)
    now = 0

    def advance(sites: Sites) -> None:
        nonlocal now
        _advance(head, avoided_until, length, now, sites)
        now += len(sites)

    return advance, lambda: (avoided_until >= now).reshape(side, side).astype(np.float64)
