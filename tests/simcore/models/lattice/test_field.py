"""Each shortcut against the exact field, along the path that the shortcut itself produced."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import softmax

import simcore
from simcore.models.lattice.chemotaxis import ChemotacticWalk
from simcore.models.lattice.field import propagator
from simcore.models.lattice.field.accuracy import TOLERANCE, Chemistry
from simcore.models.lattice.field.plan import (
    HistoryPlan,
    NoField,
    ProfilePlan,
    cheapest_field,
    cheapest_plan,
    field_plans,
    grid_plans,
    history_plans,
    profile_plans,
)
from tests.support.lattice import ExactField, neighbour_table, worst_weight_error

CASES = {
    "wide field": Chemistry(100, 120, 100.0, 2.5, 0.1),
    "narrow field": Chemistry(100, 120, 30.0, 0.5, 0.1),
    "strong memory, many": Chemistry(100, 50, 50.0, 0.01, 0.001),
    "strong memory, one": Chemistry(100, 1, 50.0, 1e-4, 1e-4),
    "weak memory, one": Chemistry(100, 1, 30.0, 0.5, 0.1),
    "band": Chemistry(50, 250, 100.0, 0.5, 0.02),
    "largest beta in single precision": Chemistry(50, 30, 2000.0, 2.5, 0.1),
    "huge beta, many": Chemistry(50, 30, 1e6, 2.5, 0.1),
    "huge beta, one": Chemistry(50, 1, 1e6, 2.5, 0.1),
    "huge beta, slow diffusion": Chemistry(33, 4, 1e6, 1e-3, 1e-3),
    "attraction": Chemistry(21, 30, -20.0, 0.3, 0.05),
    "collapse": Chemistry(7, 200, -0.45, 0.0, 0.15),
    "smallest box": Chemistry(3, 2, 40.0, 0.2, 0.1),
    "smallest box, flat field": Chemistry(3, 30, 1e5, 500.0, 0.01),
    "field wider than the box": Chemistry(16, 5, 1e4, 60.0, 0.01),
    "no diffusion": Chemistry(7, 5, 600.0, 0.0, 1e-4),
    "no decay": Chemistry(40, 3, 50.0, 0.1, 0.0),
    "permanent trails": Chemistry(17, 5, 50.0, 0.0, 0.0),
    "instant decay": Chemistry(20, 5, 1e6, 1.0, 12.0),
}


def start(chemistry, plan, l_p=4 / 3):
    return ChemotacticWalk(chemistry, plan, l_p, np.random.default_rng(0))


both_updates = pytest.mark.parametrize("sequential", [False, True], ids=["parallel", "sequential"])


@both_updates
@pytest.mark.parametrize("plans", [grid_plans, history_plans, profile_plans])
@pytest.mark.parametrize("chemistry", CASES.values(), ids=CASES)
def test_all_methods_keep_jump_weights_within_the_tolerance(chemistry, plans, sequential):
    if sequential and chemistry.walkers == 1:
        chemistry = chemistry._replace(walkers=2)
    chemistry = chemistry._replace(sequential=sequential)
    plan = min(plans(chemistry), key=lambda plan: plan.cost)
    steps = 3000 if chemistry.decay < 0.01 else 600
    assert worst_weight_error(start(chemistry, plan), chemistry, steps=steps) < TOLERANCE


@both_updates
def test_every_stride_and_every_number_of_modes_is_accurate(sequential):
    chemistry = Chemistry(35, 2, 80.0, 0.004, 0.01, sequential)
    plans = field_plans(chemistry)
    assert len(plans) >= 10
    for plan in plans:
        assert worst_weight_error(start(chemistry, plan), chemistry, steps=1500) < TOLERANCE, plan


@pytest.mark.parametrize("plans", [grid_plans, profile_plans])
@pytest.mark.parametrize("diffusion", [0, 0.1, 30])
def test_tiles_and_bands_fit_every_side(diffusion, plans):
    for side in range(3, 42):
        chemistry = Chemistry(side, 9, 20.0, diffusion, 0.2)
        walk = start(chemistry, next(plans(chemistry)))
        assert worst_weight_error(walk, chemistry, steps=40, stride=10) < TOLERANCE, side


@pytest.mark.parametrize("beta", [1.0, -0.15])
@pytest.mark.parametrize(
    ("diffusion", "plans", "is_wanted"),
    [
        (0.3, grid_plans, lambda plan: plan.stride == 1),
        (0, grid_plans, lambda plan: plan.stride == 4),
        (0.01, grid_plans, lambda plan: plan.radius > 0),
        (0.3, history_plans, lambda plan: plan.modes == 7),
    ],
    ids=["grid", "strided grid", "patches", "history"],
)
def test_walkers_in_turn_land_on_each_other_as_often_as_the_rule_says(
    diffusion, plans, is_wanted, beta
):
    side, count, steps = 16, 150, 1500
    chemistry = Chemistry(side, count, beta, diffusion, 0.5, sequential=True)
    walk = start(chemistry, next(filter(is_wanted, plans(chemistry))))
    path = np.zeros((steps + 1, count), np.int32)
    path[0] = walk.walkers.site
    walk.advance(path[1:])
    exact, fields = ExactField(side, diffusion, 0.5), []
    for sites in path[:-1]:
        exact.follow(sites[None])
        fields.append(exact.variation().ravel())
    fields, landed, step = np.array(fields), np.zeros((steps, side**2)), np.arange(steps)
    excess = variance = 0
    for before, after in zip(path[:-1].T, path[1:].T, strict=True):
        options = step[:, None], neighbour_table(side)[before]
        arrivals = landed[options]
        chances = softmax(-beta * (fields[options] + arrivals), axis=1)
        mean = (chances * arrivals).sum(axis=1)
        excess += (landed[step, after] - mean).sum()
        variance += (chances * (arrivals - mean[:, None]) ** 2).sum()
        landed[step, after] += 1
    assert abs(excess) < 4 * np.sqrt(variance)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@settings(max_examples=60)
@given(
    chemistry=st.builds(
        Chemistry,
        side=st.integers(3, 40),
        walkers=st.sampled_from([1, 2, 7, 60]),
        beta=powers_of_ten(-1, 6) | powers_of_ten(-1, 4).map(lambda beta: -beta),
        diffusion=st.just(0.0) | powers_of_ten(-5, 3),
        decay=st.just(0.0) | powers_of_ten(-5, 1),
        sequential=st.booleans(),
        in_nest=st.booleans(),
    ),
    l_p=st.sampled_from([1, 4 / 3, 10]),
)
def test_the_chosen_method_is_accurate_anywhere(chemistry, l_p):
    walk = start(chemistry, cheapest_field(chemistry), l_p)
    assert worst_weight_error(walk, chemistry, steps=1000) < TOLERANCE


@both_updates
@pytest.mark.parametrize(
    "given", [(100, 120, 100, 2.5, 0.1), (100, 50, 50, 0.01, 0.001), (50, 1000, 1000, 0.1, 0.01)]
)
def test_the_deposits_of_a_crowd_on_its_nest_are_accurate(given, sequential):
    chemistry = Chemistry(*given, sequential, in_nest=True)
    walk = start(chemistry, cheapest_field(chemistry))
    assert worst_weight_error(walk, chemistry, steps=60, stride=1) < TOLERANCE


def test_profiles_are_accurate_where_their_lines_are_cut_or_left_out():
    rng, shortened = np.random.default_rng(0), 0
    for _ in range(40):
        side, walkers = int(rng.integers(17, 101)), int(rng.integers(2, 200))
        beta, diffusion, decay = 10 ** rng.uniform([-1, -0.5, -4], [6, 2, 0.5])
        sequential, in_nest = rng.random(2) < [0.5, 0.25]
        chemistry = Chemistry(side, walkers, beta, diffusion, decay, sequential, in_nest=in_nest)
        (plan,) = profile_plans(chemistry)
        shortened += 16 * len(plan.reaches) < side
        error = worst_weight_error(start(chemistry, plan), chemistry, steps=100, stride=10)
        assert error < TOLERANCE, chemistry
    assert shortened > 10


@pytest.mark.parametrize(("walkers", "diffusion"), [(10_000, 2.5), (1000, 10), (3000, 30)])
def test_a_dense_crowd_gets_enough_taps_for_a_wide_field(walkers, diffusion):
    chemistry = Chemistry(100, walkers, 50.0, diffusion, 0.01)
    walk = start(chemistry, next(grid_plans(chemistry)))
    assert worst_weight_error(walk, chemistry, steps=100, stride=10) < TOLERANCE


@pytest.mark.parametrize("plans", [grid_plans, profile_plans])
@pytest.mark.parametrize(("walkers", "diffusion"), [(1000, 30), (300, 200)])
def test_a_wide_field_is_accurate_at_the_largest_beta_in_single_precision(
    walkers, diffusion, plans
):
    falling = (Chemistry(100, walkers, 1e6 / 1.05**n, diffusion, 0.01) for n in range(200))
    chemistry = next(each for each in falling if next(plans(each)).single)
    walk = start(chemistry, next(plans(chemistry)))
    assert worst_weight_error(walk, chemistry, steps=300, stride=10) < TOLERANCE


def test_the_comparison_notices_a_history_that_is_too_short():
    chemistry = CASES["weak memory, one"]
    plan = HistoryPlan(cost=0, memory_bytes=0, single=True, ages=20, modes=1)
    assert worst_weight_error(start(chemistry, plan), chemistry, steps=600) > TOLERANCE


@pytest.mark.parametrize("plans", [grid_plans, history_plans, profile_plans])
def test_a_field_that_grows_for_ever_keeps_its_precision(plans):
    chemistry = Chemistry(8, 20, 5.0, 0.3, 0.0)
    plan = min(plans(chemistry), key=lambda plan: plan.cost)
    assert plan.single
    error = worst_weight_error(start(chemistry, plan), chemistry, steps=100_000, stride=1000)
    assert error < TOLERANCE


@pytest.mark.parametrize("plans", [grid_plans, history_plans, profile_plans])
def test_decay_far_from_a_trapped_walker_leaves_no_denormal_numbers(plans):
    chemistry = Chemistry(40, 1, -30.0, 0.05, 0.3)
    plan = max(plans(chemistry), key=lambda plan: plan.cost)
    walk = start(chemistry, plan)
    walk.advance(np.zeros((5000, 1), np.int32))
    stored = np.abs(
        walk.field.modes.amplitudes if isinstance(plan, HistoryPlan) else walk.field.values
    )
    assert stored[stored > 0].min() > np.finfo(np.float32).tiny


def test_the_method_follows_the_cost_of_the_parameters():
    assert isinstance(cheapest_plan(Chemistry(100, 120, 0.0, 2.5, 0.1)), NoField)
    assert isinstance(cheapest_plan(Chemistry(100, 120, 1e6, 2.5, 100.0)), NoField)
    assert isinstance(cheapest_plan(Chemistry(100, 3, 10.0, 1.0, 0.2)), HistoryPlan)
    assert isinstance(cheapest_plan(Chemistry(100, 30, 10.0, 2.5, 0.1)), ProfilePlan)
    assert cheapest_plan(Chemistry(100, 300, 10.0, 1.0, 0.2)).stride == 1
    assert cheapest_plan(Chemistry(100, 3, 10.0, 1e-3, 1e-4)).stride > 16
    assert cheapest_plan(Chemistry(100, 20, 10.0, 100.0, 0.0)).modes < 32


@pytest.mark.parametrize(
    "params",
    [
        {"N": 40, "beta": 0},
        {"N": 12, "beta": 20, "D_c": 4},
        {"N": 1, "beta": 10, "D_c": 0.5, "alpha_c": 0},
        {"N": 3, "beta": 50, "D_c": 0.003, "alpha_c": 0.002},
    ],
)
def test_snapshots_show_the_exact_field_of_their_paths(params):
    params = {"L": 30, "warmup": 0, "D_c": 2.5, "alpha_c": 0.1, **params}
    first, *_, last = simcore.snapshots("lattice", params, count=4, interval=101, trail=1000)
    sites = (last.paths @ [30, 1]).astype(int)
    exact = ExactField(30, params["D_c"], params["alpha_c"])
    exact.modes, exact.mean = np.fft.rfft2(first.field), first.field.mean()
    exact.follow(sites[-1 - 3 * 101 : -1])
    np.testing.assert_allclose(last.field, exact.variation() + exact.mean, atol=1e-4)
    assert last.field.max() > 0.1


FENCE, STEPS = 4096, 300


# No arithmetic gives this NaN back unchanged, so any write to a fence shows.
SIGNALLING = {4: np.uint32(0x7FA00000), 8: np.uint64(0x7FF4000000000000)}


@pytest.fixture
def fences(monkeypatch):
    made = []

    def fenced_zeros(size, dtype):
        room = np.full(size + 2 * FENCE, SIGNALLING[np.dtype(dtype).itemsize])
        room[FENCE:-FENCE] = 0
        made.extend([room[:FENCE], room[-FENCE:]])
        return room[FENCE:-FENCE].view(dtype)

    monkeypatch.setattr(propagator, "aligned_zeros", fenced_zeros)
    return made


def path_in_blocks(chemistry, plan, cuts):
    walk = ChemotacticWalk(chemistry, plan, 2.0, np.random.default_rng(0))
    path = np.zeros((STEPS, chemistry.walkers), np.int32)
    for block in np.split(path, cuts):
        walk.advance(block)
        assert np.isfinite(walk.walkers.sensed).all()
    return path


@pytest.mark.parametrize("side", [3, 4, 5, 6, 7, 11, 15, 16, 17, 18, 31, 33, 49])
def test_kernels_stay_in_their_tables_however_a_run_is_cut(fences, side):
    rng = np.random.default_rng(side)
    for diffusion in (0, 0.003, 0.1, 30):
        chemistry = Chemistry(
            side=side,
            walkers=int(rng.choice([1, 3, 9, 37])),
            beta=rng.choice([-3, 2, 1e6]),
            diffusion=diffusion,
            decay=rng.choice([0, 0.02, 1]),
            sequential=bool(rng.integers(2)),
        )
        short_histories = (plan for plan in history_plans(chemistry) if plan.ages < 20)
        for plan in (*grid_plans(chemistry), *profile_plans(chemistry), *short_histories):
            whole = path_in_blocks(chemistry, plan, [])
            cut = path_in_blocks(chemistry, plan, np.sort(rng.integers(STEPS, size=9)))
            np.testing.assert_array_equal(whole, cut, err_msg=f"{chemistry} {plan}")
    assert fences
    assert all((fence == SIGNALLING[fence.itemsize]).all() for fence in fences)
