"""Routes that lay out the page's plot, by the rules in `sweepspec.views`.

The page may show a million points, so they read the spec and never list the points.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from fastapi import APIRouter, Response

from service.api.dependencies import FoundSweep
from service.api.responses import respond
from service.planning import planned_points
from sweepspec import views
from sweepspec.replies import Axis, PlotLines, Value, View
from sweepspec.spec import SweepSpec

router = APIRouter(prefix="/v1/sweeps/{sweep_id}", tags=["results"])

_Row = dict[str, Value]
# Resolving a point is slow, so the first rows of `points` stand for all.
_ROWS_RESOLVED = 200


@router.get("/view", response_model=View)
def view(sweep: FoundSweep) -> Response:
    """The plot with which the page opens."""
    spec = sweep.spec
    usual = views.default_view(spec.to_json(), spec.axes, spec.column_defaults)
    return respond(replace(usual, tied_to=_tied_to(spec)))


@router.get("/lines", response_model=PlotLines)
def lines(sweep: FoundSweep, x: str = "", given: str = "") -> Response:
    """What the axes do in a plot against `x`. Those `given`, with commas, are coloured or held."""
    spec = sweep.spec
    rows = [{"seed": spec.seed} | spec.column_defaults | row for row in spec.points]
    varying = [
        axis
        for axis in spec.axes
        if len(set(axis.values)) > 1 or not views.follows(axis.name, [], rows)
    ]
    chosen = [axis for axis in varying if axis.name in given.split(",")]
    free = views.by_suitability(axis for axis in varying if axis not in chosen)
    if x in sweep.observables:
        along = next((axis for axis in free if not views.is_unordered(axis)), None)
    else:
        along = next((axis for axis in free if axis.name == x), None)
        along = along or next((axis for axis in free if _determines(spec, axis, x, rows)), None)
    rest = [axis for axis in free if axis is not along]
    shown = views.independent([along or views.NO_AXIS, *chosen], rest, rows, crossed=spec.sweep)
    others = [axis.name for axis in shown if axis in rest]
    drawn = list(islice(_lines(spec, shown[1:], rows), views.MOST_LINES + 1))
    # The page has no panels, so it holds the axes that would get them.
    panels, held = views.panels_and_held(others, drawn, heat_map=False)
    tied = [name for name, axes in _tied_to(spec).items() if axes]
    reply = PlotLines(
        along=along.name if along else None,
        others=tuple(others),
        crowding=(*panels, *held),
        followers=(*(axis.name for axis in rest if axis.name not in others), *tied),
    )
    return respond(reply)


def _tied_to(spec: SweepSpec) -> dict[str, tuple[str, ...]]:
    varying = [axis.name for axis in spec.axes if len(axis.values) > 1]
    inputs = spec.formulas.inputs
    return {name: tuple(axis for axis in varying if axis in inputs[name]) for name in spec.derive}


def _determines(spec: SweepSpec, axis: Axis, parameter: str, rows: Sequence[_Row]) -> bool:
    """Whether the axis determines a derived parameter, as a density determines N."""
    if parameter in spec.derive:
        return axis.name in spec.formulas.inputs[parameter]
    if axis.name in spec.sweep:
        ends = (axis.values.index(end(axis.values)) * spec.strides[axis.name] for end in (min, max))
        return len({each.params.get(parameter) for each in planned_points(spec, ends)}) > 1
    firsts = range(0, spec.count, spec.grid_size)[: min(len(rows), _ROWS_RESOLVED)]
    resolved = [
        row | {parameter: planned.params.get(parameter)}
        for row, planned in zip(rows, planned_points(spec, firsts), strict=False)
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
