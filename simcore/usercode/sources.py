"""Which source made a user's model or observable, and whose a module is."""

import os
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeVar

Thing = TypeVar("Thing")

#: The attribute that holds a model's or an observable's `CodeOrigin`.
MARK = "_plugin_source"
#: Plug-ins are imported under this prefix and their hash, so that no two names clash.
PRIVATE_PREFIX = "_chemosweep_plugin_"
OUR_PACKAGES = ("chemosweep", "service", "simcore", "sweepspec", "workers")
#: The folder that holds them.
INSTALL_ROOT = Path(__file__).parents[2]


class CodeOrigin(NamedTuple):
    """`origin` names the file, class or installed package, and `sha256` is the hash of its code."""

    origin: str
    sha256: str
    is_installed: bool = False


def marked(thing: Thing, source: CodeOrigin) -> Thing:
    vars(thing)[MARK] = source
    return thing


def source_of(thing: object) -> CodeOrigin | None:
    """None for what is built in."""
    return getattr(thing, MARK, None)


def hash_of(thing: object) -> str:
    """Empty for what is built in."""
    source = source_of(thing)
    return source.sha256 if source else ""


def is_ours(file: str) -> bool:
    return any(file.startswith(f"{INSTALL_ROOT / name}{os.sep}") for name in OUR_PACKAGES)


@cache
def is_library(file: str) -> bool:
    """Whether a file is Python's, ours, or that of an installed package. Every node has those."""
    path = Path(file)
    return (
        is_ours(file)
        or file.startswith("<frozen ")
        or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
        or path.is_relative_to(Path(os.__file__).parent)
    )


def is_users_module(name: str) -> bool:
    """Whether a loaded module is a script, a notebook, or a user's own Python file or folder."""
    module = sys.modules.get(name)
    if file := getattr(module, "__file__", None):
        return name == "__main__" or (file.endswith(".py") and not is_library(file))
    folders = getattr(module, "__dict__", {}).get("__path__") or ()
    return name == "__main__" or not all(is_library(f"{folder}/") for folder in folders)
