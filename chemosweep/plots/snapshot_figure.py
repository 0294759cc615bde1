"""One run as a picture or an animation, written to a file."""

import io
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path

from matplotlib.figure import Figure
from PIL import GifImagePlugin, Image, ImageChops

from chemosweep.files.outputs import write_atomically
from chemosweep.plots.labels import literal, rounded_label, unit_label, values_label
from chemosweep.plots.panels import save_figure
from simcore import Model, Snapshot
from simcore.display.snapshots import draw_snapshot, explain_field, field_scale, label_box, new_box
from simcore.display.style import paper_style

FRAME_MILLISECONDS = 80


def save_snapshots(
    path: Path, snapshots: Iterable[Snapshot], model: Model, params: Mapping[str, float]
) -> None:
    """Write a snapshot as a picture, or several if the path ends in .gif.

    `snapshots` is iterated twice, first to find the colour scale.
    """
    with paper_style():
        figures = _figures(snapshots, model, params)
        if path.suffix.lower() == ".gif":
            write_atomically(path, _gif_pieces(map(_as_frame, figures)))
        else:
            save_figure(next(figures), path)


def _gif_pieces(frames: Iterable[Image.Image]) -> Iterator[bytes]:
    """Write only the changed part of each frame. Pillow's `save` would keep all in memory."""
    before = None
    for frame in frames:
        if before is None:
            yield from GifImagePlugin.getheader(frame.convert("P"), info={"loop": 0})[0]
            part: tuple[int, int, int, int] = (0, 0, *frame.size)
        else:
            part = ImageChops.difference(frame, before).getbbox() or (0, 0, 1, 1)
        changed = frame.crop(part).convert("P", palette=Image.Palette.ADAPTIVE)
        pieces = GifImagePlugin.getdata(
            changed, part[:2], duration=FRAME_MILLISECONDS, include_color_table=True
        )
        yield from pieces
        # Pillow's list would live on until a full garbage collection.
        pieces.clear()
        before = frame
    yield b";"


def _figures(
    snapshots: Iterable[Snapshot], model: Model, params: Mapping[str, float]
) -> Iterator[Figure]:
    """One figure, redrawn for each snapshot."""
    scale, remaining = field_scale(snapshots), iter(snapshots)
    opening = list(islice(remaining, 2))
    first = opening[0]
    axes = new_box(first)
    label_box(axes, model.on_lattice)
    figure, time = axes.figure.figure, unit_label("time", model.name)
    title = ": ".join(filter(None, [literal(model.name), _parameters_label(model, params)]))
    for snapshot in chain(opening, remaining):
        for artist in (*axes.images, *axes.collections):
            artist.remove()
        image = draw_snapshot(axes, snapshot, on_lattice=model.on_lattice, scale=scale)
        clock = f"\n$t$ = {snapshot.time:g} ({time})" if len(opening) > 1 or first.time else ""
        axes.set_title(title + clock, fontsize=8)
        if snapshot is first:
            explain_field(axes, image, first)
            # Laid out once, so that the frames do not jitter.
            figure.draw_without_rendering()
            figure.draw_without_rendering()
            figure.set_layout_engine("none")
        yield figure


def _as_frame(figure: Figure) -> Image.Image:
    picture = io.BytesIO()
    figure.savefig(picture, format="tiff", dpi=120)
    return Image.open(picture).convert("RGB")


def _parameters_label(model: Model, given: Mapping[str, float | str]) -> str:
    exact, rounded = dict(given), []
    for each in model.roundings(given, model.resolve(given)):
        del exact[each.name]
        ran = {each.name: each.ran, each.whole_name: each.whole}
        rounded.append(rounded_label(each.name, each.typed, each.whole_name, [ran], model.name))
    return ",\n".join(filter(None, [values_label(exact, model.name), *rounded]))
