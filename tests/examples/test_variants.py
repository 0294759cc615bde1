"""The example variants: swept, and against the built-in model and plain slow implementations."""

import ast
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import simcore
import simcore.parts
from simcore import plugins, simulate
from simcore.models.lattice import LATTICE
from simcore.models.lattice.chemotaxis import ChemotacticWalk
from simcore.models.lattice.field.accuracy import TOLERANCE
from simcore.models.lattice.field.plan import cheapest_field
from sweepspec.spec import Limits, read_sweep_file
from tests.support.lattice import (
    AttractantReplicas,
    ChemotacticReplicas,
    MixedReplicas,
    WalledReplicas,
    deviation,
    one_target_searches,
    worst_weight_error,
)
from tests.support.rig import Rig
from tests.support.walks import periodic_ends

FOLDER = Path(__file__).parents[2] / "examples" / "variants"
NAMES = ["two_species", "attractant", "walls", "priced_search", "beacon"]
SMALL = {"L": 7, "N": 4, "l_p": 2, "D_c": 0.3, "alpha_c": 0.1}
both_updates = pytest.mark.parametrize("update", ["parallel", "sequential"])


@pytest.fixture(scope="module", autouse=True)
def models():
    """In force in all threads, as in a service that was started with them."""
    loaded = plugins.load([FOLDER / f"{name}.py" for name in [*NAMES, "resetting"]])
    plugins.adopt(loaded.packed)
    yield loaded.models
    plugins.adopt(b"")


def assert_agrees(model, given, replicas, plain):
    estimates = simulate(model, given, stop={"chunks": 32}).estimates
    expected = one_target_searches(replicas, {**given, **plain}, count=3000, warmup=60)
    for name in ("mfpt", "l_p_eff", "shared_sites"):
        assert deviation(estimates[name], *expected[name]) < 4, name


@pytest.mark.parametrize("name", [*NAMES, "resetting"])
def test_each_is_short_and_imports_only_public_names(name):
    source = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
    assert len(source.splitlines()) < (30 if name in ("beacon", "resetting") else 40)
    public = {"simcore": [*simcore.__all__, "parts"], "simcore.parts": simcore.parts.__all__}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("simcore"):
            assert {alias.name for alias in node.names} <= set(public[node.module])


@pytest.mark.slow
def test_each_sweep_file_runs(tmp_path):
    with Rig(f"sqlite:///{tmp_path}/variants.db") as rig:
        for name in NAMES:
            spec = read_sweep_file(FOLDER / f"{name}.yaml", Limits())
            points = rig.points(rig.run({**spec, "stop": {"chunks": 1}}))
            reported = [point["estimates"][spec.get("measure", ["mfpt"])[0]] for point in points]
            assert len({each["value"] for each in reported}) == len(points) >= 8
            assert all(each["value"] > 0 and not each["bound"] for each in reported)


@both_updates
@pytest.mark.parametrize(
    "given",
    [
        {"beta": 100, "D_c": 2.5, "alpha_c": 0.1},
        {"beta": 50, "D_c": 0.01, "alpha_c": 0.001},
        {"beta": -2, "D_c": 100, "alpha_c": 0.01},
        {"beta": 0},
    ],
)
def test_two_equal_species_take_the_very_steps_of_the_built_in_model(models, given, update):
    given = {"L": 100, "N": 120, "update": update, **given}
    paths = np.zeros((2, 500, 120), np.int32)
    for model, more, path in zip(
        (LATTICE, models["two_species"]), ({}, {"beta_b": given["beta"]}), paths, strict=True
    ):
        model.start(model.resolve(given | more), np.random.default_rng(0))(path)
    np.testing.assert_array_equal(*paths)


@both_updates
def test_two_equal_species_give_the_built_in_mfpt_and_speedup(update):
    given = {"L": 11, "N": 5, "beta": 20, "D_c": 0.2, "update": update}
    ours, theirs = (
        simulate(model, given | more, measure=["speedup"], stop={"chunks": 16}).estimates
        for model, more in (("two_species", {"beta_b": 20}), ("lattice", {}))
    )
    for name in ("mfpt", "speedup"):
        assert deviation(ours[name], theirs[name].value, theirs[name].stderr) < 4


def test_independent_searchers_keep_their_species():
    given = {"L": 11, "N": 4, "beta": 30, "beta_b": 0, "share_b": 0.25, "D_c": 0.2}
    mixed = simulate("two_species", given, measure=["speedup"], stop={"chunks": 16})
    steps = np.arange(3000)
    repelled, free = (
        np.interp(steps, curve.x, curve.value)
        for beta in (30, 0)
        for lone in [simulate("lattice", {"L": 11, "beta": beta, "D_c": 0.2}, stop={"chunks": 32})]
        for curve in [lone.curves["survival"]]
    )
    # Four repelled walkers would be 11% faster.
    expected = np.sum(repelled**3 * free)
    assert mixed.estimates["mfpt_independent"].value == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("beta", "beta_b", "merge"), [(0, 50, True), (1, -50, False)])
def test_the_warning_of_merging_walkers_heeds_both_species(beta, beta_b, merge):
    given = {"L": 15, "N": 30, "beta": beta, "beta_b": beta_b, "D_c": 0.001, "alpha_c": 0.01}
    result = simulate("two_species", given | {"share_b": 0.9}, stop={"chunks": 2})
    shared, by_chance = result.estimates["shared_sites"], 1 - (1 - (224 / 225) ** 30) * 225 / 30
    assert shared.value > by_chance + 3 * shared.stderr
    assert any("walkers merge" in each for each in result.warnings) == merge


def test_the_diffusivity_heeds_the_memory_of_either_species():
    given = {"L": 20, "N": 2, "beta": 0, "beta_b": 1, "alpha_c": 0}
    result = simulate("two_species", given, measure="diffusivity", stop={"chunks": 16})
    assert any("memory time" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("update", "walkers", "beta_b"),
    [("parallel", 6, 1), ("sequential", 6, -1), ("sequential", 12, 0.5)],
)
@pytest.mark.slow
def test_unequal_species_agree_with_plain_searches(update, walkers, beta_b):
    given = {**SMALL, "N": walkers, "beta": 20, "beta_b": beta_b, "update": update}
    betas = np.repeat([beta_b, 20], walkers // 2)
    assert_agrees("two_species", given, MixedReplicas, {"beta": betas})


@pytest.mark.parametrize("beta_b", [0, 1, -5])
@pytest.mark.parametrize(("diffusion", "decay"), [(0.5, 0.1), (0.002, 0.001), (0, 0.001)])
def test_unequal_species_sense_the_field_within_the_tolerance(models, beta_b, diffusion, decay):
    model = models["two_species"]
    given = {"L": 20, "N": 30, "beta": 300, "beta_b": beta_b, "D_c": diffusion, "alpha_c": decay}
    params = model.resolve(given)
    chemistry, rng = model._chemistry(params), np.random.default_rng(0)
    walk = ChemotacticWalk(chemistry, cheapest_field(chemistry), 4 / 3, rng, model._betas(params))
    assert worst_weight_error(walk, chemistry, steps=2000) < TOLERANCE


@pytest.mark.parametrize(("beta", "uptake"), [(8, 0.9), (40, 0.1)])
@pytest.mark.slow
def test_the_attractant_agrees_with_plain_searches(beta, uptake):
    given = {**SMALL, "beta": beta, "uptake": uptake, "D_c": 0.1}
    assert_agrees("attractant", given, AttractantReplicas, {})


def test_no_more_attractant_is_eaten_than_there_is():
    given = {"L": 10, "N": 300, "beta": 5, "uptake": 1, "D_c": 0.1, "alpha_c": 0.01}
    eaten = simcore.snapshot("attractant", given).field
    assert 0.9 < eaten.min() <= eaten.max() <= 1 + 1e-12


@pytest.mark.parametrize(
    ("update", "diffusion", "beta"), [("parallel", 2.5, 60), ("sequential", 0.1, 5)]
)
@pytest.mark.slow
def test_the_walls_agree_with_plain_searches(update, diffusion, beta):
    layout = {"L": 9, "filling": 0.25, "block": 1, "layout": 3}
    given = {**SMALL, **layout, "D_c": diffusion, "beta": beta, "update": update}
    solid = simcore.snapshot("walls", given).solid
    assert solid[[0, -1]].all()
    assert solid[:, [0, -1]].all()
    assert 5 < solid[1:-1, 1:-1].sum() < 25
    assert_agrees("walls", given, WalledReplicas, {"solid": solid})


def test_all_the_chemical_stays_in_the_box_without_decay():
    given = {"L": 14, "N": 5, "beta": 10, "alpha_c": 0, "filling": 0.3, "block": 2, "warmup": 50}
    first, second = simcore.snapshots("walls", given, count=2, interval=1000)
    assert second.field.sum() - first.field.sum() == pytest.approx(5 * 1000, rel=1e-11)


@pytest.mark.slow
def test_the_priced_search_agrees_with_plain_searches():
    given = {**SMALL, "beta": 10, "update": "sequential"}
    estimates = simulate("lattice", given, measure=["priced_search"], stop={"chunks": 16}).estimates
    plain = one_target_searches(ChemotacticReplicas, given, count=3000, warmup=60)
    # In each step of a search, 4 walkers pay 1 to move and 0.005 for each of 10 units.
    per_step = 4 * (1 + 0.005 * 10) / 7**2
    priced, mfpt = estimates["priced_search"], estimates["mfpt"]
    assert deviation(priced, *np.multiply(plain["mfpt"], per_step)) < 4
    assert priced.stderr == pytest.approx(mfpt.stderr * per_step)


def test_the_price_of_searches_that_never_end_is_a_bound():
    given = {"L": 7, "beta": -100, "D_c": 0.1}
    result = simulate("lattice", given, measure=["priced_search"], stop={"chunks": 2})
    assert result.estimates["priced_search"].bound == "lower"


def resetting_mfpt(rate, start="nest"):
    """From the master equation: the time to the site (0, 2) at L = 15."""
    moves = np.zeros((225, 225))
    np.add.at(moves, (np.arange(225)[:, None], periodic_ends(15)), (1 - rate) / 4)
    moves[:, 0] += rate
    is_safe = np.arange(225) != 2
    times = np.linalg.solve(np.eye(225) - moves * is_safe[:, None], is_safe)
    return times[0] if start == "nest" else np.linalg.matrix_power(moves, 4096)[0] @ times


@pytest.mark.parametrize(("start", "stated"), [("nest", 121.1), ("steady", 142.4)])
def test_resetting_meets_its_master_equation(start, stated):
    given = {"L": 15, "rate": 0.02, "start": start}
    mfpt = simulate("resetting", given, stop={"rel_error": 0.015}).estimates["mfpt"]
    assert round(resetting_mfpt(0.02, start), 1) == stated
    assert deviation(mfpt, resetting_mfpt(0.02, start)) < 4


@pytest.mark.soak
def test_the_resetting_sweep_finds_the_best_rate(tmp_path):
    best = minimize_scalar(resetting_mfpt, bounds=(0.01, 0.6))
    with Rig(f"sqlite:///{tmp_path}/resetting.db") as rig:
        sweep = rig.run(read_sweep_file(FOLDER / "resetting.yaml", Limits()))
        [found] = rig.get(sweep, "/optimum")["optima"]
    assert found["location"]["rate"]["low"] < best.x < found["location"]["rate"]["high"]
    assert resetting_mfpt(found["point"]["coords"]["rate"]) < 1.02 * best.fun
    assert abs(found["value"] - best.fun) < 4 * found["stderr"]


def test_an_emitting_target_agrees_with_the_direct_method():
    given, count = {**SMALL, "beta": 4, "emission": 2, "update": "parallel"}, 6000
    replicas, times = ChemotacticReplicas(given, count, np.random.default_rng(0)), []
    while len(replicas.sites):
        found = (replicas.sites == 3 * 7 + 3).any(axis=1)
        times += [replicas.time] * found.sum()
        replicas.keep(~found)
        replicas.state[:, 3 * 7 + 3] -= given["emission"]
        replicas.step()
    del given["update"]
    mfpt = simulate("beacon", given, stop={"chunks": 16}).estimates["mfpt"]
    assert deviation(mfpt, np.mean(times), np.std(times) / np.sqrt(count)) < 4
    with pytest.raises(simcore.InputError, match="start: must be uniform, got 'steady'"):
        simulate("beacon", {"start": "steady"})
