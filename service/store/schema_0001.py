"""All that the service does for sweeps and runs that were stored under schema 0001.

Such a sweep is bundled for good: see `simcore/sampling/schema_0001.py`. That schema recorded
neither the sweep that a run was computed for, nor how a point was sampled, nor a hash of any code.
An installed model gets the hash that it has when the database next runs it. That code then
`predates` hashes: while it stays the same, so do the keys of its runs.
"""

import json
from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, select

from service.errors import Conflict
from service.store.records import PluginRecord, PointRecord, Sampling, SweepRecord
from service.store.tables import SOFTWARE_OF_RUN, chunks, sweeps
from simcore import Model
from simcore.sampling.points import Point
from simcore.sampling.schema_0001 import BUNDLED_ROLES, BundledPoint, BundledSeries
from simcore.sampling.series import Series, VersionMismatch, installed
from simcore.usercode.loaded import origin_of
from sweepspec.replies import PointResult

#: Sorts sweeps: those that are not bundled first, and then the bundled ones, most chunks first.
BUNDLED_LAST = (sweeps.c.bundled, case((sweeps.c.bundled, -sweeps.c.chunks), else_=0))


def can_go_on_with(model: Model) -> ColumnElement[bool]:
    """Selects the bundled sweeps of this code. A new sweep could not use their chunks."""
    return sweeps.c.bundled & (
        sweeps.c.plugins == PluginRecord.of(model, (), predates=True).to_text()
    )


def keeps_key(point: Point, record: PointRecord) -> bool:
    """Whether the point's chunks are stored under the record's key, which thus must not change."""
    return isinstance(point, BundledPoint) and bool(record.key)


def first_key(series: Series, record: PointRecord) -> str:
    """The key under which to look first for the runs of one of a point's series."""
    return record.key if isinstance(series, BundledSeries) else series.key


def roles_inside(measured: tuple[str, ...], main: Series, point: Point) -> tuple[str, ...]:
    """The point's references that are inside a stored `main` run which lists `measured`.

    Only a bundled run lists observables that do not watch, and it has their references inside.
    """
    has_all = main.measure != point.measure and {*point.measure} <= {*measured}
    return BUNDLED_ROLES if has_all else ()


def own_sweep_ids(sweep: SweepRecord) -> set[str | None]:
    """A run is reused unless its `sweep_id` is one of these. Runs of schema 0001 have None."""
    return {sweep.id, None} if sweep.bundled else {sweep.id}


def sampling(connection: Connection, sweep: SweepRecord, point: PointResult, key: str) -> Sampling:
    """What a point's column `sampling` would hold."""
    used = chunks.c.series_key == key, chunks.c.chunk_index < point.chunks
    software = connection.scalars(select(SOFTWARE_OF_RUN).where(*used).distinct())
    try:
        is_skipped = installed(sweep.spec.model, sweep.model_version).starts_steady(point.params)
    except VersionMismatch:
        is_skipped = False
    warmup = 0 if is_skipped else point.params.get("warmup")
    return Sampling({"full": point.chunks}, {"full": warmup}, 0, list(map(json.loads, software)))


def record_first_hash(connection: Connection, model: Model) -> bool:
    """Give the sweeps of an installed model that have no hash the one that it has now.

    Says whether the model's present code is the one that this database's earliest runs stand for.
    """
    source = origin_of(model)
    if not (source and source.is_installed):
        return False
    same = (sweeps.c.model == model.name) & (sweeps.c.model_version == model.version)
    query = select(sweeps.c.plugins).where(same).order_by(sweeps.c.number)
    stored = [PluginRecord.from_text(text) for text in connection.scalars(query)]
    first = next((each for each in stored if each.predates), None)
    if not all(each.sources for each in stored):
        # After a merge, some may have their hash already.
        first = first or PluginRecord.of(model, (), predates=True)
        unrecorded = sweeps.update().where(same, sweeps.c.plugins.is_(None))
        connection.execute(unrecorded.values(plugins=first.to_text()))
    return bool(first and first.model and first.model.sha256 == source.sha256)


def refuse_other_code(connection: Connection, their_sweep: Mapping[str, Any]) -> None:
    """Refuse to merge a sweep whose keys hold no hash, if the same keys mean other code here."""
    theirs = PluginRecord.from_text(their_sweep["plugins"])
    if not (theirs.predates and theirs.model):
        return
    same = (sweeps.c[name] == their_sweep[name] for name in ("model", "model_version"))
    stored = connection.scalars(select(sweeps.c.plugins).where(*same).distinct()).all()
    for ours in map(PluginRecord.from_text, stored):
        if ours.predates and ours.model and ours.model.sha256 != theirs.model.sha256:
            raise Conflict(
                f"its model {theirs.model.name!r} had other code there than here, and chunks"
                " from before code was hashed could not be kept apart"
            )
