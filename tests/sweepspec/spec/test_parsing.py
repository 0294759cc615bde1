import json
import re
from itertools import product

import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from simcore import InputError
from simcore.models.registry import get_model
from simcore.sampling.lengths import SHORT_FIRST
from simcore.sampling.points import Point
from sweepspec.spec import Goal, Limits, SweepSpec, parse_spec, parse_stop, sweep_schema
from tests.support.sweep_files import given, lattice, parsed

FULL = {
    "name": "scan",
    "params": {"L": 20},
    "sweep": {"l_p": {"range": ["4/3", 2], "step": "1/3"}, "density": [0.01, 0.02]},
    "points": [{"beta": 5, "D_c": 1}, {"beta": 1}],
    "measure": ["speedup"],
    "stop": {"rel_error": 0.02, "abs_error": {"speedup": 0.01}},
    "goal": {"maximize": "γ", "by": "φ"},
    "priority": -3,
    "seed": 2**63 - 1,
}


def test_points_come_in_the_order_of_nested_loops():
    assert given(lattice(**FULL)) == [
        {"L": 20, "l_p": l_p, "density": density, **row}
        for row, l_p, density in product(FULL["points"], [4 / 3, 5 / 3, 2], [0.01, 0.02])
    ]


def test_axes_coordinates_and_points():
    spec = lattice(**FULL)
    assert [(axis.name, list(axis.values)) for axis in spec.axes[1:]] == [
        ("density", [0.01, 0.02]),
        ("beta", [1, 5]),
        ("D_c", [1]),
    ]
    assert spec.coords(11) == {"l_p": 2, "density": 0.02, "beta": 1}
    same = {"L": 20, "l_p": 2, "N": 8, "beta": 1}
    assert spec.point(11) == Point.of(
        get_model("lattice"), same, ["speedup"], 2**63 - 1, lengths=SHORT_FIRST
    )
    assert spec.goal == Goal("speedup", maximize=True, by=("density",))
    for index in (-1, 12):
        with pytest.raises(IndexError):
            spec.coords(index)


def test_a_bare_model_is_one_point():
    spec = lattice(params=None, sweep=None)
    assert (given(spec), spec.axes, spec.stop.rel_error, spec.seed) == ([{}], [], 0.01, 0)


@pytest.mark.parametrize("sections", [FULL, {}, {"stop": {"chunks": 3}}])
def test_the_stored_form_gives_the_same_sweep(sections):
    spec = lattice(**sections)
    stored = json.loads(json.dumps(spec.to_json()))
    for again in (SweepSpec.from_json(stored), parse_spec(stored, Limits())):
        assert again == spec
        assert given(again) == given(spec)


def test_a_stored_sweep_is_readable_without_its_model():
    spec = lattice(**FULL)
    assert given(SweepSpec.from_json({**spec.to_json(), "model": "gone"})) == given(spec)


@pytest.mark.parametrize(
    ("sections", "field", "message"),
    [
        ({"model": None}, "model", "is missing; choose one of lattice"),
        ({"model": "latice"}, "model", "did you mean 'lattice'?"),
        ({"model": ["lattice"]}, "model", "unknown model ['lattice']"),
        ({"sweeps": {}}, "sweeps", "did you mean 'sweep'?"),
        ({"params": {"gamma": 1}}, "params.gamma", "'gamma' (allowed: L, N, density"),
        ({"params": {"L": 2}}, "params.L", "got 2"),
        ({"params": {"L": 10.5}}, "params.L", "whole number"),
        ({"params": {"beta": float("nan")}}, "params.beta", "finite number"),
        ({"params": {"beta": True}}, "params.beta", "got True"),
        ({"params": {"beta": "1/0"}}, "params.beta", "got '1/0'"),
        ({"params": {"beta": "2**3"}}, "params.beta", "got '2**3'"),
        ({"params": {"beta": "1e-999"}}, "params.beta", "1e-308 to 1e308"),
        ({"params": {"beta": 10**5000}}, "params.beta", "1e-308 to 1e308"),
        ({"params": {"beta": "1e999999999"}}, "params.beta", "finite number"),
        ({"params": {"beta": "1" * 10**6 + "x"}}, "params.beta", "finite number"),
        ({"params": {"beta": [1, 2]}}, "params.beta", "belongs under `sweep`"),
        ({"params": {"N": 2, "density": 0.1}}, "params.density", "not both"),
        ({"params": {"N": 2}, "sweep": {"density": [0.1]}}, "sweep.density", "not both"),
        ({"sweep": {"beta": []}}, "sweep.beta", "at least one value"),
        ({"sweep": {"N": {"log": [1, 10], "num": 3}}}, "sweep.N", "got 3.16"),
        ({"params": {"L": 9}, "points": [{}, {"L": 8}]}, "points[1].L", "both fixed"),
        ({"sweep": {"L": [9]}, "points": [{"L": 8}]}, "points[0].L", "both swept"),
        ({"points": []}, "points", "at least one"),
        ({"points": [3]}, "points[0]", "must be a mapping"),
        ({"measure": ["ordre"]}, "measure", "did you mean 'order'?"),
        ({"model": "snake", "measure": ["order"]}, "measure", "no meaning for snake"),
        ({"params": {"L": 9, "N": 40}, "measure": "mfpt_split"}, "params.N", "for mfpt_split"),
        ({"stop": {"rel_error": 0}}, "stop.rel_error", "got 0"),
        ({"stop": {"abs_error": {"order": 1}}}, "stop.abs_error.order", "add it to `measure`"),
        ({"goal": {"minimize": "order"}}, "goal.minimize", "add it to `measure`"),
        ({"goal": {"minimise": "mfpt"}}, "goal.minimise", "did you mean 'minimize'?"),
        ({"goal": {"minimize": "xi", "maximize": "xi"}}, "goal", "either minimize or maximize"),
        ({"goal": {"minimize": "xi", "by": ["L"]}}, "goal.by", "L is not an axis"),
        ({"seed": -1}, "seed", "from 0 to"),
        ({"priority": 1.5}, "priority", "whole number"),
        ({"name": {"a": 1}}, "name", "must be text"),
        ({"name": "a\0"}, "name", "without NUL"),
        ({"name": "\ud800"}, "name", "Unicode text"),
        ({"\ud800": 1}, "'\\ud800'", "unknown key"),
    ],
)
def test_bad_input_names_the_field_the_value_and_what_is_allowed(sections, field, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        lattice(**sections)
    assert caught.value.field == field


def test_a_new_stop_rule_is_read_like_the_first():
    stop = parse_stop({"Rel_error": "1e-3", "abs_error": {"γ": "1/50"}}, ["mfpt", "speedup"])
    assert (stop.rel_error, stop.abs_error) == (0.001, {"speedup": 0.02})


WORDS = st.sampled_from(
    ["L", "N", "beta", "D_c", "log", "range", "num", "step", "chunks", "abs_error", "by", "mfpt"]
)
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


@for_all(st.dictionaries(st.sampled_from(sorted(FULL)), ANYTHING, max_size=2))
def test_anything_is_either_refused_or_can_be_stored(sections):
    try:
        spec = lattice(**sections)
    except InputError as error:
        stored = str(error)
    else:
        stored = spec.to_json()
        assert parse_spec(stored, Limits()) == spec
    assert json.loads(json.dumps(stored, allow_nan=False, ensure_ascii=False).encode()) == stored


# A float holds neither, and rounds both to one number.
BIG = [2**63 - 2, 2**63 - 1]


def seeds(spec):
    return [spec.point(index).seed for index in range(spec.count)]


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ({"sweep": {"seed": BIG}}, BIG),
        ({"sweep": {"Seed": [str(seed) for seed in BIG]}}, BIG),
        ({"sweep": {"seed": {"range": BIG, "step": 1}}}, BIG),
        ({"sweep": {"seed": {"linear": BIG[::-1], "num": 2}}}, BIG[::-1]),
        ({"sweep": {"seed": {"linear": [0, 20], "num": 3}}}, [0, 10, 20]),
        ({"sweep": {"seed": {"linear": [4, 4], "num": 1}}}, [4]),
        ({"sweep": {"seed": {"range": [1, 6], "step": 2}}}, [1, 3, 5]),
        ({"points": [{"seed": seed} for seed in BIG]}, BIG),
        ({"points": [{"seed": 3}, {}], "seed": 9}, [3, 9]),
    ],
)
def test_seeds_keep_every_bit_in_every_form(sections, expected):
    spec = lattice(**sections)
    stored = spec.to_json()
    Draft202012Validator(sweep_schema()).validate(stored)
    for each in (spec, SweepSpec.from_json(stored), parse_spec(stored, Limits())):
        assert seeds(each) == expected
        assert given(each) == [{}] * len(expected)
        assert [each.coords(index)["seed"] for index in range(each.count)] == expected


def test_yaml_and_toml_keep_every_bit():
    assert seeds(parsed(f"model: lattice\nsweep: {{seed: {BIG}}}")) == BIG
    assert seeds(parsed(f'model = "lattice"\nsweep.seed = {BIG}', "toml")) == BIG


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"sweep": {"seed": [1, 2.5]}}, r"sweep.seed\[1\]: must be a whole number"),
        ({"sweep": {"seed": [-1]}}, "must be a whole number"),
        ({"sweep": {"seed": [2**63]}}, "must be a whole number"),
        ({"sweep": {"seed": [1.2345678901234568e18]}}, "may have lost digits"),
        ({"points": [{"seed": "1.23457E+18"}]}, "may have lost digits"),
        ({"sweep": {"seed": []}}, "must be a list of seeds"),
        ({"sweep": {"seed": {"log": [1, 100], "num": 3}}}, "must be a list of seeds"),
        ({"sweep": {"seed": {"linear": [0, 5], "num": 3}}}, "a whole number apart"),
        ({"sweep": {"seed": {"range": [0, 2**63 - 1], "step": 1}}}, "too many seeds"),
        ({"sweep": {"seed": [1, 2]}, "seed": 3}, "both fixed"),
        ({"sweep": {"seed": [1]}, "points": [{"seed": 2}]}, "keep one"),
        ({"params": {"seed": 1}}, "put it beside `params`"),
        ({"seed": [1, 2]}, "belong under `sweep`"),
    ],
)
def test_what_cannot_be_a_seed_axis(sections, cause):
    with pytest.raises(InputError, match=cause):
        lattice(**sections)
