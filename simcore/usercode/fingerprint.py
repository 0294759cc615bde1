"""A hash of live code, with all the functions, classes and constants that it uses.

It leaves out file names, line numbers and addresses, so a new process gives the same hash.
"""

import dis
import hashlib
import pkgutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import cloudpickle
import numpy as np

from simcore.usercode.loaded import is_users_module
from simcore.usercode.reducing import (
    declared_signatures,
    is_kernel,
    is_on_every_node,
    reduce_specially,
)

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...), type(NotImplemented))
# What Python writes into a class for its own use, in part only once it is asked for.
_BOOKKEEPING = {
    *("__module__", "__doc__", "__dict__", "__weakref__", "__firstlineno__", "__slotnames__"),
    *("__annotations__", "__annotate_func__", "__annotations_cache__", "_abc_impl"),
    *("__annotate__", "__classdictcell__"),
}
_HEAP_TYPE = 1 << 9
# Stored hashes name our public classes and functions by the module that they were released in.
_RELEASED_MODULES = {
    "simcore.models.lattice.field.exact": "simcore.models.lattice.field",
    "simcore.models.lattice.walkers.jump": "simcore.models.lattice.steps",
    "simcore.models.lattice.walkers.state": "simcore.models.lattice.steps",
}


class Fingerprint:
    """The `sha256` of an object, the `functions` and `kernels` to copy, and the modules used."""

    def __init__(self, root: object) -> None:
        self.functions: list[FunctionType] = []
        self.kernels: list[Any] = []
        self.modules: set[str] = set()
        #: Modules that are imported inside functions.
        self.late_imports: set[str] = set()
        #: The global names that lead to the object at hand, for the message if it fails.
        self._path: list[str] = []
        self._seen: dict[int, tuple[int, object]] = {}
        self._hash = hashlib.sha256()
        try:
            self._add(root)
        except Exception as error:
            raise TypeError(f"it uses {' → '.join(self._path) or 'a value'}: {error}") from None
        self.sha256 = self._hash.hexdigest()

    def _write(self, *words: object) -> None:
        self._hash.update(repr(words).encode())

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            self._write(hex(value) if kind is int else value, kind.__name__)
        elif kind in (tuple, set, frozenset):
            self._write(kind.__name__, len(value))
            # The order of a set differs from process to process.
            for each in value if kind is tuple else sorted(value, key=_sha256):
                self._add(each)
        elif isinstance(value, np.dtype):
            self._write(value)
        elif isinstance(value, np.generic):
            self._write(value.dtype, value.tobytes())
        elif id(value) in self._seen:
            self._write("again", self._seen[id(value)][0])
        else:
            self._seen[id(value)] = len(self._seen), value
            self._add_object(value)

    def _add_object(self, value: Any) -> None:
        kind = type(value)
        if is_kernel(value) and is_on_every_node(value):
            self._add((pkgutil.resolve_name, (":".join(_released_name(value)),)))
        elif reduced := reduce_specially(value):
            if is_kernel(value):
                self.kernels.append(value)
                self._write([str(each) for each in declared_signatures(value)])
            self._add(reduced)
        elif kind in (list, dict):
            self._add((kind.__name__, *(value.items() if kind is dict else value)))
        elif kind is np.ndarray and not value.dtype.hasobject:
            self._write(value.dtype, value.shape)
            self._hash.update(value.tobytes())
        elif kind is CodeType:
            self._add_code(value)
        elif isinstance(value, ModuleType):
            self._add_module(value)
        elif kind is FunctionType or isinstance(value, type):
            self._add_definition(value)
        elif kind is TypeVar and not is_on_every_node(value):
            # cloudpickle would give it a random number.
            self._write(value)
        elif kind.__name__ == "DUFunc":
            dispatcher = value._dispatcher
            self._add((dispatcher.py_func, dispatcher.targetoptions, value._frozen and value.types))
        else:
            reducer = cloudpickle.Pickler.dispatch_table.get(kind)
            parts = reducer(value) if reducer else value.__reduce_ex__(4)
            listed = (list(each) if isinstance(each, Iterator) else each for each in parts)
            self._add(parts if isinstance(parts, str) else tuple(listed))

    def _add_module(self, module: ModuleType) -> None:
        self.modules.add(module.__name__)
        if module.__name__ in sys.modules and not is_users_module(module.__name__):
            self._write("module", module.__name__)
        else:
            self._add_named({k: v for k, v in vars(module).items() if not k.startswith("__")})

    def _add_definition(self, thing: Any) -> None:
        self.modules.add(thing.__module__ or "")
        is_class = isinstance(thing, type)
        if is_on_every_node(thing) or (is_class and not thing.__flags__ & _HEAP_TYPE):
            self._write(*_released_name(thing))
        elif is_class:
            self._add((thing.__name__, type(thing), thing.__bases__))
            self._add_named({k: v for k, v in vars(thing).items() if k not in _BOOKKEEPING})
        else:
            self.functions.append(thing)
            self._add((thing.__code__, thing.__defaults__, thing.__kwdefaults__, vars(thing)))
            used = {name: thing.__globals__.get(name) for name in _global_names(thing.__code__)}
            for name, cell in zip(thing.__code__.co_freevars, thing.__closure__ or (), strict=True):
                with suppress(ValueError):
                    used[f"{name} (enclosed)"] = cell.cell_contents
            # Python 3.14 evaluates a method's annotations among all the names of its class.
            used.pop("__classdict__ (enclosed)", None)
            self._add_named(used)

    def _add_named(self, values: dict[str, object]) -> None:
        for name in sorted(values):
            self._path.append(name)
            self._add((name, values[name]))
            self._path.pop()

    def _add_code(self, code: CodeType) -> None:
        steps = list(dis.get_instructions(code))
        program, constants = code.co_code, code.co_consts
        # The body of a class stores its line. On Python 3.13, stored hashes depend on that.
        if "__firstlineno__" in code.co_names and sys.version_info >= (3, 14):
            kept = [step for step, after in pairwise(steps) if after.argval != "__firstlineno__"]
            program, constants = b"", tuple((step.opname, step.argval) for step in kept)
        self._write(program, code.co_exceptiontable, code.co_names, code.co_varnames)
        self._write(code.co_argcount, code.co_kwonlyargcount, code.co_flags, code.co_freevars)
        self._add(constants)
        self.late_imports.update(step.argval for step in steps if step.opname == "IMPORT_NAME")


def _released_name(thing: Any) -> tuple[str, str]:
    return _RELEASED_MODULES.get(thing.__module__, thing.__module__), thing.__qualname__


def _sha256(value: object) -> str:
    return Fingerprint(value).sha256


def _global_names(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval != "__name__":
            yield step.argval
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)
