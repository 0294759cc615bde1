"""Sorting and filtering agree with pandas."""

import io
import random

import pytest

from tests.support.gaits import gaits, gaits_installed
from tests.support.service import InlinePool, compute
from tests.support.sweep_files import read_csv

SEED = 1234567890123456789


@pytest.fixture(autouse=True)
def model():
    with gaits_installed():
        yield


def table(rig, sweep, **query):
    return rig.api.get(f"/v1/sweeps/{sweep}/table", params=query)


def listed(rig, sweep, **query):
    return [point["index"] for point in table(rig, sweep, **query).json()["points"]]


def test_tables_are_sorted_and_filtered_as_by_pandas(lite):
    axes = {"x": [3, -1, 0.5, 2], "density": [0.014, 0.05, 0.1]}
    sweep = lite.submit(gaits(params={}, sweep=axes, points=[{"y": 2}, {}, {"y": -1}]))
    lite.finish(lite.scheduler(), sweep)
    text = lite.api.get(f"/v1/sweeps/{sweep}/results?format=csv").text
    frame = read_csv(io.StringIO(text))
    frame["y"] = frame["y"].fillna(0)
    dice, names = random.Random(0), ["x", "y", "N", "mfpt", "search_cost", "chunks"]
    for _ in range(25):
        where = " and ".join(
            f"{name} {dice.choice(['<', '<=', '==', '!=', '>=', '>'])} {dice.choice(frame[name])}"
            for name in dice.sample(names, dice.randint(1, 2))
        )
        by, minus = dice.choice(names), dice.choice(["", "-"])
        expected = frame.query(where).sort_values(by, ascending=not minus, kind="stable")
        reply = table(lite, sweep, where=where, sort=minus + by, offset=2, limit=9).json()
        assert reply["matching"] == len(expected)
        assert [point["index"] for point in reply["points"]] == list(expected.index[2:11])


@pytest.mark.parametrize(
    ("axis", "where", "found"),
    [
        ({"seed": [SEED + 1, SEED, 3]}, f"seed = {SEED}", [1]),
        ({"x": [1, "4/3", 1.3334]}, "x = 1.33333", [1]),
        ({"x": [1, "4/3", 1.3334]}, "X≥4/3", [1, 2]),
        ({"x": [-1, 1000000, 1000001]}, "x != 1e6, x > −1", [2]),
        ({"gait": ["no", "hop, skip", "1"]}, "gait = hop, skip, state = queued", [1]),
        ({"density": [0.01, 0.014, 0.02]}, "warnings > 0, density ran = 0.01", [1]),
        ({"x": [1, 2]}, "mfpt > 0", []),
    ],
)
def test_a_filter_takes_values_as_the_table_shows_them(lite, axis, where, found):
    assert listed(lite, lite.submit(gaits(sweep=axis)), where=where) == found


def test_a_filter_sees_each_point_in_the_state_that_it_is_shown_in(lite):
    sweep = lite.submit(gaits(sweep={"x": [0, 1, 2]}))
    pool = InlinePool(
        slots=50, run=lambda order: None if order.series.params["x"] else compute(order)
    )
    lite.turn_until(lite.scheduler(pool), lambda: lite.points(sweep)[0]["state"] == "done")
    assert listed(lite, sweep, where="state = done, chunks = 4") == [0]
    assert listed(lite, sweep, where="state = queued, chunks = 0") == [1, 2]


def test_points_without_a_value_come_last_either_way(lite):
    sweep = lite.submit(
        gaits(points=[{"x": 100, "gait": "no"}, {"density": 0.02}, {"density": 0.05}])
    )
    assert listed(lite, sweep, sort="N") == [1, 2, 0]
    assert listed(lite, sweep, sort="-N") == [2, 1, 0]


def test_a_bad_filter_or_order_is_explained(lite):
    sweep = lite.submit(gaits(sweep={"gait": ["no", "1"], "x": [1, 2]}))
    for query, cause in [
        ({"where": "mfp < 3"}, "mfpt"),
        ({"where": "x"}, "must be like"),
        ({"where": "x < two"}, "'two'"),
        ({"where": "gait < no"}, "holds words"),
        ({"sort": "-chunk"}, "chunks"),
    ]:
        reply = table(lite, sweep, **query)
        assert (reply.status_code, [reply.json()["field"]]) == (422, list(query))
        assert cause in reply.json()["detail"]
