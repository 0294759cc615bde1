"""The shared measuring loop, on paths that are given to it."""

from dataclasses import replace

import numpy as np
import pytest

from simcore import Request, simulate
from simcore.interface.watching import LatticeBlock
from simcore.models.lattice import LATTICE, OBSTACLES, SNAKE
from simcore.models.lattice.dynamics import LatticeDynamics
from simcore.observables.crossing_reduction import Crossings
from simcore.running.loop import SteadyStart, run_loop
from simcore.time_grid import NODES
from tests.support.lattice import neighbour_table

EVERYTHING = Request(persistence=True, order=True, polarization=True, crossings=True)
START = SteadyStart(warmup=5, window=120, closing=0, cap=1000, block=50, closing_block=70, frames=4)


def replayed(cycle, side):
    """A trajectory that repeats the given rows of sites."""
    now = 0

    def advance(sites):
        nonlocal now
        sites[:] = np.take(cycle, now + np.arange(len(sites)), axis=0, mode="wrap")
        now += len(sites)

    return LatticeDynamics(advance, {"L": side, "N": len(cycle[0])})


def test_a_tour_of_all_sites_takes_half_its_length_and_never_crosses():
    tour = [[3 * x + (y - x) % 3] for x in range(3) for y in range(3)]
    search = run_loop(replayed(tour, 3), START, EVERYTHING)
    assert search.passage.mean == pytest.approx(4)
    assert (search.steps, search.turns, search.crossings) == (120, 80, 0)
    assert search.polarization == 1
    assert search.area_variance == pytest.approx(0, abs=1e-12)


def test_waiting_is_neither_a_step_nor_a_turn_and_keeps_the_heading():
    # One walker goes along +y, waiting every other step; the other goes along −y.
    rows = [[step // 2 % 4, 4 + -step % 4] for step in range(8)]
    search = run_loop(replayed(rows, 4), START, EVERYTHING)
    assert (search.steps, search.turns, search.polarization) == (180, 0, 0)
    assert search.passage.survival[-1] == pytest.approx(0.5)


@pytest.mark.parametrize("site", [-1, 16])
def test_a_site_outside_the_box_is_refused(site):
    with pytest.raises(ValueError, match=f"sites from 0 to 15, got .*{site}"):
        run_loop(replayed([[0], [site]], 4), START, Request())


def crossings_of_one_search(path, start, target):
    visited, crossings = set(path[start]), 0
    for step in range(start + 1, len(path)):
        for site, before in zip(path[step], path[step - 1], strict=True):
            if target in visited:
                return crossings
            crossings += site in visited and site != before
            visited.add(site)
    return crossings


@pytest.mark.parametrize("targets", [None, np.arange(25) % 3 == 0], ids=["all", "some"])
@pytest.mark.parametrize(("walkers", "steps"), [(1, 90), (3, 400), (40, 70)])
def test_crossings_equal_a_count_of_each_search(walkers, steps, targets):
    rng, side, window = np.random.default_rng(0), 5, 60
    choices = np.column_stack([neighbour_table(side), np.arange(side**2)])
    path = [rng.integers(side**2, size=walkers)]
    for _ in range(steps):
        path.append(choices[path[-1], rng.integers(5, size=walkers)])
    path = np.array(path, np.int32)
    counter = Crossings(side**2, walkers, window, targets)
    unused = dict.fromkeys(["frames", "headings", "moved", "turned"])
    counter.see(LatticeBlock(start=0, side=side, sites=path[:33], **unused))
    counter.see(LatticeBlock(start=33, side=side, sites=path[33:], **unused))
    expected = [
        crossings_of_one_search(path.tolist(), start, target)
        for start in range(0, window, counter.spacing)
        for target in range(side**2)
        if targets is None or targets[target]
    ]
    assert counter.sums(None)["crossings"] == pytest.approx(np.mean(expected))


@pytest.mark.parametrize(
    ("model", "given"),
    [
        (LATTICE, {"L": 40, "N": 5}),
        (LATTICE, {"L": 40, "N": 5, "beta": 50, "D_c": 0.01, "alpha_c": 0.001}),
        (SNAKE, {"L": 40, "memory": 0.5}),
    ],
)
def test_counted_crossings_agree_with_the_identity(model, given):
    params = model.resolve(given)
    runs = [model.search(params, np.random.default_rng(seed), EVERYTHING) for seed in range(8)]
    identity = params.get("N", 1) * np.mean([run.passage.mean for run in runs]) - 40**2 / 2
    assert np.mean([run.crossings for run in runs]) == pytest.approx(identity, rel=0.01)


@pytest.mark.parametrize(
    ("model", "given"),
    [(LATTICE, {"N": 6, "beta": 30}), (SNAKE, {"l_snake": 9}), (OBSTACLES, {"N": 3})],
)
def test_measuring_more_does_not_change_the_path(model, given):
    params = model.resolve({"L": 12, **given})
    plain, full = (
        model.search(params, np.random.default_rng(0), request)
        for request in (Request(), EVERYTHING)
    )
    assert plain.passage.mean == full.passage.mean
    np.testing.assert_array_equal(plain.passage.survival, full.passage.survival)


def test_a_lone_run_ends_once_the_power_of_its_survival_is_negligible():
    params, start = LATTICE.resolve({"L": 100}), replace(START, window=50_000, cap=10**7)
    short, full = (
        run_loop(
            LatticeDynamics(LATTICE.start(params, np.random.default_rng(0)), params),
            replace(start, block=8192, closing_block=8192),
            Request(power=power),
        ).passage.survival
        for power in (20, 1)
    )
    assert NODES[len(short)] < NODES[len(full)] / 2
    assert short[-1] ** 20 < 1e-10
    np.testing.assert_allclose(short, full[: len(short)], atol=1e-12)


def test_the_control_has_mean_zero_and_explains_the_scatter_of_a_pair():
    params = LATTICE.resolve({"L": 6, "N": 2, "beta": 50, "D_c": 0.01, "alpha_c": 0.01})
    runs = [LATTICE.search(params, np.random.default_rng(seed), Request()) for seed in range(100)]
    controls = np.array([run.control for run in runs])
    assert set(controls) == {-1, 1}
    assert abs(controls.mean()) < 0.4
    assert np.corrcoef(controls, [run.passage.mean for run in runs])[0, 1] > 0.9


def test_weights_undo_the_favouring_of_lopsided_splits():
    params, rng = LATTICE.resolve({"L": 4, "N": 4}), np.random.default_rng(0)
    runs = [LATTICE.search(params, rng, Request()) for _ in range(600)]
    controls, weights = np.array([(run.control, run.weight) for run in runs]).T
    assert np.mean(controls == 3) > 0.25
    for control, share in {-1: 6 / 16, 0: 8 / 16, 3: 2 / 16}.items():
        weighted = weights * (controls == control)
        assert abs(weighted.mean() - share) < 4 * weighted.std() / np.sqrt(len(runs))


def test_a_few_unfinished_searches_do_not_hide_a_drift():
    params = {"L": 40, "N": 1600, "beta": -0.003, "D_c": 0, "alpha_c": 0.002, "warmup": 0}
    result = simulate("lattice", params, stop={"chunks": 32})
    assert result.estimates["censored"].value > 0
    assert any("drifts" in warning for warning in result.warnings)


def test_nothing_is_controlled_where_walkers_can_change_sublattice():
    for model, side in (LATTICE, 7), (OBSTACLES, 8):
        params = model.resolve({"L": side, "N": 4})
        assert model.search(params, np.random.default_rng(0), Request()).control is None


@pytest.mark.parametrize(("decay", "forms_band"), [(0.02, True), (0.1, False)])
@pytest.mark.soak
def test_a_band_that_is_still_forming_warns_of_drift(decay, forms_band):
    params = {"N": 500, "beta": 100, "D_c": 0.5, "alpha_c": decay}
    result = simulate("lattice", params, measure=["polarization"])
    assert any("drifts" in warning for warning in result.warnings) == forms_band
    assert (result.estimates["polarization"].value > 0.5) == forms_band
