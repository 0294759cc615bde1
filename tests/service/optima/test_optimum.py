import numpy as np
from scipy import stats

from tests.support.rig import bowl
from tests.support.service import InlinePool

GRID = bowl(params={"noise": 1}, sweep={"y": [0, 2], "x": [-3, 0, 4]}, stop={"chunks": 16})


def test_the_best_point_of_each_group_comes_with_all_its_observables(rig):
    sweep = rig.run(GRID)
    points, optima = rig.points(sweep), rig.get(sweep, "/optimum", by="y")["optima"]
    assert [each["group"] for each in optima] == [{"y": 0}, {"y": 2}]
    assert [each["point"] for each in optima] == [points[1], points[4]]
    assert optima[0]["value"] == points[1]["estimates"]["mfpt"]["value"]
    assert (optima[0]["ties"], optima[0]["warnings"]) == ([], [])


def test_a_maximum_on_the_edge_is_warned_of(lite):
    sweep = lite.run(GRID)
    (best,) = lite.get(sweep, "/optimum", observable="search_cost", maximize=True)["optima"]
    assert best["point"]["coords"] == {"y": 2, "x": 4}
    assert best["value"] == best["point"]["estimates"]["search_cost"]["value"]
    assert "highest y (2)" in best["warnings"][0]
    assert "highest x (4)" in best["warnings"][1]


def test_each_group_of_rows_has_its_own_edges(lite):
    ranges = {0: [-9, 0, 9], 2: [1, 4, 7]}
    rows = [{"y": y, "tag": y, "x": x} for y, values in ranges.items() for x in values]
    sweep = lite.run(bowl(params={"noise": 0.1}, points=rows, stop={"chunks": 16}))
    inside, on_edge = lite.get(sweep, "/optimum", by="y")["optima"]
    assert (inside["point"]["coords"]["x"], inside["warnings"]) == (0, [])
    [warning] = on_edge["warnings"]
    assert "lowest x (1)" in warning


def test_the_goal_gives_the_defaults(lite):
    sweep = lite.submit(GRID | {"goal": {"maximize": "search_cost", "by": ["y"]}})
    found = lite.get(sweep, "/optimum")
    assert (found["observable"], found["maximize"], found["by"]) == ("search_cost", True, ["y"])
    assert [each["point"] for each in found["optima"]] == [None, None]
    assert "3 of the points are unfinished" in found["optima"][0]["warnings"][0]
    other = lite.get(sweep, "/optimum", observable="xi", by="")
    assert (other["maximize"], len(other["optima"])) == (False, 1)


def test_names_may_be_spelt_as_in_a_sweep_file(lite):
    sweep = lite.submit({"model": "lattice", "sweep": {"beta": [0, 1], "N": [1, 2]}})
    found = lite.get(sweep, "/optimum", observable="ξ", by="β, n")
    assert (found["observable"], found["by"]) == ("xi", ["beta", "N"])
    assert lite.get(sweep, "/series", observable="MFPT")["value"] == []


def test_unknown_names_are_refused(lite):
    route = f"/v1/sweeps/{lite.submit(GRID)}/optimum"
    for query, field in [("by=noise", "by"), ("observable=order", "observable")]:
        refusal = lite.api.get(f"{route}?{query}")
        assert (refusal.status_code, refusal.json()["field"]) == (422, field)


def test_the_route_is_unbiased_over_equal_points(lite):
    """In 40 groups of 12 equal points the truth is 100, and one point's error is 2.5."""
    spec = bowl(sweep={"L": list(range(1, 41)), "tag": list(range(12))})
    optima = lite.get(lite.run(spec, InlinePool(slots=500)), "/optimum", by="L")["optima"]
    lowest = [each["point"]["estimates"]["mfpt"]["value"] for each in optima]
    reported = [each["value"] for each in optima]
    assert np.mean(lowest) < 100 - 2.5
    assert abs(np.mean(reported) - 100) < 3 * stats.sem(reported) < 2
    assert all(len(each["ties"]) >= 8 for each in optima)
