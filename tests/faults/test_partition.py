"""A node that is cut off from the others, and reconnected."""

import pytest

from tests.support.faults import Service
from tests.support.networks import network
from tests.support.sites import open_site, wait_until

IMPATIENT = {"RAY_health_check_period_ms": "500", "RAY_health_check_timeout_ms": "1000"}


@pytest.mark.soak
@pytest.mark.parametrize("head_settings", [IMPATIENT, {}], ids=["impatient", "default"])
def test_a_node_is_cut_off_and_reconnected(head_settings):
    with open_site() as site, network("head", "node", folder=site.folder) as hosts:
        head = site.head("--host", "head", prefix=hosts["head"].prefix, **head_settings)
        site.worker(head.address, prefix=hosts["node"].prefix)
        with hosts["head"].entered():
            service = Service(site, "--ray", head.address).start()
            with service.mid_sweep() as sweep_id:
                hosts["node"].cable("down")
                wait_until(lambda: "no CPUs" in service.waiting_reason(sweep_id))
                assert service.cluster()["nodes"] == []
                # The only worker has to come back by itself for the sweep to end.
                hosts["node"].cable("up")
        site.shut_down()
