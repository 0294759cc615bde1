import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import InputError
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from sweepspec.spec import (
    Limits,
    parse_spec,
    preview,
    screening,
)
from tests.support.gaits import GAITS, gaits
from tests.support.sweep_files import lattice

WIDE = {"beta": {"linear": [0, 1], "num": 1000}}


def test_the_points_tried_do_not_grow_with_the_grid(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 50)
    tried, cost = [], Point.chunk_cost
    monkeypatch.setattr(Point, "chunk_cost", lambda *given: tried.append(0) or cost(*given))
    assert lattice(sweep={**WIDE, "l_p": {"log": [1, 9], "num": 1000}}).count == 1_000_000
    assert len(tried) == screening.SAMPLE_SIZE + 4


def test_the_points_tried_do_not_grow_with_rows_that_set_different_parameters(monkeypatch):
    model, tried = get_model("lattice"), []
    resolve = model.resolve
    monkeypatch.setattr(model, "resolve", lambda given: tried.append(0) or resolve(given))
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 3)
    rows = [{"N" if row % 2 else "density": 1 + row % 7, "beta": row} for row in range(1000)]
    assert lattice(points=rows).count == 1000
    assert len(tried) == 3 + 2 * 4
    rows[500]["N"] = 3
    with pytest.raises(InputError, match=r"points\[500\]\.density: give either N or density"):
        lattice(points=rows)


@given(value=st.floats(-1e300, 1e300) | st.integers(-(2**70), 2**70))
def test_a_row_holds_a_number_just_as_params_do(value):
    def read(**sections):
        try:
            return repr(lattice(**sections).given(0)["beta"])
        except InputError as error:
            return error.message

    assert read(points=[{"beta": value}]) == read(params={"beta": value})


def test_one_bad_value_inside_a_long_axis_is_found():
    sides = [*range(10, 500), 99.5, *range(500, 900)]
    with pytest.raises(InputError, match=r"sweep\.L\[490\]: must be a whole number"):
        lattice(sweep={"L": sides, **WIDE})


def test_a_conflict_in_one_corner_of_a_large_grid_is_found():
    # Only 0.9 with 8.99 breaks the rule that a spell lasts at least f/(1 − f).
    sweep = {
        "blocked_fraction": [0.5, 0.9, *(step / 1000 for step in range(1, 400))],
        "blocked_time": {"linear": [1000, 8.99], "num": 900},
    }
    with pytest.raises(InputError, match=r"blocked_fraction=0\.9, blocked_time=8\.99"):
        lattice(model="obstacles", sweep=sweep)


def test_every_explicit_row_is_checked(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 3)
    rows = [{"L": 10 + row} for row in range(200)]
    rows[137] = {"L": 50.5}
    with pytest.raises(InputError, match=r"points\[137\]\.L"):
        lattice(points=rows)


def test_a_row_that_is_too_dear_is_found_though_none_of_its_values_is_extreme(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 3)
    rows = [{"N": 1, "warmup": 2e9}, {"N": 2000, "warmup": 1}] * 50
    document = {"model": "lattice", "params": {"L": 5, "beta": 1}, "points": rows}
    assert parse_spec(document, Limits()).count == 100
    rows[37] = {"N": 1999, "warmup": 1.9e9}
    with pytest.raises(InputError, match=r"points\[37\]: .*CHEMOSWEEP_MAX_CHUNK_SECONDS"):
        parse_spec(document, Limits())


def test_an_overflow_in_a_model_is_a_refusal(monkeypatch):
    monkeypatch.setattr(Point, "chunk_cost", lambda point, _: point.params["beta"] ** 400)
    with pytest.raises(InputError, match="the point beta=10 has values too large or small"):
        lattice(params={"beta": 10})


EXTREMES = st.sampled_from([0, 5e-324, 1e-300, 1e-9, 0.5, 1, 3, 1e3, 1e6, 1e15, 1e300, -1, -1e300])


@pytest.mark.parametrize("name", ["lattice", "snake", "obstacles", "abp", "yukawa"])
@given(data=st.data())
def test_extreme_values_are_refused_or_have_a_finite_cost(name, data):
    model = get_model(name)
    names = st.sampled_from([parameter.name for parameter in model.parameters])
    params = data.draw(st.dictionaries(names, EXTREMES, max_size=3))
    try:
        spec = lattice(model=name, params=params, measure=model.measures)
    except InputError:
        return
    assert (
        json.loads(json.dumps(preview(spec).to_json(), allow_nan=False))["cost"]["cpu_seconds"] > 0
    )


@pytest.mark.usefixtures("gaits_model")
def test_every_word_is_a_corner_of_a_large_sweep(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 50)
    grid = {"x": {"linear": [0, 100], "num": 50_000}}
    with pytest.raises(InputError, match="gait=on"):
        parse_spec(gaits(sweep={"gait": GAITS, **grid}), Limits())
    rows = [{"gait": GAITS[row % 10], "x": 100 * (row == 4002)} for row in range(9000)]
    with pytest.raises(InputError, match=r"points\[4002\].x"):
        parse_spec(gaits(points=rows, sweep={"y": list(range(100))}), Limits())
