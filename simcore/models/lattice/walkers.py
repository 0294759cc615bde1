"""Walkers on the square lattice: their state, their random numbers and their moves."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, linked
from simcore.kernels.vectors import at, gather4, put
from simcore.time_grid import Floats

_DX, _DY = np.array([1, 0, -1, 0]), np.array([0, 1, 0, -1])
#: Stands for the logarithm of 0. Infinity itself would give NaN when multiplied by 0.
NEVER = -1e300
# SplitMix64's increment: 2⁶⁴ over the golden ratio.
_COUNTER_STEP = np.uint64(0x9E3779B97F4A7C15)


class Walkers(NamedTuple):
    side: int
    x: NDArray[np.int64]
    y: NDArray[np.int64]
    #: 0 to 3 for +x, +y, −x, −y. Neighbours are listed in the same order.
    heading: NDArray[np.int64]
    #: x_after[4·x + direction] is x after a step in that direction, and likewise for y.
    x_after: NDArray[np.int64]
    y_after: NDArray[np.int64]
    #: The concentration on each walker's four neighbours, up to a constant.
    sensed: Floats
    #: Each walker's log₂ e^(−β), and whether any β is negative.
    coupling: Floats
    any_attracted: bool
    #: For each heading, log₂(1 + b·[straight ahead]) of the four neighbours.
    persistence: Floats
    random_state: NDArray[np.uint64]
    #: Per site, the walkers that have landed on it in this step. Empty if all jump at once.
    landed: NDArray[np.int32]
    #: Room for each walker's random number, and for the direction that it has chosen with it.
    chances: Floats
    chosen: NDArray[np.int64]


def straight_ahead(l_p: float) -> float:
    """log₂(1 + b), with b = 3·l_p − 4."""
    return math.log2(3 * (l_p - 1)) if l_p > 1 else NEVER


def scatter_walkers(
    rng: np.random.Generator,
    *,
    side: int,
    count: int,
    beta: float | Floats = 0.0,
    l_p: float = 4 / 3,
    in_turn: bool = False,
) -> Walkers:
    """Walkers at independent, uniformly random sites and headings."""
    takes_turns = in_turn and count > 1
    return Walkers(
        side=side,
        x=rng.integers(side, size=count),
        y=rng.integers(side, size=count),
        heading=rng.integers(4, size=count),
        x_after=np.add.outer(np.arange(side), _DX).ravel() % side,
        y_after=np.add.outer(np.arange(side), _DY).ravel() % side,
        sensed=np.zeros(4 * count),
        coupling=np.full(count, -beta * math.log2(math.e)),
        any_attracted=bool(np.min(beta) < 0),
        persistence=straight_ahead(l_p) * np.eye(4).ravel(),
        random_state=rng.integers(2**64, size=1, dtype=np.uint64),
        landed=np.zeros(side**2 if takes_turns else 0, np.int32),
        chances=np.zeros(count),
        chosen=np.zeros(count, np.int64),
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


@inlined
def fill_uniform(state: NDArray[np.uint64], numbers: Floats, first: int, end: int) -> None:
    """The same numbers as from `uniform`, in a loop that the compiler can vectorise."""
    counter = state[0]
    for index in range(first, end):
        counter += _COUNTER_STEP
        put(numbers, index, _scramble(counter))
    state[0] = counter


@inlined
def neighbour(walkers: Walkers, walker: int, direction: int) -> tuple[int, int]:
    return (
        at(walkers.x_after, 4 * at(walkers.x, walker) + direction),
        at(walkers.y_after, 4 * at(walkers.y, walker) + direction),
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
    put(walkers.x, walker, x)
    put(walkers.y, walker, y)
    put(walkers.heading, walker, direction)
    return x * walkers.side + y
