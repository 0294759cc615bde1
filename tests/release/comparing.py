"""Compares today's values with a release's, which they may add to but not change."""

import json
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from tests.release.schemas import restore_dump

#: Oldest first.
COMMITS = ("a255bef", "402b802")
HERE = Path(__file__).parent
INSTALLED = HERE / "installed"
# Room for another CPU's rounding. One more step, or one other jump, moves the numbers further.
ROUNDING = {"rel": 1e-8, "abs": 1e-11}


def releases():
    return [import_module(f"tests.release.at_{commit}").RELEASE for commit in COMMITS]


@cache
def _read(path):
    return json.loads(path.read_text("utf-8"))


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
    return type(then) in (int, float) and now != pytest.approx(then, **tolerance)


class Release:
    """What one release recorded."""

    def __init__(self, commit):
        self.commit, self.folder = commit, HERE / f"at_{commit}"
        self.dump = self.folder / "recorded" / "database.sql"
        self.exports = self.folder / "exports"
        #: While `record.py` runs, this collects the values instead: {file: {name: value}}.
        self.recording = None
        #: While `amend.py` runs, this collects the values that differ: {place: value}.
        self.amending = None

    def recorded(self, file):
        return _read(self.folder / "recorded" / f"{file}.json")

    def write(self, file, entries):
        lines = [f"\n{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        text = "{" + ",".join(lines) + "\n}\n"
        (self.folder / "recorded" / f"{file}.json").write_text(text, "utf-8")

    def restore(self, path):
        """Make the database that it stored at `path`, and give its URL."""
        restore_dump(self.dump, url := f"sqlite:///{path}")
        return url

    def assert_keeps(self, file, name, value, *, case="", **tolerance):
        """`case` tells apart two values that were equal in the release, if only one has moved."""
        if self.recording is not None:
            self.recording.setdefault(file, {}).setdefault(name, describe(value))
        then = (self.recorded(file) if self.recording is None else self.recording[file])[name]
        self._compare(value, then, f"{file}/{name}{case}", ROUNDING | tolerance)

    def _compare(self, now, then, where, tolerance):
        """Mappings, sets and objects may have gained members. All else is as it was described."""
        if self.amending is not None:
            self.amending.pop(where, None)
            if has_moved(now, then, tolerance):
                self.amending[where] = describe(now)
                return
        elif self.recording is None:
            then = self.recorded("amended").get(where, then)
        match then:
            case {"@at least": members}:
                assert set(members) <= set(now), where
            case {"@tuple": items}:
                assert isinstance(now, tuple), where
                self._compare(list(now), items, where, tolerance)
            case {"@array": items}:
                self._compare(now.tolist(), items, where, tolerance)
            case {"@time": time}:
                assert now == datetime.fromisoformat(time), where
            case {"@object": attributes}:
                for name, value in attributes.items():
                    self._compare(getattr(now, name), value, f"{where}.{name}", tolerance)
            case dict():
                for key, value in then.items():
                    assert key in now, f"{where}/{key} is gone"
                    self._compare(now[key], value, f"{where}/{key}", tolerance)
            case list():
                assert len(now) == len(then), where
                for index, value in enumerate(then):
                    self._compare(now[index], value, f"{where}/{index}", tolerance)
            case float():
                assert now == pytest.approx(then, **tolerance), f"{where} was {then}, is {now}"
            case _:
                assert now == then, f"{where} was {then!r}, is {now!r}"
