"""Storing, finding and listing sweeps."""

import hashlib
import json
import platform
import re
import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict, fields, replace
from functools import cache, lru_cache
from importlib import metadata
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import Connection, Row, and_, bindparam, func, select

from service.errors import Conflict, NotFound
from service.logs import printable
from service.store import schema_0001
from service.store.database import insert_into, now
from service.store.records import (
    ACTIVE,
    PluginRecord,
    Progress,
    SweepRecord,
    search_columns,
    to_text,
)
from service.store.tables import specs, sweeps
from simcore.errors import quote
from simcore.models.registry import get_model
from simcore.observables import OBSERVABLES, is_curve, measured, resolve_measure
from simcore.version import code_version
from sweepspec.replies import AxisOutline, CurveInfo, RangeSearch
from sweepspec.spec import SweepSpec
from sweepspec.spec.axes import axis_length

# The state of a sweep whose rows are being removed. Nothing shows it.
DELETED = "deleted"
# The state of a sweep that is shown as paused, but goes on as soon as anyone follows it.
INTERRUPTED = "interrupted"
# Every request needs its sweep's spec, so the latest specs are kept in this much memory.
CACHE_BYTES = 256 << 20
# Upper bounds on the memory of an axis's value, of a row of `points`, and of the rest of a spec.
# A test compares them with tracemalloc.
_VALUE_BYTES, _ROW_BYTES, _SWEEP_BYTES = 60, 200, 16_000

_ID = re.compile("[0-9a-f]{12}")
_VISIBLE = select(sweeps).where(sweeps.c.state != DELETED)
_BY_ID = _VISIBLE.where(sweeps.c.id == bindparam("id"))
_REVISIONS = _VISIBLE.with_only_columns(sweeps.c.id, sweeps.c.revision).where(
    sweeps.c.id.in_(bindparam("ids", expanding=True))
)
_Value = TypeVar("_Value")
_Outline = tuple[tuple[AxisOutline, ...], dict[str, str]]


class ActiveSweepRow(NamedTuple):
    """The columns of `sweeps` that are polled, which need no spec to be read."""

    id: str
    generation: int
    priority: int
    progressed_at: float
    points: int
    done: int
    failed: int
    chunks: int


_ACTIVE = (
    select(*sweeps.c[ActiveSweepRow._fields])
    .where(sweeps.c.state.in_(ACTIVE))
    .order_by(sweeps.c.number)
)


def create(
    connection: Connection, spec: SweepSpec, *, idempotency_key: str | None = None
) -> SweepRecord:
    """Store a sweep, or return the one that was already stored under this idempotency key."""
    document = to_text(spec.to_json())
    key = hashlib.sha256(to_text(idempotency_key).encode()).hexdigest() if idempotency_key else None
    sweep_id, time = secrets.token_hex(6), now(connection)
    row = {
        "id": sweep_id,
        "name": printable(spec.name),
        **_code_columns(connection, spec),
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
    stored, given = found.plugins.sources, PluginRecord.from_text(row["plugins"]).sources
    if [each.sha256 for each in stored] != [each.sha256 for each in given]:
        raise Conflict(f"Idempotency-Key {quote(idempotency_key)} was used with other code")
    return found


def made_from(connection: Connection, spec: SweepSpec) -> SweepRecord | None:
    """Find and lock the oldest sweep that was submitted with this spec and code, at any priority.

    It may have been renamed or refined since, which leaves its stored document as it was.
    """
    alike = {
        name: sweeps.c[name] == value for name, value in _code_columns(connection, spec).items()
    }
    same_physics = [alike.pop(name) for name in ("model", "model_version")]
    # A search stores more points as it goes on.
    same_physics += [] if spec.search else [sweeps.c.points == spec.count]
    can_go_on = and_(*alike.values()) | schema_0001.can_go_on_with(get_model(spec.model))
    query = select(specs).join(sweeps).where(sweeps.c.state != DELETED, *same_physics, can_go_on)
    # Not by number, which changes when a sweep is run again.
    order = (*schema_0001.BUNDLED_LAST, sweeps.c.created_at, sweeps.c.id)
    # As text, because the order of the axes counts.
    wanted = to_text(spec.to_json())
    with connection.execute(query.order_by(*order)) as candidates:
        for row in candidates:
            if to_text(json.loads(row.document) | {"priority": spec.priority}) == wanted:
                break
        else:
            return None
    return get(connection, row.sweep_id, lock=True)


def get(connection: Connection, sweep_id: str, *, lock: bool = False) -> SweepRecord:
    query = _BY_ID.with_for_update() if lock else _BY_ID
    row = connection.execute(query, {"id": sweep_id}).first() if _ID.fullmatch(sweep_id) else None
    if row is None:
        raise NotFound(f"there is no sweep {quote(sweep_id)}")
    return _record(connection, row)


def refreshed(
    connection: Connection, sweep_ids: Collection[str], known: Mapping[str, SweepRecord]
) -> dict[str, SweepRecord]:
    """Those of the sweeps that exist. One that is `known` is read only if it has changed."""
    found = {}
    for sweep_id, revision in connection.execute(_REVISIONS, {"ids": list(sweep_ids)}).all():
        old = known.get(sweep_id)
        found[sweep_id] = old if old and old.revision == revision else get(connection, sweep_id)
    return found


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


def active(connection: Connection, among: Collection[str] | None = None) -> list[ActiveSweepRow]:
    """The sweeps that have work left, oldest first."""
    rows = connection.execute(_ACTIVE)
    return [ActiveSweepRow(*row) for row in rows if among is None or row.id in among]


def reset_progress_times(connection: Connection) -> None:
    waiting = sweeps.update().where(sweeps.c.state.in_(ACTIVE))
    connection.execute(waiting.values(progressed_at=now(connection)))


def count_by_state(connection: Connection) -> dict[str, int]:
    query = select(sweeps.c.state, func.count()).group_by(sweeps.c.state)
    counts = {row[0]: row[1] for row in connection.execute(query)}
    counts["paused"] = counts.get("paused", 0) + counts.pop(INTERRUPTED, 0)
    return counts


def _code_columns(connection: Connection, spec: SweepSpec) -> dict[str, Any]:
    """The columns that say which code makes a sweep's numbers. They never change."""
    model = get_model(spec.model)
    predates = schema_0001.record_first_hash(connection, model)
    plugins = PluginRecord.of(model, spec.measure, predates=predates)
    names = measured(model, resolve_measure(model, spec.measure), spec.starts(model)[0])
    return {
        "model": model.name,
        "model_version": model.version,
        "bundled": False,
        "observables": to_text([name for name in names if not is_curve(name)]),
        "curves": _curve_labels_text(names),
        "versions": to_text(_software_versions()),
        "plugins": replace(plugins, rounded=spec.rounded).to_text(),
    }


def _record(connection: Connection, row: Row[Any]) -> SweepRecord:
    return SweepRecord(
        id=row.id,
        number=row.number,
        spec=_spec(connection, row),
        model_version=row.model_version,
        bundled=row.bundled,
        observables=json.loads(row.observables),
        curves=curve_labels(row.curves),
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


def _curve_labels_text(observables: Iterable[str]) -> str:
    """A sweep stores the labels of its curves, so that they can be read without their code."""
    curves = {name: OBSERVABLES[name] for name in observables if is_curve(name)}
    labels = [each.name for each in fields(CurveInfo)]
    return to_text({name: {key: getattr(curves[name], key) for key in labels} for name in curves})


@lru_cache(maxsize=64)
def curve_labels(text: str | None) -> dict[str, CurveInfo]:
    stored = json.loads(text or _curve_labels_text(["survival"]))
    return {name: CurveInfo(**labels) for name, labels in stored.items()}


class _Cache(Generic[_Value]):
    """A value for each recently used sweep, in a `share` of `CACHE_BYTES`.

    The newest value stays whatever its size, or each page of a large sweep would make it anew.
    """

    def __init__(self, share: float = 1) -> None:
        self._share, self._bytes, self._lock = share, 0, threading.Lock()
        self._entries: OrderedDict[str, tuple[object, _Value, int]] = OrderedDict()

    def get(self, key: str, version: object, make: Callable[[], tuple[_Value, int]]) -> _Value:
        """`make` gives the value and its bytes, if none is kept for this version."""
        with self._lock:
            if (entry := self._entries.get(key)) and entry[0] == version:
                self._entries.move_to_end(key)
                return entry[1]
        value, size = make()
        with self._lock:
            former = self._entries.pop(key, None)
            self._entries[key] = version, value, size
            self._bytes += size - (former[2] if former else 0)
            while self._bytes > self._share * CACHE_BYTES and len(self._entries) > 1:
                self._bytes -= self._entries.popitem(last=False)[1][2]
        return value


_specs = _Cache[SweepSpec]()
# Kept apart, or a list of sweeps whose specs do not all fit would expand every axis at each poll.
_outlines = _Cache[_Outline](share=1 / 4)


def _spec(connection: Connection, row: Row[Any]) -> SweepSpec:
    """The stored spec, with the stop rule, priority, name and search of its row in `sweeps`."""

    def read() -> tuple[SweepSpec, int]:
        query = select(specs.c.document).where(specs.c.sweep_id == row.id)
        text = connection.execute(query).scalar_one()
        document = json.loads(text) | {"stop": json.loads(row.stop), "priority": row.priority}
        # The column spells out control characters, so it is used only after a renaming.
        if (row.name or "") != printable(document["name"]):
            document["name"] = row.name or ""
        search = RangeSearch.from_json(json.loads(row.search)) if row.search else None
        spec = SweepSpec.from_json(document, search)
        # An axis of a few characters may stand for a million values.
        values = sum(map(axis_length, spec.sweep.values())) + sum(map(len, spec.points))
        size = _SWEEP_BYTES + _VALUE_BYTES * values + _ROW_BYTES * len(spec.points)
        return spec, len(text) + size

    return _specs.get(row.id, (row.stop, row.priority, row.name, row.search), read)


def outline(sweep: SweepRecord) -> _Outline:
    """What a brief reply needs of the expanded axes: their outlines, and `rounded`."""

    def make() -> tuple[_Outline, int]:
        axes = []
        for axis in sweep.spec.axes:
            shown = axis.values if len(axis.values) <= 3 else (axis.values[0], axis.values[-1])
            axes.append(AxisOutline(name=axis.name, count=len(axis.values), values=shown))
        return (tuple(axes), sweep.rounded), _SWEEP_BYTES

    # A search changes its axes as it goes on.
    return make()[0] if sweep.spec.search else _outlines.get(sweep.id, None, make)
