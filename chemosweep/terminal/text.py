"""Numbers, times and names as a person wants to read them."""

import unicodedata
from collections.abc import Iterable, Mapping

_MOST_RANGES = 12
_DIRECTION_OVERRIDES = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def plain(text: str) -> str:
    r"""Spell out the characters that would drive a terminal or reorder a line.

    >>> print(plain("β scan\x1b[2J\n"))
    β scan\x1b[2J\n
    """
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or character in _DIRECTION_OVERRIDES
        or character in "\ufffe\uffff"
        else character
        for character in text
    )


def number(value: object, digits: int = 6) -> str:
    """A parameter's value.

    >>> number(4 / 3), number(1e4), number(1234567), number(1e-5), number(None)
    ('1.33333', '10000', '1234567', '1e-05', '-')
    """
    if value is None:
        return "-"
    return f"{value:.{digits}g}" if isinstance(value, float) else plain(str(value))


def digits_apart(values: Iterable[object], least: int = 6) -> int:
    """How many digits it takes for different values to look different.

    >>> digits_apart([4 / 3, 2.0]), digits_apart([1.0, 1.0000002, 1.0, "word"])
    (6, 8)
    """
    numbers = {float(each) for each in values if isinstance(each, int | float) and each == each}
    # Seventeen digits tell any two floats apart.
    return next(n for n in range(least, 18) if len({number(x, n) for x in numbers}) == len(numbers))


def duration(seconds: float) -> str:
    """
    >>> [duration(seconds) for seconds in (0.34, 42, 200, 7300, 2e5)]
    ['0.3 s', '42 s', '3 min 20 s', '2 h 1 min', '2 d 7 h']
    """
    if seconds < 10:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    if days:
        return f"{days} d {hours} h"
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


def may_hold_password(address: str) -> bool:
    return "@" in address or "password" in address


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def assignments(values: Mapping[str, object]) -> str:
    return ", ".join(f"{plain(name)}={number(value)}" for name, value in values.items())


def rules(formulas: Mapping[str, str]) -> list[str]:
    return [plain(f"{name} = {text}") for name, text in formulas.items()]


def index_ranges(indices: Iterable[int]) -> str:
    """
    >>> index_ranges([0, 1, 2, 3, 7, 9, 10])
    '0-3, 7, 9-10'
    """
    spans: list[list[int]] = []
    for index in sorted(indices):
        if spans and spans[-1][1] == index - 1:
            spans[-1][1] = index
        else:
            spans.append([index, index])
    shown = ", ".join(
        str(first) if first == last else f"{first}-{last}" for first, last in spans[:_MOST_RANGES]
    )
    hidden = sum(last - first + 1 for first, last in spans[_MOST_RANGES:])
    return f"{shown} and {hidden:,} more" if hidden else shown
