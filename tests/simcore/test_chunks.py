import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import simcore
from simcore import InputError
from simcore.models import registry
from simcore.models.registry import all_models, get_model
from simcore.sampling.lengths import ALL_FULL, ShortFirst
from simcore.sampling.points import Point
from simcore.sampling.series import VersionMismatch

SMALL = {
    "lattice": {"L": 12, "N": 4, "beta": 5},
    "snake": {"L": 12, "l_snake": 30},
    "obstacles": {"L": 12, "N": 4},
    "abp": {"L": 12, "N": 3, "beta": 50},
    "yukawa": {"L": 12, "N": 3, "epsilon": 10},
}


def lattice_point(measure=(), seed=0, **params):
    return Point.of(get_model("lattice"), params, measure, seed)


def test_identity_depends_on_meaning_not_on_spelling():
    point = lattice_point(["speedup", "order"], N=120, beta=0)
    same = lattice_point(["order", "mfpt", "speedup"], beta=-0.0, density=0.012, L=100.0)
    assert point.key == same.key
    assert "density" not in same.params
    others = [lattice_point(N=120), replace(point, seed=1), replace(point, version=99)]
    assert len({point.key, *(other.key for other in others)}) == 4


def test_density_off_the_lattice_is_the_packing_fraction():
    assert get_model("yukawa").resolve({"density": 0.01})["N"] == 32
    assert get_model("yukawa").resolve({"density": 1e-9})["N"] == 1


@pytest.mark.parametrize("model", SMALL)
def test_extra_observables_only_watch(model):
    measure = get_model(model).measures
    plain = simcore.simulate(model, SMALL[model], stop={"chunks": 2})
    full = simcore.simulate(model, SMALL[model], measure=measure, stop={"chunks": 2})
    assert {name: full.estimates[name] for name in plain.estimates} == plain.estimates
    assert all(name in full.curves or full.estimates[name].stderr is not None for name in measure)


@pytest.mark.parametrize("model", SMALL)
def test_a_chunk_is_a_pure_function_of_its_identity(model):
    point = Point.of(get_model(model), SMALL[model])
    assert point.run_chunk(3).tallies == point.run_chunk(3).tallies
    assert point.run_chunk(3).tallies != point.run_chunk(4).tallies
    assert point.run_chunk(3).tallies != replace(point, seed=1).run_chunk(3).tallies


@pytest.mark.parametrize("model", SMALL)
def test_resolved_parameters_resolve_to_themselves(model):
    params = get_model(model).resolve(SMALL[model])
    assert get_model(model).resolve(params) == params
    assert "warmup" in params


class Unusual(simcore.LatticeModel):
    """It uses names that the base class might want, and NumPy's own whole numbers."""

    name, version, summary = "unusual", 1, "Walkers that leap anywhere"
    parameters = (
        replace(simcore.SEARCHERS, name="L"),
        simcore.SEARCHERS,
        simcore.DENSITY,
        simcore.WARMUP,
    )
    density = identity = canonical = traits = takes = "ours"

    def start(self, params, rng):
        return lambda sites: np.copyto(sites, rng.integers(params["L"] ** 2, size=sites.shape))

    def complete(self, params):
        return {"warmup": np.int64(7), **params}


def test_a_plug_in_keeps_its_own_names_and_full_length_chunks(monkeypatch):
    entry = SimpleNamespace(load=Unusual, name="unusual", value="here", module=__name__, dist=None)
    monkeypatch.setitem(registry._entries(), "unusual", entry)
    result = simcore.simulate("unusual", {"L": 3, "density": 0.25}, measure=["speedup"])
    assert abs(result.estimates["speedup"].value) < 4 * result.estimates["speedup"].stderr
    assert Point.of(get_model("unusual"), {}, lengths=ShortFirst()).lengths == ALL_FULL


def test_another_model_version_is_refused():
    with pytest.raises(VersionMismatch, match="not 99"):
        replace(lattice_point(), version=99).run_chunk(0)


def test_a_split_box_that_is_too_small_is_refused_before_any_work():
    with pytest.raises(InputError, match="mfpt_split"):
        lattice_point(["mfpt_split"], L=10, N=100).chunk_cost(0)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        ("latice", {}, "model: unknown model 'latice' .* did you mean 'lattice'"),
        ("lattice", {"params": {"bta": 1}}, "bta: unknown lattice parameter .* 'beta'"),
        ("lattice", {"params": {"L": 2}}, "L: must be a whole number .*3.* got 2"),
        ("lattice", {"params": {"L": 10.5}}, "got 10.5"),
        ("lattice", {"params": {"L": 10**400}}, "L: must be"),
        ("lattice", {"params": {"beta": float("nan")}}, "beta: .* got nan"),
        ("lattice", {"params": {"beta": True}}, "got True"),
        ("lattice", {"params": {"N": 2, "density": 0.1}}, "either N or density"),
        ("lattice", {"params": [1]}, "params: must map"),
        ("lattice", {"seed": -1}, "seed: must be"),
        ("lattice", {"measure": ["ordr"]}, "did you mean 'order'"),
        ("yukawa", {"measure": ["crossing_reduction"]}, "no meaning for yukawa"),
    ],
)
def test_bad_input_names_field_value_and_range(model, arguments, message):
    with pytest.raises(InputError, match=message):
        simcore.simulate(model, **arguments)


def test_checking_parameters_loads_no_compiler():
    assert set(SMALL) <= set(all_models())
    program = (
        "import sys; from simcore.sampling.points import *\n"
        "from simcore.models.registry import all_models\n"
        "for model in all_models().values(): Point.of(model, {}, model.measures).chunk_cost(0)\n"
        "print(sorted({'numba', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
