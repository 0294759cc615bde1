"""A figure that keeps a table of all that is drawn on it, and the labels that figures share."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from chemosweep.paper.arithmetic import exact, result
from chemosweep.plots.labels import label, values_label
from chemosweep.plots.marks import draw_line, mark_keys
from simcore import Estimate
from simcore.display.style import new_figure
from sweepspec.replies import Location

ONE_COLUMN, TWO_COLUMNS = 3.9, 7.2
GUIDE = "0.35"
DENSITY = r"$\varphi$"


class Datum(NamedTuple):
    """A line of a figure's CSV file. `color` is the value that a colour scale shows."""

    panel: str
    series: str
    x: float | None
    x_stderr: float | None
    y: float | None
    y_stderr: float | None
    y_bound: str | None
    color: float | None


@dataclass
class Panel:
    name: str
    axes: Axes
    data: list[Datum] = field(default_factory=list)

    def name_axes(self, x: str, y: str, model: str = "lattice", **settings: Any) -> None:
        """`x` and `y` are parameters, observables or, with a dollar sign, finished labels."""
        x, y = (name if "$" in name or not name else label(name, model) for name in (x, y))
        self.axes.set(xlabel=x, ylabel=y, **settings)

    def record(
        self,
        series: str,
        x: Iterable[Estimate | float],
        y: Iterable[Estimate | float],
        colors: Sequence[float] | None = None,
    ) -> None:
        """Add to the table without drawing. The series' name loses its LaTeX."""
        name = series.replace(r"\mathrm", "").translate(str.maketrans("", "", "$\\{}"))
        for place, pair in enumerate(zip(x, y, strict=True)):
            across, up = (each if isinstance(each, Estimate) else exact(each) for each in pair)
            color = None if colors is None else colors[place]
            numbers = result(across), across.stderr, up.value, up.stderr
            self.data.append(Datum(self.name, name, *numbers, up.bound, color))

    def line(self, series: str, x: Sequence[float], y: Sequence[Estimate], **style: Any) -> None:
        """Estimates against a parameter. Bounds become arrows, off the line."""
        self.record(series, x, y)
        draw_line(self.axes, x, y, **{"label": series, **style})

    def points(
        self,
        series: str,
        x: Sequence[Estimate],
        y: Sequence[Estimate],
        *,
        colors: Sequence[float] | None = None,
        **style: Any,
    ) -> None:
        """Estimates against estimates. Points with a bound are recorded but not drawn.

        `style` may hold a `cmap` and `norm` for `colors`; with `hollow` they colour the edge.
        """
        self.record(series, x, y, colors)
        (across, x_errors), (up, y_errors) = _results(x), _results(y)
        shades: list[Any] = [style.pop("color", GUIDE)] * len(x)
        if colors is not None:
            shades = list(style.pop("cmap")(style.pop("norm")(colors)))
        hollow = style.pop("hollow", False)
        self.axes.errorbar(across, up, y_errors, x_errors, fmt="none", color=GUIDE, elinewidth=0.6)
        looks = {
            "facecolors": "white" if hollow else shades,
            "edgecolors": shades if hollow else "0.15",
            "linewidths": 1.1 if hollow else 0.35,
        }
        self.axes.scatter(across, up, **{"s": 22, "zorder": 3, **looks, **style})

    def curve(self, series: str, x: Iterable[float], y: Iterable[float], **style: Any) -> None:
        """A line from theory, or one that guides the eye."""
        x, y = list(x), list(y)
        self.record(series, x, y)
        self.axes.plot(x, y, **{"color": GUIDE, "label": series, **style})

    def place(
        self,
        series: str,
        x: Location | float | None,
        y: Location | float | None,
        *,
        shift: float = 0,
        **style: Any,
    ) -> None:
        """An optimum with its intervals, drawn `shift` points to the right.

        An arrowhead marks an interval that reaches its range's end.
        """
        if x is None or y is None:
            return
        drawn = len(self.axes.lines)
        across, up = (each.value if isinstance(each, Location) else each for each in (x, y))
        self.curve(series, [across], [up], label=None, **{"marker": "o", "zorder": 4, **style})
        color = style.get("color", GUIDE)
        for location, heads in ((x, "<>"), (y, "v^")):
            if not isinstance(location, Location):
                continue
            ends = [location.low, location.high]
            line = (ends, [up, up]) if heads == "<>" else ([across, across], ends)
            self.curve(f"{series}, interval", *line, label=None, color=color, linewidth=0.9)
            are_open = location.reaches_low_end, location.reaches_high_end
            for *end, head, is_open in zip(*line, heads, are_open, strict=True):
                if is_open:
                    self.axes.plot(*end, marker=head, color=color, markersize=3.5)
        # Shift last, since the axes do not widen their limits for a line with its own transform.
        offset = ScaledTranslation(shift / 72, 0, self.axes.figure.dpi_scale_trans)
        for each in self.axes.lines[drawn:] if shift else ():
            each.set_transform(each.get_transform() + offset)

    def level(self, series: str, y: float, *, linestyle: str = "--") -> None:
        self.data.append(Datum(self.name, series.replace("$", ""), None, None, y, 0.0, None, None))
        self.axes.axhline(y, color=GUIDE, linestyle=linestyle, linewidth=0.8, label=series)

    def legend(self, *extra: Artist, **placement: Any) -> None:
        """The panel's key, which explains the arrows of bounds if there are any."""
        drawn = {str(line.get_gid()) for line in self.axes.lines}
        bounds = {bound for bound in ("lower", "upper") if f"{bound}-bound" in drawn}
        keys = [*self.axes.get_legend_handles_labels()[0], *extra]
        if keys := keys + mark_keys(bounds=bounds, unfinished=False):
            self.axes.legend(handles=keys, **placement)


class Sheet:
    """Panels laid out as in matplotlib's `subplot_mosaic`, and lettered if there are several."""

    def __init__(self, layout: str, width: float, height: float, **options: Any) -> None:
        self.figure: Figure = new_figure(width, height)
        mosaic = self.figure.subplot_mosaic(layout, **options)
        self.panels = [Panel(name, mosaic[name]) for name in sorted(mosaic)]
        self._insets: list[Panel] = []
        if len(self.panels) > 1:
            for panel in self.panels:
                panel.axes.set_title(f"({panel.name})", loc="left")

    def inset(self, panel: Panel, bounds: tuple[float, float, float, float]) -> Panel:
        axes = panel.axes.inset_axes(bounds)
        axes.tick_params(labelsize=7)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_fontsize(8)
            axis.labelpad = 1
        self._insets.append(Panel(f"{panel.name} inset", axes))
        return self._insets[-1]

    def table(self) -> str:
        text = io.StringIO()
        data = (datum for panel in (*self.panels, *self._insets) for datum in panel.data)
        csv.writer(text, lineterminator="\n").writerows([Datum._fields, *data])
        return text.getvalue()


def _results(estimates: Sequence[Estimate]) -> tuple[Any, Any]:
    values = np.array([result(each) for each in estimates], dtype=float)
    return values, np.array([each.stderr for each in estimates], dtype=float)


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
