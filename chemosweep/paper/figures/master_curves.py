"""Figure 2: one searcher's MFPT against its effective persistence."""

import numpy as np

from chemosweep.paper.derived import path_length
from chemosweep.paper.figures.keys import color_bar, key, persistence_label, plain_ticks
from chemosweep.paper.figures.sheet import GUIDE, TWO_COLUMNS, Panel, Sheet
from chemosweep.paper.sweep_files import PAPER_BOX
from chemosweep.paper.table import Tables
from chemosweep.plots.style import COLORS, MARKERS
from simcore import theory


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
