"""One observable over two axes."""

from collections.abc import Sequence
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
from numpy.typing import NDArray

from chemosweep.plots.scales import lay_out
from chemosweep.plots.selection import position
from simcore.statistics.estimate import Bound
from simcore.time_grid import Floats
from sweepspec.replies import Axis, PointResult

_BOUND_MARKERS = {"lower": "^", "upper": "v"}
_BOUND_GREY = "0.82"
_HATCH = "/////"
# Points that fill less of their rows and columns are scattered, and their cells would be slivers.
_LEAST_FILLED = 0.1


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
        row, column = (
            row_of.get(position(point, y)),
            column_of.get(position(point, x)),
        )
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
    """Chosen or scattered points lie on no grid, so each gets a small round cell."""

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
        Line2D(
            [],
            [],
            color="k",
            ls="none",
            marker=_BOUND_MARKERS[bound],
            label=f"{bound} bound (grey)",
        )
        for bound in sorted(bounds)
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
