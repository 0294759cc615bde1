import pytest
from jsonschema import Draft202012Validator

from simcore import InputError
from sweepspec.spec import Limits, SweepSpec, parse_spec, preview, sweep_schema
from tests.support.sweep_files import given, lattice, parsed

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


def test_points_that_differ_in_their_seed_are_no_repeats():
    shown = preview(lattice(sweep={"seed": [1, 1000, 1]}))
    assert [point["seed"] for point in shown.points] == [1, 1000, 1]
    assert (shown.distinct, shown.repeats) == (2, ({"point": 2, "same_as": 0},))
    assert shown.cpu_seconds == pytest.approx(2 * preview(lattice()).cpu_seconds)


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
