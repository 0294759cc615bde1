"""Areas of the periodic Voronoi cells.

Seen from its point, a cell's edge towards a neighbour at a lies on the line (a + t·a⊥)/2, where a⊥
is a turned left by a right angle. A point b on the left, with a × b > 0, ends the edge at

    t = b·(b − a)/(a × b).

The b with the least t is the next neighbour. So we walk once around each cell, starting from the
nearest point. No triangulation is built, and points in a line or on a grid need no special care.
The points are sorted into square bins, so that only those in the bins nearby are candidates.
"""

from typing import Any

import numpy as np

from simcore.kernels.cells import Indices, sort_into_cells
from simcore.kernels.compiler import inlined, kernel
from simcore.kernels.doubles import (
    LANE_NUMBERS,
    WIDTH,
    as_point,
    filled,
    floor,
    lane,
    least,
    point,
    set_point,
)
from simcore.kernels.vectors import at, larger, load8, smaller, store, where
from simcore.time_grid import Floats

# Tuned for speed: 3 × 3 bins then hold all that matters to most cells of random points.
POINTS_PER_BIN = 3.5
# An a × b below this share of |a|² is rounding error, as when b is a itself.
ROUNDING = 1e-14
# Adding so many boxes to a coordinate rounds it to 1e-13 of a box, well above that error. Points
# closer than this then lie in one place.
COARSE = 512


@inlined
def _gather(
    points: Floats,
    box: float,
    bins: int,
    first: Indices,
    members: Indices,
    home: int,
    rings: int,
    xs: Floats,
    ys: Floats,
) -> int:
    """Copy the points in so many rings of bins around `home` to `xs` and `ys`, and count them."""
    column, row = divmod(home, bins)
    count = 0
    for across in range(column - rings, column + rings + 1):
        image_x = (across >= bins) - (across < 0)
        start = (across - image_x * bins) * bins
        for image_y in range(-1, 2):
            # The rows of one column and image follow each other in `members`.
            low = min(max(row - rings - image_y * bins, 0), bins)
            high = min(max(row + rings + 1 - image_y * bins, 0), bins)
            for slot in range(at(first, start + low), at(first, start + high)):
                other = point(points, at(members, slot))
                xs[np.uint64(count)] = lane(other, 0) + image_x * box
                ys[np.uint64(count)] = lane(other, 1) + image_y * box
                count += 1
    # The rest of the last vector is no point, and fails every comparison.
    store(xs, count, filled(np.nan))
    store(ys, count, filled(np.nan))
    return count


@inlined
def _keep_least(values: Any, first: int, best: Any, indices: Any) -> tuple[Any, Any]:
    """Update each lane's least value and its index, with the candidates from `first` on."""
    here = load8(LANE_NUMBERS, 0) + float(first)
    return smaller(values, best), where(values < best, here, indices)


@inlined
def _least_of(best: Any, indices: Any) -> tuple[float, int]:
    value = least(best)
    return value, int(least(where(best > value, np.inf, indices)))


@inlined
def _nearest(xs: Floats, ys: Floats, count: int, x: float, y: float) -> tuple[float, int]:
    """The squared distance to the nearest candidate in another place, and that candidate."""
    best, indices = filled(np.inf), filled(0.0)
    for k in range(0, count, WIDTH):
        dx, dy = load8(xs, k) - x, load8(ys, k) - y
        squared = dx * dx + dy * dy
        best, indices = _keep_least(where(squared > 0, squared, np.inf), k, best, indices)
    return _least_of(best, indices)


@inlined
def _end_of_edge(
    xs: Floats, ys: Floats, count: int, x: float, y: float, ax: float, ay: float
) -> tuple[float, int]:
    """The least t, which is infinite if no candidate lies on the left, and that candidate."""
    best, indices = filled(np.inf), filled(0.0)
    for k in range(0, count, WIDTH):
        bx, by = load8(xs, k) - x, load8(ys, k) - y
        cross = ax * by - ay * bx
        t = where(
            cross > ROUNDING * (ax * ax + ay * ay),
            (bx * (bx - ax) + by * (by - ay)) / cross,
            np.inf,
        )
        best, indices = _keep_least(t, k, best, indices)
    return _least_of(best, indices)


@inlined
def _walk_around(xs: Floats, ys: Floats, count: int, x: float, y: float) -> tuple[float, float]:
    """The area of a point's cell, and how far along x or y another point could still cut it.

    It is the shoelace sum over the corners. A cell that stays open has an infinite reach.
    """
    squared, k = _nearest(xs, ys, count, x, y)
    if squared == np.inf:
        return 0.0, np.inf
    first_x = ax = at(xs, k) - x
    first_y = ay = at(ys, k) - y
    # Halfway to the nearest point always lies on an edge. The walk begins and ends there.
    corner_x, corner_y = ax / 2, ay / 2
    area = reach = 0.0
    while True:
        t, k = _end_of_edge(xs, ys, count, x, y, ax, ay)
        if t == np.inf:
            return 0.0, np.inf
        next_x, next_y = (ax - t * ay) / 2, (ay + t * ax) / 2
        area += (corner_x * next_y - corner_y * next_x) / 2
        corner_x, corner_y = next_x, next_y
        # Only a point in the circle around a corner, through our own point, can cut that corner.
        radius = np.sqrt(corner_x**2 + corner_y**2)
        reach = max(reach, radius + max(abs(corner_x), abs(corner_y)))
        was_before_the_first = ax * first_y - ay * first_x > 0
        ax, ay = at(xs, k) - x, at(ys, k) - y
        if was_before_the_first and ax * first_y - ay * first_x <= 0:
            return area + (corner_x * first_y - corner_y * first_x) / 4, reach


@inlined
def _share(points: Floats, members: Indices, area: float, areas: Floats) -> int:
    """Divide a cell among the first member and all others in its place, and count them."""
    x, y = points[members[0], 0], points[members[0], 1]
    sharing = 0
    for k in range(len(members)):
        sharing += points[members[k], 0] == x and points[members[k], 1] == y
    for k in range(len(members)):
        if points[members[k], 0] == x and points[members[k], 1] == y:
            areas[members[k]] = area / sharing
    return sharing


@inlined
def _cell_areas(points: Floats, box: float) -> Floats:
    count = len(points)
    inside, areas = np.empty((count, 2)), np.empty(count)
    for i in range(count):
        place = as_point(points[i, 0], points[i, 1])
        place = (place - box * floor(place / box) + COARSE * box) - COARSE * box
        set_point(inside, i, where(place < box, larger(place, 0.0), 0.0))
        areas[i] = 0.0  # Not known yet.
    bins = max(1, int(np.sqrt(count / POINTS_PER_BIN)))
    first, members = np.empty(count + 2, np.uint32), np.empty(count, np.uint32)
    sort_into_cells(inside, box, bins, first, members)
    # Candidates come from at most nine images of the box.
    xs, ys = np.empty(9 * count + WIDTH), np.empty(9 * count + WIDTH)
    width = box / bins
    for home in range(bins * bins):
        middle_x, middle_y = (home // bins + 0.5) * width, (home % bins + 0.5) * width
        rings, unknown = 1, np.int64(first[home + 1]) - np.int64(first[home])
        while unknown:
            found = _gather(inside, box, bins, first, members, home, rings, xs, ys)
            for slot in range(first[home], first[home + 1]):
                i = members[slot]
                if areas[i]:
                    continue
                x, y = inside[i, 0], inside[i, 1]
                area, reach = _walk_around(xs, ys, found, x, y)
                searched = (rings + 0.5) * width - max(abs(x - middle_x), abs(y - middle_y))
                if reach <= searched or rings == bins:
                    unknown -= _share(inside, members[slot : first[home + 1]], area, areas)
            rings = min(2 * rings, bins)
    return areas


@kernel
def cell_areas(points: Floats, box: float) -> Floats:
    """The area of each point's cell. Points in one place share their cell equally."""
    return _cell_areas(points, box)


@kernel
def area_variance(points: Floats, box: float) -> float:
    """The variance of the cell areas, in units of their mean."""
    count = len(points)
    squares = 0.0
    for area in _cell_areas(points, box):
        squares += (area * count / (box * box) - 1) ** 2
    return squares / count
