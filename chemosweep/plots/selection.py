"""Which points a plot shows, against which axes, and in what form."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from chemosweep.client.records import Axis, PointResult, Sweep
from chemosweep.client.specs import match_name, read_number
from chemosweep.errors import InputError
from chemosweep.text import number

KINDS = ("lines", "heatmap")
MOST_LINES = 7


@dataclass(frozen=True, kw_only=True)
class Selection:
    """`x` is None for a sweep without axes. `others` are the further axes that vary."""

    sweep: Sweep
    points: Sequence[PointResult]
    observable: str
    x: Axis | None
    others: tuple[Axis, ...]
    held: Mapping[str, float]
    kind: str


def coordinate(point: PointResult, name: str) -> float:
    """A listed point may leave out a column, and then has the model's default, or nothing."""
    value = point.coords.get(name)
    return point.params.get(name, math.nan) if value is None else value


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
    goal = sweep.spec.get("goal") or {}
    y = y or goal.get("minimize") or goal.get("maximize") or "mfpt"
    observable = match_name(y, sweep.observables, "observable", "y")
    held = dict(_held_value(sweep, name, typed) for name, typed in at.items())
    points = [p for p in points if all(coordinate(p, name) == held[name] for name in held)]
    if not any(_has_value(point, observable) for point in points):
        raise InputError(
            f"no point has a value of {observable} to plot; the sweep is {sweep.state}"
        )
    axes = {axis.name: _as_present(axis, points) for axis in sweep.axes if axis.name not in held}
    second = axes.pop(match_name(by, axes, "axis", "by")) if by else None
    first = max(axes.values(), key=lambda axis: len(axis.values), default=None)
    first = axes[match_name(x, axes, "axis", "x")] if x else first
    # Columns of listed points often change together, and then make no lines of their own.
    shown = [axis for axis in (first, second) if axis]
    for axis in axes.values():
        if _cell_count(points, [*shown, axis]) > _cell_count(points, shown):
            shown.append(axis)
    others = tuple(axis for axis in shown if axis is not first)
    return Selection(
        sweep=sweep,
        points=points,
        observable=observable,
        x=first,
        others=others,
        held=held,
        kind=_kind(kind, first, others),
    )


def _kind(asked: str | None, x: Axis | None, others: Sequence[Axis]) -> str:
    is_plane = x is not None and len(others) == 1
    if asked is None:
        return "heatmap" if is_plane and len(others[0].values) > MOST_LINES else "lines"
    kind = match_name(asked, KINDS, "kind")
    if kind == "heatmap" and not is_plane:
        names = ", ".join(axis.name for axis in (x, *others) if axis) or "none"
        hint = "; hold the others with `at`" if len(others) > 1 else ""
        raise InputError(f"a heat map needs exactly two axes that vary, got {names}{hint}", "kind")
    return kind


def _held_value(sweep: Sweep, typed_name: str, typed: object) -> tuple[str, float]:
    axes = {axis.name: axis for axis in sweep.axes}
    axis = axes[match_name(typed_name, axes, "axis", "at")]
    wanted = read_number(typed, f"at.{axis.name}")
    nearest = min(axis.values, key=lambda value: abs(value - wanted))
    # Loose enough for a value copied from a table or a legend.
    if not math.isclose(nearest, wanted, rel_tol=1e-3):
        problem = f"must be a value on the axis, got {typed}; the nearest is {number(nearest)}"
        raise InputError(problem, f"at.{axis.name}")
    return axis.name, nearest


def _has_value(point: PointResult, observable: str) -> bool:
    return observable in point.estimates and point.estimates[observable].value is not None


def _as_present(axis: Axis, points: Sequence[PointResult]) -> Axis:
    values = {coordinate(point, axis.name) for point in points}
    return replace(axis, values=tuple(sorted(value for value in values if not math.isnan(value))))


def _cell_count(points: Sequence[PointResult], axes: Sequence[Axis]) -> int:
    return len({tuple(coordinate(point, axis.name) for axis in axes) for point in points})
