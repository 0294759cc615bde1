"""One sweep as lines, a heat map or curves."""

import xml.etree.ElementTree as ElementTree
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from chemosweep import Curve, InputError, Results
from service.store.sweeps import curve_labels
from tests.support.replies import grid_results, listed_results

BETAS = [1.0, 10.0, 100.0, 1000.0]


def marked(axes, gid):
    return next(each for each in axes.get_children() if each.get_gid() == gid)


def legend_texts(legend):
    return [text.get_text() for text in legend.get_texts()]


def mixed(index, coords):
    return (
        [
            {"value": 10.0, "stderr": 2.0},
            {"value": 20.0, "state": "running"},
            {"value": 30.0, "bound": "lower"},
            {"estimates": {}, "state": "failed"},
        ][index]
        if index < 4
        else {"value": 11.0}
    )


def test_only_finished_estimates_are_on_the_line():
    figure = grid_results({"beta": BETAS}, mixed, log=["beta"]).plot()
    [axes] = figure.axes
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), [10, np.nan, np.nan, np.nan])
    bars, unfinished = axes.containers
    assert bars.lines[2][0].get_segments()[0].tolist() == [[1, 8], [1, 12]]
    assert unfinished.lines[0].get_xydata().tolist() == [[10, 20]]
    assert unfinished.lines[0].get_markerfacecolor() == "white"
    assert marked(axes, "lower-bound").get_xydata().tolist() == [[100, 30]]
    assert axes.get_ylim()[1] > 30
    assert legend_texts(figure.legends[0]) == ["lower bound", "unfinished", "no value at 1 point"]
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "linear")
    assert (axes.get_xlabel(), axes.get_ylabel()) == (r"$\beta$", r"$\bar{T}$ (steps)")


def test_a_second_axis_gives_lines_in_order_of_x():
    results = grid_results(
        {"l_p": [2, 4], "beta": [9, 1, 5]}, lambda _, c: {"value": c["l_p"] * c["beta"]}
    )
    axes = results.plot().axes[0]
    lines, labels = axes.get_legend_handles_labels()
    assert labels == ["$l_p$ = $2$", "$l_p$ = $4$"]
    assert lines[1].get_xydata().tolist() == [[1, 4], [5, 20], [9, 36]]


def test_two_long_axes_give_a_heat_map_with_each_value_in_its_cell():
    columns, rows = np.geomspace(1, 1e4, 9).tolist(), list(range(1, 9))
    results = grid_results(
        {"beta": columns, "l_p": rows}, lambda _, c: {"value": c["beta"] + c["l_p"]}, log=["beta"]
    )
    axes = results.plot().axes[0]
    mesh = axes.collections[0]
    np.testing.assert_allclose(mesh.get_array(), np.add.outer(rows, columns))
    edges = mesh.get_coordinates()[0, :, 0]
    np.testing.assert_allclose(np.sqrt(edges[1:] * edges[:-1]), columns)
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "linear")


def test_a_heat_map_hatches_unfinished_cells_and_gives_bounds_no_colour():
    axes = grid_results({"l_p": [1, 2], "N": [1, 2, 3, 4]}, mixed).plot(kind="heatmap").axes[0]
    mesh = axes.collections[0]
    assert mesh.get_array().mask[0].tolist() == [False, False, True, True]
    assert mesh.norm.vmax == 20
    hatched = marked(axes, "unfinished").get_path()
    assert hatched.get_extents().bounds == (1.5, 0.5, 1, 1)
    assert marked(axes, "lower-bound").get_xydata().tolist() == [[3, 1]]


def test_listed_columns_that_change_together_make_one_line():
    axes = listed_results([{"L": 10 * n, "N": n * n} for n in (1, 2, 3)]).plot().axes[0]
    assert axes.lines[0].get_xdata().tolist() == [10, 20, 30]
    assert axes.get_legend() is None


def test_zero_stays_on_a_logarithmic_axis():
    axes = grid_results({"beta": [0, 1, 100]}).plot(log_x=True).axes[0]
    assert axes.get_xscale() == "symlog"
    assert axes.get_xlim()[0] <= 0


def test_an_axis_is_held_at_a_value_as_people_type_it():
    results = grid_results({"beta": BETAS, "l_p": [4 / 3, 4]}, lambda _, c: {"value": c["l_p"]})
    for typed in ("4/3", 1.333):
        axes = results.plot(x="β", at={"L_P": typed}).axes[0]
        assert axes.lines[0].get_ydata().tolist() == [4 / 3] * 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": "mftp"}, "did you mean 'mfpt'"),
        ({"x": "D_c"}, "allowed: beta, l_p, N"),
        ({"at": {"l_p": 3.5}}, "the nearest is 4"),
        ({"kind": "heatmap", "at": {"N": 1, "l_p": 2}}, "needs two swept axes"),
        ({"kind": "heatmap", "ax": Figure().subplots()}, "room for one heat map, not 2"),
        ({"ax": Figure()}, "must be one matplotlib Axes"),
        ({"path": "plot.jpg"}, r"\.png, \.svg, \.pdf"),
    ],
)
def test_bad_choices_say_what_is_allowed(options, message):
    with pytest.raises(InputError, match=message):
        grid_results({"beta": BETAS, "l_p": [2, 4], "N": [1, 2]}).plot(**options)


@pytest.mark.parametrize(
    "results",
    [
        grid_results({}),
        grid_results({"beta": [5]}, lambda *_: {"stderr": None}),
        grid_results({"beta": BETAS}, lambda *_: {"bound": "lower"}),
        grid_results({"beta": range(8), "N": range(8)}, lambda *_: {"bound": "upper"}),
        grid_results({"beta": BETAS, "l_p": range(1, 5), "N": range(1, 5)}),
        grid_results({"own_$name": [1, 2]}, model="not_installed"),
        listed_results([{"beta": 1, "density": 0.1}, {"beta": 2}, {"beta": 2, "density": 0.2}]),
    ],
    ids=["no axis", "no error", "all bounds", "map of bounds", "16 lines", "plug-in", "gaps"],
)
def test_any_sweep_has_a_default_plot(results, tmp_path):
    results.plot(tmp_path / "plot.png")
    assert Image.open(tmp_path / "plot.png").convert("L").getextrema() == (0, 255)


def test_a_name_is_never_a_formula_in_any_format(tmp_path, full_size):
    results = grid_results({"beta": BETAS}, name="$5 or $\\bad{ <b>--\x00")
    for suffix in ("png", "svg", "pdf"):
        figure = results.plot(tmp_path / f"plot.{suffix}")
    assert figure.axes[0].texts[0].get_text() == r"$5 or $\bad{ <b>--\x00"
    assert Image.open(tmp_path / "plot.png").info["dpi"] == pytest.approx((300, 300), abs=0.1)
    assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    pdf = (tmp_path / "plot.pdf").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf


def test_the_users_settings_are_neither_used_nor_changed(tmp_path):
    results = grid_results({"beta": BETAS})
    results.plot(tmp_path / "plain.png")
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        before = matplotlib.rcParams.copy()
        figure = results.plot(tmp_path / "styled.png")
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert dict.items(matplotlib.rcParams) == dict.items(before)
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "styled.png").read_bytes()


def curve(**changes):
    t = np.arange(30.0)
    share = np.exp(-(((t + 1) / 8) ** 1.5))
    fit = {"xi": 1.5, "scale": 8, "offset": 1}
    reply = {"x": list(t), "value": list(share), "stderr": list(share / 10), "fit": fit}
    labels = vars(curve_labels(None)["survival"]) | {"name": "survival", "model": "lattice"}
    return Curve.from_json(labels | reply | changes)


def survival_figure(sweep, pairs, **options):
    points = [replace(point, curves={"survival": curve}) for point, curve in pairs]
    sweep = replace(sweep, curves=curve_labels(None))
    return Results(sweep=sweep, points=tuple(points)).plot(y="survival", **options)


def test_the_fit_of_an_exact_curve_lies_on_it():
    results = grid_results({"beta": [3]})
    [axes] = survival_figure(results.sweep, [(results[0], curve())]).axes
    measured, fitted = axes.lines
    np.testing.assert_allclose(fitted.get_xydata(), measured.get_xydata())
    assert measured.get_label() == r"$\xi$ = 1.50"
    assert r"$\beta$ = $3$" in axes.get_title()
    assert (axes.get_yscale(), len(axes.collections)) == ("log", 1)


def test_a_curve_that_is_no_result_says_so():
    results = grid_results({}, lambda *_: {"bound": "lower", "state": "running"})
    [axes] = survival_figure(results.sweep, [(results[0], curve(fit=None, stderr=None))]).axes
    assert [line.get_label() for line in axes.lines] == ["cut off, unfinished"]


def test_many_curves_name_both_of_their_axes_and_count_those_that_are_no_result():
    results = grid_results(
        {"beta": range(9), "l_p": [2, 3]}, lambda i, _: {"bound": i < 3 and "lower"}
    )
    pairs = [(point, curve(fit=None)) for point in results]
    figure = survival_figure(results.sweep, pairs)
    *panels, bar = figure.axes
    assert [(axes.get_title(), len(axes.lines)) for axes in panels] == [
        ("$l_p$ = $2$", 9),
        ("$l_p$ = $3$", 9),
    ]
    assert bar.get_ylabel() == r"$\beta$"
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["3 curves cut off"]
    ax = survival_figure(results.sweep, pairs, ax=Figure().subplots())
    assert len({(line.get_color(), line.get_marker()) for line in ax.lines}) == 18


def test_a_curve_plots_itself(tmp_path):
    ax = Figure().subplots()
    assert curve().plot(tmp_path / "curve.svg", ax=ax, label="mine") is ax
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), curve().value)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == ("$t$ (steps)", "$S(t)$", "log")
    assert "mine" in (tmp_path / "curve.svg").read_text()
