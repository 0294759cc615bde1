"""The lines of the page's plot, by the rules in `sweepspec.views`.

The page may show a million points, so this reads the spec and never lists them.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product

from service.store.reading import planned_params
from sweepspec import views
from sweepspec.replies import Axis, PlotLines, Value
from sweepspec.spec import SweepSpec

_Row = dict[str, Value]
_ROWS_RESOLVED = 200
# The rule takes its first axis for the one that lines run along, so it needs one even if none is.
_NO_AXIS = Axis(name="", values=(), log=False)


def plot_lines(
    spec: SweepSpec, observables: Collection[str], x: str, given: Collection[str]
) -> PlotLines:
    """For a plot against `x`. The axes that are `given` have a colour, or are held at one value."""
    rows = [{"seed": spec.seed} | spec.column_defaults | row for row in spec.points]
    varying = [
        axis
        for axis in spec.axes
        if len(set(axis.values)) > 1 or not views.follows(axis.name, [], rows)
    ]
    chosen = [axis for axis in varying if axis.name in given]
    free = views.by_suitability(axis for axis in varying if axis not in chosen)
    if x in observables:
        along = next((axis for axis in free if not views.is_unordered(axis)), None)
    else:
        along = next((axis for axis in free if axis.name == x), None)
        along = along or next((axis for axis in free if _changes(spec, axis, x, rows)), None)
    rest = [axis for axis in free if axis is not along]
    shown = views.independent([along or _NO_AXIS, *chosen], rest, rows, crossed=spec.sweep)
    others = [axis.name for axis in shown if axis in rest]
    lines = list(islice(_lines(spec, shown[1:], rows), views.MOST_LINES + 1))
    # The page has no panels, so it holds the axes that would get them.
    panels, held = views.panels_and_held(others, lines, heat_map=False)
    return PlotLines(
        along=along.name if along else None,
        others=tuple(others),
        crowding=(*panels, *held),
        followers=tuple(axis.name for axis in rest if axis.name not in others),
    )


def _changes(spec: SweepSpec, axis: Axis, parameter: str, rows: Sequence[_Row]) -> bool:
    """Whether the axis settles a derived parameter, as a density settles N."""
    if axis.name in spec.sweep:
        stride = spec.grid_size
        for name, values in spec.grid.items():
            stride //= len(values)
            if name == axis.name:
                break
        ends = (axis.values.index(end(axis.values)) * stride for end in (min, max))
        return len({planned_params(spec, index).get(parameter) for index in ends}) > 1
    resolved = [
        row | {parameter: planned_params(spec, place * spec.grid_size).get(parameter)}
        for place, row in enumerate(rows[:_ROWS_RESOLVED])
    ]
    varies = not views.follows(parameter, [], resolved)
    return varies and views.follows(parameter, [axis.name], resolved)


def _lines(spec: SweepSpec, axes: Sequence[Axis], rows: Sequence[_Row]) -> Iterator[_Row]:
    """The values that each line has on these axes."""
    swept = [axis for axis in axes if axis.name in spec.sweep]
    columns = [axis.name for axis in axes if axis not in swept]
    names = [*columns, *(axis.name for axis in swept)]
    listed = dict.fromkeys(tuple(row.get(name) for name in columns) for row in rows or [{}])
    for cells, *values in product(listed, *(axis.values for axis in swept)):
        yield dict(zip(names, (*cells, *values), strict=True))
