"""A plug-in file and the files that it imports from its folder, as text that can travel."""

import builtins
import importlib
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from simcore.errors import InputError
from simcore.interface.model import Model
from simcore.interface.observable import Observable
from simcore.usercode import importer
from simcore.usercode.checks import instance_of
from simcore.usercode.installed import package_hashes, require_packages
from simcore.usercode.loaded import PRIVATE_PREFIX, CodeOrigin, is_users_module
from simcore.usercode.reading import (
    Modules,
    SourceFile,
    hash_modules,
    places_of,
    top_names,
    with_imports,
)

# The module name of every plug-in file, so the file may be called anything, even `numpy.py`.
_MAIN = "__plugin__"


@dataclass(frozen=True)
class FileCode:
    """`packages` has the hashes of the user's packages that it imports. Those do not travel."""

    origin: CodeOrigin
    modules: Modules
    packages: dict[str, str]

    @classmethod
    def read(cls, given: "str | os.PathLike[str]") -> "FileCode":
        path = Path(given).expanduser().resolve()
        try:
            if path.suffix != ".py":
                raise InputError(f"must be a Python file, ending in .py, got {str(given)!r}")
            main = {_MAIN: SourceFile.read(path)}
            modules, others = with_imports(main, path.parent, may_follow=path.__ne__)
            packages = package_hashes(name for name in others if path not in places_of(name))
            sha256 = hash_modules(modules, *packages.values())
        except OSError as error:
            raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
        return cls(CodeOrigin(path.name, sha256), modules, packages)

    def texts(self) -> dict[str, str]:
        texts = {}
        for file in self.modules.values():
            with suppress(SyntaxError, ValueError):
                texts[file.path] = decode_source(file.content)
        return texts

    def load(self) -> list[Any]:
        """Run the file, and give the models and observables that it defines."""
        package = PRIVATE_PREFIX + self.origin.sha256[:16]
        modules = {f"{package}.{name}": file for name, file in self.modules.items()}
        folder = Path(self.modules[_MAIN].path).parent
        for name in list(modules):
            while (name := name.rpartition(".")[0]) and name not in modules:
                modules[name] = SourceFile(str(folder / "__init__.py"), b"")
        own_builtins = _builtins(package, top_names(self.modules), require_packages(self.packages))
        importer.forget({package})
        importer.offer(modules, self.origin.sha256, own_builtins)
        things = _defined_in(importlib.import_module(f"{package}.{_MAIN}"))
        for model in (each for each in things if isinstance(each, Model)):
            vars(model)["kernel_modules"] = [
                f"{package}.{name}" if name in self.modules else name
                for name in model.kernel_modules
                if name != Path(self.origin.name).stem
            ]
        return things


def _builtins(package: str, siblings: set[str], hashed: set[str]) -> dict[str, Any]:
    """Builtins in which `import helper` gives the file that was read, under a private name."""

    def import_(
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        if not level and top in siblings:
            module = builtins.__import__(f"{package}.{name}", globals, locals, fromlist)
            return module if fromlist else importlib.import_module(f"{package}.{top}")
        module = builtins.__import__(name, globals, locals, fromlist, level)
        if not level and top not in hashed and is_users_module(top):
            raise ImportError(
                f"edits of {top!r} would go unnoticed: put it in the plug-in's folder"
            )
        return module

    return {**vars(builtins), "__import__": import_}


def _defined_in(module: ModuleType) -> list[Any]:
    """The module's instances, and one of each other class that is not merely a base class."""
    members = list({id(each): each for each in vars(module).values()}.values())
    package = module.__name__.partition(".")[0]
    instances = [
        each
        for each in members
        if isinstance(each, Model | Observable) and type(each).__module__.startswith(package)
    ]
    classes = [
        each
        for each in members
        if isinstance(each, type)
        and issubclass(each, Model | Observable)
        and each.__module__.startswith(package)
    ]
    bases = {base for each in classes for base in each.__mro__[1:]}
    return instances + [
        instance_of(each)
        for each in classes
        if each not in map(type, instances)
        and ("name" in vars(each) or each not in bases)
        and each.__module__ == module.__name__
    ]
