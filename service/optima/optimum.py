"""The best point of an observable for each value of some axes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from service.optima import locating, ranking
from service.optima.ranking import Best, Contender, Standing
from simcore.statistics.jackknife import FEW_CHUNKS
from sweepspec.replies import Optima, Optimum, PointResult
from sweepspec.spec import Goal, SweepSpec
from sweepspec.spec.values import are_words

Group = tuple[float | str | None, ...]
_Spans = dict[str, tuple[float, float]]
_CLOSEST_TIES = 5


@dataclass
class _Rivals:
    """The points that compete for one group's optimum. Repeats are listed under their first."""

    done: int = 0
    contenders: list[Contender] = field(default_factory=list)
    bounds: list[Standing] = field(default_factory=list)
    indices: list[int] = field(default_factory=list)
    first_with_key: dict[str, int] = field(default_factory=dict)
    repeats: dict[int, list[int]] = field(default_factory=dict)


def group_of(spec: SweepSpec, by: Sequence[str], index: int) -> Group:
    coords = spec.coords(index) if by else {}
    return tuple(coords.get(axis) for axis in by)


def find_optima(
    spec: SweepSpec,
    goal: Goal,
    standings: Iterable[Standing],
    read_points: Callable[[list[int]], Iterable[PointResult]],
) -> Optima:
    """One optimum per group, in the order of the sweep. `read_points` is asked for the winners."""
    groups: dict[Group, _Rivals] = defaultdict(_Rivals)
    rivals_of_point = []
    for index in range(spec.count):
        own = groups[group_of(spec, goal.by, index)]
        own.indices.append(index)
        rivals_of_point.append(own)
    is_sought = locating.is_sought(spec, goal)
    standings = list(standings) if is_sought else standings
    eligible = locating.eligible(spec, standings) if is_sought else range(spec.count)
    for standing in standings:
        own = rivals_of_point[standing.point]
        own.done += standing.state == "done"
        # A trial is no rival of a reading, but its bound may show that the search has gone wrong.
        if standing.point not in eligible and not standing.bound:
            continue
        first = standing.point
        if standing.key:
            first = own.first_with_key.setdefault(standing.key, first)
        # A repeat has the very same numbers, so it is neither a rival nor a tie.
        if first != standing.point:
            own.repeats.setdefault(first, []).append(standing.point)
        elif contender := ranking.contender(standing, maximize=goal.maximize):
            own.contenders.append(contender)
        elif standing.bound:
            own.bounds.append(standing)
    spans = {
        name: (min(values), max(values))
        for name, values in spec.cells.grid.items()
        if name not in goal.by and not are_words(values)
    }
    bests = {key: ranking.best_of(own.contenders) for key, own in groups.items() if own.contenders}
    winners = read_points([best.winner.point for best in bests.values()])
    points = dict(zip(bests, winners, strict=True))
    optima = []
    for key, own in groups.items():
        best = bests.get(key)
        optimum = Optimum(
            group=dict(zip(goal.by, key, strict=True)),
            point=points.get(key),
            value=None if best is None else -best.score if goal.maximize else best.score,
            stderr=None if best is None else best.stderr,
            ties=() if best is None else tuple(best.ties),
            warnings=(
                *_warnings(spec, goal, own, best, spans),
                *locating.warnings(spec, goal, own.indices, best),
            ),
            location=locating.location(spec, best) if best and is_sought else {},
        )
        optima.append(optimum)
    return Optima(
        observable=goal.observable, maximize=goal.maximize, by=goal.by, optima=tuple(optima)
    )


def _warnings(
    spec: SweepSpec, goal: Goal, own: _Rivals, best: Best | None, grid_spans: _Spans
) -> Iterator[str]:
    is_searching = spec.search and not spec.search.is_over
    if (missing := len(own.indices) - own.done) and not is_searching:
        yield f"{missing} of the points are unfinished or failed, so this may change"
    if best is None:
        yield f"no point has a value of {goal.observable} with an error and no bound"
        return
    spans = grid_spans | _row_spans(spec, own.indices)
    if spec.varies_seed:
        spans.pop("seed", None)
    if locating.is_sought(spec, goal):
        spans = {name: span for name, span in spans.items() if name not in spec.ranges}
    places = [best.winner.point, *own.repeats.get(best.winner.point, ())]
    yield from dict.fromkeys(
        warning for index in places for warning in _edge_warnings(spec.coords(index), spans)
    )
    if rivals := list(_bounds_that_may_be_better(goal, own.bounds, best.winner)):
        shown = ", ".join(map(str, rivals[:10])) + (", …" if len(rivals) > 10 else "")
        yield f"points known only by a bound may be better: {shown}"
    if spec.search and not locating.is_sought(spec, goal):
        yield from _rough_tie_warnings(own.contenders, best)


def _rough_tie_warnings(contenders: Iterable[Contender], best: Best) -> Iterator[str]:
    """An error from two chunks may be too small a hundredfold, so Student's t spares nearly all."""
    tied = set(best.ties)
    ties = sorted((each for each in contenders if each.point in tied), key=lambda each: each.score)
    if rough := sum(min(each.chunks, best.winner.chunks) < FEW_CHUNKS for each in ties):
        closest = ", ".join(str(each.point) for each in ties[:_CLOSEST_TIES])
        yield (
            f"{rough} of the ties may be far behind: trials of fewer than {FEW_CHUNKS} chunks have"
            f" errors too rough to rule them out. The closest ties, in order: {closest}."
            " A sweep with this goal would tell them apart"
        )


def _edge_warnings(coords: dict[str, Any], spans: _Spans) -> Iterator[str]:
    """An axis of words has no edge, and so no entry in `spans`."""
    for axis, value in coords.items():
        lowest, highest = spans.get(axis, (value, value))
        if lowest < highest and value in (lowest, highest):
            edge = "lowest" if value == lowest else "highest"
            yield (
                f"the best point is on the edge of the grid, at the {edge} {axis} ({value:g}):"
                " the optimum may lie beyond it"
            )


def _row_spans(spec: SweepSpec, indices: Iterable[int]) -> _Spans:
    """Unlike a swept axis, a column of `points` may cover another range in each group."""
    spans: _Spans = {}
    for row in {index // spec.grid_size for index in indices} if spec.points else ():
        for name, value in spec.points[row].items():
            if not isinstance(value, str):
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
