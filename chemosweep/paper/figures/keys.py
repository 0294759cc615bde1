"""Legend entries, colour bars and tick labels that several figures use."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from matplotlib import colormaps
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D

from chemosweep.paper.figures.sheet import GUIDE, Panel, Sheet
from chemosweep.plots.labels import values_label

DENSITY = r"$\varphi$"


def key(text: str, **style: Any) -> Line2D:
    return Line2D([], [], **{"color": GUIDE, "linestyle": "none", "label": text, **style})


def persistence_label(l_p: float) -> str:
    """
    >>> persistence_label(4 / 3), persistence_label(8.0)
    ('$l_p$ = 4/3', '$l_p$ = 8')
    """
    return f"$l_p$ = {Fraction(l_p).limit_denominator(10)}"


def density_label(density: float) -> str:
    return f"{DENSITY} = {density:g}"


def lattice_label(**values: float) -> str:
    return values_label(values, "lattice")


def color_bar(sheet: Sheet, panel: Panel, text: str, low: float, high: float) -> dict[str, Any]:
    """Add a logarithmic colour bar, and give the `cmap` and `norm` to draw with."""
    scale: dict[str, Any] = {"cmap": colormaps["viridis"], "norm": LogNorm(low, high)}
    bar = sheet.figure.colorbar(ScalarMappable(**scale), ax=panel.axes, label=text, aspect=28)
    if high < 100 * low:
        plain_ticks(bar.ax.yaxis, [tick for tick in (1, 2, 5, 10, 20, 50) if low <= tick <= high])
    return scale


def plain_ticks(axis: Axis, ticks: Sequence[float]) -> None:
    """Ordinary numbers on a logarithmic axis that spans too little for powers of ten."""
    low, high = axis.get_view_interval()
    axis.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks])
    axis.set_tick_params(which="minor", label1On=False)
    axis.set_view_interval(low, high, ignore=True)
