from contextlib import closing

import psutil
import pytest

from simcore.kernels.cache import package_folder
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from tests.support.sites import wait_until
from workers.orders import RunOrder
from workers.pool.precompile import start_compiling
from workers.pool.ray_pool import RayPool


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CHEMOSWEEP_CACHE", str(tmp_path))
    package_folder.cache_clear()
    yield tmp_path
    package_folder.cache_clear()


@pytest.mark.slow
def test_it_compiles_once_halts_with_the_pool_and_ends_before_a_long_run(empty_cache, monkeypatch):
    endless = Point.of(get_model("snake"), {"L": 50, "l_snake": 9, "warmup": 10**9}).series("full")
    with closing(RayPool(address=None, workers=2)) as pool:
        # As if Ray took for ever to start.
        monkeypatch.setattr(pool, "start", lambda: None)
        pool.submit([RunOrder(endless[0], index, timeout=1) for index in range(2)])
        child = pool._compiler
        with pool.frozen():
            wait_until(lambda: psutil.Process(child.pid).status() == psutil.STATUS_STOPPED)
        assert child.wait(300) == 0
    # The kernels that measure would come only after the warm-up.
    assert len(list(empty_cache.glob("*/lattice-*/*.kernel"))) == 1
    assert start_compiling(endless) is None
