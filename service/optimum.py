"""The best point of an observable for each value of some axes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from service import ranking
from service.ranking import Contender, Standing
from service.spec import Goal, SweepSpec

Group = tuple[float | None, ...]
_Spans = dict[str, tuple[float, float]]


@dataclass
class _Field:
    """The points of one group, as far as they bear on its optimum."""

    done: int = 0
    contenders: list[Contender] = field(default_factory=list)
    bounds: list[Standing] = field(default_factory=list)
    indices: list[int] = field(default_factory=list)


def group_of(spec: SweepSpec, by: Sequence[str], index: int) -> Group:
    coords = spec.coords(index) if by else {}
    return tuple(coords.get(axis) for axis in by)


def find_optima(spec: SweepSpec, goal: Goal, standings: Iterable[Standing]) -> list[dict[str, Any]]:
    """One optimum per group, in the order of the sweep. `point` is an index or None."""
    fields: dict[Group, _Field] = {}
    field_of_point = []
    for index in range(spec.count):
        group = group_of(spec, goal.by, index)
        if group not in fields:
            fields[group] = _Field()
        fields[group].indices.append(index)
        field_of_point.append(fields[group])
    for standing in standings:
        own = field_of_point[standing.point]
        own.done += standing.state == "done"
        if contender := ranking.contender(standing, maximize=goal.maximize):
            own.contenders.append(contender)
        elif standing.bound:
            own.bounds.append(standing)
    spans = {
        name: (min(values), max(values))
        for name, values in spec.grid.items()
        if name not in goal.by
    }
    return [
        {"group": dict(zip(goal.by, group, strict=True)), **_optimum(spec, goal, own, spans)}
        for group, own in fields.items()
    ]


def _optimum(spec: SweepSpec, goal: Goal, own: _Field, grid_spans: _Spans) -> dict[str, Any]:
    warnings = []
    if missing := len(own.indices) - own.done:
        warnings.append(f"{missing} of the points are unfinished or failed, so this may change")
    if not own.contenders:
        warnings.append(f"no point has a value of {goal.observable} with an error and no bound")
        return {"point": None, "value": None, "stderr": None, "ties": [], "warnings": warnings}
    best = ranking.best_of(own.contenders)
    spans = grid_spans | _row_spans(spec, own.indices)
    for axis, value in spec.coords(best.winner.point).items():
        lowest, highest = spans.get(axis, (value, value))
        if lowest < highest and value in (lowest, highest):
            edge = "lowest" if value == lowest else "highest"
            warnings.append(
                f"the best point is on the edge of the grid, at the {edge} {axis} ({value:g}):"
                " the optimum may lie beyond it"
            )
    if rivals := list(_bounds_that_may_be_better(goal, own.bounds, best.winner)):
        shown = ", ".join(map(str, rivals[:10])) + (", …" if len(rivals) > 10 else "")
        warnings.append(f"points known only by a bound may be better: {shown}")
    return {
        "point": best.winner.point,
        "value": -best.score if goal.maximize else best.score,
        "stderr": best.stderr,
        "ties": best.ties,
        "warnings": warnings,
    }


def _row_spans(spec: SweepSpec, indices: Iterable[int]) -> _Spans:
    """Unlike a swept axis, a column of `points` may cover another range in each group."""
    spans: _Spans = {}
    for row in {index // spec.grid_size for index in indices} if spec.points else ():
        for name, value in spec.points[row].items():
            lowest, highest = spans.get(name, (value, value))
            spans[name] = min(lowest, value), max(highest, value)
    return spans


def _bounds_that_may_be_better(
    goal: Goal, bounds: Iterable[Standing], winner: Contender
) -> Iterator[int]:
    sign, open_ended = (-1, "lower") if goal.maximize else (1, "upper")
    for standing in bounds:
        if standing.bound == open_ended or sign * (standing.value or 0) < winner.score:
            yield standing.point
