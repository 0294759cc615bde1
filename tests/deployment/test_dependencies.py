"""The source imports only what it declares, not what another package happens to bring along."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PACKAGES = SETTINGS["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def declared():
    """The dependencies, with the extras that are meant for users."""
    extras = SETTINGS["project"]["optional-dependencies"]
    lines = list(SETTINGS["project"]["dependencies"])
    for extra in Requirement(*extras["all"]).extras:
        lines += extras[extra]
    return {canonicalize_name(Requirement(line).name) for line in lines}


def imported(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_third_party_import_is_declared():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    users = {module: file for file in files for module in imported(file)}
    assert "numpy" in users
    providers, allowed = packages_distributions(), declared()
    undeclared = {
        module: str(file.relative_to(ROOT))
        for module, file in users.items()
        if module not in (*sys.stdlib_module_names, *PACKAGES)
        and allowed.isdisjoint(map(canonicalize_name, providers.get(module, ())))
    }
    assert undeclared == {}
