"""Cell lists in a periodic square, for every search of nearby points."""

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, lean_kernel
from simcore.kernels.doubles import floor, lane, point
from simcore.kernels.vectors import smaller
from simcore.time_grid import Floats

Indices = NDArray[np.uint32]


@inlined
def _cell_of(points: Floats, i: int, box: float, cells: int) -> np.uint32:
    turns = point(points, i) / box
    place = floor(smaller((turns - floor(turns)) * float(cells), cells - 1))
    return np.uint32(lane(place, 0) * cells + lane(place, 1))


@lean_kernel
def sort_into_cells(
    points: Floats, box: float, cells: int, first: Indices, members: Indices
) -> None:
    """Afterwards, cell c = column·cells + row holds the points `members[first[c]:first[c + 1]]`.

    This is a counting sort. Points may lie outside the box.
    """
    for cell in range(cells * cells + 1):
        first[cell] = 0
    for i in range(len(points)):
        first[_cell_of(points, i, box, cells)] += 1
    for cell in range(cells * cells):
        first[cell + 1] += first[cell]
    for i in range(len(points) - 1, -1, -1):
        home = _cell_of(points, i, box, cells)
        first[home] -= 1
        members[first[home]] = i
