"""Packages that users may edit, and the models and observables that their entry points name.

Such a package is read once, and from then on imported from the text that was hashed.
"""

import logging
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, cast

from simcore.errors import InputError
from simcore.usercode import importer
from simcore.usercode.checks import instance_of
from simcore.usercode.loaded import CodeOrigin, Thing, with_origin
from simcore.usercode.reading import (
    Package,
    SourceFile,
    hash_modules,
    is_library_package,
    read_package,
)
from simcore.usercode.tracebacks import explain

MODELS, OBSERVABLES = "chemosweep.models", "chemosweep.observables"

_log = logging.getLogger(__name__)
_lock = threading.RLock()
# What each package's code was when it was imported, and what its entry points gave.
_packages: dict[str, Package] = {}
_loaded: dict[tuple[str, str], Any] = {}


@cache
def _all_entries() -> list[metadata.EntryPoint]:
    found = metadata.entry_points()
    return [entry for group in (MODELS, OBSERVABLES) for entry in found.select(group=group)]


def has_entries() -> bool:
    return any(each.group in (MODELS, OBSERVABLES) for each in _all_entries())


def entries(group: str, *, taken: Iterable[str]) -> dict[str, metadata.EntryPoint]:
    """The entry points by name. Of two with one name, the first is kept."""
    found: dict[str, metadata.EntryPoint] = {}
    for entry in (each for each in _all_entries() if each.group == group):
        if entry.name in taken or found.setdefault(entry.name, entry).value != entry.value:
            _log.warning("Ignoring %s: the name %r is taken", entry.value, entry.name)
    return found


def load(entry: metadata.EntryPoint, kind: type, check: Callable[[Thing], None]) -> Thing:
    """The entry point's instance of `kind`, with its origin. A failure is logged once."""
    key = entry.value, entry.name
    if (found := _loaded.get(key)) is None:
        with _lock:
            found = _loaded[key] = _loaded.get(key) or _load(entry, kind, check)
    if isinstance(found, InputError):
        raise InputError(found.message, kind.__name__.lower())
    return cast(Thing, found)


def load_all(
    found: Mapping[str, metadata.EntryPoint], kind: type, check: Callable[[Any], None]
) -> dict[str, Any]:
    """The entry points that load without error. One broken package spoils no other."""
    things = {}
    for name, entry in found.items():
        with suppress(InputError):
            things[name] = load(entry, kind, check)
    return things


def with_plugin_hint(refusal: str) -> str:
    """Add advice to the refusal of an unknown name, unless it suggests a known name."""
    hint = "; for one of your own, start the command or the service with --plugin FILE.py"
    return refusal if refusal.endswith("?") else refusal + hint


def package_hashes(names: Iterable[str]) -> dict[str, str]:
    """The hashes of those top-level packages that a user may edit, unlike numpy or numba."""
    with _lock:
        return {name: _hash_and_offer(name) for name in sorted(names) if _may_be_edited(name)}


def require_packages(hashes: Mapping[str, str]) -> set[str]:
    """The names of the packages that are installed here. Refuses one with another hash."""
    here = package_hashes(hashes)
    if changed := [name for name in here if here[name] != hashes[name]]:
        raise InputError(
            f"the package {changed[0]!r} here is not the one that the plug-in was read with. "
            "If it was edited, start the command or the service again"
        )
    return set(here)


def is_plugin(package: str) -> bool:
    return package in map(_package_of, _all_entries())


def notice_edits() -> None:
    """Forget the packages that were edited since their import, and all that import them."""
    with _lock:
        edited = {
            name
            for name, then in _packages.items()
            if not all(map(_is_unchanged, then.modules.values()))
        }
        for name in [name for name in _packages if edited & _reached_from(name).keys()]:
            importer.forget(_packages.pop(name).modules)
            for entry in (each for each in _all_entries() if _package_of(each) == name):
                _loaded.pop((entry.value, entry.name), None)


def _is_unchanged(file: SourceFile) -> bool:
    with suppress(OSError):
        return Path(file.path).read_bytes() == file.content
    return False


def _package_of(entry: metadata.EntryPoint) -> str:
    return entry.module.partition(".")[0]


def _may_be_edited(package: str) -> bool:
    return is_plugin(package) or not is_library_package(package)


def _hash_and_offer(name: str) -> str:
    """Hash a package with those that it imports, and import all from the hashed text."""
    reached = _reached_from(name)
    others = (hash_modules(reached[each].modules) for each in sorted(reached) if each != name)
    sha256 = hash_modules(reached[name].modules, *others)
    for package in reached.values():
        importer.offer(package.modules, sha256)
    return sha256


def _reached_from(name: str) -> dict[str, Package]:
    reached, ahead = {}, [name]
    while ahead:
        if (name := ahead.pop()) not in reached:
            reached[name] = _packages[name] = _packages.get(name) or _read(name)
            ahead += reached[name].imports
    return reached


def _read(name: str) -> "Package":
    own = {
        Path(str(file.locate()))
        for entry in _all_entries()
        if entry.dist and _package_of(entry) == name
        for file in entry.dist.files or ()
    }
    modules, imports = read_package(name, own_files=own.__contains__)
    if any(each in sys.modules and _is_newer_than_process(file) for each, file in modules.items()):
        # The user may have imported it before the edit.
        importer.forget(modules)
    return Package(modules, set(filter(_may_be_edited, imports)))


def _is_newer_than_process(file: SourceFile) -> bool:
    import psutil

    path, started = Path(file.path), float(psutil.Process().create_time())
    # A network disk has its own clock, which a new file shows.
    with suppress(OSError), tempfile.TemporaryFile(dir=path.parent) as probe:
        started += os.fstat(probe.fileno()).st_mtime - time.time()
    return path.stat().st_mtime > started


def _load(entry: metadata.EntryPoint, kind: type, check: Callable[[Any], None]) -> object:
    try:
        # What is built in belongs to no distribution.
        package = _package_of(entry)
        origin = (
            CodeOrigin(f"package {package}", _hash_and_offer(package), True) if entry.dist else None
        )
        thing = instance_of(entry.load())
        if not isinstance(thing, kind) or getattr(thing, "name", None) != entry.name:
            raise InputError(f"must be a simcore.{kind.__name__} named {entry.name!r}")
        if origin:
            check(with_origin(thing, origin))
    except Exception as error:
        cause = str(error) if isinstance(error, InputError) else explain(error)
        failure = InputError(f"{entry.name!r} ({entry.value}) failed to load: {cause}")
        _log.warning("%s", failure.message.partition("\n")[0])
        return failure
    return thing
