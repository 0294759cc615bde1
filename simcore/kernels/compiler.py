"""Decorators that compile a function with numba, once for all processes of a machine."""

import gc
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.core.dispatcher import Dispatcher

from simcore.kernels.cache import folder_for, plugin_of
from simcore.kernels.cpu_clock import off_the_clock
from simcore.kernels.keeping import KeptKernel

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, but infinities and NaN keep their meaning.
_REORDERING = {"contract", "reassoc", "nsz", "arcp"}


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
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", **options)(function))


def _cached(function: Function, *, fastmath: bool | set[str], **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", fastmath=fastmath, **options)(function)
    if numba.config.DISABLE_JIT:
        return function
    keep_compiled(dispatcher)
    return cast(Function, dispatcher)


def keep_compiled(dispatcher: Any) -> None:
    function = dispatcher.py_func
    if folder := folder_for(function.__module__, function.__code__.co_filename):
        dispatcher._cache = kept = KeptKernel(dispatcher, folder)
        dispatcher.compile = partial(_compile_alone, kept, dispatcher.compile)
    # The first call also sets up numba's typing, which is no part of a chunk's work.
    dispatcher._compile_for_args = off_the_clock()(dispatcher._compile_for_args)


def _compile_alone(kept: KeptKernel, compile_: Callable[[Any], Any], signature: Any) -> Any:
    # numba's lock comes first, as it does when one kernel compiles another.
    with numba.core.compiler_lock.global_compiler_lock, kept.alone(signature):
        # Looking for garbage among the compiler's many objects would add a tenth to its time.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return compile_(signature)
        finally:
            if was_collecting:
                gc.enable()


def _enable_caching(dispatcher: Any) -> None:
    (keep_compiled if plugin_of(dispatcher.py_func.__module__) else _ENABLE_CACHING)(dispatcher)


def _new_cache(kind: type, py_func: Callable[..., Any]) -> object:
    return caching.NullCache() if plugin_of(py_func.__module__) else object.__new__(kind)


# numba's cache misses an edit in another file, fails when it is damaged, and needs the source on
# disk. So in a plug-in `cache=True` means our cache, and for a ufunc or a C callback none.
_ENABLE_CACHING, Dispatcher.enable_caching = Dispatcher.enable_caching, _enable_caching
caching.Cache.__new__ = _new_cache
