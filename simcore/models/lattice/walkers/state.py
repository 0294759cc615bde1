"""Walkers on the square lattice: their state, their random numbers and their moves."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.errors import InputError
from simcore.interface.parameters import SEARCHERS
from simcore.interface.search import Mask
from simcore.interface.watching import NO_HEADING
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.vectors import at, gather4, put
from simcore.models.lattice.parameters import PERSISTENCE, SIDE, for_each_walker
from simcore.models.lattice.terrain import checked_mask, neighbours_among
from simcore.time_grid import Floats

_DX, _DY = np.array([1, 0, -1, 0]), np.array([0, 1, 0, -1])
#: Stands for the logarithm of 0. Infinity itself would give NaN when multiplied by 0.
NEVER = -1e300
# SplitMix64's increment: 2⁶⁴ over the golden ratio.
_COUNTER_STEP = np.uint64(0x9E3779B97F4A7C15)


class Walkers(NamedTuple):
    """Walker i stands on `site[i]` = x·L + y. Its `heading[i]` is 0 to 3 for +x, +y, −x and −y.

    A step may write to both arrays. The other members are private.

    >>> from simcore.parts import jump
    >>> walkers = Walkers.scattered(np.random.default_rng(0), L=10, N=1, l_p=1e15)
    >>> walkers.site[0], walkers.heading[0] = 8, 1
    >>> [jump(walkers, 0) for _ in range(3)]
    [9, 0, 1]
    """

    site: NDArray[np.int32]
    heading: NDArray[np.int64]
    side: int
    #: `simcore.parts` moves walkers by this table: a step ends on neighbours[4·site + direction],
    #: which is the site itself if the way is barred. The built-in models leave it empty.
    neighbours: NDArray[np.int32]
    #: The built-in models move by coordinates, whose tables of 4·L entries stay in the CPU's cache:
    #: x_after[4·x + direction] is x after a step in that direction. The parts do not update these.
    fast_x: NDArray[np.int64]
    fast_y: NDArray[np.int64]
    x_after: NDArray[np.int64]
    y_after: NDArray[np.int64]
    #: The concentration on each walker's four neighbours, up to a constant.
    sensed: Floats
    #: Each walker's log₂ e^(−β), and whether any β is negative.
    log2_coupling: Floats
    any_attracted: bool
    #: A table of log₂(1 + b·[straight ahead]) by heading and neighbour. If walkers differ in
    #: l_p, each has its own table, `persistence_pitch` after the last.
    log2_persistence: Floats
    persistence_pitch: int
    random_state: NDArray[np.uint64]
    #: Per site, the walkers that have landed on it in this step. Empty if all jump at once.
    landed: NDArray[np.int32]
    #: Room for each walker's random number, and for the direction that it has chosen with it.
    chances: Floats
    chosen: NDArray[np.int64]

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
        state = rng.integers(2**64, size=1, dtype=np.uint64)
        x, y = np.divmod(rng.choice(np.flatnonzero(~solid), count), side)
        # `sense` adds up β·c over the fields, so the walkers' own β is 1.
        walkers = _walkers_at(side, x, y, rng.integers(4, size=count), state, 1.0, lengths)
        return walkers._replace(neighbours=neighbours_among(solid).ravel())


def scatter_walkers(
    rng: np.random.Generator,
    side: int,
    count: int,
    beta: float | Floats = 0.0,
    l_p: float = 4 / 3,
    *,
    sequential: bool = False,
    in_nest: bool = False,
) -> Walkers:
    """As `Walkers.scattered`, for the built-in models. Stored runs depend on the order of draws."""
    x, y, heading = (rng.integers(end, size=count) for end in (side, side, 4))
    if in_nest:
        x[:] = y[:] = 0
    state = rng.integers(2**64, size=1, dtype=np.uint64)
    walkers = _walkers_at(side, x, y, heading, state, beta, np.array([l_p]))
    counts_arrivals = sequential and count > 1
    return walkers._replace(landed=np.zeros(side**2, np.int32)) if counts_arrivals else walkers


def _walkers_at(
    side: int,
    x: NDArray[np.int64],
    y: NDArray[np.int64],
    heading: NDArray[np.int64],
    random_state: NDArray[np.uint64],
    beta: float | Floats,
    l_p: Floats,
) -> Walkers:
    lengths = l_p if np.ptp(l_p) else l_p[:1]
    # 1 + b = 3·(l_p − 1). The last row of a table is that of NO_HEADING.
    ahead = [math.log2(3 * (each - 1)) if each > 1 else NEVER for each in lengths]
    tables = np.multiply.outer(ahead, np.eye(NO_HEADING + 1, 4))
    return Walkers(
        site=(x * side + y).astype(np.int32),
        heading=heading,
        side=side,
        neighbours=np.zeros(0, np.int32),
        fast_x=x,
        fast_y=y,
        x_after=np.add.outer(np.arange(side), _DX).ravel() % side,
        y_after=np.add.outer(np.arange(side), _DY).ravel() % side,
        sensed=np.zeros(4 * len(x)),
        log2_coupling=np.full(len(x), -beta * math.log2(math.e)),
        any_attracted=bool(np.min(beta) < 0),
        log2_persistence=tables.ravel(),
        persistence_pitch=tables[0].size if len(tables) > 1 else 0,
        random_state=random_state,
        landed=np.zeros(0, np.int32),
        chances=np.zeros(len(x)),
        chosen=np.zeros(len(x), np.int64),
    )


@linked
def _scramble(bits: np.uint64) -> float:
    """SplitMix64, whose published constants these are, turns a counter into a number in (0, 1]."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) + 1) * 2.0**-53


@inlined
def uniform(state: NDArray[np.uint64]) -> float:
    state[0] += _COUNTER_STEP
    return _scramble(state[0])


@lean_kernel
def chance(walkers: Walkers) -> float:
    """A uniformly random number in (0, 1], from the run's own stream."""
    return uniform(walkers.random_state)


@inlined
def fill_uniform(state: NDArray[np.uint64], numbers: Floats, first: int, end: int) -> None:
    """The same numbers as from `uniform`, in a loop that the compiler can vectorise."""
    counter = state[0]
    for index in range(first, end):
        counter += _COUNTER_STEP
        put(numbers, index, _scramble(counter))
    state[0] = counter


@inlined
def checked_site(walkers: Walkers, walker: int) -> int:
    """For the parts, since a user's step may have changed `site`."""
    if not 0 <= walker < len(walkers.site):
        raise IndexError("a walker's number must be from 0 to N − 1")
    site = int(at(walkers.site, walker))
    if not 0 <= site < walkers.side * walkers.side:
        raise IndexError("a walker's site must be from 0 to L² − 1")
    return site


@inlined
def neighbour(walkers: Walkers, walker: int, direction: int) -> tuple[int, int]:
    return (
        at(walkers.x_after, 4 * at(walkers.fast_x, walker) + direction),
        at(walkers.y_after, 4 * at(walkers.fast_y, walker) + direction),
    )


@inlined
def neighbouring_site(walkers: Walkers, walker: int, direction: int) -> int:
    x, y = neighbour(walkers, walker, direction)
    return x * walkers.side + y


@linked
def around(grid: NDArray[Any], walkers: Walkers, walker: int) -> Any:
    """The numbers that a flat grid has on the walker's four neighbours."""
    return gather4(
        grid,
        neighbouring_site(walkers, walker, 0),
        neighbouring_site(walkers, walker, 1),
        neighbouring_site(walkers, walker, 2),
        neighbouring_site(walkers, walker, 3),
    )


@inlined
def move(walkers: Walkers, walker: int, direction: int) -> int:
    """Takes one step and returns the site of arrival."""
    x, y = neighbour(walkers, walker, direction)
    put(walkers.fast_x, walker, x)
    put(walkers.fast_y, walker, y)
    put(walkers.heading, walker, direction)
    put(walkers.site, walker, x * walkers.side + y)
    return x * walkers.side + y
