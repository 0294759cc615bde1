"""The base of all replies, which turns their fields into JSON data and back."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, Self, Union, get_args, get_origin, get_type_hints

Json = dict[str, Any]
_Reader = Callable[[Any], Any]


@dataclass(frozen=True, kw_only=True)
class Reply:
    """A frozen value whose fields are the members of a JSON object."""

    __pydantic_config__ = {  # noqa: RUF012
        # A field with a default is sent like any other.
        "json_schema_serialization_defaults_required": True,
        # Only OpenAPI needs pydantic's view of a reply, so no command should wait for it.
        "defer_build": True,
    }

    @classmethod
    def from_json(cls, reply: Json) -> Self:
        """Read a reply. A member that an older service does not send has its default, or None."""
        kind: type = cls
        record: Self = _object_reader(kind)(reply)
        return record._received_as(reply)

    def to_json(self) -> Json:
        """The reply as the service sends it."""
        if "_received" in vars(self):
            return members(self)
        return {name: _as_data(value) for name, value in vars(self).items()}

    def _received_as(self, reply: Json) -> Self:
        """Keep the reply itself, so that the members of a newer service survive an export."""
        vars(self)["_received"] = reply
        return self


def members(record: object) -> Json:
    """The members of the JSON object that stands for a dataclass."""
    own = vars(record)
    received: Json = own.get("_received", own)
    return received


def timestamp(time: datetime) -> str:
    return time.isoformat(timespec="milliseconds")


def _as_data(value: object) -> object:
    if isinstance(value, Reply):
        return value.to_json()
    if isinstance(value, Mapping):
        return {name: _as_data(each) for name, each in value.items()}
    if isinstance(value, tuple | list):
        return [_as_data(each) for each in value]
    if isinstance(value, datetime):
        return timestamp(value)
    return _as_data(vars(value)) if is_dataclass(value) else value


@cache
def _object_reader(kind: Any) -> _Reader:
    types = get_type_hints(kind)
    absent = {each.name: None if each.default is MISSING else each.default for each in fields(kind)}
    readers = {name: read for name in absent if (read := _reader(types[name]))}

    def read_object(data: Json) -> object:
        values = {name: data.get(name, default) for name, default in absent.items()}
        for name, read in readers.items():
            values[name] = read(values[name])
        return kind(**values)

    return read_object


def _reader(kind: Any) -> _Reader | None:
    """What makes a value of this type from JSON data, or None if the data will do as it is."""
    container, parts = get_origin(kind), get_args(kind)
    if container in (Union, UnionType):
        if parts[1] is NoneType and (read_present := _reader(parts[0])):
            return lambda data: None if data is None else read_present(data)
        return None
    if container is tuple:
        read = _reader(parts[0])
        return lambda data: () if data is None else tuple(map(read, data) if read else data)
    if container is Mapping:
        if read := _reader(parts[1]):
            return lambda data: {name: read(each) for name, each in (data or {}).items()}
        return lambda data: data or {}
    if kind is datetime:
        return datetime.fromisoformat
    if isinstance(kind, type) and is_dataclass(kind):
        return kind.from_json if issubclass(kind, Reply) else _object_reader(kind)
    return None
