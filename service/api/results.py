"""Routes that read a sweep's estimates."""

from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Connection

from service import exports
from service.api import shapes
from service.api.dependencies import LARGEST_INDEX, FoundIndex, FoundSweep, TheDatabase
from service.api.replies import encoded_reply, reply, sweep_status, sweep_text
from service.optimum import find_optima
from service.ranking import Standing
from service.spec import Goal
from service.spec.names import read_name, read_names
from service.store import results, schedulers, sweeps
from service.store.database import Database
from service.store.records import SweepRecord, to_text
from simcore import InputError

router = APIRouter(prefix="/v1/sweeps/{sweep_id}", tags=["results"])

LARGEST_PAGE = 5000
_DOWNLOADS: dict[str, Any] = {
    format.media_type: {} for name, format in exports.FORMATS.items() if name != "json"
}


@router.get("/results", response_model=shapes.Results, responses={200: {"content": _DOWNLOADS}})
def read_results(
    sweep_id: str,
    database: TheDatabase,
    after: Annotated[int, Query(ge=-1, le=LARGEST_INDEX)] = -1,
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE)] = 500,
    format: Literal["json", "csv", "parquet", "netcdf"] | None = None,
) -> Response:
    """A page of points; pass `next` back as `after`. With `format`, all of them as a file."""
    with database.read() as connection:
        sweep, everyone = sweeps.get(connection, sweep_id), schedulers.present(connection)
        indices = range(sweep.spec.count)[after + 1 :][:limit]
        page = [] if format else results.page(connection, sweep, indices)
    if format:
        whole = sweep_status(sweep, everyone) | sweep.definition.to_json()
        return _download(format, whole, _all_points(database, sweep))
    cursor = indices[-1] if indices.stop < sweep.spec.count else None
    rest = to_text({"points": page, "next": cursor})[1:]
    return encoded_reply(f'{{"sweep":{sweep_text(sweep, everyone)},{rest}')


@router.get("/series", response_model=shapes.Series)
def series(sweep_id: str, database: TheDatabase, observable: str = "mfpt") -> Response:
    """One observable of all points that have it, in columns."""
    columns: dict[str, list[Any]] = {key: [] for key in ("value", "stderr", "bound", "state")}
    indices = []
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        for standing in _standings(connection, sweep, _observable(sweep, observable)):
            indices.append(standing.point)
            for key, column in columns.items():
                column.append(getattr(standing, key))
    return reply({"revision": sweep.revision, "index": indices, **columns})


@router.get("/points/{index}", response_model=shapes.Point)
def read_point(sweep_id: str, index: FoundIndex, database: TheDatabase) -> Response:
    with database.read() as connection:
        return reply(results.page(connection, sweeps.get(connection, sweep_id), [index])[0])


@router.get("/points/{index}/survival", response_model=shapes.Survival)
def survival(sweep: FoundSweep, index: FoundIndex, database: TheDatabase) -> Response:
    """S(t) with its errors and fit. The curve is empty until the point has a chunk."""
    with database.read() as connection:
        return reply(results.survival(connection, sweep, index))


@router.get("/optimum", response_model=shapes.Optima)
def optimum(
    sweep_id: str,
    database: TheDatabase,
    observable: str | None = None,
    by: Annotated[list[str] | None, Query()] = None,
    maximize: bool | None = None,
) -> Response:
    """The best point for each value of the axes in `by`. The sweep's goal gives the defaults."""
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        goal = _goal(sweep, observable, by, maximize)
        optima = find_optima(sweep.spec, goal, _standings(connection, sweep, goal.observable))
        found = [each for each in optima if each["point"] is not None]
        for start in range(0, len(found), LARGEST_PAGE):
            batch = found[start : start + LARGEST_PAGE]
            views = results.page(connection, sweep, [each["point"] for each in batch])
            for each, view in zip(batch, views, strict=True):
                each["point"] = view
    asked = {"observable": goal.observable, "maximize": goal.maximize, "by": goal.by}
    return reply({**asked, "optima": optima})


def _goal(
    sweep: SweepRecord, observable: str | None, by: list[str] | None, maximize: bool | None
) -> Goal:
    default = sweep.spec.goal or Goal("mfpt", False, ())
    observable = _observable(sweep, observable or default.observable)
    if maximize is None:
        maximize = default.maximize and observable == default.observable
    # An empty `by=` asks for one optimum over all points, whatever the goal says.
    names = default.by if by is None else [name for text in by for name in text.split(",") if name]
    axes = [*sweep.spec.sweep, *sweep.spec.columns]
    if names and not axes:
        raise InputError("the sweep is one point, so it has no axes", "by")
    return Goal(observable, maximize, tuple(read_names(names, axes, kind="axis", field="by")))


def _observable(sweep: SweepRecord, typed: str) -> str:
    return read_name(typed, sweep.observables, kind="or unmeasured observable", field="observable")


def _standings(connection: Connection, sweep: SweepRecord, observable: str) -> Iterator[Standing]:
    return chain.from_iterable(
        results.standings(connection, sweep, observable, indices) for indices in _pages(sweep)
    )


def _pages(sweep: SweepRecord, size: int = LARGEST_PAGE) -> Iterator[range]:
    indices = range(sweep.spec.count)
    return (indices[start : start + size] for start in indices[::size])


def _all_points(database: Database, sweep: SweepRecord) -> Iterator[results.PointView]:
    """Each page is read on its own, so that a slow download holds no connection."""
    for indices in _pages(sweep, 1000):
        with database.read() as connection:
            page = results.page(connection, sweeps.get(connection, sweep.id), indices)
        yield from page


def _download(format: str, sweep: dict[str, Any], points: Iterator[results.PointView]) -> Response:
    try:
        pieces = exports.export(format, sweep, points)
    except exports.MissingExtra as error:
        raise InputError(f"the service cannot write it. {error}", "format") from None
    # What goes wrong before the first piece can still be answered with an error.
    first = next(pieces, b"")
    return StreamingResponse(
        chain([first], pieces),
        media_type=exports.FORMATS[format].media_type,
        headers={"Content-Disposition": exports.content_disposition(sweep, format)},
    )
