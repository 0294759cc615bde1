"""`chemosweep head` and `chemosweep worker`, and the pool on a cluster that it did not start."""

import signal
import socket
import sys
import tempfile
from contextlib import ExitStack, closing

import pytest

from simcore.sampling.series import RunResult
from tests.support.networks import network
from tests.support.sites import open_site, wait_until
from tests.support.stage import order
from workers.cluster.environment import ray_environment
from workers.pool.ray_pool import RayPool

# What an autoscaler asks the head.
DEMAND = """
import sys
from ray._raylet import GcsClient
from ray.autoscaler.v2.sdk import get_cluster_resource_state
state = get_cluster_resource_state(GcsClient(address=sys.argv[1]))
print(sum(r.count * r.request.resources_bundle["CPU"] for r in state.pending_resource_requests))
"""


@pytest.fixture(scope="module")
def site():
    with open_site() as site, pytest.MonkeyPatch.context() as patch:
        for name, value in site.variables.items():
            patch.setenv(name, value)
        patch.setattr(tempfile, "tempdir", str(site.folder))
        yield site
        site.shut_down()


@pytest.fixture(scope="module")
def head(site):
    """A head with one CPU and a `token` of its own making, which is not the site's."""
    head = site.head("--cpus", 1, RAY_AUTH_TOKEN="")
    head.token = (site.folder / "ray-token").read_text()
    site.secrets.append(head.token)
    yield head
    head.popen.send_signal(signal.SIGINT)
    assert (head.wait(), head.out) == (0, "")


def plain_ray(site, *arguments, prefix=(), token=None, **variables):
    """Run Python for Ray's own tools, with the settings that keep Ray private."""
    (home := site.folder / "h").mkdir(exist_ok=True)
    safe = ray_environment(home, token) | variables
    return site.start(*arguments, program=[sys.executable], prefix=prefix, **safe)


def demand(site, head):
    command = plain_ray(site, "-c", DEMAND, head.address, token=head.token)
    assert command.wait() == 0, command.err
    return float(command.out)


def test_demand_shows_while_there_is_work_and_actors_are_freed_after_it(site, head, monkeypatch):
    monkeypatch.setattr("workers.pool.cluster_state.IDLE_SECONDS", 1)
    monkeypatch.setenv("RAY_AUTH_TOKEN", head.token)
    # The dice report their runs only if the actor has the variables of the node's own command.
    monkeypatch.delenv("DICE_FOLDER")
    with closing(RayPool(address=head.address, workers=None)) as pool:
        with site.dice("hold"):
            pool.submit([order(0), order(1)])
            pool.expect(5)
            (run,) = wait_until(site.runs)
            wait_until(lambda: demand(site, head) == 6)
            for process in site.processes():
                assert head.token not in " ".join(process.cmdline())
            assert [each.stat().st_mode & 0o777 for each in site.ray_directories()] == [0o700] * 2
        wait_until(lambda: run.pid not in {process.pid for process in site.processes()})
        assert len(pool.collect(0)) == 2
        wait_until(lambda: demand(site, head) == 0)
        assert [node.actors for node in pool.status().nodes] == [0]

        # As after Ctrl-Z: the chunk that was sent ends, and its CPU is given back.
        with ExitStack() as suspension:
            with site.dice("hold"):
                pool.submit([order(2)])
                (run,) = wait_until(lambda: site.runs()[2:])
                suspension.enter_context(pool.frozen())
                pool.submit([order(3)])
            wait_until(lambda: run.pid not in {process.pid for process in site.processes()})
            assert [(type(end), each.number) for each, end in pool.collect(0)] == [(RunResult, 2)]
            assert (pool.orders(), len(site.runs())) == ([order(3)], 3)
        assert [type(end) for _, end in wait_until(lambda: pool.collect(0))] == [RunResult]


def test_a_head_admits_only_its_token(site, head):
    assert "Saved a new token" in head.err
    wrong = site.start("worker", "--ray", head.address)
    without = site.start("worker", "--ray", head.address, RAY_AUTH_MODE="disabled")
    for worker in (wrong, without):
        assert worker.wait() == 1
        assert "the head refused our token" in worker.err
    with closing(RayPool(address=head.address, workers=None)) as pool:
        pool.submit([order(0)])
        wait_until(lambda: pool.status().needs_user)
        assert "refused our token" in pool.status().waiting_reason
        assert pool.collect(0) == []


def test_a_head_comes_back_with_its_workers(site, head):
    worker = site.worker(head.address, RAY_AUTH_TOKEN="")
    # Asleep while the head starts afresh, the worker never sees it gone.
    worker.signal_all(signal.SIGSTOP)
    head.descendants("gcs_server")[0].kill()
    head.says(f"ready at {head.address}", times=2)
    worker.signal_all(signal.SIGCONT)
    worker.says("Joined the head", times=2)
    assert "started afresh" in worker.err
    assert worker.stop() == 0


def test_bad_input_is_named(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        commands = {
            "port: cannot listen on": site.start("head", "--port", taken.getsockname()[1]),
            "host: must be": site.start("head", "--host", "0.0.0.0"),
            "ray: must be": site.start("worker", "--ray", "ray://head:10001"),
            "token is missing": site.start(
                "worker", RAY_AUTH_TOKEN="", RAY_AUTH_TOKEN_PATH=str(site.folder / "none")
            ),
        }
        for message, command in commands.items():
            assert command.wait() == 2
            assert message in command.err
            assert "Traceback" not in command.err


@pytest.mark.soak
def test_the_pool_joins_a_cluster_from_ray_start_that_has_no_token(site, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_MODE", "disabled")
    with network("theirs", "ours", folder=site.folder) as hosts:
        theirs = plain_ray(
            site,
            *("-m", "ray.scripts.scripts", "start", "--head", "--block", "--port=6379"),
            f"--node-ip-address={hosts['theirs'].address}",
            *("--num-cpus=1", "--num-gpus=0", '--resources={"TPU": 0}'),
            *("--include-dashboard=false", f"--object-store-memory={100 << 20}"),
            prefix=hosts["theirs"].prefix,
        )
        # The pool's thread, and so its driver, stays on the host where it began.
        with hosts["ours"].entered():
            pool = RayPool(address=hosts["theirs"].address, workers=None)
            pool.start()
        with closing(pool):
            pool.submit([order(0)])
            [(_, outcome)] = wait_until(lambda: pool.collect(1))
        assert isinstance(outcome, RunResult)
        theirs.stop()
