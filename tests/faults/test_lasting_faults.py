"""Faults that cannot heal end a command with their cause and status 1, and lose nothing."""

import json

import pytest

from service.errors import Fatal
from tests.support.faults import dice_sweep
from tests.support.rig import Rig, bowl
from tests.support.service import InlinePool, bowl_installed
from tests.support.sites import open_site
from tests.support.stage import Stage, order
from workers.cluster.environment import MATCH_LEVEL
from workers.orders import PoolStatus

# Makes a node seem to run another patch of Python.
OTHER_PATCH = """
import sys
if "workers.cluster.lean_import" in sys.orig_argv:
    import ray._private.utils as utils
    ray, python = utils.compute_version_info()
    utils.compute_version_info = lambda: (ray, python + "9")
"""


@pytest.fixture
def site():
    with open_site() as site:
        (site.folder / "sweep.json").write_text(json.dumps(dice_sweep(stop={"chunks": 2})))
        yield site
        site.shut_down()


def path_with(site, name, text):
    (folder := site.folder / "other").mkdir()
    (folder / name).write_text(text)
    return f"{folder}:{site.variables['PYTHONPATH']}"


def assert_ends(command, cause):
    assert command.wait() == 1
    (error,) = [line for line in command.err.splitlines() if line.startswith("Error: ")]
    assert cause in error
    assert "Traceback" not in command.err


def test_without_a_working_ray_commands_end_and_the_sweep_goes_on_later(site):
    broken = path_with(site, "ray.py", "raise ImportError('GLIBC_2.27 not found')")
    assert_ends(site.start("run", "sweep.json", PYTHONPATH=broken), "GLIBC_2.27 not found")
    assert_ends(site.start("worker", PYTHONPATH=broken), "GLIBC_2.27 not found")
    again = site.start("run", "sweep.json", "--workers", 1, "--json")
    assert again.wait() == 0, again.err
    assert json.loads(again.out)["sweep"]["state"] == "done"


@pytest.mark.soak
def test_another_python_is_refused_unless_the_user_admits_it(site):
    head = site.head()
    other = path_with(site, "sitecustomize.py", OTHER_PATCH)
    assert_ends(
        site.start("run", "sweep.json", "--ray", head.address, PYTHONPATH=other), "Version mismatch"
    )
    site.worker(head.address, PYTHONPATH=other, **{MATCH_LEVEL: "minor"})


def test_a_commands_scheduler_ends_and_a_services_waits_to_be_mended(tmp_path, caplog):
    def refused_pool():
        pool = InlinePool(slots=0)
        pool.status = lambda: PoolStatus(waiting_reason="refused", needs_user=True)
        return pool

    with bowl_installed(), Rig(f"sqlite:///{tmp_path}/sweeps.db") as rig:
        sweep = rig.submit(bowl())
        command = rig.scheduler(refused_pool(), wanted=[sweep])
        with pytest.raises(Fatal, match="refused"):
            rig.turn(command)
        command.close()

        service = rig.scheduler(pool := refused_pool())
        rig.turn(service, times=20)
        assert rig.get(sweep)["waiting_reason"] == "refused"
        assert [each.message for each in caplog.records if each.levelname == "ERROR"] == [
            "workers: refused"
        ]
        del pool.status
        pool.slots = 2
        assert [point["state"] for point in rig.finish(service, sweep)] == ["done"]


@pytest.mark.parametrize("embedded", [True, False])
def test_actors_that_never_start_need_the_user_where_no_other_node_can_join(embedded):
    stage = Stage(cpus={"a": 8}, embedded=embedded)
    needs_user = []
    for _ in range(5):
        stage.now += 1
        stage.placement.submit([order(index) for index in range(8)], stage.now)
        for actor in list(stage.cluster.actors.values()):
            stage.die(actor)
        needs_user.append(stage.cluster.status(has_work=True).needs_user)
    assert needs_user == [False] * 4 + [embedded]
