"""Reads a module together with the modules that it imports from its own folder."""

import ast
import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import NamedTuple

from simcore.usercode.loaded import is_library

_NEVER_A_USERS = {*sys.stdlib_module_names, "chemosweep", "simcore", "__main__"}


class SourceFile(NamedTuple):
    path: str
    content: bytes

    @classmethod
    def read(cls, path: Path) -> "SourceFile":
        return cls(str(path), path.read_bytes())

    @property
    def is_package(self) -> bool:
        return Path(self.path).name == "__init__.py"


#: By the dotted names that they are imported under.
Modules = Mapping[str, SourceFile]


class Package(NamedTuple):
    """`imports` are the other top-level packages that the `modules` import."""

    modules: Modules
    imports: set[str]


def with_imports(start: Modules, folder: Path, *, may_follow: Callable[[Path], bool]) -> Package:
    """These modules and all that they import from `folder`."""
    modules, others = dict(start), set()
    unread = list(start)
    while unread:
        importer = unread.pop()
        for name in _imported_by(importer, modules[importer]):
            top = name.partition(".")[0]
            if name in modules or top in _NEVER_A_USERS:
                continue
            place = folder.joinpath(*name.split("."))
            path = next(filter(Path.is_file, [place / "__init__.py", Path(f"{place}.py")]), None)
            if path and may_follow(path):
                modules[name] = SourceFile.read(path)
                unread.append(name)
            else:
                others.add(top)
    return Package(modules, others - top_names(modules))


def top_names(modules: Iterable[str]) -> set[str]:
    return {name.partition(".")[0] for name in modules}


def read_package(name: str, *, own_files: Callable[[Path], bool]) -> Package:
    """All of a top-level package or module, and what it imports from the user's folder it is in.

    Among libraries, `own_files` says which neighbours belong to it.
    """
    places = places_of(name)
    files = {
        ".".join(path.relative_to(place.parent).parts)
        .removesuffix(".py")
        .removesuffix(".__init__"): SourceFile.read(path)
        for place in places
        for path in (place.rglob("*") if place.is_dir() else [place])
        if path.name.endswith((".py", *EXTENSION_SUFFIXES)) and _is_importable(path, place)
    }
    if not places:
        return Package(files, set())
    return with_imports(
        files,
        places[0].parent,
        may_follow=lambda path: own_files(path) or not is_library(str(path)),
    )


def places_of(name: str) -> list[Path]:
    """The file or the folders of a top-level module. Nothing is imported."""
    with suppress(ImportError, ValueError):
        if spec := find_spec(name):
            found = spec.submodule_search_locations or [str(spec.origin)] * spec.has_location
            return [Path(place) for place in found if Path(place).exists()]
    return []


def is_library_package(name: str) -> bool:
    """Whether a package is no user's own. True also for one that is not found."""
    return all(is_library(f"{place}/") for place in places_of(name))


def hash_modules(modules: Modules, *more: str) -> str:
    """The hash of a single file is what `sha256sum` prints."""
    hashes = {name: hashlib.sha256(file.content).hexdigest() for name, file in modules.items()}
    if len(hashes) == 1 and not more:
        return hashes.popitem()[1]
    return hashlib.sha256(repr((sorted(hashes.items()), more)).encode()).hexdigest()


def _is_importable(path: Path, place: Path) -> bool:
    """Editors and Jupyter keep copies under hidden names."""
    return path.is_file() and not any(part[0] == "." for part in path.relative_to(place).parts)


def _imported_by(name: str, file: SourceFile) -> Iterator[str]:
    """Every module that its `import` statements might mean, also those inside functions."""
    package = name if file.is_package else name.rpartition(".")[0]
    try:
        nodes = list(ast.walk(ast.parse(file.content)))
    except (SyntaxError, ValueError):
        # Loading it reports that.
        return
    for node in nodes:
        targets: list[str] = []
        if isinstance(node, ast.Import):
            targets = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                # The folder itself counts as a package, so that `from . import helper` works.
                within = f"folder.{package}".rstrip(".")
                base = resolve_name("." * node.level + (node.module or ""), within)
                targets = [f"{base}.{alias.name}" for alias in node.names]
                targets = [each.removeprefix("folder.") if node.level else each for each in targets]
        for parts in (target.split(".") for target in targets):
            yield from (".".join(parts[: end + 1]) for end in range(len(parts)))
