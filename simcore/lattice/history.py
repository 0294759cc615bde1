"""The field without a grid: recent deposits one by one, older ones as a few Fourier modes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, lean_kernel
from simcore.lattice.base import Sites
from simcore.lattice.plan import LANES, Chemistry, History, whole_vectors
from simcore.lattice.propagator import NEGLIGIBLE, Floats, mode_rates, ring_taps, table, totals
from simcore.lattice.simd import at, load, load4, shuffler, store, zeros, zeros4
from simcore.lattice.walkers import Walkers, jump

_neighbour_order = shuffler(2, 6, 0, 4)
_SPARE_STEPS = 256


class _Trail(NamedTuple):
    ages: int
    #: green[(age − 1)·pitch + side + d] is the propagator over distance d, for |d| ≤ side.
    green: Floats
    pitch: int
    #: Deposits, oldest first, each as −(coordinate + step·pitch), so that one addition gives
    #: its place in `green`.
    x: NDArray[np.int64]
    y: NDArray[np.int64]


class _Modes(NamedTuple):
    per_axis: int
    pitch: int
    #: Row x + 1 holds the orthonormal modes at coordinate x, for −1 ≤ x ≤ side.
    basis: Floats
    #: Row x holds them as they are when a deposit at x leaves the trail.
    aged: Floats
    amplitudes: Floats
    survival: Floats


@inlined
def _sense_trail(trail: _Trail, first: int, end: int, x: int, y: int) -> Any:
    green = trail.green
    # Two sets of sums halve the wait for the previous addition.
    across = along = across_too = along_too = zeros4(green)
    for deposit in range(first, end - 1, 2):
        i, j = x + at(trail.x, deposit), y + at(trail.y, deposit)
        across = across + load4(green, i - 1) * at(green, j)
        along = along + load4(green, j - 1) * at(green, i)
        i, j = x + at(trail.x, deposit + 1), y + at(trail.y, deposit + 1)
        across_too = across_too + load4(green, i - 1) * at(green, j)
        along_too = along_too + load4(green, j - 1) * at(green, i)
    if (end - first) & 1:
        i, j = x + at(trail.x, end - 1), y + at(trail.y, end - 1)
        across = across + load4(green, i - 1) * at(green, j)
        along = along + load4(green, j - 1) * at(green, i)
    return _neighbour_order(across + across_too, along + along_too)


@inlined
def _decay_modes(modes: _Modes) -> None:
    for i in range(0, len(modes.amplitudes), LANES):
        # The constant keeps modes that get no deposits away from denormal numbers.
        store(modes.amplitudes, i, load(modes.amplitudes, i) * load(modes.survival, i) + NEGLIGIBLE)


@inlined
def _add_to_modes(modes: _Modes, x: int, y: int) -> None:
    for column in range(0, modes.pitch, LANES):
        along = load(modes.aged, y * modes.pitch + column)
        for row in range(modes.per_axis):
            i = row * modes.pitch + column
            added = along * at(modes.aged, x * modes.pitch + row)
            store(modes.amplitudes, i, load(modes.amplitudes, i) + added)


@inlined
def _sense_modes(modes: _Modes, x: int, y: int) -> Any:
    basis, pitch, levels = modes.basis, modes.pitch, zeros4(modes.basis)
    for column in range(0, pitch, LANES):
        right = centre = left = zeros(basis)
        for row in range(modes.per_axis):
            amplitudes = load(modes.amplitudes, row * pitch + column)
            left = left + amplitudes * at(basis, x * pitch + row)
            centre = centre + amplitudes * at(basis, (x + 1) * pitch + row)
            right = right + amplitudes * at(basis, (x + 2) * pitch + row)
        below, along = load(basis, y * pitch + column), load(basis, (y + 1) * pitch + column)
        above = load(basis, (y + 2) * pitch + column)
        levels = levels + totals(right * along, centre * above, left * along, centre * below)
    return levels


@lean_kernel
def _advance(trail: _Trail, modes: _Modes, now: int, walkers: Walkers, sites: Sites) -> int:
    count = len(walkers.x)
    for step in range(len(sites)):
        if now * count == len(trail.x):
            dropped = now - trail.ages
            for deposit in range(trail.ages * count):
                trail.x[deposit] = trail.x[deposit + dropped * count] + dropped * trail.pitch
                trail.y[deposit] = trail.y[deposit + dropped * count] + dropped * trail.pitch
            now = trail.ages
        for walker in range(count):
            trail.x[now * count + walker] = -walkers.x[walker] - now * trail.pitch
            trail.y[now * count + walker] = -walkers.y[walker] - now * trail.pitch
        leaving = now - trail.ages
        if modes.per_axis > 1 and leaving >= 0:
            _decay_modes(modes)
            for deposit in range(leaving * count, (leaving + 1) * count):
                shift = leaving * trail.pitch
                _add_to_modes(modes, -trail.x[deposit] - shift, -trail.y[deposit] - shift)
        first, origin = max(leaving + 1, 0) * count, now * trail.pitch + walkers.side
        now += 1
        for walker in range(count):
            x, y = walkers.x[walker], walkers.y[walker]
            levels = _sense_trail(trail, first, now * count, origin + x, origin + y)
            if modes.per_axis > 1:
                levels = levels + _sense_modes(modes, x, y)
            store(walkers.levels, 4 * walker, levels)
        jump(walkers, sites, step)
    return now


def _make_trail(chemistry: Chemistry, plan: History) -> _Trail:
    side, ages = chemistry.side, np.arange(1, plan.ages + 1)
    green = ring_taps(chemistry.diffusion * ages, side)
    green *= np.exp(-chemistry.decay * ages / 2)[:, None]
    # An odd number of cache lines per row spreads the rows over the cache.
    pitch = LANES * (whole_vectors(2 * side + 2) | 1)
    rows = table(green, single=plan.single).reshape(green.shape)
    deposits = np.zeros((2, (2 * plan.ages + _SPARE_STEPS) * chemistry.walkers), np.int64)
    return _Trail(plan.ages, rows.take(np.arange(pitch) % side, axis=1).ravel(), pitch, *deposits)


def _make_modes(chemistry: Chemistry, plan: History) -> _Modes:
    side, pitch, order = chemistry.side, LANES * whole_vectors(plan.modes), np.arange(plan.modes)
    # Hartley's modes cos + sin are real, and each decays at a single rate.
    wavenumbers = (order + 1) // 2 * (-1) ** order
    angles = 2 * np.pi / side * (np.outer(np.arange(-1, side + 1), wavenumbers) % side)
    basis = np.zeros((side + 2, pitch))
    basis[:, order] = np.round(np.cos(angles) + np.sin(angles), 15) / np.sqrt(side)
    rates = np.full(pitch, np.inf)
    rates[order] = chemistry.diffusion * mode_rates(side)[abs(wavenumbers)] + chemistry.decay / 2
    survival = np.exp(-np.add.outer(rates[order], rates))
    # The mean moves nobody, and without decay it would swamp the other modes.
    survival[0, 0] = 0
    return _Modes(
        per_axis=plan.modes,
        pitch=pitch,
        basis=table(basis, single=plan.single),
        aged=table(basis[1:-1] * np.exp(-rates * (plan.ages + 1)), single=plan.single),
        amplitudes=table(np.zeros_like(survival), single=plan.single),
        survival=table(survival, single=plan.single),
    )


class HistoryWalk:
    def __init__(self, walkers: Walkers, chemistry: Chemistry, plan: History) -> None:
        self.walkers, self._now = walkers, 0
        self._trail, self._modes = _make_trail(chemistry, plan), _make_modes(chemistry, plan)

    def advance(self, sites: Sites) -> None:
        self._now = _advance(self._trail, self._modes, self._now, self.walkers, sites)

    def relief(self) -> NDArray[np.float64]:
        """The field, up to a constant."""
        trail, modes, side, count = self._trail, self._modes, self.walkers.side, len(self.walkers.x)
        recent = slice(max(self._now - trail.ages, 0) * count, self._now * count)
        places = (self._now - 1) * trail.pitch + side + np.arange(side)
        across, along = (trail.green[np.add.outer(d[recent], places)] for d in (trail.x, trail.y))
        basis = modes.basis.reshape(-1, modes.pitch)[1:-1].astype(np.float64)
        old = basis[:, : modes.per_axis] @ modes.amplitudes.reshape(-1, modes.pitch) @ basis.T
        return np.asarray(across.T @ along + old)
