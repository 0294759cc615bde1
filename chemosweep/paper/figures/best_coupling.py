"""Figure 4: the best coupling and persistence at each density."""

import itertools

import numpy as np

from chemosweep.paper.arithmetic import UNKNOWN, excess, result
from chemosweep.paper.derived import AS_GOOD, best_couplings, best_uncoupled, strongest
from chemosweep.paper.figures.keys import DENSITY, plain_ticks
from chemosweep.paper.figures.sheet import GUIDE, ONE_COLUMN, Sheet
from chemosweep.paper.table import BestRow, Row, Tables
from chemosweep.plots.style import COLORS

_SHADES = {"moderate": "#dcebf5", "strong": "#fbe6d4", "weak": "#dff1e8"}


def optimum(tables: Tables) -> Sheet:
    sheet = Sheet(
        "a;b;c;d;e", ONE_COLUMN + 0.6, 8, sharex=True, height_ratios=[1.3, 1.1, 1, 0.9, 0.7]
    )
    cost, persistence, order, coupling, bare = sheet.panels
    by_density = best_couplings(tables)
    densities, optima = list(by_density), list(by_density.values())
    limits = list(map(strongest, tables["steepest_descent"].by("density").values()))
    cost.line("optimum", densities, [best.estimate for best in optima])
    unsensing = [best_uncoupled(tables, density).estimate for density in densities]
    cost.line(r"best at $\beta$ = 0", densities, unsensing, color=GUIDE, marker=".", linestyle=":")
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
