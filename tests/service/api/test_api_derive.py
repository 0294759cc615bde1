"""Derived parameters, from a submission to each route, table, export and plot."""

import json

import numpy as np
import pandas as pd
import pytest

import chemosweep
from chemosweep.terminal.methods_text import methods_report
from chemosweep.terminal.reports import optima_report, results_table
from service.settings import Settings
from service.store import merging
from simcore.models.registry import get_model
from sweepspec.replies import Methods, Optima
from sweepspec.spec import screening
from tests.support.rig import Rig, bowl, numbers
from tests.support.service import bowl_installed

SIDES, TAGS = [2, 4, 6], [0, 1, 2, 3]
TIED = bowl(sweep={"L": SIDES, "tag": TAGS}, derive={"y": "x / 4", "x": "L^2 / 2 + noise - 5"})


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A finished sweep whose model is no longer installed."""
    folder = tmp_path_factory.mktemp("tied")
    with Rig(f"sqlite:///{folder}/a.db") as rig:
        with bowl_installed():
            sweep = rig.run(TIED)
        with pytest.raises(chemosweep.InputError):
            get_model("bowl")
        (folder / "a.json").write_text(json.dumps(rig.get(sweep, "/results", format="json")))
        yield rig, sweep, chemosweep.load(folder / "a.json")


def test_tables_show_sort_and_filter_derived_values(stored):
    rig, sweep, results = stored
    table = results_table(results.sweep, results.points)
    assert table.header[:5] == ["point", "L", "tag", "y", "x"]
    assert table.rows[-1][:5] == ["11", "6", "3", "4.5", "18"]
    page = rig.get(sweep, "/table", where="x > 2, tag = 0", sort="-y")
    assert [point["coords"]["L"] for point in page["points"]] == [6, 4]
    assert rig.get(sweep, "/series")["derived"]["x"] == [L**2 / 2 for L in SIDES for _ in TAGS]
    [(given,)] = rig.sql("SELECT given FROM study WHERE point_index = 11 AND observable = 'mfpt'")
    assert json.loads(given) == {"noise": 5, "L": 6, "tag": 3, "y": 4.5, "x": 18}


def test_a_derived_parameter_is_a_coordinate_and_no_dimension(stored):
    grid = stored[2].to_xarray()
    assert (grid.mfpt.dims, grid.x.dims) == (("L", "tag"), ("L",))
    assert grid.swap_dims(L="x").sel(x=8).L == 4


def test_methods_print_the_rule(stored):
    rig, sweep, _ = stored
    text = methods_report(Methods.from_json(rig.get(sweep, "/methods")))
    assert "Derived     y = x / 4, which gives 0.5 to 4.5" in text
    assert "x is one of" not in text


def test_methods_give_a_constant_once(lite):
    sweep = lite.run(bowl(derive={"x": 0.25}))
    assert "x = 0.25\n" in methods_report(Methods.from_json(lite.get(sweep, "/methods")))


def test_a_merged_sweep_keeps_its_formulas(stored, lite):
    rig, sweep, _ = stored
    list(merging.merge(Settings(db=lite.settings.db), [rig.settings.db]))
    assert lite.get(sweep)["spec"]["derive"] == TIED["derive"]
    assert lite.points(sweep) == rig.points(sweep)


def test_joined_tables_with_different_formulas_load_as_typed_points(stored, tmp_path):
    table = stored[2].to_pandas()
    steeper = table.assign(y=table.x, sweep_derive=table.sweep_derive.str.replace(" / 4", ""))
    pd.concat([table, steeper]).to_csv(tmp_path / "both.csv", index=False)
    both = chemosweep.load(tmp_path / "both.csv")
    assert [point.params["y"] for point in both] == [*table.y, *table.x]


def test_optima_may_be_grouped_by_a_derived_value(stored):
    rig, sweep, results = stored
    by_x, by_side = (rig.get(sweep, "/optimum", by=name) for name in ("x", "L"))
    assert [each.pop("group") for each in by_x["optima"]] == [{"x": L**2 / 2} for L in SIDES]
    assert by_x["optima"] == [
        {key: value for key, value in each.items() if key != "group"} for each in by_side["optima"]
    ]
    table = optima_report(results.sweep, Optima.from_json(by_side)).table
    assert [row[table.header.index("y")] for row in table.rows] == ["0.5", "2", "4.5"]


@pytest.mark.parametrize(
    ("options", "lines", "places", "words"),
    [
        ({"x": "L"}, 4, SIDES, "x = $2$, $8$, $18$, changing with L"),
        ({"x": "x"}, 4, [2, 8, 18], "L = $2$, $4$, $6$, changing with x"),
        ({"x": "L", "at": {"tag": 1}}, 1, SIDES, "y = x / 4, x = L$^{2}$ / 2 + noise - 5"),
        ({}, 3, TAGS, "L = $4$, y = $2$, x = $8$"),
        ({"by": "x"}, 3, TAGS, "x = $8$, L = $4$, y = $2$"),
        ({"at": {"y": 4.5}}, 1, TAGS, "y = $4.5$, L = $6$, x = $18$"),
    ],
)
def test_plots_name_derived_values_and_give_them_no_lines(stored, options, lines, places, words):
    figure = stored[2].plot(**options)
    [axes] = figure.axes
    dots = [line for line in axes.lines if line.get_marker() not in ("_", "None")]
    assert [list(line.get_xdata()) for line in dots] == [places] * lines
    legends = [*figure.legends, *filter(None, [axes.get_legend()])]
    texts = [axes.get_title(), *(text.get_text() for each in legends for text in each.get_texts())]
    assert words in "\n".join(texts)


def test_a_derived_parameter_may_be_either_axis_of_a_heat_map(stored):
    results = stored[2]

    def cells(x, by):
        [mesh, *_] = results.plot(x=x, by=by, kind="heatmap").axes[0].collections
        return mesh.get_array()

    mfpt = results.to_xarray().mfpt.to_numpy()
    np.testing.assert_array_equal(cells("x", "tag"), mfpt.T)
    np.testing.assert_array_equal(cells("tag", "x"), mfpt)


def test_a_comparison_names_the_formula_that_differs(stored, lite, tmp_path):
    other = lite.run(TIED | {"derive": TIED["derive"] | {"y": "x / 2"}})
    (tmp_path / "b.json").write_text(json.dumps(lite.get(other, "/results", format="json")))
    both = [stored[2], chemosweep.load(tmp_path / "b.json")]
    figure = chemosweep.plot(both, x="y", at={"tag": 1})
    [axes] = figure.axes
    dots = [line for line in axes.lines if line.get_marker() not in ("_", "None")]
    assert [list(line.get_xdata()) for line in dots] == [[0.5, 2, 4.5], [1, 4, 9]]
    legend = axes.get_legend() or figure.legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["y = x / 4", "y = x / 2"]
    assert "x = L$^{2}$ / 2 + noise - 5" in axes.get_title()
    figure = chemosweep.plot(both[::-1], x="L", at={"tag": 1})
    notes = [text.get_text() for each in figure.legends for text in each.get_texts()]
    assert "y = $0.5$ to $9$, changing with L" in notes


def test_the_page_draws_lines_along_the_axis_behind_a_derived_value(stored):
    rig, sweep, _ = stored
    lines = rig.get(sweep, "/lines", x="y")
    assert (lines["along"], lines["others"], lines["followers"]) == ("L", ["tag"], ["y", "x"])


def test_typed_points_reuse_the_chunks_of_derived_ones_also_after_refining(lite):
    tied = lite.run(bowl(sweep={"L": [20]}, derive={"x": "4 / L^2", "tag": "0.07 / x"}))
    lite.patch(tied, stop={"chunks": 6})
    scheduler = lite.scheduler()
    lite.finish(scheduler, tied)
    scheduler.close()
    typed = lite.run(bowl(params={"L": 20, "x": 0.01, "tag": 7}, stop={"chunks": 6}))
    assert numbers(lite.points(typed)) == numbers(lite.points(tied))
    assert lite.get(typed)["progress"]["reused_chunks"] == lite.count("chunks") == 6


def test_a_fault_that_the_check_misses_fails_only_its_point(lite, monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 0)
    monkeypatch.setattr(screening, "_indices_for_formulas", lambda spec: [])
    spec = bowl(sweep={"x": [0, 1, 1.25, 2]}, derive={"y": "1 / (x - 1)", "L": "2 * x + 1"})
    sweep = lite.submit(spec)
    assert len(lite.points(sweep)) == 4
    points = lite.finish(lite.scheduler(), sweep)
    assert [point["state"] for point in points] == ["done", "failed", "failed", "done"]
    assert "derive.y: 1 / (x - 1) divides by zero, at the point x=1" in points[1]["error"]
    assert "got 3.5, at the point x=1.25; write round(2 * x + 1)" in points[2]["error"]
    assert len(lite.get(sweep, "/table", sort="y")["points"]) == 4
    assert lite.api.get(f"/v1/sweeps/{sweep}/results?format=csv").text.count("\n") == 5


def test_a_range_is_searched_along_the_tie(lite):
    """On the line y = 5 - 2x, x² + y² is least at x = 2."""
    spec = bowl(params={"noise": 0.01}, sweep={"x": {"linear": [-3, 6]}}, derive={"y": "5 - 2 * x"})
    sweep = lite.run(spec | {"goal": {"minimize": "mfpt"}, "stop": {"rel_error": 1e-4}})
    [optimum] = lite.get(sweep, "/optimum")["optima"]
    x, y = (optimum["point"]["params"][name] for name in "xy")
    assert x == pytest.approx(2, abs=0.1)
    assert y == optimum["point"]["derived"]["y"] == pytest.approx(5 - 2 * x)
