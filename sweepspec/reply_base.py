"""The base class of replies, which turns a dataclass into JSON and back.

pydantic only describes replies, for OpenAPI. Reading them with it would add 0.1 s to a command,
double the memory of a large sweep, and refuse a state that only a newer service knows.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import datetime
from functools import cache
from itertools import islice
from types import NoneType
from typing import Any, Self, get_args, get_origin, get_type_hints

Json = dict[str, Any]
_Reader = Callable[[Any], Any]

_ITEMS_PER_PIECE = 2000


@dataclass(frozen=True, kw_only=True)
class Reply:
    """A frozen value whose fields are the members of a JSON object."""

    __pydantic_config__ = {  # noqa: RUF012
        # A field with a default is sent like any other.
        "json_schema_serialization_defaults_required": True,
        # No command should wait for what only OpenAPI needs.
        "defer_build": True,
    }

    @classmethod
    def from_json(cls, reply: Json) -> Self:
        """Read a reply. A member that an older service does not send has its default, or None."""
        kind: type = cls
        record: Self = _dataclass_reader(kind)(reply)
        return record._received_as(reply)

    def to_json(self) -> Json:
        """The reply as the service sends it."""
        data: Json = vars(self).get("_received") or json.loads(json.dumps(self, default=_as_data))
        return data

    def __setstate__(self, state: Json) -> None:
        """A pickle that a user made with an earlier release lacks the fields added since."""
        vars(self).update(state)
        for each in fields(self):
            if each.name not in state and each.default_factory is not MISSING:
                vars(self)[each.name] = each.default_factory()

    def _received_as(self, reply: Json) -> Self:
        """Keep the JSON too, so that members known only to a newer service survive an export."""
        vars(self)["_received"] = reply
        return self


def timestamp(time: datetime) -> str:
    return time.isoformat(timespec="milliseconds")


def _as_data(value: object) -> Any:
    """What stands in JSON for a time or a dataclass."""
    if isinstance(value, datetime):
        return timestamp(value)
    return vars(value).get("_received", vars(value))


#: A reply as compact, strict JSON in ASCII.
json_text = json.JSONEncoder(
    separators=(",", ":"), allow_nan=False, check_circular=False, default=_as_data
).encode


def json_pieces(reply: Reply, points: Iterable[object]) -> Iterator[str]:
    """The reply with these `points`, one a line. A million need not be in memory at once."""
    for position, (name, value) in enumerate(_as_data(reply).items()):
        yield f"{',' if position else '{'}{json_text(name)}:"
        if name != "points":
            yield json_text(value)
            continue
        yield "["
        lines, separator = map(json_text, points), ""
        while piece := ",\n".join(islice(lines, _ITEMS_PER_PIECE)):
            yield separator + piece
            separator = ",\n"
        yield "]"
    yield "}"


@cache
def _dataclass_reader(kind: Any) -> _Reader:
    types = get_type_hints(kind)
    absent = {each.name: None if each.default is MISSING else each.default for each in fields(kind)}
    readers = {name: read for name in absent if (read := _reader(types[name]))}

    def read_dataclass(data: Json) -> object:
        values = {name: data.get(name, default) for name, default in absent.items()}
        for name, read in readers.items():
            values[name] = read(values[name])
        return kind(**values)

    return read_dataclass


def _reader(kind: Any) -> _Reader | None:
    """The function that makes this type from JSON data, or None if the data will do as it is."""
    container, parts = get_origin(kind), get_args(kind)
    if container is tuple:
        read = _reader(parts[0])
        return lambda data: () if data is None else tuple(map(read, data) if read else data)
    if container is Mapping:
        if read := _reader(parts[1]):
            return lambda data: {name: read(each) for name, each in (data or {}).items()}
        return lambda data: data or {}
    if NoneType in parts and (read_present := _reader(parts[0])):
        return lambda data: None if data is None else read_present(data)
    if kind is datetime:
        return datetime.fromisoformat
    if isinstance(kind, type) and is_dataclass(kind):
        return kind.from_json if issubclass(kind, Reply) else _dataclass_reader(kind)
    return None
