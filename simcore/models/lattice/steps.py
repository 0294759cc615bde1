"""The paper's jump, one walker at a time, for steps that users write and among solid sites."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.errors import InputError
from simcore.interface.parameters import SEARCHERS
from simcore.interface.search import Mask
from simcore.interface.watching import Sites
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.kernels.vectors import at, gather4, load4, put, store, where, zeros4
from simcore.models.lattice.field import Field, coordinates, deposit, diffuse, place
from simcore.models.lattice.jump import draw
from simcore.models.lattice.parameters import PERSISTENCE, SIDE, for_each_walker
from simcore.models.lattice.terrain import checked_mask, neighbours_among
from simcore.models.lattice.walkers import NEVER, straight_ahead, uniform
from simcore.time_grid import Floats

_DIRECTIONS = np.arange(4.0)
_COUPLING = -math.log2(math.e)
# Lower still, so that a walker with l_p = 1 goes straight on if that is its only way.
_BARRED = 1000 * NEVER


class Rules(NamedTuple):
    #: neighbours[4·site + heading] is where a step ends: on the site itself if it is barred.
    neighbours: NDArray[np.int32]
    #: For each walker log₂(1 + b), and Σ β·c on its four neighbours.
    straight_ahead: Floats
    sensed: Floats
    random_state: NDArray[np.uint64]


class Walkers(NamedTuple):
    """Walker i stands on `site[i]` = x·L + y. Its `heading[i]` is 0 to 3 for +x, +y, −x and −y.

    A step may write to both arrays. `rules` is private.

    >>> walkers = Walkers.scattered(np.random.default_rng(0), L=10, N=1, l_p=1e15)
    >>> walkers.site[0], walkers.heading[0] = 8, 1
    >>> [jump(walkers, 0) for _ in range(3)]
    [9, 0, 1]
    """

    site: NDArray[np.int32]
    heading: NDArray[np.int64]
    rules: Rules

    @classmethod
    def scattered(
        cls,
        rng: np.random.Generator,
        *,
        L: int,
        N: int,
        l_p: ArrayLike = 4 / 3,
        solid: Mask | None = None,
    ) -> "Walkers":
        """Walkers with random headings, on uniformly random sites where `solid[x, y]` is false.

        `l_p` is one number, or one for each walker.
        """
        side, count = SIDE.check(L), SEARCHERS.check(N)
        solid = checked_mask(solid, "solid", side)
        solid = np.zeros((side, side), bool) if solid is None else solid
        if solid.all():
            raise InputError("every site is solid")
        lengths = for_each_walker(PERSISTENCE, l_p, count)
        rules = Rules(
            neighbours=neighbours_among(solid).ravel(),
            straight_ahead=np.array([straight_ahead(each) for each in lengths]),
            sensed=np.zeros(4 * count),
            random_state=rng.integers(2**64, size=1, dtype=np.uint64),
        )
        sites = rng.choice(np.flatnonzero(~solid), count).astype(np.int32)
        return cls(sites, rng.integers(4, size=count), rules)


@inlined
def _site_of(walkers: Walkers, i: int) -> int:
    if not 0 <= i < len(walkers.site):
        raise IndexError("a walker's number must be from 0 to N − 1")
    site = int(at(walkers.site, i))
    if not 0 <= 4 * site < len(walkers.rules.neighbours):
        raise IndexError("a walker's site must be from 0 to L² − 1")
    return site


@lean_kernel
def sense(walkers: Walkers, i: int, field: Field, beta: float) -> None:
    """Multiply the weights of walker i's next jump by exp(−β·c), with c as it is now.

    Call it once for each field that the walker senses, and only if the walker then jumps.
    """
    if len(walkers.rules.neighbours) != 4 * field.L * field.L:
        raise ValueError("the walkers and the field must have the same L")
    x, y = coordinates(field, _site_of(walkers, i))
    around = gather4(
        field.storage.tiles.values,
        place(field, x + 1, y),
        place(field, x, y + 1),
        place(field, x - 1, y),
        place(field, x, y - 1),
    )
    store(walkers.rules.sensed, 4 * i, load4(walkers.rules.sensed, 4 * i) + around * beta)


@lean_kernel
def jump(walkers: Walkers, i: int) -> int:
    """Move walker i to an open neighbour, and return that site. With none it stays.

    A neighbour's weight is 1, or 3·(l_p − 1) straight ahead, times what `sense` has added.
    """
    site, rules = _site_of(walkers, i), walkers.rules
    first = 4 * site
    ends = gather4(rules.neighbours, first, first + 1, first + 2, first + 3)
    turns = load4(_DIRECTIONS, 0) - float(at(walkers.heading, i))
    persistence = where(turns * turns > 0, 0.0, at(rules.straight_ahead, i))
    distances = ends - float(site)
    persistence = where(distances * distances > 0, persistence, _BARRED)
    sensed, draws = load4(rules.sensed, 4 * i), uniform(rules.random_state)
    direction = draw(_COUPLING, sensed, persistence, draws)[0]
    store(rules.sensed, 4 * i, zeros4(rules.sensed))
    put(walkers.heading, i, direction)
    put(walkers.site, i, at(rules.neighbours, first + direction))
    return int(at(walkers.site, i))


@lean_kernel
def chance(walkers: Walkers) -> float:
    """A uniformly random number in (0, 1], from the run's own stream."""
    return uniform(walkers.rules.random_state)


@lean_kernel
def take_steps(walkers: Walkers, field: Field, beta: Floats, in_turn: bool, sites: Sites) -> None:
    """The paper's step. It ends with the next one's deposits."""
    for step in range(len(sites)):
        diffuse(field)
        for i in range(len(beta)):
            sense(walkers, i, field, beta[i])
            sites[step, i] = jump(walkers, i)
            if in_turn:
                deposit(field, walkers.site[i], 1.0)
        if not in_turn:
            for i in range(len(beta)):
                deposit(field, walkers.site[i], 1.0)


@lean_kernel
def take_free_steps(walkers: Walkers, sites: Sites) -> None:
    for step in range(len(sites)):
        for i in range(len(walkers.site)):
            sites[step, i] = jump(walkers, i)
