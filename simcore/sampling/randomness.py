"""Finds random numbers that a user's model takes from elsewhere than `rng`.

A source without a seed makes a run differ when it is repeated. One with a seed of its own gives all
chunks the same noise, so that they scatter too little.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from simcore.interface.model import Model
from simcore.interface.parameters import Params
from simcore.interface.search import MEAN_SQUARE, Search
from simcore.models.lattice.base import LatticeModel
from simcore.running.backends import RunInput
from simcore.sampling.series import Series
from simcore.statistics.pooling import RunTally

#: The check's role, and the chunk that makes it: not the first, whose result a user waits for.
ROLE, POSITION = "check of rng", 1
# The names under which its tally holds a fault.
_UNREPEATABLE, _SHARED_NOISE = "is unrepeatable", "shares its noise"
_WARNINGS = {
    _UNREPEATABLE: (
        "a run gave other numbers when it was repeated, so nobody can reproduce this result: draw "
        "all random numbers from `rng`, and none from `np.random`, also inside a kernel"
    ),
    _SHARED_NOISE: (
        "chunks share their random numbers. If the model sets a seed, the error bars are too "
        "small: draw all random numbers from `rng`"
    ),
}

# The first steps are skipped, since a fixed start may prescribe them.
_SKIPPED_STEPS, _COMPARED_WALKERS = 128, 16
_FEWEST_STEPS, _MOST_STEPS, _MOST_VISITS = 32, 1024, 2**20
# With fewer changes of course, two runs could match by chance.
_FEWEST_CHANGES = 16
# For one walker the squared correlation at a lag is exponentially distributed, so the lag 0 gives
# three times the best of a thousand others once in 10⁸ runs. With more walkers it is rarer still.
_PEAK = 3


class RngCheck(Series):
    """Makes its run twice from the same random numbers. The tally names each fault found."""

    def measurements(self, number: int, given: RunInput, own: Search) -> dict[str, Search]:
        model, params, _, request = given
        again = model.search(params, self.stream(number, self.role), request)
        faults = {
            _UNREPEATABLE: not math.isclose(again.passage.mean, own.passage.mean),
            _SHARED_NOISE: shares_noise(model, params, self.stream(number, "noise")),
        }
        return {ROLE: replace(own, others={fault: 1.0 for fault in faults if faults[fault]})}


def warnings(chunks: Sequence[Mapping[str, RunTally]]) -> list[str]:
    """Exact copies among the main runs show shared noise also where no steps are seen.

    But batches of searches from t = 0 may be equal by chance, if their times are small numbers.
    """
    faults = {name for chunk in chunks for name in chunk.get(ROLE, ())}
    distinct = {np.hstack([*chunk["main"].values()]).tobytes() for chunk in chunks}
    if len(distinct) < len(chunks) and MEAN_SQUARE not in chunks[0]["main"]:
        faults.add(_SHARED_NOISE)
    return [warning for fault, warning in _WARNINGS.items() if fault in faults]


def shares_noise(model: Model, params: Params, rng: np.random.Generator) -> bool:
    """Whether two runs from different streams change course alike at the same steps.

    The cross-correlation of their accelerations then has a sharp peak at the lag 0. A drive that
    is periodic or slow gives as much at other lags.
    """
    if not isinstance(model, LatticeModel):
        return False
    one, other = (_accelerations(model, params, stream) for stream in rng.spawn(2))
    if np.count_nonzero(one.any(axis=1) & other.any(axis=1)) < _FEWEST_CHANGES:
        return False
    spectrum = np.fft.fft(one, axis=0) * np.fft.fft(other, axis=0).conj()
    # The modulus also finds walkers that set off in other directions, and then turn alike.
    correlation = (abs(np.fft.ifft(spectrum, axis=0)) ** 2).sum(axis=1)
    # Neighbouring accelerations have a step in common.
    return bool(correlation[0] > _PEAK * correlation[2:-1].max())


def _accelerations(
    model: LatticeModel, params: Params, rng: np.random.Generator
) -> NDArray[np.complex128]:
    """By step and walker, the changes of the direction x + iy and, beside them, of the speed."""
    from simcore.models.lattice.dynamics import LatticeDynamics

    dynamics = LatticeDynamics(advance := model.start(params, rng), params)
    side, walkers = dynamics.side, dynamics.walkers
    dynamics.skip(_SKIPPED_STEPS, dynamics.block)
    # In one call, or a seed that is set in each would look like a periodic drive.
    steps = min(max(_MOST_VISITS // walkers, _FEWEST_STEPS), _MOST_STEPS)
    advance(sites := np.zeros((steps, walkers), np.int32))
    sites = sites[:, :_COMPARED_WALKERS]
    moves = (np.diff(dynamics.coordinates(sites), axis=0) + side // 2) % side - side // 2
    directions = np.sign(moves) @ np.array([1, 1j])
    return np.diff(np.hstack([directions, abs(directions)]), axis=0)
