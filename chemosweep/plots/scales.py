"""Linear or logarithmic, for an axis or a colour scale."""

from collections.abc import Sequence
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

WIDE_RANGE = 30


def spans_decades(values: Sequence[float]) -> bool:
    return bool(values) and 0 < WIDE_RANGE * min(values) < max(values)


def set_scale(axes: Axes, which: Literal["x", "y"], values: Sequence[float], *, log: bool) -> None:
    """A logarithmic axis turns linear around zero, if that is needed to keep every value on it."""
    if not log or not any(values):
        return
    set_it = axes.set_xscale if which == "x" else axes.set_yscale
    if min(values) > 0:
        set_it("log")
    else:
        set_it("symlog", linthresh=min(abs(value) for value in values if value), linscale=0.6)


def color_scale(values: Sequence[float], *, log: bool) -> Normalize:
    low, high = min(values, default=0.0), max(values, default=1.0)
    if low == high:
        low, high = low - 0.05 * (abs(low) or 1), high + 0.05 * (abs(high) or 1)
    return LogNorm(low, high) if log and low > 0 else Normalize(low, high)
