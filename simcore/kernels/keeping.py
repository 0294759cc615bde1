"""Saves and loads a kernel's machine code, in place of numba's own cache.

That one has an index, which processes overwrite for each other and whose damage is an error.
Here each signature has a file of its own with a checksum. The cache is only ever a saving:
whatever cannot be read, written or locked is compiled instead.
"""

import fcntl
import hashlib
import importlib
import os
import pickle
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from simcore.kernels.cache import SUFFIX, make_private
from simcore.kernels.frozen import frozen_into

# Several times the longest compilation. A holder that takes longer is stopped, or on a lost node.
_LOCK_SECONDS = 60.0
_POLL_SECONDS = 0.02
_CHECKSUM_BYTES = 32


class KeptKernel(NullCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any, folder: Path) -> None:
        self._function, self._options = dispatcher.py_func, dispatcher.targetoptions
        self._folder = folder

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            kept_signature, parts = pickle.loads(_read_checked(self._file(signature)))
            if kept_signature == signature:
                if not self._options.get("_nrt", True):
                    # A lean kernel calls none of the libraries that numba loads late, and
                    # setting up all of its compiler would take a fifth of a worker's start.
                    rtsys.initialize(context)
                else:
                    _set_up_compiler(context)
                return CompileResult._rebuild(context, *parts)
        _set_up_compiler(context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Such code holds addresses in this process.
        if not (compiled.library.has_dynamic_globals or compiled.lifted):
            with suppress(Exception):
                _write_checked(self._file(signature), dumps((signature, compiled._reduce())))

    @contextmanager
    def alone(self, signature: Any) -> Iterator[None]:
        """Lets one process compile, while others wait to load its work or compile other kernels."""
        with ExitStack() as held:
            with suppress(Exception):
                file = self._file(signature).with_suffix(".lock")
                _wait_for_lock(held.enter_context(file.open("ab")).fileno())
            yield

    def _file(self, signature: Any) -> Path:
        make_private(self._folder)
        function = self._function
        which = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        enclosed = dumps([cell.cell_contents for cell in function.__closure__ or ()])
        options = {
            name: sorted(value) if isinstance(value, set) else value
            for name, value in sorted(self._options.items())
        }
        tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        processor = cpu_target.target_context.codegen().magic_tuple()
        how = options, numba.config.BOUNDSCHECK, tools, processor
        identity = repr((which, frozen_into(function), enclosed, str(signature), how))
        digest = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return self._folder / f"{function.__name__}-{digest}{SUFFIX}"


def _wait_for_lock(descriptor: int) -> None:
    deadline = time.monotonic() + _LOCK_SECONDS
    while time.monotonic() < deadline:
        with suppress(BlockingIOError):
            return fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        time.sleep(_POLL_SECONDS)
    return None


def _read_checked(path: Path) -> bytes:
    with path.open("rb") as file:
        checksum, content = file.read(_CHECKSUM_BYTES), file.read()
    if hashlib.sha256(content).digest() != checksum:
        raise ValueError(f"{path} is damaged")
    return content


def _write_checked(path: Path, content: bytes) -> None:
    descriptor, name = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(hashlib.sha256(content).digest() + content)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def _set_up_compiler(context: Any) -> None:
    # numba imports SciPy's linear algebra only to learn that it is there, which would take longer
    # than all the rest. We depend on SciPy, so we know.
    blas, asking = "scipy.linalg.cython_blas", "numba.np.arraymath"
    if blas not in sys.modules and asking not in sys.modules:
        sys.modules[blas] = None  # type: ignore[assignment]  # Its import then fails at once.
        try:
            vars(importlib.import_module(asking))["_HAVE_BLAS"] = True
        finally:
            del sys.modules[blas]
    context.refresh()
