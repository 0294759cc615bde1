"""Numbers, times and names as a person wants to read them."""

import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

BOUND_SIGNS = {"lower": "≥", "upper": "≤"}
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


def number(value: object) -> str:
    """A parameter's value.

    >>> number(4 / 3), number(1e4), number(1234567), number(1e-5), number(None)
    ('1.33333', '10000', '1234567', '1e-05', '-')
    """
    if value is None:
        return "-"
    return f"{value:.6g}" if isinstance(value, float) else plain(str(value))


def with_error(value: float | None, stderr: float | None, bound: str | None = None) -> str:
    """A value rounded to two digits of its error. A bound has no error worth quoting.

    >>> with_error(124.5512, 0.0812), with_error(31267.9, 312.0), with_error(1.2e-7, 3e-9)
    ('124.551 ± 0.081', '31270 ± 310', '(1.200 ± 0.030)e-7')
    >>> with_error(51234.5, 20.0, "lower"), with_error(2.5, 0.0), with_error(2.5, None)
    ('≥ 51234.5', '2.5', '2.5 ± ?')
    """
    if value is None:
        return "-"
    if bound:
        return f"{BOUND_SIGNS[bound]} {value:.6g}"
    if stderr is None:
        return f"{value:.4g} ± ?"
    if stderr <= 1e-12 * abs(value):
        return f"{value:.6g}"
    power = math.floor(math.log10(max(abs(value), stderr)))
    power = 0 if -5 < power < 8 else power
    value, stderr = value / 10.0**power, stderr / 10.0**power
    places = 1 - int(f"{stderr:.1e}".partition("e")[2])
    pair = " ± ".join(f"{round(part, places):z.{max(places, 0)}f}" for part in (value, stderr))
    return f"({pair})e{power}" if power else pair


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


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def assignments(values: Mapping[str, object]) -> str:
    return ", ".join(f"{plain(name)}={number(value)}" for name, value in values.items())


def index_ranges(indices: Iterable[int], *, most: int = 12) -> str:
    """
    >>> index_ranges([0, 1, 2, 3, 7, 9, 10])
    '0-3, 7, 9-10'
    """
    runs: list[list[int]] = []
    for index in sorted(indices):
        if runs and runs[-1][1] == index - 1:
            runs[-1][1] = index
        else:
            runs.append([index, index])
    shown = ", ".join(
        str(first) if first == last else f"{first}-{last}" for first, last in runs[:most]
    )
    hidden = sum(last - first + 1 for first, last in runs[most:])
    return f"{shown} and {hidden:,} more" if hidden else shown


def columns(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    left: Sequence[str] = (),
    width: int | None = None,
    keys: int = 1,
) -> str:
    """An aligned table that never cuts a cell.

    Columns are right-aligned, but for those named in `left`. Those that do not fit in `width`
    continue in a further block, which repeats the first `keys` columns.
    """
    padded = []
    for title, *cells in zip(header, *rows, strict=True):
        cells = cells if title in left else _align_errors(cells)
        size = max(map(len, [title, *cells]))
        pad = str.ljust if title in left else str.rjust
        padded.append([pad(cell, size) for cell in (title, "-" * size, *cells)])
    blocks = [padded[: keys + 1]]
    for column in padded[keys + 1 :]:
        if width and sum(len(shown[0]) + 2 for shown in blocks[-1]) + len(column[0]) > width:
            blocks.append(padded[:keys])
        blocks[-1].append(column)
    return "\n\n".join(
        "\n".join("  ".join(line).rstrip() for line in zip(*block, strict=True)) for block in blocks
    )


def _align_errors(cells: list[str]) -> list[str]:
    tails = [len(cell) - cell.index(" ± ") if " ± " in cell else 0 for cell in cells]
    longest = max(tails, default=0)
    return [cell + " " * (longest - tail) for cell, tail in zip(cells, tails, strict=True)]
