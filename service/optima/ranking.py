"""Ranking and selection: which point leads, which are beaten, and the best value without bias."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from simcore.statistics.estimate import Bound
from sweepspec.replies import Location, PointState

# The chance that one comparison stops a point that is as good as the leader.
WRONGLY_BEATEN = 1e-3
# The chance that the truly best point is neither the winner nor among its ties.
WRONGLY_UNTIED = 0.025


class Standing(NamedTuple):
    """A point's estimate of one observable. `even` and `odd` rest on half its chunks each.

    Points with the same `key` are repeats of one point.
    """

    point: int
    state: PointState
    chunks: int
    value: float | None
    stderr: float | None
    bound: Bound
    even: float | None
    odd: float | None
    key: str | None = None


class Contender(NamedTuple):
    """An estimate that can be ranked. The `score` is the value, negated if higher is better."""

    point: int
    chunks: int
    score: float
    stderr: float
    even: float
    odd: float


class Best(NamedTuple):
    """The winner, the optimum's score without selection bias, and the points that tie with it."""

    winner: Contender
    score: float
    stderr: float
    ties: list[int]


def contender(standing: Standing, *, maximize: bool) -> Contender | None:
    """Failed points, bounds and values without an error neither win nor beat others."""
    point, state, chunks, value, stderr, bound, even, odd, _ = standing
    if state == "failed" or bound or value is None or stderr is None:
        return None
    sign = -1 if maximize else 1
    if even is None or odd is None:
        even = odd = value
    return Contender(point, chunks, sign * value, stderr, sign * even, sign * odd)


def leader(contenders: Iterable[Contender]) -> Contender:
    return min(contenders, key=lambda each: (each.score, each.point))


def is_behind(other: Contender, best: Contender, *, chance: float) -> bool:
    """Whether an equally good point would trail this far only with the given chance.

    Student's t, with the smaller sample's degrees of freedom, errs on the side of a tie.
    """
    freedom = max(min(other.chunks, best.chunks) - 1, 1)
    stderr = math.hypot(other.stderr, best.stderr)
    return other.score - best.score > _quantile(freedom, chance) * stderr


def best_of(contenders: Sequence[Contender]) -> Best:
    """Pick on the even chunks and read the odd ones, then the reverse, and average.

    The lowest of many noisy values is too low by selection bias, which this cross-validation
    removes. The two halves' results may be correlated, so a contested optimum gets the error of
    a single half.
    """
    winner = leader(contenders)
    chance = WRONGLY_UNTIED / max(len(contenders) - 1, 1)
    ties = [
        other.point
        for other in contenders
        if other is not winner and not is_behind(other, winner, chance=chance)
    ]
    by_even = min(contenders, key=lambda each: (each.even, each.point))
    by_odd = min(contenders, key=lambda each: (each.odd, each.point))
    if not ties and by_even is by_odd is winner:
        return Best(winner, winner.score, winner.stderr, ties)
    score = (by_even.odd + by_odd.even) / 2
    return Best(winner, score, math.hypot(by_even.stderr, by_odd.stderr), ties)


def spanning(locations: Sequence[Mapping[str, Location]]) -> dict[str, Location]:
    """The first of several locations of an optimum, with intervals that also span the others'."""
    spanned = {}
    for name, first in locations[0].items():
        intervals = [each[name] for each in locations if each]
        spanned[name] = Location(
            value=first.value,
            low=min(each.low for each in intervals),
            high=max(each.high for each in intervals),
            reaches_low_end=any(each.reaches_low_end for each in intervals),
            reaches_high_end=any(each.reaches_high_end for each in intervals),
        )
    return spanned


@lru_cache(maxsize=4096)
def _quantile(freedom: int, chance: float) -> float:
    from scipy.special import stdtrit

    return float(-stdtrit(freedom, chance))
