"""Paths and models with known properties, for the observables that watch them."""

import numpy as np

from simcore import SEARCHERS, WARMUP, LatticeModel, Parameter, Request
from simcore.models.lattice.dynamics import LatticeDynamics
from simcore.models.lattice.terrain import Terrain
from simcore.running.loop import Timing, run_loop

# A run reads the headings from so many steps before its window.
LEAD_IN = 16

WALKERS = 3


class Landing(LatticeModel):
    """Each walker lands on a uniformly random site at every step."""

    name = "landing"
    parameters = (
        Parameter(name="L", description="Box side", default=6, integer=True, minimum=3),
        SEARCHERS,
        WARMUP,
    )

    def start(self, params, rng):
        def advance(sites):
            sites[:] = rng.integers(params["L"] ** 2, size=sites.shape)

        return advance


def assert_covers(curve, exact):
    assert (abs(curve.value - exact) <= 4.5 * curve.stderr + 1e-6 * exact).all()


def sums_of(rows, side, name, *, window, targets=None):
    """What a run adds up from these sites, shown in blocks of uneven length."""
    rows = iter([*[rows[0]] * LEAD_IN, *rows])

    def advance(sites):
        sites[:] = [next(rows) for _ in sites]

    dynamics = LatticeDynamics(advance, {"L": side, "N": WALKERS}, Terrain(targets=targets))
    blocks = {"block": 37, "closing_block": 37, "frames": 1}
    start = Timing(warmup=0, window=window, closing=0, cap=500, **blocks)
    return run_loop(dynamics, start, Request.watching([name])).all_sums


def wandering(side, longest, steps=3000):
    """Unwrapped paths that wait and leap, and their sites."""
    moves = np.random.default_rng(side).integers(-longest, longest + 1, (steps, WALKERS, 2))
    paths = moves.cumsum(axis=0)
    return paths, paths % side @ [side, 1]
