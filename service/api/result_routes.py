"""Routes that read a sweep's estimates."""

import re
import unicodedata
import urllib.parse
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Connection

from service.api.dependencies import LARGEST_INDEX, Brief, FoundIndex, FoundSweep, TheDatabase
from service.api.responses import brief_sweep, respond, whole_sweep
from service.errors import Conflict, NotFound
from service.optima.optimum import find_optima
from service.optima.ranking import Standing
from service.store import methods, reading, schedulers, sweeps
from service.store.database import Database
from service.store.records import SweepRecord
from simcore import InputError
from sweepspec import exports
from sweepspec.replies import (
    BriefResultsPage,
    Curve,
    Methods,
    Optima,
    PointResult,
    ResultsPage,
    SeriesColumns,
    Survival,
    SurvivalFit,
    Sweep,
)
from sweepspec.spec import Goal
from sweepspec.spec.names import read_name, read_names

router = APIRouter(prefix="/v1/sweeps/{sweep_id}", tags=["results"])

LARGEST_PAGE = 5000
# A survival curve takes ten times the room of all else about a point.
MOST_POINTS_WITH_SURVIVAL = 2000
_LONGEST_STEM = 50
_DOWNLOADS: dict[str, Any] = {
    format.media_type: {} for name, format in exports.FORMATS.items() if name != "json"
}


@router.get(
    "/results",
    response_model=ResultsPage | BriefResultsPage,
    responses={200: {"content": _DOWNLOADS}},
)
def read_results(
    sweep_id: str,
    database: TheDatabase,
    after: Annotated[int, Query(ge=-1, le=LARGEST_INDEX)] = -1,
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE)] = 500,
    format: Literal["json", "csv", "parquet", "netcdf"] | None = None,
    curves: Literal["none", "usual", "all"] | None = None,
    brief: Brief = False,
) -> Response:
    """A page of points; pass `next` back as `after`. With `format`, all of them as a file.

    The `usual` curves are those under `measure`, and the survival curve in sweeps of up to 2,000
    points. JSON and netCDF files have these by default, and pages have none.
    A file is never `brief`.
    """
    with database.read() as connection:
        sweep, present = sweeps.get(connection, sweep_id), schedulers.present(connection)
        indices = range(sweep.spec.count)[after + 1 :][:limit]
        names = _curves(sweep, curves or ("usual" if format in ("json", "netcdf") else "none"))
        page = [] if format else reading.page(connection, sweep, indices, curves=names)
    if format:
        return _download(format, whole_sweep(sweep, present), _all_points(database, sweep, names))
    cursor = indices[-1] if indices.stop < sweep.spec.count else None
    if brief:
        outlined = brief_sweep(sweep, present)
        return respond(BriefResultsPage(sweep=outlined, points=tuple(page), next=cursor))
    return respond(ResultsPage(sweep=whole_sweep(sweep, present), points=tuple(page), next=cursor))


@router.get("/series", response_model=SeriesColumns)
def series(sweep_id: str, database: TheDatabase, observable: str = "mfpt") -> Response:
    """One observable of all points that have it, in columns."""
    names = ("index", "value", "stderr", "bound", "state", "same_as")
    columns: dict[str, Any] = {name: [] for name in names}
    first_with_key: dict[str | None, int] = {}
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        observable = _observable(sweep, observable)
        ran: dict[str, Any] = {name: [] for pair in sweep.rounded.items() for name in pair}
        for page in index_batches(sweep):
            ran_at = reading.values_that_ran(connection, sweep, page)
            for each in reading.standings(connection, sweep, observable, page):
                first = first_with_key.setdefault(each.key, each.point)
                same_as = None if first == each.point else first
                row = (each.point, each.value, each.stderr, each.bound, each.state, same_as)
                for column, cell in zip(columns.values(), row, strict=True):
                    column.append(cell)
                for name, values in ran.items():
                    values.append(ran_at.get(each.point, {}).get(name))
    derived: dict[str, Any] = {name: [] for name in sweep.spec.derive}
    for found in map(sweep.spec.derived, columns["index"] if derived else ()):
        for name, values in derived.items():
            values.append(found.get(name))
    return respond(SeriesColumns(revision=sweep.revision, **columns, ran=ran, derived=derived))


@router.get("/points/{index}", response_model=PointResult)
def read_point(sweep_id: str, index: FoundIndex, database: TheDatabase) -> Response:
    with database.read() as connection:
        return respond(reading.page(connection, sweeps.get(connection, sweep_id), [index])[0])


@router.get("/points/{index}/curves/{name}", response_model=Curve)
def curve(sweep: FoundSweep, index: FoundIndex, name: str, database: TheDatabase) -> Response:
    """One of the sweep's `curves`, with its errors. It is empty until the point has a chunk."""
    try:
        name = read_name(name, sweep.curves, kind="or unmeasured curve", field="name")
    except InputError as error:
        raise NotFound(error.message) from None
    with database.read() as connection:
        return respond(reading.curve(connection, sweep, index, name))


@router.get("/points/{index}/survival", response_model=Survival)
def survival(sweep: FoundSweep, index: FoundIndex, database: TheDatabase) -> Response:
    """S(t) with its errors and fit. The curve is empty until the point has a chunk."""
    with database.read() as connection:
        found = reading.curve(connection, sweep, index, "survival")
    fit = SurvivalFit(**found.fit) if found.fit else None
    return respond(
        Survival(t=found.x, survival=found.value, stderr=found.stderr, fit=fit, chunks=found.chunks)
    )


@router.get("/methods", response_model=Methods)
def read_methods(sweep_id: str, database: TheDatabase) -> Response:
    """How the present estimates were made, for a methods section."""
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        whole = whole_sweep(sweep, schedulers.present(connection))
        return respond(methods.gather(connection, sweep, whole))


@router.get("/optimum", response_model=Optima)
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

        def read_points(indices: list[int]) -> Iterator[PointResult]:
            for start in range(0, len(indices), LARGEST_PAGE):
                yield from reading.page(connection, sweep, indices[start : start + LARGEST_PAGE])

        standings = all_standings(connection, sweep, goal.observable)
        return respond(find_optima(sweep.spec, goal, standings, read_points))


def _goal(
    sweep: SweepRecord, observable: str | None, by: list[str] | None, maximize: bool | None
) -> Goal:
    default = sweep.spec.goal or Goal("mfpt", False, ())
    observable = _observable(sweep, observable or default.observable)
    if maximize is None:
        maximize = default.maximize and observable == default.observable
    # An empty `by=` asks for one optimum over all points, whatever the goal says.
    names = default.by if by is None else [name for text in by for name in text.split(",") if name]
    axes = [*sweep.spec.sweep, *sweep.spec.columns, *sweep.spec.derive]
    if names and not axes:
        raise InputError("the sweep is one point, so it has no axes", "by")
    return Goal(observable, maximize, tuple(read_names(names, axes, kind="axis", field="by")))


def _curves(sweep: SweepRecord, choice: str) -> list[str]:
    if choice == "usual" and sweep.spec.count > MOST_POINTS_WITH_SURVIVAL:
        return [name for name in sweep.curves if name in sweep.spec.measure]
    return [] if choice == "none" else list(sweep.curves)


def _observable(sweep: SweepRecord, typed: str) -> str:
    if typed in sweep.curves:
        raise InputError(f"{typed} is a curve, but this needs one number", "observable")
    return read_name(typed, sweep.observables, kind="or unmeasured observable", field="observable")


def all_standings(
    connection: Connection, sweep: SweepRecord, observable: str
) -> Iterator[Standing]:
    return chain.from_iterable(
        reading.standings(connection, sweep, observable, indices)
        for indices in index_batches(sweep)
    )


def index_batches(sweep: SweepRecord, size: int = LARGEST_PAGE) -> Iterator[range]:
    """The indices of all points, in ranges that are short enough for one query."""
    indices = range(sweep.spec.count)
    return (indices[start : start + size] for start in indices[::size])


def _all_points(database: Database, sweep: SweepRecord, curves: list[str]) -> Iterator[PointResult]:
    """Each batch is read on its own, so that a slow download holds no connection."""
    for indices in index_batches(sweep, 1000):
        with database.read() as connection:
            present = sweeps.get(connection, sweep.id)
            if sweep.spec.search and present.generation != sweep.generation:
                raise Conflict("the sweep was changed during the download; ask again")
            page = reading.page(connection, present, indices, curves=curves)
        yield from page


def _download(format: str, sweep: Sweep, points: Iterator[PointResult]) -> Response:
    try:
        pieces = exports.export(format, sweep, points)
    except exports.MissingExtra as error:
        raise InputError(f"the service cannot write it. {error}", "format") from None
    # Once a piece has been sent, a failure can no longer be answered with an error status.
    first = next(pieces, b"")
    return StreamingResponse(
        chain([first], pieces),
        media_type=exports.FORMATS[format].media_type,
        headers={"Content-Disposition": content_disposition(sweep, exports.FORMATS[format].suffix)},
    )


def content_disposition(sweep: Sweep, suffix: str) -> str:
    """The header that names a download after its sweep. The name can never be a path."""
    name = unicodedata.normalize("NFC", sweep.name)

    def file_name(flags: int) -> str:
        words = re.findall(r"\w+(?:\.\d+)*", name, flags)
        stem = "-".join(words)[:_LONGEST_STEM].rstrip("-.") or f"sweep-{sweep.id}"
        return urllib.parse.quote(stem + suffix)

    ascii_name, full_name = file_name(re.ASCII), file_name(re.UNICODE)
    header = f'attachment; filename="{ascii_name}"'
    return header if full_name == ascii_name else f"{header}; filename*=UTF-8''{full_name}"
