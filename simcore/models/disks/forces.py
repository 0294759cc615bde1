"""The forces between disks, over γ_t: the Yukawa repulsion and the harmonic core."""

from typing import NamedTuple

import numpy as np
from scipy.special import k1

from simcore.kernels.cells import Indices
from simcore.kernels.compiler import inlined, linked
from simcore.kernels.doubles import (
    WIDTH,
    as_point,
    lane,
    load_xy,
    point,
    set_point,
    sqrt,
    store_xy,
    total,
)
from simcore.kernels.vectors import at, smaller, store
from simcore.models.disks.neighbours import Pairs, nearest_image, pair_at
from simcore.time_grid import Floats

DIAMETER = 2.0
# Enough that the tests find the table within 0.2% of the largest force.
TABLE_INTERVALS = 1024
# So many pairs go through each stage of `repel` together, which keeps them in the fastest cache.
BATCH = 32 * WIDTH
# Only the random start puts disks so close that a pair force would throw them further in a step.
LONGEST_PUSH = 1.0
# Keeps a distance of zero from being divided by.
TINY = 1e-30


class Repulsion(NamedTuple):
    """r·F(r), which is smoother than F, as straight lines over equal intervals up to `cutoff`.

    With p = r·TABLE_INTERVALS/cutoff, row ⌊p⌋ of `lines` is the (a, b) of a + b·p. The last row is
    zero, and serves all greater distances. `batch` and `places` are working space.
    """

    cutoff: float
    lines: Floats
    batch: Floats
    places: Floats


def tabulate_repulsion(epsilon: float, screening: float, cutoff: float) -> Repulsion:
    distance = np.linspace(0, cutoff, TABLE_INTERVALS + 1)
    values = distance * epsilon / screening * k1(np.maximum(distance, 1) / screening)
    slopes = np.diff(values)
    lines = np.zeros((TABLE_INTERVALS + 1, 2))
    lines[:-1] = np.column_stack([values[:-1] - slopes * np.arange(TABLE_INTERVALS), slopes])
    return Repulsion(cutoff, lines, np.zeros((BATCH, 2)), np.zeros(BATCH))


@linked
def repel(
    positions: Floats, box: float, pairs: Pairs, repulsion: Repulsion, forces: Floats
) -> None:
    """Add F(r)·r̂ to `forces` for each pair, where F(r) = ε/λ·K_1(r/λ)."""
    cutoff, lines, batch, places = repulsion
    for start in range(0, len(pairs), BATCH):
        size = min(BATCH, len(pairs) - start)
        for k in range(size):
            i, j = pair_at(pairs, start + k)
            set_point(batch, k, point(positions, i) - point(positions, j))
        for k in range(0, size, WIDTH):
            dx, dy = load_xy(batch, k)
            dx, dy = nearest_image(dx, box), nearest_image(dy, box)
            squared = dx * dx + dy * dy + TINY
            place = sqrt(squared) * (TABLE_INTERVALS / cutoff)
            store(places, k, smaller(place, TABLE_INTERVALS))
            inverse = 1.0 / squared
            store_xy(batch, k, inverse * dx, inverse * dy)
        # The batch now holds r̂/r, which the table's r·F(r) turns into the force.
        # A disk's pairs follow each other, so its force is summed before it is stored.
        k = 0
        while k < size:
            i, on_i = at(pairs, 2 * (start + k)), as_point(0.0, 0.0)
            while k < size and at(pairs, 2 * (start + k)) == i:
                j, place = at(pairs, 2 * (start + k) + 1), at(places, k)
                line = point(lines, int(place))
                force = (lane(line, 0) + lane(line, 1) * place) * point(batch, k)
                set_point(forces, j, point(forces, j) - force)
                on_i += force
                k += 1
            set_point(forces, i, point(forces, i) + on_i)


@inlined
def _most_contacts(pairs: Pairs, per_disk: Indices) -> int:
    most = 0
    for k in range(2 * len(pairs)):
        per_disk[at(pairs, k)] = 0
    for k in range(2 * len(pairs)):
        per_disk[at(pairs, k)] += 1
        most = max(most, per_disk[at(pairs, k)])
    return most


@linked
def push_apart(
    positions: Floats,
    moves: Floats,
    box: float,
    pairs: Pairs,
    relaxation: float,
    per_pair: Floats,
    per_disk: Indices,
) -> None:
    """Add to `moves` what the cores' force k·(2 − r)₊·r̂ does in one step. `relaxation` is k·Δt.

    It takes Euler substeps, over which the free moves are spread evenly. With at most n contacts
    on a disk, no overlap relaxes faster than at the rate 2·n·k. So substeps shorter than
    1/((n + 1)·k) are stable, and the stiffness sets no limit on the time step.
    `per_pair` and `per_disk` are working space.
    """
    if not len(pairs):
        return
    separations, free_changes, pushes = per_pair[0], per_pair[1], per_pair[2]
    for k in range(len(pairs)):
        i, j = pair_at(pairs, k)
        set_point(separations, k, nearest_image(point(positions, i) - point(positions, j), box))
        set_point(free_changes, k, point(moves, i) - point(moves, j))
    substeps = 2 + int(relaxation * (_most_contacts(pairs, per_disk) + 1))
    for substep in range(substeps):
        still_to_go = 1 - substep / substeps
        for k in range(len(pairs)):
            i, j = pair_at(pairs, k)
            at_the_end = point(separations, k) + point(moves, i) - point(moves, j)
            apart = at_the_end - still_to_go * point(free_changes, k)
            distance = np.sqrt(total(apart * apart)) + TINY
            overlap = max(DIAMETER - distance, 0.0)
            set_point(pushes, k, relaxation / substeps * overlap / distance * apart)
        for k in range(len(pairs)):
            i, j = pair_at(pairs, k)
            set_point(moves, i, point(moves, i) + point(pushes, k))
            set_point(moves, j, point(moves, j) - point(pushes, k))
