"""What a search of ranges adds to an optimum: which points count, its place, and warnings."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from service.optima.ranking import Best, Standing
from sweepspec.replies import Location, Outcome
from sweepspec.spec import Goal, SweepSpec
from sweepspec.spec.ranges import MOST_ROUNDS, most_chunks_in_all

# A reading this many standard errors from what the trials promised is no accident.
_SURPRISING_ERRORS = 4


def is_sought(spec: SweepSpec, asked: Goal) -> bool:
    """Whether the sweep's search answers this question."""
    if spec.search is None or spec.goal is None or spec.ranges.keys() & asked.by:
        return False
    return replace(asked, by=spec.goal.by) == spec.goal


def eligible(spec: SweepSpec, standings: Iterable[Standing]) -> set[int]:
    """The readings. While the search goes on, the trials stand in for one that has no error yet."""
    assert spec.search
    points = spec.search.points
    last = {each.cell: index for index, each in enumerate(points)}
    with_error = {each.point for each in standings if each.stderr is not None}
    read = {
        cell
        for cell, index in last.items()
        if points[index].chunks is None and (spec.search.is_over or index in with_error)
    }
    return {i for i, each in enumerate(points) if each.cell not in read or i == last[each.cell]}


def location(spec: SweepSpec, best: Best) -> dict[str, Location]:
    """The winner's place. The interval also holds those of the cells that tie with it."""
    if not (outcomes := _outcomes(spec, [best.winner.point, *best.ties])):
        return {}
    own, *others = outcomes
    found = {}
    for name, place in own.location.items():
        places = [place, *(each.location[name] for each in others if each.location)]
        found[name] = Location(
            value=place.value,
            low=min(each.low for each in places),
            high=max(each.high for each in places),
            reaches_low_end=any(each.reaches_low_end for each in places),
            reaches_high_end=any(each.reaches_high_end for each in places),
        )
    return found


def warnings(
    spec: SweepSpec, asked: Goal, indices: Sequence[int], best: Best | None
) -> Iterator[str]:
    if spec.search is None or spec.goal is None:
        return
    if not spec.search.is_over:
        yield "the search is unfinished, so this may change, and may be flattered by selection"
    if not is_sought(spec, asked):
        yield "the sweep chose its points for another goal, so this is only the best of those"
        return
    for outcome in _outcomes(spec, indices):
        if outcome.ending == "capped":
            yield (
                f"the search ended at its cap ({MOST_ROUNDS} rounds,"
                f" {most_chunks_in_all(spec.stop.max_chunks):,} chunks in all, or"
                f" {spec.stop.max_chunks:,} at every place in doubt): another place may be"
                f" better by {outcome.gap:.2g}, where {outcome.precision:.2g} was asked for"
            )
    if best is None or not spec.search.outcomes:
        return
    for name, place in location(spec, best).items():
        yield from _end_warnings(name, place)
    [outcome] = _outcomes(spec, [best.winner.point])
    if outcome.is_hemmed_in:
        yield "the optimum borders on points that failed or gave bounds, and may lie among them"
    if spec.search.is_over and outcome.expected is not None:
        value = -best.winner.score if asked.maximize else best.winner.score
        error = math.hypot(best.winner.stderr, outcome.expected_error or 0)
        if abs(value - outcome.expected) > max(_SURPRISING_ERRORS * error, outcome.precision or 0):
            yield (
                f"the trials promised {outcome.expected:.4g} here, so {asked.observable} is"
                " rougher than the search assumes: the value holds, but its place is in doubt"
            )


def _end_warnings(name: str, place: Location) -> Iterator[str]:
    ends = [("lower", place.low)] * place.reaches_low_end
    for side, end in ends + [("upper", place.high)] * place.reaches_high_end:
        what = "optimum is at" if place.value == end else "interval reaches"
        yield f"the {what} the {side} end of the range of {name} ({end:g}): it may lie beyond"


def _outcomes(spec: SweepSpec, indices: Iterable[int]) -> list[Outcome]:
    """Those of these points' cells, in their order. There are none in the first round."""
    assert spec.search
    cells = dict.fromkeys(spec.search.points[index].cell for index in indices)
    return [spec.search.outcomes[cell] for cell in cells if spec.search.outcomes]
