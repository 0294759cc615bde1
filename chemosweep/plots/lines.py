"""Estimates as a line with error bars, on which only finished values look like results."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.typing import ColorType

from chemosweep.plots.style import COLORS
from simcore import Estimate

# The arrow starts at the bound and points to where the true value lies.
_ARROWS = {"lower": 1, "upper": -1}
_ARROW_OUTLINE = [
    (-0.3, 0),
    (0.3, 0),
    (0, 0),
    (0, 0.55),
    (-0.22, 0.55),
    (0, 1),
    (0.22, 0.55),
    (0, 0.55),
    (0, 0),
]
_MOST_MARKED = 150


def draw_line(
    axes: Axes,
    x: Sequence[float],
    estimates: Sequence[Estimate | None],
    *,
    finished: Sequence[bool] | None = None,
    color: ColorType = COLORS[0],
    marker: str = "o",
    label: str | None = None,
) -> None:
    """Join the finished values. Unfinished ones are hollow and bounds are arrows, off the line."""
    order = np.argsort(x, kind="stable")
    known = [estimates[index] or Estimate(None, None) for index in order]
    places = np.asarray(x, dtype=float)[order]
    values = np.array([estimate.value for estimate in known], dtype=float)
    errors = np.array([estimate.stderr for estimate in known], dtype=float)
    bounds = np.array([estimate.bound or "" for estimate in known], dtype=str)
    done = np.ones(len(known), bool) if finished is None else np.asarray(finished, bool)[order]

    results = np.where(done & (bounds == ""), values, np.nan)
    size = 4 if len(known) <= _MOST_MARKED else 1.2
    axes.plot(places, results, color=color, marker=marker, markersize=size, label=label)
    caps = 2 if len(known) <= _MOST_MARKED else 0
    axes.errorbar(places, results, errors, fmt="none", color=color, capsize=caps, elinewidth=0.9)
    if (pending := ~done & (bounds == "") & ~np.isnan(values)).any():
        axes.errorbar(
            places[pending],
            values[pending],
            errors[pending],
            marker=marker,
            color=color,
            markersize=1.5 * size,
            markerfacecolor="white",
            linestyle="none",
            elinewidth=0.9,
            alpha=0.55,
        )
    for bound in _ARROWS:
        if (marked := bounds == bound).any():
            arrows = _arrows(bound, color, size=24)
            arrows.set_data(places[marked], values[marked])
            axes.add_line(arrows)
            axes.set_ymargin(0.13)
            axes.autoscale_view()


def mark_keys(*, bounds: set[str], unfinished: bool) -> list[Artist]:
    """Legend entries that explain the marks which are not results."""
    keys: list[Artist] = []
    for bound in sorted(bounds):
        keys.append(_arrows(bound, "0.25", size=14))
        keys[-1].set_label(f"{bound} bound")
    if unfinished:
        hollow = Line2D([], [], color="0.45", linestyle="none", marker="o", label="unfinished")
        hollow.set(markersize=6, markerfacecolor="white")
        keys.append(hollow)
    return keys


def _arrows(bound: str, color: ColorType, *, size: float) -> Line2D:
    arrows = Line2D([], [], color=color, linestyle="none", markersize=size, gid=f"{bound}-bound")
    arrows.set_marker(Path([(x, _ARROWS[bound] * y) for x, y in _ARROW_OUTLINE]))
    return arrows
