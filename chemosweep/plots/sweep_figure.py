"""The figure of one or more sweeps: lines with error bars or heat maps, in one panel or several."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from chemosweep.files.outputs import FilePath
from chemosweep.plots.comparison import (
    SweepPoints,
    captions,
    joint_label,
    literal_heading,
    select_all,
)
from chemosweep.plots.labels import symbol, write_titles
from chemosweep.plots.line_styles import Key, Line, Styles, joined, style_lines
from chemosweep.plots.marks import draw_heatmap, draw_line
from chemosweep.plots.notes import Sizes, data_notes, follower_notes, note
from chemosweep.plots.panels import Panels, save_figure
from chemosweep.plots.scales import color_scale, lay_out, set_scale, spans_decades
from chemosweep.plots.selection import Selection, coordinate, has_value, position
from simcore import InputError
from simcore.display import curves
from simcore.display.style import plotted
from simcore.errors import unknown
from sweepspec import views
from sweepspec.replies import Axis, PointResult

_OPTIONS = ("y", "x", "by", "at", "kind", "log_x", "log_y", "title")
MARKS: dict[str, dict[str, Any]] = {
    "optimum": {"marker": "*", "markersize": 13, "markerfacecolor": "#F0E442"},
    "tied with it": {"marker": "o", "markersize": 9, "markerfacecolor": "none"},
}


@dataclass
class _Drawn:
    """What is on the user's axes, so that a later plot there gets one legend for all."""

    selections: list[Selection] = field(default_factory=list)
    keys: list[tuple[Key, dict[str, Any]]] = field(default_factory=list)
    unkeyed: set[str] = field(default_factory=set)
    title: str = ""


# Keyed by matplotlib's lines, so that the entries go when the user clears the axes.
_DRAWN: WeakKeyDictionary[Artist, tuple[_Drawn, Key]] = WeakKeyDictionary()


def plot_sweeps(
    sweeps: Sequence[SweepPoints],
    path: FilePath | None,
    ax: Axes | None,
    options: Mapping[str, Any],
    marks: Mapping[int, str] | None = None,
) -> Any:
    """`options` are those of `Results.plot`. `marks` gives some points' indices one of `MARKS`."""
    for name in options.keys() - _OPTIONS:
        raise unknown("argument", name, _OPTIONS, field="plot")
    given = dict.fromkeys(_OPTIONS) | dict(options)
    return plotted(lambda ax: _draw(sweeps, ax, marks or {}, **given), path, ax, save_figure)


def _draw(
    sweeps: Sequence[SweepPoints],
    ax: Axes | None,
    marks: Mapping[int, str],
    *,
    at: Mapping[str, Any] | None,
    log_x: bool | None,
    log_y: bool | None,
    title: str | None,
    **choices: str | None,
) -> Axes:
    selections, in_panels, notes = _arranged(sweeps, at or {}, choices, marks, ax is not None)
    marks = marks or _optimum_marks(selections)
    lines = _lines(selections)
    heat_map = selections[0].kind == "heatmap"
    groups: dict[object, list[Line]] = {}
    for line in lines:
        groups.setdefault((heat_map and line.selection, line.place(in_panels)), []).append(line)
    panels = Panels(len(groups), len({line.place(in_panels[-1:]) for line in lines}), ax)
    first = panels.axes[0]
    drawn = next((_DRAWN[line][0] for line in first.lines if line in _DRAWN), _Drawn())
    x = _joint_axis([each.x for each in (*drawn.selections, *selections) if not each.across], log_x)
    drawn.selections += selections
    if heat_map:
        assert x is not None
        _draw_heat_maps(panels, [each for (each,) in groups.values()], x, drawn, log_y)
    else:
        styles = style_lines(lines, in_panels, taken=len(drawn.keys))
        drawn.keys += styles.keys
        if selections[0].kind == "curves":
            artists = _draw_curves(panels, list(groups.values()), styles, log_x, log_y)
        else:
            _set_scales(first, drawn.selections, x, log_x, log_y)
            artists = _draw_lines(panels, list(groups.values()), styles, x, drawn.selections)
        for line, artist in artists.items():
            _DRAWN[artist] = drawn, Key(line.selection, line.text(line.axes_but([]), remarks=True))
        if styles.shades and styles.shaded:
            drawn.unkeyed.add(styles.shaded)
            panels.add_color_bar(styles.shades, joint_label(selections, lambda _: styles.shaded))
    for axes, group in zip(panels.axes, groups.values(), strict=True):
        for line in group:
            _draw_marks(axes, line, x, marks)
    notes += [_mark([], [], name) for name in MARKS if name in marks.values()]
    if any(each.get_gid() == "interval" for axes in panels.axes for each in axes.lines):
        notes.append(_interval([], []))

    words = captions(drawn.selections)
    if len(groups) > 1:
        for axes, group in zip(panels.axes, groups.values(), strict=True):
            parts = [words.each[group[0].selection] * heat_map, joined(group).text(in_panels)]
            panels.set_panel_title(axes, ", ".join(filter(None, parts)))
        whole = [literal_heading(words.name), words.settings] if title is None else []
        panels.set_title("\n".join(filter(None, whole or [literal_heading(title or "")])))
    elif title is not None or first.get_title() in ("", drawn.title):
        write_titles(first, words.name, words.settings, title)
        drawn.title = first.get_title() if title is None else ""

    def text(key: Key) -> str:
        caption = words.each[key.selection] if key.selection else ""
        return ", ".join(filter(None, [caption, key.text]))

    for artist in (each for axes in panels.axes for each in axes.lines if each in _DRAWN):
        artist.set_label(text(_DRAWN[artist][1]))
    panels.set_legends(
        [
            *(each for each in first.get_legend_handles_labels()[0] if each not in _DRAWN),
            *(Line2D([], [], label=text(key), **look) for key, look in drawn.keys if text(key)),
        ],
        [
            *Sizes(drawn.selections).keys(),
            *follower_notes(drawn.selections, drawn.unkeyed),
            *data_notes(drawn.selections),
            *notes,
        ],
    )
    return first


def _optimum_marks(selections: Sequence[Selection]) -> dict[int, str]:
    """Mark the points that measure a search's optima, which would be lost among its trials."""
    first = selections[0]
    search, goal = first.sweep.search, views.default_observable(first.sweep.spec)
    if len(selections) > 1 or not search or first.observable != goal:
        return {}
    return {p.index: "optimum" for p in first.points if search.location_read_by(p.index)}


def _arranged(
    sweeps: Sequence[SweepPoints],
    at: Mapping[str, Any],
    options: dict[str, str | None],
    marks: Mapping[int, str],
    one_panel: bool,
) -> tuple[list[Selection], list[str], list[Artist]]:
    """What to show, the axes that get panels, and notes on axes held for lack of room."""
    selections = select_all(sweeps, at=at, **options)
    first, lines = selections[0], _lines(selections)
    heat_map = first.kind == "heatmap"
    if one_panel:
        if heat_map and len(lines) > 1:
            if options["kind"]:
                problem = f"has room for one heat map, not {len(lines)}; hold axes with `at`"
                raise InputError(problem, "ax")
            selections = select_all(sweeps, at=at, **options | {"kind": "lines"})
        return selections, [], []
    further = {
        axis.name: axis
        for axis in first.others[1:]
        if all(axis.name in line.axes_but([]) for line in lines)
    }
    places = [dict(zip(further, line.place(further), strict=True)) for line in lines]
    in_panels, held = views.panels_and_held(further, places, heat_map=heat_map)
    if not held:
        return selections, in_panels, []
    known = (point for point in first.points if has_value(point, first.observable))
    sample = min(known, key=lambda point: marks.get(point.index) != "optimum")
    typed = next(point for point in sweeps[0][1] if point.index == sample.index)
    at = {**at, **{name: coordinate(typed, name) for name in held}}
    settled = {"x": first.horizontal, "by": first.others[0].name, "kind": first.kind}
    notes: list[Artist] = [
        note(f"only one of {len(further[name].values)} values of {symbol(name, first.sweep)}")
        for name in held
    ]
    selections, in_panels, more = _arranged(sweeps, at, options | settled, marks, one_panel)
    return selections, in_panels, notes + more


def _lines(selections: Sequence[Selection]) -> list[Line]:
    return [
        Line(each, points)
        for each in selections
        for points in each.groups([axis.name for axis in each.others[each.kind == "heatmap" :]])
    ]


def _joint_axis(axes: Sequence[Axis | None], log: bool | None = None) -> Axis | None:
    present = [axis for axis in axes if axis]
    if not present:
        return None
    if len({axis.has_words for axis in present if axis.values}) > 1:
        names = " and ".join(dict.fromkeys(axis.name for axis in present))
        raise InputError(f"words and numbers cannot share an axis, as {names} would", "x")
    values = tuple(dict.fromkeys(value for axis in present for value in axis.values))
    log = any(axis.log for axis in present) if log is None else log
    return replace(present[0], values=values, log=log)


def _draw_heat_maps(
    panels: Panels, maps: Sequence[Line], x: Axis, drawn: _Drawn, log: bool | None
) -> None:
    selections = list(dict.fromkeys(each.selection for each in maps))
    upwards = {each.others[0].name for each in selections}
    if len(upwards) > 1:
        raise InputError(f"must choose among {', '.join(sorted(upwards))} for heat maps", "by")
    drawn.unkeyed |= upwards
    estimates = (p.estimates.get(each.observable) for each in selections for p in each.points)
    known = [each.value for each in estimates if each and each.value is not None and not each.bound]
    scale = color_scale(known, log=spans_decades(known) if log is None else log)
    y = _joint_axis([each.others[0] for each in selections])
    assert y is not None
    for axes, each in zip(panels.axes, maps, strict=True):
        mesh = draw_heatmap(axes, x, y, each.points, each.selection.observable, scale)
    panels.add_color_bar(mesh, joint_label(selections, lambda each: each.observable))
    panels.set_labels(
        joint_label(selections, lambda each: each.horizontal),
        joint_label(selections, lambda each: y.name),
    )


def _draw_lines(
    panels: Panels,
    groups: Sequence[Sequence[Line]],
    styles: Styles,
    x: Axis | None,
    selections: Sequence[Selection],
) -> dict[Line, Line2D]:
    artists, sizes = {}, Sizes(selections)
    for axes, group in zip(panels.axes, groups, strict=True):
        for line in group:
            selection, points, look = line.selection, line.points, styles.looks[line]
            if selection.across and (along := selection.x):
                points = sorted(points, key=lambda point: position(point, along))
            if (x and x.has_words) or _is_scattered(line):
                # A line would suggest values between two words, or a path through a search.
                look["linestyle"] = "none"
            artists[line] = draw_line(
                axes,
                [_across(selection, point, x) for point in points],
                [point.estimates.get(selection.observable) for point in points],
                finished=[point.state == "done" for point in points],
                sizes=sizes.of(selection, points),
                **look,
            )
    panels.set_labels(
        joint_label(selections, lambda each: each.horizontal) or "point",
        joint_label(selections, lambda each: each.observable),
    )
    return artists


def _is_scattered(line: Line) -> bool:
    """Whether the line's points also differ in a range that the plot has no axis for."""
    selection, x = line.selection, line.selection.x
    if not any(axis.is_range for axis in (*selection.others, *selection.followers)):
        return False
    return not x or x.is_range or len({position(p, x) for p in line.points}) < len(line.points)


def _across(selection: Selection, point: PointResult, x: Axis | None) -> Any:
    if selection.across:
        return point.estimates.get(selection.across)
    # An earlier plot on the user's axes may have run along another parameter.
    return position(point, replace(x, name=selection.x.name)) if x and selection.x else point.index


def _set_scales(
    axes: Axes,
    selections: Sequence[Selection],
    x: Axis | None,
    log_x: bool | None,
    log_y: bool | None,
) -> None:
    def values(names: Sequence[str | None]) -> list[float]:
        pairs = ((each, name) for each, name in zip(selections, names, strict=True) if name)
        estimates = (point.estimates.get(name) for each, name in pairs for point in each.drawn)
        return [each.value for each in estimates if each and each.value is not None]

    heights = values([each.observable for each in selections])
    set_scale(axes, "y", heights, log=spans_decades(heights) if log_y is None else log_y)
    if places := values([each.across for each in selections]):
        set_scale(axes, "x", places, log=spans_decades(places) if log_x is None else log_x)
    elif x:
        lay_out(axes, "x", x)
    else:
        axes.set_xticks([point.index for point in selections[0].points][:20])


def _draw_marks(axes: Axes, line: Line, x: Axis | None, marks: Mapping[int, str]) -> None:
    selection = line.selection
    for point in (each for each in line.points if each.index in marks):
        place = _across(selection, point, x)
        height = point.estimates.get(selection.observable)
        if selection.kind == "heatmap":
            up = position(point, selection.others[0])
        else:
            up = height.value if height and height.value is not None else math.nan
        across = getattr(place, "value", place)
        axes.add_line(_mark([across], [up], marks[point.index]))
        search = selection.sweep.search
        location = search.location_read_by(point.index) if search else {}
        if found := location.get(selection.horizontal or ""):
            axes.add_line(_interval([found.low, found.high], [up, up]))
        if selection.kind == "heatmap" and (found := location.get(selection.others[0].name)):
            axes.add_line(_interval([across, across], [found.low, found.high]))


def _interval(x: Sequence[float], y: Sequence[float]) -> Line2D:
    label = None if x else "95% interval of its place"
    return Line2D(x, y, color="#E6007E", linewidth=1.2, zorder=1.8, gid="interval", label=label)


def _mark(x: Sequence[float], y: Sequence[float], name: str) -> Line2D:
    mark = Line2D(x, y, color="black", linestyle="none", markeredgewidth=0.7, zorder=1.9, gid=name)
    mark.set(label=None if x else name, **MARKS[name])
    return mark


def _draw_curves(
    panels: Panels,
    groups: Sequence[Sequence[Line]],
    styles: Styles,
    log_x: bool | None,
    log_y: bool | None,
) -> dict[Line, Line2D]:
    # Dashes are kept for fits, and markers are needed only where colours repeat.
    colors = ([styles.looks[line]["color"] for line in group] for group in groups)
    repeats = any(len(set(each)) < len(each) for each in colors)
    for look in (*styles.looks.values(), *(look for _, look in styles.keys)):
        look |= {"linestyle": "-"} if repeats else {"linestyle": "-", "marker": ""}
    artists, labels = {}, set()
    for axes, group in zip(panels.axes, groups, strict=True):
        for line in group:
            if curve := line.points[0].curves.get(line.selection.observable):
                curves.set_up_axes(axes, curve, log_x=log_x, log_y=log_y)
                artists[line] = curves.draw_curve(axes, curve, markevery=0.1, **styles.looks[line])
                labels.add((axes.get_xlabel(), axes.get_ylabel()))
        axes.set(xlabel="", ylabel="")
    x, y = (" or ".join(sorted(set(each))) for each in zip(*labels, strict=True))
    panels.set_labels(x, y)
    return artists
