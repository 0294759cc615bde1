"""One run as a picture or an animation: the field, the searchers and their recent paths."""

import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from PIL import Image

from chemosweep.files import replacing
from chemosweep.plots.labels import literal, unit_label, values_label
from chemosweep.plots.style import COLORS, new_figure, paper_style, save_figure
from simcore import Model, Snapshot
from simcore.time_grid import Floats

FRAME_MILLISECONDS = 80
_SEARCHER_COLOR = COLORS[1]
# Without the darkest blues, on which paths would vanish.
_FIELD_COLORS = LinearSegmentedColormap.from_list(
    "field", colormaps["Blues"](np.linspace(0, 0.72, 32))
)


def draw_snapshot(
    axes: Axes,
    snapshot: Snapshot,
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
    if paths and len(snapshot.paths) > 1:
        axes.add_collection(_fading_paths(snapshot))
    _draw_searchers(
        axes, snapshot, radius=max(0.45, box / 130) if on_lattice else max(1, box / 250)
    )
    axes.set(xlim=(low, low + box), ylim=(low, low + box), aspect="equal")
    return image


def field_scale(snapshots: Sequence[Snapshot]) -> Normalize:
    """One colour scale for all frames, which a few fresh deposits do not dominate."""
    fields = [each.field for each in snapshots if each.field is not None] or [np.zeros(1)]
    low, peak = min(field.min() for field in fields), max(field.max() for field in fields)
    high = max(np.quantile(field, 0.999) for field in fields)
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


def save_snapshots(
    path: Path, snapshots: Sequence[Snapshot], model: Model, params: Mapping[str, float]
) -> None:
    """Write the first snapshot as a picture, or all of them if the path ends in .gif."""
    with paper_style():
        if path.suffix.lower() != ".gif":
            save_figure(next(_figures(snapshots[:1], model, params)), path)
            return
        frames = map(_as_frame, _figures(snapshots, model, params))
        with replacing(path) as draft:
            next(frames).save(
                draft,
                "GIF",
                save_all=True,
                append_images=frames,
                duration=FRAME_MILLISECONDS,
                loop=0,
            )


def _figures(
    snapshots: Sequence[Snapshot], model: Model, params: Mapping[str, float]
) -> Iterator[Figure]:
    """One figure, redrawn for each snapshot."""
    first = snapshots[0]
    figure = new_figure(4.9 if first.field is not None else 4.2, 4.3)
    axes = figure.add_subplot()
    length, time = (unit_label(unit, model.name) for unit in ("length", "time"))
    axes.set(xlabel=f"$x$ ({length})", ylabel=f"$y$ ({length})")
    axes.tick_params(direction="out", top=False, right=False)
    title = ": ".join(filter(None, [literal(model.name), values_label(params, model.name)]))
    scale = field_scale(snapshots)
    for snapshot in snapshots:
        for artist in (*axes.images, *axes.collections):
            artist.remove()
        image = draw_snapshot(axes, snapshot, on_lattice=model.on_lattice, scale=scale)
        clock = f"\n$t$ = {snapshot.time:g} ({time})" if len(snapshots) > 1 else ""
        axes.set_title(title + clock, fontsize=8)
        if snapshot is first:
            if image and first.field is not None:
                _explain_field(figure, axes, image, first.field, literal(first.field_name))
            # Laid out once, so that the frames do not jitter.
            figure.draw_without_rendering()
            figure.draw_without_rendering()
            figure.set_layout_engine("none")
        yield figure


def _explain_field(figure: Figure, axes: Axes, image: AxesImage, field: Floats, name: str) -> None:
    place = axes.inset_axes((1.03, 0, 0.04, 1))
    if set(np.unique(field)) == {0, 1}:
        bar = figure.colorbar(image, place, label=name, boundaries=[-0.5, 0.5, 1.5], values=[0, 1])
        bar.set_ticks([0, 1], labels=["no", "yes"])
    else:
        extend = "max" if field.max() > (image.norm.vmax or 0) else "neither"
        figure.colorbar(image, place, label=name, extend=extend)


def _as_frame(figure: Figure) -> Image.Image:
    picture = io.BytesIO()
    figure.savefig(picture, format="tiff", dpi=120)
    return Image.open(picture).convert("RGB")


def _fading_paths(snapshot: Snapshot) -> LineCollection:
    segments, ages = path_segments(snapshot.paths, snapshot.box)
    colors = np.tile(to_rgba("0.12"), (len(ages), 1))
    colors[:, 3] = 0.12 + 0.7 * ages
    width = 0.9 if len(snapshot.positions) <= 50 else 0.5
    return LineCollection(
        list(segments), colors=colors, linewidths=width, rasterized=len(ages) > 2e4
    )


def _draw_searchers(axes: Axes, snapshot: Snapshot, *, radius: float) -> None:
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
