"""A database saved by each schema revision is upgraded, read and worked on."""

import pytest

from service.store.schema import REVISIONS
from simcore.models.registry import get_model
from tests.release.schemas import FAILED, FINISHED, PAUSED, restore, saved_points
from tests.support.rig import Rig, assert_as_simulated, assert_tables_match
from tests.support.service import InlinePool


def values(points):
    return [estimate["value"] for point in points for estimate in point["estimates"].values()]


@pytest.mark.parametrize("revision", REVISIONS)
def test_a_saved_database_is_opened_and_used(url, revision, bowl_model, monkeypatch):
    restore(revision, url)
    expected = saved_points(revision)
    with Rig(url) as rig:
        assert_tables_match(rig.database)
        sweeps = {each["name"]: each["id"] for each in rig.api.get("/v1/sweeps").json()["sweeps"]}
        for label, sweep in sweeps.items():
            assert values(rig.points(sweep)) == pytest.approx(values(expected[label]), rel=1e-14)
        assert set(sweeps) == {"finished", "paused", "failed"}
        assert {point["params"]["update"] for point in rig.points(sweeps["finished"])} == {
            "parallel"
        }
        assert rig.get(sweeps["finished"], "/points/1/survival")["survival"][0] > 0.9

        # The old tallies still give the old numbers, whatever has become of the kernel.
        version = rig.get(sweeps["finished"])["model_version"]
        monkeypatch.setattr(type(get_model("lattice")), "version", version)
        pool = InlinePool(slots=8)
        scheduler = rig.scheduler(pool)
        assert rig.patch(sweeps["finished"], stop=FINISHED["stop"]).json()["state"] == "queued"
        again = rig.finish(scheduler, sweeps["finished"])
        assert values(again) == pytest.approx(values(expected["finished"]), rel=1e-6)
        assert pool.submitted == []

        for label, spec in [("failed", FAILED), ("paused", PAUSED)]:
            rig.act(sweeps[label], "resume")
            resumed = rig.finish(scheduler, sweeps[label])
            assert rig.state(sweeps[label]) == "done"
            assert_as_simulated(resumed[:1] if "goal" in spec else resumed, spec)
        assert rig.finish(scheduler, rig.submit(FAILED | {"seed": 1}))[0]["state"] == "done"
