"""Walkers on the square lattice, their random numbers and their jumps."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, lean_kernel
from simcore.lattice import simd
from simcore.lattice.base import Sites

_DX, _DY = np.array([1, 0, -1, 0]), np.array([0, 1, 0, -1])
_LOG2_E, _LN_2 = math.log2(math.e), math.log(2)
# Adding this rounds to a whole number n and leaves 2**n's exponent field in the lowest bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
_swap_pairs, _swap_halves = simd.shuffler(1, 0, 3, 2), simd.shuffler(2, 3, 0, 1)
_shift_one, _shift_two = simd.shuffler(4, 0, 1, 2), simd.shuffler(4, 4, 0, 1)
_last = simd.shuffler(3, 3, 3, 3)


class Walkers(NamedTuple):
    side: int
    x: NDArray[np.int64]
    y: NDArray[np.int64]
    #: 0 to 3 for +x, +y, −x, −y; the same order is used for neighbours.
    heading: NDArray[np.int64]
    #: What each walker senses on its four neighbours, up to a constant.
    levels: NDArray[np.float64]
    #: −β and, per heading, the neighbours' persistence weights, both as logarithms to base 2.
    coupling: float
    persistence: NDArray[np.float64]
    random_state: NDArray[np.uint64]


def scatter_walkers(
    rng: np.random.Generator, *, side: int, count: int, beta: float = 0.0, l_p: float = 4 / 3
) -> Walkers:
    forward = math.log2(3 * (l_p - 1)) if l_p > 1 else -1e300
    return Walkers(
        side=side,
        x=rng.integers(side, size=count),
        y=rng.integers(side, size=count),
        heading=rng.integers(4, size=count),
        levels=np.zeros(4 * count),
        coupling=-beta * _LOG2_E,
        persistence=forward * np.eye(4).ravel(),
        random_state=rng.integers(2**64, size=1, dtype=np.uint64),
    )


@inlined
def uniform(state: NDArray[np.uint64]) -> float:
    """The next number of a SplitMix64 stream, in (0, 1]."""
    bits = state[0] + np.uint64(0x9E3779B97F4A7C15)
    state[0] = bits
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) + 1) * 2.0**-53


@inlined
def wrap(coordinate: int, side: int) -> int:
    """Folds a coordinate that is less than one side outside the box."""
    return coordinate + side * (coordinate < 0) - side * (coordinate >= side)


@inlined
def neighbour(walkers: Walkers, walker: int, direction: int) -> tuple[int, int]:
    return (
        wrap(simd.at(walkers.x, walker) + simd.at(_DX, direction), walkers.side),
        wrap(simd.at(walkers.y, walker) + simd.at(_DY, direction), walkers.side),
    )


@inlined
def move(walkers: Walkers, walker: int, direction: int) -> int:
    """Takes one step and returns the site of arrival."""
    x, y = neighbour(walkers, walker, direction)
    walkers.x[walker], walkers.y[walker], walkers.heading[walker] = x, y, direction
    return x * walkers.side + y


@inlined
def _power_of_two(exponent: Any) -> Any:
    """2**exponent for exponents up to 0, to a relative 4e-6."""
    bounded = simd.larger(exponent, -200.0)
    rounded = bounded + _ROUNDER
    rest = (bounded - (rounded - _ROUNDER)) * _LN_2
    square = rest * rest
    tail = (rest * (1 / 6) + 0.5) + square * (rest * (1 / 120) + 1 / 24)
    return ((rest + 1.0) + square * tail) * simd.bits_as_exponent(rounded)


@inlined
def jump(walkers: Walkers, sites: Sites, step: int) -> None:
    """Moves every walker, with weights (1 + b·[same heading])·exp(−β·level)."""
    zero = simd.zeros4(walkers.levels)
    for walker in range(len(walkers.x)):
        persistence = simd.load4(walkers.persistence, 4 * walkers.heading[walker])
        exponent = simd.load4(walkers.levels, 4 * walker) * walkers.coupling + persistence
        top = simd.larger(exponent, _swap_pairs(exponent, exponent))
        top = simd.larger(top, _swap_halves(top, top))
        weights = _power_of_two(exponent - top)
        running = weights + _shift_one(weights, zero)
        running = running + _shift_two(running, zero)
        drawn = _last(running, running) * uniform(walkers.random_state)
        sites[step, walker] = move(walkers, walker, simd.count_below(running, drawn))


@lean_kernel
def walk_freely(walkers: Walkers, l_p: float, sites: Sites) -> None:
    """The same jumps at β = 0."""
    for step in range(len(sites)):
        for walker in range(len(walkers.x)):
            # Each of the three turns has probability 1/(3·l_p); quarter 4 is straight on.
            quarters = 1 + int(min(uniform(walkers.random_state) * 3 * l_p, 3.0))
            sites[step, walker] = move(walkers, walker, (walkers.heading[walker] + quarters) & 3)
