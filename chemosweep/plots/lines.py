"""Estimates as a line with error bars, on which only finished values look like results."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.typing import ColorType
from numpy.typing import NDArray

from simcore import Estimate
from simcore.display.style import COLORS
from simcore.time_grid import Floats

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
_ROOM_FOR_ARROWS = 0.15
_MOST_MARKED = 150
#: The smallest and the largest marker, in points, where size stands for a value.
SIZES = (2.5, 7.5)


def draw_line(
    axes: Axes,
    x: Sequence[float] | Sequence[Estimate | None],
    estimates: Sequence[Estimate | None],
    *,
    finished: Sequence[bool] | None = None,
    sizes: Sequence[float] | None = None,
    color: ColorType = COLORS[0],
    marker: str = "o",
    label: str | None = None,
    linestyle: str = "-",
) -> Line2D:
    """Join the finished values. Unfinished ones are hollow and bounds are arrows, off the line.

    Numbers in `x` are joined from left to right, and estimates in the order given.
    """
    measured = any(each is None or isinstance(each, Estimate) for each in x)
    order = np.arange(len(x)) if measured else np.argsort(np.asarray(x), kind="stable")
    (places, x_errors, x_bounds), (values, errors, bounds) = (
        _columns([each[index] for index in order]) for each in (x, estimates)
    )
    done = np.ones(len(x), bool) if finished is None else np.asarray(finished, bool)[order]
    bounded = (bounds != "") | (x_bounds != "")

    def error_bars(shown: Any, heights: Floats, **style: Any) -> None:
        across = x_errors[shown] if measured else None
        axes.errorbar(
            places[shown], heights, errors[shown], across, color=color, elinewidth=0.9, **style
        )

    results = np.where(done & ~bounded, values, np.nan)
    size = 4 if len(x) <= _MOST_MARKED else 1.2
    [line] = axes.plot(places, results, color=color, marker=marker, label=label, ls=linestyle)
    line.set_markersize(size if sizes is None else min(size, SIZES[0]))
    error_bars(slice(None), results, fmt="none", capsize=2 if len(x) <= _MOST_MARKED else 0)
    if sizes is not None:
        areas = np.asarray(sizes)[order] ** 2
        axes.scatter(places, results, areas, color=color, marker=marker, linewidths=0, zorder=2)
    if (pending := ~done & ~bounded & ~np.isnan(values)).any():
        hollow = {"markersize": 1.5 * size, "markerfacecolor": "white", "alpha": 0.55}
        error_bars(pending, values[pending], marker=marker, linestyle="none", **hollow)
    if measured and bounded.any():
        error_bars(bounded, values[bounded], fmt="none")
    for bound in _ARROWS:
        for sideways, marked in ((False, bounds == bound), (True, x_bounds == bound)):
            if marked.any():
                arrows = _arrows(bound, color, size=24, sideways=sideways)
                arrows.set_data(places[marked], values[marked])
                axes.add_line(arrows)
                # Any of the panels that share a scale may set its limits.
                shared = axes.get_shared_x_axes() if sideways else axes.get_shared_y_axes()
                for panel in shared.get_siblings(axes):
                    (panel.set_xmargin if sideways else panel.set_ymargin)(_ROOM_FOR_ARROWS)
                axes.autoscale_view()
    return line


def mark_keys(
    *, bounds: Collection[str], unfinished: bool, x_bounds: Collection[str] = ()
) -> list[Artist]:
    """Legend entries that explain the marks which are not results."""
    keys: list[Artist] = []
    for sideways, kinds in ((False, bounds), (True, x_bounds)):
        for bound in sorted(kinds):
            keys.append(_arrows(bound, "0.25", size=14, sideways=sideways))
            keys[-1].set_label(f"{bound} bound")
    if unfinished:
        hollow = Line2D([], [], color="0.45", linestyle="none", marker="o", label="unfinished")
        hollow.set(markersize=6, markerfacecolor="white")
        keys.append(hollow)
    return keys


def _columns(given: Sequence[Any]) -> tuple[Floats, Floats, NDArray[np.str_]]:
    """Values, errors and bounds. A bound has no error worth drawing."""
    known = [each if isinstance(each, Estimate) else Estimate(each, None) for each in given]
    return (
        np.array([each.value for each in known], dtype=float),
        np.array([None if each.bound else each.stderr for each in known], dtype=float),
        np.array([each.bound or "" for each in known], dtype=str),
    )


def _arrows(bound: str, color: ColorType, *, size: float, sideways: bool) -> Line2D:
    gid = f"{bound}-bound" + "-in-x" * sideways
    arrows = Line2D([], [], color=color, linestyle="none", markersize=size, gid=gid)
    outline = np.array(_ARROW_OUTLINE) * (1, _ARROWS[bound])
    arrows.set_marker(Path(outline[:, ::-1] if sideways else outline))
    return arrows
