"""A service on a cluster of `chemosweep head` and `chemosweep worker`, whose nodes come and go."""

import re
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.faults import Service, dice_sweep, quick_and_long
from tests.support.postgres import free_port
from tests.support.sites import open_site, send, wait_until

MANUAL = Path(__file__).parents[2] / "docs" / "cluster.md"


@pytest.fixture(scope="module")
def cluster():
    """A head and a service. Each test brings its own workers."""
    with open_site() as site:
        head = site.head("--port", free_port())
        service = Service(site, "--ray", head.address).start()
        yield SimpleNamespace(site=site, head=head, address=head.address, service=service)
        site.shut_down()


def actors_by_node(service):
    return sorted(node["actors"] for node in service.cluster()["nodes"])


def assert_an_operator_can_tell(service):
    """That Ray is down, from the log and the metrics that the manual names."""
    metrics = service.request("GET", "/metrics").text
    named = set(re.findall(r"`(chemosweep_\w+)`", MANUAL.read_text()))
    assert {"chemosweep_nodes"} < named <= set(re.findall(r"^\w+", metrics, re.MULTILINE))
    assert "chemosweep_waiting_for_workers 1.0" in metrics
    assert "Ray is down" in service.command.err


def test_the_pool_follows_the_nodes_and_says_why_it_waits(cluster):
    site, service = cluster.site, cluster.service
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


@quick_and_long
def test_a_node_is_killed(cluster, rounds):
    worker = cluster.site.worker(cluster.address)
    for _ in range(rounds):
        with cluster.service.mid_sweep():
            # Sparing the keeper, which has the node's directory to remove.
            keeper = worker.descendants("workers.keeper")
            send([each for each in worker.family() if each not in keeper], signal.SIGKILL)
            worker = cluster.site.worker(cluster.address)
    assert worker.stop() == 0


@quick_and_long
def test_the_head_is_killed_and_the_api_goes_on(cluster, rounds):
    site, service = cluster.site, cluster.service
    worker = site.worker(cluster.address)
    for _ in range(rounds):
        with service.mid_sweep() as sweep_id:
            send([*cluster.head.descendants("gcs_server"), cluster.head.popen], signal.SIGKILL)
            wait_until(lambda s=sweep_id: "no head answers" in service.waiting_reason(s))
            for path in ("/healthz", "/metrics", "/v1/cluster", f"/v1/sweeps/{sweep_id}/results"):
                assert service.request("GET", path).status_code == 200
            assert_an_operator_can_tell(service)
            spec = dice_sweep(stop={"chunks": 2})
            meanwhile = service.submit(spec)
            cluster.head = site.head("--port", cluster.address.partition(":")[2])
        service.assert_undisturbed(meanwhile, spec)
    assert worker.stop() == 0
