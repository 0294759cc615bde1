"""A program written against what the release added to `simcore`."""

import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure

import simcore
from simcore import Passage, Reference, Request, Search
from simcore.parts import (
    Field,
    Walkers,
    chance,
    concentration,
    deposit,
    diffuse,
    fill_pockets,
    jump,
    sense,
)
from tests.release import surface
from tests.release.at_402b802 import assert_as_released
from tests.release.at_402b802.plugins.own_code import Counted, Drawn, Fenced, Gain, Profile


def pin(name, value):
    assert_as_released("simcore", name, value)


def rng():
    return np.random.default_rng(1)


def test_the_public_names():
    pin("names", surface.names())


def test_the_parts():
    x, y = np.indices((5, 5))
    ring = abs(x - 2) + abs(y - 2) == 1
    solid = fill_pockets(ring)
    assert (fill_pockets(solid=ring) == solid).all()
    field = Field.empty(L=5, D_c=0.5, alpha_c=0.1, solid=solid)
    walkers = Walkers.scattered(rng=rng(), L=5, N=2, l_p=[2, 9], solid=solid)
    sites = []
    for _ in range(6):
        deposit(field, walkers.site[0], 1.0)
        deposit(field=field, site=walkers.site[1], amount=2.0)
        diffuse(field)
        diffuse(field=field)
        sense(walkers, 0, field, 5.0)
        sense(walkers=walkers, i=1, field=field, beta=-5.0)
        sites += [jump(walkers, 0), jump(walkers=walkers, i=1)]
    answers = {
        "sites": sites,
        "walkers": [walkers.site, walkers.heading, Walkers.scattered(rng(), L=5, N=3).site],
        "field": [field.L, field.picture(), concentration(field, 0)],
        "corner": concentration(field=field, site=24),
        "chances": [chance(walkers), chance(walkers=walkers)],
        "solid": solid,
    }
    pin("parts", answers)


def test_a_kernel_called_directly():
    def inverse(x):
        return 1 / x

    assert simcore.kernel(inverse)(4.0) == 0.25
    assert simcore.kernel(function=inverse)(0.0) == np.inf


def test_the_model_hooks_called_directly():
    model = Fenced()
    params = model.resolve({"L": 6, "density": 0.1, "beta": 2})
    inherited = super(Fenced, model)
    answers = [
        inherited.couplings(params=params),
        inherited.solid(params=params),
        inherited.targets(params=params),
        inherited.longest_window(params=params),
        inherited.short_warmup(params=params),
        inherited.fewest_chunks(params=params),
        inherited.apart(params=params)["N"],
        inherited.roundings(given={"density": 0.1}, params=params),
        set(model.measures),
        set(simcore.ChemotacticModel.measures),
        [each.name for each in simcore.ChemotacticModel.parameters],
    ]
    pin("model hooks", answers)
    assert model.solid(params).shape == model.targets(params).shape == (6, 6)
    assert model.short_warmup(params) < params["warmup"]
    assert (model.fewest_chunks(params), model.roundings({}, params)) == (20, [])
    assert simcore.Model.apart(model, params) is None
    assert model.apart(params) is not None
    paths = np.zeros((2, 3, 4), np.int32)
    walkers, same = (Walkers.scattered(rng(), L=6, N=4) for _ in range(2))
    field, other = (Field.empty(L=6, D_c=1, alpha_c=1) for _ in range(2))
    model.dynamics(params, walkers, field)(paths[0])
    model.dynamics(params=params, walkers=same, field=other)(paths[1])
    pin("dynamics", paths)
    assert simcore.ChemotacticModel().resolve({})["L"] == 100


def test_the_observable_hooks_called_directly():
    model, base = Fenced(), super(Gain, Gain())
    params = model.resolve({"L": 6})
    main = Search(passage=None, turns=2.0, steps=6.0, others={"mine": 1.0})
    assert base.references(model=model, params=params) == base.references(model, params) == {}
    assert base.follow_ups(model=model, params=params, main=main) == {}
    assert base.suits(traits=None) is base.suits(None) is True
    assert base.watch(window=None) is base.watch(None) is None
    assert not [*base.warnings(data=None, estimate=None), *base.warnings(None, None)]
    curve = super(Profile, Profile())
    assert curve.fit(data=None) is curve.fit(None) is None
    assert curve.formula(data=None) is base.formula(None) is None
    assert Profile().continued([1], [[1]]) is None
    assert (Gain().watches, Counted().watches, Gain.needs) == (True, True, ("mfpt",))
    stiffer = Gain().follow_ups(model, params, main)["stiffer"]
    assert stiffer == Reference(model, {**params, "l_p": 4.0})
    assert main.all_sums == {"turns": 2.0, "steps": 6.0, "mine": 1.0}
    assert issubclass(simcore.Undefined, Exception)


def test_a_watcher_called_directly():
    watcher = simcore.MeanOf("mine", lambda block: block)
    watcher.see([1, 2, 6])
    passage = Passage(tick=1.0, survival=np.zeros(1), mean=1.0, drift=0.0)
    assert Search.of(passage=passage).others == {}
    assert Search.of(passage).passage is passage
    assert Search.of(passage, watcher.sums(passage)).others == {"mine": 3}


def test_values():
    requests = [Request.watching(["order", "msd"]), Request(others=("msd",), length="short")]
    pin("requests", requests)
    fence = Fenced.parameters[-1]
    pin("words", [fence, fence.schema(), dataclasses.replace(simcore.UPDATE, description="")])
    with pytest.raises(simcore.InputError):
        fence.check("z")
    pin("own snapshots", simcore.snapshots("drawn", count=1, plugins=[Drawn()]))


def test_plots(tmp_path):
    result = simcore.simulate("lattice", {"L": 5}, measure="msd", stop={"chunks": 2})
    curve, state = result.curves["msd"], simcore.snapshot("lattice", {"L": 5})
    assert isinstance(curve, simcore.CurveEstimate)
    first, second, third = Figure().subplots(3)
    assert curve.plot(log_x=False, log_y=True, label="mine", ax=first) is first
    assert (first.get_xscale(), first.get_yscale()) == ("linear", "log")
    assert result.plot(y="msd", ax=second) is second
    assert state.plot(ax=third) is third
    names = ("params", "chunks", "cpu_seconds", "estimates", "warnings", "survival")
    fields = {name: getattr(result, name) for name in names}
    simcore.Result(**fields, curves=result.curves).plot(tmp_path / "a.svg")
    assert "<svg" in (tmp_path / "a.svg").read_text()
