"""The figure of a sweep: lines with error bars, or a heat map."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from chemosweep.client.records import PointResult
from chemosweep.plots.heatmap import cell_keys, draw_heatmap
from chemosweep.plots.labels import label, set_titles, values_label
from chemosweep.plots.lines import draw_line, mark_keys
from chemosweep.plots.scales import color_scale, set_scale, spans_decades
from chemosweep.plots.selection import MOST_LINES, Selection, coordinate
from chemosweep.plots.style import COLORS, MARKERS, new_figure
from chemosweep.text import counted

_MOST_NAMED_LINES = 2 * MOST_LINES


def sweep_figure(
    selection: Selection, *, log_x: bool | None, log_y: bool | None, title: str | None
) -> Figure:
    """`log_y` is the scale of the observable, which a heat map shows as colour."""
    if selection.x and log_x is not None:
        selection = replace(selection, x=replace(selection.x, log=log_x))
    figure = new_figure()
    axes = figure.add_subplot()
    model, observable = selection.sweep.model, selection.observable
    if selection.kind == "heatmap":
        assert selection.x is not None
        upwards = selection.others[0]
        mesh = draw_heatmap(axes, selection.x, upwards, selection.points, observable, log=log_y)
        figure.colorbar(mesh, ax=axes, label=label(observable, model))
        axes.set_ylabel(label(upwards.name, model))
    else:
        _draw_lines(figure, axes, selection, log_y)
        axes.set_ylabel(label(observable, model))
    axes.set_xlabel(label(selection.x.name, model) if selection.x else "point")
    if keys := _keys(selection):
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), columnspacing=1)
    set_titles(axes, selection.sweep, selection.held, title)
    return figure


def _draw_lines(figure: Figure, axes: Axes, selection: Selection, log_y: bool | None) -> None:
    x, others, model = selection.x, selection.others, selection.sweep.model
    lines: dict[tuple[float, ...], list[PointResult]] = defaultdict(list)
    for point in selection.points:
        lines[tuple(coordinate(point, axis.name) for axis in others)].append(point)
    shades = None
    if len(lines) > (MOST_LINES if len(others) == 1 else _MOST_NAMED_LINES):
        shades = ScalarMappable(color_scale(others[0].values, log=others[0].log), "viridis")
        figure.colorbar(shades, ax=axes, label=label(others[0].name, model))

    estimates = (point.estimates.get(selection.observable) for point in selection.points)
    values = [each.value for each in estimates if each and each.value is not None]
    set_scale(axes, "y", values, log=spans_decades(values) if log_y is None else log_y)
    if x:
        set_scale(axes, "x", x.values, log=x.log)
    else:
        axes.set_xticks([point.index for point in selection.points][:20])
    for number, (place, points) in enumerate(sorted(lines.items())):
        lap, turn = divmod(number, len(COLORS))
        draw_line(
            axes,
            [coordinate(point, x.name) if x else point.index for point in points],
            [point.estimates.get(selection.observable) for point in points],
            finished=[point.state == "done" for point in points],
            color=to_rgba(shades.to_rgba(np.array(place))[0]) if shades else COLORS[turn],
            marker="o" if shades else MARKERS[(turn + lap) % len(MARKERS)],
            label=values_label(
                {axis.name: at for axis, at in zip(others, place, strict=True)}, model
            ),
        )
    if others and not shades:
        if len(lines) <= 4 and len(others) == 1:
            axes.legend()
        else:
            figure.set_figwidth(figure.get_figwidth() + 0.9 * len(others) + 0.3)
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _keys(selection: Selection) -> list[Artist]:
    """What a reader needs in order to take no bound, unfinished or absent point for a result."""
    bounds: set[str] = set()
    unfinished, absent = False, 0
    for point in selection.points:
        estimate = point.estimates.get(selection.observable)
        if estimate is None or estimate.value is None:
            absent += 1
        elif estimate.bound:
            bounds.add(estimate.bound)
        else:
            unfinished |= point.state != "done"
    explain = cell_keys if selection.kind == "heatmap" else mark_keys
    keys = explain(bounds=bounds, unfinished=unfinished)
    if absent:
        keys.append(Line2D([], [], ls="none", label=f"no value at {counted(absent, 'point')}"))
    return keys
