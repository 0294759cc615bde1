"""What `check` says of a sweep's cost, its rounded values and its repeated points."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.models.registry import get_model
from sweepspec.spec import (
    preview,
    screening,
)
from tests.support.sweep_files import lattice


def distinct_points(spec):
    return {spec.point(index) for index in range(spec.count)}


def seconds(spec):
    def chunks(params):
        return 32 if params["L"] % 2 == 0 and 2 <= params["N"] <= 16 else 16

    return sum(each.forecast_seconds(chunks(each.params)) for each in distinct_points(spec))


def test_rounded_densities_are_named_and_their_repeats_flagged():
    shown = preview(
        lattice(params={"L": 10}, sweep={"density": [0.001, 0.004, 0.0101, 0.02]})
    ).to_json()
    assert [(each["typed"], each["ran"], each["whole"]) for each in shown["roundings"]] == [
        (0.001, 0.01, 1),
        (0.004, 0.01, 1),
        (0.0101, 0.01, 1),
        (0.02, 0.02, 2),
    ]
    assert shown["repeats"] == [{"point": 1, "same_as": 0}, {"point": 2, "same_as": 0}]
    first, second, repeats = shown["warnings"]
    assert first.startswith("density = 0.001 ran as 0.01 (N = 1)")
    assert second.startswith("density = 0.004 ran as 0.01 (N = 1)")
    assert "4 points hold only 2 distinct" in repeats


def test_a_fixed_memory_is_warned_of_though_no_point_is_listed():
    spec = lattice(model="snake", params={"memory": 0.105}, sweep={"L": [5, 20]})
    [warning] = preview(spec, limit=0).warnings
    assert warning.startswith("memory = 0.105 ran as 0.12 (l_snake = 3)")


ROWS = [{}, {"update": "parallel"}, {"update": "sequential"}, {"N": 1}, {"N": 2}]


@settings(max_examples=30)
@given(
    betas=st.lists(st.sampled_from([0, 7]), min_size=1, max_size=3),
    sides=st.lists(st.sampled_from([10, 14]), min_size=1, max_size=3),
    rows=st.lists(st.sampled_from([*ROWS, {"density": 0.01}]), min_size=1, max_size=4),
)
def test_equal_points_cost_once(betas, sides, rows):
    spec = lattice(sweep={"beta": betas, "L": sides}, points=rows)
    shown = preview(spec).to_json()
    assert shown["distinct"] == len(distinct_points(spec)) == spec.count - len(shown["repeats"])
    assert shown["cost"]["cpu_seconds"] == pytest.approx(seconds(spec))


DENSITIES = [step / 1000 for step in range(1, 201)]


@pytest.mark.parametrize(
    "sections",
    [
        {"sweep": {"L": [6, 10, 14], "density": DENSITIES, "beta": [1, 2, 1]}},
        {"sweep": {"L": [6, 10, 14]}, "points": [{"density": each} for each in DENSITIES * 2]},
    ],
)
def test_a_large_sweep_estimates_its_distinct_points(monkeypatch, sections):
    # The weights scatter by 65%, so a sample of 300 is good to 4%.
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 300)
    spec = lattice(**sections)
    shown = preview(spec, limit=0).to_json()
    assert shown["distinct"] == pytest.approx(len(distinct_points(spec)), rel=0.12)
    assert shown["cost"]["cpu_seconds"] == pytest.approx(seconds(spec), rel=0.12)
    assert "only about" in shown["warnings"][-1]


def test_a_million_points_are_not_resolved_to_count_them(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 100)
    spec = lattice(sweep={"density": {"linear": [0.001, 0.1], "num": 1000}, "beta": range(1000)})
    model, tried = get_model("lattice"), []
    resolve = model.resolve
    monkeypatch.setattr(model, "resolve", lambda given: tried.append(0) or resolve(given))
    assert preview(spec, limit=0).distinct == pytest.approx(991_000, rel=0.03)
    assert len(tried) < 1000


@pytest.mark.parametrize("others", [1, 30])
def test_the_repeats_that_are_found_are_the_points_with_one_key(others, monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 20)
    betas = [1 / 3, 0.333333333333, 0.33333333333, 0.3, 0.1 + 0.2]
    spec = lattice(sweep={"l_p": {"linear": [2, others + 1], "num": others}, "beta": betas})
    keys = [spec.point(index).key for index in range(5)]
    assert [keys.index(key) for key in keys] == [0, 0, 2, 3, 3]
    shown = preview(spec, limit=5)
    assert shown.repeats == ({"point": 1, "same_as": 0}, {"point": 4, "same_as": 3})
    assert shown.distinct == 3 * others


def test_points_that_differ_in_their_seed_are_no_repeats():
    shown = preview(lattice(sweep={"seed": [1, 1000, 1]}))
    assert [point["seed"] for point in shown.points] == [1, 1000, 1]
    assert (shown.distinct, shown.repeats) == (2, ({"point": 2, "same_as": 0},))
    assert shown.cpu_seconds == pytest.approx(2 * preview(lattice()).cpu_seconds)


@pytest.mark.parametrize(("sides", "tolerance"), [(3, 1e-12), (40, 0.1)])
def test_the_preview_adds_up_the_cost_of_all_points(monkeypatch, sides, tolerance):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 300)
    spec = lattice(sweep={"L": range(20, 20 + sides), "N": range(1, 21)}, stop={"min_chunks": 5})
    points = [spec.point(index) for index in range(20 * sides)]
    costs = [point.chunk_cost(position) for point in points for position in range(5)]
    shown = preview(spec, limit=3).to_json()
    assert (shown["count"], shown["points"]) == (len(points), [each.params for each in points[:3]])
    assert shown["cost"] == {
        "cpu_seconds": pytest.approx(sum(cost.cpu_seconds for cost in costs), rel=tolerance),
        "memory_bytes": pytest.approx(max(cost.memory_bytes for cost in costs), rel=0.01),
    }


def test_without_a_limit_every_point_is_listed(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 3)
    assert len(preview(lattice(sweep={"beta": range(8)})).points) == 8
