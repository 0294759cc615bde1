from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from chemosweep import Curve, Results
from service.store.sweeps import curve_labels
from tests.support.replies import grid_results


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
