"""Which place looks best on a fitted surface, and which others could still be better."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from service.optima.surface import Surface
from service.optima.trials import Evidence
from simcore.time_grid import Floats
from sweepspec.spec.ranges import Indices, Range, nearest, positions_of

# A place could be the best unless it trails by this many standard deviations. Near a smooth
# minimum 1 would give 95%; the rest is for distant rivals, and for surfaces unlike the fit.
DEVIATIONS = 2.0
# By `Evidence.clearance`: below the first a place is given up, and above the second it may win.
_HOPELESS, _SAFE = 0.25, 0.95
# On a level floor the fit takes noise for bumps, and the lowest of many is flattered. So a place
# still contends if it misses by this share of the largest lead. A bowl's interval gains 11%.
_ALLOWANCE = 0.5
# Chosen, not derived. The coverage on the made-up surfaces of the tests shows that they suffice.
_SCATTERED_PER_AXIS, _ZOOMS, _OFFSPRING_PER_AXIS = 150, 4, 80


class Survey:
    """Many places, dense where it matters, each compared with the one at the row `best`.

    `lag` is how far a place trails that one, and `doubt` is the standard deviation of the lag.
    """

    def __init__(
        self,
        ranges: Sequence[Range],
        evidence: Evidence,
        surface: Surface,
        rng: np.random.Generator,
    ) -> None:
        self._ranges, self._evidence, self._rng = ranges, evidence, rng
        # Some fall outside, and so come to lie on the ends.
        scattered = rng.uniform(-0.1, 1.1, (_SCATTERED_PER_AXIS * len(ranges), len(ranges)))
        self.rungs = self._hopeful(np.concatenate([evidence.rungs, nearest(ranges, scattered)]))
        self.beliefs = surface.at(positions_of(ranges, self.rungs))
        self._compare()
        for _ in range(_ZOOMS):
            if len(more := self._hopeful(self._near_those_that_matter())):
                self.rungs = np.concatenate([self.rungs, more])
                self.beliefs = self.beliefs.joined(surface.at(positions_of(ranges, more)))
                self._compare()

    @property
    def lead(self) -> Floats:
        """By how much each place could be better than the best."""
        return np.asarray(DEVIATIONS * self.doubt - self.lag)

    @property
    def promise(self) -> Floats:
        """The expected improvement on the best."""
        ratio = -self.lag / self.doubt
        density = np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
        return np.asarray(np.maximum(self.doubt * (ratio * ndtr(ratio) + density), 0))

    @property
    def contending(self) -> Indices:
        """The rows of the places that could be the best."""
        return np.flatnonzero(self.lead >= -_ALLOWANCE * self.lead.max())

    def _compare(self) -> None:
        self.positions = positions_of(self._ranges, self.rungs)
        self.clearance = self._evidence.clearance(self.positions)
        mean, variance = self.beliefs.mean, self.beliefs.variance
        self.best = int(np.argmin(np.where(self.clearance >= _SAFE, mean, np.inf)))
        shared = self.beliefs.covariance(self.beliefs[[self.best]])[:, 0]
        self.lag = mean - mean[self.best]
        least = 1e-14 * self.beliefs.prior
        self.doubt = np.sqrt(np.maximum(variance + variance[self.best] - 2 * shared, least))

    def _hopeful(self, rungs: Indices) -> Indices:
        rungs = np.array(list(dict.fromkeys(map(tuple, rungs.tolist()))))
        clearance = self._evidence.clearance(positions_of(self._ranges, rungs))
        return np.asarray(rungs[clearance > _HOPELESS])

    def _near_those_that_matter(self) -> Indices:
        """Steps of all sizes from the best, its strongest rivals and the outermost contenders."""
        rng, axes = self._rng, len(self._ranges)
        inside = self.contending
        spread = self.positions[inside]
        outermost = inside[np.concatenate([spread.argmin(axis=0), spread.argmax(axis=0)])]
        strongest = np.argsort(-self.lead, kind="stable")[: 2 * axes]
        parents = np.concatenate([[self.best] * 2 * axes, strongest, outermost, outermost])
        count = _OFFSPRING_PER_AXIS * axes
        sizes = 10 ** rng.uniform(-2, -0.3, (count, 1)) * (np.ptp(spread, axis=0) + 0.05)
        steps = sizes * rng.standard_normal((count, axes))
        return nearest(self._ranges, self.positions[rng.choice(parents, count)] + steps)
