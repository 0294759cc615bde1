"""A service on a cluster of `chemosweep head` and `chemosweep worker`, whose nodes come and go."""

import hashlib
import re
import signal
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import simcore
from tests.support.faults import Service, dice_sweep
from tests.support.sites import free_port, open_site, send, wait_until

MANUAL = Path(__file__).parents[2] / "docs" / "cluster.md"

PLUGIN = """
import os, pathlib, time
import numba, simcore

@simcore.kernel
def site_at(chance, side):
    return int(chance * side * side)

@numba.njit(cache=True)
def hop(chance, side, sites):
    for step in range(len(sites)):
        sites[step, 0] = site_at(chance[step], side)

def wait_for_the_other_node():
    if node := os.environ.get("NODE"):
        folder = pathlib.Path(os.environ["DICE_FOLDER"])
        (folder / f"{node}.began").write_text(str(os.path.exists(__file__)))
        while len(list(folder.glob("*.began"))) < 2:
            time.sleep(0.05)

class Hopping(simcore.LatticeModel):
    name = "hopping"
    parameters = [simcore.Parameter(name="L", description="", integer=True), simcore.WARMUP]

    def start(self, params, rng):
        wait_for_the_other_node()
        assert params["L"] != 13, "unlucky"
        return lambda sites: hop(rng.random(len(sites)), params["L"], sites)

class Column(simcore.Observable):
    name = "column"

    def watch(self, window):
        return simcore.MeanOf("x", lambda block: block.positions(block.frames)[..., 0])

    def formula(self, data):
        return data.main["x"]
"""


@pytest.fixture(scope="module")
def cluster():
    """A head and a service. Each test says how many workers it needs."""
    with open_site() as site:
        head = site.head("--port", free_port())
        (plugin := site.folder / "hopping.py").write_text(PLUGIN)
        service = Service(site, "--ray", head.address, "--plugin", plugin).start()
        plugin.unlink()
        cluster = SimpleNamespace(
            site=site, head=head, address=head.address, service=service, workers=[]
        )
        yield cluster
        keep_workers(cluster, 0)
        site.shut_down()


def keep_workers(cluster, count):
    """Start or stop workers until there are so many. A start takes seconds, so tests share them."""
    while len(cluster.workers) > count:
        assert cluster.workers.pop().stop() == 0
    while len(cluster.workers) < count:
        name = f"node-{len(cluster.site.commands)}"
        cluster.workers.append(cluster.site.worker(cluster.address, NODE=name))
    return cluster.workers


def actors_by_node(service):
    return sorted(node["actors"] for node in service.cluster()["nodes"])


def assert_an_operator_can_tell(service):
    """That Ray is down, from the log and the metrics that the manual names."""
    metrics = service.request("GET", "/metrics").text
    named = set(re.findall(r"`(chemosweep_\w+)`", MANUAL.read_text()))
    assert {"chemosweep_nodes"} < named <= set(re.findall(r"^\w+", metrics, re.MULTILINE))
    assert "chemosweep_waiting_for_workers 1.0" in metrics
    assert "Ray is down" in service.command.err


@pytest.mark.soak
def test_the_pool_follows_the_nodes_and_says_why_it_waits(cluster):
    site, service = cluster.site, cluster.service
    keep_workers(cluster, 0)
    spec = dice_sweep()
    with site.dice("hold", after=10):
        sweep_id = service.submit(spec)
        wait_until(lambda: "chemosweep worker" in service.waiting_reason(sweep_id))

        stale = site.worker(cluster.address, DICE_VERSION="2")
        refusal = "it has version 2 of model 'dice' and the service has version 1"
        wait_until(lambda: refusal in service.waiting_reason(sweep_id))
        assert [node["refusal"] for node in service.cluster()["nodes"]] == [refusal]
        assert refusal in service.command.err
        assert site.runs() == []

        first = site.worker(cluster.address)
        wait_until(lambda: actors_by_node(service) == [0, 1])
        assert stale.stop() == 0
        second = site.worker(cluster.address)
        wait_until(lambda: actors_by_node(service) == [1, 1])
        wait_until(lambda: len({run.pid for run in site.runs()}) == 2)
        assert service.cluster()["chunks_per_second"] > 0
        assert first.stop() == 0
        wait_until(lambda: actors_by_node(service) == [1])
    service.assert_undisturbed(sweep_id, spec)
    assert second.stop() == 0


def test_a_one_file_model_runs_on_two_nodes_that_cannot_read_its_file(cluster, tmp_path):
    site, service = cluster.site, cluster.service
    keep_workers(cluster, 2)
    options = {"measure": ["column"], "stop": {"chunks": 16}}
    sweep_id = service.submit({"model": "hopping", "sweep": {"L": [6, 13]}, **options})
    results = service.final_results(sweep_id)
    assert [file.read_text() for file in site.folder.glob("*.began")] == ["False", "False"]

    lucky, unlucky = results["points"]
    (copy := tmp_path / "copy.py").write_text(PLUGIN)
    here = simcore.simulate("hopping", {"L": 6}, plugins=[copy], **options).estimates
    assert lucky["estimates"] == {name: vars(each) for name, each in here.items()}
    # Each step hits the target with the chance 1/36, unless the search starts on it.
    assert abs(here["mfpt"].value - 35) < 4 * here["mfpt"].stderr < 3
    assert unlucky["error"].splitlines()[-2:] == [
        f'  File "{site.folder}/hopping.py", line 27, in start',
        """    assert params["L"] != 13, "unlucky\"""",
    ]
    hashes = [source["sha256"] for source in results["sweep"]["sources"]]
    assert hashes == [hashlib.sha256(PLUGIN.encode()).hexdigest()] * 2
    assert service.get(f"/v1/sweeps/{sweep_id}/points/0/snapshot")["box"] == 6


def test_a_node_is_killed(cluster):
    site, worker = cluster.site, keep_workers(cluster, 2).pop()
    before = len(site.runs())

    def is_computing():
        return {run.pid for run in site.runs()[before:]} & {each.pid for each in worker.family()}

    with cluster.service.mid_sweep():
        wait_until(is_computing)
        # Sparing the reaper, which has the node's directory to remove.
        reaper = worker.descendants("workers.cluster.reaper")
        send([each for each in worker.family() if each not in reaper], signal.SIGKILL)


def test_the_head_is_killed_and_the_api_goes_on(cluster):
    site, service = cluster.site, cluster.service
    keep_workers(cluster, 1)
    with service.mid_sweep() as sweep_id:
        send([*cluster.head.descendants("gcs_server"), cluster.head.popen], signal.SIGKILL)
        wait_until(lambda: "no head answers" in service.waiting_reason(sweep_id))
        for path in ("/healthz", "/metrics", "/v1/cluster", f"/v1/sweeps/{sweep_id}/results"):
            assert service.request("GET", path).status_code == 200
        assert_an_operator_can_tell(service)
        spec = dice_sweep(stop={"chunks": 2})
        meanwhile = service.submit(spec)
        cluster.head = site.head("--port", cluster.address.partition(":")[2])
    service.assert_undisturbed(meanwhile, spec)


@pytest.mark.parametrize("given_up", [False, pytest.param(True, marks=pytest.mark.soak)])
def test_the_head_is_frozen_and_woken(cluster, given_up):
    service, (worker,) = cluster.service, keep_workers(cluster, 1)
    with service.mid_sweep() as sweep_id:
        complaints = worker.err.count("no longer answers")
        cluster.head.signal_all(signal.SIGSTOP)
        try:
            if given_up:
                worker.says("no longer answers", times=complaints + 1)
                wait_until(lambda: "Ray is" in service.waiting_reason(sweep_id))
            else:
                time.sleep(2)
        finally:
            cluster.head.signal_all(signal.SIGCONT)
