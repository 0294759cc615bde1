"""Figure 11: survival curves and their stretching exponent."""

from chemosweep.paper.figures.keys import density_label, key, lattice_label
from chemosweep.paper.figures.sheet import TWO_COLUMNS, Sheet
from chemosweep.paper.table import Tables
from chemosweep.plots.style import COLORS, MARKERS
from simcore import Estimate
from simcore.display.curves import draw_curve

_SURVIVAL_DECAY_RATES = (1e-4, 0.1)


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
