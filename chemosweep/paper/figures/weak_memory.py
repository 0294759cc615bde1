"""Figures 2 to 6 and 10: persistence, order and speedup at weak memory."""

import itertools

import numpy as np
from matplotlib.patches import Rectangle

from chemosweep.paper.arithmetic import UNKNOWN, excess, ratio, result
from chemosweep.paper.derived import (
    AS_GOOD,
    STEERING,
    best_couplings,
    best_uncoupled,
    mean_free_path,
    path_length,
    strongest,
)
from chemosweep.paper.figures.sheet import (
    DENSITY,
    GUIDE,
    ONE_COLUMN,
    TWO_COLUMNS,
    Panel,
    Sheet,
    color_bar,
    key,
    persistence_label,
    plain_ticks,
)
from chemosweep.paper.sweep_files import PAPER_BOX
from chemosweep.paper.table import BestRow, Row, Tables
from simcore import theory
from simcore.display.style import COLORS, MARKERS

_SPEEDUPS_SHOWN = (-0.2, 0.3)
_SHADES = {"moderate": "#dcebf5", "strong": "#fbe6d4", "weak": "#dff1e8"}


def collapse(tables: Tables) -> Sheet:
    sheet = Sheet("ab", TWO_COLUMNS + 0.6, 4.1, width_ratios=[1, 1.05])
    _walker(sheet, sheet.panels[0], tables)
    _disk(sheet, sheet.panels[1], tables)
    return sheet


def _walker(sheet: Sheet, panel: Panel, tables: Tables) -> None:
    walkers, side = tables["lone_walker"], int(tables["lone_walker"].given("L"))
    inset = sheet.inset(panel, (0.28, 0.6, 0.45, 0.36))
    lengths = np.geomspace(4 / 3, 3 * side, 80).tolist()
    exact = [theory.persistent_walk_mfpt(side, length) for length in lengths]
    panel.curve("persistent walk", lengths, exact)
    for (l_p, table), color, marker in zip(
        walkers.by("l_p").items(), COLORS, MARKERS, strict=False
    ):
        series = persistence_label(l_p)
        panel.points(
            series, table["l_p_eff"], table["mfpt"], color=color, marker=marker, label=series
        )
        inset.line(series, table.at("beta"), table["l_p_eff"], color=color, marker=".")
    onward, series = tables["no_reversal"], "never reverses"
    panel.points(
        series, onward["l_p_eff"], onward["mfpt"], color="k", marker="*", s=50, label=series
    )
    panel.name_axes("l_p_eff", r"$\bar{T}_1$ (steps)", xscale="log")
    panel.axes.set_ylim(0, max(exact))
    panel.axes.set_title(f"lattice, $L$ = {side}")
    panel.legend(loc="lower center", ncols=2, labelspacing=0.2, fontsize=7.5)
    inset.name_axes("beta", r"$l_p^\mathrm{eff}$", xscale="log", yscale="log")


def _disk(sheet: Sheet, panel: Panel, tables: Tables) -> None:
    free, decaying = tables["free_disk"], tables["lone_disk"]
    side, diffusivities = free.given("L"), decaying.at("D_c")
    scale = color_bar(sheet, panel, "$D_c$", min(diffusivities), max(diffusivities))
    inset = sheet.inset(panel, (0.55, 0.66, 0.41, 0.3))
    panel.line("free disk", free.at("l_p"), list(map(path_length, free)), color=GUIDE, marker="")
    markers = dict(zip(decaying.by("l_p"), MARKERS, strict=False))
    for sweep, hollow in ((decaying, False), (tables["lone_disk_no_decay"], True)):
        for l_p, table in sweep.by("l_p").items():
            panel.points(
                f"{persistence_label(l_p)}, alpha_c = {sweep.given('alpha_c'):g}",
                table["l_p_eff"],
                list(map(path_length, table)),
                colors=table.at("D_c"),
                marker=markers[l_p],
                hollow=hollow,
                **scale,
            )
        scan, series = sweep.where(l_p=5), rf"$\alpha_c$ = {sweep.given('alpha_c'):g}"
        inset.line(series, scan.at("D_c"), scan["l_p_eff"], color=GUIDE, marker="")
        face = "white" if hollow else GUIDE
        inset.axes.plot(
            scan.at("D_c"), [row.result("l_p_eff") for row in scan], "s", c=GUIDE, mfc=face, ms=3
        )
    panel.level("$L^2/4$", theory.ballistic_bound(side, 1.0))
    panel.name_axes("l_p_eff", r"$v_0\bar{T}_1$ ($a$)", "abp", xscale="log")
    panel.axes.set_ylim(0.12 * side**2, 0.8 * side**2)
    plain_ticks(panel.axes.xaxis, [2, 5, 10, 20, 50])
    smaller = "" if side == PAPER_BOX else f" (paper: {PAPER_BOX})"
    panel.axes.set_title(f"disk, $L$ = {side:g}{smaller}")
    panel.legend(
        *(key(persistence_label(l_p), marker=marker) for l_p, marker in markers.items()),
        key(r"$\alpha_c$ = 0", marker="o", markerfacecolor="white"),
        loc="lower center",
        ncols=3,
        columnspacing=0.6,
        handletextpad=0.3,
        fontsize=7.5,
    )
    inset.axes.text(0.08, 0.92, "$l_p$ = 5", transform=inset.axes.transAxes, va="top", size=7)
    inset.name_axes("$D_c$", r"$l_p^\mathrm{eff}$", xscale="log")


def coupling_scan(tables: Tables) -> Sheet:
    sheet = Sheet("ab;cd", TWO_COLUMNS, 5, sharex=True)
    persistence, order, times, speedup = sheet.panels
    many, lone = tables["coupling"], tables["lone_coupling"]
    beta, crowd = many.at("beta"), f"{many.at('N')[0]} walkers"
    persistence.line(crowd, beta, many["l_p_eff"])
    persistence.line("one walker", lone.at("beta"), lone["l_p_eff"], color=COLORS[1], marker=".")
    persistence.level("mean free path", mean_free_path(strongest(many)))
    persistence.name_axes("", "l_p_eff", xscale="log", yscale="log")
    plain_ticks(persistence.axes.yaxis, [1, 2, 5, 10, 20, 50])
    order.line(crowd, beta, many["order"], label=None)
    order.name_axes("", "order")
    times.line(crowd, beta, many["mfpt"])
    times.line("independent", beta, many["mfpt_independent"], color=COLORS[1], marker=".")
    # The bounds of ballistic walkers lie decades higher, and would flatten the rest.
    ceiling = 1.6 * many.rows[0].result("mfpt")
    off_scale = many.such_that(lambda row: (row["mfpt_independent"].value or 0) > ceiling)
    times.name_axes("beta", "mfpt", ylim=(0, ceiling))
    if off_scale:
        first = off_scale[0].at("beta")
        note = rf"$\bar{{T}}^\mathrm{{ind}}$ is off the scale from $\beta$ = {first:g} on"
        times.axes.text(0.04, 0.06, note, transform=times.axes.transAxes, fontsize=7.5)
    speedup.line(crowd, beta, many["speedup"], label=None)
    speedup.axes.axhline(0, color=GUIDE, linewidth=0.5)
    speedup.name_axes("beta", "speedup")
    times.axes.legend(loc="upper left")
    persistence.legend(loc="upper left")
    speedup.legend(loc="center left")
    return sheet


def speedup(tables: Tables) -> Sheet:
    sheet = Sheet("a", 6.2, 4.6)
    (panel,) = sheet.panels
    scale = color_bar(sheet, panel, r"$l_p^\mathrm{eff}$", 1, 25)
    keys = []
    for (screening, ranged), dashes in zip(
        tables["yukawa"].by("screening").items(), ("-", "--"), strict=True
    ):
        name = f"Yukawa disks, range {screening:g}"
        keys.append(key(name, linestyle=dashes))
        for l_p, table in ranged.by("l_p").items():
            series, lengths = f"{name}, l_p = {l_p:g}", [row.result("l_p_eff") for row in table]
            panel.points(
                series, table["order"], table["speedup"], colors=lengths, s=4, linewidths=0, **scale
            )
            path = ([row.result(each) for row in table] for each in ("order", "speedup"))
            panel.axes.plot(*path, dashes, color=scale["cmap"](scale["norm"](l_p)))
    for name, series, marker in (
        ("chemotactic_disks", "chemotactic disks", "o"),
        ("persistence", "lattice walkers", "s"),
    ):
        table = tables[name]
        lengths = [row.result("l_p_eff") for row in table]
        panel.points(
            series, table["order"], table["speedup"], colors=lengths, marker=marker, **scale
        )
        keys.append(key(series, marker=marker))
    panel.axes.add_artist(Rectangle((0, 0), 1, 1, color="0.93", zorder=0))
    panel.name_axes("order", "speedup", xlim=(-0.03, 0.85), ylim=_SPEEDUPS_SHOWN)
    if above := tables["persistence"].such_that(
        lambda row: (row["speedup"].value or 0) > _SPEEDUPS_SHOWN[1]
    ):
        note = f"{len(above)} lattice points lie above: alone, their walkers are nearly ballistic"
        panel.axes.text(
            0.5, 0.97, note, transform=panel.axes.transAxes, ha="center", va="top", size=7.5
        )
    panel.legend(*keys, loc="lower left")
    return sheet


def splitting(tables: Tables) -> Sheet:
    sheet = Sheet("a;b", ONE_COLUMN + 0.5, 5.2, sharex=True, height_ratios=[2.4, 1])
    panel, strength = sheet.panels
    inset = sheet.inset(panel, (0.58, 0.62, 0.39, 0.35))
    free = tables["split_search"]
    lengths, independent = free.at("l_p"), free["mfpt_independent"]
    panel.line("independent", lengths, independent, color=GUIDE, marker="", linestyle="--")
    compared = {"split box": (free["mfpt_split"], "k", "", "-.")}
    # The intervals of the two ranges stand side by side, so that neither hides the other.
    for (screening, table), color, marker, shift in zip(
        tables["best_repulsion"].by("screening").items(), COLORS, MARKERS, (-3, 3), strict=False
    ):
        optima = [table.where(l_p=l_p).best("mfpt") for l_p in lengths]
        series = f"best repulsion of range {screening:g}"
        compared[series] = ([best.estimate for best in optima], color, marker, "none")
        for l_p, best in zip(lengths, optima, strict=True):
            epsilon = best.location.get("epsilon")
            strength.place(series, l_p, epsilon, shift=shift, color=color, marker=marker)
    for series, (times, color, marker, linestyle) in compared.items():
        panel.line(series, lengths, times, color=color, marker=marker, linestyle=linestyle)
        shares = list(map(ratio, times, independent))
        inset.line(series, lengths, shares, color=color, marker=marker, linestyle=linestyle)
    steering = tables["chemotactic_disks"].where(**STEERING).best("mfpt").estimate
    share = ratio(steering, independent[lengths.index(STEERING["l_p"])])
    for each, height in ((panel, steering), (inset, share)):
        place, series = [STEERING["l_p"]], "best chemotactic steering"
        each.line(series, place, [height], color=COLORS[2], marker="D", linestyle="none")
    panel.name_axes("", "mfpt", "yukawa", xscale="log", yscale="log")
    strength.name_axes("l_p", "epsilon", "yukawa", yscale="log")
    inset.name_axes("$l_p$", r"$\bar{T}/\bar{T}^\mathrm{ind}$", xscale="log")
    for each in (strength, inset):
        plain_ticks(each.axes.xaxis, lengths)
    plain_ticks(panel.axes.yaxis, [10, 20, 50, 100])
    panel.legend(loc="lower left")
    return sheet


def persistence(tables: Tables) -> Sheet:
    sheet = Sheet("a", ONE_COLUMN + 0.5, 3.5)
    (panel,) = sheet.panels
    for (l_p, weaker), color, marker in zip(
        tables["persistence"].by("l_p").items(), COLORS, MARKERS, strict=False
    ):
        rows, series = [*weaker, *tables["strong_coupling"].where(l_p=l_p)], persistence_label(l_p)
        order, length = ([row[each] for row in rows] for each in ("order", "l_p_eff"))
        panel.points(series, order, length, color=color, marker=marker, label=series)
        path = ([row.result(each) for row in rows] for each in ("order", "l_p_eff"))
        panel.axes.plot(*path, color=color)
    limit = strongest(tables["strong_coupling"])
    panel.axes.annotate(
        r"$\beta \to \infty$",
        (limit.result("order"), limit.result("l_p_eff")),
        xytext=(22, 22),
        textcoords="offset points",
        arrowprops={"arrowstyle": "->", "linewidth": 0.7, "shrinkB": 4},
    )
    panel.name_axes("order", "l_p_eff", yscale="log")
    plain_ticks(panel.axes.yaxis, [2, 4, 8, 16])
    panel.legend(loc="upper right")
    return sheet


def optimum(tables: Tables) -> Sheet:
    sheet = Sheet(
        "a;b;c;d;e", ONE_COLUMN + 0.6, 8, sharex=True, height_ratios=[1.3, 1.1, 1, 0.9, 0.7]
    )
    cost, persistence, order, coupling, bare = sheet.panels
    by_density = best_couplings(tables)
    densities, optima = list(by_density), list(by_density.values())
    limits = list(map(strongest, tables["steepest_descent"].by("density").values()))
    cost.line("optimum", densities, [best.estimate for best in optima])
    uncoupled = [best_uncoupled(tables, density).estimate for density in densities]
    cost.line(r"best at $\beta$ = 0", densities, uncoupled, color=GUIDE, marker=".", linestyle=":")
    cost.name_axes("", "search_cost", xscale="log")
    for panel, observable in ((persistence, "l_p_eff"), (order, "order")):
        panel.line("optimum", densities, [best.other(observable) for best in optima])
        # Where searches are cut off, walkers are stuck in straight lines or in cages.
        limit = [UNKNOWN if row["mfpt"].bound else row[observable] for row in limits]
        panel.line(
            r"$\beta \to \infty$, if searches end",
            densities,
            limit,
            color=COLORS[1],
            marker=".",
            linestyle="--",
        )
        panel.name_axes("", observable)
    persistence.axes.set_yscale("log")
    plain_ticks(persistence.axes.yaxis, [1, 3, 10, 30, 100, 300])
    low, high = cost.axes.get_ylim()
    cost.axes.set_ylim(low, high + 0.15 * (high - low))
    for panel, parameter in ((coupling, "beta"), (bare, "l_p")):
        for density, best in by_density.items():
            panel.place("optimum", density, best.location.get(parameter), color=COLORS[0])
        panel.name_axes(DENSITY if panel is bare else "", parameter, yscale="log")
    plain_ticks(bare.axes.yaxis, [2, 10, 50, 300])
    _shade_regimes(sheet, densities, _regimes(limits, optima))
    for panel in (cost, persistence):
        panel.legend(loc="lower left")
    return sheet


def _regimes(limits: list[Row], optima: list[BestRow]) -> list[str]:
    """Strong where β → ∞ is as good as the optimum; weak beyond that, and moderate before."""
    regimes: list[str] = []
    for limit, best in zip(limits, optima, strict=True):
        loss = result(excess(limit["search_cost"], best.estimate))
        if loss is not None and loss < AS_GOOD:
            regimes.append("strong")
        else:
            regimes.append("weak" if "strong" in regimes else "moderate")
    return regimes


def _shade_regimes(sheet: Sheet, densities: list[float], regimes: list[str]) -> None:
    between = np.sqrt(np.multiply(densities[:-1], densities[1:]))
    edges = [densities[0] / 1.5, *between.tolist(), densities[-1] * 1.5]
    top = sheet.panels[0].axes
    for regime, group in itertools.groupby(range(len(regimes)), key=regimes.__getitem__):
        places = list(group)
        low, high = edges[places[0]], edges[places[-1] + 1]
        for panel in sheet.panels:
            panel.axes.axvspan(low, high, color=_SHADES[regime], linewidth=0, zorder=0)
        where = (low * high) ** 0.5, 0.88
        top.text(*where, rf"{regime} $\beta$", transform=top.get_xaxis_transform(), ha="center")
    top.set_xlim(edges[0], edges[-1])
