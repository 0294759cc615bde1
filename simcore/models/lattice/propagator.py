"""The exact one-dimensional propagator, and sums over its two-dimensional products."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined
from simcore.kernels.doubles import aligned_zeros
from simcore.kernels.vectors import shuffler

#: A flat array in single or double precision, as the plan says.
Table = NDArray[np.floating[Any]]

# Smaller entries cannot matter, and their products would be denormal in single precision.
NEGLIGIBLE = 1e-17
#: Added to a decaying field of doubles, to keep it away from the slow denormal numbers.
TRACE = 1e-100


def mode_rates(side: int) -> NDArray[np.float64]:
    """The eigenvalues of −∇² on a ring, for wavenumbers 0 to side // 2."""
    return np.asarray(4 * np.sin(np.pi * np.arange(side // 2 + 1) / side) ** 2)


def ring_taps(spreads: ArrayLike, side: int) -> NDArray[np.float64]:
    """Rows of exp(spread·∇²) on a ring, by distance. A negative spread undoes diffusion.

    >>> ring_taps(0.5, 100)[:3].round(4)
    array([0.4658, 0.2079, 0.0499])
    """
    change = np.expm1(-np.multiply.outer(spreads, mode_rates(side)))
    taps: NDArray[np.float64] = np.fft.irfft(change, side)
    taps[..., 0] += 1
    return taps


def table(values: ArrayLike, *, single: bool) -> Table:
    """A flat copy that starts on a cache line, with negligible entries set to zero."""
    flat = np.ravel(values)
    aligned = aligned_zeros(flat.size, dtype=np.float32 if single else np.float64)
    np.copyto(aligned, flat, where=np.abs(flat) > NEGLIGIBLE)
    return aligned


# These pick every other lane of two vectors of 16, 8 and 4.
(_evens, _odds), (_evens8, _odds8), (_evens4, _odds4) = (
    [shuffler(*range(first, 2 * lanes, 2)) for first in (0, 1)] for lanes in (LANES, 8, 4)
)


@inlined
def totals(first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """The sums over the lanes of four vectors, as one vector of four.

    Each line adds neighbouring lanes, which halves the lanes that one sum is spread over.
    """
    front = _evens(first, second) + _odds(first, second)
    back = _evens(third, fourth) + _odds(third, fourth)
    fours = _evens(front, back) + _odds(front, back)
    twos = _evens8(fours, fours) + _odds8(fours, fours)
    return _evens4(twos, twos) + _odds4(twos, twos)
