"""The page's first plot is the one that Python draws."""

import pytest

from chemosweep.plots.selection import select
from sweepspec.views import default_view
from tests.support.replies import listed_results
from tests.support.sweep_files import given, lattice

WORDS = ["parallel", "sequential"]
PLANE = [{"N": N, "beta": beta} for N in range(1, 9) for beta in range(9)]


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ({}, (None, None, False)),
        ({"sweep": {"N": range(1, 8), "beta": range(9)}}, ("beta", "N", False)),
        ({"sweep": {"N": range(1, 9), "beta": range(9)}}, ("beta", "N", True)),
        ({"sweep": {"N": [1, 2] * 6, "beta": range(9)}}, ("beta", "N", False)),
        ({"sweep": {"update": WORDS, "beta": [1, 2]}}, ("beta", "update", False)),
        ({"sweep": {"beta": [1], "update": WORDS}}, ("update", None, False)),
        ({"points": PLANE}, ("beta", "N", True)),
        ({"points": [{"N": n, "beta": n} for n in range(1, 9)]}, ("N", None, False)),
        ({"points": [{"update": "sequential"}, {}]}, ("update", None, False)),
        ({"points": [{"beta": 5}, {}], "sweep": {"N": [1, 2, 3]}}, ("N", "beta", False)),
    ],
)
def test_the_default_plot(sections, expected):
    spec = lattice(**sections)
    view = default_view(spec.to_json(), spec.axes, spec.column_defaults)
    assert (view.x, view.second, view.heat_map) == expected
    results = listed_results(given(spec), lambda index, _: {"params": spec.point(index).params})
    drawn = select(results.sweep, results.points, y=None, x=None, by=None, at={}, kind=None)
    second = drawn.others[0].name if drawn.others else None
    assert (drawn.x and drawn.x.name, second, drawn.kind == "heatmap") == expected


@pytest.mark.parametrize(("stored", "typed"), [(0, 2.0**-54), (2.0**-54, "0"), (0.1 + 0.2, "0.3")])
def test_a_held_value_may_be_blurred_on_either_side(stored, typed):
    results = listed_results([{"beta": beta, "N": 1} for beta in (-0.1, stored, 0.5)])
    at = {"beta": typed}
    drawn = select(results.sweep, results.points, y=None, x=None, by=None, at=at, kind=None)
    assert [point.index for point in drawn.points] == [1]


def test_a_column_that_a_row_leaves_out_can_be_held_at_its_default():
    spec = lattice(points=[{"beta": 5}, {}], sweep={"N": [1, 2]})
    results = listed_results(given(spec), lambda index, _: {"params": spec.point(index).params})
    drawn = select(results.sweep, results.points, y=None, x=None, by=None, at={"β": 0}, kind=None)
    assert [point.index for point in drawn.points] == [2, 3]


def test_a_count_that_follows_from_the_density_has_no_default():
    spec = lattice(points=[{"N": 5, "beta": 1}, {"density": 0.1}])
    assert spec.column_defaults == {"beta": 0}
