"""The example variants of the disks: against `abp`, and on Ray's actors."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import yaml

import chemosweep
import simcore
from simcore import plugins, simulate
from simcore.models.disks import ABP
from simcore.sampling.points import Point
from tests.support.lattice import deviation

FOLDER = Path(__file__).parents[2] / "examples" / "variants"
NAMES = ["chemokinetic_disks", "two_species_disks"]
each_example = pytest.mark.parametrize("name", NAMES)


def neutral(name, given):
    return given | {"beta_b": given["beta"]} if name == "two_species_disks" else given


@each_example
def test_each_is_under_30_lines(name):
    assert len((FOLDER / f"{name}.py").read_text(encoding="utf-8").splitlines()) < 30


@each_example
@pytest.mark.parametrize(
    "given",
    [
        {"N": 1, "beta": 0},
        {"N": 30, "beta": 0},
        {"N": 30, "beta": 1000, "D_c": 10},
        {"N": 5, "beta": -300, "D_c": 0.01, "alpha_c": 0.1},
    ],
    ids=str,
)
def test_neutral_settings_take_the_steps_of_abp(name, given):
    model, given = plugins.load(FOLDER / f"{name}.py").models[name], {"L": 30, **given}
    params, built_in = model.resolve(neutral(name, given)), ABP.resolve(given)
    assert params.items() >= built_in.items()
    assert model.short_warmup(params) == ABP.short_warmup(built_in)
    ours, theirs = (
        each._dynamics(params, np.random.default_rng(0)).advance(100) for each in (model, ABP)
    )
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


@each_example
def test_neutral_settings_give_the_estimates_of_abp(name):
    given, options = {"L": 20, "N": 4, "beta": 300}, {"measure": ["speedup", "order"]}
    ours = simulate(name, neutral(name, given), plugins=FOLDER / f"{name}.py", **options)
    theirs = simulate("abp", given, **options).estimates
    assert not ours.warnings
    for each in ("mfpt", "l_p_eff", "speedup", "order"):
        assert deviation(ours.estimates[each], theirs[each].value, theirs[each].stderr) < 4, each


@each_example
def test_any_mix_of_extreme_values_resolves_to_a_fixed_point_with_a_finite_cost(name):
    rng = np.random.default_rng(0)
    with plugins.using(FOLDER / f"{name}.py") as loaded:
        model = loaded.models[name]
        physical = [p for p in model.parameters if p.default is not None and p.name != "N"]
        for _ in range(60):
            given = {
                p.name: rng.choice(
                    p.choices or [max(p.minimum, -1e9), p.default, min(p.maximum, 1e9)]
                )
                for p in physical
            }
            point = Point.of(model, given | {"N": 1 if given["L"] < 4 else 50}, ["speedup"])
            assert model.resolve(point.params) == point.params
            assert np.isfinite(point.chunk_cost(0)).all()


def test_in_a_level_field_chemokinetic_disks_are_those_of_abp_at_a_higher_speed():
    # c = N/(α_c·L²) = 0.01 everywhere, which doubles the speed.
    given = {"L": 20, "N": 4, "D_c": 1e5, "stiffness": 100}
    file = FOLDER / "chemokinetic_disks.py"
    ours = simulate("chemokinetic_disks", given | {"kappa": 100}, plugins=file).estimates
    theirs = simulate("abp", given | {"l_p": 10}).estimates
    for each in ("mfpt", "l_p_eff"):
        assert deviation(ours[each], theirs[each].value, theirs[each].stderr) < 4, each


@pytest.mark.parametrize("N", [1, 4])
def test_a_snapshot_shows_the_field_also_where_no_disk_senses_it(N):
    file = FOLDER / "two_species_disks.py"
    state = simcore.snapshot("two_species_disks", {"L": 20, "N": N}, plugins=file)
    assert state.field.mean() * 20**2 == pytest.approx(N, rel=1e-3)


@pytest.mark.ray
@pytest.mark.slow
def test_actors_compute_a_file_and_a_class_as_this_process_does(tmp_path):
    as_class = runpy.run_path(str(FOLDER / "two_species_disks.py"))["TwoSpeciesDisks"]
    given = [FOLDER / "chemokinetic_disks.py", as_class]
    with chemosweep.Client(db=tmp_path / "disks.db", plugins=given) as client:
        for name in NAMES:
            spec = yaml.safe_load((FOLDER / f"{name}.yaml").read_text(encoding="utf-8"))
            last = {axis: values[-2:] for axis, values in spec["sweep"].items()}
            sweep = client.submit(spec | {"sweep": last, "stop": {"chunks": 1}})
            client.wait(sweep.id)
            for point in client.results(sweep.id).points:
                here = simulate(name, point.params, plugins=given, stop={"chunks": 1})
                assert point.estimates["mfpt"].value == here.estimates["mfpt"].value
