"""Compares today's values with the release's, which they may add to but not change."""

import json
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np
import pytest

RECORDED = Path(__file__).with_name("recorded")
PLUGINS = Path(__file__).with_name("plugins")
# Room for another CPU's rounding. One more step, or one other jump, moves the numbers further.
ROUNDING = {"rel": 1e-8, "abs": 1e-11}
#: While `record.py` runs, this collects the values instead: {file: {name: value}}.
recording = None
#: While `amend.py` runs, this collects the values that differ: {place: value}.
amending = None


@cache
def recorded(file):
    return json.loads((RECORDED / f"{file}.json").read_text("utf-8"))


def assert_as_released(file, name, value, *, case="", **tolerance):
    """`case` tells apart two values that were equal in the release, if only one has moved."""
    if recording is not None:
        recording.setdefault(file, {}).setdefault(name, describe(value))
    then = (recorded(file) if recording is None else recording[file])[name]
    assert_keeps(value, then, where=f"{file}/{name}{case}", **ROUNDING | tolerance)


def describe(value):
    """A value as JSON. Keys that start with @ stand for the types that JSON lacks."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {key: describe(each) for key, each in value.items()}
    if isinstance(value, list):
        return [describe(each) for each in value]
    if isinstance(value, set):
        return {"@at least": sorted(value)}
    if isinstance(value, tuple):
        return {"@tuple": describe(list(value))}
    if isinstance(value, np.ndarray):
        return {"@array": value.tolist()}
    if isinstance(value, datetime):
        return {"@time": value.isoformat()}
    public = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    return {
        "@object": {name: describe(each) for name, each in public.items() if not callable(each)}
    }


def has_moved(now, then, tolerance):
    """Whether a number, or a list of numbers, is no longer the release's."""
    if isinstance(then, list) and then and all(type(each) in (int, float) for each in then):
        return list(now) != pytest.approx(then, **tolerance)
    return type(then) is float and now != pytest.approx(then, **tolerance)


def assert_keeps(now, then, *, where="", **tolerance):
    """Mappings, sets and objects may have gained members. All else is as it was described."""
    if amending is None:
        then = recorded("amended").get(where, then)
    elif has_moved(now, then, tolerance):
        amending[where] = describe(now)
        return
    match then:
        case {"@at least": members}:
            assert set(members) <= set(now), where
        case {"@tuple": items}:
            assert isinstance(now, tuple), where
            assert_keeps(list(now), items, where=where, **tolerance)
        case {"@array": items}:
            assert_keeps(now.tolist(), items, where=where, **tolerance)
        case {"@time": time}:
            assert now == datetime.fromisoformat(time), where
        case {"@object": attributes}:
            for name, value in attributes.items():
                assert_keeps(getattr(now, name), value, where=f"{where}.{name}", **tolerance)
        case dict():
            for key, value in then.items():
                assert key in now, f"{where}/{key} is gone"
                assert_keeps(now[key], value, where=f"{where}/{key}", **tolerance)
        case list():
            assert len(now) == len(then), where
            for index, value in enumerate(then):
                assert_keeps(now[index], value, where=f"{where}/{index}", **tolerance)
        case float():
            assert now == pytest.approx(then, **tolerance), f"{where} was {then}, is {now}"
        case _:
            assert now == then, f"{where} was {then!r}, is {now!r}"
