"""Saves and loads a kernel's machine code, in place of numba's own cache.

numba's has an index, which processes overwrite for each other and whose damage is an error.
Here each signature has a file of its own with a checksum. The cache is only ever a saving:
whatever cannot be read, written or locked is compiled instead.
"""

import fcntl
import gc
import hashlib
import itertools
import os
import pickle
import re
import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import event
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from simcore.kernels.cache import SUFFIX, folder_for, make_private
from simcore.kernels.cpu_clock import off_the_clock
from simcore.kernels.frozen import NoteValues, frozen_into

# Several times the longest compilation. A holder that takes longer is stopped, or on a lost node.
_LOCK_SECONDS = 60.0
_POLL_SECONDS = 0.02
_CHECKSUM_BYTES = 32
# numba writes a function's number as B3v17: a length, then v and the digits. A length below ten
# shows that the function was numbered before the counter was made random.
_EARLY_NUMBER = re.compile(r"B\dv\d")


def keep(dispatcher: Any) -> None:
    function = dispatcher.py_func
    if folder := folder_for(function.__module__, function.__code__.co_filename):
        dispatcher._cache = kept = KeptKernel(dispatcher, folder)
        dispatcher.compile = partial(kept.compile_alone, dispatcher.compile)
    # The first call also sets up numba's typing, which is no part of a chunk's work.
    dispatcher._compile_for_args = off_the_clock()(dispatcher._compile_for_args)


class KeptKernel(NullCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any, folder: Path) -> None:
        self._dispatcher, self._folder = dispatcher, folder

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            parts = pickle.loads(_read_checked(self._file(signature)))
            if not self._dispatcher.targetoptions.get("_nrt", True):
                # A lean kernel calls none of the libraries that numba loads late, and
                # setting up all of its compiler would take a fifth of a worker's start.
                rtsys.initialize(context)
            else:
                context.refresh()
            return CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            holds_addresses = compiled.library.has_dynamic_globals or compiled.lifted
            names = (each.name for each in compiled.library.get_defined_functions())
            if not (holds_addresses or any(map(_EARLY_NUMBER.search, names))):
                _write_checked(self._file(signature), dumps(compiled._reduce()))

    def compile_alone(self, compile_: Callable[[Any], Any], signature: Any) -> Any:
        """One process compiles, while others wait to load its work or compile other kernels."""
        # numba's lock comes first, as it does when one kernel compiles another.
        with global_compiler_lock, ExitStack() as held:
            with suppress(Exception):
                file = self._file(signature).with_suffix(".lock")
                _wait_for_lock(held.enter_context(file.open("ab")).fileno())
            # Looking for garbage among the compiler's many objects would add a tenth to its time.
            if gc.isenabled():
                gc.disable()
                held.callback(gc.enable)
            return compile_(signature)

    def _file(self, signature: Any) -> Path:
        """Raises for a kernel that cannot be kept."""
        frozen = frozen_into(self._dispatcher, signature)
        make_private(self._folder)
        versions = [tool.__version__ for tool in (numba, llvmlite, np)]
        processor = self._dispatcher.targetdescr.target_context.codegen().magic_tuple()
        # Only the number of threads is left open until a kernel runs.
        settings = {
            k: v for k, v in vars(numba.config).items() if k.isupper() and "THREAD" not in k
        }
        identity = (
            frozen,
            sys.implementation.cache_tag,
            versions,
            processor,
            sorted(settings.items()),
        )
        digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:24]
        return self._folder / f"{self._dispatcher.py_func.__name__}-{digest}{SUFFIX}"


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


def _number_functions_at_random() -> None:
    """numba tells compiled functions of one name apart by a counter that starts at 1.

    Of two with the same number, kept by different processes, the first to be loaded runs for both.
    """
    FunctionIdentity._unique_ids = itertools.count(secrets.randbits(64))


_number_functions_at_random()
os.register_at_fork(after_in_child=_number_functions_at_random)
event.register("numba:compile", NoteValues())
