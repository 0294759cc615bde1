"""The look of every figure, and saving one without ever leaving half a file."""

from pathlib import Path

from matplotlib.figure import Figure

from chemosweep.files import PICTURE_SUFFIXES, FilePath, check_output, replacing
from simcore.display.style import COLORS, MARKERS, new_figure, paper_style, write_figure

__all__ = ["COLORS", "MARKERS", "new_figure", "paper_style", "save_figure"]


def save_figure(figure: Figure, path: FilePath) -> None:
    """Write PNG, SVG or PDF, as the suffix says."""
    with replacing(check_output(path, PICTURE_SUFFIXES)) as draft:
        write_figure(figure, draft, Path(path).suffix)
