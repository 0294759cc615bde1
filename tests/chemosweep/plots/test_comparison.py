"""Several sweeps, any horizontal axis and many axes: every coordinate that varies is named."""

import random

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import chemosweep
from chemosweep.plots.labels import symbol
from tests.support.replies import grid_results, listed_results

BETAS = [1, 10, 100]


def scan(axes=None, *, seed=0, stop=None, changes=None, **typed):
    """MFPT = β + 1000 l_p + N, with the defaults l_p = 2 and N = 1."""

    def point(_, coords):
        params = {"L": 20, "N": 1, "l_p": 2, "beta": 0, **typed, **coords}
        return {"params": params, "value": params["beta"] + 1000 * params["l_p"] + params["N"]}

    spec = {"params": typed, "seed": seed, "stop": stop}
    return grid_results(
        {"beta": BETAS} if axes is None else axes, point, spec=spec, **changes or {}
    )


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def curves(axes):
    return [line for line in axes.lines if line.get_marker() in tuple("osDpPXh")]


def words(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text) if text.get_visible())


def test_a_third_axis_gets_panels_in_which_a_colour_keeps_its_meaning():
    figure = scan({"beta": range(5), "l_p": [2, 3, 4, 5], "N": [6, 7, 8, 9]}).plot()
    [key] = figure.legends
    meaning = {line.get_color(): line.get_label() for line in key.legend_handles}
    assert [axes.get_title() for axes in figure.axes] == [f"$N$ = ${N}$" for N in (6, 7, 8, 9)]
    for N, axes in enumerate(figure.axes, 6):
        shown = {meaning[line.get_color()]: line.get_ydata()[0] for line in curves(axes)}
        assert shown == {f"$l_p$ = ${l_p}$": 1000 * l_p + N for l_p in (2, 3, 4, 5)}


def test_heat_maps_in_panels_share_one_colour_scale():
    *maps, _ = scan({"beta": range(9), "N": range(1, 9), "l_p": [2, 3]}).plot().axes
    assert [axes.collections[0].get_array().min() for axes in maps] == [2001, 3001]
    assert [axes.collections[0].get_clim() for axes in maps] == [(2001, 3016)] * 2


def test_an_axis_without_room_is_held_and_the_plot_says_so():
    figure = scan({"beta": range(19), "N": range(1, 19), "l_p": range(2, 19)}).plot()
    assert "$l_p$ = $2$" in figure.axes[0].get_title()
    assert "only one of 17 values of $l_p$" in words(figure)


def test_columns_that_change_together_are_all_named():
    rows = [
        {"L": L, "N": N, "l_p": p, "D_c": p / 4}
        for L, N in ((9, 7), (8, 5), (7, 6))
        for p in (2, 4)
    ]
    figure = listed_results(rows).plot()
    assert legend(figure.axes[0]) == ["$l_p$ = $2$, $D_c$ = $0.5$", "$l_p$ = $4$, $D_c$ = $1$"]
    # N goes down and up along L, so the markers' sizes show it.
    assert figure.axes[0].collections[1].get_sizes().argsort().tolist() == [1, 0, 2]
    assert "$N$ = $7$" in words(figure)
    figure = listed_results([{"L": L, "N": 40 - L} for L in (10, 20, 30)]).plot()
    assert "$N$ = $30$, $20$, $10$, changing with $L$" in words(figure)
    rows = [{"L": 30, "N": 1}, {"L": 10, "N": 2}, {"L": 20, "N": 2}]
    assert "$N$ = $2$, $2$, $1$, changing with $L$" in words(listed_results(rows).plot())


@pytest.mark.parametrize("seed", range(10))
def test_no_plot_hides_a_coordinate_or_draws_two_lines_alike(seed):
    dice = random.Random(seed)
    names = dice.sample(["beta", "l_p", "D_c", "alpha_c"], dice.randint(2, 4))
    rows = [{name: dice.randint(1, 3) for name in names} for _ in range(dice.randint(3, 14))]
    rows = [dict(each) for each in dict.fromkeys(tuple(row.items()) for row in rows)]
    ax = Figure().subplots() if seed % 2 else None
    results = listed_results(rows, lambda index, _: {"value": 100.0 + index})
    figure = results.plot(x=dice.choice([None, "xi"]), ax=ax).figure
    assert [name for name in names if symbol(name, "lattice") not in words(figure)] == []
    lines = [line for axes in figure.axes for line in curves(axes)]
    looks = {(line.axes, line.get_color(), line.get_marker(), line.get_ls()) for line in lines}
    assert len(looks) == len(lines)
    assert sorted(y for line in lines for y in line.get_ydata()) == [*range(100, 100 + len(rows))]


def test_seeds_get_lines_and_keep_their_digits():
    seeds = [2**63 - 3, 2**63 - 2, 2**63 - 1]
    [axes] = scan({"seed": seeds, "beta": [1, 2]}).plot().axes
    assert legend(axes) == [f"seed = {seed}" for seed in seeds]


def test_an_observable_on_x_has_errors_and_bounds_and_follows_the_swept_axis():
    xis = [(3.0, 0.5, None), (1.0, 0.25, None), (4.0, 0.1, "upper"), (2.0, 0.1, None)]

    def point(index, _):
        mfpt = {"value": 10.0 * index, "stderr": 1.0, "bound": "lower" if index == 3 else None}
        return {"estimates": {"mfpt": mfpt, "xi": dict(zip(mfpt, xis[index], strict=True))}}

    figure = grid_results({"beta": [2, 1, 3, 4]}, point).plot(x="ξ")
    [axes] = figure.axes
    np.testing.assert_array_equal(curves(axes)[0].get_xydata()[:2], [[1, 10], [3, 0]])
    assert np.isnan(curves(axes)[0].get_ydata()[2:]).all()
    across, up = (bars.get_segments()[0].tolist() for bars in axes.containers[0].lines[2])
    assert (across, up) == ([[0.75, 10], [1.25, 10]], [[1, 9], [1, 11]])
    arrows = {line.get_gid(): line.get_xydata().tolist() for line in axes.lines if line.get_gid()}
    assert arrows == {"upper-bound-in-x": [[4, 20]], "lower-bound": [[2, 30]]}
    assert axes.get_xlabel() == r"$\xi$"
    assert r"$\beta$ = $4$" in words(figure)


def test_the_count_that_a_density_stands_for_can_be_x():
    def point(_, coords):
        count = round(coords["density"] * 400)
        ran = {"density": count / 400, "N": count}
        return {"params": {"N": count, "beta": coords["beta"]}, "ran": ran, "value": coords["beta"]}

    axes = {"beta": BETAS, "density": [0.01, 0.05]}
    figure = grid_results(axes, point, rounded={"density": "N"}, spec={}).plot(x="N")
    shown = [line.get_xydata().tolist() for line in curves(figure.axes[0])]
    assert shown == [[[4, beta], [20, beta]] for beta in BETAS]
    assert r"$\varphi$ = $0.01$, $0.05$, changing with $N$" in words(figure)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"N": 4}, ["$N$ = $1$", "$N$ = $4$"]),
        ({"changes": {"name": "_$5"}}, ["scan", r" _\$5"]),
        ({"changes": {"model": "snake"}}, ["lattice", "snake"]),
        ({"changes": {"model_version": 2}}, ["lattice version 1", "lattice version 2"]),
        ({"seed": 7, "N": 1}, ["seed = 0", "seed = 7"]),
        ({"stop": {"chunks": 8}}, ["ab12", "chunks=8, cd34"]),
        ({}, ["ab12", "cd34"]),
    ],
)
def test_sweeps_of_one_name_are_told_apart_by_what_differs(other, expected):
    changes = {"id": "cd34", **other.get("changes", {})}
    both = [scan(L=20), scan(L=20, **other | {"changes": changes})]
    [axes] = chemosweep.plot(both).axes
    assert legend(axes) == expected
    assert "$L$ = $20$" in axes.get_title()
    assert [list(line.get_ydata()) for line in curves(axes)] == [
        [point.estimates["mfpt"].value for point in results] for results in both
    ]


def test_two_states_of_a_users_code_are_told_apart():
    code = {"kind": "model", "name": "own", "origin": "own.py"}
    both = [scan(N=N, changes={"sources": [code | {"sha256": str(N) * 64}]}) for N in (1, 2)]
    assert legend(chemosweep.plot(both).axes[0]) == [
        "own 111111, $N$ = $1$",
        "own 222222, $N$ = $2$",
    ]


def test_sweeps_may_have_different_axes():
    both = [scan({"l_p": [3, 4], "beta": [1, 2]}), scan({"beta": [5]}), scan()]
    [axes] = chemosweep.plot(both[::2], at={"l_p": 4}).axes
    assert legend(axes) == ["$l_p$ = $4$", "$l_p$ = $2$"]
    [axes] = chemosweep.plot(both[:2]).axes
    assert [line.get_xdata().tolist() for line in curves(axes)] == [[1, 2], [1, 2], [5]]
    [axes] = chemosweep.plot([scan({}, N=N) for N in (2, 5)]).axes
    assert [line.get_xydata().tolist() for line in curves(axes)] == [[[2, 2002]], [[5, 2005]]]


def test_models_with_different_units_do_not_share_one():
    [axes] = chemosweep.plot([scan(), scan(changes={"model": "abp"})]).axes
    assert axes.get_ylabel().split("\n") == [
        r"lattice: $\bar{T}$ (steps)",
        r"abp: $\bar{T}$ ($1/D_r$)",
    ]


def test_plots_on_the_users_axes_add_up():
    figure = Figure(figsize=(3, 2))
    ax = figure.subplots()
    ax.plot([1, 2], [3, 4], label="theory")
    assert scan(L=20, N=3).plot(ax=ax) is ax
    scan(L=20, N=5).plot(ax=ax)
    assert legend(ax) == ["theory", "$N$ = $3$", "$N$ = $5$"]
    assert ax.get_title() == "lattice: $L$ = $20$"
    assert len({line.get_color() for line in curves(ax)}) == 2
    assert (figure.axes, figure.get_size_inches().tolist()) == ([ax], [3, 2])
    ax.clear()
    ax.set_title("mine")
    scan().plot(ax=ax)
    assert (ax.get_legend(), ax.get_title()) == (None, "mine")


@pytest.mark.parametrize(
    ("sweeps", "options", "message"),
    [
        ([], {}, "must be `Results`"),
        (["ab12"], {}, "must be `Results`"),
        ([scan()], {"logx": True}, "did you mean 'log_x'"),
        (
            [scan(), scan(changes={"id": "cd", "observables": ["mfpt"]})],
            {"x": "xi"},
            "sweep cd scan",
        ),
    ],
)
def test_what_cannot_be_compared_is_named(sweeps, options, message):
    with pytest.raises(chemosweep.InputError, match=message):
        chemosweep.plot(sweeps, **options)


def test_optima_are_marked_among_the_points_or_drawn_at_their_unbiased_values():
    results = scan({"l_p": [2, 3], "beta": BETAS})
    found = [
        {"group": {"l_p": l_p}, "point": results[i].to_json(), "value": 7.0 * l_p, "stderr": 1.0}
        | {"ties": [i + 1]}
        for l_p, i in ((2, 0), (3, 4))
    ]
    reply = {"observable": "mfpt", "maximize": False, "by": ["l_p"], "optima": found}
    optima = chemosweep.Optima.from_json(reply)._with_results(results)
    [axes] = optima.plot().axes
    marked = {
        name: [line.get_xydata()[0].tolist() for line in axes.lines if line.get_gid() == name]
        for name in ("optimum", "tied with it")
    }
    assert marked == {"optimum": [[1, 2002], [10, 3011]], "tied with it": [[10, 2011], [100, 3101]]}
    figure = optima.plot(x="l_p")
    assert curves(figure.axes[0])[0].get_xydata().tolist() == [[2, 14], [3, 21]]
    assert r"$\beta$ = $1$, $10$, changing with $l_p$" in words(figure)


def test_a_line_along_which_the_colours_axis_changes_takes_no_colour_of_it():
    grid = scan({"N": [1, 2, 3, 4, 5], "beta": [0, 10, 20, 30], "l_p": [2, 3]})
    listed = listed_results([{"N": N, "beta": 7 * N} for N in (1, 2, 3)], name="listed")
    ax = chemosweep.plot([grid, listed], x="N", ax=Figure().subplots())
    keys = {line.get_label(): line.get_color() for line in ax.get_legend().legend_handles}
    colours = {label: colour for label, colour in keys.items() if label.startswith(r"$\beta$ = $")}
    coloured = [label for label in colours if "changing" not in label]
    assert coloured == [rf"$\beta$ = ${beta}$" for beta in (0, 10, 20, 30)]
    [line] = (each for each in ax.lines if each.get_label().startswith("listed"))
    assert line.get_color() not in [colours[label] for label in coloured]
