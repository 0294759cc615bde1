"""numba's private names, each of them lost or changed while our compiler loads."""

import subprocess
import sys

import pytest

from simcore.kernels import compiler, internals

# numba gets each name back before it compiles, since a release that renames one still works.
PROGRAM = """
import os, pkgutil, sys
from contextlib import contextmanager
from unittest.mock import patch
import numba
from simcore.kernels import cache, internals

class Lost:
    def __get__(self, *_): raise AttributeError
    def __set__(self, *_): pass

@contextmanager
def damaged(name, is_lost):
    module, _, path = name.partition(":")
    *owners, last = path.split(".")
    owner = pkgutil.resolve_name(f"{module}:{'.'.join(owners)}")
    if not is_lost and last != "_can_compile":
        change = patch.object(owner, last, lambda another, signature: None)
    elif isinstance(owner, type):
        change = patch.object(owner, last, Lost())
    else:
        kind = type("Damaged", (type(owner),), {last: Lost()})
        change = swapped_class(owner, kind)
    with change:
        yield

@contextmanager
def swapped_class(thing, kind):
    real, thing.__class__ = thing.__class__, kind
    yield
    thing.__class__ = real

cache.PLUGIN_HASHES["__main__"] = "0"
numba.njit(lambda: 0)()
for name in sys.argv[1:]:
    for is_lost in True, False:
        if not (child := os.fork()):
            with damaged(name, is_lost):
                from simcore.kernels import compiler
            for decorator, value in (compiler.kernel, 1), (numba.njit(cache=True), 2):
                assert decorator(lambda: value)() == value
            os._exit(0)
        assert os.waitpid(child, 0)[1] == 0, name
"""


def test_the_installed_numba_has_them_all():
    assert compiler._CHANGED == []


# The two names that we patch, and one that we only use.
SOME = [
    "numba.core.dispatcher:Dispatcher.enable_caching",
    "numba.core.caching:Cache.__init__",
    "numba.core.serialize:dumps",
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    [SOME, pytest.param(list(internals.EXPECTED), marks=pytest.mark.soak)],
    ids=["3", "all"],
)
def test_without_any_one_of_them_kernels_run_and_none_is_kept(names, tmp_path):
    command = [sys.executable, "-W", "ignore", "-c", PROGRAM, *names]
    environment = {"CHEMOSWEEP_CACHE": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    blamed = [line.partition(" has changed ")[2] for line in done.stderr.splitlines()]
    assert len(blamed) == 2 * len(names)
    assert all(name in blamed[2 * i] and name in blamed[2 * i + 1] for i, name in enumerate(names))
    assert not list(tmp_path.iterdir())
