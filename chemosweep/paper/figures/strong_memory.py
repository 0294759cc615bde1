"""Figures 8, 9 and 11: strong memory, its minimal models, and its survival curves."""

from functools import partial
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.typing import ColorType

from chemosweep.paper.arithmetic import exact, result, scaled
from chemosweep.paper.derived import (
    COMPRESSED_XI,
    Regime,
    best_memories,
    best_snakes,
    collective,
    is_strong_memory,
    is_weak_memory,
    regime_mean,
)
from chemosweep.paper.figures.sheet import (
    DENSITY,
    GUIDE,
    TWO_COLUMNS,
    Panel,
    Sheet,
    density_label,
    key,
    lattice_label,
    plain_ticks,
)
from chemosweep.paper.table import BestRow, SweepTable, Tables
from chemosweep.paper.verdicts import located
from chemosweep.plots.labels import values_label
from simcore import Estimate, theory
from simcore.display.curves import draw_curve
from simcore.display.style import COLORS, MARKERS

# (hollow markers, line style) of a panel's main series, and of the one it is compared with.
_MAIN, _COMPARED = (False, "-"), (True, "--")
_SCALED_TIME = r"$\bar{T}/L^2$"
_STAR: dict[str, Any] = {"marker": "*", "markersize": 9, "mec": "k", "mew": 0.5}
_SURVIVAL_DECAY_RATES = (1e-4, 0.1)


def overview(tables: Tables) -> Sheet:
    sheet = Sheet("abc;ade", TWO_COLUMNS + 1.8, 4.8, width_ratios=[1.8, 1, 1])
    plane, cost, crossings, speedup, order = sheet.panels
    groups, crowds = tables["memory"].by("density"), collective(tables["memory"])
    colors = dict(zip(groups, COLORS, strict=False))
    draw = partial(_against_density, colors=colors)
    optima = best_memories(tables)
    _plane(plane, tables["memory"], optima, colors)

    draw(cost, "optimum", {each: optima[each].estimate for each in optima}, "o", _MAIN)
    permanent = {row.at("density"): row["search_cost"] for row in tables["permanent_trails"]}
    draw(cost, "permanent trails", permanent, "s", _COMPARED)
    cost.level("no revisits", 0.5, linestyle=":")
    cost.name_axes(DENSITY, "search_cost", ylim=(0.45, 1.3 * cost.axes.get_ylim()[1]))
    for panel, observable, chosen in (
        (crossings, "crossing_reduction", groups),
        (speedup, "speedup", crowds),
        (order, "order", crowds),
    ):
        draw(panel, "strong", _means(chosen, observable, is_strong_memory), "o", _MAIN)
        if panel is order:
            most = {each: table.best("order", maximize=True) for each, table in crowds.items()}
            draw(panel, "maximum", {each: most[each].estimate for each in most}, "D", _COMPARED)
            random = [tables["no_memory"].where(density=each)["order"][0] for each in crowds]
            panel.line(r"$\beta$ = 0", list(crowds), random, color=GUIDE, marker="", linestyle=":")
        else:
            draw(panel, "weak", _means(chosen, observable, is_weak_memory), "s", _COMPARED)
        # Make room for the legend.
        low, high = panel.axes.get_ylim()
        lines = len(panel.axes.get_legend_handles_labels()[0])
        panel.axes.set_ylim(low, high + 0.17 * lines * (high - low))
        panel.name_axes(DENSITY, observable)
    for panel in sheet.panels[1:]:
        panel.axes.set(xscale="log", xlim=(min(groups) / 2, max(groups) * 2.5))
        panel.legend(loc="upper left", fontsize=7.5, labelspacing=0.2)
    return sheet


def _means(
    groups: dict[float, SweepTable], observable: str, regime: Regime
) -> dict[float, Estimate]:
    return {density: regime_mean(table, observable, regime) for density, table in groups.items()}


def _against_density(
    panel: Panel,
    series: str,
    values: dict[float, Estimate],
    marker: str,
    look: tuple[bool, str],
    *,
    colors: dict[float, str],
) -> None:
    hollow, dashes = look
    heights = np.array(list(map(result, values.values())), dtype=float)
    face = "white" if hollow else GUIDE
    style: dict[str, Any] = {"linestyle": dashes, "marker": marker, "mfc": face, "lw": 0.8}
    panel.axes.plot(list(values), heights, color=GUIDE, label=series, **style)
    for density, value in values.items():
        color = colors[density]
        panel.points(
            series, [exact(density)], [value], color=color, marker=marker, hollow=hollow, s=30
        )


def _plane(
    panel: Panel, grid: SweepTable, optima: dict[float, BestRow], colors: dict[float, str]
) -> None:
    groups, crowds = grid.by("density"), collective(grid)
    for rank, (density, table) in enumerate(groups.items()):
        name, color = f"density = {density:g}", colors[density]
        _contour(panel, f"xi, {name}", table, color)
        is_lone = density not in crowds
        location = optima[density].location
        panel.place(
            f"least MFPT, {name}",
            location.get("D_c"),
            location.get("alpha_c"),
            color=color,
            markersize=7,
            markeredgecolor="k" if is_lone else color,
            markeredgewidth=1.3,
        )
        if not is_lone and (most := table.best("order", maximize=True).row):
            panel.place(
                f"greatest order, {name}",
                most.at("D_c"),
                most.at("alpha_c"),
                color=color,
                marker="D",
                # On the grid these may coincide, so each is smaller than the last.
                markersize=14 - 2 * rank,
                markerfacecolor="none",
                markeredgewidth=1.1,
            )
    lone = next(iter(groups.values()))
    across, up = ((min(lone.at(name)) / 3, max(lone.at(name)) * 3) for name in ("D_c", "alpha_c"))
    lowest = (best.location["D_c"].low for best in optima.values() if best.location)
    across = min(across[0], min(lowest, default=across[0]) / 2), across[1]
    border = np.geomspace(1 / (4 * up[1]), across[1], 2)
    panel.axes.fill_between(border, 1 / (4 * border), up[1], color="0.88", linewidth=0, zorder=0)
    panel.axes.text(
        0.98, 0.98, "weak\nmemory", transform=panel.axes.transAxes, ha="right", va="top"
    )
    panel.name_axes(
        "D_c", "alpha_c", xscale="log", yscale="log", xlim=across, ylim=(up[0] / 12, up[1])
    )
    panel.legend(
        *(key(density_label(density), marker="s", color=colors[density]) for density in groups),
        key(r"least $\bar{T}\varphi$", marker="o"),
        key(r"greatest $\eta_\mathcal{A}$", marker="D", markerfacecolor="none"),
        key(rf"$\xi$ = {COMPRESSED_XI}", linestyle="-"),
        loc="lower center",
        ncols=3,
        columnspacing=0.6,
        handletextpad=0.3,
    )


def _contour(panel: Panel, series: str, table: SweepTable, color: ColorType) -> None:
    """The edge of the strong regime, interpolated between the logarithms of the grid."""
    xi = [row.result("xi") for row in table]
    panel.record(series, table.at("D_c"), table.at("alpha_c"), xi)
    across, up = list(table.by("D_c")), list(table.by("alpha_c"))
    grid = np.full((len(up), len(across)), np.nan)
    for row, value in zip(table, xi, strict=True):
        grid[up.index(row.at("alpha_c")), across.index(row.at("D_c"))] = value
    lines = contour_generator(np.log10(across), np.log10(up), grid).lines(COMPRESSED_XI)
    for line in lines:
        panel.axes.plot(*(10 ** np.asarray(line).T), color=color, linewidth=0.8, alpha=0.7)


def search_times(tables: Tables) -> Sheet:
    sheet = Sheet("ab", TWO_COLUMNS, 3.2)
    snakes, obstacles = sheet.panels
    boxes, optima = tables["snake"].by("L"), best_snakes(tables)
    for (side, table), color, marker in zip(boxes.items(), COLORS, MARKERS, strict=False):
        series = f"$L$ = {side:g}"
        if (best := optima.get(side)) and (place := best.location.get("memory")):
            height = scaled(best.estimate, side**-2).value
            snakes.place(f"{series}, optimum", place, height, color=color, **_STAR)
            series += f", best at {located(place)}"
        snakes.line(series, table.at("memory"), table["search_cost"], color=color, marker=marker)
    snakes.name_axes("memory", _SCALED_TIME, "snake", xscale="log")
    snakes.axes.set_title("snake")
    snakes.legend()

    side, spells = int(tables["obstacles"].given("L")), tables["obstacles"].by("blocked_time")
    for (spell, table), color, marker in zip(spells.items(), COLORS[3:], MARKERS, strict=False):
        series = values_label({"blocked_time": spell}, "obstacles")
        fractions = table.at("blocked_fraction")
        obstacles.line(series, fractions, table["search_cost"], color=color, marker=marker)
    obstacles.level("random walk", theory.persistent_walk_mfpt(side, 4 / 3) / side**2)
    if side in optima and (least := scaled(optima[side].estimate, side**-2).value):
        obstacles.level("best snake", least, linestyle=":")
    obstacles.name_axes("blocked fraction $f$", _SCALED_TIME, yscale="log")
    plain_ticks(obstacles.axes.yaxis, [1, 2, 5, 10, 20])
    obstacles.axes.set_title(f"random obstacles, $L$ = {side}")
    obstacles.legend(loc="upper left")
    return sheet


def survival(tables: Tables) -> Sheet:
    sheet = Sheet("ab", TWO_COLUMNS, 3)
    curves, exponents = sheet.panels
    groups = tables["survival"].by("density")
    lone = groups[min(groups)]
    for alpha_c, color in zip(_SURVIVAL_DECAY_RATES, COLORS[2:], strict=False):
        (row,) = lone.where(alpha_c=alpha_c)
        curve = lone.survival(row)
        series = lattice_label(alpha_c=alpha_c) + rf", $\xi$ = {row.result('xi'):.2f}"
        draw_curve(curves.axes, curve, color=color, label=series)
        errors = curve.stderr or [None] * len(curve.x)
        curves.record(series, curve.x, map(Estimate, curve.value, errors))
    curves.name_axes("$t$ (steps)", "$S_1(t)$", yscale="log", ylim=(1e-3, 1.2))
    curves.axes.set_xlim(0, 8 * max(row.result("mfpt") for row in lone))
    curves.legend(key(r"fit: $e^{-(t/\tau)^\xi}$", linestyle="--", linewidth=0.8))
    for (density, table), color, marker in zip(groups.items(), COLORS, MARKERS, strict=False):
        series = density_label(density)
        exponents.line(series, table.at("alpha_c"), table["xi"], color=color, marker=marker)
    exponents.level("exponential", 1, linestyle=":")
    exponents.name_axes("alpha_c", "xi", xscale="log")
    exponents.legend()
    return sheet
