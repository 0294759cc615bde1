"""Takes a sweep's search of its ranges from one round to the next.

Each cell, a combination of the other axes, has a search of its own. Its trials find the optimum's
place. The reading, a fresh point at that place, then gives a value free of selection bias.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from service.optima.acquisition import Problem, next_round
from service.optima.surrogate import Trial
from simcore import Estimate, InputError
from simcore.sampling.points import MAX_SEED, Point
from sweepspec.replies import ChosenPoint, Outcome, RangeSearch
from sweepspec.spec import SweepSpec
from sweepspec.spec.ranges import (
    Place,
    chosen_point,
    indices_of,
    nearest,
    place_of,
    positions_of,
    ranges_of,
)

# After a reading that fails or gives a bound, the search goes on, for at most this many readings.
MOST_READINGS = 3
# Added to the seed of a reading that would share runs with a trial. Few users' seeds are so large.
SEED_OFFSET = 1_000_000
# Forecasts of cost take time and need only be rough, so a range is cut into this many steps.
_COST_STEPS = 12
# Handing out and storing a chunk takes about this many seconds, however cheap the chunk is.
_LEAST_COST = 1e-3


def advance(spec: SweepSpec, results: Mapping[int, tuple[int, Estimate]]) -> RangeSearch:
    """The search after a round in which all points have ended.

    `results` holds the chunks and the goal's estimate of each point that has not failed. The
    readings wait until all cells have found their place, since they take longer than a round.
    """
    assert spec.search
    points, outcomes, unread = list(spec.search.points), [], []
    members, trials_of = defaultdict(list), defaultdict(list)
    for index, point in enumerate(points):
        place = tuple(point.coords[name] for name in spec.ranges)
        members[point.cell].append(index)
        trials_of[point.cell].append(Trial(place, *results.get(index, (0, Estimate(None, None)))))
    for cell, indices in members.items():
        outcome = spec.search.outcomes[cell] if spec.search.outcomes else None
        trials, readings = trials_of[cell], sum(points[index].chunks is None for index in indices)
        was_read = points[indices[-1]].chunks is None
        is_misread = was_read and not trials[-1].is_feasible and readings < MOST_READINGS
        if outcome is None or outcome.ending is None or is_misread:
            rounds, was_read = 1 + (outcome.rounds if outcome else 0), False
            latest = list({trial.place: trial for trial in trials}.values())
            outcome, wanted = next_round(_problem(spec, cell), latest, rounds)
            index_of = {trial.place: index for trial, index in zip(trials, indices, strict=True)}
            for place, chunks in wanted.items():
                if place in index_of:
                    points[index_of[place]] = replace(points[index_of[place]], chunks=chunks)
                else:
                    points.append(chosen_point(spec, cell, place, chunks))
        outcomes.append(outcome)
        if outcome.location and not was_read:
            unread.append(cell)
    is_searching = any(outcome.ending is None for outcome in outcomes)
    for cell in () if is_searching else unread:
        points.append(_reading(spec, cell, outcomes[cell], members[cell]))
    is_over = not (is_searching or unread)
    return RangeSearch(points=tuple(points), outcomes=tuple(outcomes), is_over=is_over)


def _problem(spec: SweepSpec, cell: int) -> Problem:
    assert spec.goal
    ranges = ranges_of(spec, cell)

    @cache
    def forecast(place: Place) -> float:
        try:
            return _point(spec, cell, place).forecast_seconds(4) / 4 + _LEAST_COST
        except Exception:
            # The point will fail as quickly, and say why.
            return _LEAST_COST

    def cost(place: Place) -> float:
        steps = np.round(positions_of(ranges, indices_of(ranges, [place])) * _COST_STEPS)
        return forecast(place_of(ranges, nearest(ranges, steps / _COST_STEPS)[0]))

    return Problem(
        ranges=dict(zip(spec.ranges, ranges, strict=True)),
        maximize=spec.goal.maximize,
        rel_error=spec.stop.rel_error,
        abs_error=spec.stop.abs_error.get(spec.goal.observable),
        most_chunks=spec.stop.max_chunks,
        cost=cost,
    )


def _point(spec: SweepSpec, cell: int, place: Place) -> Point:
    typed = spec.cells.typed_at(cell) | dict(zip(spec.ranges, place, strict=True))
    return spec.point_with(typed, spec.cells.seed_at(cell))


def _reading(spec: SweepSpec, cell: int, outcome: Outcome, earlier: Sequence[int]) -> ChosenPoint:
    """The point that gives the value. It must share no run with the trials that chose its place."""
    place = tuple(float(each.value) for each in outcome.location.values())
    reading = chosen_point(spec, cell, place, None)

    def trajectories(make: Callable[[], Point]) -> set[str]:
        try:
            return {series.trajectory_key for series in make().series("full")}
        except (InputError, ArithmeticError):
            return set()

    own = trajectories(partial(_point, spec, cell, place))
    if all(own.isdisjoint(trajectories(partial(spec.point, index))) for index in earlier):
        return reading
    return replace(reading, seed=(reading.seed + SEED_OFFSET) % (MAX_SEED + 1))
