"""Nothing in a figure is cut, hidden, misplaced or named like something else."""

from itertools import combinations, pairwise

import pytest
from matplotlib.figure import Figure

import chemosweep
from tests.support.replies import grid_results, listed_results


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def tick_labels(axes):
    axes.figure.draw_without_rendering()
    low, high = axes.get_xlim()
    labels = axes.get_xticklabels(which="both")
    return [each for each in labels if each.get_text() and low <= each.get_position()[0] <= high]


def test_close_values_get_the_digits_that_tell_them_apart():
    close = [1.00001, 1.00002]
    expected = [f"$D_c$ = ${value}$" for value in close]
    assert legend(grid_results({"beta": [1, 2, 3], "D_c": close}).plot().axes[0]) == expected
    sweeps = [grid_results({"beta": [1, 2]}, spec={"params": {"D_c": each}}) for each in close]
    assert legend(chemosweep.plot(sweeps).axes[0]) == expected


def test_a_bounds_arrow_is_whole_in_any_panel():
    def point(index, _):
        return {"value": 200.0, "bound": "lower"} if index == 0 else {}

    figure = grid_results({"beta": range(4), "l_p": [2, 3, 4], "N": [1, 2, 3]}, point).plot()
    figure.draw_without_rendering()
    axes = figure.axes[0]
    [arrow] = (line for line in axes.lines if line.get_gid() == "lower-bound")
    [[_, foot]] = axes.transData.transform(arrow.get_xydata())
    assert foot + arrow.get_markersize() / 2 * figure.dpi / 72 <= axes.bbox.y1


def test_ticks_keep_apart_count_in_whole_numbers_and_leave_room_for_the_plot():
    [axes] = grid_results({"beta": [40.0, 370.0]}, log=["beta"]).plot().axes
    boxes = sorted((each.get_window_extent() for each in tick_labels(axes)), key=lambda b: b.x0)
    assert len(boxes) > 2
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))

    [axes] = grid_results({"N": [1, 2, 4]}).plot().axes
    assert [each.get_position()[0] for each in tick_labels(axes)] == [1, 2, 3, 4]

    [axes] = grid_results({"seed": [2**62, 2**62 + 1, 3]}).plot().axes
    assert tick_labels(axes)[1].get_text() == str(2**62 + 1)
    assert axes.bbox.height / axes.figure.dpi > 2


def test_points_that_are_not_drawn_set_neither_scale_nor_key():
    def point(index, _):
        mfpt = {"value": [100.0, 200.0, 1e6][index], "stderr": 1.0, "bound": None}
        xi = {"value": [1.0, 0.9, None][index], "stderr": 0.1, "bound": None}
        return {"estimates": {"mfpt": mfpt, "xi": xi}}

    figure = grid_results({"beta": [1, 2, 3]}, point).plot(x="mfpt", y="xi")
    assert figure.axes[0].get_xscale() == "linear"
    notes = [text.get_text() for text in figure.legends[0].get_texts()]
    assert notes == [r"$\beta$ = $1$", r"$\beta$ = $2$", "no value at 1 point"]


def test_a_further_plot_on_the_users_axes_keeps_its_own_places():
    ax = Figure().subplots()
    grid_results({"N": [1, 2]}).plot(ax=ax)
    grid_results({"beta": [5, 7]}).plot(ax=ax)
    places = [line.get_xdata().tolist() for line in ax.lines if line.get_linestyle() == "-"]
    assert (places, ax.get_xlabel()) == ([[1, 2], [5, 7]], r"$N$, $\beta$")
    with pytest.raises(chemosweep.InputError, match="words and numbers"):
        grid_results({"update": ["parallel", "sequential"]}).plot(ax=ax)


@pytest.mark.parametrize(
    "axes",
    [
        {"beta": range(5), "l_p": [2, 3, 4, 5], "N": [6, 7, 8, 9]},
        {"beta": range(5), "seed": [2**62, 2**62 + 1], "N": [6, 7]},
    ],
)
def test_a_large_legend_leaves_the_users_axes_free(axes):
    figure = Figure(figsize=(4, 3), layout="constrained")
    ax = grid_results(axes).plot(ax=figure.subplots())
    figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert not box.overlaps(ax.bbox)
    assert not box.overlaps(ax.xaxis.label.get_window_extent())
    assert figure.bbox.count_contains(box.corners()) == 4


@pytest.mark.parametrize(
    "further",
    [
        {"D_c": [0.25, 1], "seed": [2**62, 2**62 + 1]},
        {"alpha_c": [0.0012345, 0.012345], "update": ["parallel", "sequential"]},
    ],
)
def test_the_titles_of_panels_keep_apart(further):
    figure = grid_results({"N": range(1, 6), "beta": [0, 1, 2, 3], **further}).plot()
    figure.draw_without_rendering()
    boxes = [axes.title.get_window_extent() for axes in figure.axes]
    assert len({axes.get_title() for axes in figure.axes}) == 4
    assert not any(one.padded(2).overlaps(other) for one, other in combinations(boxes, 2))


def test_scattered_points_are_dots_and_not_slivers():
    places = [(1 + 0.001 * step, 2 + 0.001 * step) for step in range(30)] + [(9, 9), (1, 9), (9, 2)]
    results = listed_results([{"beta": beta, "l_p": l_p} for beta, l_p in places])
    dots = results.plot(x="beta", kind="heatmap").axes[0].collections[-1]
    assert list(map(tuple, dots.get_offsets())) == places
