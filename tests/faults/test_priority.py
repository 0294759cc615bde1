"""A short, urgent sweep beside a large one with long chunks."""

from tests.support.faults import Service, dice_sweep
from tests.support.sites import open_site, wait_until


def test_an_urgent_sweep_waits_for_the_running_chunk_only_and_both_say_what_goes_on():
    with open_site() as site:
        service = Service(site, "--workers", 1).start()

        def status(sweep_id):
            return service.request("GET", f"/v1/sweeps/{sweep_id}").json()

        def command(*arguments):
            started = site.start(*arguments, "--url", f"http://127.0.0.1:{service.port}")
            assert started.wait() == 0, started.err
            return started.out + started.err

        with site.dice("hold"):
            slow = {"params": {"seconds": 1}, "sweep": {"L": [10]}, "stop": {"chunks": 1000}}
            large = service.submit(dice_sweep(**slow))
            wait_until(site.runs)
            quick = {"params": {"seconds": 0}, "sweep": {"L": [20]}, "priority": 10}
            urgent = service.submit(dice_sweep(**quick, stop={"chunks": 100}))
            wait_until(lambda: "finishing chunks" in (status(urgent)["waiting_reason"] or ""))
            assert "1 chunk running for" in command("status", large)
        assert service.final_results(urgent)["points"][0]["chunks"] == 100
        sides = "".join("u" if run.L == 20 else "l" for run in site.runs())
        assert sides.rstrip("l") == "l" + "u" * sides.count("u")
        with site.dice("hold"):
            # The first report may still be of the chunk before the urgent sweep.
            first = wait_until(lambda: status(large)["progress"]["running"])
            wait_until(lambda: status(large)["progress"]["running"] not in (None, first))
            assert "This gives up 1 running chunk with" in command("pause", large)
        site.shut_down()
