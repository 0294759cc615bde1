"""The forces between disks, over γ_t: the Yukawa repulsion and the harmonic core."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import k1

from simcore.disks.neighbours import Pairs, nearest_image, separation
from simcore.kernels.compiler import inlined, vector_kernel
from simcore.time_grid import Floats

DIAMETER = 2.0
TABLE_INTERVALS = 1024


class Repulsion(NamedTuple):
    """Distance times force, which is smooth: its value and rise over equal steps from r = 0."""

    cutoff: float
    table: Floats


@lru_cache(maxsize=16)
def tabulate_repulsion(epsilon: float, screening: float, cutoff: float) -> Repulsion:
    distance = np.linspace(0, cutoff, TABLE_INTERVALS + 1)
    moment = distance * epsilon / screening * k1(np.maximum(distance, 1) / screening)
    table = np.zeros((TABLE_INTERVALS + 1, 2))
    table[:-1] = np.column_stack([moment[:-1], np.diff(moment)])
    return Repulsion(cutoff, table)


@vector_kernel
def repel(
    positions: Floats, box: float, pairs: Pairs, repulsion: Repulsion, forces: Floats
) -> None:
    """Write the Yukawa force on each disk."""
    table, per_length = repulsion.table, TABLE_INTERVALS / repulsion.cutoff
    for i in range(len(positions)):
        x, y = positions[i, 0], positions[i, 1]
        total_x = total_y = 0.0
        for slot in range(pairs.first[i], pairs.first[i + 1]):
            j = pairs.partners[slot]
            dx = nearest_image(x - positions[j, 0], box)
            dy = nearest_image(y - positions[j, 1], box)
            squared = dx * dx + dy * dy + 1e-30
            place = min(np.sqrt(squared) * per_length, TABLE_INTERVALS)
            entry = np.uint32(place)
            strength = (table[entry, 0] + (place - entry) * table[entry, 1]) / squared
            total_x += strength * dx
            total_y += strength * dy
            forces[j, 0] -= strength * dx
            forces[j, 1] -= strength * dy
        # Partners have lower indices, so nothing has been added to this disk yet.
        forces[i, 0], forces[i, 1] = total_x, total_y


class Contacts(NamedTuple):
    """Working space for the pairs whose cores may touch, with one row per listed pair.

    A row of `motion` holds three vectors: the separation, its free change, and the latest push.
    """

    ends: NDArray[np.uint32]
    motion: Floats
    per_disk: NDArray[np.int64]


@inlined
def room_for_contacts(pairs: Pairs) -> Contacts:
    listed = pairs.first[-1]
    return Contacts(
        np.empty((listed, 2), np.uint32),
        np.empty((listed, 6)),
        np.empty(len(pairs.first), np.int64),
    )


@vector_kernel
def push_apart(
    positions: Floats,
    moves: Floats,
    box: float,
    margin: float,
    relaxation: float,
    pairs: Pairs,
    contacts: Contacts,
) -> None:
    """Add the cores' pushes to `moves`. `relaxation` is the stiffness times the time step.

    Only pairs within `margin` of touching take part, in substeps short enough to be stable for
    the most crowded disk. So the stiffness sets no limit on the time step.
    """
    ends, motion, per_disk = contacts
    for i in range(len(positions)):
        per_disk[i] = 0
    touching = crowding = 0
    for i in range(len(positions)):
        for slot in range(pairs.first[i], pairs.first[i + 1]):
            j = pairs.partners[slot]
            dx, dy = separation(positions, i, j, box)
            if dx * dx + dy * dy < (DIAMETER + margin) ** 2:
                ends[touching, 0], ends[touching, 1] = i, j
                motion[touching, 0], motion[touching, 1] = dx, dy
                motion[touching, 2] = moves[i, 0] - moves[j, 0]
                motion[touching, 3] = moves[i, 1] - moves[j, 1]
                touching += 1
                per_disk[i] += 1
                per_disk[j] += 1
                crowding = max(crowding, per_disk[i], per_disk[j])
    if not touching:
        return
    substeps = 2 + int(relaxation * (crowding + 1))
    for substep in range(substeps):
        still_to_go = 1 - substep / substeps
        for pair in range(touching):
            a, b = ends[pair, 0], ends[pair, 1]
            dx = motion[pair, 0] + moves[a, 0] - moves[b, 0] - still_to_go * motion[pair, 2]
            dy = motion[pair, 1] + moves[a, 1] - moves[b, 1] - still_to_go * motion[pair, 3]
            distance = np.sqrt(dx * dx + dy * dy) + 1e-30
            push = relaxation / substeps * max(DIAMETER - distance, 0.0) / distance
            motion[pair, 4], motion[pair, 5] = push * dx, push * dy
        for pair in range(touching):
            for axis in range(2):
                moves[ends[pair, 0], axis] += motion[pair, 4 + axis]
                moves[ends[pair, 1], axis] -= motion[pair, 4 + axis]
