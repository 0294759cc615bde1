"""The release's numbers under the default stop rule, and those of its examples."""

import pytest
import yaml

import simcore
from tests.release.at_402b802 import assert_as_released
from tests.release.at_402b802.plugins.notebook import Excess, Leaping
from tests.release.at_402b802.stored import PLUGINS, VARIANTS
from tests.release.at_a255bef.runs import numbers_of

NEWER = ("banding", "cover_time", "diffusivity", "pair_correlation")


def in_turn(L, N, beta, D_c, alpha_c, *measure):
    params = {"L": L, "N": N, "beta": beta, "D_c": D_c, "alpha_c": alpha_c, "update": "sequential"}
    return "lattice", params, measure


#: None lies where bands may form. As in the first release's runs, disks are too few to be chaotic.
DEFAULT_STOP = {
    "no field": ("lattice", {"L": 21, "N": 10, "l_p": 3}, ("speedup",)),
    "no field, one walker": ("lattice", {"L": 16}, ("msd",)),
    "parallel": ("lattice", {"L": 21, "N": 12, "beta": 10}, ()),
    "weak memory": in_turn(31, 12, 30, 2.5, 0.1, "speedup", "mfpt_split", "order", *NEWER),
    "crowd": in_turn(20, 60, 10, 0.5, 0.5, "crossing_reduction", "polarization"),
    "a few in an even box": in_turn(12, 3, 10, 0.1, 0.1),
    "strong memory": in_turn(25, 10, 100, 0.001, 0.01, "speedup"),
    "no diffusion": in_turn(17, 20, 3000, 0, 0.1),
    "history": in_turn(33, 2, 30, 0.5, 0.1),
    "attraction": in_turn(15, 10, -0.5, 0.1, 0.1),
    "snake": ("snake", {"L": 15, "memory": 0.3}, ("cover_time", "msd")),
    "obstacles": ("obstacles", {"L": 15, "N": 10, "blocked_time": 5}, NEWER),
    "abp": ("abp", {"L": 12}, ("cover_time", "diffusivity")),
    "yukawa": ("yukawa", {"L": 16, "N": 4, "stiffness": 0}, ("speedup", *NEWER)),
}
#: What takes the place of the size and the axes in each sweep file, and what else is measured.
EXAMPLES = {
    "attractant": ({"beta": 10, "uptake": 1}, ("order", "mfpt_split", "crossing_reduction")),
    "priced_search": ({"beta": 10}, ("priced_search",)),
    "two_species": ({"share_b": 0.5, "beta_b": 10}, ("order", "crossing_reduction")),
    "walls": ({"beta": 10, "filling": 0.2}, ("cover_time", "crossing_reduction")),
}


def pin(file, name, result):
    assert_as_released(file, name, numbers_of(result))
    curves = {
        name: [curve.x[::3], curve.value[::3], curve.stderr[::3], curve.fit]
        for name, curve in result.curves.items()
        if name != "survival"
    }
    # A chunk's curve is rounded to seven digits.
    assert_as_released(file, f"{name}, curves", curves, rel=1e-5)


@pytest.mark.parametrize("name", DEFAULT_STOP)
def test_the_default_stop_rule(name):
    model, params, measure = DEFAULT_STOP[name]
    pin("numbers", name, simcore.simulate(model, params, measure=measure))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_variants(name):
    spec = yaml.safe_load((VARIANTS / f"{name}.yaml").read_text("utf-8"))
    changes, measure = EXAMPLES[name]
    model, params = spec["model"], spec["params"] | changes | {"L": 11, "N": 4}
    plugins = [VARIANTS / f"{name}.py"]
    measure = ("speedup", *measure)
    result = simcore.simulate(model, params, measure=measure, stop={"chunks": 3}, plugins=plugins)
    pin("plugins", name, result)
    state = simcore.snapshot(model, params, trail=2, plugins=plugins)
    picture = [state.positions, state.field[1], state.field_name, state.solid]
    # The field may be kept in single precision.
    assert_as_released("plugins", f"{name}, snapshot", picture, rel=1e-4, abs=1e-6)


def test_the_notebook():
    options = {"measure": ["excess", "speedup"], "stop": {"chunks": 3}, "plugins": [Excess]}
    pin("plugins", "notebook", simcore.simulate(Leaping, {"L": 7, "N": 3, "leap": 0.2}, **options))


@pytest.mark.parametrize(
    ("model", "params", "measure"),
    [
        ("fenced", {"L": 9, "N": 10, "beta": 3, "fence": "y"}, ("counted", "gain")),
        ("drawn", {"N": 3}, ("speedup", "polarization")),
    ],
    ids=["fenced", "drawn"],
)
def test_the_other_hooks(model, params, measure):
    options = {"measure": measure, "stop": {"rel_error": 0.5}, "plugins": PLUGINS / "own_code.py"}
    result = simcore.simulate(model, params, **options)
    pin("plugins", model, result)
    own_warnings = {each for each in result.warnings if "counted is" in each}
    assert_as_released("plugins", f"{model}, warnings", own_warnings)
