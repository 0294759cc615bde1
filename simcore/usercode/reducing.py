"""Takes apart the objects that cloudpickle would copy wrongly, or not at all."""

import functools
import pkgutil
import sys
from collections.abc import Callable
from typing import Any, ForwardRef

from simcore.interface.model import Model
from simcore.interface.observable import Observable
from simcore.kernels.deferred import deferred_kernel
from simcore.usercode.loaded import ORIGIN_ATTRIBUTE, is_users_module

_MEMOIZED = type(functools.cache(len))
_DEFERRED = deferred_kernel(len).__code__


def is_on_every_node(thing: Any) -> bool:
    """Whether a function or class can be imported from a library, and so need not be copied."""
    module = getattr(thing, "__module__", None)
    if module not in sys.modules or is_users_module(module):
        return False
    found = sys.modules[module]
    for name in getattr(thing, "__qualname__", getattr(thing, "__name__", "?")).split("."):
        found = getattr(found, name, None)  # type: ignore[assignment]
    return found is thing


def is_kernel(thing: object) -> bool:
    numba = sys.modules.get("numba")
    return numba is not None and isinstance(thing, numba.core.dispatcher.Dispatcher)


def declared_signatures(kernel: Any) -> list[Any]:
    """The signatures in a kernel's decorator, not those that it happens to be compiled for."""
    return [] if getattr(kernel, "_can_compile", True) else list(kernel.nopython_signatures)


def reduce_specially(thing: Any) -> tuple[Any, ...] | None:
    """As `__reduce__`. What is compiled or cached is left behind: it may stem from earlier code."""
    is_deferred = getattr(thing, "__code__", None) is _DEFERRED if callable(thing) else False
    if is_kernel(thing) or is_deferred or isinstance(thing, _MEMOIZED):
        if is_on_every_node(thing):
            return pkgutil.resolve_name, (f"{thing.__module__}:{thing.__qualname__}",)
        if is_kernel(thing):
            return type(thing), (thing.py_func, thing.locals, thing.targetoptions)
        if is_deferred:
            return deferred_kernel, (thing.__wrapped__,)
        return _memoized, (thing.__wrapped__, thing.cache_parameters())
    if isinstance(thing, functools.cached_property):
        return type(thing), (thing.func,), {"attrname": thing.attrname}
    if isinstance(thing, ForwardRef) and sys.version_info >= (3, 14):
        # There a ForwardRef holds all of a notebook's variables.
        return ForwardRef, (thing.__forward_arg__,)
    if isinstance(thing, Model | Observable):
        state = {
            name: value
            for name, value in vars(thing).items()
            if name != ORIGIN_ATTRIBUTE
            and not isinstance(getattr(type(thing), name, None), functools.cached_property)
        }
        return _blank, (type(thing),), state
    return None


def _memoized(function: Callable[..., Any], options: dict[str, Any]) -> object:
    return functools.lru_cache(**options)(function)


def _blank(kind: type) -> object:
    return object.__new__(kind)
