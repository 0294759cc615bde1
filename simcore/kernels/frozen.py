"""What numba freezes into a kernel's machine code.

The text of a plug-in does not fix that: a constant may come from a data file or the environment.
"""

import hashlib
from collections.abc import Iterator
from enum import Enum
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from simcore.kernels.cache import plugin_of


def frozen_into(function: Any) -> str:
    """A hash of its code and constants, and of those of the plug-ins' functions that it calls."""
    return hashlib.sha256(repr([*_of_function(function, set())]).encode()).hexdigest()


def _of_function(function: Any, seen: set[object]) -> Iterator[object]:
    names = sorted(set(_names_in(function.__code__)))
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    used = [function.__globals__.get(name) for name in names]
    yield from _of_value((function.__code__, function.__defaults__, *enclosed, *used), names, seen)


def _of_value(value: Any, names: list[str], seen: set[object]) -> Iterator[object]:
    """Of a module, only the attributes among `names` count."""
    if isinstance(value, np.ndarray | np.generic):
        yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, Number | str | bytes | Enum):
        yield value
    elif isinstance(value, tuple):
        yield len(value)
        for each in value:
            yield from _of_value(each, names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _of_value(value.co_consts, names, seen)
    elif isinstance(value, ModuleType):
        if plugin_of(value.__name__) and (visit := (value, *names)) not in seen:
            seen.add(visit)
            yield from _of_value(tuple(map(vars(value).get, names)), names, seen)
    else:
        # A ufunc holds a dispatcher, and that the function.
        function = getattr(getattr(value, "_dispatcher", value), "py_func", value)
        if isinstance(function, FunctionType):
            yield function.__qualname__
            if plugin_of(function.__module__) and function not in seen:
                seen.add(function)
                yield from _of_function(function, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)
