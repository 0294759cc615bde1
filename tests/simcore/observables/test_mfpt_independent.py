"""Σ S₁^N is taken only where a model declares it, and a lone walker must stand for the others."""

from functools import partial

import numpy as np
import pytest

import simcore
from simcore import UPDATE, ChemotacticModel, simulate
from simcore.interface.model import traits_of
from simcore.models.registry import get_model
from simcore.observables import OBSERVABLES
from simcore.parts import chance, deposit, diffuse, jump, sense
from tests.support.dice import Dice
from tests.support.lattice import deviation
from tests.support.walks import Resetting, Walk, Walled, follow, periodic_ends, steady_mfpt

ALIKE = {"targets_alike": True, "searchers_alike": True}


def subclass(*bases, **members):
    return type("Own", bases, {"name": "own", **members})


def roles(model):
    params = model.resolve({"L": 7, "N": 3})
    return set(OBSERVABLES["mfpt_independent"].references(model, params))


@pytest.mark.parametrize(("model", "side", "walkers"), [(Resetting, 15, 10), (Walled, 8, 6)])
def test_walkers_that_never_interact_gain_nothing(model, side, walkers):
    result = simulate(model, {"L": side, "N": walkers}, measure=["speedup"])
    exact = steady_mfpt(model().ends(side), walkers)
    assert deviation(result.estimates["mfpt"], exact) < 4
    assert deviation(result.estimates["mfpt_independent"], exact) < 4
    assert deviation(result.estimates["speedup"], 0) < 4
    assert result.estimates["speedup"].stderr < 0.02
    assert result.warnings == ()


def test_a_declaration_brings_the_shortcut_and_the_same_number():
    declared = subclass(Walk, **ALIKE)
    assert roles(declared()) == {"lone"}
    for model in (declared, Walk):
        found = simulate(model, {"N": 4}, measure=["speedup"]).estimates["mfpt_independent"]
        assert deviation(found, steady_mfpt(periodic_ends(7), 4)) < 4


def step(self, *arguments): ...


class Unwritten(simcore.LatticeModel):
    parameters = Walk.parameters
    keeps_sublattices = targets_alike = searchers_alike = True


@pytest.mark.parametrize(
    ("model", "holds"),
    [
        (subclass(ChemotacticModel), True),
        (subclass(ChemotacticModel, dynamics=step), False),
        (subclass(ChemotacticModel, start=step), False),
        (subclass(type("Mixin", (), {"dynamics": step}), ChemotacticModel), False),
        (subclass(ChemotacticModel, dynamics=step, keeps_sublattices=True, **ALIKE), True),
        (subclass(subclass(Walk, keeps_sublattices=True, **ALIKE)), True),
        (subclass(subclass(Walk, keeps_sublattices=True, **ALIKE), start=step), False),
        (
            subclass(Unwritten, start=step),
            True,
        ),
    ],
)
def test_a_declaration_lapses_with_the_step_that_it_was_made_for(model, holds):
    traits = traits_of(model())
    assert [getattr(traits, name) for name in (*ALIKE, "keeps_sublattices")] == [holds] * 3
    assert ("lone" in roles(model())) == holds


@pytest.mark.parametrize("name", ["lattice", "obstacles", "abp", "yukawa"])
def test_the_built_in_models_need_one_lone_searcher(name):
    assert roles(get_model(name)) == {"lone"}


def test_half_a_declaration_is_not_enough():
    assert roles(subclass(Walk, searchers_alike=True)()) == {"apart"}
    assert "lone" not in roles(subclass(Walk, targets_alike=True)())


def test_each_box_gets_the_parameters_of_a_lone_searcher():
    class WalledAlone(Walk):
        def lone(self, params):
            return {**super().lone(params), "is_alone": True}

        def start(self, params, rng):
            return (Walled() if params.get("is_alone") else super()).start(params, rng)

    found = simulate(WalledAlone, {"N": 4}, measure=["speedup"]).estimates["mfpt_independent"]
    assert deviation(found, steady_mfpt(Walled().ends(7), 4)) < 4


def test_an_own_step_keeps_its_update_when_it_runs_alone():
    model = subclass(
        ChemotacticModel, dynamics=step, parameters=(*ChemotacticModel.parameters, UPDATE)
    )()
    assert model.lone(model.resolve({"N": 3, "update": "sequential"}))["update"] == "sequential"


class TwoKinds(Walk):
    """The `special` walkers have another one of their eight ends."""

    def __init__(self, special, ends):
        self.special, self.other_ends = special, ends

    def start(self, params, rng):
        place, usual = self.places(params, rng), np.tile(periodic_ends(params["L"]), 2)
        other = np.c_[usual[:, :7], self.other_ends(usual)]

        def advance(sites):
            choices = (8 * rng.random(sites.shape)).astype(int)
            for walker, path in enumerate(sites.T):
                ends = other if walker in self.special else usual
                follow(ends, place[walker : walker + 1], choices[:, [walker]], path[:, None])

        return advance


@pytest.mark.parametrize("special", [[0], [5], [2], [3, 4, 5]])
@pytest.mark.parametrize(
    "ends",
    [lambda ends: np.arange(len(ends)), lambda ends: 0 * ends[:, 0], lambda ends: ends[:, 0]],
    ids=["waits", "goes home", "drifts"],
)
def test_walkers_that_differ_by_their_number_bring_a_warning(special, ends):
    measure = "mfpt_split" if special == [0] else "mfpt_independent"
    result = simulate(TwoKinds(special, ends), {"N": 6}, measure=[measure], stop={"chunks": 8})
    assert [each.split()[0] for each in result.warnings if "always number 0" in each] == [measure]


@simcore.kernel
def rest_or_jump(walkers, field, betas, resting, sites):
    for step in range(len(sites)):
        diffuse(field)
        for i in range(len(betas)):
            if chance(walkers) > resting * (i % 2):
                sense(walkers, i, field, betas[i])
                jump(walkers, i)
            sites[step, i] = walkers.site[i]
            deposit(field, walkers.site[i], 1.0)


@pytest.mark.parametrize("resting", [0.0, 0.5])
def test_species_may_differ_by_their_couplings_alone(resting):
    class Species(ChemotacticModel):
        name = "species"

        def couplings(self, params):
            return 30.0 * (np.arange(params["N"]) % 2)

        def dynamics(self, params, walkers, field):
            return partial(rest_or_jump, walkers, field, self.couplings(params), resting)

    result = simulate(Species, {"L": 7, "N": 2, "D_c": 0.2}, measure="speedup", stop={"chunks": 8})
    assert ["always number 0" in each for each in result.warnings] == [True] * bool(resting)


@pytest.mark.parametrize(
    ("declared", "missing"),
    [({}, ["searchers", "targets"]), ({"searchers_alike": True}, ["targets"]), (ALIKE, [])],
)
def test_a_model_that_measures_by_itself_is_asked_for_its_declarations(declared, missing):
    model = subclass(Dice, measures=("mfpt_independent", "speedup"), **declared)
    warnings = simulate(model, {"N": 3}, measure=["speedup"], stop={"chunks": 8}).warnings
    assert [each.split("`")[1] for each in warnings] == [f"{each}_alike = True" for each in missing]
