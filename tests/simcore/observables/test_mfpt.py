"""The warnings that the steady MFPT may not be what was meant."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import UPDATE, ChemotacticModel, simulate
from simcore.models.registry import get_model
from simcore.sampling.lengths import ALL_FULL, SHORT_FIRST
from simcore.sampling.points import Point
from tests.support.lattice import deviation
from tests.support.walks import Walk, periodic_ends, steady_mfpt


class Nested(Walk):
    def places(self, params, rng):
        return np.zeros(params["N"], int)


class Steady(Walk):
    def starts_steady(self, params):
        return True


class Plain(ChemotacticModel):
    name = "plain"
    parameters = (*ChemotacticModel.parameters, UPDATE)


def test_no_warmup_does_not_give_the_search_from_a_nest():
    result = simulate(Nested, {"L": 15, "N": 20, "warmup": 0})
    assert result.estimates["mfpt"].value == pytest.approx(steady_mfpt(periodic_ends(15), 20), 0.02)
    assert result.warnings[0].startswith("warmup: 0 does not give the search from your start")
    assert "`start: own`, with simcore.OWN_START" in result.warnings[0]


def test_with_its_warmup_the_nest_is_forgotten():
    result = simulate(Nested, {"L": 15, "N": 20})
    assert deviation(result.estimates["mfpt"], steady_mfpt(periodic_ends(15), 20)) < 4
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("model", "walkers", "chunks"), [(Walk, 4, 32), (Walk, 17, 16), (Plain, 4, 16)]
)
def test_a_few_walkers_of_an_unknown_step_get_the_chunks_for_a_rare_split(model, walkers, chunks):
    assert simulate(model, {"L": 5, "N": walkers}).chunks == chunks


@pytest.mark.parametrize("model", ["lattice", "snake", Plain, Steady])
def test_only_a_start_of_ones_own_is_warned_of(model):
    warnings = simulate(model, {"L": 9, "warmup": 0}, stop={"chunks": 2}).warnings
    assert not any("warmup: 0" in each for each in warnings)


CROWD = {"L": 50, "N": 250, "D_c": 0.5, "alpha_c": 0.02, "update": "sequential"}


def band_warnings(model, params, **options):
    return [each for each in simulate(model, params, **options).warnings if "band" in each]


@pytest.mark.slow
def test_a_late_band_is_warned_of_and_the_advised_warmup_finds_it():
    [warning] = band_warnings("lattice", CROWD | {"beta": 46})
    advised = int(warning.rpartition("warmup: ")[2])
    long = simulate("lattice", CROWD | {"beta": 46, "warmup": advised}, stop={"chunks": 8})
    assert deviation(long.estimates["mfpt"], 11.37, 0.14) < 4
    assert long.warnings == ()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("beta", "is_warned"), [(20, False), (46, True)])
def test_the_warning_needs_no_band_in_the_chunks_themselves(beta, is_warned, seed):
    found = band_warnings("lattice", CROWD | {"beta": beta}, stop={"chunks": 8}, seed=seed)
    assert len(found) == is_warned


class Hasty(Plain):
    def short_warmup(self, params):
        return params["warmup"]


class Limited(Plain):
    parameters = tuple(
        replace(each, maximum=46) if each.name == "beta" else each for each in Plain.parameters
    )

    def couplings(self, params):
        assert params["beta"] <= 46
        return params["beta"]


def test_short_chunks_are_checked_too_and_no_parameter_leaves_its_range():
    assert band_warnings(Hasty, CROWD | {"beta": 46}, stop={"rel_error": 0.5, "min_chunks": 8})
    assert band_warnings(Limited, CROWD | {"beta": 46}, stop={"chunks": 8})


@pytest.mark.slow
def test_a_longer_warmup_that_leaves_some_chunks_without_a_band_is_warned_of():
    [warning] = band_warnings("lattice", CROWD | {"beta": 44, "warmup": 18000}, stop={"chunks": 12})
    assert "chunks differ" in warning


def test_a_variant_and_a_brief_warmup_of_ones_own_are_checked_too():
    assert band_warnings(Plain, CROWD | {"beta": 46, "warmup": 2000}, stop={"chunks": 8})


@pytest.mark.parametrize(("alpha_c", "is_told"), [(0.02, True), (1, False)])
def test_a_few_chunks_say_that_they_lack_the_check(alpha_c, is_told):
    [warning] = simulate(
        "lattice", CROWD | {"beta": 46, "alpha_c": alpha_c}, stop={"chunks": 2}
    ).warnings
    assert ("do not check the warmup" in warning) == is_told


@given(
    model=st.sampled_from(["lattice", "abp"]),
    density=st.floats(0.01, 0.3),
    beta=st.sampled_from([-5, 0, 30, 1e3, 95e3, 1e6]),
    D_c=st.sampled_from([0, 0.3, 3, 100]),
    alpha_c=st.sampled_from([0, 1e-3, 0.03, 1]),
)
def test_the_check_can_run_wherever_the_point_can(model, **values):
    point = Point.of(get_model(model), {"L": 30, **values}, lengths=SHORT_FIRST)
    assert point.forecast_seconds(8) > 0
    if point.spot_checks:
        before, after = (series.params["warmup"] for series in point.spot_checks)
        assert before == point.params["warmup"] < after / 5
        assert point.lengths == ALL_FULL
        assert [len(point.runs(position)) for position in (6, 7, 8)] == [1, 3, 1]


def test_a_few_unfinished_searches_do_not_hide_a_drift():
    params = {"L": 40, "N": 1600, "beta": -0.003, "D_c": 0, "alpha_c": 0.002, "warmup": 0}
    result = simulate("lattice", params, stop={"chunks": 32})
    assert result.estimates["censored"].value > 0
    assert any("drifts" in warning for warning in result.warnings)


@pytest.mark.parametrize(("decay", "forms_band"), [(0.02, True), (0.1, False)])
@pytest.mark.soak
def test_a_band_that_is_still_forming_warns_of_drift(decay, forms_band):
    params = {"N": 500, "beta": 100, "D_c": 0.5, "alpha_c": decay}
    result = simulate("lattice", params, measure=["polarization"])
    assert any("drifts" in warning for warning in result.warnings) == forms_band
    assert (result.estimates["polarization"].value > 0.5) == forms_band
