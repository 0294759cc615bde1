"""Finds random numbers that a user's model takes from elsewhere than `rng`.

A source without a seed makes a run differ when it is repeated. One with a seed of its own gives all
chunks the same noise, so that they scatter too little.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from simcore.interface.model import Model
from simcore.interface.parameters import Params
from simcore.models.lattice.base import LatticeModel
from simcore.models.lattice.trajectory import Trajectory
from simcore.statistics.pooling import RunTally

#: The main run that is checked. It is not the first, whose result is awaited.
CHECKED_RUN = 1
#: The names under which that run's tally holds a fault.
UNREPEATABLE, SHARED_NOISE = "is unrepeatable", "shares its noise"
_WARNINGS = {
    UNREPEATABLE: (
        "a chunk gave other numbers when it was run again, so nobody can repeat this result: draw "
        "all random numbers from `rng`, and none from `np.random`, also inside a kernel"
    ),
    SHARED_NOISE: (
        "chunks share their random numbers. If the model sets a seed, the error bars are too "
        "small: draw all random numbers from `rng`"
    ),
}

# The first steps are skipped, since a fixed start may prescribe them.
_SKIPPED_STEPS, _COMPARED_STEPS, _COMPARED_WALKERS = 128, 1024, 16
# With fewer changes of course, two runs could match by chance.
_FEWEST_CHANGES = 16
# For one walker the likeness at a lag is exponentially distributed, so the lag 0 is three times the
# best of a thousand others once in 10⁸ runs. With more walkers it is rarer still.
_PEAK = 3


def warnings(runs: Sequence[RunTally]) -> list[str]:
    """From a point's main runs. Exact copies show shared noise also where no steps are seen."""
    faults = set().union(*runs)
    if len(set(map(repr, runs))) < len(runs):
        faults.add(SHARED_NOISE)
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
    likeness = (abs(np.fft.ifft(spectrum, axis=0)) ** 2).sum(axis=1)
    # Neighbouring accelerations have a step in common.
    return bool(likeness[0] > _PEAK * likeness[2:-1].max())


def _accelerations(
    model: LatticeModel, params: Params, rng: np.random.Generator
) -> NDArray[np.complex128]:
    """By step and walker, the changes of the direction x + iy and, beside them, of the speed."""
    side = params["L"]
    trajectory = Trajectory(model.start(params, rng), side, params.get("N", 1))
    trajectory.skip(_SKIPPED_STEPS)
    blocks = trajectory.blocks(_COMPARED_STEPS)
    sites = np.concatenate([block[:, :_COMPARED_WALKERS].copy() for block in blocks])
    moves = (np.diff(trajectory.coordinates(sites), axis=0) + side // 2) % side - side // 2
    directions = np.sign(moves) @ np.array([1, 1j])
    return np.diff(np.hstack([directions, abs(directions)]), axis=0)
