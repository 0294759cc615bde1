"""Reads the walkers' moves, headings and turns off their sites."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import NO_HEADING, Sites
from simcore.kernels.compiler import lean_kernel
from simcore.kernels.vectors import at, put

# A move is a heading from 0 to 3, a leap (NO_HEADING) or this.
_WAIT = NO_HEADING + 1


@lru_cache(maxsize=2)
def move_table(side: int) -> NDArray[np.uint8]:
    """The move that changes a walker's site by d, at index d + side²."""
    moves = np.full(2 * side**2, NO_HEADING, np.uint8)
    moves[side**2] = _WAIT
    for direction, change in enumerate((side, 1, -side, -1)):
        moves[side**2 + change] = moves[side**2 + change * (1 - side)] = direction
    return moves


@lean_kernel
def follow_moves(
    path: Sites,
    moves: NDArray[np.uint8],
    headings: NDArray[np.uint8],
    moved: NDArray[np.bool_],
    turned: NDArray[np.bool_],
) -> None:
    """Fill the last three arrays. Row 0 of `path` and `headings` is given: the step before."""
    count, unmoved = path.shape[1], len(moves) // 2
    # Flat loops are as fast for one walker as for many, and the second one is vectorised.
    for i in range(moved.size):
        move = at(moves, at(path, i + count) - at(path, i) + unmoved)
        put(headings, i + count, move)
        if move == _WAIT:
            put(headings, i + count, at(headings, i))
    for i in range(moved.size):
        heading, has_moved = at(headings, i + count), at(path, i + count) != at(path, i)
        moved.flat[i] = has_moved
        turned.flat[i] = has_moved & ((heading != at(headings, i)) | (heading == NO_HEADING))
