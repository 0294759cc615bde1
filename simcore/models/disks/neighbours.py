"""Lists of the pairs of disks that are close, for every interaction."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.cells import Indices, sort_into_cells
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.doubles import point, rounded, total
from simcore.kernels.vectors import at
from simcore.time_grid import Floats

#: A row (i, j) for each pair, in either order.
Pairs = NDArray[np.uint32]

# A cell itself and half of the eight around it, so that each pair of cells meets once.
_NEIGHBOURS = np.array([(0, 0), (0, 1), (1, -1), (1, 0), (1, 1)])
# With fewer cells to a side, the neighbours of a cell are much of the box: test all pairs.
_FEWEST_CELLS = 6


@inlined
def nearest_image(offset: Any, box: float) -> Any:
    return offset - box * rounded(offset * (1 / box))


@inlined
def pair_at(pairs: Pairs, row: int) -> tuple[int, int]:
    return at(pairs, 2 * row), at(pairs, 2 * row + 1)


@lean_kernel
def list_pairs(positions: Floats, box: float, reach: float, work: Indices, pairs: Pairs) -> int:
    """Return the number of pairs closer than `reach`, and write them if `pairs` is longer.

    The disks of such a pair lie in one cell of that size, or in two neighbours. `work` is two rows
    of N + 1 numbers.
    """
    cells = int(min(box / reach, np.sqrt(len(positions))))
    cells = cells if cells >= _FEWEST_CELLS else 1
    first, members = work[0], work[1]
    sort_into_cells(positions, box, cells, first, members)
    found = 0
    for cell in range(cells * cells):
        if first[cell] == first[cell + 1]:
            continue
        column, row = divmod(cell, cells)
        for k in range(len(_NEIGHBOURS) if cells > 1 else 1):
            across, along = _NEIGHBOURS[k, 0], _NEIGHBOURS[k, 1]
            other = _wrapped(column + across, cells) * cells + _wrapped(row + along, cells)
            for slot in range(at(first, cell), at(first, cell + 1)):
                i = at(members, slot)
                here = point(positions, i)
                last = slot if other == cell else at(first, other + 1)
                for other_slot in range(at(first, other), last):
                    j = at(members, other_slot)
                    apart = nearest_image(here - point(positions, j), box)
                    # Writing every pair, and counting the close ones, needs no branch.
                    free = np.uint64(min(found, len(pairs) - 1))
                    pairs[free, 0], pairs[free, 1] = i, j
                    found += total(apart * apart) < reach * reach
    return found


@inlined
def _wrapped(index: int, cells: int) -> int:
    return index + cells * ((index < 0) - (index >= cells))


@linked
def keep_within(pairs: Pairs, positions: Floats, box: float, reach: float, kept: Pairs) -> int:
    """Copy the pairs closer than `reach` to the start of `kept`, and return their number."""
    found = 0
    for row in range(len(pairs)):
        i, j = pair_at(pairs, row)
        apart = nearest_image(point(positions, i) - point(positions, j), box)
        kept[np.uint64(found), 0], kept[np.uint64(found), 1] = i, j
        found += total(apart * apart) < reach * reach
    return found
