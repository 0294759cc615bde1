"""The field on every site, with deposits and readings on single sites.

The box is cut into 4 × 4 tiles, one for each lane of a vector. A vector holds the same site of
every tile, so a site's neighbour is in the same lane of another vector, and a convolution is plain
arithmetic on a line of vectors. Lanes mix only in the margin, which continues each tile backwards
with the sites of the previous one.

A line has no margin at its end, so a pass stores its results `reach` places further on than
they belong. The stored field thus drifts through the box, and look-ups add that shift.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Sites
from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.vectors import at, gather4, load, put, shuffler, store, where
from simcore.models.lattice.accuracy import Chemistry, grid_resolves_arrivals
from simcore.models.lattice.jump import choose_direction, choose_directions, jump, rejects
from simcore.models.lattice.plan import BAND, TILES, GridPlan
from simcore.models.lattice.propagator import Table, table
from simcore.models.lattice.stencil import Stencil, carried, convolve, convolve_band, make_stencil
from simcore.models.lattice.walkers import Walkers, move, neighbour

# Walkers that choose together in the sequential update. More would get in each other's way in a
# small box, and fewer would leave the processor waiting for each draw.
_BATCH = 32
# With fewer walkers than this, batches save no time.
_FEWEST_IN_BATCHES = 8

_LANE_OF_TILE = np.arange(LANES).reshape(TILES, TILES)
_previous_in_x, _previous_in_y = (
    shuffler(*np.roll(_LANE_OF_TILE, 1, axis).ravel().tolist()) for axis in (0, 1)
)


class Tiles(NamedTuple):
    side: int
    #: The sites along a tile. Unless 4 divides L, some tiles are one site shorter.
    length: int
    #: A vector for x and one for y, with 1 in the lanes of the tiles of full length.
    is_long: Table
    #: The times that a margin is filled. At L = 3 one tile is empty, and passes on in a second
    #: round what it got in the first.
    rounds: int
    #: Room for the margin of the first line, then lines of vectors, `pitch` apart. They run
    #: along x in `values` and along y in `scratch`.
    values: Table
    scratch: Table
    pitch: int
    #: Site (x, y) is values[x_places[1 + shift + x] + y_places[1 + shift + y]]. The tables wrap.
    x_places: NDArray[np.int64]
    y_places: NDArray[np.int64]


@inlined
def _fill_margin(tiles: Tiles, grid: Table, start: int, width: int, axis: int) -> None:
    """Writes the margin before a line. It overwrites earlier lines, which are convolved already."""
    is_long, span = load(tiles.is_long, axis * LANES) > 0, tiles.length * LANES
    for _ in range(tiles.rounds):
        for n in range(1, width + 1):
            place = start - n * LANES
            ends = where(is_long, load(grid, place + span), load(grid, place + span - LANES))
            store(grid, place, _previous_in_y(ends, ends) if axis else _previous_in_x(ends, ends))


@linked
def diffuse_tiles(tiles: Tiles, stencil: Stencil) -> None:
    """Convolves along x and then along y. A line of the source becomes a column of the target."""
    source, target, pitch, drain = tiles.values, tiles.scratch, tiles.pitch, 0.0
    taps, reach = stencil.taps, len(stencil.taps) - 1
    for axis in range(2):
        for line in range(tiles.length):
            _fill_margin(tiles, source, 2 * reach * LANES + line * pitch, 2 * reach, axis)
            centre, place = reach * LANES + line * pitch, (2 * reach + line) * LANES
            left = tiles.length
            # A band that overhangs the line is cheaper than three single vectors.
            while left > BAND // 2:
                convolve_band(taps, drain, source, centre, LANES, target, place, pitch)
                centre, place, left = centre + BAND * LANES, place + BAND * pitch, left - BAND
            while left > 0:
                store(target, place, convolve(taps, drain, source, centre, LANES))
                centre, place, left = centre + LANES, place + pitch, left - 1
        source, target, drain = target, source, stencil.drain


@inlined
def place_of(tiles: Tiles, shift: int, x: int, y: int) -> int:
    place: int = at(tiles.x_places, 1 + shift + x) + at(tiles.y_places, 1 + shift + y)
    return place


@inlined
def _place_ahead(tiles: Tiles, shift: int, walkers: Walkers, walker: int, direction: int) -> int:
    x, y = neighbour(walkers, walker, direction)
    return place_of(tiles, shift, x, y)


@linked
def _sense(tiles: Tiles, shift: int, scale: float, walkers: Walkers, walker: int) -> None:
    """A neighbour's concentration is its stored value times `scale`."""
    x, y = at(walkers.x, walker), at(walkers.y, walker)
    stored = gather4(
        tiles.values,
        place_of(tiles, shift, x + 1, y),
        place_of(tiles, shift, x, y + 1),
        place_of(tiles, shift, x - 1, y),
        place_of(tiles, shift, x, y - 1),
    )
    store(walkers.sensed, 4 * walker, stored * scale)


@inlined
def _tick(tiles: Tiles, stencil: Stencil, phase: int, shift: int) -> tuple[int, int]:
    """The phase of the stride and the shift after one more step. A stride ends with a pass."""
    if phase + 1 < stencil.stride:
        return phase + 1, shift
    diffuse_tiles(tiles, stencil)
    return 0, (shift + len(stencil.taps) - 1) % tiles.side


@lean_kernel
def _advance(
    tiles: Tiles, stencil: Stencil, phase: int, shift: int, walkers: Walkers, sites: Sites
) -> tuple[int, int]:
    """Each step diffuses the field. Then all walkers sense it, all jump, and all deposit."""
    for step in range(len(sites)):
        phase, shift = _tick(tiles, stencil, phase, shift)
        scale, deposit = at(stencil.fading, phase), at(stencil.unfading, phase)
        for walker in range(len(walkers.x)):
            _sense(tiles, shift, scale, walkers, walker)
        jump(walkers, sites, step)
        for walker in range(len(walkers.x)):
            place = place_of(tiles, shift, at(walkers.x, walker), at(walkers.y, walker))
            put(tiles.values, place, at(tiles.values, place) + deposit)
    return phase, shift


@lean_kernel
def _advance_in_batches(
    tiles: Tiles, stencil: Stencil, phase: int, shift: int, walkers: Walkers, sites: Sites
) -> tuple[int, int]:
    """The same, but walkers deposit as they land, so that jumping in turn costs next to nothing.

    A batch senses the arrivals of earlier batches as part of the field. Only those of its own
    batch can make a walker reject its choice. In the parallel update, all walkers are one batch.
    """
    values, count, in_turn = tiles.values, len(walkers.x), len(walkers.landed) > 0
    batch = _BATCH if in_turn else count
    for step in range(len(sites)):
        phase, shift = _tick(tiles, stencil, phase, shift)
        scale, deposit = at(stencil.fading, phase), at(stencil.unfading, phase)
        end = 0
        while end < count:
            first, end = end, min(end + batch, count)
            for walker in range(first, end):
                _sense(tiles, shift, scale, walkers, walker)
            choose_directions(walkers, first, end)
            for walker in range(first, end):
                direction = at(walkers.chosen, walker)
                place = _place_ahead(tiles, shift, walkers, walker, direction)
                arrivals = at(values, place) * scale - at(walkers.sensed, 4 * walker + direction)
                if in_turn and rejects(walkers, walker, arrivals):
                    _sense(tiles, shift, scale, walkers, walker)
                    direction = choose_direction(walkers, walker)
                    place = _place_ahead(tiles, shift, walkers, walker, direction)
                put(sites, step * count + walker, move(walkers, walker, direction))
                put(values, place, at(values, place) + deposit)
    return phase, shift


def make_tiles(side: int, plan: GridPlan) -> Tiles:
    lengths = np.array([len(part) for part in np.array_split(np.arange(side), TILES)])
    length, margin = int(lengths[0]), 2 * plan.reach
    is_long = np.broadcast_to(lengths == length, (TILES, TILES))
    # An odd number of cache lines per line spreads a column over the cache.
    pitch = LANES * (length | 1)
    blank = np.zeros((margin + BAND) * LANES + (length + BAND) * pitch)
    wrapped = np.arange(-1, 2 * side) % side
    tile = np.repeat(np.arange(TILES), lengths)[wrapped]
    position = np.concatenate([np.arange(count) for count in lengths])[wrapped]
    return Tiles(
        side=side,
        length=length,
        is_long=table([is_long.T, is_long], single=plan.single),
        rounds=1 if lengths.all() else 2,
        values=table(blank, single=plan.single),
        scratch=table(blank, single=plan.single),
        pitch=pitch,
        x_places=(margin + position) * LANES + TILES * tile,
        y_places=position * pitch + tile,
    )


class GridWalk:
    def __init__(self, walkers: Walkers, chemistry: Chemistry, plan: GridPlan) -> None:
        self.walkers, self._chemistry, self._phase, self._shift = walkers, chemistry, 0, 0
        self._tiles = make_tiles(chemistry.side, plan)
        self._stencil = make_stencil(chemistry, plan)
        # A step ends with the deposits for the next, so the first ones are made here.
        self._add_deposits(self._tiles.values, 1)
        can_batch = not chemistry.in_turn or (
            chemistry.beta > 0 and grid_resolves_arrivals(chemistry, plan.stride, plan.single)
        )
        is_crowd = chemistry.walkers >= _FEWEST_IN_BATCHES
        self._kernel = _advance_in_batches if can_batch and is_crowd else _advance

    def advance(self, sites: Sites) -> None:
        self._phase, self._shift = self._kernel(
            self._tiles, self._stencil, self._phase, self._shift, self.walkers, sites
        )

    def concentration(self) -> NDArray[np.float64]:
        """The field before the walkers' latest deposits, up to a constant."""
        values, box = self._tiles.values.astype(np.float64), np.arange(self._tiles.side)
        self._add_deposits(values, -1)
        stored = values[self._places(box[:, None], box)]
        return carried(stored, self._chemistry, self._phase - self._stencil.stride // 2)

    def _places(self, x: NDArray[np.int64], y: NDArray[np.int64]) -> NDArray[np.int64]:
        return self._tiles.x_places[1 + self._shift + x] + self._tiles.y_places[1 + self._shift + y]

    def _add_deposits(self, values: Table, sign: int) -> None:
        places = self._places(self.walkers.x, self.walkers.y)
        np.add.at(values, places, sign * self._stencil.unfading[self._phase])
