"""How a sweep is shown unless the user says otherwise, on the page and in Python alike.

No plot hides a coordinate that varies. The best-suited axis is horizontal. The second gets a line
for each value, or is a heat map's vertical. Further axes get lines too while there are few lines,
then panels, and beyond that they are held at a value that the plot names. A column of `points`
that the other axes determine gets no lines, but is named.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from simcore.observables import BUILT_IN
from sweepspec.replies import Axis, Value, View

#: More lines than this are hard to tell apart, so a heat map or a colour bar takes their place.
MOST_LINES = 7
MOST_PANELS = 16
#: `independent` takes its first axis to be horizontal. This stands in where no axis is.
NO_AXIS = Axis(name="", values=(), log=False)
LEFT_OUT_OF_TABLES = tuple(name for name, each in BUILT_IN.items() if not each.in_tables)


def default_view(
    spec: Mapping[str, Any], axes: Iterable[Axis], column_defaults: Mapping[str, Value]
) -> View:
    """For a plot with room for two axes. `spec` is the sweep's, as JSON."""

    def distinct(axis: Axis) -> Axis:
        default = [column_defaults[axis.name]] if axis.name in column_defaults else []
        return replace(axis, values=tuple(dict.fromkeys([*axis.values, *default])))

    varying = by_suitability(axis for axis in map(distinct, axes) if len(axis.values) > 1)
    rows = [{**column_defaults, **row} for row in spec.get("points", ())]
    shown = independent(varying[:1], varying[1:], rows, crossed=spec["sweep"])
    return View(
        observable=default_observable(spec),
        x=shown[0].name if shown else None,
        second=shown[1].name if len(shown) > 1 else None,
        heat_map=len(shown) > 1 and needs_heat_map(shown[1]),
        most_lines=MOST_LINES,
        column_defaults=column_defaults,
        left_out_of_tables=LEFT_OUT_OF_TABLES,
    )


def default_observable(spec: Mapping[str, Any]) -> str:
    goal = spec.get("goal") or {}
    return str(goal.get("minimize") or goal.get("maximize") or "mfpt")


def is_unordered(axis: Axis) -> bool:
    """Whether its values are only names, with nothing between them: words, and seeds."""
    return axis.has_words or axis.name == "seed"


def by_suitability(axes: Iterable[Axis]) -> list[Axis]:
    """The best horizontal axis first: the longest of numbers, or of words if no number varies.

    Ranges count as the longest, and keep their order while they gain values.
    """

    def rank(axis: Axis) -> tuple[bool, float]:
        length = math.inf if axis.is_range else len(axis.values)
        return len(axis.values) < 2 or is_unordered(axis), -length

    return sorted(axes, key=rank)


def independent(
    chosen: Sequence[Axis],
    further: Iterable[Axis],
    rows: Sequence[Mapping[str, Value]],
    crossed: Collection[str] = (),
) -> list[Axis]:
    """The `chosen` axes, and each further axis that tells more points apart.

    Columns of listed points often change together, and then make no lines of their own. An axis
    that is `crossed` with all the rows always does, and no line joins different words. A range
    has a new value at nearly every point, so it can only be the second axis to another range.
    """
    shown = list(chosen)
    for axis in further:
        if axis.is_range:
            shown += [axis] * (len(shown) == 1 and shown[0].is_range)
            continue
        known = [each.name for each in (shown[1:] if is_unordered(axis) else shown)]
        if axis.name in crossed or not follows(axis.name, known, rows):
            shown.append(axis)
    return shown


def follows(name: str, leaders: Sequence[str], rows: Sequence[Mapping[str, Value]]) -> bool:
    """Whether the values of the `leaders` determine the value of `name`."""
    return distinct_rows([*leaders, name], rows) == distinct_rows(leaders, rows)


def needs_heat_map(second: Axis) -> bool:
    """Whether the second axis has too many values for a line each. Words always get lines."""
    return len(second.values) > MOST_LINES and not is_unordered(second)


def panels_and_held(
    further: Iterable[str], lines: Sequence[Mapping[str, Value]], *, heat_map: bool
) -> tuple[list[str], list[str]]:
    """Split the axes after the second: some get panels, and the rest are held at one value.

    `lines` has the coordinates of each line, or each heat map.
    """
    panels: list[str] = []
    held: list[str] = []
    if heat_map or len(lines) > MOST_LINES:
        for name in further:
            (panels if distinct_rows([*panels, name], lines) <= MOST_PANELS else held).append(name)
    return panels, held


def distinct_rows(names: Sequence[str], rows: Sequence[Mapping[str, Value]]) -> int:
    return len({tuple(row.get(name) for name in names) for row in rows})
