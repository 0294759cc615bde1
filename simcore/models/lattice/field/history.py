"""The field without a grid: recent deposits one by one, older ones as a few Fourier modes.

    c(x, y) = Σ_deposits g_age(x − x')·g_age(y − y') + Σ_pq a_pq·h_p(x)·h_q(y)

A deposit at (x', y') is in the first sum, the trail, for `ages` steps. Then it moves to the
amplitudes a of the modes h. Both g and h carry half of the decay.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, linked
from simcore.kernels.vectors import at, load, load4, put, shuffler, store, zeros, zeros4
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.interface import Coordinates
from simcore.models.lattice.field.plan import HistoryPlan, vectors_for
from simcore.models.lattice.field.propagator import (
    NEGLIGIBLE,
    FlatArray,
    aligned_copy,
    hartley_modes,
    ring_taps,
    totals,
)
from simcore.time_grid import Floats

# From g at the offsets −1, 0, 1 and 2 along an axis, to its factors for (+x, +y, −x, −y).
_x_factors, _y_factors = shuffler(2, 1, 0, 1), shuffler(1, 2, 1, 0)
# The trail is moved back to the start of its arrays at most once in this many steps.
_SPARE_STEPS = 256


class _Trail(NamedTuple):
    ages: int
    #: green[(age − 1)·pitch + side + d] is the propagator over distance d, for |d| ≤ side.
    green: FlatArray
    pitch: int
    #: Deposits, oldest first, each as −(coordinate + step·pitch), so that one addition gives
    #: its place in `green`.
    x: NDArray[np.int64]
    y: NDArray[np.int64]


class _Modes(NamedTuple):
    per_axis: int
    pitch: int
    #: Row x + 1 holds the orthonormal modes at coordinate x, for −1 ≤ x ≤ side.
    basis: FlatArray
    #: Row x holds them as they are when a deposit at x leaves the trail.
    aged: FlatArray
    amplitudes: FlatArray
    undecayed: FlatArray


class History(NamedTuple):
    trail: _Trail
    modes: _Modes
    side: int
    walkers: int
    #: One number each: the steps that the trail's arrays hold, and their next free index.
    now: NDArray[np.int64]
    filled: NDArray[np.int64]

    def diffuse_and_decay(self) -> None:
        """Every deposit gets a step older, and those that leave the trail enter the modes."""
        trail, modes, count, now = self.trail, self.modes, self.walkers, at(self.now, 0)
        leaving = now - trail.ages
        if modes.per_axis > 1 and leaving >= 0:
            shift, first = leaving * trail.pitch, leaving * count
            for deposit in range(first, first + count):
                x, y = -at(trail.x, deposit) - shift, -at(trail.y, deposit) - shift
                _add_to_modes(modes, x, y, deposit == first)
        now += 1
        if now * count == len(trail.x):
            _rewind(trail, now, count)
            now = trail.ages
        put(self.now, 0, now)
        put(self.filled, 0, now * count)

    def concentrations_around(self, x: int, y: int) -> Any:
        trail, count, now = self.trail, self.walkers, at(self.now, 0)
        first, origin = max(now - trail.ages, 0) * count, (now - 1) * trail.pitch + self.side
        sensed = _sense_trail(trail, first, now * count, origin + x, origin + y)
        if self.modes.per_axis > 1:
            sensed = sensed + _sense_modes(self.modes, x, y)
        return sensed

    def add_deposit(self, x: int, y: int) -> None:
        deposit, shift = at(self.filled, 0), at(self.now, 0) * self.trail.pitch
        put(self.trail.x, deposit, -x - shift)
        put(self.trail.y, deposit, -y - shift)
        put(self.filled, 0, deposit + 1)

    def picture(self, x: Coordinates, y: Coordinates) -> Floats:
        trail, modes, now = self.trail, self.modes, self.now[0]
        recent = slice(max(now - trail.ages, 0) * self.walkers, now * self.walkers)
        places = (now - 1) * trail.pitch + self.side + np.arange(self.side)
        across, along = (trail.green[np.add.outer(d[recent], places)] for d in (trail.x, trail.y))
        basis = modes.basis.reshape(-1, modes.pitch)[1:-1].astype(np.float64)
        old = basis[:, : modes.per_axis] @ modes.amplitudes.reshape(-1, modes.pitch) @ basis.T
        return np.asarray(across.T @ along + old)


@linked
def _footprint(trail: _Trail, deposit: int, x: int, y: int) -> Any:
    """g(x − x')·g(y − y') of one deposit, on the four neighbours."""
    along_x = load4(trail.green, x - 1 + at(trail.x, deposit))
    along_y = load4(trail.green, y - 1 + at(trail.y, deposit))
    return _x_factors(along_x, along_x) * _y_factors(along_y, along_y)


@inlined
def _sense_trail(trail: _Trail, first: int, end: int, x: int, y: int) -> Any:
    """The sum of these deposits' footprints on the four neighbours."""
    # Four sums, so that an addition need not wait for the one before.
    sum0 = sum1 = sum2 = sum3 = zeros4(trail.green)
    rest = end - (end - first) % 4
    for deposit in range(first, rest, 4):
        sum0 = sum0 + _footprint(trail, deposit, x, y)
        sum1 = sum1 + _footprint(trail, deposit + 1, x, y)
        sum2 = sum2 + _footprint(trail, deposit + 2, x, y)
        sum3 = sum3 + _footprint(trail, deposit + 3, x, y)
    for deposit in range(rest, end):
        sum0 = sum0 + _footprint(trail, deposit, x, y)
    return (sum0 + sum1) + (sum2 + sum3)


@inlined
def _add_to_modes(modes: _Modes, x: int, y: int, decays: bool) -> None:
    """a_pq += h_p(x)·h_q(y), faded by the deposit's time in the trail.

    A step's first deposit also `decays` the modes, which saves a pass over them:
    a_pq ← a_pq·exp(−α − D·(λ_p + λ_q)), where λ are the eigenvalues of −∇².
    """
    for column in range(0, modes.pitch, LANES):
        along = load(modes.aged, y * modes.pitch + column)
        for row in range(modes.per_axis):
            i = row * modes.pitch + column
            amplitudes = load(modes.amplitudes, i)
            if decays:
                # The constant keeps modes that get no deposits away from denormal numbers.
                amplitudes = amplitudes * load(modes.undecayed, i) + NEGLIGIBLE
            store(modes.amplitudes, i, amplitudes + along * at(modes.aged, x * modes.pitch + row))


@inlined
def _sense_modes(modes: _Modes, x: int, y: int) -> Any:
    """Σ a_pq·h_p·h_q on the four neighbours: first over p, with q along the lanes."""
    basis, pitch, sensed = modes.basis, modes.pitch, zeros4(modes.basis)
    for column in range(0, pitch, LANES):
        right = centre = left = zeros(basis)
        for row in range(modes.per_axis):
            amplitudes = load(modes.amplitudes, row * pitch + column)
            left = left + amplitudes * at(basis, x * pitch + row)
            centre = centre + amplitudes * at(basis, (x + 1) * pitch + row)
            right = right + amplitudes * at(basis, (x + 2) * pitch + row)
        below, along = load(basis, y * pitch + column), load(basis, (y + 1) * pitch + column)
        above = load(basis, (y + 2) * pitch + column)
        sensed = sensed + totals(right * along, centre * above, left * along, centre * below)
    return sensed


@inlined
def _rewind(trail: _Trail, now: int, count: int) -> None:
    """Moves the last `ages` steps to the start of the arrays."""
    dropped = now - trail.ages
    for deposit in range(trail.ages * count):
        trail.x[deposit] = trail.x[deposit + dropped * count] + dropped * trail.pitch
        trail.y[deposit] = trail.y[deposit + dropped * count] + dropped * trail.pitch


def make_history(
    chemistry: Chemistry, plan: HistoryPlan, x: Coordinates, y: Coordinates
) -> History:
    (trail, modes), count = _empty_parts(chemistry, plan), len(x)
    trail = trail._replace(x=trail.x.copy(), y=trail.y.copy())
    modes = modes._replace(amplitudes=aligned_copy(modes.amplitudes, single=plan.single))
    trail.x[:count], trail.y[:count] = -x, -y
    return History(trail, modes, chemistry.side, count, np.zeros(1, np.int64), np.full(1, count))


@lru_cache(maxsize=2)
def _empty_parts(chemistry: Chemistry, plan: HistoryPlan) -> tuple[_Trail, _Modes]:
    """Short runs and separate boxes share the tables, which take longer to build than to use."""
    return _make_trail(chemistry, plan), _make_modes(chemistry, plan)


def _make_trail(chemistry: Chemistry, plan: HistoryPlan) -> _Trail:
    side, ages = chemistry.side, np.arange(1, plan.ages + 1)
    green = ring_taps(chemistry.diffusion * ages, side)
    green *= np.exp(-chemistry.decay * ages / 2)[:, None]
    # An odd number of cache lines per row spreads the rows over the cache.
    pitch = LANES * (vectors_for(2 * side + 2) | 1)
    rows = aligned_copy(green, single=plan.single).reshape(green.shape)
    deposits = np.zeros((2, (2 * plan.ages + _SPARE_STEPS) * chemistry.walkers), np.int64)
    return _Trail(plan.ages, rows.take(np.arange(pitch) % side, axis=1).ravel(), pitch, *deposits)


def _make_modes(chemistry: Chemistry, plan: HistoryPlan) -> _Modes:
    basis, rates = hartley_modes(chemistry.side, plan.modes, chemistry.diffusion)
    rates += chemistry.decay / 2
    undecayed = np.exp(-np.add.outer(rates[: plan.modes], rates))
    # The mean moves nobody, and without decay it would swamp the other modes.
    undecayed[0, 0] = 0
    return _Modes(
        per_axis=plan.modes,
        pitch=len(rates),
        basis=aligned_copy(basis, single=plan.single),
        aged=aligned_copy(basis[1:-1] * np.exp(-rates * (plan.ages + 1)), single=plan.single),
        amplitudes=aligned_copy(np.zeros_like(undecayed), single=plan.single),
        undecayed=aligned_copy(undecayed, single=plan.single),
    )
