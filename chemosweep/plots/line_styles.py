"""The lines of a plot, and the colours and markers that tell them apart."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable

from chemosweep.plots.labels import setting_label
from chemosweep.plots.scales import color_scale
from chemosweep.plots.selection import Selection, coordinate
from simcore import InputError
from simcore.display.curves import stretched_exponential
from simcore.display.style import COLORS, MARKERS
from sweepspec.replies import Axis, PointResult
from sweepspec.views import MOST_LINES

_DASHES = ("-", "--", ":", "-.")
_GREY = "0.3"


class Key(NamedTuple):
    """A legend entry. With a `selection`, that sweep's caption goes before the `text`."""

    selection: Selection | None
    text: str


@dataclass(frozen=True, eq=False)
class Line:
    """The points of one line, one curve or one heat map."""

    selection: Selection
    points: Sequence[PointResult]

    def text(self, names: Collection[str], *, remarks: bool = False) -> str:
        """The line's values on these axes. `remarks` adds a single curve's ξ and flaws."""
        selection, point = self.selection, self.points[0]
        parts = [setting_label(selection.sweep, selection.values_at(point, names), self.points)]
        if remarks and len(self.points) == 1 and selection.observable in point.curves:
            fit = stretched_exponential(point.curves[selection.observable])
            parts += [rf"$\xi$ = {fit['xi']:.2f}" if fit else "", *flaws(selection, point)]
        return ", ".join(filter(None, parts))

    def place(self, names: Collection[str]) -> tuple[object, ...]:
        return tuple(coordinate(self.points[0], name) for name in names)

    def axes_but(self, names: Collection[str]) -> list[str]:
        return [axis.name for axis in self.selection.others if axis.name not in names]


@dataclass
class Styles:
    """Each line's style, the legend's `keys`, and the colour bar `shades` of the axis `shaded`."""

    looks: dict[Line, dict[str, Any]] = field(default_factory=dict)
    keys: list[tuple[Key, dict[str, Any]]] = field(default_factory=list)
    shaded: str | None = None
    shades: ScalarMappable | None = None


def style_lines(lines: Sequence[Line], panels: Collection[str], *, taken: int) -> Styles:
    """Few lines get a colour each. With many, colour shows one axis and the marker the others.

    Lines that differ only in their panel look alike. `taken` colours are in use already.
    """
    kinds = _alike(lines, panels)
    second = next((axis for line in lines for axis in line.selection.others), None)
    by_marker = _alike(lines, [*panels, second.name]) if second else kinds
    if not second or len(kinds) <= MOST_LINES or (second.has_words and len(by_marker) == 1):
        return _one_by_one(kinds, panels, taken)
    if len(by_marker) > len(MARKERS) * len(_DASHES):
        raise InputError(f"{len(kinds)} lines cannot be told apart; hold an axis at a value", "at")
    styles = _colored(lines, second)
    for number, alike in enumerate(by_marker):
        look = {
            "marker": MARKERS[number % len(MARKERS)],
            "linestyle": _DASHES[number % len(_DASHES)],
        }
        styles.keys.append((_key(alike, [*panels, second.name]), {"color": _GREY, **look}))
        for line in alike:
            styles.looks[line] |= look
    return styles


def _one_by_one(kinds: Sequence[Sequence[Line]], panels: Collection[str], taken: int) -> Styles:
    styles = Styles()
    sweeps = list(dict.fromkeys(alike[0].selection for alike in kinds))
    for number, alike in enumerate(kinds, taken):
        lap, turn = divmod(number, len(COLORS))
        family = sweeps.index(alike[0].selection) if len(kinds) > len(sweeps) else 0
        look = {
            "color": COLORS[turn],
            "marker": MARKERS[(turn + lap) % len(MARKERS)],
            "linestyle": _DASHES[(family + lap // len(MARKERS)) % len(_DASHES)],
        }
        styles.looks |= dict.fromkeys(alike, look)
        styles.keys.append((_key(alike, panels), look))
    return styles


def _colored(lines: Sequence[Line], axis: Axis) -> Styles:
    """Colour by the axis. A line of another sweep, with no single value on it, stays grey."""
    styles = Styles(looks={line: {"color": _GREY} for line in lines})
    by_value: dict[Any, list[Line]] = {}
    for line in lines:
        value, *others = {coordinate(point, axis.name) for point in line.points}
        if not others and (isinstance(value, str) or not math.isnan(value)):
            by_value.setdefault(value, []).append(line)
    values = list(by_value) if axis.has_words else sorted(by_value)
    colors: Sequence[Any] = COLORS
    if len(values) > len(COLORS):
        places = list(range(len(values))) if axis.has_words else values
        shades = ScalarMappable(color_scale(places, log=axis.log), "viridis")
        colors = list(map(tuple, shades.to_rgba(np.array(places))))
        if not axis.has_words:
            styles.shaded, styles.shades = axis.name, shades
    for value, color in zip(values, colors, strict=False):
        for line in by_value[value]:
            styles.looks[line]["color"] = color
        if not styles.shades:
            text = joined(by_value[value]).text([axis.name])
            styles.keys.append((Key(None, text), {"color": color, "linewidth": 3}))
    return styles


def flaws(selection: Selection, point: PointResult) -> list[str]:
    """Why a point's curve is no result."""
    mfpt = point.estimates.get("mfpt")
    is_cut_off = selection.observable == "survival" and bool(mfpt and mfpt.bound)
    return ["cut off"] * is_cut_off + ["unfinished"] * (point.state != "done")


def joined(lines: Sequence[Line]) -> Line:
    return Line(lines[0].selection, [point for line in lines for point in line.points])


def _alike(lines: Sequence[Line], ignored: Collection[str]) -> list[list[Line]]:
    """The groups of lines that differ only on the `ignored` axes."""
    groups: dict[object, list[Line]] = {}
    for line in lines:
        groups.setdefault((line.selection, line.place(line.axes_but(ignored))), []).append(line)
    return list(groups.values())


def _key(alike: Sequence[Line], ignored: Collection[str]) -> Key:
    return Key(alike[0].selection, joined(alike).text(alike[0].axes_but(ignored), remarks=True))
