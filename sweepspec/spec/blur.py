"""Numbers that a program worked out, read as the decimals that they stand for."""

import math
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from simcore.interface.digits import as_meant, rounded
from simcore.time_grid import Floats
from sweepspec.spec.numerals import plain

# The digits that survive a long sum, in double and in single precision.
_DOUBLE_DIGITS, _SINGLE_DIGITS = 12, 6


def sharpened(numbers: Sequence[float]) -> list[float]:
    """The values of one axis as they were meant.

    Beyond what `as_meant` sees in each, a value near zero may carry the rounding error of the
    large ones from which it was worked out. That is taken off too, unless the values spread
    over so many decades that the small ones must be meant.

    >>> sharpened(np.arange(-0.3, 0.3, 0.1).tolist()), sharpened([1e-20, 1e-10, 1])
    ([-0.3, -0.2, -0.1, 0, 0.1, 0.2], [1e-20, 1e-10, 1])
    """
    given, order = np.unique(np.array(numbers, dtype=float), return_inverse=True)
    # Reading digits is slow, so arrays first find the few values that are worth it.
    with np.errstate(all="ignore"):
        fit_single = given.astype(np.float32) == given
        ninth_digits = 10.0 ** (np.floor(np.log10(abs(given))) - 8)
    meant = given.copy()
    for place in np.flatnonzero(fit_single | _nearly_multiples(given, ninth_digits)):
        meant[place] = as_meant(given.item(place))

    is_single = fit_single.all() and (meant != given).any()
    digits = _SINGLE_DIGITS if is_single else _DOUBLE_DIGITS
    sizes = abs(meant)
    largest = float(sizes.max())
    noise, finest_step = largest * 10.0**-digits, largest * 10.0 ** (-digits / 2)
    if finest_step and not ((noise < sizes) & (sizes < finest_step)).any():
        decimals = -math.floor(math.log10(finest_step))
        for place in np.flatnonzero(_nearly_multiples(meant, 10.0**-decimals)):
            alone = meant.item(place)
            near = round(alone, decimals)
            if 0 < abs(near - alone) <= noise and _may_be_blurred(alone, near, noise):
                meant[place] = near
    distinct = [plain(number) for number in meant.tolist()]
    return [distinct[place] for place in order.tolist()]


def _nearly_multiples(numbers: Floats, step: float | Floats) -> NDArray[np.bool_]:
    """Which lie within 2% of a step from a multiple of it: more than any blur moves them."""
    with np.errstate(all="ignore"):
        steps = numbers / step
        return np.asarray((abs(steps - steps.round()) < 0.02) | (step < sys.float_info.min))


def _may_be_blurred(number: float, near: float, noise: float) -> bool:
    if near == 0:
        # Where two numbers cancel, their last few bits are left: no more, and nothing smaller.
        return (
            abs(number) > noise * 10.0**-_DOUBLE_DIGITS
            and (math.frexp(number)[0] * 2**12).is_integer()
        )
    # A number with few digits was typed so.
    return rounded(number, 9) != number
