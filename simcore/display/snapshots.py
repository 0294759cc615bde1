"""The picture of one run: the field, the searchers and their recent paths."""

from collections.abc import Iterable
from itertools import takewhile
from typing import Protocol

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize, to_rgba
from matplotlib.image import AxesImage
from numpy.typing import NDArray

from simcore.display.labels import Scale, unformulated
from simcore.display.style import COLORS, new_figure
from simcore.time_grid import Floats

_SEARCHER_COLOR = COLORS[1]
# Without the darkest blues, on which paths would vanish.
_FIELD_COLORS = LinearSegmentedColormap.from_list(
    "field", colormaps["Blues"](np.linspace(0, 0.72, 32))
)


class State(Protocol):
    """What is drawn of a `Snapshot`."""

    @property
    def box(self) -> float: ...
    @property
    def positions(self) -> Floats: ...
    @property
    def headings(self) -> Floats: ...
    @property
    def paths(self) -> Floats: ...
    @property
    def field(self) -> Floats | None: ...
    @property
    def field_name(self) -> str: ...
    @property
    def solid(self) -> NDArray[np.bool_] | None: ...


def draw_alone(snapshot: State, ax: Axes | None, on_lattice: bool | None) -> Axes:
    """With labels and a colour bar, on `ax` or on a new figure."""
    axes = ax or new_box(snapshot)
    label_box(axes, on_lattice)
    image = draw_snapshot(axes, snapshot, on_lattice=bool(on_lattice))
    explain_field(axes, image, snapshot)
    return axes


def new_box(snapshot: State) -> Axes:
    return new_figure(4.9 if snapshot.field is not None else 4.2, 4.3).add_subplot()


def label_box(axes: Axes, on_lattice: bool | None) -> None:
    x, y = (Scale(name, name, "length").label(on_lattice) for name in "xy")
    axes.set(xlabel=x, ylabel=y)
    axes.tick_params(direction="out", top=False, right=False)


def draw_snapshot(
    axes: Axes,
    snapshot: State,
    *,
    on_lattice: bool,
    paths: bool = True,
    scale: Normalize | None = None,
) -> AxesImage | None:
    """Draw the box and what is in it. The field's image is returned, for a colour bar."""
    box, image = snapshot.box, None
    # A lattice is shown from edge to edge of its sites, which are centred on whole numbers.
    low = -0.5 if on_lattice else 0.0
    if snapshot.field is not None:
        half_cell = box / len(snapshot.field) / 2
        image = axes.imshow(
            np.pad(snapshot.field, (0, 1), mode="wrap").T,
            origin="lower",
            extent=(-half_cell, box + half_cell, -half_cell, box + half_cell),
            cmap=_FIELD_COLORS,
            norm=scale or field_scale([snapshot]),
            interpolation="nearest" if on_lattice else "bilinear",
        )
    if snapshot.solid is not None:
        walls = np.where(snapshot.solid.T, 1.0, np.nan)
        extent = (low, low + box, low, low + box)
        grey = ListedColormap(["0.45"])
        axes.imshow(walls, grey, origin="lower", extent=extent, interpolation="nearest")
    if paths and len(snapshot.paths) > 1:
        axes.add_collection(_fading_paths(snapshot))
    _draw_searchers(
        axes, snapshot, radius=max(0.45, box / 130) if on_lattice else max(1, box / 250)
    )
    axes.set(xlim=(low, low + box), ylim=(low, low + box), aspect="equal")
    return image


def field_scale(snapshots: Iterable[State]) -> Normalize:
    """One colour scale for all frames, which a few fresh deposits do not dominate."""
    spans = []
    for each in takewhile(lambda each: each.field is not None, snapshots):
        field = np.asarray(each.field, np.float64)
        open_sites = field if each.solid is None else field[~each.solid]
        spans.append(np.quantile(open_sites, [0, 0.999, 1]))
    low, (_, high, peak) = np.min(spans or 0), np.max(spans or [np.zeros(3)], axis=0)
    high = peak if high <= low else max(high, low + (peak - low) / 4)
    return Normalize(float(low), float(high) if high > low else float(low) + 1)


def path_segments(paths: Floats, box: float) -> tuple[Floats, Floats]:
    """Each step as a segment, with its age from 0 (oldest) to 1.

    A step over the periodic edge is drawn on both sides, not across the box.

    >>> path_segments(np.array([[[9.0, 5.0]], [[0.0, 5.0]]]), 10)[0].tolist()
    [[[9.0, 5.0], [10.0, 5.0]], [[-1.0, 5.0], [0.0, 5.0]]]
    """
    starts, ends = paths[:-1], paths[1:]
    steps = ends - starts
    laps = np.round(steps / box)
    steps = steps - box * laps
    ages = np.broadcast_to(np.linspace(0, 1, len(steps) + 1)[1:, None], steps.shape[:2])
    crossing = laps.any(axis=2)
    leaving = np.stack([starts, starts + steps], axis=2).reshape(-1, 2, 2)
    entering = np.stack([ends - steps, ends], axis=2)[crossing]
    return np.concatenate([leaving, entering]), np.concatenate([ages.ravel(), ages[crossing]])


def explain_field(axes: Axes, image: AxesImage | None, snapshot: State) -> None:
    figure, field, name = axes.figure, snapshot.field, unformulated(snapshot.field_name)
    if image is None or field is None:
        return
    place = axes.inset_axes((1.03, 0, 0.04, 1))
    if set(np.unique(field)) == {0, 1}:
        bar = figure.colorbar(image, place, label=name, boundaries=[-0.5, 0.5, 1.5], values=[0, 1])
        bar.set_ticks([0, 1], labels=["no", "yes"])
    else:
        extend = "max" if field.max() > (image.norm.vmax or 0) else "neither"
        figure.colorbar(image, place, label=name, extend=extend)


def _fading_paths(snapshot: State) -> LineCollection:
    segments, ages = path_segments(snapshot.paths, snapshot.box)
    colors = np.tile(to_rgba("0.12"), (len(ages), 1))
    colors[:, 3] = 0.12 + 0.7 * ages
    width = 0.9 if len(snapshot.positions) <= 50 else 0.5
    return LineCollection(
        list(segments), colors=colors, linewidths=width, rasterized=len(ages) > 2e4
    )


def _draw_searchers(axes: Axes, snapshot: State, *, radius: float) -> None:
    """Disks, each with a line along its heading, repeated where they overlap the edge."""
    box = snapshot.box
    shifts = box * np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
    centres = (snapshot.positions + shifts[:, None]).reshape(-1, 2)
    headings = np.tile(snapshot.headings, len(shifts))
    visible = (np.abs(centres - box / 2) < box / 2 + radius + 0.5).all(axis=1)
    centres, headings = centres[visible], headings[visible]
    disks = EllipseCollection(
        2 * radius, 2 * radius, 0, units="xy", offsets=centres, offset_transform=axes.transData
    )
    disks.set(facecolor=_SEARCHER_COLOR, edgecolor="white", linewidth=0.3, zorder=3)
    axes.add_collection(disks)
    tips = centres + radius * np.column_stack([np.cos(headings), np.sin(headings)])
    noses = list(np.stack([centres, tips], axis=1))
    axes.add_collection(LineCollection(noses, colors="white", linewidths=0.6, zorder=4))
