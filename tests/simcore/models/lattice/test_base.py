import subprocess
import sys

import numpy as np
import pytest

import simcore
from simcore import InputError, Request
from simcore.models.lattice import LATTICE, OBSTACLES, SNAKE
from tests.support.lattice import STEPS


@pytest.mark.parametrize(
    ("model", "given", "message"),
    [
        (LATTICE, {"L": 2}, "L: must be a whole number from 3"),
        (LATTICE, {"l_p": 0.9}, "l_p: must be a finite number from 1"),
        (LATTICE, {"D_c": -1}, "D_c: must be a finite number from 0"),
        (SNAKE, {"l_snake": 5, "memory": 0.5}, "memory: give either l_snake or memory"),
        (SNAKE, {"N": 2}, "N: "),
        (OBSTACLES, {"blocked_fraction": 1}, "blocked_fraction: must be"),
        (OBSTACLES, {"blocked_time": 0.5}, "blocked_time: must be a finite number from 1"),
        (OBSTACLES, {"blocked_fraction": 0.9, "blocked_time": 5}, "blocked_time: .* = 9 .* got 5"),
    ],
)
def test_bad_parameters_are_refused(model, given, message):
    with pytest.raises(InputError, match=message):
        model.resolve(given)


def test_memory_names_the_same_snake_as_its_length():
    assert SNAKE.resolve({"L": 40, "memory": 0.5}) == SNAKE.resolve({"L": 40, "l_snake": 800})
    assert SNAKE.resolve({})["l_snake"] == 0


@pytest.mark.parametrize("observable", ["order", "speedup", "mfpt_split", "polarization"])
def test_the_snake_refuses_observables_of_groups(observable):
    with pytest.raises(InputError, match="no meaning for snake"):
        simcore.simulate("snake", measure=[observable])


@pytest.mark.parametrize("given", [{"N": 1}, {"N": 20}, {"N": 3, "l_p": 200}])
def test_the_default_warmup_covers_the_box(given):
    params = LATTICE.resolve({"L": 30, **given})
    covered = []
    for seed in range(20):
        sites = np.zeros((params["warmup"], params["N"]), np.int32)
        LATTICE.start(params, np.random.default_rng(seed))(sites)
        covered.append(len(np.unique(sites)) / 30**2)
    assert np.mean(covered) > 0.995


def test_the_default_warmup_outlasts_the_memory():
    assert LATTICE.resolve({"N": 500, "alpha_c": 1e-5})["warmup"] > 5e5
    assert SNAKE.resolve({"L": 5, "l_snake": 10**4})["warmup"] > 5e4
    assert OBSTACLES.resolve({"L": 5, "blocked_time": 1e4})["warmup"] > 5e4
    permanent = LATTICE.resolve({"alpha_c": 0})
    assert permanent["warmup"] == pytest.approx(4 * LATTICE.cover_time(permanent), abs=1)


def test_only_permanent_trails_warn_of_ageing():
    def warnings(**given):
        return LATTICE.warnings(LATTICE.resolve({"beta": 1, "D_c": 0, "alpha_c": 0, **given}))

    assert "depend on the warmup" in warnings()[0]
    assert not warnings(D_c=0.1) + warnings(alpha_c=0.1) + warnings(beta=0)


@pytest.mark.parametrize("beta", [-1e9, 5e-324, 1e9])
@pytest.mark.parametrize("diffusion", [0, 5e-324, 1e12])
@pytest.mark.parametrize("decay", [0, 5e-324, 1e6])
def test_the_corners_of_the_allowed_ranges_run(beta, diffusion, decay):
    given = {"L": 4, "N": 3, "beta": beta, "D_c": diffusion, "alpha_c": decay}
    params = LATTICE.resolve(given)
    assert LATTICE.cost(params, Request()).cpu_seconds < 1
    assert 0 < LATTICE.search(params, np.random.default_rng(0), Request()).passage.mean < 1e6
    assert np.isfinite(simcore.snapshot("lattice", given).field).all()


@pytest.mark.parametrize(
    ("model", "given"),
    [("lattice", {"N": 7, "beta": 10}), ("snake", {"l_snake": 20}), ("obstacles", {"N": 7})],
)
def test_snapshots_continue_one_path(model, given):
    first, second = simcore.snapshots(model, {"L": 15, **given}, count=2, interval=5, trail=30)
    assert (second.time, second.field.shape) == (5, (15, 15))
    assert second.paths.shape == (31, given.get("N", 1), 2)
    np.testing.assert_array_equal(second.paths[:-5], first.paths[5:])
    np.testing.assert_array_equal(second.paths[-1], second.positions)
    moves = (np.diff(second.paths, axis=0) + 1) % 15 - 1
    assert np.abs(moves).sum(axis=-1).max() == 1
    moved = moves[-1].any(axis=-1)
    headings = STEPS[np.rint(second.headings / (np.pi / 2)).astype(int)]
    np.testing.assert_array_equal(moves[-1][moved], headings[moved])


def test_the_snake_avoids_exactly_its_last_steps():
    picture = simcore.snapshot("snake", {"L": 15, "l_snake": 20}, trail=20)
    body = {tuple(site) for site in picture.paths[:-1, 0]}
    assert {tuple(site) for site in np.argwhere(picture.field)} == body


@pytest.mark.parametrize(("spell", "wait"), [(5, 3), (8000, 6000)])
def test_obstacles_keep_their_share_and_their_spells(spell, wait):
    """Walkers look at the sites in between, after waits both within and beyond the table."""
    given = {"L": 150, "N": 20, "blocked_fraction": 0.3, "blocked_time": spell, "warmup": 50}
    first, second = simcore.snapshots("obstacles", given, count=2, interval=wait)
    correlation = np.corrcoef(first.field.ravel(), second.field.ravel())[0, 1]
    assert second.field.mean() == pytest.approx(0.3, abs=0.013)
    assert correlation == pytest.approx((1 - 1 / (0.7 * spell)) ** wait, abs=0.03)


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout


def test_checking_and_pricing_points_loads_no_compiler():
    code = """
import sys, simcore, simcore.models.lattice as models
for model in models.LATTICE, models.SNAKE, models.OBSTACLES:
    model.cost(model.resolve({"L": 50}), simcore.Request())
print({"numba", "scipy"} & set(sys.modules))
"""
    assert run_python(code).strip() == b"set()"


def test_a_second_start_compiles_nothing():
    code = """
import simcore
from numba.core import event
with event.install_recorder("numba:run_pass") as passes:
    for model, given in [
        ("lattice", {"N": 50, "beta": 10}), ("lattice", {"beta": 10}), ("lattice", {}),
        ("snake", {}), ("obstacles", {}),
    ]:
        extras = ["crossing_reduction"]
        simcore.simulate(model, {"L": 20, **given}, measure=extras, stop={"chunks": 1})
print(len(passes.buffer))
"""
    run_python(code)
    assert int(run_python(code)) == 0
