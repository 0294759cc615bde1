"""The entries under a plot: what is no result, and the coordinates that have no line or axis."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain, zip_longest

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from chemosweep.plots.labels import series_label, symbol, values_label
from chemosweep.plots.line_styles import flaws
from chemosweep.plots.marks import SIZES, cell_keys, mark_keys
from chemosweep.plots.selection import Selection, coordinate, position, runs_alike
from chemosweep.terminal.text import counted
from simcore.display import curves
from sweepspec.replies import PointResult, Sweep, Value
from sweepspec.views import MOST_LINES

_MOST_SIZE_KEYS = 3


def note(text: str) -> Line2D:
    return Line2D([], [], ls="none", label=text)


def data_notes(selections: Sequence[Selection]) -> list[Artist]:
    notes = (_curve_notes if selections[0].kind == "curves" else _estimate_notes)(selections)
    if repeats := sum(each.repeats for each in selections):
        notes.append(note(f"{counted(repeats, 'repeated point')} left out"))
    return notes


def _estimate_notes(selections: Sequence[Selection]) -> list[Artist]:
    """Bounds, and unfinished or absent points."""
    bounds: set[str] = set()
    x_bounds: set[str] = set()
    unfinished, absent = False, 0
    for each in selections:
        shown = [(each.observable, bounds), *([(each.across, x_bounds)] if each.across else [])]
        absent += len(each.points) - len(each.drawn)
        for point in each.drawn:
            for name, found in shown:
                found.update(filter(None, [point.estimates[name].bound]))
            if not any(point.estimates[name].bound for name, _ in shown):
                unfinished |= point.state != "done"
    if selections[0].kind == "heatmap":
        keys = cell_keys(bounds=bounds, unfinished=unfinished)
    else:
        keys = mark_keys(bounds=bounds, x_bounds=x_bounds, unfinished=unfinished)
    if absent:
        keys.append(note(f"no value at {counted(absent, 'point')}"))
    return keys


def follower_notes(selections: Sequence[Selection], unkeyed: Collection[str]) -> list[Artist]:
    """Name the follower axes that the legend does not. The axes in `unkeyed` are not in it."""
    listed: dict[tuple[str, str], list[list[Value]]] = {}
    subjects: dict[str, Sweep] = {}
    unpaired: set[str] = set()
    for each in selections:
        sweep, axes = each.sweep, {a.name: a for a in (each.x, *each.others) if a}
        for name, leader in each.leaders.items():
            in_legend = leader and axes[leader] is not each.x and leader not in unkeyed
            if in_legend or name == _sized(each):
                continue
            points = each.points
            if leader:
                # List one value for each of the leader's, since a reader will pair them.
                places = {position(point, axes[leader]): point for point in points}
                shown = [places[place] for place in sorted(places) if not math.isnan(place)]
                values = [coordinate(point, name) for point in shown]
            else:
                values = [coordinate(point, name) for point in points]
            remark = " as typed" * (name in sweep.rounded and not runs_alike(points, name))
            remark += f", changing with {symbol(leader, sweep)}" if leader else ""
            listed.setdefault((name, remark), []).append(values)
            subjects[name] = sweep
            if not leader:
                unpaired.add(name)
    notes: list[Artist] = []
    for (name, remark), (first, *others) in listed.items():
        # Give only the extremes, where a list could not say which value belongs to which point.
        if name not in unpaired and all(other == first for other in others):
            notes.append(note(series_label(name, first, subjects[name]) + remark))
        else:
            # Interleaved, so that the extremes come in the order in which each sweep passes them.
            values = [each for each in chain(*zip_longest(first, *others)) if each is not None]
            notes.append(note(series_label(name, values, subjects[name], most=1) + remark))
    return notes


class Sizes:
    """Marker sizes, which show a coordinate that the marker's position does not."""

    def __init__(self, selections: Sequence[Selection]) -> None:
        self._names = {each: name for each in selections if (name := _sized(each))}
        found: dict[str, set[float]] = {name: set() for name in self._names.values()}
        for each, name in self._names.items():
            found[name].update(coordinate(point, name) for point in each.drawn)
        self._sizes: dict[str, dict[float, float]] = {}
        for name, values in found.items():
            ranked = sorted(value for value in values if not math.isnan(value))
            self._sizes[name] = dict(zip(ranked, np.linspace(*SIZES, len(ranked)), strict=True))

    def of(self, selection: Selection, points: Sequence[PointResult]) -> list[float] | None:
        if name := self._names.get(selection):
            return [self._sizes[name].get(coordinate(point, name), 0) for point in points]
        return None

    def keys(self) -> list[Artist]:
        keys: list[Artist] = []
        for name, sweep in {name: each.sweep for each, name in self._names.items()}.items():
            sizes = list(self._sizes[name].items())
            for place in sorted(set(np.linspace(0, len(sizes) - 1, _MOST_SIZE_KEYS).astype(int))):
                value, size = sizes[place]
                keys.append(note(values_label({name: value}, sweep)))
                keys[-1].set(marker="o", markersize=size, markeredgewidth=0, color="0.3")
        return keys


def _sized(selection: Selection) -> str | None:
    """What sizes show: the hidden axis along the lines, or a non-monotonic follower."""
    x = selection.x
    if x is None or selection.kind == "heatmap":
        return None
    if selection.across:
        return x.name
    for axis in (each for each in selection.followers if not each.has_words):
        for points in selection.groups([each.name for each in selection.others]):
            ordered = sorted(points, key=lambda point: position(point, x))
            steps = np.diff([coordinate(point, axis.name) for point in ordered])
            if (steps > 0).any() and (steps < 0).any():
                return axis.name
    return None


def _curve_notes(selections: Sequence[Selection]) -> list[Artist]:
    """The fit, and counts of absent curves and of flawed curves without a legend entry."""
    points = [(each, point) for each in selections for point in each.points]
    found = [curve for each, point in points if (curve := point.curves.get(each.observable))]
    notes: list[Artist] = []
    if any(map(curves.stretched_exponential, found)):
        notes.append(Line2D([], [], color="0.3", label=curves.FIT_LABEL, **curves.FIT_LOOK))
    if len(points) > MOST_LINES:
        counts = Counter(flaw for each, point in points for flaw in flaws(each, point))
        notes += [note(f"{counted(count, 'curve')} {flaw}") for flaw, count in counts.items()]
    if absent := len(points) - len(found):
        notes.append(note(f"no curve at {counted(absent, 'point')}"))
    return notes
