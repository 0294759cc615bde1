"""The deviation and the median of the first-passage time, and users' names that equal ours."""

import numpy as np
import pytest

import simcore
from simcore import InputError, Observable, Parameter, simulate
from simcore.models.lattice import LATTICE
from simcore.sampling.points import Point
from tests.support.lattice import deviation, lone_survival
from tests.support.walks import OneTarget, Walk, moments_of, periodic_ends, survival_by_target

SPREAD = ["fpt_std", "fpt_median"]


@pytest.mark.parametrize(
    ("side", "walkers", "l_p"), [(9, 1, 4 / 3), (21, 1, 5), (11, 9, 2), (3, 9, 2)]
)
def test_steady_free_walkers_meet_their_master_equation(side, walkers, l_p):
    given = {"L": side, "N": walkers, "l_p": l_p}
    estimates = simulate("lattice", given, measure=SPREAD, stop={"chunks": 32}).estimates
    for name, value in moments_of(lone_survival(side, l_p) ** walkers).items():
        if value:
            assert deviation(estimates[name], value) < 4, name
        else:
            assert (estimates[name].value, estimates[name].stderr) == (0, 0)


def test_the_median_follows_a_survival_curve_that_falls_in_steps():
    given = {"L": 12, "N": 4, "start": "nest"}
    estimates = simulate(OneTarget, given, measure=SPREAD, stop={"chunks": 32}).estimates
    for name, value in moments_of(survival_by_target(periodic_ends(12), 4)[:, 4]).items():
        assert deviation(estimates[name], value) < 4, name


def test_they_need_no_new_runs():
    plain, more = (Point.of(LATTICE, {"N": 3}, measure) for measure in ([], SPREAD))
    assert plain.runs(0) == more.runs(0)


@pytest.mark.parametrize("name", [*SPREAD, "mfpt_by_distance"])
def test_a_users_observable_or_parameter_of_the_name_goes_before_ours(name):
    theirs = type("Theirs", (Observable,), {"name": name, "formula": lambda self, data: 7.0})
    result = simulate("lattice", {"L": 5}, measure=[name], plugins=[theirs], stop={"chunks": 2})
    assert result.estimates[name].value == 7

    class Named(Walk):
        parameters = (*Walk.parameters, Parameter(name=name, description="", default=1))

    result = simulate(Named, {"L": 5, name: 3}, stop={"chunks": 2})
    assert result.params[name] == 3
    assert name not in result.estimates | result.curves
    with pytest.raises(InputError, match=f"has a parameter '{name}': rename it"):
        simulate(Named, measure=[name])


def test_a_model_that_measures_by_itself_gets_them_from_its_survival_curve():
    class Exponential(simcore.Model):
        name, on_lattice, parameters = "exponential", False, Walk.parameters[:1]
        measures = SPREAD

        def search(self, params, rng, request):
            survival = np.append(np.exp(-simcore.time_grid.NODES[:130] / 100), 0)
            passage = simcore.Passage(tick=0.5, survival=survival, mean=50, drift=0)
            return simcore.Search(passage=passage)

        def cost(self, params, request):
            return simcore.Cost(0, 0)

        def snapshots(self, params, rng, *, interval, trail):
            return iter(())

    estimates = simulate(Exponential, measure=SPREAD, stop={"chunks": 2}).estimates
    assert estimates["fpt_std"].value == pytest.approx(50, rel=3e-5)
    assert estimates["fpt_median"].value == pytest.approx(50 * np.log(2), rel=3e-5)
