"""What is sought, and what the trials so far have shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from scipy.special import digamma

from simcore.statistics.estimate import Estimate
from simcore.time_grid import Floats
from sweepspec.spec.ranges import Indices, Place, Range, indices_of, positions_of

# The neighbours' noise counts as much as this many chunks of a trial's own.
_BORROWED_CHUNKS = 8
# Exact values still get a little noise, relative to their size, to keep the algebra sound.
_LEAST_NOISE = 1e-7


class Trial(NamedTuple):
    """A place's estimate from so many chunks. One that failed has no value."""

    place: Place
    chunks: int
    estimate: Estimate


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The precision is `abs_error`, or else `rel_error`, or else that of `most_chunks` chunks.

    `price` forecasts the CPU time of a chunk. It must not come from a clock.
    """

    ranges: Sequence[Range]
    maximize: bool = False
    rel_error: float | None = None
    abs_error: float | None = None
    most_chunks: int
    price: Callable[[Place], float] = lambda place: 1.0


def is_usable(trial: Trial) -> bool:
    return trial.estimate.value is not None and not trial.estimate.bound


def _log_variances(variances: Floats, chunks: NDArray[np.int64], least: float) -> Floats:
    """Logarithms of sample variances, raised by their mean shortfall ln(ν/2) − ψ(ν/2)."""
    # Chunks that agree, by chance or on an exact plateau, must not silence their neighbours.
    noisy = variances[variances > least]
    floor = np.median(noisy) / 100 if len(noisy) else 0
    halves = (chunks - 1) / 2
    return np.asarray(
        np.log(np.maximum(variances, max(floor, least))) + np.log(halves) - digamma(halves)
    )


class Evidence:
    """The trials as arrays. A score is lower where the value is better.

    It is the value's logarithm if all are positive and the precision is relative. At least one
    trial must be usable.
    """

    def __init__(self, problem: Problem, trials: Sequence[Trial]) -> None:
        self.rungs = indices_of(problem.ranges, [trial.place for trial in trials])
        self.positions = positions_of(problem.ranges, self.rungs)
        self.chunks = np.array([trial.chunks for trial in trials])
        self.usable = np.array([is_usable(trial) for trial in trials])
        estimates = [trial.estimate for trial in trials]
        values = np.array([each.value for each in estimates], dtype=float)
        errors = np.array([each.stderr for each in estimates], dtype=float)
        self.sign = -1 if problem.maximize else 1
        self.is_log = problem.abs_error is None and not (values <= 0).any()
        self.scores = self.sign * (np.log(values) if self.is_log else values)
        own = (errors / values if self.is_log else errors) ** 2 * self.chunks
        size = 1.0 if self.is_log else np.abs(values[self.usable]).max() or 1.0
        self._least = (_LEAST_NOISE * size) ** 2
        self._measured = self.usable & np.isfinite(own) & (self.chunks > 1)
        self._log_own = _log_variances(
            own[self._measured], self.chunks[self._measured], self._least
        )

        freedom = np.where(self._measured, self.chunks - 1, 0)
        borrowed = self.chunk_variance(self.positions)
        pooled = freedom * np.nan_to_num(own) + _BORROWED_CHUNKS * borrowed
        # A value without an error is in doubt, and counts as a single chunk.
        self.variances = pooled / (freedom + _BORROWED_CHUNKS) / (freedom + 1)
        # A bound cannot win, but one that is on the bad side does show that the place is bad.
        is_floor = [each.bound == ("upper" if problem.maximize else "lower") for each in estimates]
        is_high = self.scores > np.median(self.scores[self.usable])
        self.fitted = self.usable | (np.array(is_floor) & is_high)

    def chunk_variance(self, positions: Floats) -> Floats:
        """That of one chunk's score, from the nearest trials: a few chunks alone cannot tell.

        Their mean is geometric, so that a wild trial does not drown its neighbours.
        """
        if not self._measured.any():
            return np.full(len(positions), self.scores[self.usable].var() + self._least)
        distances = cdist(positions, self.positions[self._measured])
        count = min(4, distances.shape[1] - 1)
        reach = np.partition(distances, count, axis=1)[:, [count]] + 1e-3
        freedom = np.minimum(self.chunks[self._measured] - 1, _BORROWED_CHUNKS)
        weights = freedom * np.exp(-((distances / reach) ** 2))
        return np.asarray(np.exp(weights @ self._log_own / weights.sum(axis=1)))

    def clearance(self, positions: Floats) -> Floats:
        """1 at a usable trial, 0 at one that failed or gave a bound, and 1/2 midway."""
        if self.usable.all():
            return np.ones(len(positions))
        good, bad = (self._distance(positions, each) for each in (self.usable, ~self.usable))
        return np.asarray(bad / np.maximum(good + bad, 1e-12))

    def nearest_unusable(self, positions: Floats) -> Indices:
        if not len(positions):
            return self.rungs[:0]
        distances = cdist(positions, self.positions[~self.usable])
        return np.asarray(self.rungs[~self.usable][distances.argmin(axis=1)])

    def value(self, score: float) -> float:
        return float(np.exp(self.sign * score) if self.is_log else self.sign * score)

    def _distance(self, positions: Floats, among: NDArray[np.bool_]) -> Floats:
        return np.asarray(cdist(positions, self.positions[among]).min(axis=1))
