"""Which plug-ins are loaded, where their code came from, and which files are a user's."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from simcore.interface.model import Model
from simcore.interface.observable import Observable

Thing = TypeVar("Thing")

#: The attribute that holds a model's or an observable's `CodeOrigin`.
ORIGIN_ATTRIBUTE = "_plugin_source"
#: Plug-ins are imported under this prefix and their hash, so that no two names clash.
PRIVATE_PREFIX = "_chemosweep_plugin_"
_OUR_PACKAGES = ("chemosweep", "service", "simcore", "sweepspec", "workers")
#: The folder that holds our packages.
INSTALL_ROOT = Path(__file__).parents[2]


class CodeOrigin(NamedTuple):
    """The `name` of a file, a class or an installed package, and the hash of its code."""

    name: str
    sha256: str
    is_installed: bool = False


@dataclass(frozen=True)
class LoadedPlugins:
    """`packed` gives another process of ours the same code. It is empty if there is none."""

    models: Mapping[str, Model] = field(default_factory=dict)
    observables: Mapping[str, Observable] = field(default_factory=dict)
    packed: bytes = b""

    @property
    def origins(self) -> set[CodeOrigin | None]:
        return set(map(origin_of, (*self.models.values(), *self.observables.values())))


_of_process = [LoadedPlugins()]
_of_call: ContextVar[LoadedPlugins | None] = ContextVar("plugins", default=None)


def active() -> LoadedPlugins:
    """The plug-ins of the call under way, or else those of the whole process."""
    return _of_call.get() or _of_process[-1]


def set_for_process(loaded: LoadedPlugins) -> None:
    _of_process[-1] = loaded


@contextmanager
def set_for_call(loaded: LoadedPlugins) -> Iterator[None]:
    """Other threads and later calls keep their own plug-ins."""
    before = _of_call.set(loaded)
    try:
        yield
    finally:
        _of_call.reset(before)


def with_origin(thing: Thing, origin: CodeOrigin) -> Thing:
    vars(thing)[ORIGIN_ATTRIBUTE] = origin
    return thing


def origin_of(thing: object) -> CodeOrigin | None:
    """None for what is built in."""
    return getattr(thing, ORIGIN_ATTRIBUTE, None)


def hash_of(thing: object) -> str:
    """Empty for what is built in."""
    origin = origin_of(thing)
    return origin.sha256 if origin else ""


@cache
def is_library(file: str) -> bool:
    """Whether a file is Python's, ours, or that of an installed package. Every node has those."""
    path = Path(file)
    return (
        any(file.startswith(f"{INSTALL_ROOT / name}{os.sep}") for name in _OUR_PACKAGES)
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
