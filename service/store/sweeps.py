"""Storing, finding and listing sweeps."""

import hashlib
import json
import platform
import re
import secrets
import threading
from collections import OrderedDict
from collections.abc import Collection
from dataclasses import asdict, fields
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, bindparam, func, select

from service.errors import Conflict, NotFound
from service.logs import printable
from service.spec import SweepSpec
from service.store.database import insert_into, now
from service.store.records import ACTIVE, Definition, Progress, SweepRecord, to_text
from service.store.tables import specs, sweeps
from simcore.errors import quote
from simcore.observables import reported, resolve_measure
from simcore.registry import get_model

# The state of a sweep whose rows are being removed. Nothing shows it.
DELETED = "deleted"
CACHED_DEFINITIONS = 64

_ID = re.compile("[0-9a-f]{12}")
_VISIBLE = select(sweeps).where(sweeps.c.state != DELETED)
_BY_ID = _VISIBLE.where(sweeps.c.id == bindparam("id"))
_definitions: OrderedDict[tuple[str, str, int], Definition] = OrderedDict()
_definitions_lock = threading.Lock()


class ActiveSweep(NamedTuple):
    id: str
    generation: int
    priority: int
    progressed_at: float
    points: int
    done: int
    failed: int
    chunks: int


_ACTIVE = (
    select(*sweeps.c[ActiveSweep._fields])
    .where(sweeps.c.state.in_(ACTIVE))
    .order_by(sweeps.c.number)
)


def create(
    connection: Connection, spec: SweepSpec, *, idempotency_key: str | None = None
) -> SweepRecord:
    """Store a sweep, or give the one that the key has already made."""
    model = get_model(spec.model)
    document = to_text(spec.to_json())
    key = hashlib.sha256(to_text(idempotency_key).encode()).hexdigest() if idempotency_key else None
    sweep_id, time = secrets.token_hex(6), now(connection)
    row = {
        "id": sweep_id,
        "name": printable(spec.name),
        "model": model.name,
        "model_version": model.version,
        "state": "queued",
        "priority": spec.priority,
        "stop": to_text(spec.stop.to_json()),
        "observables": to_text(reported(model, resolve_measure(model, spec.measure))),
        "versions": to_text(_software_versions()),
        "idempotency_key": key,
        "revision": 0,
        "generation": 0,
        "created_at": time,
        "progressed_at": time,
        "points": spec.count,
        **asdict(Progress()),
    }
    insert = insert_into(connection, sweeps).on_conflict_do_nothing(
        index_elements=["idempotency_key"]
    )
    if connection.scalar(insert.returning(sweeps.c.id), row):
        connection.execute(specs.insert(), {"sweep_id": sweep_id, "document": document})
        return get(connection, sweep_id)
    earlier = connection.execute(select(specs).join(sweeps).where(sweeps.c.idempotency_key == key))
    match = earlier.first()
    if match is None or match.document != document:
        raise Conflict(f"Idempotency-Key {quote(idempotency_key)} was used for a different sweep")
    return get(connection, match.sweep_id)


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


def active(connection: Connection, among: Collection[str] | None = None) -> list[ActiveSweep]:
    """The sweeps that have work left, oldest first."""
    rows = connection.execute(_ACTIVE)
    return [ActiveSweep(*row) for row in rows if among is None or row.id in among]


def count_by_state(connection: Connection) -> dict[str, int]:
    query = select(sweeps.c.state, func.count()).group_by(sweeps.c.state)
    return {row[0]: row[1] for row in connection.execute(query)}


def _record(connection: Connection, row: Row[Any]) -> SweepRecord:
    return SweepRecord(
        id=row.id,
        number=row.number,
        definition=_definition(connection, row),
        model_version=row.model_version,
        observables=json.loads(row.observables),
        versions=json.loads(row.versions),
        state=row.state,
        error=row.error,
        revision=row.revision,
        generation=row.generation,
        created_at=row.created_at,
        finished_at=row.finished_at,
        progress=Progress(**{total.name: getattr(row, total.name) for total in fields(Progress)}),
    )


def _definition(connection: Connection, row: Row[Any]) -> Definition:
    key = (row.id, row.stop, row.priority)
    with _definitions_lock:
        if key in _definitions:
            _definitions.move_to_end(key)
            return _definitions[key]
    query = select(specs.c.document).where(specs.c.sweep_id == row.id)
    document = json.loads(connection.execute(query).scalar_one())
    document.update(stop=json.loads(row.stop), priority=row.priority)
    definition = Definition(SweepSpec.from_json(document))
    with _definitions_lock:
        _definitions[key] = definition
        if len(_definitions) > CACHED_DEFINITIONS:
            _definitions.popitem(last=False)
    return definition


@cache
def _software_versions() -> dict[str, str]:
    packages = ("chemosweep", "numba", "numpy", "scipy")
    found = {name: d.version for name in packages for d in metadata.distributions(name=name)}
    return {**found, "python": platform.python_version()}
