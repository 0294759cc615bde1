"""The rounds of a search. Each is a pure function of the problem and of the trials so far.

The precision decides only when to end. So a stricter search goes the same way, and further.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from service.optima.surface import Surface, fit
from service.optima.survey import Survey
from service.optima.trials import Evidence, Problem, Trial, is_usable
from simcore.time_grid import Floats
from sweepspec.spec.ranges import (
    FEWEST_ROUNDS,
    FIRST_CHUNKS,
    MOST_ROUNDS,
    Place,
    first_round,
    indices_of,
    most_chunks_in_all,
    nearest,
    place_of,
    positions_of,
    trials_per_round,
)

# The rounds that look for a first usable place.
_BLIND_ROUNDS = 4
# A round adds about this share to the chunks so far.
_GROWTH = 0.3
# The places that a round weighs against the best one: five for each trial of the largest round.
_RIVALS = 80
# A closer view is as wide as this many of the place's intervals.
_INTERVALS_IN_VIEW = 3
# The limits of its width, as shares of the range.
_NARROWEST_VIEW, _WIDEST_VIEW = 0.06, 0.4
# Between steep walls the early fits swing, and a loose precision would be met by chance.
_FEWEST_STEEP_ROUNDS = 12


@dataclass(frozen=True, kw_only=True)
class Incumbent:
    """The `best` place so far, within the box from `low` to `high`.

    The surface `expects` a value there, give or take `doubt`. Another place may be better by up
    to `gap`, which is to fall below `precision`. `is_hemmed_in` says that places next to unusable
    trials may be the best.
    """

    best: Place
    low: Place
    high: Place
    expects: float
    doubt: float
    gap: float
    precision: float
    is_hemmed_in: bool


@dataclass(frozen=True)
class Plan:
    """Either the chunks that places are to have after the next round, or why there is none."""

    finding: Incumbent | None
    wanted: dict[Place, int] = field(default_factory=dict)
    ending: Literal["found", "capped", "barren"] | None = None


class _View(NamedTuple):
    """What the trials show of the ranges, or of a part of them."""

    problem: Problem
    evidence: Evidence
    surface: Surface
    survey: Survey
    finding: Incumbent


def next_round(problem: Problem, trials: Sequence[Trial], rounds: int) -> Plan:
    """What follows once so many `rounds` have given these trials, one for each place."""
    if not any(map(is_usable, trials)):
        tried = {trial.place for trial in trials}
        denser = first_round(problem.ranges, times=rounds + 1) if rounds < _BLIND_ROUNDS else {}
        wanted = {place: chunks for place, chunks in denser.items() if place not in tried}
        return Plan(None, wanted, None if wanted else "barren")
    rng = np.random.default_rng(rounds)
    views = [whole := _view(problem, trials, rng)]
    finding = whole.finding
    if close := _closer_view(whole, trials, rng):
        views.append(close)
        finding = _combined(finding, close.finding)
    is_found = finding.gap <= finding.precision
    if is_found and rounds >= (_FEWEST_STEEP_ROUNDS if close else FEWEST_ROUNDS):
        return Plan(finding, ending="found")
    if rounds < MOST_ROUNDS and whole.evidence.chunks.sum() < most_chunks_in_all(
        problem.most_chunks
    ):
        for view in sorted(views, key=lambda view: -view.finding.gap):
            if wanted := _most_telling(view, rng):
                return Plan(finding, wanted)
    return Plan(finding, ending="found" if is_found else "capped")


def _view(problem: Problem, trials: Sequence[Trial], rng: np.random.Generator) -> _View:
    evidence = Evidence(problem, trials)
    positions, scores, variances = (
        each[evidence.fitted] for each in (evidence.positions, evidence.scores, evidence.variances)
    )
    noise = np.median(evidence.chunk_variance(positions[np.argsort(scores)[:5]]))
    surface = fit(positions, scores, variances, relief=math.sqrt(noise))
    survey = Survey(problem.ranges, evidence, surface, rng)
    return _View(problem, evidence, surface, survey, _finding(problem, evidence, surface, survey))


def _closer_view(whole: _View, trials: Sequence[Trial], rng: np.random.Generator) -> _View | None:
    """The surroundings of the best place, fitted by themselves.

    A fit takes the space between two steep walls for high ground, though a valley may go on there.
    """
    ranges, found = whole.problem.ranges, whole.finding
    if len(ranges) == 1 or not whole.surface.has_steep_walls:
        return None
    low, best, high = positions_of(ranges, indices_of(ranges, [found.low, found.best, found.high]))
    reach = np.clip(_INTERVALS_IN_VIEW * (high - low), _NARROWEST_VIEW, _WIDEST_VIEW) / 2
    firsts, lasts = nearest(ranges, np.array([best - reach, best + reach]))
    parts = [
        replace(each, values=each.values[max(first - 1, 0) : last + 2])
        for each, first, last in zip(ranges, firsts, lasts, strict=True)
    ]
    inside = [
        trial
        for trial in trials
        if all(p.values[0] <= v <= p.values[-1] for p, v in zip(parts, trial.place, strict=True))
    ]
    if len(inside) == len(trials) or not any(map(is_usable, inside)):
        return None
    return _view(replace(whole.problem, ranges=parts), inside, rng)


def _combined(whole: Incumbent, close: Incumbent) -> Incumbent:
    """The closer fit knows the place better, but only the whole one sees distant rivals.

    Each gap is counted from its own fit's best place, so the larger is an estimate and no bound.
    """
    return replace(
        close,
        low=tuple(map(min, whole.low, close.low)),
        high=tuple(map(max, whole.high, close.high)),
        gap=max(whole.gap, close.gap),
        is_hemmed_in=whole.is_hemmed_in or close.is_hemmed_in,
    )


def _finding(problem: Problem, evidence: Evidence, surface: Surface, survey: Survey) -> Incumbent:
    ranges, best = problem.ranges, survey.best
    z = survey.beliefs.mean[best]
    score = surface.score(z)
    value = evidence.value(score)

    def worth(fall: float) -> float:
        """What a fall in z is in the value's units. The limit keeps wild early fits finite."""
        drop = score - surface.score(z - fall)
        return abs(evidence.value(score - (min(drop, 50) if evidence.is_log else drop)) - value)

    if problem.abs_error is not None:
        precision = problem.abs_error
    elif problem.rel_error is not None:
        precision = problem.rel_error * abs(value)
    else:
        [variance] = evidence.chunk_variance(survey.positions[[best]])
        precision = abs(evidence.value(score + math.sqrt(variance / problem.most_chunks)) - value)
    # The true place may lie between the last value that contends and the next.
    margin = np.array([not each.whole for each in ranges], dtype=int)
    # A region that works may end anywhere short of the trials that did not.
    hemmed_in = survey.contending[survey.clearance[survey.contending] < 0.5]
    borders = evidence.nearest_unusable(survey.positions[hemmed_in])
    contenders = np.concatenate([survey.rungs[survey.contending], borders])
    last = [len(each.values) - 1 for each in ranges]
    return Incumbent(
        best=place_of(ranges, survey.rungs[best]),
        low=place_of(ranges, np.maximum(contenders.min(axis=0) - margin, 0)),
        high=place_of(ranges, np.minimum(contenders.max(axis=0) + margin, last)),
        expects=value,
        doubt=worth(math.sqrt(survey.beliefs.variance[best])),
        gap=worth(survey.lead.max()),
        precision=precision,
        is_hemmed_in=len(hemmed_in) > 0,
    )


def _most_telling(view: _View, rng: np.random.Generator) -> dict[Place, int]:
    """The trials that, for their price, best settle whether a rival beats the best place.

    They are picked one by one, each as if the results of those before it were in.
    """
    problem, evidence, surface, survey, _ = view
    ranges, picks = problem.ranges, trials_per_round(len(problem.ranges))
    # Adding the logarithm of a weight to Gumbel noise and sorting draws without replacement.
    order = np.argsort(-np.log(survey.promise + 1e-300) - rng.gumbel(size=len(survey.lag)))
    rivals = order[order != survey.best][:_RIVALS]
    # The slope at the best place shows most clearly at some distance from it.
    centre = survey.positions[survey.best]
    flanks = nearest(ranges, centre + 2 * (survey.positions[rivals[: _RIVALS // 2]] - centre))
    flanks = flanks[evidence.clearance(positions_of(ranges, flanks)) > 0.5]
    rungs = [survey.rungs[[survey.best]], survey.rungs[rivals], flanks]
    options = np.unique(np.concatenate([*rungs, evidence.rungs[evidence.usable]]), axis=0)
    places = [place_of(ranges, each) for each in options]
    had = dict(zip((place_of(ranges, r) for r in evidence.rungs), evidence.chunks, strict=True))
    counts = np.array([had.get(place, 0) for place in places])
    positions = positions_of(ranges, options)
    beliefs = surface.at(positions)
    prices = np.array([problem.price(place) for place in places])
    noise = evidence.chunk_variance(positions)

    among = beliefs.covariance(beliefs)
    with_lags = survey.beliefs[rivals].covariance(beliefs)
    with_lags -= survey.beliefs[[survey.best]].covariance(beliefs)
    lags, variances = survey.lag[rivals], survey.doubt[rivals] ** 2
    most = max(_GROWTH * evidence.chunks.sum() / picks, FIRST_CHUNKS)
    wanted: dict[Place, int] = {}
    for _ in range(picks):
        unknown = np.maximum(among.diagonal(), 1e-12 * beliefs.prior)
        # More chunks than halve the doubt at a place are better spent after a look.
        useful = np.clip(3 * surface.noise(beliefs.mean, noise) / unknown, FIRST_CHUNKS, most)
        goals = np.minimum(np.ceil((counts + useful) / 2).astype(int) * 2, problem.most_chunks)
        added = np.maximum(goals - counts, 1e-9)
        total = unknown + surface.noise(beliefs.mean, noise / added)
        left = np.maximum(variances[:, None] - with_lags**2 / total, 1e-6 * variances[:, None])
        gains = (_risk(lags, variances)[:, None] - _risk(lags[:, None], left)).sum(axis=0)
        merits = np.where(goals > counts, gains / (added * prices), -1)
        if merits[pick := int(np.argmax(merits.astype(np.float32)))] <= 0:
            break
        wanted[places[pick]] = counts[pick] = int(goals[pick])
        variances = left[:, pick]
        with_lags -= np.outer(with_lags[:, pick], among[pick]) / total[pick]
        among -= np.outer(among[pick], among[pick]) / total[pick]
    return dict(sorted(wanted.items()))


def _risk(lags: Floats, variances: Floats) -> Floats:
    """The square of how much better each rival could be, with a margin so that none is ignored."""
    return np.asarray(np.maximum(3 * np.sqrt(variances) - np.maximum(lags, 0), 0) ** 2)
