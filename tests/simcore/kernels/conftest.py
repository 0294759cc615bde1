import multiprocessing

import pytest

from simcore.kernels import cache, compiler


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The tests count as a plug-in, whose kernels are kept there."""
    monkeypatch.setitem(cache.PLUGIN_HASHES, __name__.partition(".")[0], "0")
    monkeypatch.setattr(cache, "plugin_folder", lambda _: tmp_path / "cache/account/tests")
    return tmp_path / "cache/account/tests"


@pytest.fixture
def forked():
    """Calls a function in a copy of this process, so that what it does to numba is forgotten."""

    def call(function, *arguments):
        results = multiprocessing.SimpleQueue()
        child = multiprocessing.get_context("fork").Process(
            target=lambda: results.put(function(*arguments))
        )
        child.start()
        child.join()
        assert child.exitcode == 0
        return results.get()

    # Sets up the compiler once, and not in each copy.
    compiler.kernel(lambda: 0)()
    return call
