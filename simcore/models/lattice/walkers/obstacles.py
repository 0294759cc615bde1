"""Walkers among sites that block and open at random.

A site is a Markov chain that nothing acts on, so its state is drawn only when a walker looks at it,
from the state it had at the last look. That is exact, and makes a step's cost independent of L.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Sites
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.models.lattice.walkers.state import (
    Walkers,
    move,
    neighbouring_site,
    uniform,
)
from simcore.time_grid import Floats

# 32 kB of powers, which stay in the fastest cache. Longer waits are rare.
_TABULATED_WAITS = 4096
# Bit d of a mask is set if direction d is open. Row `mask` lists the open directions, then the
# blocked ones, and ends with the number of open ones.
_OPEN_DIRECTIONS = np.array(
    [[*sorted(range(4), key=lambda d: not mask & (1 << d)), mask.bit_count()] for mask in range(16)]
)


class _Obstacles(NamedTuple):
    fraction: float
    #: A site's departure from `fraction` shrinks by this factor per step; `powers` tabulates it.
    correlation: float
    powers: Floats
    #: Beyond this wait a site has forgotten its state, to double precision.
    horizon: float
    #: Twice the step of the last look, plus 1 if the site was blocked then.
    last_look: NDArray[np.int64]


@inlined
def _is_blocked(obstacles: _Obstacles, site: int, now: int, chance: float) -> int:
    """P(blocked) = f + (was blocked − f)·correlation^wait, where f is the blocked fraction."""
    wait, was_blocked = now - (obstacles.last_look[site] >> 1), obstacles.last_look[site] & 1
    remembered = obstacles.powers[min(wait, _TABULATED_WAITS)]
    if _TABULATED_WAITS <= wait < obstacles.horizon:
        remembered = obstacles.correlation ** float(wait)
    blocked = int(chance <= obstacles.fraction + (was_blocked - obstacles.fraction) * remembered)
    obstacles.last_look[site] = 2 * now + blocked
    return blocked


@lean_kernel
def _advance(walkers: Walkers, obstacles: _Obstacles, now: int, sites: Sites) -> None:
    state = walkers.random_state
    for step in range(len(sites)):
        for walker in range(len(walkers.fast_x)):
            mask = 0
            for direction in range(4):
                site = neighbouring_site(walkers, walker, direction)
                blocked = _is_blocked(obstacles, site, now + step, uniform(state))
                mask |= (1 - blocked) << direction
            if mask:
                choice = int((1 - uniform(state)) * _OPEN_DIRECTIONS[mask, 4])
                move(walkers, walker, _OPEN_DIRECTIONS[mask, choice])
            sites[step, walker] = walkers.site[walker]


class ObstacleWalk:
    def __init__(
        self, rng: np.random.Generator, walkers: Walkers, *, fraction: float, spell: float
    ) -> None:
        self._rng, self.walkers, self._now = rng, walkers, 0
        # 1 − P(opening) − P(blocking), which are 1/spell and f/(1 − f) times that.
        correlation = max(1 - 1 / (spell * (1 - fraction)), -1.0)
        # e⁻⁴⁰ is lost in a double. The bounds keep the logarithm finite and below 0.
        horizon = -40 / math.log(min(max(abs(correlation), 1e-20), 1 - 1e-16))
        waits = np.arange(min(_TABULATED_WAITS, int(horizon) + 1))
        powers = np.zeros(_TABULATED_WAITS + 1)
        powers[waits] = correlation**waits
        last_look = (rng.random(walkers.side**2) < fraction).astype(np.int64)
        self._obstacles = _Obstacles(fraction, correlation, powers, horizon, last_look)

    def advance(self, sites: Sites) -> None:
        _advance(self.walkers, self._obstacles, self._now, sites)
        self._now += len(sites)

    def picture(self) -> Floats:
        """1 on the sites that are blocked. It looks at every site, and so draws their states."""
        fraction, correlation, _, _, last_look = self._obstacles
        looked, was_blocked = np.divmod(last_look, 2)
        with np.errstate(under="ignore"):
            chance = fraction + (was_blocked - fraction) * correlation ** (self._now - looked)
        blocked = self._rng.random(len(last_look)) < chance
        last_look[:] = 2 * self._now + blocked
        return np.asarray(blocked.reshape(self.walkers.side, -1), dtype=np.float64)
