"""Which points a table lists, and in what order."""

import math
import operator
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from simcore import InputError
from simcore.errors import quote
from sweepspec.replies import Value
from sweepspec.spec.names import read_name
from sweepspec.spec.values import read_exact

#: A column's values by point. A point that has none is left out.
Column = Mapping[int, Value]

_SIGNS = {
    "<=": operator.le,
    "≤": operator.le,
    ">=": operator.ge,
    "≥": operator.ge,
    "!=": operator.ne,
    "≠": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_SIGN = "|".join(_SIGNS)
_NAME = r"(?:\w+(?: ran)?|#)"
_CONDITION = re.compile(rf"({_NAME})\s*({_SIGN})\s*(.+)")
# A word may hold a comma, so only one that is followed by a further condition separates.
_SEPARATOR = re.compile(rf"(?:,|\sand\s)\s*(?={_NAME}\s*(?:{_SIGN}))")
# Tables show six digits, and a value copied from one must find its row.
_SHOWN_PRECISION = 5e-6


@dataclass(frozen=True)
class _Condition:
    name: str
    sign: str
    typed: str

    def test(self, column: Column) -> Callable[[Value], bool]:
        holds = _SIGNS[self.sign]
        words = dict.fromkeys(each for each in column.values() if isinstance(each, str))
        if words and holds not in (operator.eq, operator.ne):
            raise InputError(f"{self.name} holds words, so it takes = or !=", "where")
        if words or not column:
            return lambda value: holds(value, self.typed)
        exact = read_exact(self.typed, "where")
        wanted = int(exact) if exact.denominator == 1 else float(exact)

        def passes(value: Value) -> bool:
            is_whole = value == round(value)
            alike = not is_whole and math.isclose(value, wanted, rel_tol=_SHOWN_PRECISION)
            return bool(holds(wanted if alike else value, wanted))

        return passes


def arrange(
    count: int, names: Collection[str], read: Callable[[str], Column], *, where: str, sort: str
) -> Sequence[int]:
    """The indices of the points that meet all conditions in `where`, ordered by a column.

    A minus before its name reverses the order. Points without a value come last either way.

    >>> arrange(4, ["N"], lambda _: {0: 5, 1: 20, 3: 10}, where="N > 5", sort="N")
    [3, 1]
    """
    column_of = cache(read)
    indices: Sequence[int] = range(count)
    for condition in _conditions(where, names):
        column = column_of(condition.name)
        passes = condition.test(column)
        indices = [index for index in indices if index in column and passes(column[index])]
    if not sort:
        return indices
    column = column_of(read_name(sort.removeprefix("-"), names, kind="column", field="sort"))
    known = [index for index in indices if index in column]
    known.sort(key=column.__getitem__, reverse=sort.startswith("-"))
    return known + [index for index in indices if index not in column]


def _conditions(where: str, names: Collection[str]) -> list[_Condition]:
    conditions = []
    for text in filter(None, map(str.strip, _SEPARATOR.split(where))):
        if not (match := _CONDITION.fullmatch(text)):
            raise InputError(f"must be like `beta >= 10, mfpt < 200`, got {quote(text)}", "where")
        name = read_name(match[1], names, kind="column", field="where")
        conditions.append(_Condition(name, match[2], match[3]))
    return conditions
