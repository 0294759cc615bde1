"""The equations of motion of both disk models.

Positions are kept half a step behind the headings, so each step is a straight segment along one
heading. The repulsion and the torque are extrapolated from their last two values
(Adams–Bashforth), which gives second order for one evaluation a step.
"""

from typing import NamedTuple

import numpy as np

from simcore.disks.field import Field, secrete, sense
from simcore.disks.forces import DIAMETER, Repulsion, push_apart, repel, room_for_contacts
from simcore.disks.neighbours import pairs_within
from simcore.kernels.compiler import inlined, vector_kernel
from simcore.time_grid import Floats

# Only the random start puts disks so close that the repulsion would throw them further.
LONGEST_PUSH = 1.0


class Motion(NamedTuple):
    box: float
    speed: float
    time_step: float
    stiffness: float
    beta: float
    reach: float
    skin: float


class Disks(NamedTuple):
    """Positions are not wrapped into the box."""

    positions: Floats
    headings: Floats
    last_forces: Floats
    last_torques: Floats


@inlined
def _direction(angle: float) -> tuple[float, float]:
    """Cosine and sine within 1e-8, from a quarter of the angle, by arithmetic that vectorises."""
    quarter = 0.25 * (angle - 2 * np.pi * np.rint(angle * (0.5 / np.pi)))
    q = quarter * quarter
    sine = quarter * (1 + q * (-1 / 6 + q * (1 / 120 + q * (-1 / 5040 + q * (1 / 362880)))))
    cosine = 1 + q * (-1 / 2 + q * (1 / 24 + q * (-1 / 720 + q * (1 / 40320 - q / 3628800))))
    cosine, sine = cosine * cosine - sine * sine, 2 * sine * cosine
    return cosine * cosine - sine * sine, 2 * sine * cosine


@vector_kernel
def advance(
    disks: Disks,
    motion: Motion,
    repulsion: Repulsion | None,
    field: Field | None,
    noise: Floats,
    path: Floats,
    directions: Floats,
) -> None:
    """Take a step per row of `noise`. Step n leads from `path[n]` along `directions[n]`."""
    positions, headings, last_forces, last_torques = disks
    box, dt, count = motion.box, motion.time_step, len(positions)
    moves, forces = np.empty((count, 2)), np.empty((count, 2))
    sources, sensors, gradients = np.empty((count, 2)), np.empty((count, 2)), np.empty((count, 2))
    step = 0
    while step < len(noise):
        close = pairs_within(positions, box, DIAMETER + motion.skin)
        far = pairs_within(positions, box, motion.reach + motion.skin) if motion.reach else close
        contacts = room_for_contacts(close)
        travelled = longest = 0.0
        while step < len(noise) and (count == 1 or travelled + longest < motion.skin / 2):
            for i in range(count):
                cosine, sine = _direction(headings[i])
                directions[step, i, 0], directions[step, i, 1] = cosine, sine
                moves[i, 0], moves[i, 1] = motion.speed * dt * cosine, motion.speed * dt * sine
            if repulsion is not None:
                repel(positions, box, far, repulsion, forces)
                for i in range(count):
                    push_x = dt * (1.5 * forces[i, 0] - 0.5 * last_forces[i, 0])
                    push_y = dt * (1.5 * forces[i, 1] - 0.5 * last_forces[i, 1])
                    last_forces[i, 0], last_forces[i, 1] = forces[i, 0], forces[i, 1]
                    allowed = LONGEST_PUSH / max(LONGEST_PUSH, np.sqrt(push_x**2 + push_y**2))
                    moves[i, 0] += allowed * push_x
                    moves[i, 1] += allowed * push_y
            if close.first[count] and motion.stiffness:
                margin = 2 * max(longest, motion.speed * dt)
                push_apart(positions, moves, box, margin, motion.stiffness * dt, close, contacts)
            if field is not None:
                for i in range(count):
                    for axis in range(2):
                        centre = positions[i, axis] + 0.5 * moves[i, axis]
                        sources[i, axis] = centre - directions[step, i, axis]
                        sensors[i, axis] = centre + directions[step, i, axis]
                secrete(field, sources)
                sense(field, sensors, far, gradients)
                for i in range(count):
                    cosine, sine = directions[step, i, 0], directions[step, i, 1]
                    torque = motion.beta * (gradients[i, 0] * sine - gradients[i, 1] * cosine)
                    headings[i] += dt * (1.5 * torque - 0.5 * last_torques[i])
                    last_torques[i] = torque
            longest = 0.0
            for i in range(count):
                headings[i] += np.sqrt(2 * dt) * noise[step, i]
                for axis in range(2):
                    path[step, i, axis] = positions[i, axis]
                    positions[i, axis] += moves[i, axis]
                longest = max(longest, moves[i, 0] ** 2 + moves[i, 1] ** 2)
            longest = np.sqrt(longest)
            travelled += longest
            step += 1
    for i in range(count):
        path[step, i, 0], path[step, i, 1] = positions[i, 0], positions[i, 1]
