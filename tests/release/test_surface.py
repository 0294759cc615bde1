"""Every call and flag of the release is still offered, and is used by a test in this folder."""

import ast
import re
from pathlib import Path
from pydoc import locate

import pytest

from tests.release import surface
from tests.release.comparing import PLUGINS, recorded

FILES = [*Path(__file__).parent.glob("*.py"), PLUGINS / "own_models.py"]
NODES = [node for file in FILES for node in ast.walk(ast.parse(file.read_text("utf-8")))]
# `test_commands.py` gives these to every command that has them.
CONNECTION_FLAGS = {"--db", "--url", "--ray"}


def test_every_call_is_still_taken():
    for name, then in recorded("calls").items():
        now = surface.arguments(locate(name))
        assert now["positions"][: len(then["positions"])] == then["positions"], name
        assert set(now["required"]) <= set(then["required"]), name
        assert set(then["required"]) <= {*now["required"], *now["defaults"]}, name
        assert then["defaults"].items() <= now["defaults"].items(), name


def test_every_flag_is_still_taken():
    now = surface.flags()
    for name, flags in recorded("flags").items():
        assert set(flags) <= now[name], name


def test_every_argument_is_used_by_keyword_and_by_position():
    calls = [node for node in NODES if isinstance(node, ast.Call)]
    unused = []
    for name, then in recorded("calls").items():
        word = name.rpartition(".")[2]
        uses = [c for c in calls if word in (getattr(c.func, "attr", 0), getattr(c.func, "id", 0))]
        keywords = {keyword.arg for call in uses for keyword in call.keywords}
        unused += [f"{name}({a}=)" for a in {*then["required"], *then["defaults"]} - keywords]
        if not any(len(call.args) == len(then["positions"]) for call in uses):
            unused.append(f"{name} by position")
    assert unused == []


def texts(pattern):
    """The strings in these tests that start so, with X for each value that is filled in."""
    for node in NODES:
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "X" for part in parts)
        if re.match(pattern, text):
            yield text


@pytest.mark.parametrize("name", recorded("flags"))
def test_every_flag_is_used(name):
    used = {word for line in texts(f"{name} ") for word in line.split()}
    assert set(recorded("flags")[name]) - CONNECTION_FLAGS <= used


def test_every_route_is_used():
    for route, queries in recorded("replies")["routes"].items():
        lines = list(texts(re.sub(r"{\w+}", r"\\w+", route) + r"(\?|$)"))
        assert lines, route
        assert set(queries["@at least"]) <= set(re.findall(r"(\w+)=", " ".join(lines))), route
