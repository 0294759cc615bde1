"""A variant's part of a step: its hooks are compiled, asked at the step's middle, and obeyed.

That middle depends on the answers, so it is predicted from those of the step before. Its error is
O(Δt²), which leaves the step of second order:

    r* = r + Δt/2·u_old,      u = speed(r*)·e + Σ pair_force(r*)·r̂,      r ← r + Δt·u

The heading and the disks' own state advance by Adams–Bashforth, as the heading does in `motion.py`.

The hooks of a variant become one small kernel, which `take_steps` calls by its address. So an edit
of a hook compiles in a second or two, and the long kernel serves all variants.
"""

import math
import re
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import carray, types
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numpy.typing import NDArray

from simcore.interface.parameters import Params
from simcore.kernels.compiler import inlined, kernel, linked
from simcore.kernels.cpu_clock import off_the_clock
from simcore.kernels.doubles import (
    WIDTH,
    aligned_zeros,
    as_point,
    floor,
    lane,
    point,
    set_point,
    total,
)
from simcore.kernels.intrinsics import call_at
from simcore.kernels.vectors import load8
from simcore.models.disks.forces import LONGEST_PUSH, TINY
from simcore.models.disks.hooks import MEMBERS, PLACE, Hooks, Records, State, table_of
from simcore.models.disks.neighbours import Pairs, keep_within
from simcore.models.disks.placement import Placement
from simcore.time_grid import Floats

_FIRST_STATE = len(MEMBERS)
# The entries of `Response.totals`. The three sums are over all disks and steps.
_STEPS, _SPEEDS, _TORQUES, _FORCES, _FASTEST, _HAS_FAILED = range(6)
# No sound hook gives as much, and the arithmetic on a heading or a force would overflow.
_HUGE_TURN, _HUGE = 1e6, 1e100
# A mean over the disks may exceed what the time step follows by the first factor, and one disk's
# speed by the second, which is the margin of the longest stable step.
_MEAN_MARGIN, _PEAK_MARGIN = 2, 4
# Means are judged once the first steps, with their overlaps, have little weight in them.
_STEPS_TO_JUDGE = 256
# Of `ask`, below. Nothing checks that `ask_hooks` passes these.
_SIGNATURE = (*[types.voidptr] * 4, types.int64, types.voidptr, types.int64, types.float64)


class Response(NamedTuple):
    """The hooks' kernel at `address`, and all that it reads and writes.

    `table` has the columns `MEMBERS` and then the state, whose rates are the same columns of
    `rates`. A row of `answers` is a disk's speed, its torque and the force on it. `speeds` are
    those of the last step. A disk's c is the sum of its `levels`. If `is_constant`, there is one
    disk, and nothing that its hooks read can change.
    """

    address: int
    constants: NDArray[np.uint8]
    pair_range: float
    speed_limit: float
    is_constant: bool
    table: Floats
    rates: Floats
    last_rates: Floats
    answers: Floats
    speeds: Floats
    centres: Floats
    levels: Floats
    totals: Floats


class Variant:
    """One run's hooks. It holds their `response`, and checks it against the `speed` and the
    `torque` that the time step follows.
    """

    def __init__(
        self,
        hooks: Hooks,
        params: Params,
        placement: Placement,
        speed: float,
        torque: float,
        *,
        has_field: bool,
    ) -> None:
        state, count = placement.state, len(placement.positions)
        self._hooks, self._state, self._count = hooks, state, count
        self._step, self._speed, self._torque = params["time_step"], speed, torque
        constants, table = hooks.constants(params), table_of(state, count)
        may_change = has_field or hooks.may_change_state or hooks.reads.intersection(PLACE)
        self.response = Response(
            address=_address(hooks, state, constants),
            constants=constants.view(np.uint8),
            pair_range=hooks.pair_range(params),
            speed_limit=float(_PEAK_MARGIN * speed),
            is_constant=count == 1 and not may_change,
            table=table,
            rates=np.zeros_like(table),
            last_rates=np.zeros_like(table),
            answers=np.zeros((count, 4)),
            speeds=np.full(count, float(params["l_p"])),
            centres=np.zeros((count, 2)),
            levels=aligned_zeros(count, WIDTH),
            totals=np.zeros(6),
        )

    @property
    def summed_speed(self) -> float:
        """The mean of the disks' |speed|, summed over all steps so far."""
        return float(self.response.totals[_SPEEDS]) / self._count

    def take_fastest(self) -> float:
        """The highest speed, with the pair force's part, since the last call."""
        totals = self.response.totals
        fastest, totals[_FASTEST] = float(totals[_FASTEST]), 0
        return fastest

    def check(self) -> None:
        """Raise an error if a hook has failed, or has left what the run was planned for."""
        totals, label = self.response.totals.tolist(), self._hooks.label
        if totals[_HAS_FAILED]:
            raise FloatingPointError(self._failure())
        if totals[_STEPS] < _STEPS_TO_JUDGE:
            return
        for hook, entry, followed in (
            ("speed", _SPEEDS, self._speed),
            ("torque", _TORQUES, self._torque),
            ("pair_force", _FORCES, self._speed),
        ):
            mean, limit = totals[entry] / (totals[_STEPS] * self._count), _MEAN_MARGIN * followed
            if mean > limit:
                raise ValueError(f"{label(hook)} averages {mean:.3g}, {self._advice(hook, limit)}")

    def _advice(self, hook: str, limit: float) -> str:
        remedy = "give a smaller time_step" + (", or define `speed_range`" * (hook == "speed"))
        return f"but the time step {self._step:g} follows no more than {limit:.3g}: {remedy}"

    def _failure(self) -> str:
        """Which hook gave what, and for which disk."""
        response = self.response
        speeds, torques, forces = np.split(response.answers, [1, 2], axis=1)
        for hook, values, limit in (
            ("evolve", response.table[:, _FIRST_STATE:], _HUGE),
            ("speed", speeds, response.speed_limit),
            ("torque", torques, _HUGE_TURN / self._step),
            ("pair_force", forces, _HUGE),
            ("evolve", response.rates[:, _FIRST_STATE:], _HUGE),
        ):
            for disk, column in np.argwhere(~(abs(values) <= limit))[:1]:
                row = zip((*MEMBERS, *self._state), response.table[disk], strict=True)
                shown = {"x", "y", *self._hooks.reads, *self._state}
                where = ", ".join(f"{name} = {each:.4g}" for name, each in row if name in shown)
                found = f"{self._hooks.label(hook)} gave {values[disk, column]:.4g}"
                found += (
                    f" at t = {response.totals[_STEPS] * self._step:.4g} for a disk with {where}"
                )
                if hook == "speed" and math.isfinite(values[disk, column]):
                    return f"{found}, {self._advice(hook, limit)}"
                return found
        raise AssertionError("no hook has failed")


def _address(hooks: Hooks, state: State, constants: Records) -> int:
    """The address of the hooks' kernel. `hooks` holds the kernel, and so keeps it valid."""
    known, layout = hooks.kernels, (*hooks.record_types(state), constants.dtype)
    if layout not in known:
        with off_the_clock():
            compiled = {
                name: numba.njit(error_model="numpy", forceinline=True)(function)
                for name, function in hooks.functions.items()
            }
            ask = _loop_over_disks(*compiled.values(), *layout)
            # As a function of the plug-in, it is cached until the plug-in is edited.
            ask.__module__ = hooks.functions[hooks.own[0]].__module__
            dispatcher: Any = kernel(ask)
            try:
                dispatcher.compile(_SIGNATURE)
            except (NumbaError, UnsupportedBytecodeError):
                _name_the_hook_at_fault(hooks, compiled, layout, hooks.rules(state, constants))
                raise
            result = dispatcher.overloads[_SIGNATURE]
            address = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
            known[layout] = dispatcher, address
    return known[layout][1]


def _name_the_hook_at_fault(
    hooks: Hooks, compiled: dict[str, Any], layout: tuple[np.dtype[Any], ...], rules: str
) -> None:
    disk, rate, constants = map(numba.from_dtype, layout)
    arguments = {"pair_force": (types.float64, disk, disk), "evolve": (disk, rate)}
    for name in hooks.own:
        signature = (types.none, *arguments.get(name, (disk,)), constants)
        try:
            compiled[name].compile(signature)
        except (NumbaError, UnsupportedBytecodeError) as error:
            text = re.sub(r"\x1b\[[0-9;]*m|Failed in nopython.*", "", str(error)).strip()
            # numba spells out every member of a record.
            cause = re.sub(
                r"(unaligned )?Record\(.*?;(True|False)\)", "record", text.split("\n")[0]
            )
            places = re.findall(r'File "(?:.*/)?(.*)", line (\d+)', text)
            cause += "".join(f" ({file}, line {line})" for file, line in places[:1])
        else:
            returned = compiled[name].overloads[signature].signature.return_type
            if name == "evolve" or isinstance(
                returned, types.Integer | types.Float | types.Boolean
            ):
                continue
            cause = f"it must return one real number in every case, not {returned}"
        raise TypeError(f"{hooks.label(name)} does not compile: {cause}. {rules}") from None


def _loop_over_disks(
    speed: Any, torque: Any, pair_force: Any, evolve: Any, *layout: np.dtype[Any]
) -> Any:
    disk_type, rate_type, constants_type = layout

    def ask(
        table: Any,
        rate_table: Any,
        constants: Any,
        answer_table: Any,
        count: int,
        pair_table: Any,
        pair_count: int,
        box: float,
    ) -> None:
        disks, rates = carray(table, count, disk_type), carray(rate_table, count, rate_type)
        params = carray(constants, 1, constants_type)[0]
        answers = carray(answer_table, (count, 4), np.float64)
        # The order is promised: `pair_force` may add to the state, for the others to read.
        for i in range(count):
            answers[i, 2] = answers[i, 3] = 0.0
        pairs = carray(pair_table, (pair_count, 2), np.uint32)
        for k in range(pair_count):
            i, j = pairs[k, 0], pairs[k, 1]
            dx, dy = disks[i].x - disks[j].x, disks[i].y - disks[j].y
            dx, dy = dx - box * np.rint(dx * (1 / box)), dy - box * np.rint(dy * (1 / box))
            r = math.sqrt(dx * dx + dy * dy) + TINY
            on_i = float(pair_force(None, r, disks[i], disks[j], params)) * (1 / r)
            on_j = float(pair_force(None, r, disks[j], disks[i], params)) * (1 / r)
            answers[i, 2] += on_i * dx
            answers[i, 3] += on_i * dy
            answers[j, 2] -= on_j * dx
            answers[j, 3] -= on_j * dy
        for i in range(count):
            answers[i, 0] = float(speed(None, disks[i], params))
            answers[i, 1] = float(torque(None, disks[i], params))
            evolve(None, disks[i], rates[i], params)

    return ask


@inlined
def has_final_answers(response: Response) -> bool:
    """Whether the hooks have been asked, and will never answer otherwise."""
    return response.is_constant and response.totals[_STEPS] > 0


@inlined
def repeat_answers(response: Response, steps: int) -> tuple[float, float]:
    """The speed and the torque of a lone disk, which are counted for so many more steps."""
    speed, torque, totals = response.answers[0, 0], response.answers[0, 1], response.totals
    totals[_STEPS] += steps
    totals[_SPEEDS] += steps * abs(speed)
    totals[_TORQUES] += steps * abs(torque)
    return speed, torque


@inlined
def predict_moves(
    response: Response, facing: Floats, last_forces: Floats, dt: float, moves: Floats
) -> None:
    """The moves at the speeds and forces of the step before."""
    speeds = response.speeds
    for i in range(len(speeds)):
        set_point(moves, i, speeds[i] * dt * point(facing, i) + dt * point(last_forces, i))


@linked
def ask_hooks(
    response: Response,
    positions: Floats,
    moves: Floats,
    headings: Floats,
    facing: Floats,
    gradients: Floats,
    box: float,
    listed: Pairs,
    selected: Pairs,
) -> None:
    """Describe each disk at the middle of its predicted move, and fill in the `answers`."""
    table, rates, centres = response.table, response.rates, response.centres
    for i in range(len(positions)):
        centre = point(positions, i) + 0.5 * point(moves, i)
        centre = centre - box * floor(centre * (1 / box))
        set_point(centres, i, centre)
        table[i, 0], table[i, 1] = lane(centre, 0), lane(centre, 1)
        table[i, 2] = headings[i] - 2 * np.pi * np.rint(headings[i] * (0.5 / np.pi))
        # The grid's error can make a faint c negative, and hooks take its root or divide by it.
        table[i, 3] = max(total(load8(response.levels, WIDTH * i)), TINY)
        table[i, 4], table[i, 5] = gradients[i, 0], gradients[i, 1]
        table[i, 6] = gradients[i, 0] * facing[i, 0] + gradients[i, 1] * facing[i, 1]
        table[i, 7] = gradients[i, 1] * facing[i, 0] - gradients[i, 0] * facing[i, 1]
    near = 0
    if response.pair_range:
        near = keep_within(listed, centres, box, response.pair_range, selected)
    constants, answers = response.constants, response.answers
    call_at(response.address, table, rates, constants, answers, len(table), selected, near, box)


@linked
def obey_hooks(
    response: Response,
    facing: Floats,
    dt: float,
    last_forces: Floats,
    last_torques: Floats,
    moves: Floats,
    headings: Floats,
) -> float:
    """Correct the moves, turn the disks and advance their state.

    Returns the highest speed. If an answer is unsound, it does nothing and returns infinity.
    """
    table, rates, answers, totals = (
        response.table,
        response.rates,
        response.answers,
        response.totals,
    )
    is_sound = True
    for i in range(len(table)):
        is_sound &= abs(answers[i, 0]) <= response.speed_limit
        is_sound &= abs(answers[i, 1]) <= _HUGE_TURN / dt
        is_sound &= (abs(answers[i, 2]) <= _HUGE) & (abs(answers[i, 3]) <= _HUGE)
        for k in range(_FIRST_STATE, table.shape[1]):
            is_sound &= (abs(rates[i, k]) <= _HUGE) & (abs(table[i, k]) <= _HUGE)
    if not is_sound:
        totals[_HAS_FAILED] = 1
        return math.inf
    # The first step has nothing to extrapolate from.
    new, old = (1.5, 0.5) if totals[_STEPS] else (1.0, 0.0)
    speeds = torques = forces = fastest = 0.0
    for i in range(len(table)):
        speed, torque = answers[i, 0], answers[i, 1]
        change, pull = (speed - response.speeds[i]) * point(facing, i), 0.0
        if response.pair_range:
            force = as_point(answers[i, 2], answers[i, 3])
            pull = np.sqrt(total(force * force))
            if pull * dt > LONGEST_PUSH:
                force, pull = force * (LONGEST_PUSH / (pull * dt)), LONGEST_PUSH / dt
            change += force - point(last_forces, i)
            set_point(last_forces, i, force)
        set_point(moves, i, point(moves, i) + dt * change)
        headings[i] += dt * (new * torque - old * last_torques[i])
        response.speeds[i], last_torques[i] = speed, torque
        for k in range(_FIRST_STATE, table.shape[1]):
            table[i, k] += dt * (new * rates[i, k] - old * response.last_rates[i, k])
            response.last_rates[i, k], rates[i, k] = rates[i, k], 0.0
        speeds, torques, forces = speeds + abs(speed), torques + abs(torque), forces + pull
        fastest = max(fastest, abs(speed) + pull)
    totals[_STEPS] += 1
    totals[_SPEEDS] += speeds
    totals[_TORQUES] += torques
    totals[_FORCES] += forces
    totals[_FASTEST] = max(totals[_FASTEST], fastest)
    return fastest
