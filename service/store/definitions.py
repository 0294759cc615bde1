"""Reads a sweep's spec, and keeps the latest ones in memory: every request needs one."""

import json
import threading
from collections import OrderedDict
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import Connection, Row, select

from service.logs import printable
from service.store.records import SweepRecord
from service.store.tables import specs
from sweepspec.replies import AxisOutline, RangeSearch
from sweepspec.spec import SweepSpec
from sweepspec.spec.axes import axis_length

CACHE_BYTES = 256 << 20
# Upper bounds, which a test holds against tracemalloc. A value is an object, and has a place in
# the grid and in its axis. A row is a dict.
_VALUE_BYTES, _ROW_BYTES, _SWEEP_BYTES = 60, 200, 16_000

_Kept = TypeVar("_Kept")


class Sketch(NamedTuple):
    """The little that a brief reply needs to know of the axes."""

    axes: tuple[AxisOutline, ...]
    rounded: dict[str, str]


@dataclass(frozen=True)
class _Entry(Generic[_Kept]):
    changeable: object
    kept: _Kept
    size: int


class _Cache(Generic[_Kept]):
    """One entry for a sweep. The newest stays whatever its size, or each page would parse it."""

    def __init__(self, share: float = 1) -> None:
        self._share = share
        self._entries: OrderedDict[str, _Entry[_Kept]] = OrderedDict()
        self._lock = threading.Lock()
        self._size = 0

    def get(self, sweep_id: str) -> _Entry[_Kept] | None:
        with self._lock:
            if entry := self._entries.get(sweep_id):
                self._entries.move_to_end(sweep_id)
            return entry

    def put(self, sweep_id: str, entry: _Entry[_Kept]) -> None:
        with self._lock:
            former = self._entries.pop(sweep_id, None)
            self._entries[sweep_id] = entry
            self._size += entry.size - (former.size if former else 0)
            while self._size > self._share * CACHE_BYTES and len(self._entries) > 1:
                self._size -= self._entries.popitem(last=False)[1].size


_cache = _Cache[SweepSpec]()
# Apart, or a list of sweeps whose specs do not all fit would expand every axis at each poll.
_sketches = _Cache[Sketch](share=1 / 4)


def definition_of(connection: Connection, row: Row[Any]) -> SweepSpec:
    """For a row of `sweeps`, whose stop rule, priority and name outrank the document's."""
    changeable = (row.stop, row.priority, row.name, row.search)
    if (entry := _cache.get(row.id)) and entry.changeable == changeable:
        return entry.kept
    query = select(specs.c.document).where(specs.c.sweep_id == row.id)
    text = connection.execute(query).scalar_one()
    document = json.loads(text)
    document.update(stop=json.loads(row.stop), priority=row.priority)
    # The column spells out control characters, so it is used only after a renaming.
    if (row.name or "") != printable(document["name"]):
        document["name"] = row.name or ""
    search = RangeSearch.from_json(json.loads(row.search)) if row.search else None
    spec = SweepSpec.from_json(document, search)
    _cache.put(row.id, _Entry(changeable, spec, len(text) + _size(spec)))
    return spec


def sketch_of(sweep: SweepRecord) -> Sketch:
    spec = sweep.spec
    # A search changes its axes as it goes on.
    if not spec.search and (entry := _sketches.get(sweep.id)):
        return entry.kept
    axes = tuple(
        AxisOutline(
            name=axis.name,
            count=len(axis.values),
            values=axis.values if len(axis.values) <= 3 else (axis.values[0], axis.values[-1]),
        )
        for axis in spec.axes
    )
    sketch = Sketch(axes, sweep.rounded)
    _sketches.put(sweep.id, _Entry(None, sketch, _SWEEP_BYTES))
    return sketch


def _size(spec: SweepSpec) -> int:
    """An axis of a few characters may stand for a million values, so the text does not tell."""
    values = sum(map(axis_length, spec.sweep.values())) + sum(map(len, spec.points))
    return _SWEEP_BYTES + _VALUE_BYTES * values + _ROW_BYTES * len(spec.points)
