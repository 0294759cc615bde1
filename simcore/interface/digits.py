"""Which numbers count as the same: those that agree to 12 digits."""

import math

import numpy as np

# Two units in the last place of single precision, which holds six digits for certain.
_SINGLE_NOISE, _SINGLE_DIGITS = 2.0**-22, 6
_SINGLE_RANGE = float(np.finfo(np.float32).max)


def rounded(number: float, digits: int = 12) -> float:
    return float(f"{number:.{digits}g}")


def as_meant(number: float) -> float:
    """The short decimal that a number stands for, if arithmetic or single precision blurred it.

    Any other number is left alone.

    >>> as_meant(0.1 + 0.2), as_meant(float(np.float32(0.1))), as_meant(1 / 3), as_meant(2.0**-30)
    (0.3, 0.1, 0.3333333333333333, 9.313225746154785e-10)
    """
    short = rounded(number, 9)
    if short == number or number.is_integer() or not math.isfinite(number):
        return number
    if short == rounded(number):
        return short
    # A simple binary fraction fits single precision too, but is exact as it stands.
    is_simple = (math.frexp(number)[0] * 2**12).is_integer()
    if abs(number) < _SINGLE_RANGE and float(np.float32(number)) == number and not is_simple:
        short = rounded(number, _SINGLE_DIGITS)
        if abs(short - number) <= _SINGLE_NOISE * abs(number):
            return short
    return number
