"""The readers' side of points. Nothing here touches a chunk or needs the model."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Table, select
from sqlalchemy.sql import ColumnElement

from service.ranking import Standing
from service.spec import SweepSpec
from service.store.records import SweepRecord
from service.store.tables import estimates, points
from simcore import InputError
from simcore.survival import SurvivalCurve

PointView = dict[str, Any]

_SHOWN = points.c["params", "state", "chunks", "cpu_seconds", "warnings", "error"]


def page(connection: Connection, sweep: SweepRecord, indices: Sequence[int]) -> list[PointView]:
    """These points, opened or not, in the order given."""
    if not indices:
        return []
    query = select(points.c.point_index, *_SHOWN).where(*_among(points, sweep, indices))
    rows = {row[0]: row[1:] for row in connection.execute(query).all()}
    found: dict[int, dict[str, Any]] = {index: {} for index in rows}
    columns = estimates.c["point_index", "observable", "value", "stderr", "bound"]
    query = select(*columns).where(*_among(estimates, sweep, indices))
    for index, name, value, stderr, bound in connection.execute(query).all():
        found[index][name] = {"value": value, "stderr": stderr, "bound": bound}
    resolvable = sweep.model_problem() is None
    return [
        _opened(sweep, index, rows[index], found[index])
        if index in rows
        else _untouched(sweep, index, resolvable)
        for index in indices
    ]


def changed(
    connection: Connection, sweep: SweepRecord, *, after: int, limit: int
) -> list[tuple[int, PointView]]:
    """The points changed since a revision, each with its own, in that order."""
    rows = connection.execute(
        select(points.c.revision, points.c.point_index)
        .where(points.c.sweep_id == sweep.id, points.c.revision > after)
        .order_by(points.c.revision)
        .limit(limit)
    ).all()
    views = page(connection, sweep, [row.point_index for row in rows])
    return [(row.revision, view) for row, view in zip(rows, views, strict=True)]


def standings(
    connection: Connection, sweep: SweepRecord, observable: str, indices: range
) -> Iterable[Standing]:
    """One observable of the points that have it, by index."""
    same_point = (points.c.sweep_id == estimates.c.sweep_id) & (
        points.c.point_index == estimates.c.point_index
    )
    rows = connection.execute(
        select(
            *points.c["point_index", "state", "chunks"],
            *estimates.c["value", "stderr", "bound", "even_value", "odd_value"],
        )
        .join_from(points, estimates, same_point)
        .where(*_among(points, sweep, indices), *_among(estimates, sweep, indices))
        .where(estimates.c.observable == observable)
        .order_by(points.c.point_index)
    ).all()
    return [
        Standing(index, _shown_state(sweep, index, state, chunks), chunks, *estimate)
        for index, state, chunks, *estimate in rows
    ]


def survival(connection: Connection, sweep: SweepRecord, index: int) -> dict[str, Any]:
    """S(t) of a point; empty until it has a chunk."""
    query = select(points.c.survival, points.c.chunks).where(*_among(points, sweep, [index]))
    row = connection.execute(query).first()
    if row is None or row.survival is None:
        return {"t": [], "survival": [], "stderr": None, "fit": None, "chunks": 0}
    return SurvivalCurve.unpack(row.survival).to_json() | {"chunks": row.chunks}


def planned_params(spec: SweepSpec, index: int) -> dict[str, Any]:
    """A point's resolved parameters or, if its model refuses them, those that were given."""
    try:
        return spec.point(index).params
    except InputError:
        return spec.given(index)


def _among(table: Table, sweep: SweepRecord, indices: Sequence[int]) -> list[ColumnElement[bool]]:
    index = table.c.point_index
    is_range = isinstance(indices, range)
    chosen = index.between(indices[0], indices[-1]) if is_range else index.in_(indices)
    return [table.c.sweep_id == sweep.id, chosen]


def _shown_state(sweep: SweepRecord, index: int, state: str, chunks: int) -> str:
    if state != "running" and index < sweep.progress.opened:
        return state
    return "running" if chunks else "queued"


def _opened(sweep: SweepRecord, index: int, row: Sequence[Any], found: dict[str, Any]) -> PointView:
    params, state, chunks, cpu_seconds, warnings, error = row
    state = _shown_state(sweep, index, state, chunks)
    return {
        "index": index,
        "params": json.loads(params),
        "coords": sweep.spec.coords(index),
        "state": state,
        "chunks": chunks,
        "cpu_seconds": cpu_seconds,
        "warnings": json.loads(warnings),
        "error": error if state == "failed" else None,
        "estimates": {name: found[name] for name in sweep.observables if name in found},
    }


def _untouched(sweep: SweepRecord, index: int, resolvable: bool) -> PointView:
    return {
        "index": index,
        "params": planned_params(sweep.spec, index) if resolvable else sweep.spec.given(index),
        "coords": sweep.spec.coords(index),
        "state": "queued",
        "chunks": 0,
        "cpu_seconds": 0.0,
        "warnings": [],
        "error": None,
        "estimates": {},
    }
