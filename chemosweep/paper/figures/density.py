"""Figure 4: the best coupling and persistence at each density."""

import itertools

import numpy as np

from chemosweep.paper.arithmetic import UNKNOWN, exact, excess, result
from chemosweep.paper.derived import AS_GOOD, strongest
from chemosweep.paper.figures.keys import DENSITY, plain_ticks
from chemosweep.paper.figures.sheet import GUIDE, ONE_COLUMN, Sheet
from chemosweep.paper.table import Best, Table, Tables
from chemosweep.plots.style import COLORS

_SHADES = {"moderate": "#dcebf5", "strong": "#fbe6d4", "weak": "#dff1e8"}


def optimum(tables: Tables) -> Sheet:
    sheet = Sheet("a;b;c;d", ONE_COLUMN + 0.6, 7, sharex=True, height_ratios=[1.3, 1.1, 1, 0.8])
    cost, persistence, order, coupling = sheet.panels
    groups = tables["density"].by("density")
    densities = list(groups)
    optima = [table.best("search_cost") for table in groups.values()]
    limits = list(map(strongest, groups.values()))
    cost.line("optimum", densities, [best.estimate for best in optima])
    unsensing = [table.where(beta=0).best("search_cost").estimate for table in groups.values()]
    cost.line(r"best at $\beta$ = 0", densities, unsensing, color=GUIDE, marker=".", linestyle=":")
    cost.name_axes("", "search_cost", xscale="log")
    for panel, observable in ((persistence, "l_p_eff"), (order, "order")):
        panel.line("optimum", densities, [best.other(observable) for best in optima])
        # Where searches are cut off, walkers are stuck in straight lines or in cages.
        limit = [UNKNOWN if row["mfpt"].bound else row[observable] for row in limits]
        panel.line(
            r"$\beta \to \infty$", densities, limit, color=COLORS[1], marker=".", linestyle="--"
        )
        panel.name_axes("", observable)
    persistence.axes.set_yscale("log")
    plain_ticks(persistence.axes.yaxis, [1, 3, 10, 30, 100, 300])
    low, high = cost.axes.get_ylim()
    cost.axes.set_ylim(low, high + 0.15 * (high - low))
    betas = [exact(best.row.at("beta")) if best.row else UNKNOWN for best in optima]
    coupling.line("optimum", densities, betas, linestyle="none")
    tied = [row for best in optima for row in best.ties]
    places = [row.at("density") for row in tied], [row.at("beta") for row in tied]
    coupling.curve("tied with it", *places, linestyle="none", marker="x", markeredgewidth=0.7)
    coupling.axes.set_yscale("symlog", linthresh=10, linscale=0.6)
    coupling.name_axes(DENSITY, "beta", ylim=(-5, 1e7), yticks=[0, 1e2, 1e4, 1e6])
    _shade_regimes(sheet, densities, _regimes(list(groups.values()), optima))
    for panel in sheet.panels:
        panel.legend(loc="best" if panel is not cost else "lower left")
    return sheet


def _regimes(groups: list[Table], optima: list[Best]) -> list[str]:
    """Strong where β → ∞ is as good as the optimum; weak beyond that, and moderate before."""
    regimes: list[str] = []
    for table, best in zip(groups, optima, strict=True):
        loss = result(excess(strongest(table)["search_cost"], best.estimate))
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
