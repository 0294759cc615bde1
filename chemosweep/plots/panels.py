"""Where a plot is drawn and saved: the user's axes, or a new figure that grows with its legend."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from chemosweep.files.outputs import PICTURE_SUFFIXES, FilePath, check_output, replacing
from simcore.display.style import new_figure, write_figure

_MOST_COLUMNS = 4
_MOST_KEYS_INSIDE = 4
# In inches: one of several panels, the margins around them all, and a legend that hides little.
_PANEL, _MARGINS, _WIDEST_INSIDE = (2.1, 1.9), (0.8, 1.2), 1.7
_WIDEST_TITLE = 0.9 * _PANEL[0]
# The share of the user's axes that a legend may cover, and the inches of a label below them.
_MOST_COVERED, _LABEL_BELOW = 0.12, 0.5


class Panels:
    """`count` panels with the same scales. The fastest-varying panel axis has `period` values."""

    def __init__(self, count: int, period: int, ax: Axes | None) -> None:
        self._is_users = ax is not None
        self._columns = count if count < _MOST_COLUMNS else math.ceil(math.sqrt(count))
        if 1 < period <= _MOST_COLUMNS and period < count <= period * _MOST_COLUMNS:
            self._columns = period
        rows = math.ceil(count / self._columns)
        if ax is not None:
            self.axes = [ax]
            return
        self._figure = new_figure()
        if count > 1:
            self._figure.set_size_inches(
                _MARGINS[0] + _PANEL[0] * self._columns, _MARGINS[1] + _PANEL[1] * rows
            )
        grid = self._figure.subplots(rows, self._columns, sharex=True, sharey=True, squeeze=False)
        self.axes = list(grid.flat[:count])
        for unused in grid.flat[count:]:
            unused.remove()

    def set_labels(self, x: str, y: str) -> None:
        for axes in self.axes[-self._columns :]:
            axes.set_xlabel(x)
            axes.tick_params(labelbottom=True)
        for axes in self.axes[:: self._columns]:
            axes.set_ylabel(y)
        upright = [each for each in self.axes[-1].get_xticklabels() if each.get_rotation()]
        if upright and not self._is_users:
            longest = max(self._inches(each)[1] for each in upright)
            self._figure.set_figheight(self._figure.get_figheight() + longest)

    def set_panel_title(self, axes: Axes, text: str) -> None:
        """Break the title at commas, so that it does not run into the next panel's."""
        done, *parts = text.split(", ")
        for part in parts:
            is_in_formula = (done.count("$") - done.count(r"\$")) % 2
            last_line = done.rpartition("\n")[2]
            longer = axes.set_title(f"{last_line}, {part}", fontsize=8)
            fits = is_in_formula or self._inches(longer)[0] <= _WIDEST_TITLE
            done += f", {part}" if fits else f",\n{part}"
        axes.set_title(done, fontsize=8)

    def set_title(self, text: str) -> None:
        if text:
            self._figure.suptitle(text, fontsize=9)

    def add_color_bar(self, colors: ScalarMappable, label: str) -> None:
        self.axes[0].figure.colorbar(colors, ax=self.axes, label=label)

    def set_legends(self, keys: Sequence[Artist], notes: Sequence[Artist]) -> None:
        """`keys` tell the lines apart, and `notes` go under a figure of our own."""
        first = self.axes[0]
        if self._is_users:
            if keys or notes:
                self._set_users_legend([*keys, *notes])
            return
        figure = self._figure
        if keys:
            legend = first.legend(handles=keys)
            width, height = self._inches(legend)
            if len(self.axes) > 1 or len(keys) > _MOST_KEYS_INSIDE or width > _WIDEST_INSIDE:
                figure.set_figwidth(figure.get_figwidth() + width)
                figure.set_figheight(max(figure.get_figheight(), height + _MARGINS[1]))
                if len(figure.axes) == 1:
                    first.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5))
                else:
                    legend.remove()
                    figure.legend(handles=keys, loc="outside right center")
        for columns in range(len(notes), 0, -1):
            layout: dict[str, Any] = {"ncols": columns, "columnspacing": 1, "handletextpad": 0.3}
            legend = figure.legend(handles=notes, loc="outside lower center", **layout)
            width, height = self._inches(legend)
            if columns == 1 or width < figure.get_figwidth():
                figure.set_figwidth(max(figure.get_figwidth(), width + 0.1))
                figure.set_figheight(figure.get_figheight() + height)
                break
            legend.remove()

    def _set_users_legend(self, entries: Sequence[Artist]) -> None:
        """A legend that would hide the data goes outside, if the figure has a layout engine."""
        [axes] = self.axes
        figure = axes.figure.figure
        legend = partial(axes.legend, handles=entries, fontsize="small")
        (width, height), (across, up) = self._inches(legend()), self._inches(axes)
        fits = width < across and width * height < _MOST_COVERED * across * up
        if fits or figure.get_layout_engine() is None:
            return
        if width / across < height / up:
            legend(loc="center left", bbox_to_anchor=(1, 0.5))
        else:
            below = offset_copy(axes.transAxes, figure, y=-_LABEL_BELOW)
            legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below)

    def _inches(self, artist: Artist) -> tuple[float, float]:
        box, dpi = artist.get_window_extent(), self.axes[0].figure.dpi
        return box.width / dpi, box.height / dpi


def save_figure(figure: Figure, path: FilePath) -> None:
    """Write PNG, SVG or PDF, as the suffix says."""
    with replacing(check_output(path, PICTURE_SUFFIXES)) as draft:
        write_figure(figure, draft, Path(path).suffix)
