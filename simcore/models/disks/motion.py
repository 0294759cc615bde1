"""The equations of motion of both disk models, with the heading e = (cos φ, sin φ):

    dr/dt = v·e + repulsion + cores
    dφ/dt = β·(∂c/∂x·sin φ − ∂c/∂y·cos φ) + √2·ξ,   with ∇c read at r + e

Positions are kept half a step behind the headings, so each step is a straight segment along one
heading. The repulsion and the torque are extrapolated from their last two values
(Adams–Bashforth), which gives second order for one evaluation a step. A variant's hooks replace v,
the repulsion and the torque: see `response.py`.
"""

from typing import Any, NamedTuple

import numpy as np

from simcore.kernels.cells import Indices
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.doubles import (
    WIDTH,
    aligned_zeros,
    as_point,
    point,
    rounded,
    set_point,
    store_xy,
    total,
    whole_vectors,
)
from simcore.kernels.vectors import load8, store
from simcore.models.disks.field.puffs import PuffField, secrete, sense
from simcore.models.disks.forces import DIAMETER, LONGEST_PUSH, Repulsion, push_apart, repel
from simcore.models.disks.neighbours import Pairs, keep_within, list_pairs
from simcore.models.disks.response import (
    Response,
    ask_hooks,
    has_final_answers,
    obey_hooks,
    predict_moves,
    repeat_answers,
)
from simcore.time_grid import Floats


class Motion(NamedTuple):
    """Pairs interact within `reach`. They are listed `skin` further, so that a list lasts.

    In a variant, `speed` is the highest that these allow for.
    """

    box: float
    speed: float
    time_step: float
    stiffness: float
    beta: float
    reach: float
    field_reach: float
    skin: float


class Disks(NamedTuple):
    """Positions are not wrapped into the box. `headings` is padded to whole vectors."""

    positions: Floats
    headings: Floats
    last_forces: Floats
    last_torques: Floats


class Workspace(NamedTuple):
    """Room for what a step computes. `take_steps` names the rows of these arrays."""

    per_disk: Floats
    cell_lists: Indices
    pair_lists: Pairs
    per_contact: Floats

    @classmethod
    def with_room_for(cls, disks: int, pairs: int, contacts: int) -> "Workspace":
        return cls(
            per_disk=aligned_zeros(6, whole_vectors(disks), 2),
            cell_lists=np.empty((2, disks + 1), np.uint32),
            pair_lists=np.empty((3, pairs + 1, 2), np.uint32),
            per_contact=np.empty((3, contacts, 2)),
        )


class Stretch(NamedTuple):
    """Step n leads from `path[n]` along `directions[n]`, and then turns by `noise[n]`·√(2Δt).

    `noise` is read in whole vectors, so it must go on for `WIDTH` rows after the last step.
    """

    noise: Floats
    path: Floats
    directions: Floats


@inlined
def _cosine_and_sine(angle: Any) -> tuple[Any, Any]:
    """Within 1e-8: the Taylor series of a quarter of the angle, which is then doubled twice."""
    quarter = 0.25 * (angle - 2 * np.pi * rounded(angle * (0.5 / np.pi)))
    q = quarter * quarter
    sine = quarter * (1.0 + q * (-1 / 6 + q * (1 / 120 + q * (-1 / 5040 + q * (1 / 362880)))))
    cosine = 1.0 + q * (
        -1 / 2 + q * (1 / 24 + q * (-1 / 720 + q * (1 / 40320 - q * (1 / 3628800))))
    )
    cosine, sine = cosine * cosine - sine * sine, 2.0 * sine * cosine
    return cosine * cosine - sine * sine, 2.0 * sine * cosine


@inlined
def _propel(headings: Floats, distance: float, facing: Floats, moves: Floats) -> None:
    for i in range(0, len(headings), WIDTH):
        cosine, sine = _cosine_and_sine(load8(headings, i))
        store_xy(facing, i, cosine, sine)
        store_xy(moves, i, distance * cosine, distance * sine)


@inlined
def _yield_to_forces(forces: Floats, last_forces: Floats, dt: float, moves: Floats) -> None:
    """Add the move that the forces cause, and clear them for the next step."""
    for i in range(len(last_forces)):
        force = point(forces, i)
        push = dt * (1.5 * force - 0.5 * point(last_forces, i))
        if total(push * push) > LONGEST_PUSH**2:
            push = push * (LONGEST_PUSH / np.sqrt(total(push * push)))
        set_point(moves, i, point(moves, i) + push)
        set_point(last_forces, i, force)
        set_point(forces, i, as_point(0.0, 0.0))


@inlined
def _place_sources_and_sensors(
    positions: Floats, moves: Floats, facing: Floats, sources: Floats, sensors: Floats
) -> None:
    for i in range(len(positions)):
        centre = point(positions, i) + 0.5 * point(moves, i)
        set_point(sources, i, centre - point(facing, i))
        set_point(sensors, i, centre + point(facing, i))


@inlined
def _turn_from_gradients(
    gradients: Floats, facing: Floats, motion: Motion, last_torques: Floats, headings: Floats
) -> None:
    for i in range(len(last_torques)):
        torque = motion.beta * (gradients[i, 0] * facing[i, 1] - gradients[i, 1] * facing[i, 0])
        headings[i] += motion.time_step * (1.5 * torque - 0.5 * last_torques[i])
        last_torques[i] = torque


@inlined
def _turn_at_random(noise: Floats, dt: float, headings: Floats) -> None:
    for i in range(0, len(headings), WIDTH):
        store(headings, i, load8(headings, i) + np.sqrt(2 * dt) * load8(noise, i))


@inlined
def _move(
    positions: Floats, moves: Floats, facing: Floats, ends: Floats, directions: Floats
) -> float:
    """Make and record the moves, and return the length of the longest."""
    longest = 0.0
    for i in range(len(positions)):
        move = point(moves, i)
        end = point(positions, i) + move
        set_point(positions, i, end)
        set_point(ends, i, end)
        set_point(directions, i, point(facing, i))
        longest = max(longest, total(move * move))
    return np.sqrt(longest)  # type: ignore[no-any-return]


@linked
def _fly(
    disks: Disks,
    speed: float,
    torque: float,
    dt: float,
    stretch: Stretch,
    step: int,
    angles: Floats,
    work: Floats,
) -> None:
    """Fill the stretch from `step` on, for one disk whose headings can be known in advance.

    So here the steps fill the vectors, as many at a time as `angles` holds. `work` has two points
    for each.
    """
    heading, position = disks.headings[0], point(disks.positions, 0)
    facing, moves = work[0], work[1]
    for first in range(step, len(stretch.directions), len(angles)):
        steps = min(len(angles), len(stretch.directions) - first)
        for k in range(steps):
            angles[k] = heading
            heading += dt * torque + np.sqrt(2 * dt) * stretch.noise[first + k, 0]
        _propel(angles, speed * dt, facing, moves)
        for k in range(steps):
            position += point(moves, k)
            set_point(stretch.path, first + k + 1, position)
            set_point(stretch.directions, first + k, point(facing, k))
    disks.headings[0] = heading
    set_point(disks.positions, 0, position)


@lean_kernel
def fly_alone(disks: Disks, motion: Motion, stretch: Stretch, angles: Floats, work: Floats) -> None:
    """`take_steps` for one disk without a field or hooks."""
    _fly(disks, motion.speed, 0.0, motion.time_step, stretch, 0, angles, work)


@lean_kernel
def take_steps(
    disks: Disks,
    motion: Motion,
    repulsion: Repulsion | None,
    field: PuffField | None,
    response: Response | None,
    levels: Floats | None,
    work: Workspace,
    stretch: Stretch,
    step: int,
) -> tuple[int, int, int]:
    """Fill the stretch from `step` on, unless the workspace runs out of room.

    Returns the next step, and the room for pairs and contacts that it needs. It also returns, and
    needs none, if a variant's hook has failed or a disk has outrun `motion.speed`.
    `levels` is that of the `response`: numba leaves out code only for an argument that is None.
    """
    positions, headings, last_forces, last_torques = disks
    noise, path, directions = stretch
    per_disk, cell_lists, pair_lists, per_contact = work
    box, dt, count = motion.box, motion.time_step, len(positions)
    facing, moves, forces = per_disk[0], per_disk[1], per_disk[2]
    sources, sensors, gradients = per_disk[3, :count], per_disk[4, :count], per_disk[5]
    # Pairs that may come to interact, those that may come to touch, and those needed right now.
    listed, close, selected = pair_lists[0], pair_lists[1], pair_lists[2]
    while step < len(directions):
        pairs = list_pairs(positions, box, motion.reach + motion.skin, cell_lists, listed)
        if pairs >= len(listed):
            return step, pairs, 0
        contacts = keep_within(listed[:pairs], positions, box, DIAMETER + motion.skin, close)
        if contacts > per_contact.shape[1]:
            return step, pairs, contacts
        # The lists hold until two disks that head for each other could have crossed the skin.
        travelled = longest = 0.0
        while step < len(directions) and travelled + longest < motion.skin / 2:
            if response is not None and has_final_answers(response):
                speed, torque = repeat_answers(response, len(directions) - step)
                # The padding of `headings` serves as room for the coming ones.
                _fly(disks, speed, torque, dt, stretch, step, headings, per_disk)
                return len(directions), 0, 0
            _propel(headings, motion.speed * dt, facing, moves)
            if response is not None:
                predict_moves(response, facing, last_forces, dt, moves)
            if repulsion is not None:
                repel(positions, box, listed[:pairs], repulsion, forces)
                _yield_to_forces(forces, last_forces, dt, moves)
            if motion.stiffness:
                may_touch = DIAMETER + 2 * max(longest, motion.speed * dt)
                found = keep_within(close[:contacts], positions, box, may_touch, selected)
                relaxation = motion.stiffness * dt
                push_apart(
                    positions, moves, box, selected[:found], relaxation, per_contact, cell_lists[0]
                )
            if field is not None:
                _place_sources_and_sensors(positions, moves, facing, sources, sensors)
                secrete(field, sources)
                found = keep_within(listed[:pairs], sensors, box, motion.field_reach, selected)
                sense(field, sensors, selected[:found], gradients, levels)
                if response is None:
                    _turn_from_gradients(gradients, facing, motion, last_torques, headings)
            fastest = 0.0
            if response is not None:
                near = listed[:pairs]
                ask_hooks(
                    response, positions, moves, headings, facing, gradients, box, near, selected
                )
                fastest = obey_hooks(
                    response, facing, dt, last_forces, last_torques, moves, headings
                )
                if fastest == np.inf:
                    return step, 0, 0
            _turn_at_random(noise[step], dt, headings)
            longest = _move(positions, moves, facing, path[step + 1], directions[step])
            travelled += longest
            step += 1
            if fastest > motion.speed:
                return step, 0, 0
    return step, 0, 0
