"""A parameter's value as people type it: a number, or one of the parameter's words.

Numbers are matched against a pattern, never evaluated.
"""

import math
import numbers
import re
import sys
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from simcore import InputError
from simcore.errors import quote, suggestion
from simcore.interface.parameters import as_meant, rounded
from simcore.time_grid import Floats
from sweepspec.replies import Value
from sweepspec.spec.names import matches

_DECIMAL = r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?"
_PLAIN = re.compile(_DECIMAL)
_QUOTIENT = re.compile(rf"({_DECIMAL})\s*(?:/\s*({_DECIMAL})|(%))?")
_COMMA = re.compile(r"[-+−]?[0-9]+,[0-9]+(?:[eE][-+−]?[0-9]+)?")
_TYPOGRAPHY = str.maketrans("−–‐‑⁄∕０１２３４５６７８９．", "----//0123456789.")
_LONGEST_NUMERAL = 100
# The digits that survive a long sum, in double and in single precision.
_DOUBLE_DIGITS, _SINGLE_DIGITS = 12, 6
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


def read_word(typed: object, choices: Collection[str], field: str) -> str:
    """The choice that was meant, in any letter case.

    JSON, TOML and pandas turn the words 1 and true into a number and a truth value.

    >>> [read_word(typed, ["no", "1", "true"], "edge") for typed in (" No", 1.0, True)]
    ['no', '1', 'true']
    """
    text = str(plain(typed)) if isinstance(typed, float) else typed
    if isinstance(text, int) and abs(text) < 1e15:
        text = str(text)
    if isinstance(text, str):
        candidates = [text] if text in choices else matches(text, choices)
        if len(candidates) == 1:
            return str(candidates[0])
    hint = suggestion(typed, choices) if isinstance(typed, str) else "; put a word in quotes"
    allowed = ", ".join(map(quote, choices))
    raise InputError(f"must be one of {allowed}, got {quote(typed)}{hint}", field)


def are_words(values: Iterable[Value]) -> bool:
    """One parameter's values are all words or all numbers, so the first one tells."""
    return isinstance(next(iter(values), None), str)


def extremes(values: Collection[Value]) -> list[Value]:
    """The least and the greatest number. Words have no order, so each is an extreme.

    >>> extremes([3, 1, 2]), extremes(["b", "c", "a", "b"])
    ([1, 3], ['b', 'c', 'a'])
    """
    return list(dict.fromkeys(values)) if are_words(values) else [min(values), max(values)]


def sharpened(numbers: Sequence[float]) -> list[float]:
    """The decimals that an axis of computed floats stands for.

    `as_meant` removes each value's own rounding error. A value near zero may also carry the error
    of the large values from which it was computed. That is removed too, unless the axis spans so
    many decades that its small values must be intended.

    >>> sharpened(np.arange(-0.3, 0.3, 0.1).tolist()), sharpened([1e-20, 1e-10, 1])
    ([-0.3, -0.2, -0.1, 0, 0.1, 0.2], [1e-20, 1e-10, 1])
    """
    given, order = np.unique(np.array(numbers, dtype=float), return_inverse=True)
    # `as_meant` is slow, so array operations first pick the few values that it may change.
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
            if 0 < abs(near - alone) <= noise and _may_be_rounding_error(alone, near, noise):
                meant[place] = near
    distinct = [plain(number) for number in meant.tolist()]
    return [distinct[place] for place in order.tolist()]


def _nearly_multiples(numbers: Floats, step: float | Floats) -> NDArray[np.bool_]:
    """Which numbers lie within 2% of a multiple of the step. No rounding error is as large."""
    with np.errstate(all="ignore"):
        steps = numbers / step
        return np.asarray((abs(steps - steps.round()) < 0.02) | (step < sys.float_info.min))


def _may_be_rounding_error(number: float, near: float, noise: float) -> bool:
    if near == 0:
        # Where two numbers cancel, their last few bits are left: no more, and nothing smaller.
        return (
            abs(number) > noise * 10.0**-_DOUBLE_DIGITS
            and (math.frexp(number)[0] * 2**12).is_integer()
        )
    # A number with few digits was typed, not computed.
    return rounded(number, 9) != number
