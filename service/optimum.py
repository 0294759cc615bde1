"""The best point of an observable for each value of some axes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from service import ranking
from service.ranking import Contender, Standing
from service.spec import Goal, SweepSpec

Group = tuple[float | None, ...]


@dataclass
class _Field:
    """The points of one group, as far as they bear on its optimum."""

    unfinished: int = 0
    failed: int = 0
    contenders: list[Contender] = field(default_factory=list)
    bounds: list[Standing] = field(default_factory=list)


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
        fields[group].unfinished += 1
        field_of_point.append(fields[group])
    for standing in standings:
        own = field_of_point[standing.point]
        own.unfinished -= standing.state in ("done", "failed")
        own.failed += standing.state == "failed"
        if contender := ranking.contender(standing, maximize=goal.maximize):
            own.contenders.append(contender)
        elif standing.bound:
            own.bounds.append(standing)
    edges = {
        axis.name: {min(axis.values): "lowest", max(axis.values): "highest"}
        for axis in spec.axes
        if axis.name not in goal.by and len(set(axis.values)) > 1
    }
    return [
        {"group": dict(zip(goal.by, group, strict=True)), **_optimum(spec, goal, own, edges)}
        for group, own in fields.items()
    ]


def _optimum(
    spec: SweepSpec, goal: Goal, own: _Field, edges: dict[str, dict[float, str]]
) -> dict[str, Any]:
    warnings = []
    if missing := own.unfinished + own.failed:
        warnings.append(f"{missing} of the points are unfinished or failed, so this may change")
    if not own.contenders:
        warnings.append(f"no point has a value of {goal.observable} with an error and no bound")
        return {"point": None, "value": None, "stderr": None, "ties": [], "warnings": warnings}
    best = ranking.best_of(own.contenders)
    for axis, value in spec.coords(best.winner.point).items():
        if edge := edges.get(axis, {}).get(value):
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


def _bounds_that_may_be_better(
    goal: Goal, bounds: Iterable[Standing], winner: Contender
) -> Iterator[int]:
    sign, open_ended = (-1, "lower") if goal.maximize else (1, "upper")
    for standing in bounds:
        if standing.bound == open_ended or sign * (standing.value or 0) < winner.score:
            yield standing.point
