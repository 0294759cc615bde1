"""Areas of the periodic Voronoi cells.

Each cell starts as the box centred on its point and is cut by the bisectors of ever more distant
neighbours, until none is close enough to cut. No triangulation is built, so points in a line or on
a regular grid need no special care.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.cells import cell_of, sort_into_cells
from simcore.kernels.compiler import inlined, kernel

POINTS_PER_CELL = 1.5
# A bisector that only grazes a corner, as on a regular grid, must not add vertices.
GRAZING = 1e-13


@inlined
def _cut(polygons: NDArray[np.float64], side: int, corners: int, x: float, y: float) -> int:
    """Writes the part of polygon `side` nearer to the origin than to (x, y) to the other side."""
    limit = 0.5 * (x * x + y * y)
    kept = 0
    last_x, last_y = polygons[side, corners - 1, 0], polygons[side, corners - 1, 1]
    last_excess = last_x * x + last_y * y - limit
    for corner in range(corners):
        corner_x, corner_y = polygons[side, corner, 0], polygons[side, corner, 1]
        excess = corner_x * x + corner_y * y - limit
        if (excess > 0) != (last_excess > 0):
            share = last_excess / (last_excess - excess)
            polygons[1 - side, kept, 0] = last_x + share * (corner_x - last_x)
            polygons[1 - side, kept, 1] = last_y + share * (corner_y - last_y)
            kept += 1
        if excess <= 0:
            polygons[1 - side, kept, 0] = corner_x
            polygons[1 - side, kept, 1] = corner_y
            kept += 1
        last_x, last_y, last_excess = corner_x, corner_y, excess
    return kept


@inlined
def _extent(polygons: NDArray[np.float64], side: int, corners: int, x: float, y: float) -> float:
    extent = 0.0
    for corner in range(corners):
        extent = max(extent, polygons[side, corner, 0] * x + polygons[side, corner, 1] * y)
    return extent


@inlined
def _squared_radius(polygons: NDArray[np.float64], side: int, corners: int) -> float:
    largest = 0.0
    for corner in range(corners):
        x, y = polygons[side, corner, 0], polygons[side, corner, 1]
        largest = max(largest, x * x + y * y)
    return largest


@inlined
def _area(polygons: NDArray[np.float64], side: int, corners: int) -> float:
    twice = 0.0
    last_x, last_y = polygons[side, corners - 1, 0], polygons[side, corners - 1, 1]
    for corner in range(corners):
        x, y = polygons[side, corner, 0], polygons[side, corner, 1]
        twice += last_x * y - last_y * x
        last_x, last_y = x, y
    return 0.5 * twice


@inlined
def _wrap(cell: int, cells: int, box: float) -> tuple[int, float]:
    """The real cell behind one at most a box away, and the shift to its image."""
    if cell < 0:
        return cell + cells, -box
    if cell >= cells:
        return cell - cells, box
    return cell, 0.0


@kernel
def cell_areas(points: NDArray[np.float64], box: float) -> NDArray[np.float64]:
    """The area of each point's cell. Points in one place share their cell equally."""
    count = len(points)
    cells = max(1, int(np.sqrt(count / POINTS_PER_CELL)))
    width = box / cells
    wrapped = np.empty((count, 2))
    for i in range(count):
        for axis in range(2):
            inside = points[i, axis] - box * np.floor(points[i, axis] / box)
            wrapped[i, axis] = inside if 0 <= inside < box else 0.0
    first, members = sort_into_cells(wrapped, box, cells)
    # Each of the nine images of a point adds at most one corner.
    polygons = np.empty((2, 9 * count + 8, 2))
    areas = np.empty(count)
    for i in members:
        x, y = wrapped[i, 0], wrapped[i, 1]
        column, row = cell_of(x, box, cells), cell_of(y, box, cells)
        margin = 0.5 * width - max(abs(x - (column + 0.5) * width), abs(y - (row + 0.5) * width))
        for corner in range(4):
            polygons[0, corner, 0] = 0.5 * box if corner < 2 else -0.5 * box
            polygons[0, corner, 1] = 0.5 * box if 0 < corner < 3 else -0.5 * box
        side, corners, sharing = 0, 4, 0
        squared_reach = 2.0 * box * box
        for ring in range(cells + 1):
            if ring > 0 and ((ring - 1) * width + margin) ** 2 >= squared_reach:
                break
            for across in range(-ring, ring + 1):
                other_column, shift_x = _wrap(column + across, cells, box)
                along = -ring
                while along <= ring:
                    other_row, shift_y = _wrap(row + along, cells, box)
                    along += 1 if abs(across) == ring else 2 * ring
                    cell = other_column * cells + other_row
                    for slot in range(first[cell], first[cell + 1]):
                        dx = wrapped[members[slot], 0] - x + shift_x
                        dy = wrapped[members[slot], 1] - y + shift_y
                        squared = dx * dx + dy * dy
                        if squared >= squared_reach:
                            continue
                        if squared == 0:
                            sharing += 1
                        elif _extent(polygons, side, corners, dx, dy) > (0.5 + GRAZING) * squared:
                            corners = _cut(polygons, side, corners, dx, dy)
                            side = 1 - side
                            squared_reach = 4 * _squared_radius(polygons, side, corners)
        areas[i] = _area(polygons, side, corners) / sharing
    return areas


@kernel
def area_variance(points: NDArray[np.float64], box: float) -> float:
    """The variance of the cell areas, in units of their mean."""
    count = len(points)
    total = 0.0
    for area in cell_areas(points, box):
        total += (area * count / (box * box) - 1) ** 2
    return total / count
