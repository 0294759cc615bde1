"""The look of every figure, and saving one."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from simcore.errors import InputError, quote

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# No triangles: they are kept for bounds.
MARKERS = ("o", "s", "D", "p", "P", "X", "h")

_STYLE: dict[str, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.labelsize": 10,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-3, 5),
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "hatch.linewidth": 0.6,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "savefig.dpi": 300,
    # Journals refuse Type 3 fonts.
    "pdf.fonttype": 42,
    "svg.hashsalt": "chemosweep",
}
# Without a date, the same data gives the same file.
_METADATA = {".png": None, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
FilePath = str | os.PathLike[str]


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a figure by itself only once pyplot has been used."""
        picture = io.BytesIO()
        with paper_style():
            self.savefig(picture, format="png", dpi=130)
        return picture.getvalue()


@contextmanager
def paper_style() -> Iterator[None]:
    """Build and save figures inside this block. The user's settings return after it."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


def new_figure(width: float = 4.6, height: float = 3.5) -> Figure:
    """An empty figure of this size in inches, unknown to pyplot."""
    figure = _NotebookFigure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def write_figure(figure: Figure, path: FilePath, suffix: str | None = None) -> None:
    """Write PNG, SVG or PDF, as the suffix says. A figure that cannot be drawn spoils no file."""
    suffix = (suffix or Path(path).suffix).lower()
    if suffix not in _METADATA:
        raise InputError(f"must end in one of {', '.join(_METADATA)}, got {str(path)!r}", "path")
    picture = io.BytesIO()
    figure.savefig(picture, format=suffix[1:], metadata=_METADATA[suffix])
    Path(path).expanduser().write_bytes(picture.getvalue())


def plotted(
    draw: Callable[[Axes | None], Axes],
    path: FilePath | None,
    ax: Axes | None,
    save: Callable[[Figure, FilePath], None] = write_figure,
) -> Any:
    """What every `plot` does: draw on a new figure in our style, or on `ax` in the user's.

    It gives back the new figure, or `ax`: a notebook would show the figure of `ax` twice.
    """
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"must be one matplotlib Axes, got {quote(ax)}", "ax")
    with paper_style() if ax is None else nullcontext():
        figure = draw(ax).figure.figure
        if path is not None:
            save(figure, path)
    return figure if ax is None else ax
