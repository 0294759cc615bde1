"""Storing, finding and listing sweeps."""

import hashlib
import json
import platform
import re
import secrets
from collections.abc import Collection
from dataclasses import asdict, fields, replace
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, and_, bindparam, func, select

from service.errors import Conflict, NotFound
from service.logs import printable
from service.store import schema_0001
from service.store.curves import labels_text, read_labels
from service.store.database import insert_into, now
from service.store.definitions import definition_of
from service.store.plugin_records import PluginRecord
from service.store.records import ACTIVE, Progress, SweepRecord, search_columns, to_text
from service.store.tables import specs, sweeps
from simcore.errors import quote
from simcore.models.registry import get_model
from simcore.observables import measured, reported, resolve_measure
from simcore.version import code_version
from sweepspec.spec import SweepSpec

# The state of a sweep whose rows are being removed. Nothing shows it.
DELETED = "deleted"
# The state of a sweep that is shown as paused, but goes on as soon as anyone follows it.
INTERRUPTED = "interrupted"

_ID = re.compile("[0-9a-f]{12}")
_VISIBLE = select(sweeps).where(sweeps.c.state != DELETED)
_BY_ID = _VISIBLE.where(sweeps.c.id == bindparam("id"))


class ActiveSweep(NamedTuple):
    id: str
    generation: int
    priority: int
    progressed_at: float
    points: int
    done: int
    failed: int
    chunks: int


# Not by number, which changes when a sweep is run again.
_BY_AGE = (sweeps.c.created_at, sweeps.c.id)
_ACTIVE = (
    select(*sweeps.c[ActiveSweep._fields])
    .where(sweeps.c.state.in_(ACTIVE))
    .order_by(sweeps.c.number)
)


def create(
    connection: Connection, spec: SweepSpec, *, idempotency_key: str | None = None
) -> SweepRecord:
    """Store a sweep, or give the one that the key has already made."""
    document = to_text(spec.to_json())
    key = hashlib.sha256(to_text(idempotency_key).encode()).hexdigest() if idempotency_key else None
    sweep_id, time = secrets.token_hex(6), now(connection)
    row = {
        "id": sweep_id,
        "name": printable(spec.name),
        **_making(connection, spec),
        **search_columns(spec),
        "state": "queued",
        "priority": spec.priority,
        "stop": to_text(spec.stop.to_json()),
        "idempotency_key": key,
        "revision": 0,
        "generation": 0,
        "created_at": time,
        "progressed_at": time,
        **asdict(Progress()),
    }
    insert = insert_into(connection, sweeps).on_conflict_do_nothing(
        index_elements=["idempotency_key"]
    )
    if connection.execute(insert.inline().execution_options(preserve_rowcount=True), row).rowcount:
        connection.execute(specs.insert(), {"sweep_id": sweep_id, "document": document})
        return get(connection, sweep_id)
    earlier = connection.execute(select(specs).join(sweeps).where(sweeps.c.idempotency_key == key))
    match = earlier.first()
    if match is None or match.document != document:
        raise Conflict(f"Idempotency-Key {quote(idempotency_key)} was used for a different sweep")
    found = get(connection, match.sweep_id)
    if found.plugins.hashes != PluginRecord.from_text(row["plugins"]).hashes:
        raise Conflict(f"Idempotency-Key {quote(idempotency_key)} was used with other code")
    return found


def made_from(connection: Connection, spec: SweepSpec) -> SweepRecord | None:
    """The oldest sweep that was stored as this spec would be now, but for its priority.

    It may have been renamed or refined since, which leaves its document as it was. It is locked.
    """
    alike = {name: sweeps.c[name] == value for name, value in _making(connection, spec).items()}
    same_physics = [alike.pop(name) for name in ("model", "model_version")]
    # A search stores more points as it goes on.
    same_physics += [] if spec.search else [sweeps.c.points == spec.count]
    can_go_on = and_(*alike.values()) | schema_0001.can_go_on_with(get_model(spec.model))
    query = select(specs).join(sweeps).where(sweeps.c.state != DELETED, *same_physics, can_go_on)
    order = (*schema_0001.BUNDLED_LAST, *_BY_AGE)
    # As text, because the order of the axes counts.
    wanted = to_text(spec.to_json())
    with connection.execute(query.order_by(*order)) as candidates:
        same = (
            row.sweep_id
            for row in candidates
            if to_text(json.loads(row.document) | {"priority": spec.priority}) == wanted
        )
        sweep_id = next(same, None)
    return sweep_id and get(connection, sweep_id, lock=True)


def get(connection: Connection, sweep_id: str, *, lock: bool = False) -> SweepRecord:
    query = _BY_ID.with_for_update() if lock else _BY_ID
    row = connection.execute(query, {"id": sweep_id}).first() if _ID.fullmatch(sweep_id) else None
    if row is None:
        raise NotFound(f"there is no sweep {quote(sweep_id)}")
    return _record(connection, row)


def newest(connection: Connection, *, limit: int, before: int | None = None) -> list[SweepRecord]:
    query = _VISIBLE if before is None else _VISIBLE.where(sweeps.c.number < before)
    rows = connection.execute(query.order_by(sweeps.c.number.desc()).limit(limit)).all()
    return [_record(connection, row) for row in rows]


def make_newest(connection: Connection, sweep_id: str) -> None:
    if connection.dialect.name == "sqlite":
        number = connection.execute(select(func.max(sweeps.c.number) + 1)).scalar_one()
    else:
        sequence = func.pg_get_serial_sequence(sweeps.name, sweeps.c.number.name)
        number = connection.execute(select(func.nextval(sequence))).scalar_one()
    connection.execute(sweeps.update().where(sweeps.c.id == sweep_id).values(number=number))


def active(connection: Connection, among: Collection[str] | None = None) -> list[ActiveSweep]:
    """The sweeps that have work left, oldest first."""
    rows = connection.execute(_ACTIVE)
    return [ActiveSweep(*row) for row in rows if among is None or row.id in among]


def count_by_state(connection: Connection) -> dict[str, int]:
    query = select(sweeps.c.state, func.count()).group_by(sweeps.c.state)
    counts = {row[0]: row[1] for row in connection.execute(query)}
    counts["paused"] = counts.get("paused", 0) + counts.pop(INTERRUPTED, 0)
    return counts


def _making(connection: Connection, spec: SweepSpec) -> dict[str, Any]:
    """The columns that never change, and that say with what code a sweep's numbers are made."""
    model = get_model(spec.model)
    predates = schema_0001.record_first_hash(connection, model)
    plugins = PluginRecord.of(model, spec.measure, predates=predates)
    return {
        "model": model.name,
        "model_version": model.version,
        "bundled": False,
        "observables": to_text(reported(model, resolve_measure(model, spec.measure))),
        "curves": labels_text(measured(model, resolve_measure(model, spec.measure))),
        "versions": to_text(_software_versions()),
        "plugins": replace(plugins, rounded=spec.rounded).to_text(),
    }


def _record(connection: Connection, row: Row[Any]) -> SweepRecord:
    return SweepRecord(
        id=row.id,
        number=row.number,
        spec=definition_of(connection, row),
        model_version=row.model_version,
        bundled=row.bundled,
        observables=json.loads(row.observables),
        curves=read_labels(row.curves),
        versions=json.loads(row.versions),
        state="paused" if row.state == INTERRUPTED else row.state,
        interrupted=row.state == INTERRUPTED,
        plugins=PluginRecord.from_text(row.plugins),
        error=row.error,
        revision=row.revision,
        generation=row.generation,
        created_at=row.created_at,
        finished_at=row.finished_at,
        progress=Progress(**{total.name: getattr(row, total.name) for total in fields(Progress)}),
    )


@cache
def _software_versions() -> dict[str, str]:
    packages = ("numba", "numpy", "scipy")
    found = {name: d.version for name in packages for d in metadata.distributions(name=name)}
    return {"chemosweep": code_version(), **found, "python": platform.python_version()}
