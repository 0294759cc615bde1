"""The field on every site, with deposits and readings on single sites.

A pass applies c ← exp(stride·(D∇² − α))·c, as the two convolutions of `propagator`. Usually the
stride is 1: then each step is one pass, the phase is always 0, and fading = unfading = 1.

The box is cut into 4 × 4 tiles, one for each lane of a vector. A vector holds the same site of
every tile, so a site's neighbour is in the same lane of another vector, and a convolution is plain
arithmetic on a line of vectors. Lanes mix only in the margin, which continues each tile backwards
with the sites of the previous one.

A line has its margin of 2·reach only in front, so a pass stores the result for site x at
x + reach. Instead of copying it back, `shift` adds up these offsets, and `place_of` applies them.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, linked
from simcore.kernels.doubles import aligned_zeros
from simcore.kernels.vectors import at, gather4, load, put, shuffler, store, where
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.interface import Coordinates
from simcore.models.lattice.field.plan import STRIP, TILES, GridPlan
from simcore.models.lattice.field.propagator import (
    FlatArray,
    Stencil,
    aligned_copy,
    convolve,
    convolve_strip,
    field_at_phase,
    make_stencil,
)
from simcore.time_grid import Floats

_LANE_OF_TILE = np.arange(LANES).reshape(TILES, TILES)
_previous_in_x, _previous_in_y = (
    shuffler(*np.roll(_LANE_OF_TILE, 1, axis).ravel().tolist()) for axis in (0, 1)
)


class Grid(NamedTuple):
    stencil: Stencil
    #: One number each: the steps since the last pass, and how far the stored field has drifted.
    phase: NDArray[np.int64]
    shift: NDArray[np.int64]
    side: int
    #: The sites along a tile. Unless 4 divides L, some tiles are one site shorter.
    length: int
    #: A vector for x and one for y, with 1 in the lanes of the tiles of full length.
    is_long: FlatArray
    #: The times that a margin is filled. At L = 3 one tile is empty, and passes on in a second
    #: round what it got in the first.
    rounds: int
    #: Room for the margin of the first line, then lines of vectors, `pitch` apart. They run
    #: along x in `values` and along y in `scratch`.
    values: FlatArray
    scratch: FlatArray
    pitch: int
    #: Site (x, y) is values[x_places[1 + shift + x] + y_places[1 + shift + y]]. The tables wrap.
    x_places: NDArray[np.int64]
    y_places: NDArray[np.int64]

    def diffuse_and_decay(self) -> None:
        """A stride ends with a pass. In between, only the phase changes."""
        phase = at(self.phase, 0) + 1
        if phase == self.stencil.stride:
            convolve_tiles(self)
            put(self.shift, 0, (at(self.shift, 0) + len(self.stencil.taps) - 1) % self.side)
            phase = 0
        put(self.phase, 0, phase)

    def concentrations_around(self, x: int, y: int) -> Any:
        stored = stored_around(self, at(self.shift, 0), x, y)
        return stored * at(self.stencil.fading, at(self.phase, 0))

    def add_deposit(self, x: int, y: int) -> None:
        place, amount = place_of(self, x, y), at(self.stencil.unfading, at(self.phase, 0))
        put(self.values, place, at(self.values, place) + amount)

    def picture(self, x: Coordinates, y: Coordinates) -> Floats:
        places, values, phase = self.places(), self.values.astype(np.float64), int(self.phase[0])
        np.add.at(values, places[x, y], -self.stencil.unfading[phase])
        return field_at_phase(values[places], self.stencil, phase)

    def places(self) -> NDArray[np.int64]:
        """Where each site [x, y] is stored."""
        box = 1 + self.shift[0] + np.arange(self.side)
        return np.asarray(self.x_places[box, None] + self.y_places[box])


@inlined
def place_of(grid: Grid, x: int, y: int) -> int:
    """Where the site (x, y) is stored. Both may be from −1 to L."""
    shift = at(grid.shift, 0)
    place: int = at(grid.x_places, 1 + shift + x) + at(grid.y_places, 1 + shift + y)
    return place


@linked
def stored_around(grid: Grid, shift: int, x: int, y: int) -> Any:
    """The values on a site's four neighbours. A loop is faster if it reads `shift` only once."""
    xs, ys, x, y = grid.x_places, grid.y_places, 1 + shift + x, 1 + shift + y
    return gather4(
        grid.values,
        at(xs, x + 1) + at(ys, y),
        at(xs, x) + at(ys, y + 1),
        at(xs, x - 1) + at(ys, y),
        at(xs, x) + at(ys, y - 1),
    )


@inlined
def _fill_margin(grid: Grid, values: FlatArray, start: int, width: int, axis: int) -> None:
    """Writes the margin before a line. It overwrites earlier lines, which are convolved already."""
    is_long, span = load(grid.is_long, axis * LANES) > 0, grid.length * LANES
    for _ in range(grid.rounds):
        for n in range(1, width + 1):
            place = start - n * LANES
            ends = where(is_long, load(values, place + span), load(values, place + span - LANES))
            store(values, place, _previous_in_y(ends, ends) if axis else _previous_in_x(ends, ends))


@linked
def convolve_tiles(grid: Grid) -> None:
    """Convolves along x and then along y. A line of the source becomes a column of the target."""
    source, target, pitch, drain = grid.values, grid.scratch, grid.pitch, 0.0
    taps, reach = grid.stencil.taps, len(grid.stencil.taps) - 1
    for axis in range(2):
        for line in range(grid.length):
            _fill_margin(grid, source, 2 * reach * LANES + line * pitch, 2 * reach, axis)
            centre, place = reach * LANES + line * pitch, (2 * reach + line) * LANES
            left = grid.length
            # A strip that overhangs the line is cheaper than three single vectors.
            while left > STRIP // 2:
                convolve_strip(taps, drain, source, centre, LANES, target, place, pitch)
                centre, place, left = centre + STRIP * LANES, place + STRIP * pitch, left - STRIP
            while left > 0:
                store(target, place, convolve(taps, drain, source, centre, LANES))
                centre, place, left = centre + LANES, place + pitch, left - 1
        source, target, drain = target, source, grid.stencil.drain


def empty_grid(stencil: Stencil, side: int, plan: GridPlan) -> Grid:
    tiling, dtype = _tiling(side, plan), np.float32 if plan.single else np.float64
    size = (2 * plan.reach + STRIP) * LANES + (tiling["length"] + STRIP) * tiling["pitch"]
    return Grid(
        stencil=stencil,
        phase=np.zeros(1, np.int64),
        shift=np.zeros(1, np.int64),
        values=aligned_zeros(size, dtype=dtype),
        scratch=aligned_zeros(size, dtype=dtype),
        **tiling,
    )


@lru_cache(maxsize=4)
def _tiling(side: int, plan: GridPlan) -> dict[str, Any]:
    """The members of a grid that never change. Short runs set up many grids."""
    lengths = np.array([len(part) for part in np.array_split(np.arange(side), TILES)])
    length, margin = int(lengths[0]), 2 * plan.reach
    is_long = np.broadcast_to(lengths == length, (TILES, TILES))
    # An odd number of cache lines per line spreads a column over the cache.
    pitch = LANES * (length | 1)
    wrapped = np.arange(-1, 2 * side) % side
    tile = np.repeat(np.arange(TILES), lengths)[wrapped]
    position = np.concatenate([np.arange(count) for count in lengths])[wrapped]
    return {
        "side": side,
        "length": length,
        "is_long": aligned_copy([is_long.T, is_long], single=plan.single),
        "rounds": 1 if lengths.all() else 2,
        "pitch": pitch,
        "x_places": (margin + position) * LANES + TILES * tile,
        "y_places": position * pitch + tile,
    }


def make_grid(chemistry: Chemistry, plan: GridPlan, x: Coordinates, y: Coordinates) -> Grid:
    grid = empty_grid(make_stencil(chemistry, plan), chemistry.side, plan)
    np.add.at(grid.values, grid.x_places[1 + x] + grid.y_places[1 + y], grid.stencil.unfading[0])
    return grid
