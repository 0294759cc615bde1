"""The route for the page's table: the points that meet its conditions, in a column's order."""

import math
import operator
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial
from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy import Connection

from service.api.dependencies import LARGEST_INDEX, TheDatabase
from service.api.responses import respond
from service.api.result_routes import LARGEST_PAGE, all_standings, index_batches
from service.store import reading, sweeps
from service.store.records import SweepRecord
from simcore import InputError
from simcore.errors import quote
from sweepspec.replies import PointResult, TablePage, Value
from sweepspec.spec.names import read_name
from sweepspec.spec.values import read_exact

router = APIRouter(prefix="/v1/sweeps/{sweep_id}", tags=["results"])

# A column's values by the points' indices. A point that has no value is left out.
_Values = Mapping[int, Value]
_Readers = Mapping[str, Callable[[], _Values]]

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
# A word may hold a comma, so a comma separates only where a further condition follows.
_SEPARATOR = re.compile(rf"(?:,|\sand\s)\s*(?={_NAME}\s*(?:{_SIGN}))")
# Tables show six digits, and a value copied from a cell must find its row.
_SHOWN_PRECISION = 5e-6


def _condition(name: str, sign: str, typed: str, column: _Values) -> Callable[[Value], bool]:
    holds = _SIGNS[sign]
    has_words = any(isinstance(each, str) for each in column.values())
    if has_words and holds not in (operator.eq, operator.ne):
        raise InputError(f"{name} holds words, so it takes = or !=", "where")
    if has_words or not column:
        return lambda value: holds(value, typed)
    exact = read_exact(typed, "where")
    wanted = int(exact) if exact.denominator == 1 else float(exact)

    def passes(value: Value) -> bool:
        is_whole = value == round(value)
        alike = not is_whole and math.isclose(value, wanted, rel_tol=_SHOWN_PRECISION)
        return bool(holds(wanted if alike else value, wanted))

    return passes


def _arrange(count: int, readers: _Readers, *, where: str, sort: str) -> Sequence[int]:
    """The indices of the points that meet all conditions in `where`, ordered by a column.

    A minus before its name reverses the order. Points without a value come last either way.

    >>> _arrange(4, {"N": lambda: {0: 5, 1: 20, 3: 10}}, where="N > 5", sort="N")
    [3, 1]
    """
    column_of = cache(lambda name: readers[name]())
    indices: Sequence[int] = range(count)
    for name, sign, typed in _read_conditions(where, readers):
        column = column_of(name)
        passes = _condition(name, sign, typed, column)
        indices = [index for index in indices if index in column and passes(column[index])]
    if not sort:
        return indices
    column = column_of(read_name(sort.removeprefix("-"), readers, kind="column", field="sort"))
    known = [index for index in indices if index in column]
    known.sort(key=column.__getitem__, reverse=sort.startswith("-"))
    return known + [index for index in indices if index not in column]


def _read_conditions(where: str, names: Collection[str]) -> list[tuple[str, str, str]]:
    conditions = []
    for text in filter(None, map(str.strip, _SEPARATOR.split(where))):
        if not (match := _CONDITION.fullmatch(text)):
            raise InputError(f"must be like `beta >= 10, mfpt < 200`, got {quote(text)}", "where")
        name = read_name(match[1], names, kind="column", field="where")
        conditions.append((name, match[2], match[3]))
    return conditions


@router.get("/table", response_model=TablePage)
def table(
    sweep_id: str,
    database: TheDatabase,
    where: Annotated[str, Query(max_length=1000)] = "",
    sort: str = "",
    offset: Annotated[int, Query(ge=0, le=LARGEST_INDEX)] = 0,
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE)] = 50,
) -> Response:
    """The points that meet conditions such as `beta >= 10, mfpt < 200`, sorted as by `-mfpt`."""
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        indices = _arrange(sweep.spec.count, _readers(connection, sweep), where=where, sort=sort)
        points = reading.page(connection, sweep, indices[offset : offset + limit])
    return respond(TablePage(points=tuple(points), matching=len(indices)))


def _readers(connection: Connection, sweep: SweepRecord) -> _Readers:
    """A function for each column. Whole points are slow to read, so most read only a part."""
    spec, everything = sweep.spec, range(sweep.spec.count)

    def of_points(read: Callable[[PointResult], Value]) -> _Values:
        pages = (reading.page(connection, sweep, batch) for batch in index_batches(sweep))
        values = ((point.index, read(point)) for point in chain.from_iterable(pages))
        return {index: value for index, value in values if value is not None}

    def coordinate(name: str) -> _Values:
        if all(name in row for row in spec.points) or name in spec.sweep:
            return {index: spec.coords(index)[name] for index in everything}
        return of_points(lambda point: point.coords.get(name, point.params.get(name)))

    def progress(part: int) -> _Values:
        found = (
            reading.states_and_chunks(connection, sweep, batch) for batch in index_batches(sweep)
        )
        return {index: each[part] for index, each in enumerate(chain.from_iterable(found))}

    def ran(name: str) -> _Values:
        return of_points(lambda point: point.ran.get(name))

    def derived(name: str) -> _Values:
        found = enumerate(map(spec.derived, everything))
        return {index: values[name] for index, values in found if name in values}

    def estimate(name: str) -> _Values:
        standings = all_standings(connection, sweep, name)
        return {each.point: each.value for each in standings if each.value is not None}

    return {
        "#": lambda: dict(enumerate(everything)),
        "state": partial(progress, 0),
        "chunks": partial(progress, 1),
        "warnings": partial(of_points, lambda point: len(point.warnings) + bool(point.error)),
        **{name: partial(estimate, name) for name in sweep.observables},
        **{f"{name} ran": partial(ran, name) for name in sweep.rounded},
        **{whole: partial(ran, whole) for whole in sweep.rounded.values()},
        **{name: partial(derived, name) for name in spec.derive},
        **{axis.name: partial(coordinate, axis.name) for axis in spec.axes},
    }
