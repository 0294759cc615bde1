import os
import pickle
from collections import Counter
from contextlib import closing
from typing import get_args

import psutil
import pytest

from simcore.kernels.cache import package_folder
from simcore.models.lattice.chemotactic import chemistry_of
from simcore.models.lattice.field.plan import FieldPlan, GridPlan, cheapest_plan
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from tests.support.sites import wait_until
from workers.orders import RunOrder
from workers.pool import precompile
from workers.pool.precompile import sample_runs, start_compiling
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
        (child,) = pool._compilers
        with pool.frozen():
            wait_until(lambda: psutil.Process(child.pid).status() == psutil.STATUS_STOPPED)
        assert child.wait(300) == 0
    # The kernels that measure would come only after the warm-up.
    assert len(list(empty_cache.glob("*/lattice-*/*.kernel"))) == 1
    assert start_compiling(endless, cpus=16) == []


def test_the_samples_have_each_method_of_the_field_in_both_precisions():
    lattices = [each.params for each in sample_runs() if each.model == "lattice"]
    plans = [cheapest_plan(chemistry_of(params)) for params in lattices if params["beta"]]
    found = {(type(plan), getattr(plan, "radius", 0) > 0, plan.single) for plan in plans}
    methods = [*((kind, False) for kind in get_args(FieldPlan)), (GridPlan, True)]
    assert found == {(*method, single) for method in methods for single in (False, True)}


def test_a_large_machine_shares_out_the_samples(empty_cache, monkeypatch):
    shares = []

    def note_share(module, descriptor, **options):
        shares.append(pickle.loads(os.pread(int(descriptor), 10**6, 0)))

    monkeypatch.setattr(precompile, "start_child", note_share)
    queue = Point.of(get_model("snake"), {"L": 50, "l_snake": 9}).series("full")
    assert len(start_compiling(queue, cpus=16)) == 9
    assert shares[0] == queue
    assert Counter(run for share in shares[1:] for run in share) == Counter(sample_runs())


@pytest.mark.soak
def test_every_sample_runs():
    for series in sample_runs():
        assert series.run(0).cpu_seconds > 0
