"""A variant's steps, without their noise, against exact fields and an adaptive solver."""

import math
from unittest.mock import patch

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import k1

from simcore import ChemotacticDisks, Parameter
from simcore.models.disks import YUKAWA
from simcore.models.disks.hooks import MEMBERS
from simcore.models.disks.placement import Placement
from tests.support.disks import fourier_solution, on_square_grid

DISTANCES = np.linspace(0, 10, 2001)
YUKAWA_FORCE = k1(np.maximum(DISTANCES, 1) / 2) / 2


def without_noise(model, params, placement, steps):
    swarm = model._swarm(params, placement, np.random.default_rng(0))
    with patch("simcore.models.disks.swarm._draw_normals", lambda _, numbers: numbers.fill(0)):
        swarm.skip(steps, 50)
    return swarm


def unit(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


class Straight(ChemotacticDisks):
    def initial_state(self, params, rng):
        return {"pace": 1}

    def speed(self, disk, params):
        return params["l_p"] * disk.pace + 0 * disk.c


@pytest.fixture(scope="module")
def straight():
    return Straight()


def assert_senses_the_exact_field(model, given, paces, *, is_refined=True):
    """Refined, to 1% of what the disks sense. Otherwise as the manual says: to 1% of the range."""
    params = model.resolve({"stiffness": 0, **given})
    step, steps = params["time_step"], round(12 / params["time_step"])
    start = Placement.drawn(params, np.random.default_rng(0))._replace(state={"pace": paces})
    swarm = without_noise(model, params, start, steps + 1)
    seen = dict(zip(MEMBERS, swarm._variant.response.table.T, strict=False))

    facing = unit(start.headings)
    velocities = params["l_p"] * paces[:, None] * facing
    centres = start.positions + (steps + 0.5) * step * velocities
    k, modes = fourier_solution({**params, "warmup": steps * step}, centres - facing, velocities)
    across, along = np.exp(1j * (centres + facing).T[:, :, None] * k)
    c, dc_dx, dc_dy = (
        np.einsum("ia,ab,ib->i", a, modes, b).real
        for a, b in [(across, along), (1j * k * across, along), (across, 1j * k * along)]
    )
    box = np.linspace(0, params["L"], 256, endpoint=False)
    everywhere, *gradient = (
        on_square_grid(k, a * modes, box) for a in (1, 1j * k, 1j * k[:, None])
    )
    np.testing.assert_allclose(seen["c"], c, rtol=0.01 if is_refined else 0.025)
    np.testing.assert_allclose(seen["c"], c, rtol=0, atol=0.01 * everywhere.max())
    slopes = (dc_dx + 1j * dc_dy) * np.exp(-1j * start.headings)
    steepest = abs(slopes).max() if is_refined else np.hypot(*gradient).max()
    exact = {"dc_dx": dc_dx, "dc_dy": dc_dy, "slope_ahead": slopes.real, "slope_left": slopes.imag}
    for name, values in exact.items():
        np.testing.assert_allclose(seen[name], values, atol=0.01 * steepest)
    np.testing.assert_allclose(np.transpose([seen["x"], seen["y"]]), centres % params["L"], 0, 1e-5)
    np.testing.assert_allclose(seen["angle"], np.angle(facing @ [1, 1j]), atol=1e-9)


@pytest.mark.parametrize("D_c", [0, 0.3, 10, 1000, 1e6])
@pytest.mark.parametrize("alpha_c", [0, 1, 10])
@pytest.mark.parametrize(("L", "N"), [(8, 1), (60, 12)])
def test_a_hook_senses_the_exact_field_at_the_default_resolution(straight, L, N, D_c, alpha_c):
    given = {"L": L, "N": N, "D_c": D_c, "alpha_c": alpha_c}
    assert_senses_the_exact_field(straight, given, np.ones(N), is_refined=False)
    halved = {name: straight.resolve(given)[name] / 2 for name in ("time_step", "grid_spacing")}
    assert_senses_the_exact_field(straight, given | halved, np.ones(N))


def test_a_hook_may_divide_by_c_and_take_its_root():
    class Weber(ChemotacticDisks):
        def speed(self, disk, params):
            return 5 + math.sqrt(disk.c)

        def torque(self, disk, params):
            return -math.tanh(disk.slope_left / disk.c)

    # The field is empty at first, and a narrow source does not reach its own sensor.
    model = Weber()
    for more in {}, {"D_c": 0.01, "source_width": 0.3, "alpha_c": 0.1}:
        params = model.resolve({"L": 20, "N": 8, **more})
        assert np.isfinite(model._dynamics(params, np.random.default_rng(0)).advance(500)).all()


def test_the_trails_of_disks_that_are_faster_than_expected_are_still_sensed(straight):
    given = {"L": 100, "N": 40, "l_p": 2, "D_c": 1, "alpha_c": 0.3, "grid_spacing": 3}
    paces = np.resize([8.0, 1, 1], 40)
    assert_senses_the_exact_field(straight, given | {"time_step": 0.125 / 16}, paces)


class Everything(ChemotacticDisks):
    """Its speed, torque and force all depend on the state, which depends on place and field."""

    def initial_state(self, params, rng):
        return {"memory": 0.0, "charge": 1 + np.arange(params["N"]) % 2}

    def speed(self, disk, params):
        return params["l_p"] * (
            1 + 0.3 * math.sin(2 * math.pi * disk.x / params["L"]) - disk.memory
        )

    def torque(self, disk, params):
        return (
            0.3 * disk.charge * math.cos(disk.angle)
            + disk.memory
            - params["beta"] * disk.slope_left
        )

    def pair_force(self, r, disk, other, params):
        return (other.charge + disk.memory) * (1 - r / 8) ** 3

    def pair_range(self, params):
        return 8

    def evolve(self, disk, rate, params):
        wave = 0.2 * math.cos(2 * math.pi * disk.y / params["L"])
        rate.memory = params["beta"] / 4 * disk.c + wave - disk.memory

    def senses_field(self, params):
        return params["beta"] != 0


def plain_solution(params, start, duration):
    """The state of `Everything` as a function of time, with the field as Fourier modes."""
    box, count, has_field = params["L"], params["N"], params["beta"] != 0
    waves = 2 * np.pi / box * np.arange(-14 * has_field, 14 * has_field + 1)
    k = np.stack(np.meshgrid(waves, waves), -1).reshape(-1, 2)
    squares, charge = (k**2).sum(axis=1), start.state["charge"]

    def rates(t, flat):
        x, y, angle, memory = flat[: 4 * count].real.reshape(4, count)
        modes, place, facing = flat[4 * count :], np.column_stack([x, y]), unit(angle)
        at_sensors = np.exp(1j * (place + facing) @ k.T) * modes
        c, (dc_dx, dc_dy) = at_sensors.sum(axis=1).real, (1j * at_sensors @ k).real.T
        apart = (place[:, None] - place + box / 2) % box - box / 2
        r = np.linalg.norm(apart, axis=2) + 8 * np.eye(count)
        force = (charge + memory[:, None]) * np.maximum(1 - r / 8, 0) ** 3
        speed = params["l_p"] * (1 + 0.3 * np.sin(2 * np.pi * x / box) - memory)
        velocity = speed[:, None] * facing + (apart * (force / r)[..., None]).sum(axis=1)
        torque = 0.3 * charge * np.cos(angle) + memory
        torque += 20 * (dc_dx * np.sin(angle) - dc_dy * np.cos(angle))
        learning = 5 * c + 0.2 * np.cos(2 * np.pi * y / box) - memory
        sources = np.exp(-1j * (place - facing) @ k.T).sum(axis=0) * np.exp(-squares / 2) / box**2
        # Like the headings, the field begins half a step after the positions.
        sources *= has_field and t > params["time_step"] / 2
        secreting = sources - (params["D_c"] * squares + params["alpha_c"]) * modes
        return np.concatenate([*velocity.T, torque, learning, secreting])

    first = np.concatenate([*start.positions.T, start.headings, np.zeros(count + len(k))]) + 0j
    solution = solve_ivp(rates, (0, duration), first, rtol=1e-8, atol=1e-10, dense_output=True).sol
    return lambda t: solution(t)[: 4 * count].real.reshape(4, count)


@pytest.fixture(scope="module")
def error_of_everything():
    model = Everything()

    def error(**given):
        params = model.resolve({"L": 20, "N": 4, "l_p": 3, "stiffness": 0, **given})
        step = params["time_step"]
        positions = np.array([(2.0, 10), (14, 13.8), (9, 3), (18, 17)])
        start = Placement(
            positions, np.array([0, np.pi, 2.7, -1.4]), model._hooks.initial_state(params, None)
        )
        exact = plain_solution(params, start, 3)
        _, _, headings, memory = exact(step / 2)
        staggered = Placement(positions, headings, {**start.state, "memory": memory})
        swarm = without_noise(model, params, staggered, round(3 / step))
        return abs(swarm.disks.positions.T - exact(3)[:2]).max()

    return error


def test_the_step_is_of_second_order_with_all_hooks(error_of_everything):
    coarse, fine = (error_of_everything(time_step=step) for step in (0.02, 0.005))
    assert coarse / fine == pytest.approx(4**2, rel=0.25)


def test_all_hooks_in_a_field_follow_the_plain_solver(error_of_everything):
    # The field is good to 1%, and its part of the torque moves the disks by some radii.
    assert error_of_everything(beta=20, time_step=0.02) < 0.03


class Aligning(ChemotacticDisks):
    def initial_state(self, params, rng):
        return {"pull": 0}

    def pair_force(self, r, disk, other, params):
        disk.pull += math.sin(other.angle - disk.angle)
        return 0

    def pair_range(self, params):
        return math.inf

    def torque(self, disk, params):
        return disk.pull

    def evolve(self, disk, rate, params):
        disk.pull = 0


def test_a_sum_over_neighbours_reaches_the_torque():
    model = Aligning()
    params = model.resolve({"L": 100, "N": 2, "time_step": 0.01})
    start = Placement(np.array([(9.0, 9), (9, 20)]), np.array([0.0, 2]), {"pull": np.zeros(2)})
    first, second = without_noise(model, params, start, 100).disks.headings[:2]
    # The angle between them obeys dθ/dt = −2·sin θ.
    assert math.tan((second - first) / 2) == pytest.approx(math.tan(1) * math.exp(-2), rel=1e-3)


class Circling(ChemotacticDisks):
    def speed(self, disk, params):
        return -3

    def torque(self, disk, params):
        return 2


class CirclingAnywhere(Circling):
    def speed(self, disk, params):
        return -3 + 0 * disk.x


class Tiring(Circling):
    def initial_state(self, params, rng):
        return {"age": 0}

    def speed(self, disk, params):
        disk["age"] += 1
        return -3 * (disk.age < 10)


def test_a_lone_disk_is_asked_once_only_if_its_answers_cannot_change():
    def run(model, blocks):
        swarm = model._dynamics(model.resolve({"L": 20}), np.random.default_rng(0))
        path = np.concatenate([swarm.advance(steps)[1:].copy() for steps in blocks])
        return path, swarm._variant.summed_speed, swarm._variant.response.is_constant

    circling = Circling()
    path, speeds, is_constant = run(circling, [1, 3, 8, 21, 67])
    assert is_constant
    np.testing.assert_array_equal(run(circling, [100])[0], path)
    step_by_step = run(CirclingAnywhere(), [100])
    np.testing.assert_allclose(path, step_by_step[0], atol=1e-9)
    assert step_by_step[1:] == (speeds, False) == (300, False)
    assert run(Tiring(), [100])[1] == 27


class Screened(ChemotacticDisks):
    parameters = (*ChemotacticDisks.parameters, Parameter(name="epsilon", description=""))

    def pair_force(self, r, disk, other, params):
        return params["epsilon"] * YUKAWA_FORCE[int(200 * r + 0.5)]

    def pair_range(self, params):
        return math.inf


def test_a_pair_force_rebuilds_yukawa():
    model, given = Screened(), {"L": 20, "N": 4, "epsilon": 30}
    positions = np.array([(2.0, 10), (14, 10.8), (9, 3), (8, 17)])
    start = Placement(positions, np.array([0, np.pi, 1.7, -1.4]), {})
    ours, theirs = (
        without_noise(each, each.resolve(given | more | {"time_step": 0.002}), start, 1000)
        for each, more in ((model, {}), (YUKAWA, {"screening": 2}))
    )
    assert abs(theirs.disks.positions - positions - 10 * unit(start.headings)).max() > 2
    np.testing.assert_allclose(ours.disks.positions, theirs.disks.positions, atol=0.02)
    stiff = {"L": 20, "N": 30, "epsilon": 3000}
    built_in = YUKAWA.resolve(stiff | {"screening": 2})["time_step"]
    assert built_in < 0.001
    assert built_in / 2 < model.resolve(stiff)["time_step"] < 2 * built_in


def test_the_cores_hold_for_disks_that_are_faster_than_expected(straight):
    params = straight.resolve({"L": 30, "density": 0.4, "stiffness": 2000})
    paces = np.resize([3.5, 1, 1, 1], params["N"])
    start = Placement.drawn(params, np.random.default_rng(0))._replace(state={"pace": paces})
    positions = without_noise(straight, params, start, 200).disks.positions
    distances = np.linalg.norm((positions[:, None] - positions + 15) % 30 - 15, axis=2)
    assert 1.9 < (distances + 2 * np.eye(params["N"])).min() < 2
