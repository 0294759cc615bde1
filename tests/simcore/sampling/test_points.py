import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import simcore
from simcore import InputError, simulate
from simcore.models import registry
from simcore.models.registry import all_models, get_model
from simcore.sampling.lengths import ALL_FULL, EARLY_CHUNKS, SCOUT_POSITION, SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.series import VersionMismatch
from simcore.sampling.summary import summarize

SMALL = {
    "lattice": {"L": 12, "N": 4, "beta": 5},
    "snake": {"L": 12, "l_snake": 30},
    "obstacles": {"L": 12, "N": 4},
    "abp": {"L": 12, "N": 3, "beta": 50},
    "yukawa": {"L": 12, "N": 3, "epsilon": 10},
}


CROWD = {"L": 41, "N": 20, "beta": 100, "update": "sequential"}


def point_of(given, measure=()):
    return Point.of(get_model("lattice"), given, measure, lengths=SHORT_FIRST)


def keys(point, position):
    return [(run.series.key, run.number) for run in point.runs(position)]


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
    plain = simulate(model, SMALL[model], stop={"chunks": 2})
    full = simulate(model, SMALL[model], measure=measure, stop={"chunks": 2})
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
    result = simulate("unusual", {"L": 3, "density": 0.25}, measure=["speedup"])
    assert abs(result.estimates["speedup"].value) < 4 * result.estimates["speedup"].stderr
    assert Point.of(get_model("unusual"), {}, lengths=SHORT_FIRST).lengths == ALL_FULL


def test_another_model_version_is_refused():
    with pytest.raises(VersionMismatch, match="not 99"):
        replace(lattice_point(), version=99).run_chunk(0)


def test_a_split_box_that_is_too_small_is_refused_before_any_work():
    with pytest.raises(InputError, match="mfpt_split"):
        lattice_point(["mfpt_split"], L=10, N=100).chunk_cost(0)


def test_checking_parameters_loads_no_compiler():
    assert set(SMALL) <= set(all_models())
    program = (
        "import sys; from simcore.sampling.points import *\n"
        "from simcore.models.registry import all_models\n"
        "for model in all_models().values(): Point.of(model, {}, model.measures).chunk_cost(0)\n"
        "print(sorted({'numba', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_a_reference_is_a_run_of_its_own_that_serves_every_number_of_walkers():
    plain, compared = point_of(CROWD), point_of(CROWD, ["speedup"])
    other = point_of(CROWD | {"N": 3, "update": "parallel"}, ["speedup", "order"])
    for position in (0, SCOUT_POSITION, EARLY_CHUNKS):
        main, lone = keys(compared, position)
        assert keys(plain, position) == [main]
        assert keys(other, position)[1] == lone


def test_a_run_that_measured_more_gives_the_same_estimates():
    plain, watched = point_of(CROWD), point_of(CROWD, ["order", "polarization"])
    [one], [other] = plain.series("short"), watched.series("short")
    assert (one.trajectory_key, one.key != other.key) == (other.trajectory_key, True)
    own, borrowed = ([each.run_chunk(at).tallies for at in range(3)] for each in (plain, watched))
    assert summarize(plain, own).estimates == summarize(plain, borrowed).estimates


@pytest.mark.parametrize(
    ("typed", "computed"),
    [
        (0.3, np.arange(0.1, 0.35, 0.1)[2]),
        (0.1, np.float32(0.1)),
        (0.7, np.arange(0.1, 1, 0.1, dtype=np.float32)[6].item()),
        (10**0.5, np.nextafter(10**0.5, 9)),
    ],
)
def test_values_that_agree_to_12_digits_are_one_point(typed, computed):
    given = [{"L": 5, "beta": beta} for beta in (typed, computed)]
    assert len({point_of(each).key for each in given}) == 1
    first, second = (simulate("lattice", each, stop={"chunks": 2}).estimates for each in given)
    assert first == second


def test_values_that_differ_in_the_tenth_digit_are_two_points():
    assert point_of({"beta": 0.3}).key != point_of({"beta": 0.3000000001}).key
    assert point_of({"l_p": 1.333333333333}).key == point_of({}).key
