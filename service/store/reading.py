"""Points as replies show them. Nothing here reads a run, or fails without the model."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from sqlalchemy import Connection, Table, select
from sqlalchemy.sql import ColumnElement

from service.optima.ranking import Standing
from service.planning import PlannedPoint, planned_points
from service.store.points import first_with_key
from service.store.records import SweepRecord, values_of
from service.store.tables import estimates, points
from simcore import Estimate, InputError, Model
from simcore.interface.parameters import Rounding
from simcore.models.registry import get_model
from simcore.statistics.curves import CurveEstimate, unpack_curves
from sweepspec.replies import Curve, PointResult, PointState

_SHOWN = points.c[
    *("point_index", "point_key", "params", "state", "chunks", "cpu_seconds"),
    *("warnings", "error", "sampling"),
]
# The values of `_SHOWN`, after the index, for a point that has no row yet.
_UNOPENED = ("", None, "running", 0, 0.0, None, None, None)
_NO_CURVE = CurveEstimate(x=np.empty(0), value=np.empty(0), stderr=None)


def page(
    connection: Connection, sweep: SweepRecord, indices: Sequence[int], curves: Collection[str] = ()
) -> list[PointResult]:
    """These points, opened or not, in the order given and with the named curves."""
    if not indices:
        return []
    stored = connection.execute(select(*_SHOWN).where(*_among(points, sweep, indices))).all()
    found: dict[int, dict[str, Estimate]] = defaultdict(dict)
    columns = estimates.c["point_index", "observable", "value", "stderr", "bound"]
    query = select(*columns).where(*_among(estimates, sweep, indices))
    for index, name, value, stderr, bound in connection.execute(query).all():
        found[index][name] = Estimate(value, stderr, bound)
    first = first_with_key(connection, sweep, [row.point_key for row in stored])
    model = _installed_model(sweep)
    opened = {row[0]: _result(sweep, model, row, found[row[0]], first) for row in stored}
    if curves:
        packed = select(*points.c["point_index", "curves"])
        for index, text in connection.execute(packed.where(*_among(points, sweep, [*opened]))):
            point, stored_curves = opened[index], unpack_curves(text) if text else {}
            names = [name for name in stored_curves if name in curves]
            labelled = {name: _curve(sweep, point, name, stored_curves[name]) for name in names}
            opened[index] = replace(point, curves=labelled)
    unopened = [index for index in indices if index not in opened]
    for index, planned in zip(unopened, _planned(sweep, model, unopened), strict=True):
        opened[index] = _result(sweep, model, (index, *_UNOPENED), {}, {}, planned)
    return [opened[index] for index in indices]


def values_that_ran(
    connection: Connection, sweep: SweepRecord, indices: range
) -> dict[int, dict[str, float]]:
    """The values that the opened points ran with after rounding, by index."""
    model = _installed_model(sweep)
    if not sweep.rounded:
        return {}
    query = select(*points.c["point_index", "point_key", "params", "sampling"])
    rows = connection.execute(query.where(*_among(points, sweep, indices))).all()
    return {
        index: _ran(sweep, _roundings(sweep, model, index, key, json.loads(params)), sampling)
        for index, key, params, sampling in rows
    }


def states_and_chunks(
    connection: Connection, sweep: SweepRecord, indices: range
) -> list[tuple[PointState, int]]:
    """The state and the chunks of these points, read far more quickly than by `page`."""
    query = select(*points.c["point_index", "state", "chunks"])
    opened = {
        index: (_shown_state(sweep, index, state, chunks), chunks)
        for index, state, chunks in connection.execute(query.where(*_among(points, sweep, indices)))
    }
    return [opened.get(index, ("queued", 0)) for index in indices]


def changed(
    connection: Connection, sweep: SweepRecord, *, after: int, limit: int
) -> list[tuple[int, PointResult]]:
    """The points changed `after` a revision, each with its own revision, in that order."""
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
) -> list[Standing]:
    """One observable of these points, by index. A point that is done without it has no value."""
    # Until PostgreSQL has statistics on a new sweep, it would join the tables in quadratic time.
    columns = estimates.c["point_index", "value", "stderr", "bound", "even_value", "odd_value"]
    query = select(*columns).where(
        *_among(estimates, sweep, indices), estimates.c.observable == observable
    )
    found = {row[0]: row[1:] for row in connection.execute(query).all()}
    rows = connection.execute(
        select(*points.c["point_index", "state", "chunks", "point_key"])
        .where(*_among(points, sweep, indices))
        .order_by(points.c.point_index)
    ).all()
    listed = []
    for index, state, chunks, key in rows:
        if index in found or state == "done":
            value, stderr, bound, even, odd = found.get(index, [None] * 5)
            shown = _shown_state(sweep, index, state, chunks)
            listed.append(Standing(index, shown, chunks, value, stderr, bound, even, odd, key))
    return listed


def curve(connection: Connection, sweep: SweepRecord, index: int, name: str) -> Curve:
    """One curve of a point. It is empty until the point has a chunk, or if it is undefined."""
    [point] = page(connection, sweep, [index], curves=[name])
    return point.curves.get(name) or _curve(sweep, point, name, _NO_CURVE)


def _planned(sweep: SweepRecord, model: Model | None, indices: list[int]) -> list[PlannedPoint]:
    if model and model.version == sweep.model_version:
        return planned_points(sweep.spec, indices)
    return [PlannedPoint(sweep.spec.given(index), []) for index in indices]


def _installed_model(sweep: SweepRecord) -> Model | None:
    try:
        return get_model(sweep.spec.model)
    except InputError:
        return None


def _roundings(
    sweep: SweepRecord, model: Model | None, index: int, key: str, params: dict[str, Any]
) -> list[Rounding]:
    # A point that its model failed on has no key, and nothing ran.
    if not (model and key and sweep.rounded):
        return []
    return model.roundings(sweep.spec.given(index), params)


def _ran(sweep: SweepRecord, roundings: list[Rounding], sampling: str | None) -> dict[str, float]:
    """A user's model has these values stored, since the reader may lack it or have edited it."""
    stored = sweep.plugins.model and sampling and json.loads(sampling).get("ran")
    return stored or values_of(roundings)


def _among(table: Table, sweep: SweepRecord, indices: Sequence[int]) -> list[ColumnElement[bool]]:
    index = table.c.point_index
    is_range = isinstance(indices, range)
    chosen = index.between(indices[0], indices[-1]) if is_range else index.in_(indices)
    return [table.c.sweep_id == sweep.id, chosen]


def _shown_state(sweep: SweepRecord, index: int, state: PointState, chunks: int) -> PointState:
    if state != "running" and index < sweep.progress.opened:
        return state
    return "running" if chunks else "queued"


def _result(
    sweep: SweepRecord,
    model: Model | None,
    row: Sequence[Any],
    found: Mapping[str, Estimate],
    first_by_key: Mapping[str, int],
    planned: PlannedPoint | None = None,
) -> PointResult:
    index, key, stored_params, state, chunks, cpu_seconds, warnings, error, sampling = row
    state, original = _shown_state(sweep, index, state, chunks), first_by_key.get(key)
    params = planned.params if planned else json.loads(stored_params)
    # A point that was stored before its model gained a parameter ran with that one's default.
    for parameter in model.parameters if model else ():
        if parameter.added_later and parameter.default is not None:
            params.setdefault(parameter.name, parameter.check(parameter.default))
    roundings = planned.roundings if planned else _roundings(sweep, model, index, key, params)
    all_warnings = [each.warning for each in roundings if each.warning]
    all_warnings += json.loads(warnings) if warnings else ()
    return PointResult(
        index=index,
        params=params,
        coords=sweep.spec.coords(index),
        state=state,
        chunks=chunks,
        cpu_seconds=cpu_seconds,
        warnings=tuple(dict.fromkeys(all_warnings)),
        error=error if state == "failed" else None,
        estimates={name: found[name] for name in sweep.observables if name in found},
        ran=_ran(sweep, roundings, sampling),
        derived=sweep.spec.derived(index),
        same_as=None if original == index else original,
    )


def _curve(sweep: SweepRecord, point: PointResult, name: str, curve: CurveEstimate) -> Curve:
    return Curve(
        **vars(sweep.curves[name]),
        name=name,
        model=sweep.spec.model,
        point=point.index,
        chunks=point.chunks,
        x=tuple(curve.x.tolist()),
        value=tuple(curve.value.tolist()),
        stderr=None if curve.stderr is None else tuple(curve.stderr.tolist()),
        fit=curve.fit,
        on_lattice=sweep.plugins.on_lattice,
    )
