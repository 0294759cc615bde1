"""Addresses that are refused, and the one that a machine takes if its name means loopback."""

import subprocess
import sys

import pytest

from simcore import InputError
from tests.support.networks import network
from tests.support.sites import open_site
from workers.cluster.addresses import Address, own_address

ASK = "from workers.cluster.addresses import own_address as own; print(own('a'), own('localhost'))"


def test_the_outward_address_is_found_or_asked_for(tmp_path):
    with network("a", folder=tmp_path, debian=True) as hosts:

        def on_host(*words):
            return subprocess.run(
                [*hosts["a"].prefix, *words], capture_output=True, text=True, check=False
            )

        def answer():
            return on_host(sys.executable, "-c", ASK)

        assert answer().stdout == "192.0.2.1 127.0.0.1\n"
        on_host("ip", "link", "add", "second", "up", "type", "veth", "peer", "third")
        on_host("ip", "link", "set", "third", "up")
        on_host("ip", "address", "add", "198.51.100.7/24", "dev", "second")
        assert "one of 192.0.2.1, 198.51.100.7" in answer().stderr
        on_host("ip", "route", "add", "default", "dev", "second")
        assert answer().stdout == "198.51.100.7 127.0.0.1\n"


@pytest.mark.soak
def test_a_sweep_on_the_heads_machine_reaches_a_worker_elsewhere():
    with open_site() as site, network("a", "b", folder=site.folder, debian=True) as hosts:
        (site.folder / "sweep.json").write_text('{"model": "dice", "stop": {"chunks": 2}}')
        site.start("head", "--host", "a", prefix=hosts["a"].prefix)
        site.start("worker", "--ray", "a", "--host", "b", "--cpus", 1, prefix=hosts["b"].prefix)
        command = site.start("run", "sweep.json", "--ray", "a", prefix=hosts["a"].prefix)
        assert command.wait() == 0, command.err
        site.shut_down()


@pytest.mark.parametrize("text", ["", "auto", "ray://head:10001", "head:0", "head:65536", "a:b"])
def test_a_bad_address_is_named(text):
    with pytest.raises(InputError, match=f"ray: must be .*HOST:PORT.*got {text!r}"):
        Address.parse(text)


@pytest.mark.parametrize("host", ["0.0.0.0", ""])
def test_a_node_needs_one_definite_address(host):
    with pytest.raises(InputError, match="host: must be the name or IPv4 address"):
        own_address(host)
