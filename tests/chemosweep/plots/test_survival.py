import numpy as np

from chemosweep import Survival
from chemosweep.plots.survival import survival_figure
from tests.support.replies import grid_results


def curve(**changes):
    t = np.arange(30.0)
    share = np.exp(-(((t + 1) / 8) ** 1.5))
    fit = {"xi": 1.5, "scale": 8, "offset": 1}
    reply = {"t": list(t), "survival": list(share), "stderr": list(share / 10), "fit": fit}
    return Survival.from_json(reply | {"chunks": 16} | changes)


def test_the_fit_of_an_exact_curve_lies_on_it():
    results = grid_results({"beta": [3]})
    [axes] = survival_figure(results.sweep, [(results[0], curve())]).axes
    measured, fitted = axes.lines
    np.testing.assert_allclose(fitted.get_xydata(), measured.get_xydata())
    assert measured.get_label() == r"$\beta$ = $3$, $\xi$ = 1.50"
    assert (axes.get_yscale(), len(axes.collections)) == ("log", 1)


def test_a_curve_that_is_no_result_says_so():
    results = grid_results({}, lambda *_: {"bound": "lower", "state": "running"})
    [axes] = survival_figure(results.sweep, [(results[0], curve(fit=None, stderr=None))]).axes
    assert [line.get_label() for line in axes.lines] == ["cut off, unfinished"]
