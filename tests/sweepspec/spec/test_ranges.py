"""Ranges in a sweep file: what is refused, the first points, and their forecast."""

from itertools import pairwise

import jsonschema
import numpy as np
import pytest

from simcore import InputError
from sweepspec.spec import Limits, SweepSpec, parse_spec, preview, sweep_schema
from sweepspec.spec.ranges import Range, ranges_of

GOAL = {"minimize": "mfpt"}
RANGE = {"log": [1, 10]}


def parsed(sweep, limits=None, **more):
    document = {"model": "lattice", "sweep": sweep, "goal": GOAL, **more}
    return parse_spec(document, limits or Limits())


@pytest.mark.parametrize(
    ("sweep", "more", "message"),
    [
        ({"beta": RANGE}, {"goal": None}, "sweep.beta: needs `num` to be a grid; or add a `goal`"),
        ({"beta": RANGE}, {"goal": GOAL | {"by": "beta"}}, "goal.by: beta is a range"),
        ({"beta": RANGE}, {"stop": {"chunks": 1}}, "stop: a search of ranges needs error bars"),
        ({"beta": RANGE}, {"params": {"beta": 1}}, "both fixed"),
        ({"beta": RANGE}, {"limits": Limits(points=100)}, "up to 289 points"),
        ({"beta": {"log": [0, 1]}}, {}, "cannot reach or cross zero"),
        ({"l_p": {"linear": [0.5, 2]}}, {}, "sweep.l_p: every value must be .* from 1 to"),
        ({"N": {"log": [1.5, 9]}}, {}, "sweep.N: every value must be a whole number"),
        ({"seed": {"linear": [1, 9]}}, {}, "sweep.seed: must be a list of seeds"),
        (dict.fromkeys(["beta", "l_p", "D_c", "alpha_c", "N"], RANGE), {}, "sweep.N: at most 4"),
    ],
)
def test_refusals_name_their_cause(sweep, more, message):
    with pytest.raises(InputError, match=message):
        parsed(sweep, **more)


def test_each_cell_starts_from_end_to_end_and_the_file_stays_as_typed():
    sweep = {"beta": {"linear": [8, 0]}, "N": [2, 3]}
    spec = parsed(sweep, points=[{"L": 10}, {"L": 12}])
    assert [spec.coords(index) for index in range(spec.count)] == [
        {"beta": beta, "N": N, "L": L} for L in (10, 12) for N in (2, 3) for beta in range(9)
    ]
    stored = spec.to_json()
    assert (stored["sweep"], stored["points"]) == (sweep, [{"L": 10}, {"L": 12}])
    assert SweepSpec.from_json(stored, spec.search) == spec == parse_spec(stored, Limits())
    jsonschema.validate(stored, sweep_schema())


def test_a_range_of_densities_offers_each_count_of_searchers_once():
    [offered] = ranges_of(parsed({"density": {"log": [0.01, 0.2]}}, params={"L": 10}), 0)
    assert offered.values == tuple(count / 100 for count in range(1, 21))


def test_the_forecast_counts_more_than_the_first_points_and_says_that_it_is_the_least():
    spec = parsed({"beta": RANGE}, params={"L": 20})
    shown = preview(spec)
    first = sum(spec.point(index).forecast_seconds(2) for index in range(spec.count))
    assert shown.count == len(shown.points) == 9
    assert 3 * first < shown.cpu_seconds < 10 * first
    assert "first points of a search" in shown.warnings[-1]


@pytest.mark.parametrize(
    ("low", "high", "log"),
    [
        (1e-5, 10, True),
        (4 / 3, 1.5, True),
        (-100, -0.1, True),
        (1e-300, 1e300, True),
        (-0.3, 0.7, False),
        (1e6, 1e6 + 1, False),
        (-1e308, 1e308, False),
    ],
)
def test_a_range_offers_its_ends_and_fine_steps(low, high, log):
    offered = Range.between(low, high, log=log)
    assert (offered.values[0], offered.values[-1]) == (low, high)
    assert all(a < b for a, b in pairwise(offered.values))
    assert (
        0 < np.diff(offered.positions).min() <= np.diff(offered.positions).max() <= 1 / 400 + 1e-9
    )
    assert len(offered.values) < 10_000


def test_the_values_are_short_decimals_or_whole_numbers():
    assert all(float(f"{v:.3g}") == v for v in Range.between(1e-5, 10, log=True).values)
    assert Range.between(1, 30, log=True, whole=True).values == tuple(range(1, 31))
