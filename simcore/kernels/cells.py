"""Cell lists in a periodic square, for every search of nearby points."""

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, kernel


@inlined
def cell_of(coordinate: float, box: float, cells: int) -> int:
    """The cell that holds a coordinate, which may lie outside the box."""
    turns = coordinate / box
    return min(int((turns - np.floor(turns)) * cells), cells - 1)


@kernel
def sort_into_cells(
    points: NDArray[np.float64], box: float, cells: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Returns (first, members): cell c = column·cells + row holds members[first[c]:first[c+1]]."""
    count = len(points)
    home = np.empty(count, np.int64)
    first = np.zeros(cells * cells + 1, np.int64)
    for i in range(count):
        home[i] = cell_of(points[i, 0], box, cells) * cells + cell_of(points[i, 1], box, cells)
        first[home[i]] += 1
    for cell in range(cells * cells):
        first[cell + 1] += first[cell]
    members = np.empty(count, np.int64)
    for i in range(count - 1, -1, -1):
        first[home[i]] -= 1
        members[first[home[i]]] = i
    return first, members
