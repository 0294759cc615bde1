"""Every address that Ray's processes bind or send to, from a trace of their system calls."""

import json
import re
import sys

import pytest

from tests.support.faults import dice_sweep
from tests.support.networks import needs_root, network
from tests.support.sites import open_site

SOCKET_CALL = re.compile(r'(\w+)\(.*?(?:inet_addr\(|inet_pton\(AF_INET6, )"(?:::ffff:)?([^"]+)"')
LOOPBACK = {"127.0.0.1", "::1"}
ANY = {"0.0.0.0", "::"}


@pytest.fixture
def site():
    needs_root("strace")
    with open_site() as site:
        (site.folder / "sweep.json").write_text(json.dumps(dice_sweep(stop={"chunks": 2})))
        yield site


def traced(site, host):
    """A prefix that runs a command on `host`. With -D the command keeps its process id."""
    log = site.folder / f"trace-{len(site.commands)}"
    calls = "trace=bind,connect,sendto,sendmsg,sendmmsg"
    return (*host.prefix, "strace", "-D", "-fqq", "--seccomp-bpf", "-s0", "-e", calls, "-o", log)


def addresses(site):
    """Those that were bound, and those that were connected or sent to."""
    site.shut_down()
    text = "".join(log.read_text() for log in site.folder.glob("trace-*"))
    calls = set(SOCKET_CALL.findall(text))
    bound = {address for call, address in calls if call == "bind"}
    reached = {address for call, address in calls if call != "bind"}
    assert bound
    assert reached
    return bound, reached


def sweep_runs(site, *arguments, prefix):
    command = site.start("run", "sweep.json", "--workers", 1, *arguments, prefix=prefix)
    assert command.wait() == 0, command.err


def test_the_trace_shows_a_stray_address_even_in_a_child(site):
    stray = (
        "import os, socket\n"
        "if os.fork(): os.wait()\n"
        "else: socket.create_server(('', 0)); socket.socket().connect_ex(('192.0.2.1', 9))"
    )
    with network("alone", folder=site.folder) as hosts:
        site.start(
            "-c", stray, program=[sys.executable], prefix=traced(site, hosts["alone"])
        ).wait()
        assert addresses(site) == ({"0.0.0.0"}, {"192.0.2.1"})


def test_embedded_ray_stays_on_loopback(site):
    with network("alone", folder=site.folder) as hosts:
        sweep_runs(site, prefix=traced(site, hosts["alone"]))
        assert set.union(*addresses(site)) <= LOOPBACK


def test_a_head_and_a_worker_stay_on_loopback_by_default(site):
    with network("alone", folder=site.folder) as hosts:
        site.start("head", prefix=traced(site, hosts["alone"]))
        site.start("worker", "--cpus", 1, prefix=traced(site, hosts["alone"]))
        sweep_runs(site, "--ray", "localhost", prefix=traced(site, hosts["alone"]))
        assert set.union(*addresses(site)) <= LOOPBACK


def test_a_head_that_restarts_while_a_node_joins_is_not_taken_to_refuse_the_token(site):
    joining = (
        "import sys\n"
        "from ray._raylet import GcsClient\n"
        "from workers.cluster.node import _why_stopped\n"
        "of_the_former_head = GcsClient(address=sys.argv[1], cluster_id='ab' * 28)\n"
        "try: of_the_former_head.internal_kv_get(b'session_name', b'session', 30)\n"
        "except Exception as error: print(type(error).__name__, _why_stopped(error))"
    )
    node = site.start("-c", joining, site.head().address, program=[sys.executable])
    assert node.wait() == 0, node.err
    assert re.match("AuthenticationError .*started afresh', needs_user=False", node.out), node.out
    site.shut_down()


@pytest.mark.soak
def test_the_hosts_of_a_cluster_talk_only_to_each_other(site):
    """Even though the head's name means loopback there, and its worker is told no address."""
    with network("head", "node", folder=site.folder, debian=True) as hosts:
        site.start("head", "--host", "head", prefix=traced(site, hosts["head"]))
        site.start("worker", "--cpus", 1, prefix=traced(site, hosts["head"]))
        sweep_runs(site, "--ray", "head", prefix=traced(site, hosts["node"]))
        bound, reached = addresses(site)
    members = {host.address for host in hosts.values()}
    assert reached - LOOPBACK == members
    # Given a real address, Ray listens on every interface.
    assert bound <= members | LOOPBACK | ANY
