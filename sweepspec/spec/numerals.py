"""Numbers as people type them. They are matched against a pattern, never evaluated."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from simcore import InputError
from simcore.errors import quote

_DECIMAL = r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?"
_PLAIN = re.compile(_DECIMAL)
_QUOTIENT = re.compile(rf"({_DECIMAL})\s*(?:/\s*({_DECIMAL})|(%))?")
_COMMA = re.compile(r"[-+−]?[0-9]+,[0-9]+(?:[eE][-+−]?[0-9]+)?")
_TYPOGRAPHY = str.maketrans("−–‐‑⁄∕０１２３４５６７８９．", "----//0123456789.")
_LONGEST_NUMERAL = 100
_LARGEST_WHOLE = 2**63 - 1


def read_exact(value: object, field: str) -> Fraction:
    """The number that was meant: 0.1 is one tenth, not the float next to it.

    >>> [str(read_exact(typed, "x")) for typed in (0.1, "4/3", "010", "−1e-3", "2%")]
    ['1/10', '4/3', '10', '-1/1000', '1/50']
    """
    exact = _as_fraction(value, field)
    if exact is None:
        raise InputError(
            f"must be a finite number such as 2.5, 1e-3 or 4/3, got {quote(value)}", field
        )
    try:
        representable = float(exact) != 0 or exact == 0
    except OverflowError:
        representable = False
    if not representable:
        raise InputError(f"must be 0 or of size 1e-308 to 1e308, got {quote(value)}", field)
    return exact


def _as_fraction(value: object, field: str) -> Fraction | None:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        return None
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value).strip().translate(_TYPOGRAPHY)
    if len(text) > _LONGEST_NUMERAL:
        return None
    if refusal := decimal_comma_in(text, field):
        raise refusal
    match = _QUOTIENT.fullmatch(text)
    if match is None:
        return None
    divisor = Fraction(100 if match[3] else match[2] or 1)
    return Fraction(match[1]) / divisor if divisor else None


def decimal_comma_in(text: object, field: str | None) -> InputError | None:
    """The refusal of text such as 2,5, or None for anything else."""
    if not isinstance(text, str) or len(text) > _LONGEST_NUMERAL or not _COMMA.fullmatch(text):
        return None
    return InputError(
        f"{quote(text)} could be a decimal comma or a list; write {text.replace(',', '.')} "
        f"for one number, or [{text.replace(',', ', ')}] for two",
        field,
    )


def read_number(value: object, field: str) -> float:
    """The float nearest to the number that was meant."""
    # Common numbers skip the exact fractions, which are too slow for a large table.
    if isinstance(value, float | np.float32) or (type(value) is str and _PLAIN.fullmatch(value)):
        number = float(value)
        if number and math.isfinite(number):
            return number
    elif type(value) is int and abs(value) <= _LARGEST_WHOLE:
        return float(value)
    return float(read_exact(value, field))


def read_whole_number(
    value: object, field: str, *, minimum: int, maximum: int = _LARGEST_WHOLE
) -> int:
    """
    >>> read_whole_number("1e2", "num", minimum=1)
    100
    """
    exact = read_exact(value, field)
    if exact.denominator != 1 or not minimum <= exact <= maximum:
        raise InputError(
            f"must be a whole number from {minimum} to {maximum}, got {quote(value)}", field
        )
    return int(exact)


def plain(number: float) -> int | float:
    """100.0 as 100, so that messages and stored sweeps read as they were typed."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number
