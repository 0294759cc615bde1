"""Computed floats become the decimals that a person would have typed, and words are matched."""

import json
import random
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from chemosweep.client.specs import check_spec, read_spec
from simcore import InputError
from sweepspec.spec import (
    Limits,
    SweepSpec,
    parse_spec,
)
from sweepspec.spec.values import sharpened
from tests.support.gaits import GAITS, gaits
from tests.support.sweep_files import given, lattice, parsed

TENTHS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
DOUBLE = np.arange(0.1, 0.85, 0.1)
SINGLE = np.arange(0.1, 0.85, 0.1, dtype=np.float32)


def sent(**sections):
    return check_spec(read_spec({"model": "lattice", **sections}))


@pytest.mark.parametrize("values", [DOUBLE, SINGLE], ids=["double", "single"])
def test_every_way_of_giving_values_gives_the_typed_ones(values, tmp_path):
    assert values.tolist() != TENTHS
    np.savetxt(tmp_path / "cases.csv", values, header="beta")
    (tmp_path / "table.yaml").write_text("model: lattice\npoints: cases.csv")
    (tmp_path / "list.yaml").write_text(f"model: lattice\nsweep: {{beta: {values.tolist()}}}")
    for spec in (
        lattice(sweep={"beta": values}),
        sent(sweep={"beta": values}),
        sent(sweep={"beta": list(values)}),
        sent(sweep={"beta": pd.Series(values)}),
        sent(points=pd.DataFrame({"beta": values})),
        check_spec(read_spec(tmp_path / "table.yaml")),
        check_spec(read_spec(tmp_path / "list.yaml")),
    ):
        assert given(spec) == [{"beta": value} for value in TENTHS]
    assert sent(params={"beta": values[6]}).params == {"beta": 0.7}
    assert sent(stop={"rel_error": values[2]}).stop.rel_error == 0.3


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_evenly_spaced_values_are_those_of_decimal_arithmetic(dtype):
    draw = random.Random(1)
    for _ in range(300):
        step = Decimal(draw.choice([-7, -1, 1, 2, 3, 5, 25])).scaleb(draw.randint(-6, 0))
        first, count = draw.randint(-5, 5), draw.randint(2, 9)
        exact = [(first + place) * step for place in range(count)]
        blurred = dtype(exact[0]) + np.arange(count, dtype=dtype) * dtype(step)
        assert sharpened(blurred.tolist()) == list(map(float, exact)), blurred


def test_no_blurred_number_of_any_size_is_passed_over():
    draw = random.Random(2)
    for _ in range(500):
        typed = float(f"{draw.randint(-(10**9), 10**9)}e{draw.randint(-315, -10)}")
        blurred = typed * (1 + draw.uniform(-4e-13, 4e-13))
        assert sharpened([blurred]) == [typed]


def test_a_long_sum_through_zero_is_read_as_meant():
    assert sharpened(np.arange(-50, 50, 0.1).tolist()) == [n / 10 for n in range(-500, 500)]
    rows = pd.DataFrame({"beta": np.tile(np.arange(-0.3, 0.15, 0.1), 2)})
    assert sent(points=rows).axes[0].values == (-0.3, -0.2, -0.1, 0, 0.1)


@pytest.mark.parametrize(
    "values",
    [
        *(np.logspace(-20, 0, count).tolist() for count in (2, 3, 4, 8, 21)),
        np.geomspace(3e-30, 1, 3).tolist(),
        (2.0 ** -np.arange(0, 70, 10)).tolist(),
        [1e-20, 0.1, 0.2, 0.3],
        [1.0000001, 1e6],
        [0, 1 / 3, 4 / 3, np.pi],
        [5e-324, 1.7e308],
        [0, 0],
    ],
)
def test_small_and_long_values_that_are_meant_stay(values):
    assert sharpened(values) == pytest.approx(values, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ({"range": [0, 3 * 0.7], "step": 0.7}, [0, 0.7, 1.4, 2.1]),
        ({"range": [0.1 + 0.2 - 0.3, 0.6], "step": 0.1 + 0.2}, [0, 0.3, 0.6]),
        ({"range": [0, np.float32(0.7)], "step": np.float32(0.35)}, [0, 0.35, 0.7]),
        ({"range": [5, 0], "step": 5 / 3}, [5, 10 / 3, 5 / 3, 0]),
        ({"range": [0, 2.0999999], "step": 0.7}, [0, 0.7, 1.4]),
        ({"linear": [0, 3 * 0.7], "num": 4}, [0, 0.7, 1.4, 2.1]),
        ({"log": [2.0**-60, 1], "num": 2}, [2.0**-60, 1]),
    ],
)
def test_a_rule_keeps_its_ends(axis, values):
    spec = sent(sweep={"beta": axis})
    assert spec.grid["beta"] == values
    assert sent(**json.loads(json.dumps(spec.to_json()))).grid["beta"] == values


def test_a_stored_sweep_keeps_its_points():
    axes = {"beta": {"range": [0, 3 * 0.7], "step": 0.7}, "D_c": [0.1 + 0.2]}
    stored = SweepSpec.from_json(lattice().to_json() | {"sweep": axes})
    assert given(stored) == [{"beta": beta, "D_c": 0.1 + 0.2} for beta in (0, 0.7, 1.4)]


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("yaml", "model: gaits\nsweep: {gait: [no, ON, 1, =x, <b>, 'hop, skip']}"),
        ("toml", 'model = "gaits"\nsweep.gait = ["no", "on", 1, "=x", "<b>", "hop, skip"]'),
        ("json", '{"model":"gaits","sweep":{"gait":["no"," on",1.0,"=x","<b>","hop, skip"]}}'),
    ],
)
@pytest.mark.usefixtures("gaits_model")
def test_an_axis_of_words_keeps_its_order_and_spelling(format, text):
    [axis] = parsed(text, format).axes
    assert (list(axis.values), axis.log) == (list(GAITS[1:7]), False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("params:\n  gait: wlak", r"params.gait: .*did you mean 'walk'\? \(line 3\)"),
        ("sweep:\n  gait:\n  - no\n  - wlak", r"sweep.gait\[1\]: .*'walk'\? \(line 5\)"),
        ("points:\n- {x: 1}\n- {edge: shot}", r"points\[1\].edge: .*'shut'\? \(line 4\)"),
        ("params: {gait: 2}", "must be one of 'walk', 'no', 'on', '1'"),
        ("params: {gait: null}", "put a word in quotes"),
        ("params: {gait: [no, on]}", "must be one word.*belongs under `sweep`"),
        ("sweep: {edge: {linear: [0, 1], num: 2}}", r"list of words such as \['open', 'shut'\]"),
        ("sweep: {edge: []}", "list of words"),
        ("params: {x: walk}", "must be a finite number"),
    ],
)
@pytest.mark.usefixtures("gaits_model")
def test_a_wrong_word_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parsed(f"model: gaits\n{text}")


@pytest.mark.usefixtures("gaits_model")
def test_a_truth_value_is_not_taken_for_no_or_on():
    with pytest.raises(InputError, match="got False; put a word in quotes"):
        parse_spec(gaits(points=[{"gait": False}]), Limits())


@pytest.mark.usefixtures("gaits_model")
def test_a_data_frame_holds_words():
    frame = pd.DataFrame({"gait": pd.Categorical(GAITS), "x": range(len(GAITS))})
    spec = parse_spec(read_spec(gaits(points=frame)), Limits())
    assert spec.points == [{"gait": gait, "x": x} for x, gait in enumerate(GAITS)]
