"""Routes that arrange a sweep's points for the page: in lines, and in a table."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy import Connection

from service.api.dependencies import LARGEST_INDEX, FoundSweep, TheDatabase
from service.api.lines import plot_lines
from service.api.responses import respond
from service.api.table import Column, arrange
from service.store import reading, sweeps
from service.store.records import SweepRecord
from sweepspec.replies import PlotLines, PointResult, TablePage, Value

router = APIRouter(prefix="/v1/sweeps/{sweep_id}", tags=["results"])

_READ_AT_ONCE = 5000


@router.get("/lines", response_model=PlotLines)
def lines(sweep: FoundSweep, x: str = "", given: str = "") -> Response:
    """What the axes do in a plot against `x`. Those `given`, with commas, are coloured or held."""
    return respond(plot_lines(sweep.spec, sweep.observables, x, given.split(",")))


@router.get("/table", response_model=TablePage)
def table(
    sweep_id: str,
    database: TheDatabase,
    where: Annotated[str, Query(max_length=1000)] = "",
    sort: str = "",
    offset: Annotated[int, Query(ge=0, le=LARGEST_INDEX)] = 0,
    limit: Annotated[int, Query(ge=1, le=_READ_AT_ONCE)] = 50,
) -> Response:
    """The points that meet conditions such as `beta >= 10, mfpt < 200`, sorted as by `-mfpt`."""
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        readers = _readers(connection, sweep)
        indices = arrange(
            sweep.spec.count, readers, lambda name: readers[name](), where=where, sort=sort
        )
        points = reading.page(connection, sweep, indices[offset : offset + limit])
    return respond(TablePage(points=tuple(points), matching=len(indices)))


def _readers(connection: Connection, sweep: SweepRecord) -> dict[str, Callable[[], Column]]:
    """What reads each column. Whole points are slow to read, so most columns do without."""
    spec, everything = sweep.spec, range(sweep.spec.count)

    def batches() -> Iterator[range]:
        return (everything[start : start + _READ_AT_ONCE] for start in everything[::_READ_AT_ONCE])

    def of_points(read: Callable[[PointResult], Value]) -> Column:
        points = (point for batch in batches() for point in reading.page(connection, sweep, batch))
        return {point.index: value for point in points if (value := read(point)) is not None}

    def coordinate(name: str) -> Column:
        if all(name in row for row in spec.points) or name in spec.sweep:
            return {index: spec.coords(index)[name] for index in everything}
        return of_points(lambda point: point.coords.get(name, point.params.get(name)))

    def progress(part: int) -> Column:
        found = (reading.states_and_chunks(connection, sweep, batch) for batch in batches())
        return {index: each[part] for index, each in enumerate(chain.from_iterable(found))}

    def ran(name: str) -> Column:
        return of_points(lambda point: point.ran.get(name))

    def estimate(name: str) -> Column:
        return {
            each.point: each.value
            for batch in batches()
            for each in reading.standings(connection, sweep, name, batch)
            if each.value is not None
        }

    return {
        "#": lambda: dict(enumerate(everything)),
        "state": partial(progress, 0),
        "chunks": partial(progress, 1),
        "warnings": partial(of_points, lambda point: len(point.warnings) + bool(point.error)),
        **{name: partial(estimate, name) for name in sweep.observables},
        **{f"{name} ran": partial(ran, name) for name in sweep.rounded},
        **{whole: partial(ran, whole) for whole in sweep.rounded.values()},
        **{axis.name: partial(coordinate, axis.name) for axis in spec.axes},
    }
