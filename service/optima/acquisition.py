"""One round of Bayesian optimisation: where the optimum lies so far, and which trials come next.

A round is a pure function of the problem and of the trials so far. The precision decides only when
to end, so a stricter search goes the same way, and further.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from service.optima.ranking import spanning
from service.optima.surrogate import Observations, Trial, fit
from simcore.time_grid import Floats
from sweepspec.replies import Location, Outcome
from sweepspec.spec.ranges import (
    FEWEST_ROUNDS,
    FIRST_CHUNKS,
    MOST_ROUNDS,
    Indices,
    Place,
    Range,
    first_round,
    most_chunks_in_all,
    nearest,
    place_of,
    positions_of,
    trials_per_round,
)
from sweepspec.spec.values import plain

# At most this many rounds look for a first feasible trial.
_EXPLORING_ROUNDS = 4
# A round adds about this share to the chunks so far.
_GROWTH = 0.3
# The candidates that a round weighs against the incumbent: five per trial of the largest round.
_RIVALS = 80
# A local fit is as wide as this many of the optimum's intervals, within these shares of the range.
_LOCAL_INTERVALS, _NARROWEST, _WIDEST = 3, 0.06, 0.4
# Between steep walls the early fits swing, and a loose precision would be met by chance.
_FEWEST_STEEP_ROUNDS = 12
# A candidate could be the optimum unless it is worse by this many standard deviations. Near a
# smooth minimum 1 would give 95%; the rest is for distant rivals, and for surfaces unlike the fit.
_DEVIATIONS = 2.0
# A candidate needs the first feasibility to be considered, and the second to be the incumbent.
_LEAST_FEASIBILITY, _SAFE_FEASIBILITY = 0.25, 0.95
# Where the surface is flat, the incumbent is low by selection bias. So a candidate still contends
# if it misses by this share of the largest possible gain. That widens a parabola's interval by 11%.
_ALLOWANCE = 0.5
# Chosen, not derived. The coverage on the made-up surfaces of the tests shows that they suffice.
_SCATTERED_PER_AXIS, _REFINEMENTS, _REFINED_PER_AXIS = 150, 4, 80


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The precision is `abs_error`, or else `rel_error`, or else that of `most_chunks` chunks.

    `cost` forecasts the CPU time of a chunk. It must not come from a clock.
    """

    ranges: Mapping[str, Range]
    maximize: bool = False
    rel_error: float | None = None
    abs_error: float | None = None
    most_chunks: int
    cost: Callable[[Place], float] = lambda place: 1.0


def next_round(
    problem: Problem, trials: Sequence[Trial], rounds: int
) -> tuple[Outcome, dict[Place, int]]:
    """The outcome after `rounds` rounds, and how many chunks each place is to have in the next.

    There is one trial for each place. No chunks are wanted once the search has ended.
    """
    ranges = list(problem.ranges.values())
    if not any(trial.is_feasible for trial in trials):
        tried = {trial.place for trial in trials}
        denser = first_round(ranges, times=rounds + 1) if rounds < _EXPLORING_ROUNDS else {}
        wanted = {place: chunks for place, chunks in denser.items() if place not in tried}
        return Outcome(rounds=rounds, ending=None if wanted else "barren"), wanted
    rng = np.random.default_rng(rounds)
    whole = _Candidates(problem, ranges, trials, rng)
    local = whole.refitted_locally()
    fits = [whole, local] if local else [whole]
    # The local fit knows the optimum's place better, but only the whole one sees distant rivals.
    # Each counts its gap from its own incumbent, so the larger gap is an estimate and no bound.
    closest, gap = fits[-1], max(each.gap for each in fits)
    is_found, wanted = gap <= closest.precision, {}
    is_settled = is_found and rounds >= (_FEWEST_STEEP_ROUNDS if local else FEWEST_ROUNDS)
    is_spent = sum(trial.chunks for trial in trials) >= most_chunks_in_all(problem.most_chunks)
    if not (is_settled or is_spent or rounds >= MOST_ROUNDS):
        for each in sorted(fits, key=lambda each: -each.gap):
            wanted = wanted or each.next_trials()
    outcome = Outcome(
        rounds=rounds,
        ending=None if wanted else "found" if is_found else "capped",
        location=spanning([each.location for each in reversed(fits)]),
        expected=_shortened(closest.value),
        expected_error=_shortened(closest.stderr),
        gap=_shortened(gap),
        precision=_shortened(closest.precision),
        is_hemmed_in=any(each.borders_on_infeasible for each in fits),
    )
    return outcome, wanted


class _Candidates:
    """The posterior at many places in `ranges`, which may be a part of the problem's.

    The incumbent is the candidate of lowest posterior mean. Each candidate's z exceeds the
    incumbent's by `_excess`, with the standard deviation `_std`. The incumbent has the `value`
    ± `stderr`, and another candidate may be better by `gap`, which is to fall below `precision`.
    """

    def __init__(
        self,
        problem: Problem,
        ranges: Sequence[Range],
        trials: Sequence[Trial],
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._ranges, self._trials, self._rng = problem, ranges, trials, rng
        relative = problem.abs_error is None
        self._observed = Observations(ranges, trials, maximize=problem.maximize, relative=relative)
        self._process = fit(self._observed)
        # Some fall outside, and so come to lie on the ends.
        scattered = rng.uniform(-0.1, 1.1, (_SCATTERED_PER_AXIS * len(ranges), len(ranges)))
        self._indices = self._feasible([self._observed.indices, nearest(ranges, scattered)])
        self._posterior = self._process.at(positions_of(ranges, self._indices))
        self._compare()
        for _ in range(_REFINEMENTS):
            if len(more := self._feasible([self._near_contenders()])):
                self._indices = np.concatenate([self._indices, more])
                self._posterior = self._posterior.extended(positions_of(ranges, more))
                self._compare()
        self._evaluate()
        self._locate()

    def _feasible(self, indices: Sequence[Indices]) -> Indices:
        distinct = np.array(list(dict.fromkeys(map(tuple, np.concatenate(indices).tolist()))))
        feasibility = self._observed.feasibility(positions_of(self._ranges, distinct))
        return np.asarray(distinct[feasibility > _LEAST_FEASIBILITY])

    def _compare(self) -> None:
        """Find the incumbent, and the contenders: the candidates that could be the optimum."""
        posterior, self._positions = self._posterior, self._posterior.positions
        mean, variance = posterior.mean, posterior.variance
        self._feasibility = self._observed.feasibility(self._positions)
        best = int(np.argmin(np.where(self._feasibility >= _SAFE_FEASIBILITY, mean, np.inf)))
        variance += variance[best]
        variance -= 2 * posterior.covariance(posterior[[best]])[:, 0]
        self._incumbent, self._excess = best, mean - mean[best]
        self._std = np.sqrt(np.maximum(variance, 1e-14 * self._process.prior_variance))
        self._possible_gain = gain = _DEVIATIONS * self._std - self._excess
        self._contenders = np.flatnonzero(gain >= -_ALLOWANCE * gain.max())

    def _near_contenders(self) -> Indices:
        """Random steps from the incumbent, and from the strongest and outermost contenders."""
        rng, axes, inside = self._rng, len(self._ranges), self._positions[self._contenders]
        outermost = self._contenders[np.concatenate([inside.argmin(axis=0), inside.argmax(axis=0)])]
        strongest = np.argsort(-self._possible_gain, kind="stable")[: 2 * axes]
        starts = np.concatenate([[self._incumbent] * 2 * axes, strongest, outermost, outermost])
        count = _REFINED_PER_AXIS * axes
        sizes = 10 ** rng.uniform(-2, -0.3, (count, 1)) * (np.ptp(inside, axis=0) + 0.05)
        steps = sizes * rng.standard_normal((count, axes))
        return nearest(self._ranges, self._positions[rng.choice(starts, count)] + steps)

    def _evaluate(self) -> None:
        """Transform the incumbent's z, its error and the gap back to the observable's units."""
        problem, observed, best = self._problem, self._observed, self._incumbent
        z = self._posterior.mean[best]
        score = self._process.score(z)
        self.value = observed.value(score)

        def change(fall: float) -> float:
            drop = score - self._process.score(z - fall)
            # The limit keeps wild early fits finite.
            drop = min(drop, 50) if observed.is_log else drop
            return abs(observed.value(score - drop) - self.value)

        self.stderr = change(math.sqrt(self._posterior.variance[best]))
        self.gap = change(self._possible_gain.max())
        if problem.abs_error is not None:
            self.precision = problem.abs_error
        elif problem.rel_error is not None:
            self.precision = problem.rel_error * abs(self.value)
        else:
            [variance] = observed.chunk_variance(self._positions[[best]]) / problem.most_chunks
            self.precision = abs(observed.value(score + math.sqrt(variance)) - self.value)

    def _locate(self) -> None:
        """The optimum's intervals are the box around the contenders."""
        # The feasible region may end anywhere short of the nearest infeasible trials.
        bordering = self._contenders[self._feasibility[self._contenders] < 0.5]
        self.borders_on_infeasible = len(bordering) > 0
        borders = self._observed.nearest_infeasible(self._positions[bordering])
        inside = np.concatenate([self._indices[self._contenders], borders])
        # The optimum may lie between the last value that contends and the next.
        margin = np.array([not each.whole for each in self._ranges], dtype=int)
        last = [len(each.values) - 1 for each in self._ranges]
        self._box = np.clip([inside.min(axis=0) - margin, inside.max(axis=0) + margin], 0, last)
        places = [place_of(self._ranges, at) for at in (self._indices[self._incumbent], *self._box)]
        self.location = {
            name: Location(
                value=plain(value),
                low=plain(low),
                high=plain(high),
                reaches_low_end=low == whole.values[0],
                reaches_high_end=high == whole.values[-1],
            )
            for (name, whole), value, low, high in zip(self._problem.ranges.items(), *places)  # noqa: B905
        }

    def refitted_locally(self) -> "_Candidates | None":
        """A second fit to the trials around the incumbent, if the first has steep walls.

        A fit takes the space between two steep walls to be high too, and may miss a valley there.
        """
        ranges, centre = self._ranges, self._positions[self._incumbent]
        if len(ranges) == 1 or not self._process.has_steep_walls:
            return None
        low, high = positions_of(ranges, self._box)
        reach = np.clip(_LOCAL_INTERVALS * (high - low), _NARROWEST, _WIDEST) / 2
        firsts, lasts = nearest(ranges, np.array([centre - reach, centre + reach]))
        parts = [
            replace(each, values=each.values[max(first - 1, 0) : last + 2])
            for each, first, last in zip(ranges, firsts, lasts, strict=True)
        ]
        indices = self._observed.indices
        is_inside = ((firsts - 1 <= indices) & (indices <= lasts + 1)).all(axis=1)
        if is_inside.all() or not self._observed.feasible[is_inside].any():
            return None
        inside = [self._trials[row] for row in np.flatnonzero(is_inside).tolist()]
        return _Candidates(self._problem, parts, inside, self._rng)

    def next_trials(self) -> dict[Place, int]:
        """The trials that, for their cost, best settle whether a rival beats the incumbent.

        They are picked greedily, each with the variances that the earlier picks will leave.
        """
        problem, observed, process = self._problem, self._observed, self._process
        rivals = self._draw_rivals()
        options = self._options(rivals)
        places = [place_of(self._ranges, each) for each in options]
        had = dict(zip(map(tuple, observed.indices), observed.chunks, strict=True))
        counts = np.array([had.get(tuple(each), 0) for each in options])
        costs = np.array([problem.cost(place) for place in places])
        posterior = process.at(positions_of(self._ranges, options))
        noise = observed.chunk_variance(posterior.positions)

        # The options' covariance among themselves, and with the rivals' excess.
        among = posterior.covariance(posterior)
        cross = self._posterior[rivals].covariance(posterior)
        cross -= self._posterior[[self._incumbent]].covariance(posterior)
        excess, variances = self._excess[rivals], self._std[rivals] ** 2
        picks = trials_per_round(len(self._ranges))
        most = max(_GROWTH * observed.chunks.sum() / picks, FIRST_CHUNKS)
        wanted: dict[Place, int] = {}
        for _ in range(picks):
            unknown = np.maximum(among.diagonal(), 1e-12 * process.prior_variance)
            # Chunks beyond those that halve a standard deviation are better placed after a new fit.
            useful = np.clip(3 * process.noise(posterior.mean, noise) / unknown, FIRST_CHUNKS, most)
            goals = np.minimum(np.ceil((counts + useful) / 2).astype(int) * 2, problem.most_chunks)
            added = np.maximum(goals - counts, 1e-9)
            total = unknown + process.noise(posterior.mean, noise / added)
            left = np.maximum(variances[:, None] - cross**2 / total, 1e-6 * variances[:, None])
            gains = (_risk(excess, variances)[:, None] - _risk(excess[:, None], left)).sum(axis=0)
            merits = np.where(goals > counts, gains / (added * costs), -1)
            if merits[pick := int(np.argmax(merits.astype(np.float32)))] <= 0:
                break
            wanted[places[pick]] = counts[pick] = int(goals[pick])
            variances = left[:, pick]
            cross -= np.outer(cross[:, pick], among[pick]) / total[pick]
            among -= np.outer(among[pick], among[pick]) / total[pick]
        return dict(sorted(wanted.items()))

    def _draw_rivals(self) -> Indices:
        """Candidates drawn without replacement, in proportion to their expected improvement."""
        ratio = -self._excess / self._std
        density = np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
        improvement = np.maximum(self._std * (ratio * ndtr(ratio) + density), 0)
        # The Gumbel trick: add such noise to the weights' logarithms, and sort.
        order = np.argsort(-np.log(improvement + 1e-300) - self._rng.gumbel(size=len(ratio)))
        return np.asarray(order[order != self._incumbent][:_RIVALS])

    def _options(self, rivals: Indices) -> Indices:
        """Where a trial may go: the incumbent, its rivals, twice as far out, and earlier trials."""
        observed, centre = self._observed, self._positions[self._incumbent]
        # The slope at the incumbent shows most clearly at some distance from it.
        far = nearest(self._ranges, centre + 2 * (self._positions[rivals[: _RIVALS // 2]] - centre))
        far = far[observed.feasibility(positions_of(self._ranges, far)) > 0.5]
        near = self._indices[[self._incumbent, *rivals]]
        return np.unique(np.concatenate([near, far, observed.indices[observed.feasible]]), axis=0)


def _risk(excess: Floats, variances: Floats) -> Floats:
    """The square of each rival's possible gain, at 3 standard deviations so as to ignore none."""
    return np.asarray(np.maximum(3 * np.sqrt(variances) - np.maximum(excess, 0), 0) ** 2)


def _shortened(number: float) -> float:
    """Without the last digits, which may depend on the threads of the linear algebra."""
    return float(f"{number:.6g}")
