"""Searches that begin with the run, against exact results and plain slow implementations."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore import (
    OWN_START,
    START,
    UPDATE,
    ChemotacticModel,
    InputError,
    MeanOf,
    Observable,
    Parameter,
    Placed,
    simulate,
)
from simcore.models.lattice import LATTICE
from simcore.models.lattice.base import Crowd
from simcore.parts import deposit
from simcore.sampling.points import Point
from tests.support.lattice import (
    ChemotacticReplicas,
    ObstacleReplicas,
    SnakeReplicas,
    WalledReplicas,
    deviation,
)
from tests.support.walks import Walk, follow, moments_of, periodic_ends, survival_by_target

REFERENCE = json.loads((Path(__file__).parents[2] / "reference" / "start.json").read_text())
SPREAD = ["fpt_std", "fpt_median"]
FIELD = {"L": 7, "N": 4, "beta": 8, "l_p": 2, "D_c": 0.3, "alpha_c": 0.1}


class Neighbour(ChemotacticModel):
    name = "neighbour"
    parameters = (*ChemotacticModel.parameters, START)

    def targets(self, params):
        return np.arange(params["L"] ** 2).reshape(params["L"], -1) == 1


class Blocked(ChemotacticModel):
    name = "blocked"
    parameters = (*ChemotacticModel.parameters, UPDATE, START)
    site = 9

    def solid(self, params):
        return np.arange(params["L"] ** 2).reshape(params["L"], -1) == self.site


class Prepared(ChemotacticModel):
    """The walkers set out from the site 10, beside a heap of chemical."""

    name = "prepared"
    parameters = (*ChemotacticModel.parameters, UPDATE, OWN_START)

    def dynamics(self, params, walkers, field):
        walkers.site[:] = 10
        deposit(field, 11, 30.0)
        return super().dynamics(params, walkers, field)


class FromNest(Walk):
    name = "from_nest"
    parameters = (*Walk.parameters, START)

    def start(self, params, rng):
        ends, place = periodic_ends(params["L"]), self.places(params, rng)
        if params["start"] == "nest":
            place[:] = 0
        return Placed(
            lambda sites: follow(ends, place, rng.integers(4, size=sites.shape), sites), place
        )


def plain_searches(kind, params, prepare):
    """The first-passage times of all targets, in a row for each of many copies."""
    replicas = kind(params, 1500, np.random.default_rng(0))
    prepare(replicas)
    times = np.full(replicas.state.shape, np.inf)
    while np.isinf(times[:, replicas.targets]).any():
        np.minimum.at(times, (replicas.copy, replicas.sites), replicas.time)
        replicas.step()
    return times[:, replicas.targets]


def assert_agrees(model, given, kind, prepare, **plain):
    estimates = simulate(model, given, measure=["cover_time"], stop={"chunks": 16}).estimates
    times = plain_searches(kind, {**given, **plain}, prepare)
    for name, each in {"mfpt": times.mean(axis=1), "cover_time": times.max(axis=1)}.items():
        assert deviation(estimates[name], each.mean(), each.std() / len(each) ** 0.5) < 4, name


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: str(list(case["params"].values())))
def test_the_reference_values(case):
    measure = list(case["estimates"])
    result = simulate(case["model"], case["params"], measure=measure, stop={"chunks": 32})
    for name, expected in case["estimates"].items():
        assert deviation(result.estimates[name], *expected.values()) < 4, name


@pytest.mark.parametrize(
    ("model", "start"), [("lattice", "nest"), ("lattice", "uniform"), (FromNest, "nest")]
)
def test_free_walkers_meet_their_master_equation_and_gain_nothing(model, start):
    first = np.full(225, 1 / 225) if start == "uniform" else None
    by_target = survival_by_target(periodic_ends(15), 20, first=first)
    given = {"L": 15, "N": 20, "start": start}
    result = simulate(model, given, measure=[*SPREAD, "speedup"], stop={"chunks": 16})
    exact = moments_of(by_target.mean(axis=1))
    assert start == "uniform" or round(exact["mfpt"], 2) == 31.56
    for name, value in {**exact, "mfpt_independent": exact["mfpt"], "speedup": 0}.items():
        assert deviation(result.estimates[name], value) < 4, name
    assert result.warnings == ()


def test_one_walker_finds_a_neighbour_of_its_nest_after_all_other_sites_count():
    result = simulate(Neighbour, {"L": 15, "start": "nest"}, stop={"chunks": 24})
    assert deviation(result.estimates["mfpt"], 15**2 - 1) < 4


@pytest.mark.parametrize("start", ["nest", "uniform"])
@pytest.mark.parametrize(
    ("model", "given", "kind"),
    [
        ("lattice", {**FIELD, "update": "parallel"}, ChemotacticReplicas),
        ("lattice", {**FIELD, "N": 12, "update": "sequential"}, ChemotacticReplicas),
        ("snake", {"L": 6, "l_snake": 12, "beta": 3}, SnakeReplicas),
        (
            "obstacles",
            {"L": 6, "N": 3, "blocked_fraction": 0.3, "blocked_time": 5},
            ObstacleReplicas,
        ),
        (Blocked, {**FIELD, "update": "sequential"}, WalledReplicas),
    ],
)
def test_each_model_agrees_with_a_plain_one(model, given, kind, start):
    def prepare(replicas):
        replicas.sites *= start != "nest"

    assert_agrees(model, {**given, "start": start}, kind, prepare, solid=Blocked().solid(given))


def test_a_variant_may_place_its_walkers_and_prepare_its_field():
    def prepare(replicas):
        replicas.sites[:], replicas.state[:, 11] = 10, 30

    assert_agrees(Prepared, {**FIELD, "update": "sequential"}, ChemotacticReplicas, prepare)


def test_the_steady_start_is_the_default_and_keeps_the_runs_of_earlier_releases():
    named, unnamed = Point.of(LATTICE, {"start": "steady"}), Point.of(LATTICE, {})
    stored = Point("lattice", 1, {k: v for k, v in named.params.items() if k != "start"})
    assert named.runs(0)[0].series.key == unnamed.runs(0)[0].series.key
    assert named.runs(0)[0].series.key == stored.runs(0)[0].series.key
    assert len({Point.of(LATTICE, {"start": each}).key for each in START.choices}) == 3


def test_a_parameter_of_the_users_that_is_called_start_means_nothing_to_us():
    class Old(Walk):
        word = Parameter(name="start", description="", choices=("nest", "x"), default="nest")
        parameters = (*Walk.parameters, word)

    result = simulate(Old, {"L": 5, "warmup": 40}, stop={"chunks": 2})
    assert result.params["warmup"] == 40
    assert result.estimates["l_p_eff"].value > 1


class Crowding(Observable):
    name = "crowding"

    def watch(self, window):
        return MeanOf("at home", lambda block: block.sites == 0)

    def formula(self, data):
        return data.main["at home"]


class Turning(Observable):
    name, needs = "turning", ("l_p_eff",)

    def formula(self, data):
        return 1 / data["l_p_eff"]


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ({"warmup": 10}, {}, "warmup: has no meaning with start: nest"),
        ({}, {"measure": ["order"]}, "order describes a steady state, and so has no meaning"),
        ({}, {"measure": ["diffusivity"]}, "describes a steady state"),
        ({}, {"measure": ["crossing_reduction"]}, "describes a steady state"),
        ({}, {"measure": ["crowding"]}, "crowding describes a steady state"),
        ({}, {"measure": ["turning"]}, "turning needs l_p_eff, which describes a steady state"),
        ({}, {"measure": ["l_p_eff"]}, "l_p_eff describes a steady state"),
        ({}, {"stop": {"abs_error": {"l_p_eff": 1}}}, "stop.abs_error: l_p_eff describes"),
        ({"start": "uniform"}, {"measure": ["mfpt_by_distance"]}, "it needs nest"),
    ],
)
def test_what_has_no_meaning_is_refused(given, options, message):
    with pytest.raises(InputError, match=message):
        simulate(
            "lattice", {"N": 3, "start": "nest", **given}, plugins=[Crowding, Turning], **options
        )


def test_what_is_always_measured_in_a_steady_state_is_left_out():
    result = simulate("lattice", {"L": 5, "N": 3, "start": "uniform"})
    assert not {"l_p_eff", "shared_sites"} & result.estimates.keys()
    assert result.warnings == ()
    assert simulate("lattice", result.params).estimates == result.estimates


def test_a_watcher_may_declare_that_it_suits_a_nest():
    class FromHome(Crowding):
        suited_starts = ("nest",)

    given, options = {"L": 5, "N": 3, "start": "nest"}, {"stop": {"chunks": 2}}
    watched = simulate("lattice", given, measure=["crowding"], plugins=[FromHome], **options)
    assert 1 / 25 < watched.estimates["crowding"].value < 0.2
    assert watched.estimates["mfpt"] == simulate("lattice", given, **options).estimates["mfpt"]


def test_a_model_that_does_not_obey_its_start_fails_with_the_cause():
    class Silent(Walk):
        parameters = FromNest.parameters

    class Astray(FromNest):
        def start(self, params, rng):
            return super().start({**params, "start": "uniform"}, rng)

    class Moved(Prepared):
        parameters = Blocked.parameters

    with pytest.raises(InputError, match=r"Moved\.dynamics places the walkers, and so does start"):
        simulate(Moved, {"start": "uniform", "N": 5})

    class Walled(Blocked):
        site = 0

    with pytest.raises(TypeError, match=r"give simcore.Placed\(function, sites\)"):
        simulate(Silent, {"start": "uniform"})
    with pytest.raises(ValueError, match="must place all walkers on the site 0"):
        simulate(Astray, {"start": "nest", "N": 5})
    with pytest.raises(InputError, match="start: the nest, at x = y = 0, is a solid site"):
        simulate(Walled, {"start": "nest"})


def test_searches_that_never_end_give_bounds():
    given = {"L": 8, "l_p": 1e12, "start": "nest"}
    measure = [*SPREAD, "cover_time", "mfpt_by_distance"]
    result = simulate("lattice", given, measure=measure, stop={"chunks": 2})
    assert result.estimates["censored"].value == pytest.approx(7 / 8)
    assert {result.estimates[name].bound for name in ("mfpt", *SPREAD, "cover_time")} == {"lower"}
    assert "mfpt_by_distance is only a lower bound from r = 1 on" in result.warnings


@pytest.mark.parametrize(("update", "warns"), [("parallel", True), ("sequential", False)])
def test_walkers_that_may_merge_on_leaving_the_nest_get_a_warning_and_more_runs(update, warns):
    params = LATTICE.resolve({"N": 120, "beta": 100, "start": "nest", "update": update})
    assert any("may travel on as one" in each for each in LATTICE.warnings(params)) == warns
    seconds = LATTICE.cost(params, simcore.Request()).cpu_seconds
    assert (seconds > 0.1) == warns


@pytest.mark.parametrize("model", ["lattice", "snake", "obstacles", Blocked, FromNest])
def test_snapshots_begin_at_the_nest(model):
    first, second = simcore.snapshots(model, {"L": 30, "start": "nest"}, count=2, interval=3)
    assert (first.time, second.time, len(second.paths)) == (0, 3, 4)
    assert not first.positions.any()
    later = simcore.snapshot(model, {"L": 30, "start": "nest"}, trail=9)
    assert (later.time, len(later.paths)) == (9, 10)
    assert not later.paths[0].any()
    assert later.paths[1:].any()


def test_a_snapshot_holds_the_deposit_of_the_start():
    given = {"L": 12, "N": 5, "beta": 10, "alpha_c": 0.1, "start": "nest"}
    field = simcore.snapshot("lattice", given, trail=1).field
    assert field.sum() == pytest.approx(5 * np.exp(-0.1), rel=1e-4)
    assert field.argmax() == 0


@pytest.mark.parametrize(
    ("walkers", "words"),
    [(10, "rests on a few that took up to"), (200, "took the same time"), (1, None)],
)
def test_a_tail_that_few_searches_have_sampled_gives_a_warning(walkers, words):
    given = {"L": 40 if words else 7, "N": walkers, "start": "nest"}
    warnings = simulate(Neighbour, given, stop={"chunks": 8}).warnings
    assert any(words in each for each in warnings) if words else not warnings


def test_a_batch_that_is_cut_off_stays_within_the_schedulers_time_limit():
    for model in (Neighbour(), LATTICE):
        timing = Crowd(model, model.resolve({"L": 50, "start": "nest"})).timing(simcore.Request())
        assert timing.runs * timing.cap < 40 * timing.usual_steps


def test_walkers_that_are_placed_by_their_number_give_a_warning_on_speedup():
    class ByNumber(Prepared):
        searchers_alike = True

        def dynamics(self, params, walkers, field):
            walkers.site[:] = np.arange(params["N"]) % 2 * 112
            return ChemotacticModel.dynamics(self, params, walkers, field)

    result = simulate(ByNumber, {"L": 15, "N": 6}, measure=["speedup"], stop={"chunks": 8})
    assert any("mfpt_independent does not hold" in each for each in result.warnings)


def test_a_users_own_warmup_gives_way():
    class Always(FromNest):
        parameters = (*Walk.parameters[:2], replace(simcore.WARMUP, default=500), START)

        def complete(self, params):
            return params | {"warmup": 225}

    class Without(FromNest):
        parameters = (*Walk.parameters[:2], START.only("nest"))

    assert Always().resolve({"start": "nest"})["warmup"] == 0
    assert simcore.snapshot(Always, {"start": "nest"}).time == 0
    assert simcore.snapshot(Without, trail=3).time == 3


def test_a_steady_variant_gets_the_object_that_its_dynamics_returned():
    class Step:
        def __call__(self, sites):
            sites[:] = 0

    class Mine(ChemotacticModel):
        def dynamics(self, params, walkers, field):
            return Step()

    assert isinstance(Mine().start(Mine().resolve({}), np.random.default_rng(0)), Step)
