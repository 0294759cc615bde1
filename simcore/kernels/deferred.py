"""Kernels for files that must load without numba, as every observable's must."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from simcore.kernels.cpu_clock import off_the_clock

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A decorator that compiles a function with numba. Other kernels can call it.

    Unlike `numba.njit`, it compiles once for all workers of a machine and keeps the result until
    the plug-in's code changes. That time counts for no chunk. Division by zero gives inf or NaN.
    """
    from simcore.kernels import compiler

    return compiler.kernel(function)


def deferred_kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile at the first call. Only Python can call the result, not another kernel."""

    @cache
    @off_the_clock()
    def compiled() -> Callable[Arguments, Result]:
        from simcore.kernels.compiler import vector_kernel

        return vector_kernel(function)

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return compiled()(*arguments, **keywords)

    return call
