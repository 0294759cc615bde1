"""Figures 3, 5, 6 and 10: order, persistence and speedup at weak memory."""

from matplotlib.patches import Rectangle

from chemosweep.paper.arithmetic import ratio
from chemosweep.paper.derived import STEERING, mean_free_path, strongest
from chemosweep.paper.figures.keys import color_bar, key, persistence_label, plain_ticks
from chemosweep.paper.figures.sheet import GUIDE, ONE_COLUMN, TWO_COLUMNS, Sheet
from chemosweep.paper.table import Tables
from chemosweep.plots.style import COLORS, MARKERS

_SPEEDUPS_SHOWN = (-0.2, 0.3)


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
    order.line(crowd, beta, many["order"], keyed=False)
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
    speedup.line(crowd, beta, many["speedup"], keyed=False)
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
            course = ([row.result(each) for row in table] for each in ("order", "speedup"))
            panel.axes.plot(*course, dashes, color=scale["cmap"](scale["norm"](l_p)))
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
        course = ([row.result(each) for row in rows] for each in ("order", "l_p_eff"))
        panel.axes.plot(*course, color=color)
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
