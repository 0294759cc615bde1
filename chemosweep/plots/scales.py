"""Linear, logarithmic or a row of words, for an axis or a colour scale."""

from collections.abc import Sequence
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import LogFormatter, MaxNLocator

from chemosweep.plots.labels import literal
from sweepspec.replies import Axis

WIDE_RANGE = 30
_LETTERS_ACROSS = 40


def spans_decades(values: Sequence[float]) -> bool:
    return bool(values) and 0 < WIDE_RANGE * min(values) < max(values)


def set_scale(axes: Axes, which: Literal["x", "y"], values: Sequence[float], *, log: bool) -> None:
    """A logarithmic axis turns linear around zero, if that is needed to keep every value on it."""
    if not log or not any(values):
        return
    set_it = axes.set_xscale if which == "x" else axes.set_yscale
    if min(values) > 0:
        set_it("log")
        if which == "x":
            # Within a decade or so minor ticks get labels, and "3 × 10²" would run into the next.
            axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.4)))
    else:
        set_it("symlog", linthresh=min(abs(value) for value in values if value), linscale=0.6)


def lay_out(axes: Axes, which: Literal["x", "y"], axis: Axis) -> list[float]:
    """Give a sweep's axis its scale, or a tick for each of its words. Returns its places."""
    drawn = axes.xaxis if which == "x" else axes.yaxis
    if not axis.has_words:
        places = sorted(set(axis.values))
        set_scale(axes, which, places, log=axis.log)
        if not axis.log and all(isinstance(place, int) for place in places):
            drawn.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        return places
    places = list(range(len(axis.values)))
    drawn.set_ticks(places, labels=[literal(word) for word in axis.values])
    drawn.set_ticks([], minor=True)
    if which == "x":
        axes.set_xlim(-0.5, len(places) - 0.5)
        if len(places) * max(map(len, axis.values)) > _LETTERS_ACROSS:
            axes.tick_params(axis="x", labelrotation=90)
    return places


def color_scale(values: Sequence[float], *, log: bool) -> Normalize:
    low, high = min(values, default=0.0), max(values, default=1.0)
    if low == high:
        low, high = low - 0.05 * (abs(low) or 1), high + 0.05 * (abs(high) or 1)
    return LogNorm(low, high) if log and low > 0 else Normalize(low, high)
