"""A sweep's search of its ranges, from one round to the next. It needs no database."""

from collections import defaultdict
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from service.optima.rounds import Plan, next_round
from service.optima.trials import Problem, Trial, is_usable
from simcore import Estimate, InputError
from simcore.models.registry import get_model
from simcore.sampling.points import MAX_SEED, Point
from sweepspec.replies import ChosenPoint, Location, Outcome, RangeSearch
from sweepspec.spec import SweepSpec
from sweepspec.spec.ranges import (
    Place,
    Range,
    chosen_point,
    indices_of,
    nearest,
    place_of,
    positions_of,
    ranges_of,
)
from sweepspec.spec.values import plain

# A reading that fails or gives a bound sends the search on, but not for ever.
MOST_READINGS = 3
# Added to the seed of a reading that would share runs with a trial. Few users' seeds are so large.
SEED_OFFSET = 1_000_000
# Forecasts take time and need only be rough, so they are made at this many steps of each range.
_PRICED_STEPS = 12
# Handing out and storing a chunk takes about this long, however cheap it is.
_LEAST_PRICE = 1e-3

#: The chunks and the goal's estimate of each point that has not failed, by index.
Results = Mapping[int, tuple[int, Estimate]]


def advance(spec: SweepSpec, results: Results) -> Generator[None, None, RangeSearch]:
    """The search after a round in which all points have ended. It yields after each cell.

    The readings wait until all cells have their place, since they take longer than a round.
    """
    assert spec.search
    points, outcomes = list(spec.search.points), []
    members = defaultdict(list)
    for index, point in enumerate(points):
        members[point.cell].append(index)
    unread = []
    for cell, indices in members.items():
        outcome = spec.search.outcomes[cell] if spec.search.outcomes else None
        trials = [_trial(spec, points[index], results.get(index)) for index in indices]
        readings = sum(points[index].chunks is None for index in indices)
        was_read = points[indices[-1]].chunks is None
        is_misread = was_read and not is_usable(trials[-1]) and readings < MOST_READINGS
        if outcome is None or outcome.ending is None or is_misread:
            rounds = 1 + (outcome.rounds if outcome else 0)
            problem = _problem(spec, cell)
            plan = next_round(problem, list({each.place: each for each in trials}.values()), rounds)
            outcome, was_read = _outcome(spec, problem.ranges, plan, rounds), False
            index_of = {trial.place: index for trial, index in zip(trials, indices, strict=True)}
            for place, chunks in plan.wanted.items():
                if place in index_of:
                    points[index_of[place]] = replace(points[index_of[place]], chunks=chunks)
                else:
                    points.append(chosen_point(spec, cell, place, chunks))
            yield
        outcomes.append(outcome)
        if outcome.location and not was_read:
            unread.append(cell)
    is_searching = any(outcome.ending is None for outcome in outcomes)
    for cell in () if is_searching else unread:
        points.append(_reading(spec, cell, outcomes[cell], members[cell]))
        yield
    return RangeSearch(
        points=tuple(points), outcomes=tuple(outcomes), is_over=not (is_searching or unread)
    )


def _trial(spec: SweepSpec, point: ChosenPoint, result: tuple[int, Estimate] | None) -> Trial:
    place = tuple(point.coords[name] for name in spec.ranges)
    return Trial(place, *(result or (0, Estimate(None, None))))


def _problem(spec: SweepSpec, cell: int) -> Problem:
    assert spec.goal
    ranges = ranges_of(spec, cell)
    return Problem(
        ranges=ranges,
        maximize=spec.goal.maximize,
        rel_error=spec.stop.rel_error,
        abs_error=spec.stop.abs_error.get(spec.goal.observable),
        most_chunks=spec.stop.max_chunks,
        price=_pricing(spec, cell, ranges),
    )


def _point(spec: SweepSpec, cell: int, place: Place) -> Point:
    given = spec.cells.given(cell) | dict(zip(spec.ranges, place, strict=True))
    model, short = get_model(spec.model), spec.stop.allows_short_chunks
    return Point.of(model, given, spec.measure, spec.cells.seed_at(cell), allow_short=short)


def _pricing(spec: SweepSpec, cell: int, ranges: Sequence[Range]) -> Callable[[Place], float]:
    @cache
    def forecast(place: Place) -> float:
        try:
            return _point(spec, cell, place).forecast_seconds(4) / 4 + _LEAST_PRICE
        except Exception:
            # The point will fail as quickly, and say why.
            return _LEAST_PRICE

    def price(place: Place) -> float:
        steps = np.round(positions_of(ranges, indices_of(ranges, [place])) * _PRICED_STEPS)
        return forecast(place_of(ranges, nearest(ranges, steps / _PRICED_STEPS)[0]))

    return price


def _outcome(spec: SweepSpec, ranges: Sequence[Range], plan: Plan, rounds: int) -> Outcome:
    if (found := plan.finding) is None:
        return Outcome(rounds=rounds, ending=plan.ending)
    location = {}
    for axis, (name, offered) in enumerate(zip(spec.ranges, ranges, strict=True)):
        value, low, high = (plain(each[axis]) for each in (found.best, found.low, found.high))
        location[name] = Location(
            value=value,
            low=low,
            high=high,
            reaches_low_end=low == offered.values[0],
            reaches_high_end=high == offered.values[-1],
        )
    return Outcome(
        rounds=rounds,
        ending=plan.ending,
        location=location,
        expected=_shortened(found.expects),
        expected_error=_shortened(found.doubt),
        gap=_shortened(found.gap),
        precision=_shortened(found.precision),
        is_hemmed_in=found.is_hemmed_in,
    )


def _shortened(number: float) -> float:
    """Without the last digits, which may depend on the threads of the linear algebra."""
    return float(f"{number:.6g}")


def _reading(spec: SweepSpec, cell: int, outcome: Outcome, earlier: Sequence[int]) -> ChosenPoint:
    """The point that gives the value. It must share no run with those that chose its place."""
    place = tuple(float(each.value) for each in outcome.location.values())
    reading = chosen_point(spec, cell, place, None)

    def trajectories(make: Callable[[], Point]) -> set[str]:
        try:
            return {series.trajectory_key for series in make().series("full")}
        except (InputError, ArithmeticError):
            return set()

    own = trajectories(lambda: _point(spec, cell, place))
    if all(own.isdisjoint(trajectories(lambda: spec.point(index))) for index in earlier):  # noqa: B023
        return reading
    return replace(reading, seed=(reading.seed + SEED_OFFSET) % (MAX_SEED + 1))
