"""What numba freezes into a kernel's machine code.

The text of a plug-in does not fix that: a constant may come from a data file, and a function from
a library. Only the kinds of value that are listed here can be described in full. Any other is a
`NotDescribed`, and a kernel that uses one is not kept.
"""

import builtins
import dis
import hashlib
import pkgutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core import entrypoints, event, imputils
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.typing import templates

from simcore.kernels.cache import folder_for, plugin_of

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, slice)
# The versions of Python, NumPy and numba fix what the functions and classes of these compile to.
_STANDARD_MODULES = (
    *("builtins", "cmath", "heapq", "math", "operator", "random"),
    *("numpy", "numpy.lib.stride_tricks", "numpy.linalg", "numpy.random"),
    *("numba", "numba.core.types", "numba.typed"),
)
# The `key` of these holds all that tells two of them apart.
_KEYED_TYPES = (
    *(types.Number, types.Boolean, types.NoneType, types.UnicodeType, types.Optional),
    *(types.Array, types.Record, types.BaseTuple, types.List, types.EnumMember),
    *(types.NumPyRandomGeneratorType, types.RawPointer),
)


class NotDescribed(Exception):
    """A value might change without our noticing."""


def frozen_into(kernel: Any, signature: Any) -> str:
    """A hash of the kernel, of its arguments' types, and of every kernel that it leads to."""
    extensions = _extensions()
    # Our own kernels need no extension, and take too long to compile in every process.
    if extensions and plugin_of(kernel.py_func.__module__):
        raise NotDescribed(extensions)
    description = [extensions, *_described(_signature_types(signature)), *_with_callees(kernel)]
    return hashlib.sha256(repr(description).encode()).hexdigest()


def _with_callees(kernel: Any) -> list[object]:
    description: list[object] = []
    reached = [kernel]
    for each in reached:
        for part in _as_compiled(each):
            if type(part) is CPUDispatcher and part not in reached:
                reached.append(part)
            description.append(reached.index(part) if type(part) is CPUDispatcher else part)
        if each is not kernel and not each._can_compile:
            description += _described(tuple(map(_signature_types, each.nopython_signatures)))
    return description


def _signature_types(signature: Any) -> object:
    """numba takes a text, a tuple of types, or those with a return type."""
    return getattr(signature, "args", signature), getattr(signature, "return_type", None)


def _as_compiled(kernel: Any) -> list[object]:
    """The kernel's description, which is noted on it as `compiled_from` before it first compiles.

    The machine code keeps the values of that time, so a kernel whose values have changed since is
    not described, and nor are its callers.
    """
    description = list(_of_kernel(kernel))
    if not kernel.signatures:
        vars(kernel).setdefault("compiled_from", description)
    if getattr(kernel, "compiled_from", None) != description:
        raise NotDescribed(kernel)
    return description


class NoteValues(event.Listener):  # type: ignore[misc]
    """Notes what each kernel is compiled from, also one that is not kept."""

    def on_start(self, compilation: Any) -> None:
        kernel = compilation.data["dispatcher"]
        try:
            _with_callees(kernel)
        except Exception:
            kernel.compiled_from = None

    def on_end(self, compilation: Any) -> None:
        pass


def _of_kernel(kernel: Any) -> Iterator[object]:
    function, code = kernel.py_func, kernel.py_func.__code__
    # A library's kernel may come from numba's own cache, which misses edits in other files.
    is_library = not folder_for(function.__module__, code.co_filename)
    if is_library or kernel._compiler.pipeline_class is not Compiler:
        raise NotDescribed(kernel)
    yield function.__module__, function.__qualname__
    yield from _described((code, function.__defaults__))
    for options in kernel.targetoptions, kernel.locals, function.__kwdefaults__ or {}:
        yield from _described(tuple(sorted(options.items())))
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    enclosed = {name: cell.cell_contents for name, cell in cells}
    for is_global, name, *attributes in _names_in(code):
        if is_global or name in enclosed:
            scope = function.__globals__ if is_global else enclosed
            value = scope[name] if name in scope else getattr(builtins, name)
            while attributes and isinstance(value, ModuleType):
                value = getattr(value, attributes.pop(0))
            try:
                yield from _described(value)
            except NotDescribed:
                # Our intrinsics are fixed by our source, which names the cache's folder.
                if plugin_of(function.__module__):
                    raise


@cache
def _names_in(code: CodeType) -> list[list[Any]]:
    """Each use of an outer name, with its attributes: `np.pi` gives [True, "np", "pi"]."""
    uses: list[list[Any]] = []
    latest: list[Any] = []
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            uses.append(latest := [step.opname == "LOAD_GLOBAL", step.argval])
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            latest.append(step.argval)
        elif step.opname != "EXTENDED_ARG":
            latest = []
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return uses + [use for each in inner for use in _names_in(each)]


def _described(value: Any) -> Iterator[object]:
    """Texts that tell this value from every other. A kernel is given as it is."""
    kind = type(value)
    if kind is CPUDispatcher:
        yield value
    elif kind in _PLAIN or isinstance(value, np.dtype):
        yield repr(value)
    elif (kind is np.ndarray or isinstance(value, np.generic)) and not value.dtype.hasobject:
        content = hashlib.sha256(value.tobytes()).hexdigest()
        yield repr((kind, value.dtype, value.shape, value.strides, content))
    elif kind is tuple:
        yield f"tuple of {len(value)}"
        for each in value:
            yield from _described(each)
    elif kind in (set, frozenset) and all(type(each) in _PLAIN for each in value):
        yield repr(sorted(map(repr, value)))
    elif kind is CodeType:
        names = value.co_names, value.co_varnames, value.co_freevars, value.co_argcount
        yield repr((value.co_code, value.co_exceptiontable, value.co_flags, names))
        yield from _described(value.co_consts)
    else:
        yield from _described(_taken_apart(value))


def _taken_apart(value: Any) -> tuple[object, ...]:
    kind = type(value)
    if name := _standard_name(value):
        return "standard", name
    if isinstance(value, Enum):
        return kind, value.name
    if isinstance(value, tuple):
        return kind, tuple(value)
    if kind is types.Omitted:
        return kind, value.value
    if isinstance(value, _KEYED_TYPES):
        return kind, value.key
    # Kept code finds a class by its name.
    if isinstance(value, type) and _is_found_by_name(value):
        name = f"{value.__module__}:{value.__qualname__}"
        if issubclass(value, Enum):
            return name, *((key, member.value) for key, member in value.__members__.items())
        if issubclass(value, tuple) and hasattr(value, "_fields"):
            return name, value._fields, value.__new__.__defaults__
        if issubclass(value, Exception):
            return "exception", name
    raise NotDescribed(value)


def _is_found_by_name(kind: type) -> bool:
    with suppress(ImportError, AttributeError, ValueError):
        return pkgutil.resolve_name(f"{kind.__module__}:{kind.__qualname__}") is kind
    return False


def _standard_name(value: Any) -> str | None:
    name = getattr(value, "__name__", "")
    if callable(value):
        for module in _STANDARD_MODULES:
            if getattr(sys.modules.get(module), "__dict__", {}).get(name) is value:
                return f"{module}.{name}"
    return None


def _extensions() -> list[str]:
    """The modules of others that tell numba how to compile a standard function, operator or type.

    A kernel can reach their code without naming it.
    """
    entrypoints.init_all()
    typing, lowering = templates.builtin_registry, imputils.builtin_registry
    found = {_extending_module(each.key, each) for each in typing.functions + typing.attributes}
    found |= {_extending_module(key, function) for function, key, _ in lowering.functions}
    return sorted(filter(None, found))


@cache
def _extending_module(key: object, definition: object) -> str | None:
    """`definition` is a function, or a class with one among its members."""
    if isinstance(key, str | types.Type) or _standard_name(key):
        for member in vars(definition).values() if isinstance(definition, type) else [definition]:
            function = getattr(member, "__func__", member)
            if isinstance(function, FunctionType) and member is not key:
                # numba generates some of its own functions, and those have no module.
                module = function.__module__ or "numba"
                if module.partition(".")[0] not in ("numba", "simcore"):
                    return module
    return None
