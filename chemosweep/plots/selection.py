"""Which points a plot shows, against which axes, and in what form."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from chemosweep.plots.scales import spans_decades
from chemosweep.terminal.text import number
from simcore import InputError
from sweepspec import views
from sweepspec.replies import Axis, PointResult, Sweep, Value
from sweepspec.spec.names import read_name
from sweepspec.spec.values import read_number, read_word, sharpened

KINDS = ("lines", "heatmap")


@dataclass(frozen=True, kw_only=True, eq=False)
class Selection:
    """What a plot shows of one sweep.

    A line runs along the axis `x`, which is None for curves and for a sweep without axes. `x` is
    horizontal, unless `across` names an observable to put there. `others` are the axes that tell
    lines apart. `followers` are axes that only change together with `x` or `others`.

    The `coords` of `points` are the values that ran, wherever the plot can show those.
    `repeats` counts the points that were left out for repeating another at the same place.
    """

    sweep: Sweep
    points: Sequence[PointResult]
    observable: str
    x: Axis | None
    across: str | None
    others: tuple[Axis, ...]
    followers: tuple[Axis, ...]
    held: Mapping[str, Value]
    kind: str
    repeats: int = 0

    @property
    def horizontal(self) -> str | None:
        return self.across or (self.x.name if self.x else None)

    @cached_property
    def drawn(self) -> list[PointResult]:
        """The points that have a place in the plot."""
        names = [name for name in (self.observable, self.across) if name]
        return [point for point in self.points if all(has_value(point, name) for name in names)]

    @cached_property
    def leaders(self) -> dict[str, str | None]:
        """For each follower, the one axis that determines its value, if there is such an axis."""
        axes = [axis for axis in (*self.others, self.x) if axis]
        rows = _rows(self.points, [*axes, *self.followers])
        return {
            name: next((a.name for a in axes if views.follows(name, [a.name], rows)), None)
            for name in (each.name for each in self.followers)
        }

    def values_at(self, point: PointResult, names: Collection[str]) -> dict[str, Value]:
        """The point's values on these axes, and on their followers."""
        following = (name for name, leader in self.leaders.items() if leader in names)
        return {name: coordinate(point, name) for name in (*names, *following)}

    def groups(self, names: Collection[str]) -> list[list[PointResult]]:
        """The points that agree on these of the `others`, in the order of their values."""
        axes = [axis for axis in self.others if axis.name in names]
        groups: dict[tuple[float, ...], list[PointResult]] = defaultdict(list)
        for point in self.points:
            # The points without a value share a group: NaN would equal no other.
            places = (position(point, axis) for axis in axes)
            groups[tuple(math.inf if math.isnan(each) else each for each in places)].append(point)
        return [points for _, points in sorted(groups.items())]


def coordinate(point: PointResult, name: str) -> Value:
    """A listed point may leave out a column, and then has the model's default, or nothing."""
    value = point.coords.get(name)
    return point.params.get(name, math.nan) if value is None else value


def position(point: PointResult, axis: Axis) -> float:
    """Where a point is drawn. Words stand at 0, 1, 2 and so on."""
    value = coordinate(point, axis.name)
    if not axis.has_words:
        return float(value)
    return axis.values.index(value) if value in axis.values else math.nan


def select(
    sweep: Sweep,
    points: Sequence[PointResult],
    *,
    y: str | None,
    x: str | None,
    by: str | None,
    at: Mapping[str, Any],
    kind: str | None,
) -> Selection:
    y = y or views.default_observable(sweep.spec)
    observable = read_name(y, [*sweep.observables, *sweep.curves], kind="observable", field="y")
    is_curve = observable in sweep.curves
    if is_curve and (x or kind):
        raise InputError(f"{observable} is a curve, so neither x nor kind goes with it", "y")
    sweep, points = _derived_as_axes(*_seeds_as_words(sweep, points))
    held = dict(_held_value(sweep, points, name, typed) for name, typed in at.items())
    points = [p for p in points if all(coordinate(p, name) == held[name] for name in held)]
    _require_values(sweep, points, observable)
    axes = {axis.name: _as_present(axis, points) for axis in sweep.axes if axis.name not in held}
    second = axes.pop(read_name(by, axes, kind="axis", field="by")) if by else None
    derived = [axes.pop(name) for name in sweep.derive if name in axes]
    chosen, ranked = [second] if second else [], views.by_suitability(axes.values())
    rows = _rows(points, sweep.axes)
    if second and second.name in sweep.derive:
        # Put last the axes that the colour determines: they are constant along each line.
        ranked.sort(key=lambda axis: views.follows(axis.name, [second.name], rows))
    first, across = None if is_curve else next(iter(ranked), None), None
    if x:
        known = dict.fromkeys(
            [*axes, *sweep.derive, *points[0].params, *sweep.rounded, *sweep.observables]
        )
        choices = [name for name in known if name not in {*held, *(each.name for each in chosen)}]
        x = read_name(x, choices, kind="axis, parameter or observable", field="x")
    along = first
    if x in axes:
        first = along = axes[x]
    elif x in sweep.observables:
        _require_values(sweep, points, across := x)
        first = along = first if first and len(first.values) > 1 and not first.has_words else None
    elif x:
        first, points = _parameter_as_axis(sweep, points, x)
        along = _axis_that_changes(first, ranked, chosen, _rows(points, [*sweep.axes, first]))
        if x in sweep.derive and along and _can_replace(x, along, rows):
            along = first
    leading = [along or views.NO_AXIS, *chosen]
    others = views.independent(leading, (each for each in ranked if each is not along), rows)[1:]
    rest = [axis for axis in ranked if axis is not first and axis not in others]
    rest += [axis for axis in derived if axis.name != x]
    followers = [axis for axis in rest if not views.follows(axis.name, [], rows)]
    held |= {axis.name: axis.values[0] for axis in rest if axis not in followers and axis.values}
    swept = first if first is along and not across else None
    kind = "curves" if is_curve else _kind(kind, swept, others)
    # A line can pass through any x, but the cells of a heat map must stay in rows and columns.
    free = first.name if first and kind == "lines" else None
    names = [axis.name for axis in (first, *others) if axis]
    moved = [
        name
        for name in (*names, *(axis.name for axis in followers))
        if name in sweep.rounded and (name == free or runs_alike(points, name))
    ]
    placed = _without_repeats((_as_run(point, moved) for point in points), names)
    return Selection(
        sweep=sweep,
        points=placed,
        observable=observable,
        x=first and _as_present(first, placed),
        across=across,
        others=tuple(_as_present(axis, placed) for axis in others),
        followers=tuple(followers),
        held=held,
        kind=kind,
        repeats=len(points) - len(placed),
    )


def has_value(point: PointResult, observable: str) -> bool:
    estimate = point.estimates.get(observable)
    return observable in point.curves if estimate is None else estimate.value is not None


def _require_values(sweep: Sweep, points: Sequence[PointResult], observable: str) -> None:
    if not any(has_value(point, observable) for point in points):
        problem = f"no point has a value of {observable} to plot; the sweep is {sweep.state}"
        hint = ". A large sweep's curves come only with --point, or Client.results(curves=True)"
        raise InputError(problem + hint * (observable in sweep.curves))


def _rows(points: Sequence[PointResult], axes: Sequence[Axis]) -> list[dict[str, Value]]:
    return [{axis.name: coordinate(point, axis.name) for axis in axes} for point in points]


def _seeds_as_words(
    sweep: Sweep, points: Sequence[PointResult]
) -> tuple[Sweep, Sequence[PointResult]]:
    """As numbers, seeds would be joined by lines, and lose their last digits."""
    for axis in sweep.axes:
        if views.is_unordered(axis) and not axis.has_words:
            words = replace(axis, values=tuple(map(str, axis.values)))
            axes = tuple(words if each is axis else each for each in sweep.axes)
            default = sweep.spec.get(axis.name, 0)
            return replace(sweep, axes=axes), [
                replace(p, coords={**p.coords, axis.name: str(p.coords.get(axis.name, default))})
                for p in points
            ]
    return sweep, points


def _derived_as_axes(
    sweep: Sweep, points: Sequence[PointResult]
) -> tuple[Sweep, Sequence[PointResult]]:
    """Add an axis for each derived parameter, so that `by` and `at` can name it."""
    for name in sweep.derive:
        axis, points = _parameter_as_axis(sweep, points, name)
        sweep = replace(sweep, axes=(*sweep.axes, axis))
    return sweep, points


def _parameter_as_axis(
    sweep: Sweep, points: Sequence[PointResult], name: str
) -> tuple[Axis, list[PointResult]]:
    """A parameter that was not swept, such as the N that a density stands for."""
    typed = (sweep.spec.get("params") or {}).get(name, math.nan)
    points = [
        replace(p, coords={**p.coords, name: p.params.get(name, p.derived.get(name, typed))})
        for p in points
    ]
    axis = _as_present(Axis(name=name, values=(points[0].coords[name],), log=False), points)
    return replace(axis, log=not axis.has_words and spans_decades(axis.values)), points


def _can_replace(name: str, axis: Axis, rows: list[dict[str, Value]]) -> bool:
    """Whether a parameter only relabels an axis of the grid, and so can lay out a heat map."""
    pairs = (name, [axis.name]), (axis.name, [name])
    return not axis.is_range and all(views.follows(*pair, rows) for pair in pairs)


def _axis_that_changes(
    parameter: Axis, axes: list[Axis], chosen: list[Axis], rows: list[dict[str, Value]]
) -> Axis | None:
    """The first of the `axes` along whose lines the parameter changes."""
    for axis in axes:
        rest = (each for each in axes if each is not axis)
        others = [each.name for each in views.independent([axis, *chosen], rest, rows)[1:]]
        if not views.follows(parameter.name, others, rows):
            return axis
    return None


def _kind(asked: str | None, x: Axis | None, others: Sequence[Axis]) -> str:
    if asked is None:
        return "heatmap" if x and others and views.needs_heat_map(others[0]) else "lines"
    kind = read_name(asked, KINDS, kind="kind", field="kind")
    if kind == "heatmap" and not (x and others):
        names = ", ".join(axis.name for axis in (x, *others) if axis) or "none"
        raise InputError(f"a heat map needs two swept axes that vary, got {names}", "kind")
    return kind


def _held_value(
    sweep: Sweep, points: Sequence[PointResult], typed_name: str, typed: object
) -> tuple[str, Value]:
    axes = {axis.name: axis for axis in sweep.axes}
    axis = _as_present(axes[read_name(typed_name, axes, kind="axis", field="at")], points)
    if axis.has_words:
        return axis.name, read_word(str(typed), axis.values, f"at.{axis.name}")
    *values, wanted = sharpened([*axis.values, read_number(typed, f"at.{axis.name}")])
    place = min(range(len(values)), key=lambda place: abs(values[place] - wanted))
    nearest = axis.values[place]
    # Loose enough for a value copied from a table or a legend.
    if not math.isclose(values[place], wanted, rel_tol=1e-3):
        problem = f"must be a value on the axis, got {typed}; the nearest is {number(nearest)}"
        raise InputError(problem, f"at.{axis.name}")
    return axis.name, nearest


def _as_present(axis: Axis, points: Sequence[PointResult]) -> Axis:
    """The axis with only the values that these points have."""
    values = {coordinate(point, axis.name) for point in points}
    if axis.has_words:
        # A row that leaves the column out has the default, which the axis may lack.
        defaults = sorted(each for each in values if isinstance(each, str))
        words = dict.fromkeys([*axis.values, *defaults])
        return replace(axis, values=tuple(word for word in words if word in values))
    return replace(axis, values=tuple(sorted(value for value in values if not math.isnan(value))))


def runs_alike(points: Iterable[PointResult], name: str) -> bool:
    """Whether each typed value ran as a single value. A density does not, if L varies too."""
    pairs = {(point.coords.get(name), point.ran.get(name)) for point in points}
    return len(pairs) == len({typed for typed, _ in pairs})


def _as_run(point: PointResult, names: Iterable[str]) -> PointResult:
    """The point with the values that ran, not the typed ones, as its place on these axes."""
    moved = {name: point.ran[name] for name in names if name in point.ran}
    return replace(point, coords={**point.coords, **moved}) if moved else point


def _without_repeats(points: Iterable[PointResult], axes: Sequence[str]) -> list[PointResult]:
    """Keep only the first of repeated points that fall on one place."""
    kept: dict[tuple[object, ...], PointResult] = {}
    for point in points:
        original = point.index if point.same_as is None else point.same_as
        place = (point.coords.get(name, point.params.get(name)) for name in axes)
        kept.setdefault((original, *place), point)
    return list(kept.values())
