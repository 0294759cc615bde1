"""Replies as JSON text, in pieces: one may list a million points, or hold megabytes of spec."""

import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import Any

from sweepspec.replies import Axis, SweepStatus
from sweepspec.reply_base import Reply, members, timestamp

_ITEMS_PER_PIECE = 2000


# Strict JSON in ASCII.
_encode = json.JSONEncoder(
    separators=(",", ":"), allow_nan=False, check_circular=False, default=members
).encode


class _EncodedOnce:
    @cached_property
    def text(self) -> str:
        return _encode(self)


class LastingSpec(_EncodedOnce, dict[str, Any]):
    """A sweep's spec that goes out with every page of its results, and is encoded only once."""


class LastingAxes(_EncodedOnce, tuple[Axis, ...]):
    """The same for its axes."""


def reply_text(reply: Reply) -> str:
    return "".join(object_pieces(members(reply)))


def object_pieces(document: Mapping[str, object]) -> Iterator[str]:
    r"""A JSON object. A member that is an iterator is read bit by bit, and has a line an item.

    >>> "".join(object_pieces({"squares": (n * n for n in range(3)), "next": None}))
    '{"squares":[0,\n1,\n4],"next":null}'
    """
    yield "{"
    for place, (name, value) in enumerate(document.items()):
        yield f"{',' if place else ''}{_encode(name)}:"
        yield from _pieces(value)
    yield "}"


def _pieces(value: object) -> Iterable[str]:
    match value:
        case _EncodedOnce():
            return [value.text]
        case datetime():
            return [_encode(timestamp(value))]
        case SweepStatus():
            return object_pieces(members(value))
        case Iterator() | (SweepStatus(), *_):
            return _array_pieces(iter(value))
    return [_encode(value)]


def _array_pieces(items: Iterator[object]) -> Iterator[str]:
    yield "["
    separator = ""
    while batch := list(islice(items, _ITEMS_PER_PIECE)):
        yield separator + ",\n".join("".join(_pieces(item)) for item in batch)
        separator = ",\n"
    yield "]"
