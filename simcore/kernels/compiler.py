"""Decorators that compile a function with numba, once for all processes of a machine."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from simcore.kernels.cache import plugin_of
from simcore.kernels.internals import changed_names

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, but infinities and NaN keep their meaning.
_REORDERING = {"contract", "reassoc", "nsz", "arcp"}
_LINKED = {
    "forceinline": True,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile with strict floating-point arithmetic."""
    return _cached(function, fastmath=False)


def vector_kernel(function: Function) -> Function:
    """Compile with the freedom to reorder arithmetic, which vectorised sums need."""
    return _cached(function, fastmath=_REORDERING)


def lean_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. With no reference counts it compiles faster."""
    return _cached(function, fastmath=False, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile a small function into each kernel that calls it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def linked(function: Function) -> Function:
    """Like `inlined`, but quicker to compile for a long or much used function.

    It may allocate nothing, and only a kernel may call it: it has no entry for Python.
    """
    return cast(Function, numba.njit(**_LINKED)(function))


def calls_method(function: Function) -> Function:
    """In a kernel, `function(thing, ...)` is then the named tuple's method of the same name.

    numba cannot call such a method by itself. It is compiled as by `linked`.
    """

    @overload(function, jit_options=_LINKED, strict=False)  # type: ignore[untyped-decorator]
    def method_of(thing: Any, *_: Any) -> Any:
        return getattr(thing.instance_class, function.__name__)

    return function


def _cached(function: Function, *, fastmath: bool | set[str], **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", fastmath=fastmath, **options)(function)
    if numba.config.DISABLE_JIT:
        return function
    keep_compiled(dispatcher)
    return cast(Function, dispatcher)


def keep_compiled(dispatcher: Any) -> None:
    dispatcher.wants_keeping = True
    if not _CHANGED:
        keeping.keep(dispatcher)


def _enable_caching(dispatcher: Any) -> None:
    (keep_compiled if plugin_of(dispatcher.py_func.__module__) else _ENABLE_CACHING)(dispatcher)


def _new_cache(kind: type, py_func: Callable[..., Any]) -> object:
    return caching.NullCache() if plugin_of(py_func.__module__) else object.__new__(kind)


if _CHANGED := changed_names():
    logging.getLogger(__name__).warning(
        "Every process compiles its kernels afresh, since numba %s has changed %s",
        *(numba.__version__, ", ".join(_CHANGED)),
    )
else:
    from simcore.kernels import keeping

# numba's cache misses an edit in another file, fails when it is damaged, and needs the source on
# disk. So in a plug-in `cache=True` means our cache, and for a ufunc or a C callback none.
# This saves no time, but without it a plug-in runs old code after an edit of its helper file, or
# fails to load.
# Should numba lose one of the two names, the other still keeps a kernel out of its cache.
with suppress(ImportError, AttributeError):
    from numba.core.dispatcher import Dispatcher

    _ENABLE_CACHING, Dispatcher.enable_caching = Dispatcher.enable_caching, _enable_caching
with suppress(ImportError, AttributeError):
    from numba.core import caching

    caching.Cache.__new__ = _new_cache
