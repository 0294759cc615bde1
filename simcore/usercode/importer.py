"""Imports plug-ins from the text that was hashed, whatever has become of their files since."""

import importlib
import sys
from collections.abc import Callable, Iterable, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from simcore.kernels.cache import PLUGIN_HASHES
from simcore.usercode.loaded import PRIVATE_PREFIX
from simcore.usercode.reading import Modules, SourceFile, top_names

# Importing this module redirects numba's `cache=True` in plug-ins to our cache.
_COMPILER = "simcore.kernels.compiler"


class _Loader(SourceFileLoader):
    def __init__(self, name: str, file: SourceFile, builtins: dict[str, Any] | None) -> None:
        super().__init__(name, file.path)
        self._content, self._builtins = file.content, builtins

    def get_code(self, fullname: str) -> CodeType:
        # Not from a .pyc file, which misses a sign that is flipped within a second.
        return compile(self._content, self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        if self._builtins:
            vars(module)["__builtins__"] = self._builtins
        super().exec_module(module)


class _Finder:
    def __init__(self) -> None:
        self.files: dict[str, tuple[SourceFile, dict[str, Any] | None]] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name == "numba":
            return _followed_by(PathFinder.find_spec(name, path), _COMPILER)
        # A `target` means that the user asks for a reload.
        if name not in self.files or target:
            return None
        file, builtins = self.files[name]
        # A file's packages hold only what was sent along.
        folders = [] if name.startswith(PRIVATE_PREFIX) else [str(Path(file.path).parent)]
        return spec_from_file_location(
            name,
            file.path,
            loader=_Loader(name, file, builtins),
            submodule_search_locations=folders if file.is_package else None,
        )


_finder = _Finder()


def offer(modules: Modules, sha256: str, builtins: dict[str, Any] | None = None) -> None:
    """From now on, importing these names runs this text, and their kernels are kept by the hash."""
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)
    if "numba" in sys.modules:
        importlib.import_module(_COMPILER)
    PLUGIN_HASHES.update(dict.fromkeys(top_names(modules), sha256))
    sources = {name: file for name, file in modules.items() if file.path.endswith(".py")}
    _finder.files.update({name: (file, builtins) for name, file in sources.items()})


def forget(modules: Iterable[str]) -> None:
    """Have the next import of these modules' top-level packages start afresh."""
    packages = top_names(modules)
    for known in (sys.modules, _finder.files):
        for name in [name for name in list(known) if name.partition(".")[0] in packages]:
            del known[name]
    importlib.invalidate_caches()


def _followed_by(spec: ModuleSpec | None, follower: str) -> ModuleSpec | None:
    """Import `follower` right after this module, so that nobody need load either in advance."""
    if spec and spec.loader:
        execute: Callable[[ModuleType], None] = spec.loader.exec_module

        def execute_both(module: ModuleType) -> None:
            execute(module)
            importlib.import_module(follower)

        vars(spec.loader)["exec_module"] = execute_both
    return spec
