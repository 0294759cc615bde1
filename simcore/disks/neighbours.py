"""Lists of the pairs of disks that are close, for every interaction."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.cells import cell_of, sort_into_cells
from simcore.kernels.compiler import inlined, vector_kernel
from simcore.time_grid import Floats


class Pairs(NamedTuple):
    """Each pair once: disk i goes with `partners[first[i]:first[i + 1]]`."""

    first: NDArray[np.uint64]
    partners: NDArray[np.uint32]


@inlined
def nearest_image(offset: float, box: float) -> float:
    return offset - box * np.rint(offset * (1 / box))  # type: ignore[no-any-return]


@inlined
def separation(positions: Floats, i: int, j: int, box: float) -> tuple[float, float]:
    """The shortest vector from disk j to disk i."""
    return (
        nearest_image(positions[i, 0] - positions[j, 0], box),
        nearest_image(positions[i, 1] - positions[j, 1], box),
    )


@vector_kernel
def pairs_within(positions: Floats, box: float, reach: float) -> Pairs:
    count = len(positions)
    cells = int(min(box / reach, np.sqrt(count)))
    # With so few cells, the nine around a disk are most of the box anyway.
    cells, around = (cells, 1) if cells > 5 else (1, 0)
    first_member, members = sort_into_cells(positions, box, cells)
    first = np.zeros(count + 1, np.uint64)
    partners = np.empty(16 * count, np.uint32)
    found = 0
    for i in range(count):
        if found + count > len(partners):
            shorter, partners = partners, np.empty(len(partners) * 3 // 2 + count, np.uint32)
            for slot in range(found):
                partners[slot] = shorter[slot]
        column, row = cell_of(positions[i, 0], box, cells), cell_of(positions[i, 1], box, cells)
        for across in range(column - around, column + around + 1):
            for along in range(row - around, row + around + 1):
                cell = across % cells * cells + along % cells
                for slot in range(first_member[cell], first_member[cell + 1]):
                    j = members[slot]
                    if j >= i:
                        break
                    dx, dy = separation(positions, i, j, box)
                    partners[found] = j
                    found += dx * dx + dy * dy < reach * reach
        first[i + 1] = found
    return Pairs(first, partners)
