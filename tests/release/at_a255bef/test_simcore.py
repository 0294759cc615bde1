"""A program written against the release's `simcore`."""

import dataclasses
import pickle

import numpy as np
import pytest

import simcore
from simcore import Cost, Estimate, InputError, Parameter, Request, theory
from simcore.time_grid import NODES
from tests.release.at_a255bef import assert_as_released
from tests.release.installed.own_models import HOOKED, Direct

SMALL = {"L": 5, "N": 2}
EVERYTHING = Request(persistence=True, order=True, polarization=True, crossings=True, power=2)


def pin(name, value):
    assert_as_released("simcore", name, value)


def rng():
    return np.random.default_rng(1)


def test_simulate():
    stop = {"rel_error": 0.002, "abs_error": {"order": 0.01}, "min_chunks": 2, "max_chunks": 9}
    result = simcore.simulate(model="lattice", params=SMALL, measure=["order"], stop=stop, seed=3)
    assert simcore.simulate("lattice", SMALL, measure="order", stop=stop, seed=3).estimates == (
        result.estimates
    )
    assert result.cpu_seconds > 0
    assert all(isinstance(warning, str) for warning in result.warnings)
    assert isinstance(result.warnings, tuple)
    copy = simcore.Result(
        params=result.params,
        chunks=result.chunks,
        cpu_seconds=1.0,
        estimates=result.estimates,
        warnings=(),
        survival=result.survival,
    )
    pin("result", pickle.loads(pickle.dumps(copy)))
    pin("curve", result.survival.to_json())
    assert isinstance(result.estimates["mfpt"], Estimate)
    assert simcore.simulate("lattice", SMALL).chunks == 16


def test_snapshots():
    state = simcore.snapshot(model="obstacles", params=SMALL, seed=2, trail=3)
    assert isinstance(state, simcore.Snapshot)
    pin("snapshot", state)
    pin("default snapshot", simcore.snapshot("obstacles", SMALL).paths.shape)
    states = simcore.snapshots(
        model="obstacles", params=SMALL, count=2, interval=4, seed=2, trail=3
    )
    pin("snapshots", states)


def test_values():
    assert Estimate(1.0, 0.5, "lower") == Estimate(value=1.0, stderr=0.5, bound="lower")
    pin("estimate", dataclasses.asdict(Estimate(1.0, None)))
    assert Cost(1.0, 2.0) == Cost(cpu_seconds=1.0, memory_bytes=2.0) == (1.0, 2.0)
    assert (Cost(1.0, 2.0).cpu_seconds, Cost(1.0, 2.0).memory_bytes) == (1.0, 2.0)
    pin("requests", [Request(), EVERYTHING, dataclasses.replace(EVERYTHING, order=False)])
    assert len({Request(), Request(), EVERYTHING}) == 2
    pin("bare search", simcore.Search(passage=None))
    pin("nodes", [len(NODES), NODES[::37]])


def test_input_error():
    error = InputError(message="too small", field="L")
    assert isinstance(error, ValueError)
    assert (error.message, error.field, str(error)) == ("too small", "L", "L: too small")
    assert InputError("too small", "L").within("params").field == "params.L"
    assert InputError("too small").within(parent="params").field == "params"
    with pytest.raises(InputError) as refusal:
        simcore.simulate("lattice", {"L": 2})
    assert refusal.value.field == "L"


def test_parameters():
    width = Parameter(
        name="w",
        description="Width",
        default=2,
        integer=True,
        minimum=0,
        maximum=9,
        positive=True,
        symbol=r"\omega",
        unit="length",
    )
    pin("parameter", [width, width.schema(), Parameter(name="x", description="")])
    assert [repr(width.check(3.0)), repr(width.check(value=9))] == ["3", "9"]
    for value in (0, 10, 2.5, "3"):
        with pytest.raises(InputError):
            width.check(value)
    shared = (simcore.SEARCHERS, simcore.DENSITY, simcore.WARMUP)
    pin("shared parameters", [dataclasses.replace(each, description="") for each in shared])


@pytest.mark.parametrize("model", [Direct(), HOOKED], ids=lambda model: model.name)
def test_a_model_called_directly(model):
    params = model.resolve({"L": 6, "N": 4})
    assert model.resolve(given={"L": 6, "N": 4}) == params
    assert model.complete(dict(params)) == model.complete(params=dict(params)) == params
    assert model.lone(params) == model.lone(params=params)
    assert model.split(params) == model.split(params=params)
    assert model.free(params, 3.0) == model.free(params=params, l_p=3.0)
    assert model.warnings(params) == model.warnings(params=params)
    assert model.cost(params, EVERYTHING) == model.cost(params=params, request=EVERYTHING)
    assert min(model.cost(params, Request())) > 0
    free, free_params = model.free(params, 3.0)
    assert isinstance(free, simcore.Model)
    answers = {
        "members": [model.name, model.version, model.summary, model.on_lattice],
        "measures": set(model.measures),
        "schema": {
            name: {key: value for key, value in each.items() if key != "description"}
            for name, each in model.schema()["properties"].items()
        },
        "params": params,
        "lone": model.lone(params),
        "split": model.split(params),
        "free": [free.name, free_params],
        "warnings": model.warnings(params),
        "area": model.area_per_searcher(),
        "search": model.search(params=params, rng=rng(), request=EVERYTHING),
        "plain search": model.search(params, rng(), Request()),
        "snapshot": next(model.snapshots(params=params, rng=rng(), interval=1, trail=1)),
    }
    pin(model.name, answers)


def test_the_lattice_hooks_called_directly():
    params = HOOKED.resolve({"L": 6, "N": 4})
    sites, same, again = np.zeros((3, 3, 4), np.int32)
    simcore.LatticeModel.start_with_field(HOOKED, params=params, rng=rng())[0](sites)
    HOOKED.start(params=params, rng=rng())(same)
    HOOKED.start(params, rng())(again)
    assert sites.any()
    assert sites.tolist() == same.tolist() == again.tolist()
    inherited = super(type(HOOKED), HOOKED)
    answers = [
        inherited.memory_time(params=params),
        inherited.cover_time(params=params),
        inherited.starts_steady(params=params),
        inherited.step_cost(params=params).cpu_seconds,
        inherited.keeps_sublattices,
        inherited.field_name,
        inherited.on_lattice,
    ]
    pin("lattice hooks", answers)
    assert (tuple(simcore.Model.measures), tuple(simcore.Model.kernel_modules)) == ((), ())
    with pytest.raises(InputError, match="leaves no other step"):
        HOOKED.resolve({"east": 1})


def test_theory():
    field = {"D_c": 10, "alpha_c": 1, "v_0": 5}
    twice = {
        "walk": (theory.persistent_walk_mfpt(9, 4), theory.persistent_walk_mfpt(L=9, l_p=4)),
        "covering": (theory.space_covering_bound(9, 2), theory.space_covering_bound(L=9, N=2)),
        "ballistic": (theory.ballistic_bound(9, 5, 2), theory.ballistic_bound(L=9, l_p=5, N=2)),
        "band": (theory.band_mfpt(9, v_0=2), theory.band_mfpt(L=9, v_0=2)),
        "ratio": (
            theory.homogeneous_to_band_ratio(9, 2),
            theory.homogeneous_to_band_ratio(L=9, N=2),
        ),
        "path": (
            theory.mean_free_path(0.01, D_c=2, alpha_c=0.1),
            theory.mean_free_path(density=0.01, D_c=2, alpha_c=0.1),
        ),
        "profile": (
            theory.moving_source_profile([-2, 3], 1, **field),
            theory.moving_source_profile(x=[-2, 3], y=1, D_c=10, alpha_c=1, v_0=5),
        ),
        "far field": (
            theory.moving_source_far_field([-2, 3], 1, **field),
            theory.moving_source_far_field(x=[-2, 3], y=1, D_c=10, alpha_c=1, v_0=5),
        ),
        "scales": (
            theory.memory_scales(10, 1, v_0=5),
            theory.memory_scales(D_c=10, alpha_c=1, v_0=5),
        ),
    }
    pin("theory", twice)
    scales = theory.MemoryScales(lambda_decay=1.0, lambda_adv=2.0, memory_number=3.0)
    assert scales == theory.MemoryScales(1.0, 2.0, 3.0)
    assert (scales.lambda_decay, scales.lambda_adv, scales.memory_number) == (1.0, 2.0, 3.0)
