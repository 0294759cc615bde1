"""The field on sites along x, and as Fourier modes along y:

    c(x, y) = Σ_q a_q(x)·h_q(y).

Diffusion along y then only multiplies the profile a_q by exp(−D·λ_q), so a step takes one
convolution where a grid takes two. A profile that fades fast needs few taps, or is left out. In
return a walker sums over all q to sense and to deposit, so this suits a sparse crowd.

A vector holds 16 modes at one x, and a line of vectors their profiles. As in `grid`, a convolution
leaves its result displaced along the line, and `shift` adds up these offsets.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import linked
from simcore.kernels.vectors import at, load, load_register, put, register_lanes, store, zeros
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.interface import Coordinates
from simcore.models.lattice.field.plan import STRIP, ProfilePlan
from simcore.models.lattice.field.propagator import (
    NEGLIGIBLE,
    FlatArray,
    aligned_copy,
    convolve_five,
    cut_taps,
    hartley_modes,
    totals,
)
from simcore.time_grid import Floats


class Profiles(NamedTuple):
    side: int
    #: For each line, its reach and a row of taps. The first has the longest reach.
    reaches: NDArray[np.int64]
    taps: FlatArray
    #: For each mode, the factor exp(−α − D·λ_q), and what is then taken from its profile.
    undecayed: FlatArray
    drain: FlatArray
    #: Lines of L vectors and a margin, `pitch` apart.
    values: FlatArray
    pitch: int
    #: Likewise the modes h at y = −1 … L.
    basis: FlatArray
    #: Site x is at places[1 + shift + x] in its line. The table wraps.
    shift: NDArray[np.int64]
    places: NDArray[np.int64]

    def diffuse_and_decay(self) -> None:
        for line in range(len(self.reaches)):
            _convolve_line(self, line)
        put(self.shift, 0, (at(self.shift, 0) + self.side - at(self.reaches, 0)) % self.side)

    def concentrations_around(self, x: int, y: int) -> Any:
        values, basis, x = self.values, self.basis, x + at(self.shift, 0)
        left, centre, right = at(self.places, x), at(self.places, x + 1), at(self.places, x + 2)
        plus_x = plus_y = minus_x = minus_y = zeros(values)
        for start in range(0, len(values), self.pitch):
            here, modes = load(values, start + centre), load(basis, start + (y + 1) * LANES)
            plus_x += load(values, start + right) * modes
            minus_x += load(values, start + left) * modes
            plus_y += here * load(basis, start + (y + 2) * LANES)
            minus_y += here * load(basis, start + y * LANES)
        return totals(plus_x, plus_y, minus_x, minus_y)

    def add_deposit(self, x: int, y: int) -> None:
        values, place = self.values, at(self.places, 1 + at(self.shift, 0) + x)
        for start in range(0, len(values), self.pitch):
            added = load(self.basis, start + (y + 1) * LANES)
            store(values, start + place, load(values, start + place) + added)

    def picture(self, x: Coordinates, y: Coordinates) -> Floats:
        profiles = self.values[self.indices(self.places[1 + self.shift[0] :][: self.side])]
        modes = self.basis[self.indices(LANES * np.arange(1, self.side + 1))].astype(np.float64)
        without_latest = profiles.astype(np.float64)
        np.subtract.at(without_latest, x, modes[y])
        return np.asarray(without_latest @ modes.T)

    def indices(self, places: NDArray[np.int64]) -> NDArray[np.int64]:
        """A row with those of all modes, for each place in a line."""
        modes = np.add.outer(np.arange(0, len(self.values), self.pitch), np.arange(LANES))
        return np.add.outer(places, modes.ravel())


@linked
def _convolve_line(field: Profiles, line: int) -> None:
    """Each result overwrites the vector `longest` places before its own, which is read no more."""
    values, longest, reach = field.values, at(field.reaches, 0), at(field.reaches, line)
    taps = field.taps[line * (longest + 1) :][: reach + 1]
    start, length = line * field.pitch, field.side * LANES
    for place in range(start, start + (longest + reach) * LANES, LANES):
        store(values, place + length, load(values, place))
    # There are only L modes, so the last line may be partly empty.
    for lane in range(0, min(LANES, field.side - line * LANES), register_lanes(values)):
        modes = line * LANES + lane
        for place in range(start + lane, start + length, STRIP * LANES):
            sums = convolve_five(taps, 0.0, values, place + longest * LANES, LANES)
            factor, drain = load_register(field.undecayed, modes), load_register(field.drain, modes)
            for i in range(STRIP):
                store(values, place + i * LANES, sums[i] * factor - drain)


def make_profiles(
    chemistry: Chemistry, plan: ProfilePlan, x: Coordinates, y: Coordinates
) -> Profiles:
    empty = _empty_profiles(chemistry, plan)
    values = aligned_copy(empty.values, single=plan.single)
    deposits = empty.basis[empty.indices(LANES * (y + 1))]
    np.add.at(values, empty.indices(empty.places[1 + x]).ravel(), deposits.ravel())
    return empty._replace(values=values, shift=np.zeros(1, np.int64))


# Short runs set up the same field many times.
@lru_cache(maxsize=2)
def _empty_profiles(chemistry: Chemistry, plan: ProfilePlan) -> Profiles:
    side, lines, longest = chemistry.side, len(plan.reaches), plan.reaches[0]
    # An odd number of cache lines spreads the modes of one site over the cache.
    length = (side + 2 * longest + STRIP) | 1
    modes, rates = hartley_modes(side, min(side, lines * LANES), chemistry.diffusion)
    basis = np.zeros((lines, length, LANES))
    basis[:, : side + 2] = modes.reshape(side + 2, lines, LANES).swapaxes(0, 1)
    undecayed = np.exp(-rates - chemistry.decay)
    taps = np.zeros((lines, longest + 1))
    for row, reach in zip(taps, plan.reaches, strict=True):
        row[: reach + 1] = cut_taps(chemistry.diffusion, side, reach)
    # The first mode loses the new deposits' mean. The others are kept away from denormal numbers.
    drain = np.full(lines * LANES, 2 * NEGLIGIBLE)
    drain[0] = undecayed[0] * chemistry.walkers / side**1.5
    return Profiles(
        side=side,
        reaches=np.array(plan.reaches),
        taps=aligned_copy(taps, single=plan.single),
        undecayed=aligned_copy(undecayed, single=plan.single),
        drain=aligned_copy(drain, single=plan.single),
        values=aligned_copy(np.zeros_like(basis), single=plan.single),
        pitch=length * LANES,
        basis=aligned_copy(basis, single=plan.single),
        shift=np.zeros(1, np.int64),
        places=np.arange(-1, 2 * side) % side * LANES,
    )
