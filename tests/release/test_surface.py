"""Every call and flag of a release is still offered, and is used by its or an earlier program."""

import ast
import re
from functools import cache
from pydoc import locate

import pytest

from tests.release import surface
from tests.release.comparing import COMMITS, HERE, INSTALLED, releases

pytestmark = pytest.mark.parametrize("release", releases(), ids=lambda release: release.commit)
# A `test_commands.py` gives each of these to every command that has it.
SHARED_FLAGS = {"--db", "--url", "--ray", "--plugin"}
# Programs are handed these, and make none.
RECORDS = {"Curve", "Optima", "PointResult", "Survival", "Sweep"}
RECORDS |= {"CurveEstimate", "PointData", "Window"}


@cache
def nodes(release):
    files = [HERE / "conftest.py", *INSTALLED.glob("*.py")]
    for each in releases()[: COMMITS.index(release.commit) + 1]:
        files += each.folder.rglob("*.py")
    return [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]


def test_every_call_is_still_taken(release):
    for name, then in release.recorded("calls").items():
        now = surface.arguments(locate(name))
        assert now["positions"][: len(then["positions"])] == then["positions"], name
        assert set(now["required"]) <= set(then["required"]), name
        assert set(then["required"]) <= {*now["required"], *now["defaults"]}, name
        assert then["defaults"].items() <= now["defaults"].items(), name


def test_every_flag_is_still_taken(release):
    now = surface.flags()
    for name, flags in release.recorded("flags").items():
        assert set(flags) <= now[name], name


def test_every_argument_is_used_by_keyword_and_by_position(release):
    calls = [node for node in nodes(release) if isinstance(node, ast.Call)]
    unused = []
    for name, then in release.recorded("calls").items():
        word = name.rpartition(".")[2]
        if word in RECORDS:
            continue
        uses = [c for c in calls if word in (getattr(c.func, "attr", 0), getattr(c.func, "id", 0))]
        keywords = {keyword.arg for call in uses for keyword in call.keywords}
        unused += [f"{name}({a}=)" for a in {*then["required"], *then["defaults"]} - keywords]
        if not any(len(call.args) == len(then["positions"]) for call in uses):
            unused.append(f"{name} by position")
    assert unused == []


@cache
def strings(release):
    """The strings in its programs, with X for each value that is filled in."""
    joined = (node.values if isinstance(node, ast.JoinedStr) else [node] for node in nodes(release))
    return {
        "".join(str(part.value) if isinstance(part, ast.Constant) else "X" for part in parts)
        for parts in joined
    }


def texts(release, pattern):
    return filter(re.compile(pattern).match, strings(release))


def test_every_flag_is_used(release):
    for name, flags in release.recorded("flags").items():
        used = {word for line in texts(release, f"{name} ") for word in line.split()}
        assert set(flags) - SHARED_FLAGS <= used, name


def test_every_route_is_used(release):
    for route, queries in release.recorded("replies")["routes"].items():
        lines = list(texts(release, re.sub(r"{\w+}", r"\\w+", route) + r"(\?|$)"))
        assert lines, route
        assert set(queries["@at least"]) <= set(re.findall(r"(\w+)=", " ".join(lines))), route
