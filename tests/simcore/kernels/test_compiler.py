import errno
import fcntl
import os
import resource
import subprocess
import sys
from unittest.mock import Mock

import numba
import numpy as np
import pytest

from simcore.kernels import cache, compiler, keeping

PROGRAM = """
import time
from simcore.kernels import cache, compiler
from simcore.kernels.cpu_clock import working_seconds

cache.PLUGIN_HASHES["__main__"] = "0"
shifted = compiler.kernel(lambda x: x + 1)
work, total = working_seconds(), time.thread_time()
assert shifted(1) == 2
assert working_seconds() - work < (time.thread_time() - total) / 2, "compiling counted as work"
print(sum(shifted.stats.cache_misses.values()))
"""


@pytest.fixture(params=[compiler.kernel, numba.njit(cache=True)], ids=["ours", "numba's"])
def compilations(request, folder):
    """Defines and calls a kernel as a new process would, and says how often it was compiled."""

    def count():
        doubled = request.param(lambda x: 2 * x)
        assert doubled(21) == 42
        return sum(doubled.stats.cache_misses.values())

    return count


@pytest.mark.slow
def test_one_of_two_processes_compiles_off_the_clock(tmp_path):
    environment = {**os.environ, "CHEMOSWEEP_CACHE": str(tmp_path)}
    command = [sys.executable, "-c", PROGRAM]
    both = [subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) for _ in range(2)]
    assert sorted(each.communicate()[0] for each in both) == [b"0\n", b"1\n"]


def test_kernels_run_where_no_cache_can_be_written(compilations, tmp_path):
    (tmp_path / "cache").write_text("no folder")
    assert [compilations(), compilations()] == [1, 1]


def test_our_kernels_get_a_new_folder_when_a_neighbour_is_edited(tmp_path):
    (tmp_path / ".#helper.py").symlink_to("an editor's lock")
    folders = []
    for sign in "+-+":
        (tmp_path / "helper.py").write_text(f"SIGN = {sign}1")
        folders.append(cache.package_folder.__wrapped__(tmp_path))
    assert folders[0] == folders[2] != folders[1]


def test_a_kernel_outside_any_plug_in_is_not_kept(monkeypatch):
    # An earlier test may have loaded a model from `tests` as a plug-in.
    monkeypatch.delitem(cache.PLUGIN_HASHES, __name__.partition(".")[0], raising=False)
    assert compiler.kernel(lambda: 1).stats.cache_path is None


def test_a_kernel_is_kept_with_the_options_that_it_was_compiled_with(folder, monkeypatch):
    def inverse(x):
        return 1 / x

    def second(values):
        return values[1]

    assert compiler.kernel(inverse)(0.0) == np.inf
    with pytest.raises(ZeroDivisionError):
        numba.njit(cache=True)(inverse)(0.0)
    first = np.arange(2)[:1]
    assert compiler.kernel(second)(first) == 1
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        compiler.kernel(second)(first)


def test_a_ufunc_that_asks_for_a_cache_needs_no_file(folder):
    exec("def twice(x): return 2 * x", names := {"__name__": __name__})
    assert numba.vectorize(["int64(int64)"], cache=True)(names["twice"])(21) == 42


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda whole: whole[:-100],
        lambda whole: whole[:900] + bytes(50) + whole[950:],
    ],
    ids=["emptied", "cut short", "zeroed"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(compilations, folder, damage):
    assert compilations() == 1
    (file,) = folder.glob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert [compilations(), compilations()] == [1, 0]


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK])
def test_a_disk_without_locks_still_keeps_kernels(compilations, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", Mock(side_effect=OSError(number, os.strerror(number))))
    assert [compilations(), compilations()] == [1, 0]


def test_a_lock_that_is_never_given_up_only_delays(compilations, folder, monkeypatch):
    assert compilations() == 1
    monkeypatch.setattr(keeping, "_LOCK_SECONDS", 0.1)
    with next(folder.glob("*.lock")).open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert compilations() == 0


def test_a_full_disk_leaves_no_part_of_a_file(compilations, folder):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        compiled = compilations()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (compiled, [file.suffix for file in folder.iterdir()]) == (1, [".lock"])


def test_a_kernel_that_another_account_could_have_changed_is_not_run(compilations, folder):
    assert compilations() == 1
    folder.parent.chmod(0o777)
    assert compilations() == 1
