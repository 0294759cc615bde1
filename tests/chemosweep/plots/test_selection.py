"""Words and rounded values in plots and tables."""

import pytest
from matplotlib.figure import Figure

from chemosweep import InputError
from tests.support.replies import grid_results, listed_results

UPDATES = ["sequential", "parallel"]


def texts(artists):
    return [each.get_text() for each in artists]


def curves(axes):
    return [line for line in axes.lines if line.get_marker() not in ("_", "None")]


def by_density(axes, **fixed):
    """Results as the service gives them for a lattice with a density."""
    first = {}

    def point(index, coords):
        given = fixed | coords
        count = max(1, round(given["density"] * given["L"] ** 2))
        original = first.setdefault((given["L"], count, given.get("beta")), index)
        return {
            "ran": {"density": count / given["L"] ** 2, "N": count},
            "same_as": None if original == index else original,
        }

    return grid_results(axes, point, spec={"params": fixed}, rounded={"density": "N"})


def test_words_make_lines_though_there_are_more_of_them():
    words = ["no", "1", "$a$", "<b>", "e", "f", "g", "h"]
    figure = grid_results({"gait": words, "beta": [1, 2]}).plot()
    figure.draw_without_rendering()
    [axes] = figure.axes
    assert axes.get_xlabel() == r"$\beta$"
    assert texts(axes.get_legend().get_texts())[:3] == ["gait = no", "gait = 1", r"gait = \$a\$"]


def test_words_alone_are_places_that_no_line_joins():
    results = grid_results({"update": UPDATES}, lambda index, _: {"value": 5.0 + index})
    [axes] = results.plot().axes
    assert texts(axes.get_xticklabels()) == UPDATES
    [dots] = curves(axes)
    assert (dots.get_xydata().tolist(), dots.get_linestyle()) == ([[0, 5], [1, 6]], "None")


def test_words_are_rows_of_a_heat_map_and_can_be_held():
    results = grid_results({"update": UPDATES, "beta": [1, 2]}, lambda i, _: {"value": 1.0 + i})
    axes = results.plot(kind="heatmap").axes[0]
    assert texts(axes.get_yticklabels()) == UPDATES
    assert axes.collections[0].get_array().tolist() == [[1, 2], [3, 4]]
    [axes] = results.plot(at={"update": "Parallel"}).axes
    assert list(curves(axes)[0].get_ydata()) == [3, 4]
    assert "= parallel" in axes.get_title()
    with pytest.raises(InputError, match="did you mean 'parallel'"):
        results.plot(at={"update": "paralel"})


def test_words_keep_a_legend_beside_a_colour_bar():
    results = grid_results({"update": UPDATES, "beta": range(9), "l_p": range(1, 9)})
    figure = results.plot(ax=Figure().subplots()).figure
    axes, bar = figure.axes
    assert bar.get_ylabel().startswith("$l_p$")
    assert [text.split(" = ")[1] for text in texts(axes.get_legend().get_texts())] == UPDATES


def test_a_row_without_the_word_has_the_default():
    rows = [{"update": "sequential"}, {}]
    results = listed_results(rows, lambda _, row: {"params": {"update": "parallel", **row}})
    assert texts(results.plot().axes[0].get_xticklabels()) == UPDATES


def test_densities_that_ran_as_one_are_one_point_where_it_ran():
    results = by_density({"density": [0.001, 0.004, 0.014, 0.03]}, L=10)
    figure = results.plot()
    assert list(curves(figure.axes[0])[0].get_xdata()) == [0.01, 0.03]
    assert figure.axes[0].get_xlabel() == r"$\varphi$ that ran ($N$ = $1$, $3$)"
    assert texts(figure.legends[0].get_texts()) == ["2 repeated points left out"]
    assert results[1].coords == {"density": 0.004}
    lines = [line.split() for line in str(results).splitlines()]
    assert lines[3][:5] == ["point", "density", "density", "ran", "N"]
    assert (lines[6][:4], lines[6][-1]) == (["1", "0.004", "0.01", "1"], "0")
    assert "Repeats of earlier points: 1-2." in str(results)


def test_a_fixed_density_is_titled_with_what_ran():
    title = by_density({"L": [10, 12, 14, 16]}, density=0.012).plot().axes[0].get_title()
    assert r"$\varphi$ = $0.01$ to $0.01389$ ($N$ = $1$, $2$, $3$; typed $0.012$)" in title


def test_lines_follow_what_ran_and_a_heat_map_that_cannot_says_so():
    results = by_density({"L": [10, 12], "density": [0.012, 0.02, 0.05]})
    small, large = curves(results.plot().axes[0])
    assert list(small.get_xdata()) == [0.01, 0.02, 0.05]
    assert list(large.get_xdata()) == [2 / 144, 3 / 144, 7 / 144]
    assert "as typed; ran up to 17% off" in results.plot(kind="heatmap").axes[0].get_xlabel()


def test_rows_with_a_count_and_rows_with_a_density_share_the_axis_of_counts():
    def point(_, row):
        ran = {"density": 0.1, "N": 10} if "density" in row else {}
        return {"ran": ran, "params": {"L": 10, "N": row.get("N", 10)}}

    rows = [{"N": 5}, {"N": 20}, {"density": 0.1}]
    [axes] = listed_results(rows, point, rounded={"density": "N"}).plot().axes
    assert (axes.get_xlabel(), list(curves(axes)[0].get_xdata())) == ("$N$", [5, 10, 20])
    [axes] = listed_results(rows, point, rounded={"density": "N"}).plot(by="density").axes
    assert texts(axes.get_legend().get_texts())[-1] == r"$\varphi$ = not given"
