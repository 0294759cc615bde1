"""One walker that avoids the sites of its last `l_snake` steps."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import lean_kernel
from simcore.lattice.base import Advance, Sites
from simcore.lattice.walkers import Walkers, jump, neighbour, scatter_walkers
from simcore.time_grid import Floats


@lean_kernel
def _advance(
    head: Walkers, avoided_until: NDArray[np.int64], length: int, now: int, sites: Sites
) -> None:
    for step in range(len(sites)):
        avoided_until[head.x[0] * head.side + head.y[0]] = now + step + length
        for direction in range(4):
            x, y = neighbour(head, 0, direction)
            head.levels[direction] = avoided_until[x * head.side + y] >= now + step
        jump(head, sites, step)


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
