"""Estimates drawn as a line with error bars, or as a heat map over two axes.

Bounds and unfinished values never look like results.
"""

from collections.abc import Sequence, Set
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Transform
from matplotlib.typing import ColorType
from numpy.typing import NDArray

from chemosweep.plots.scales import lay_out
from chemosweep.plots.selection import position
from simcore import Estimate
from simcore.display.style import COLORS
from simcore.statistics.estimate import Bound
from simcore.time_grid import Floats
from sweepspec.replies import Axis, PointResult

# The arrow starts at the bound and points to where the true value lies.
_ARROWS = {"lower": 1, "upper": -1}
_ARROW_X = (-0.3, 0.3, 0, 0, -0.22, 0, 0.22, 0, 0)
_ARROW_Y = (0, 0, 0, 0.55, 0.55, 1, 0.55, 0.55, 0)
_ROOM_FOR_ARROWS = 0.15
_MOST_MARKED = 150
#: The smallest and the largest marker, in points, where size stands for a value.
SIZES = (2.5, 7.5)
_BOUND_MARKERS = {"lower": "^", "upper": "v"}
_BOUND_GREY = "0.82"
_HATCH = "/////"
# Points that fill a smaller share of their grid are drawn as dots, since cells would be slivers.
_LEAST_FILLED = 0.1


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
    *, bounds: Set[str], unfinished: bool, x_bounds: Set[str] = frozenset()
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
    outline = np.column_stack([_ARROW_X, _ARROW_Y]) * (1, _ARROWS[bound])
    arrows.set_marker(Path(outline[:, ::-1] if sideways else outline))
    return arrows


def draw_heatmap(
    axes: Axes,
    x: Axis,
    y: Axis,
    points: Sequence[PointResult],
    observable: str,
    scale: Normalize,
) -> Collection:
    """A cell for each point. Unfinished cells are hatched, and bounds get no colour at all."""
    columns, rows = lay_out(axes, "x", x), lay_out(axes, "y", y)
    if x.is_range or y.is_range or len(points) < _LEAST_FILLED * len(columns) * len(rows):
        return _draw_dots(axes, x, y, points, observable, scale)
    column_of, row_of = ({value: i for i, value in enumerate(each)} for each in (columns, rows))
    values = np.full((len(rows), len(columns)), np.nan)
    pending = np.zeros(values.shape, bool)
    bounded = {bound: np.zeros(values.shape, bool) for bound in _BOUND_MARKERS}
    for point in points:
        row, column = row_of.get(position(point, y)), column_of.get(position(point, x))
        estimate = point.estimates.get(observable)
        if row is None or column is None or estimate is None or estimate.value is None:
            continue
        if estimate.bound:
            bounded[estimate.bound][row, column] = True
        else:
            values[row, column], pending[row, column] = estimate.value, point.state != "done"

    edges = _edges(axes.xaxis.get_transform(), columns), _edges(axes.yaxis.get_transform(), rows)
    mesh = axes.pcolormesh(*edges, values, norm=scale, cmap="viridis", rasterized=True)
    if pending.any():
        axes.add_artist(_hatching(*edges, pending))
    for bound, cells in bounded.items():
        if cells.any():
            grey = np.where(cells, 0.0, np.nan)
            axes.pcolormesh(*edges, grey, cmap=ListedColormap([_BOUND_GREY]), rasterized=True)
            marked_rows, marked_columns = np.nonzero(cells)
            axes.plot(
                np.take(columns, marked_columns),
                np.take(rows, marked_rows),
                f"k{_BOUND_MARKERS[bound]}",
                markersize=min(5, 100 / max(values.shape)),
                markeredgewidth=0,
                gid=f"{bound}-bound",
            )
    axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    axes.tick_params(which="both", direction="out", top=False, right=False)
    return mesh


def _draw_dots(
    axes: Axes, x: Axis, y: Axis, points: Sequence[PointResult], observable: str, scale: Normalize
) -> Collection:
    """A dot for each point, where points lie on no grid: a search's, or scattered ones."""

    def dots(bound: Bound, *, done: bool | None = None, **style: Any) -> Collection:
        rows = [
            (position(point, x), position(point, y), found.value)
            for point in points
            if (found := point.estimates.get(observable)) and found.value is not None
            if found.bound == bound and done in (None, point.state == "done")
        ]
        across, up, values = np.reshape(rows, (-1, 3)).T
        colors = {} if bound else {"c": values, "norm": scale, "cmap": "viridis"}
        return axes.scatter(across, up, 28, linewidths=0.4, zorder=1.5, **colors, **style)

    for bound, marker in _BOUND_MARKERS.items():
        dots(bound, marker=marker, color=_BOUND_GREY, edgecolors="black")  # type: ignore[arg-type]
    dots(None, done=False, hatch=_HATCH, edgecolors="black")
    return dots(None, done=True, edgecolors="white")


def cell_keys(*, bounds: set[str], unfinished: bool) -> list[Artist]:
    """Legend entries that explain the cells which are not results."""
    keys: list[Artist] = [
        Line2D([], [], c="k", ls="none", marker=_BOUND_MARKERS[each], label=f"{each} bound (grey)")
        for each in sorted(bounds)
    ]
    if unfinished:
        keys.append(Patch(facecolor="white", edgecolor="black", hatch=_HATCH, label="unfinished"))
    return keys


def _hatching(x_edges: Floats, y_edges: Floats, cells: NDArray[np.bool_]) -> PathPatch:
    """One path for all cells: matplotlib would draw the pattern anew for each."""
    rows, columns = np.nonzero(cells)
    x = x_edges[columns[:, None] + np.array([0, 1, 1, 0])]
    y = y_edges[rows[:, None] + np.array([0, 0, 1, 1])]
    outline = Path.make_compound_path_from_polys(np.stack([x, y], axis=2))
    hatching = PathPatch(outline, hatch=_HATCH, gid="unfinished", rasterized=True)
    hatching.set(facecolor=(1, 1, 1, 0.35), edgecolor="black", linewidth=0)
    return hatching


def _edges(scale: Transform, centres: Sequence[float]) -> Floats:
    """Cell edges half way between the centres, as seen on the axis."""
    seen = scale.transform(np.asarray(centres, dtype=float))
    gaps = np.diff(seen) if len(seen) > 1 else np.array([abs(seen[0]) / 5 or 1])
    edges = np.concatenate(
        [[seen[0] - gaps[0] / 2], (seen[1:] + seen[:-1]) / 2, [seen[-1] + gaps[-1] / 2]]
    )
    return np.asarray(scale.inverted().transform(edges))
