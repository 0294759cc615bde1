"""Reads the walkers' moves, headings and turns off their sites."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import NO_HEADING, Sites
from simcore.kernels.compiler import lean_kernel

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
    sites: Sites,
    last_sites: Sites,
    last_headings: NDArray[np.uint8],
    moves: NDArray[np.uint8],
    headings: NDArray[np.uint8],
    moved: NDArray[np.bool_],
    turned: NDArray[np.bool_],
) -> None:
    """Fill the last three arrays from `sites`, and bring the two `last_` arrays up to date."""
    for walker in range(len(last_sites)):
        last_site, last_heading = last_sites[walker], last_headings[walker]
        for step in range(len(sites)):
            site = sites[step, walker]
            move = moves[np.uint64(site - last_site + len(moves) // 2)]
            has_moved = move != _WAIT
            moved[step, walker] = has_moved
            turned[step, walker] = has_moved & ((move != last_heading) | (move == NO_HEADING))
            last_site, last_heading = site, move if has_moved else last_heading
            headings[step, walker] = last_heading
        last_sites[walker], last_headings[walker] = last_site, last_heading
