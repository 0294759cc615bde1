"""The best point of an observable for each value of some axes, with the warnings that it needs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from service.optima import ranking
from service.optima.ranking import Best, Contender, Standing
from simcore.statistics.pooling import FEW_CHUNKS
from sweepspec.replies import Location, Optima, Optimum, Outcome, PointResult, RangeSearch, Value
from sweepspec.spec import Goal, SweepSpec
from sweepspec.spec.ranges import MOST_ROUNDS, most_chunks_in_all
from sweepspec.spec.values import are_words

#: The values of the axes in `by`.
Group = tuple[float | str | None, ...]
#: The lowest and the highest value of each axis. An axis of words has none.
_Edges = dict[str, tuple[float, float]]
_CLOSEST_TIES = 5
# A reading this many standard errors from the surrogate's prediction contradicts it.
_SURPRISING_ERRORS = 4


@dataclass
class _Rivals:
    """The points that compete for one group's optimum. Repeats are listed under their first."""

    indices: list[int] = field(default_factory=list)
    done: int = 0
    contenders: list[Contender] = field(default_factory=list)
    bounds: list[Standing] = field(default_factory=list)
    first_with_key: dict[str, int] = field(default_factory=dict)
    repeats: dict[int, list[int]] = field(default_factory=dict)


def group_of(spec: SweepSpec, by: Sequence[str], index: int) -> Group:
    coords = spec.coords(index) | spec.derived(index) if by else {}
    return tuple(coords.get(axis) for axis in by)


def find_optima(
    spec: SweepSpec,
    goal: Goal,
    standings: Iterable[Standing],
    read_points: Callable[[list[int]], Iterable[PointResult]],
) -> Optima:
    """One optimum per group, in the order of the sweep. `read_points` is asked for the winners."""
    search = spec.search if _is_searched_for(spec, goal) else None
    groups = _grouped(spec, goal, standings, search)
    bests = {key: ranking.best_of(own.contenders) for key, own in groups.items() if own.contenders}
    winners = read_points([best.winner.point for best in bests.values()])
    points = dict(zip(bests, winners, strict=True))
    edges = {
        name: (min(values), max(values))
        for name, values in spec.cells.grid.items()
        if name not in goal.by and not are_words(values)
    }
    optima = []
    for key, own in groups.items():
        best, location = bests.get(key), {}
        # The intervals also span those of the cells that tie with the winner's.
        if best and search and search.outcomes:
            tied = _outcomes(search, [best.winner.point, *best.ties])
            location = ranking.spanning([outcome.location for outcome in tied])
        optimum = Optimum(
            group=dict(zip(goal.by, key, strict=True)),
            point=points.get(key),
            value=None if best is None else -best.score if goal.maximize else best.score,
            stderr=None if best is None else best.stderr,
            ties=() if best is None else tuple(best.ties),
            warnings=(
                *_warnings(spec, goal, own, best, edges),
                *_search_warnings(spec, goal, own, best, location),
            ),
            location=location,
        )
        optima.append(optimum)
    return Optima(
        observable=goal.observable, maximize=goal.maximize, by=goal.by, optima=tuple(optima)
    )


def _is_searched_for(spec: SweepSpec, goal: Goal) -> bool:
    """Whether the sweep has searched its ranges for this goal, however the cells are grouped."""
    if spec.search is None or spec.goal is None or any(map(spec.is_searched, goal.by)):
        return False
    return replace(goal, by=spec.goal.by) == spec.goal


def _grouped(
    spec: SweepSpec, goal: Goal, standings: Iterable[Standing], search: RangeSearch | None
) -> dict[Group, _Rivals]:
    groups: dict[Group, _Rivals] = defaultdict(_Rivals)
    rivals_of_point = [groups[group_of(spec, goal.by, index)] for index in range(spec.count)]
    for index, own in enumerate(rivals_of_point):
        own.indices.append(index)
    superseded = _superseded(search, standings := list(standings)) if search else ()
    for standing in standings:
        own = rivals_of_point[standing.point]
        own.done += standing.state == "done"
        # A trial's bound still counts, since it may show that the search has gone wrong.
        if standing.point in superseded and not standing.bound:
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
    return groups


def _superseded(search: RangeSearch, standings: Iterable[Standing]) -> set[int]:
    """The points before a cell's last reading, once that has an error or the search is over."""
    last = {point.cell: index for index, point in enumerate(search.points)}
    with_error = {each.point for each in standings if each.stderr is not None}
    readings = {
        cell: index
        for cell, index in last.items()
        if search.points[index].chunks is None and (search.is_over or index in with_error)
    }
    return {i for i, point in enumerate(search.points) if i < readings.get(point.cell, 0)}


def _outcomes(search: RangeSearch, indices: Iterable[int]) -> list[Outcome]:
    """The outcomes of these points' cells, in order. There are none in the first round."""
    cells = dict.fromkeys(search.points[index].cell for index in indices)
    return [search.outcomes[cell] for cell in cells if search.outcomes]


def _warnings(
    spec: SweepSpec, goal: Goal, own: _Rivals, best: Best | None, grid_edges: _Edges
) -> Iterator[str]:
    is_searching = spec.search and not spec.search.is_over
    if (missing := len(own.indices) - own.done) and not is_searching:
        yield f"{missing} of the points are unfinished or failed, so this may change"
    if best is None:
        yield f"no point has a value of {goal.observable} with an error and no bound"
        return
    if spec.derive.keys() & goal.by:
        # A derived value picks only a part of the grid.
        edges = _edges_of(map(spec.coords, own.indices))
    else:
        # Unlike a swept axis, a column of `points` may cover another range in each group.
        rows = {index // spec.grid_size for index in own.indices} if spec.points else ()
        edges = grid_edges | _edges_of(spec.points[row] for row in rows)
    if spec.varies_seed:
        edges.pop("seed", None)
    if is_searched_for := _is_searched_for(spec, goal):
        edges = {name: ends for name, ends in edges.items() if name not in spec.ranges}
    winners = [best.winner.point, *own.repeats.get(best.winner.point, ())]
    for axis, value in dict.fromkeys(item for i in winners for item in spec.coords(i).items()):
        if axis in edges and value in edges[axis] and edges[axis][0] < edges[axis][1]:
            edge = "lowest" if value == edges[axis][0] else "highest"
            yield (
                f"the best point is on the edge of the grid, at the {edge} {axis} ({value:g}):"
                " the optimum may lie beyond it"
            )
    sign, open_ended = (-1, "lower") if goal.maximize else (1, "upper")
    rivals = [
        str(each.point)
        for each in own.bounds
        if each.bound == open_ended or sign * (each.value or 0) < best.winner.score
    ]
    if rivals:
        shown = ", ".join(rivals[:10]) + (", …" if len(rivals) > 10 else "")
        yield f"points known only by a bound may be better: {shown}"
    if spec.search and not is_searched_for:
        yield from _rough_tie_warnings(own.contenders, best)


def _edges_of(rows: Iterable[dict[str, Value]]) -> _Edges:
    edges: _Edges = {}
    for row in rows:
        for name, value in row.items():
            if not isinstance(value, str):
                lowest, highest = edges.get(name, (value, value))
                edges[name] = min(lowest, value), max(highest, value)
    return edges


def _rough_tie_warnings(contenders: Iterable[Contender], best: Best) -> Iterator[str]:
    """An error from two chunks may be 100 times too small, so Student's t rules out few points."""
    tied = set(best.ties)
    ties = sorted((each for each in contenders if each.point in tied), key=lambda each: each.score)
    if rough := sum(min(each.chunks, best.winner.chunks) < FEW_CHUNKS for each in ties):
        closest = ", ".join(str(each.point) for each in ties[:_CLOSEST_TIES])
        yield (
            f"{rough} of the ties may be far behind: trials of fewer than {FEW_CHUNKS} chunks have"
            f" errors too rough to rule them out. The closest ties, in order: {closest}."
            " A sweep with this goal would tell them apart"
        )


def _search_warnings(
    spec: SweepSpec, goal: Goal, own: _Rivals, best: Best | None, location: dict[str, Location]
) -> Iterator[str]:
    if (search := spec.search) is None or spec.goal is None:
        return
    if not search.is_over:
        yield "the search is unfinished, so this may change, and may be flattered by selection"
    if not _is_searched_for(spec, goal):
        yield "the sweep chose its points for another goal, so this is only the best of those"
        return
    for outcome in _outcomes(search, own.indices):
        if outcome.ending == "capped":
            yield (
                f"the search ended at its cap ({MOST_ROUNDS} rounds,"
                f" {most_chunks_in_all(spec.stop.max_chunks):,} chunks in all, or"
                f" {spec.stop.max_chunks:,} at every place in doubt): another place may be"
                f" better by {outcome.gap:.2g}, where {outcome.precision:.2g} was asked for"
            )
    if best is None or not search.outcomes:
        return
    for name, found in location.items():
        ends = [("lower", found.low)] * found.reaches_low_end
        for side, end in ends + [("upper", found.high)] * found.reaches_high_end:
            what = "optimum is at" if found.value == end else "interval reaches"
            yield f"the {what} the {side} end of the range of {name} ({end:g}): it may lie beyond"
    [outcome] = _outcomes(search, [best.winner.point])
    if outcome.is_hemmed_in:
        yield "the optimum borders on points that failed or gave bounds, and may lie among them"
    if search.is_over and outcome.expected is not None:
        value = -best.winner.score if goal.maximize else best.winner.score
        error = math.hypot(best.winner.stderr, outcome.expected_error or 0)
        if abs(value - outcome.expected) > max(_SURPRISING_ERRORS * error, outcome.precision or 0):
            yield (
                f"the trials promised {outcome.expected:.4g} here, so {goal.observable} is"
                " rougher than the search assumes: the value holds, but its place is in doubt"
            )
