"""Decorators that compile a function with numba and cache it safely on disk.

numba's own cache is not locked, and it misses changes in the functions that a kernel calls.
So each package's kernels go in a folder named after the sources they can reach, under a lock:
one process compiles while the others wait, and then load its work.
"""

import hashlib
import inspect
import socket
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock

from simcore.cache import cache_root
from simcore.cpu_clock import off_the_clock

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


def _cached(function: Function, *, fastmath: bool | set[str], **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", fastmath=fastmath, **options)(function)
    if numba.config.DISABLE_JIT:
        return function
    source = Path(inspect.getfile(function))
    lock = _cache_lock(source.parent)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(Path(lock.lock_file).parent)
    try:
        if source.is_file():
            dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = users_folder
    dispatcher.compile = partial(_compile_alone, lock, dispatcher.compile)
    # The first call also sets up numba's typing, which is no part of a chunk's work.
    dispatcher._compile_for_args = off_the_clock()(dispatcher._compile_for_args)
    return cast(Function, dispatcher)


def _compile_alone(lock: FileLock, compile_: Callable[[Any], Any], signature: Any) -> Any:
    # numba's lock comes first, as it does when one kernel compiles another.
    with numba.core.compiler_lock.global_compiler_lock, lock:
        return compile_(signature)


@cache
def _cache_lock(package: Path) -> FileLock:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(source.read_bytes())
    # The host name keeps nodes apart when they share a home directory.
    folder = cache_root() / socket.gethostname() / f"{package.name}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lock").touch()
    except OSError:
        folder = Path(_scratch_folder().name)
    return FileLock(folder / "lock", is_singleton=True)


@cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """Stands in for a cache that cannot be written, until the process ends."""
    return tempfile.TemporaryDirectory(prefix="chemosweep-kernels-")
