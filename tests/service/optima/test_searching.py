"""A sweep with ranges finds its optimum with ordinary points, and always the same bits."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import binom

import chemosweep
import simcore
from service.optima.optimum import find_optima
from service.optima.ranking import Standing
from service.scheduler import active_sweep
from service.store import sweeps
from service.store.merging import merge
from simcore.theory import persistent_walk_mfpt
from tests.support.rig import Rig, assert_as_simulated, bowl, numbers
from tests.support.service import InlinePool, bowl_installed, compute
from tests.support.sweep_files import read_csv
from workers.orders import RunFailure

STOP = {"rel_error": 0.007, "min_chunks": 8}
SOUGHT = bowl(
    sweep={"y": [0, 3], "x": {"linear": [-4, 9]}}, stop=STOP, goal={"minimize": "mfpt", "by": ["y"]}
)


def everything(rig, sweep):
    optima = rig.get(sweep, "/optimum")["optima"]
    optima = [each | {"point": each["point"]["index"]} for each in optima]
    return numbers(rig.points(sweep)), rig.get(sweep)["search"], optima


@pytest.fixture
def model():
    with bowl_installed():
        yield


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with Rig(f"sqlite:///{tmp_path_factory.mktemp('ranges')}/a.db") as rig:
        with bowl_installed():
            sweep = rig.run(SOUGHT)
        yield rig, sweep


@pytest.fixture(scope="module")
def undisturbed(finished):
    return everything(*finished)


def test_each_group_gets_its_place_and_a_value_from_a_point_of_its_own(finished, model):
    rig, sweep = finished
    assert rig.state(sweep) == "done"
    assert rig.get(sweep)["spec"]["sweep"] == SOUGHT["sweep"]
    for optimum, y in zip(rig.get(sweep, "/optimum")["optima"], (0, 3), strict=True):
        place, point = optimum["location"]["x"], optimum["point"]
        assert -3 < place["low"] <= 0 <= place["high"] < 3
        assert point["coords"] == {"y": y, "x": place["value"]}
        assert optimum["stderr"] <= STOP["rel_error"] * optimum["value"]
        assert abs(optimum["value"] - 100 - y**2 - place["value"] ** 2) < 4 * optimum["stderr"]
        assert optimum["warnings"] == []
        seed = rig.get(sweep)["search"]["points"][point["index"]]["seed"]
        alone = simcore.simulate("bowl", point["coords"], stop=STOP, seed=seed)
        assert (optimum["value"], point["chunks"]) == (alone.estimates["mfpt"].value, alone.chunks)


def test_trials_are_ordinary_points(finished, model):
    rig, sweep = finished
    for point in rig.points(sweep)[:-2:7]:
        assert "a trial of the search" in point["warnings"].pop(0)
        assert_as_simulated([point], bowl(stop={"chunks": point["chunks"]}))
    progress = rig.get(sweep)["progress"]
    assert progress["done"] == progress["points"] == len(rig.points(sweep))
    assert progress["chunks"] == sum(point["chunks"] for point in rig.points(sweep))


def test_an_optimum_at_an_end_says_so_and_is_read_on_runs_of_its_own(lite):
    sweep = lite.run(bowl(sweep={"x": {"linear": [5, 9]}}, stop=STOP, goal={"minimize": "mfpt"}))
    [optimum] = lite.get(sweep, "/optimum")["optima"]
    assert (optimum["location"]["x"]["value"], optimum["location"]["x"]["low"]) == (5, 5)
    assert "the optimum is at the lower end of the range of x (5)" in optimum["warnings"][0]
    assert "ran with seed 1000000" in optimum["point"]["warnings"][0]
    assert optimum["point"]["same_as"] is None
    alone = simcore.simulate("bowl", {"x": 5}, stop=STOP, seed=1_000_000)
    assert optimum["value"] == alone.estimates["mfpt"].value


def test_other_questions_get_the_best_point_or_the_best_cell(finished):
    rig, sweep = finished
    [overall] = rig.get(sweep, "/optimum", by="")["optima"]
    first = rig.get(sweep, "/optimum")["optima"][0]
    assert (overall["value"], overall["location"]) == (first["value"], first["location"])
    highest = rig.get(sweep, "/optimum", maximize=True)["optima"][0]
    assert highest["location"] == {}
    assert highest["point"]["coords"]["x"] == 9
    assert "chose its points for another goal" in highest["warnings"][-1]


def test_order_crashes_and_earlier_sweeps_change_nothing(rig, undisturbed, monkeypatch):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 4)
    chance = random.Random(rig.database.is_sqlite)
    rig.run(bowl(params={"y": 0}, sweep={"x": [-4, 9]}, stop={"chunks": 30}))
    sweep = rig.submit(SOUGHT)
    while rig.state(sweep) != "done":
        scheduler = rig.scheduler(InlinePool(slots=chance.choice([3, 30, 99]), shuffle=chance))
        rig.turn(scheduler, chance.randint(4, 25))
        scheduler.close()
        assert len(rig.get(sweep, "/optimum")["optima"]) == 2
    assert everything(rig, sweep) == undisturbed


def test_refining_goes_on_from_the_same_trials(lite, undisturbed):
    sweep = lite.run(SOUGHT | {"stop": STOP | {"rel_error": 0.02}})
    before = lite.get(sweep)["search"]["points"][:-2]
    lite.patch(sweep, stop=STOP)
    lite.finish(lite.scheduler(InlinePool(slots=99)), sweep)
    assert everything(lite, sweep) == undisturbed
    assert all(
        old["coords"] in [new["coords"] for new in undisturbed[1]["points"]] for old in before
    )
    assert lite.patch(sweep, stop={"chunks": 1}).status_code == 422


def test_it_copes_with_a_region_that_fails_and_resuming_replays_the_rounds(lite, undisturbed):
    def run(order):
        return compute(order) if order.series.params["x"] < 4 else RunFailure("raised", "")

    sweep = lite.run(SOUGHT, InlinePool(slots=99, run=run))
    assert lite.state(sweep) == "failed"
    place = lite.get(sweep, "/optimum")["optima"][0]["location"]["x"]
    assert -3 < place["low"] <= 0 <= place["high"] < 3
    lite.act(sweep, "resume")
    lite.finish(lite.scheduler(InlinePool(slots=99)), sweep)
    assert everything(lite, sweep) == undisturbed


def test_a_search_in_which_all_fails_ends_without_an_optimum(lite):
    pool = InlinePool(slots=99, run=lambda order: RunFailure("raised", ""))
    sweep = lite.run(bowl(sweep={"x": {"log": [1, 9]}}, goal={"minimize": "mfpt"}), pool)
    [optimum] = lite.get(sweep, "/optimum")["optima"]
    assert (lite.state(sweep), optimum["value"], optimum["location"]) == ("failed", None, {})


def test_a_trial_whose_bound_beats_the_optimum_is_warned_of(finished, model):
    rig, sweep = finished
    with rig.database.read() as connection:
        spec = sweeps.get(connection, sweep).spec
    standings = [Standing(i, "done", 2, 100, 1, None, None, None) for i in range(spec.count)]

    def warnings():
        found = find_optima(spec, spec.goal, standings, lambda winners: [None] * len(winners))
        return " ".join(found.optima[0].warnings)

    assert "bound" not in warnings()
    standings[0] = Standing(0, "done", 2, 50, 1, "upper", None, None)
    assert "known only by a bound may be better: 0" in warnings()


def test_ties_that_rough_trials_cannot_rule_out_are_explained(finished, model):
    rig, sweep = finished
    with rig.database.read() as connection:
        spec = sweeps.get(connection, sweep).spec

    def highest(chunks):
        values = {0: 81, 1: 27, 2: 80, 3: 60}
        standings = [Standing(i, "done", chunks, v, 1, None, None, None) for i, v in values.items()]
        asked = replace(spec.goal, maximize=True)
        found = find_optima(spec, asked, standings, lambda winners: [None] * len(winners))
        return found.optima[0].ties, " ".join(found.optima[0].warnings)

    ties, warnings = highest(2)
    assert ties == (1, 2, 3)
    assert "3 of the ties may be far behind: trials of fewer than 8 chunks" in warnings
    assert "in order: 2, 3, 1." in warnings
    ties, warnings = highest(8)
    assert ties == (2,)
    assert "far behind" not in warnings


def test_a_stored_search_asks_nothing_of_the_pool(finished, undisturbed, model):
    rig, pool = finished[0], InlinePool(slots=50)
    assert everything(rig, rig.run(SOUGHT, pool)) == undisturbed
    assert pool.submitted == []


def test_a_merge_brings_the_search_along(finished, undisturbed, lite):
    rig, sweep = finished
    list(merge(lite.settings, [rig.settings.db]))
    assert everything(lite, sweep) == undisturbed
    lite.patch(sweep, stop=STOP)
    lite.turn(lite.scheduler(), 3)
    list(merge(lite.settings, [rig.settings.db]))
    assert everything(lite, sweep) == undisturbed


def test_the_view_study_has_the_location(finished, undisturbed):
    rig, sweep = finished
    rows = rig.sql(
        "SELECT point_index, location FROM study"
        " WHERE sweep_id = :id AND observable = 'mfpt' AND location IS NOT NULL ORDER BY 1",
        id=sweep,
    )
    expected = [(each["point"], each["location"]) for each in undisturbed[2]]
    assert [(index, json.loads(text)) for index, text in rows] == expected


@pytest.mark.parametrize("format", ["json", "csv", "parquet", "netcdf"])
def test_exports_load_with_the_chosen_points(finished, undisturbed, tmp_path, format):
    rig, sweep = finished
    file = tmp_path / f"a.{format.replace('netcdf', 'nc')}"
    file.write_bytes(rig.api.get(f"/v1/sweeps/{sweep}/results?format={format}").content)
    loaded = chemosweep.load(file)
    assert [(p.coords["y"], p.coords["x"], p.estimates["mfpt"].value) for p in loaded.points] == [
        (p["params"]["y"], p["params"]["x"], p["estimates"]["mfpt"]["value"])
        for p in undisturbed[0]
    ]
    if format == "csv":
        lows = read_csv(file)["x_optimum_low"].dropna()
        assert lows.to_dict() == {o["point"]: o["location"]["x"]["low"] for o in undisturbed[2]}
    else:
        assert loaded.sweep.search.to_json() == undisturbed[1]


@pytest.mark.parametrize(
    "seeds", [pytest.param(2, marks=pytest.mark.slow), pytest.param(40, marks=pytest.mark.soak)]
)
def test_the_persistent_walks_exact_optimum(lite, seeds):
    exact = minimize_scalar(lambda l_p: persistent_walk_mfpt(16, l_p), bounds=(1, 50))
    spec = {
        "model": "lattice",
        "params": {"L": 16},
        "sweep": {"seed": list(range(seeds)), "l_p": {"log": [1, 50]}},
        "goal": {"minimize": "mfpt", "by": ["seed"]},
        "stop": {"rel_error": 0.005},
    }
    optima = lite.get(lite.run(spec, InlinePool(slots=64)), "/optimum")["optima"]
    places = [each["location"]["l_p"] for each in optima]
    truths = np.array([persistent_walk_mfpt(16, place["value"]) for place in places])
    fewest = max(binom.ppf(0.001, seeds, 0.95), 1)
    assert (
        sum(each["low"] <= exact.x <= each["high"] < 2.5 * each["low"] for each in places) >= fewest
    )
    assert sum(truths <= 1.005 * exact.fun) >= fewest
    pulls = ([each["value"] for each in optima] - truths) / [each["stderr"] for each in optima]
    assert abs(pulls.mean()) < 3.5 / np.sqrt(seeds)
