"""A Gaussian process through the noisy values of a search's trials.

A score is a trial's value, transformed so that lower is better. Scores may span decades while the
last percent near the lowest matters. So the process models z = c·asinh((score − lowest)/c), which
is linear in the score below the knee c and logarithmic above. The knee, the amplitude, the
smoothness and a correlation length for each axis are those of highest posterior density.

Positions run from 0 to 1 in each range.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import digamma

from simcore.statistics.estimate import Estimate
from simcore.time_grid import Floats
from sweepspec.spec.ranges import Indices, Place, Range, indices_of, positions_of

# A trial's variance is pooled with that of its neighbours, which counts as this many chunks.
_NEIGHBOUR_CHUNKS = 8
# Exact values still get this relative noise, so that the covariance stays positive definite.
_LEAST_NOISE = 1e-7
# A score gets extra noise of this share of its height above the lowest. Steep walls then need not
# be fitted closely, and do not dictate the correlation lengths near the minimum.
_WALL_NOISE = 0.03
# The prior of a correlation length is log-normal. It is cut off where an axis would be taken for
# irrelevant on little evidence.
_USUAL_LENGTH, _LENGTH_SPREAD, _LONGEST, _SHORTEST = 0.35, 0.8, 2.0, 0.02
# The smoother kernel misplaces a kink, with small errors. So it has to win by these log odds.
_SMOOTH_PENALTY = 1.0
# Walls are steep if they rise by this many knees, and a correlation length is shorter than this.
_STEEP_HEIGHT, _STEEP_LENGTH = 10, 0.3


class Trial(NamedTuple):
    """The estimate at a place from `chunks` chunks. A trial that failed has no value."""

    place: Place
    chunks: int
    estimate: Estimate

    @property
    def is_feasible(self) -> bool:
        """Whether the trial has a value that is not a mere bound."""
        return self.estimate.value is not None and not self.estimate.bound


class Observations:
    """The trials as arrays, with a model of their noise. At least one trial must be feasible.

    Scores are logarithms if the precision is `relative` and all values are positive.
    """

    def __init__(
        self, ranges: Sequence[Range], trials: Sequence[Trial], *, maximize: bool, relative: bool
    ) -> None:
        self.indices = indices_of(ranges, [trial.place for trial in trials])
        self.positions = positions_of(ranges, self.indices)
        self.chunks = np.array([trial.chunks for trial in trials])
        self.feasible = np.array([trial.is_feasible for trial in trials])
        values = np.array([trial.estimate.value for trial in trials], dtype=float)
        errors = np.array([trial.estimate.stderr for trial in trials], dtype=float)
        self._sign = -1 if maximize else 1
        self.is_log = relative and not (values <= 0).any()
        self.scores = self._sign * (np.log(values) if self.is_log else values)

        sample_variances = (errors / values if self.is_log else errors) ** 2 * self.chunks
        size = 1.0 if self.is_log else np.abs(values[self.feasible]).max() or 1.0
        self._least_variance = least = (_LEAST_NOISE * size) ** 2
        self._has_error = self.feasible & np.isfinite(sample_variances) & (self.chunks > 1)
        freedom = np.where(self._has_error, self.chunks - 1, 0)
        known, half = sample_variances[self._has_error], freedom[self._has_error] / 2
        # Chunks that agree, by chance or on an exact plateau, must not hide the noise nearby.
        floor = np.median(known[known > least]) / 100 if (known > least).any() else 0
        # With ν degrees of freedom, the logarithm of a sample variance is low by ln(ν/2) − ψ(ν/2).
        self._log_variances = np.log(np.maximum(known, max(floor, least))) + np.log(half)
        self._log_variances -= digamma(half)
        neighbours = _NEIGHBOUR_CHUNKS * self.chunk_variance(self.positions)
        pooled = freedom * np.nan_to_num(sample_variances) + neighbours
        # The variances of the scores. A value without an error counts as a single chunk.
        self.variances = pooled / (freedom + _NEIGHBOUR_CHUNKS) / (freedom + 1)

        # A bound cannot win, but one that says "at least this bad" does show that a place is bad.
        at_least = [trial.estimate.bound == ("upper" if maximize else "lower") for trial in trials]
        is_bad = self.scores > np.median(self.scores[self.feasible])
        self.fitted = self.feasible | (np.array(at_least) & is_bad)

    def chunk_variance(self, positions: Floats) -> Floats:
        """The variance of one chunk's score, from the nearest trials, as each has too few chunks.

        Their mean is geometric, so that an outlier does not dominate it.
        """
        if not self._has_error.any():
            return np.full(len(positions), self.scores[self.feasible].var() + self._least_variance)
        distances = cdist(positions, self.positions[self._has_error])
        count = min(4, distances.shape[1] - 1)
        bandwidth = np.partition(distances, count, axis=1)[:, [count]] + 1e-3
        freedom = np.minimum(self.chunks[self._has_error] - 1, _NEIGHBOUR_CHUNKS)
        weights = freedom * np.exp(-((distances / bandwidth) ** 2))
        return np.asarray(np.exp(weights @ self._log_variances / weights.sum(axis=1)))

    def feasibility(self, positions: Floats) -> Floats:
        """1 at a feasible trial, 0 at one that failed or gave a bound, and 1/2 midway."""
        if self.feasible.all():
            return np.ones(len(positions))
        good = cdist(positions, self.positions[self.feasible]).min(axis=1)
        bad = cdist(positions, self.positions[~self.feasible]).min(axis=1)
        return np.asarray(bad / np.maximum(good + bad, 1e-12))

    def nearest_infeasible(self, positions: Floats) -> Indices:
        if not len(positions):
            return self.indices[:0]
        distances = cdist(positions, self.positions[~self.feasible])
        return np.asarray(self.indices[~self.feasible][distances.argmin(axis=1)])

    def value(self, score: float) -> float:
        return float(np.exp(self._sign * score) if self.is_log else self._sign * score)


class GaussianProcess:
    """The process for given hyperparameters, whose log posterior density is −`misfit`.

    Its constant mean is fitted by least squares. It may vary by `least_std` over a usual length.
    """

    def __init__(
        self,
        positions: Floats,
        scores: Floats,
        variances: Floats,
        *,
        lengths: Floats,
        amplitude: float,
        knee: float,
        least_std: float,
        smooth: bool,
    ) -> None:
        self._lowest = float(np.min(scores + np.sqrt(variances)))
        self._positions, self._lengths, self._knee, self._smooth = positions, lengths, knee, smooth
        heights = scores - self._lowest
        self.has_steep_walls = heights.max() > _STEEP_HEIGHT * knee and min(lengths) < _STEEP_LENGTH
        z, slopes = knee * np.arcsinh(heights / knee), 1 / np.hypot(1, heights / knee)
        self.prior_variance: float = max(
            amplitude**2 * max(z.var(), (variances * slopes**2).mean()),
            # Trials cannot show that the surface is flatter than their noise, by longer lengths or
            # otherwise. A fit that assumed so would end the search and miss a shallow minimum.
            (least_std * max(lengths.min() / _USUAL_LENGTH, 1)) ** 2,
        )
        noise = (variances + (_WALL_NOISE * np.maximum(heights, 0)) ** 2) * slopes**2
        matrix = self.kernel(positions, positions)
        matrix[np.diag_indices_from(matrix)] += noise + 1e-9 * self.prior_variance
        self._factor = cholesky(matrix, lower=True, overwrite_a=True, check_finite=False)
        ones, whitened = self._whiten(np.column_stack([np.ones_like(z), z])).T
        self._mean = ones @ whitened / (ones @ ones)
        self._residuals = residuals = whitened - self._mean * ones
        log_lengths = np.log(lengths / _USUAL_LENGTH) / _LENGTH_SPREAD
        squares = residuals @ residuals + log_lengths @ log_lengths + math.log(amplitude) ** 2
        self.misfit = float(squares / 2 + np.log(self._factor.diagonal() / slopes).sum())

    def kernel(self, a: Floats, b: Floats) -> Floats:
        """Matérn's covariance, with ν = 5/2 if the process is smooth and 3/2 otherwise."""
        r = math.sqrt(5 if self._smooth else 3) * cdist(a / self._lengths, b / self._lengths)
        polynomial = 1 + r * (1 + r / 3) if self._smooth else 1 + r
        return np.asarray(self.prior_variance * (polynomial * np.exp(-r)))

    def at(self, positions: Floats) -> "Posterior":
        whitened = self._whiten(self.kernel(positions, self._positions).T).T
        return Posterior(self, positions, self._mean + whitened @ self._residuals, whitened)

    def score(self, z: float) -> float:
        return self._lowest + self._knee * math.sinh(min(max(z / self._knee, -50), 50))

    def noise(self, z: Floats, variances: Floats) -> Floats:
        """The variances in z of new scores with these variances."""
        ratio = np.clip(z / self._knee, 0, 50)
        wall = _WALL_NOISE * self._knee * np.tanh(ratio)
        return np.asarray(variances / np.cosh(ratio) ** 2 + wall**2 + 1e-9 * self.prior_variance)

    def _whiten(self, columns: Floats) -> Floats:
        return np.asarray(solve_triangular(self._factor, columns, lower=True, check_finite=False))


@dataclass(frozen=True)
class Posterior:
    """The distribution of z at some positions.

    Each row of `whitened` is L⁻¹k, where LLᵀ is the trials' covariance, and k their covariance with
    that position.
    """

    process: GaussianProcess
    positions: Floats
    mean: Floats
    whitened: Floats

    @property
    def variance(self) -> Floats:
        explained: Floats = np.einsum("ij,ij->i", self.whitened, self.whitened)
        return np.maximum(self.process.prior_variance - explained, 0)

    def covariance(self, other: "Posterior") -> Floats:
        prior = self.process.kernel(self.positions, other.positions)
        return prior - self.whitened @ other.whitened.T

    def __getitem__(self, rows: list[int] | Indices) -> "Posterior":
        return Posterior(self.process, self.positions[rows], self.mean[rows], self.whitened[rows])

    def extended(self, positions: Floats) -> "Posterior":
        more = self.process.at(positions)
        pairs = (self.positions, positions), (self.mean, more.mean), (self.whitened, more.whitened)
        return Posterior(self.process, *map(np.concatenate, pairs))


def fit(observed: Observations) -> GaussianProcess:
    """The most probable process among those that may vary by the noise of one chunk.

    The hyperparameters move in steps of √2, so that the last bits of the linear algebra, which may
    depend on its threads, do not move them.
    """
    data = observed.positions, observed.scores, observed.variances
    positions, scores, variances = (each[observed.fitted] for each in data)
    axes, lowest = positions.shape[1], np.argsort(scores)[:5]
    least_std = math.sqrt(np.median(observed.chunk_variance(positions[lowest])))
    # With a knee below the noise, the errors of z would no longer be normal.
    least_knee = 4 * math.sqrt(np.median(variances[lowest]))
    first_knee = max(float(np.median(scores) - scores.min()), least_knee)

    def process(smooth: bool, steps: tuple[int, ...]) -> GaussianProcess | None:
        factors = 2 ** (np.array(steps) / 2)
        lengths, knee = _USUAL_LENGTH * factors[:axes], first_knee * factors[-1] ** 2
        if lengths.min() < _SHORTEST or lengths.max() > _LONGEST or knee < least_knee:
            return None
        scales = {"lengths": lengths, "amplitude": factors[-2], "least_std": least_std}
        return GaussianProcess(positions, scores, variances, knee=knee, smooth=smooth, **scales)

    @cache
    def misfit(smooth: bool, steps: tuple[int, ...]) -> float:
        found = process(smooth, steps)
        return found.misfit if found else math.inf

    # Longer lengths go with a larger amplitude, so one move changes them together.
    moves = [np.array([1] * axes + [1, 0]), *np.eye(axes + 2, dtype=int)]
    for_smooth = _descend(partial(misfit, True), (0,) * (axes + 2), moves)
    for_rough = _descend(partial(misfit, False), for_smooth, moves)
    smooth = misfit(True, for_smooth) + _SMOOTH_PENALTY < misfit(False, for_rough)
    fitted = process(smooth, for_smooth if smooth else for_rough)
    assert fitted
    return fitted


def _descend(
    misfit: Callable[[tuple[int, ...]], float], best: tuple[int, ...], moves: Sequence[Indices]
) -> tuple[int, ...]:
    """Coordinate descent on a lattice, until no move gains more than 0.1."""
    while True:
        start = best
        for move, sign in product(moves, (1, -1)):
            while misfit(tried := tuple((best + sign * move).tolist())) < misfit(best) - 0.1:
                best = tried
        if best == start:
            return best
