"""A Gaussian process through noisy scores, which says how sure it is between them.

Scores may span decades while the last percent near the lowest matters. So it models
z = c·asinh((score − lowest)/c), which is the score itself near the lowest and its logarithm far
above. The knee c, the amplitude, the roughness and a length for each axis are the most probable.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial.distance import cdist

from simcore.time_grid import Floats
from sweepspec.spec.ranges import Indices

# A score counts as uncertain by this share of its height above the lowest. Steep walls then need
# not be fitted closely, and do not dictate the lengths on the floor.
_WALL_SLACK = 0.03
# The prior of a length, in units of the range: log-normal, and cut off where an axis would be
# taken for irrelevant on little evidence.
_USUAL_LENGTH, _LENGTH_SPREAD, _LONGEST, _SHORTEST = 0.35, 0.8, 2.0, 0.02
# A smooth fit misplaces a kink, and is sure of it. So it has to be e times as probable.
_SMOOTH_HANDICAP = 1.0
# Walls are steep if they rise by so many knees, and one length is shorter than this.
_STEEP_HEIGHT, _STEEP_LENGTH = 10, 0.3

_Correlation = Callable[[Floats, Floats], Floats]


def smooth(a: Floats, b: Floats) -> Floats:
    """Matérn's correlation with ν = 5/2: (1 + r + r²/3)·exp(−r), where r = √5·distance."""
    r = math.sqrt(5) * cdist(a, b)
    return np.asarray((1 + r * (1 + r / 3)) * np.exp(-r))


def rough(a: Floats, b: Floats) -> Floats:
    """The same with ν = 3/2: (1 + r)·exp(−r), where r = √3·distance."""
    r = math.sqrt(3) * cdist(a, b)
    return np.asarray((1 + r) * np.exp(-r))


@dataclass(frozen=True)
class Beliefs:
    """The posterior of z at some positions. `explained` is what the data take off the prior."""

    scaled: Floats
    mean: Floats
    explained: Floats
    prior: float
    correlation: _Correlation

    @property
    def variance(self) -> Floats:
        known: Floats = np.einsum("ij,ij->i", self.explained, self.explained)
        return np.maximum(self.prior - known, 0)

    def covariance(self, other: "Beliefs") -> Floats:
        prior = self.prior * self.correlation(self.scaled, other.scaled)
        return prior - self.explained @ other.explained.T

    def __getitem__(self, rows: list[int] | Indices) -> "Beliefs":
        return replace(
            self, scaled=self.scaled[rows], mean=self.mean[rows], explained=self.explained[rows]
        )

    def joined(self, other: "Beliefs") -> "Beliefs":
        return Beliefs(
            np.concatenate([self.scaled, other.scaled]),
            np.concatenate([self.mean, other.mean]),
            np.concatenate([self.explained, other.explained]),
            self.prior,
            self.correlation,
        )


class Surface:
    """`misfit` is minus the logarithm of the posterior density of the given settings."""

    def __init__(
        self,
        positions: Floats,
        scores: Floats,
        variances: Floats,
        *,
        lengths: Floats,
        amplitude: float,
        knee: float,
        relief: float,
        correlation: _Correlation,
    ) -> None:
        self._lowest = float(np.min(scores + np.sqrt(variances)))
        self._knee, self._lengths, self._correlation = knee, lengths, correlation
        heights = scores - self._lowest
        self.has_steep_walls = bool(
            heights.max() > _STEEP_HEIGHT * knee and lengths.min() < _STEEP_LENGTH
        )
        z, slopes = knee * np.arcsinh(heights / knee), 1 / np.hypot(1, heights / knee)
        self._prior = amplitude**2 * max(z.var(), (variances * slopes**2).mean())
        # Trials cannot show that the surface is flatter than their noise hides, by longer lengths
        # or otherwise. A fit that assumed so would end the search and miss a shallow well.
        self._prior = max(self._prior, (relief * max(lengths.min() / _USUAL_LENGTH, 1)) ** 2)
        noise = (variances + (_WALL_SLACK * np.maximum(heights, 0)) ** 2) * slopes**2
        self._scaled = positions / lengths
        matrix = self._prior * correlation(self._scaled, self._scaled)
        matrix[np.diag_indices_from(matrix)] += noise + 1e-9 * self._prior
        self._factor = cholesky(matrix, lower=True, overwrite_a=True, check_finite=False)
        ones, whitened = self._whiten(np.column_stack([np.ones_like(z), z])).T
        self._level = ones @ whitened / (ones @ ones)
        self._residuals = whitened - self._level * ones
        surprise = np.log(lengths / _USUAL_LENGTH) / _LENGTH_SPREAD
        self.misfit = float(
            (self._residuals @ self._residuals + surprise @ surprise + math.log(amplitude) ** 2) / 2
            + np.log(self._factor.diagonal() / slopes).sum()
        )

    def at(self, positions: Floats) -> Beliefs:
        scaled = positions / self._lengths
        explained = self._whiten(self._prior * self._correlation(scaled, self._scaled).T).T
        return Beliefs(
            scaled,
            self._level + explained @ self._residuals,
            explained,
            self._prior,
            self._correlation,
        )

    def score(self, z: float) -> float:
        return self._lowest + self._knee * math.sinh(min(max(z / self._knee, -50), 50))

    def noise(self, z: Floats, variances: Floats) -> Floats:
        """The variance in z of a new score with this variance."""
        ratio = np.clip(z / self._knee, 0, 50)
        slack = _WALL_SLACK * self._knee * np.tanh(ratio)
        return np.asarray(variances / np.cosh(ratio) ** 2 + slack**2 + 1e-9 * self._prior)

    def _whiten(self, columns: Floats) -> Floats:
        return np.asarray(solve_triangular(self._factor, columns, lower=True, check_finite=False))


def fit(positions: Floats, scores: Floats, variances: Floats, *, relief: float) -> Surface:
    """The most probable surface among those that may vary by `relief` over a usual length.

    Its settings move in steps of √2, so that the last bits of the linear algebra, which may
    depend on its threads, do not move them.
    """
    axes = positions.shape[1]
    # A knee within the noise would bend the errors.
    least_knee = 4 * math.sqrt(np.median(variances[np.argsort(scores)[:5]]))
    first_knee = max(float(np.median(scores) - scores.min()), least_knee)

    def surface(correlation: _Correlation, steps: tuple[int, ...]) -> Surface | None:
        factors = 2 ** (np.array(steps) / 2)
        lengths, knee = _USUAL_LENGTH * factors[:axes], first_knee * factors[-1] ** 2
        if lengths.min() < _SHORTEST or lengths.max() > _LONGEST or knee < least_knee:
            return None
        settings = {"lengths": lengths, "amplitude": factors[-2], "knee": knee, "relief": relief}
        return Surface(positions, scores, variances, correlation=correlation, **settings)

    @cache
    def misfit(correlation: _Correlation, steps: tuple[int, ...]) -> float:
        found = surface(correlation, steps)
        return found.misfit if found else math.inf

    # Longer lengths go with a larger amplitude, so one move changes them together.
    moves = [np.array([1] * axes + [1, 0]), *np.eye(axes + 2, dtype=int)]
    for_smooth = _descend(partial(misfit, smooth), (0,) * (axes + 2), moves)
    for_rough = _descend(partial(misfit, rough), for_smooth, moves)
    is_smooth = misfit(smooth, for_smooth) + _SMOOTH_HANDICAP < misfit(rough, for_rough)
    fitted = surface(smooth, for_smooth) if is_smooth else surface(rough, for_rough)
    assert fitted
    return fitted


def _descend(
    misfit: Callable[[tuple[int, ...]], float], best: tuple[int, ...], moves: Sequence[Indices]
) -> tuple[int, ...]:
    while True:
        start = best
        for move, sign in product(moves, (1, -1)):
            while misfit(tried := tuple((best + sign * move).tolist())) < misfit(best) - 0.1:
                best = tried
        if best == start:
            return best
