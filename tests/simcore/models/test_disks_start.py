"""Disks whose searches begin with the run, against the direct method with one target a run."""

import numpy as np
import pytest

import simcore
from simcore import OWN_START, START, ChemotacticDisks, InputError, simulate
from simcore.models.disks import ABP
from tests.support.lattice import deviation

FREE = {"L": 14, "l_p": 2, "stiffness": 0}
COPIES, STEP = 6000, 0.01


def plain_searches(places, rng):
    """Each copy's time to find a random target, and that target's distance from the origin."""
    side, times = FREE["L"], np.zeros(len(places))
    targets = rng.uniform(-side / 2, side / 2, (len(places), 2)) @ [1, 1j]
    offsets, angles = places - targets[:, None], rng.uniform(0, 2 * np.pi, places.shape)
    searching, now = np.arange(len(places)), 0
    while len(searching):
        offsets -= side * np.round(offsets / side)
        goes_on = abs(offsets).min(axis=1) > 1
        times[searching[~goes_on]] = max(now - STEP / 2, 0)
        offsets, angles, searching = offsets[goes_on], angles[goes_on], searching[goes_on]
        offsets += FREE["l_p"] * STEP * np.exp(1j * angles)
        angles += np.sqrt(2 * STEP) * rng.standard_normal(angles.shape)
        now += STEP
    return times, abs(targets)


def mean_and_error(values):
    return values.mean(), values.std() / np.sqrt(len(values))


@pytest.mark.parametrize(("model", "start"), [("yukawa", "nest"), ("abp", "uniform")])
def test_free_disks_agree_with_the_direct_method_and_gain_nothing(model, start):
    rng, shape = np.random.default_rng(0), (COPIES, 4)
    places = rng.uniform(-7, 7, (20 * COPIES, 2)) @ [1, 1j]
    if start == "nest":
        places = places[abs(places) < 2 * np.sqrt(3)]
    times, distances = plain_searches(np.resize(places, shape), rng)
    measure = ["speedup", "fpt_std", "fpt_median", *["mfpt_by_distance"] * (start == "nest")]
    result = simulate(model, {**FREE, "N": 4, "start": start}, measure=measure, stop={"chunks": 16})
    groups = times.reshape(30, -1)
    expected = {
        "mfpt": mean_and_error(times),
        "fpt_std": (times.std(), mean_and_error(groups.std(axis=1))[1]),
        "fpt_median": (np.median(times), mean_and_error(np.median(groups, axis=1))[1]),
        "speedup": (0, 0),
    }
    for name, value in expected.items():
        assert deviation(result.estimates[name], *value) < 4, name
    assert result.warnings == ()
    for curve in [result.curves["mfpt_by_distance"]] if start == "nest" else []:
        for ring in (6, 13, 20):
            near = abs(distances - curve.x[ring]) < (0.125 if ring < 16 else 0.25)
            value, error = mean_and_error(times[near])
            assert abs(curve.value[ring] - value) < 4 * np.hypot(error, curve.stderr[ring])


def test_the_targets_around_a_nest_are_uniform_whatever_the_probes():
    given = {"L": 8, "probe_spacing": 4, "start": "nest"}
    survival = simulate("yukawa", given, stop={"chunks": 16}).survival
    assert abs(survival.survival[0] - (1 - np.pi / 8**2)) < 4 * survival.stderr[0]


def test_snapshots_begin_in_the_nest():
    given = {"L": 200, "N": 401, "start": "nest"}
    first, second = simcore.snapshots("abp", given, count=2, interval=1)
    radii = np.hypot(*((first.positions + 100) % 200 - 100).T)
    assert (first.time, len(first.paths)) == (0, 1)
    assert second.time == pytest.approx(1)
    assert 39 < radii.max() < 40
    assert abs(np.mean(radii < 20) - 1 / 4) < 4 * np.sqrt(3 / 16 / 401)
    assert not first.field.any()
    later = simcore.snapshot("abp", given, trail=2)
    assert later.time == pytest.approx(2)
    assert np.hypot(*((later.paths[0] + 100) % 200 - 100).T).max() < 40


def test_the_time_step_allows_for_the_crowd_in_the_nest():
    given = {"L": 60, "N": 32, "beta": 300, "D_c": 0.1, "alpha_c": 0.1}
    as_dense = ABP.resolve({**given, "L": np.sqrt(np.pi * 4 * 31)})["time_step"]
    assert ABP.resolve({**given, "start": "nest"})["time_step"] == as_dense
    assert ABP.resolve(given)["time_step"] > as_dense


class InLine(ChemotacticDisks):
    name = "in_line"
    parameters = (*ChemotacticDisks.parameters, OWN_START)

    def initial_state(self, params, rng):
        return {"x": 3 * np.arange(params["N"]), "y": -2}


def test_a_variant_may_place_its_disks():
    places = np.tile(3 * np.arange(4) - 2j, (COPIES, 1))
    times, _ = plain_searches(places, np.random.default_rng(0))
    estimates = simulate(InLine, {**FREE, "N": 4}, measure=["speedup"]).estimates
    assert deviation(estimates["mfpt"], *mean_and_error(times)) < 4
    assert deviation(estimates["speedup"], 0) < 4

    class Both(InLine):
        parameters = (*ChemotacticDisks.parameters, START)

    with pytest.raises(InputError, match="places the disks, and so does start: nest"):
        simulate(Both, {"start": "nest"})


def test_a_nest_that_does_not_fit_and_a_median_within_one_step_are_pointed_out():
    given, options = {"L": 10, "N": 20}, {"measure": ["fpt_median"], "stop": {"chunks": 8}}
    [nest] = ABP.warnings(ABP.resolve({**given, "start": "nest"}))
    assert nest.startswith("the nest is wider than the box")
    [median] = simulate("abp", {**given, "N": 18, "start": "uniform"}, **options).warnings
    assert median.startswith("fpt_median is not resolved by the time step")
