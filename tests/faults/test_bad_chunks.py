"""Chunks that raise, hang or crash."""

from collections import Counter

from tests.support.dice import CRASHES, HANGS, RAISES
from tests.support.faults import Service, dice_sweep
from tests.support.sites import open_site

ATTEMPTS, CHUNKS = 2, 3


def test_a_bad_chunk_fails_only_its_point_and_resume_retries_just_that():
    limits = {"CHEMOSWEEP_CHUNK_TIMEOUT": "4", "CHEMOSWEEP_CHUNK_ATTEMPTS": str(ATTEMPTS)}
    with open_site() as site:
        service = Service(site, "--workers", 2, **limits).start()
        spec = dice_sweep(sweep={"fault": [RAISES, 0, HANGS, CRASHES]}, stop={"chunks": CHUNKS})
        before = len(site.runs())
        with site.dice("broken"):
            sweep_id = service.submit(spec)
            results = service.final_results(sweep_id)
        raised, healthy, hung, crashed = results["points"]
        assert results["sweep"]["state"] == "failed"
        assert (healthy["state"], healthy["chunks"], healthy["error"]) == ("done", CHUNKS, None)
        assert {point["state"] for point in (raised, hung, crashed)} == {"failed"}
        assert "ArithmeticError: the dice fell off the table" in raised["error"]
        assert "still running after 4 s" in hung["error"]
        assert "process died" in crashed["error"]
        tries = Counter(run.fault for run in site.runs()[before:])
        assert max(tries.values()) <= CHUNKS * (2 * ATTEMPTS + 1)

        before = len(site.runs())
        service.request("POST", f"/v1/sweeps/{sweep_id}/resume").raise_for_status()
        service.assert_undisturbed(sweep_id, spec)
        assert {run.fault for run in site.runs()[before:]} == {RAISES, HANGS, CRASHES}
        site.shut_down()
