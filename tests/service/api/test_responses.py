"""The reply that describes a sweep: its brief form, and the work that it counts."""

import pytest

from service.scheduler import active_sweep
from service.store import sweeps
from sweepspec.spec import screening
from tests.support.gaits import gaits, gaits_installed
from tests.support.rig import LONG_SWEEPS, bowl
from tests.support.service import InlinePool


@pytest.fixture(autouse=True)
def few_points_are_checked(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 20)


@pytest.mark.parametrize("form", LONG_SWEEPS)
def test_a_brief_reply_is_small_and_lacks_only_spec_and_axes(lite, form):
    spec = bowl(params={"noise": 2}, seed=3, **LONG_SWEEPS[form])
    submitted = lite.api.post("/v1/sweeps?brief=true", json=spec)
    path = submitted.headers["Location"]
    replies = [submitted, lite.api.patch(f"{path}?brief=true", json={"priority": 2})]
    replies += [lite.api.post(f"{path}/{act}?brief=true") for act in ("pause", "resume", "cancel")]
    replies += [lite.api.get(f"{route}?brief=true") for route in (path, "/v1/sweeps")]
    replies += [lite.api.get(f"{path}/results?brief=true&limit=1")]
    assert all(reply.is_success and len(reply.content) < 3000 for reply in replies)
    status, listing, page = (reply.json() for reply in replies[-3:])
    whole = lite.api.get(f"{path}/results?limit=1").json()
    assert status == listing["sweeps"][0] == page["sweep"]
    assert (page["points"], page["next"]) == (whole["points"], whole["next"])
    axes, document = whole["sweep"].pop("axes"), whole["sweep"].pop("spec")
    assert status.pop("outline") == {
        **{key: document[key] for key in ("params", "seed", "stop")},
        "derive": {},
        "axes": [
            {"name": axis["name"], "count": len(values), "values": [values[0], values[-1]]}
            for axis in axes
            for values in [axis["values"]]
        ],
    }
    assert status == whole["sweep"]


def test_polling_the_list_expands_no_axis_even_if_the_specs_do_not_fit(lite, monkeypatch):
    monkeypatch.setattr(sweeps, "CACHE_BYTES", 250_000)
    for _ in range(3):
        lite.submit(bowl(**LONG_SWEEPS["spaced"]))
    first = lite.api.get("/v1/sweeps?brief=true").json()
    monkeypatch.delattr("sweepspec.spec.sweep.axis_values")
    assert lite.api.get("/v1/sweeps?brief=true").json() == first


def test_a_download_keeps_its_spec(lite):
    download = lite.get(lite.submit(bowl(sweep={"x": [1, 2]})), "/results", format="json", brief=1)
    assert download["sweep"]["spec"]["sweep"] == {"x": [1, 2]}


@pytest.fixture
def model():
    with gaits_installed():
        yield


def stored_work(rig):
    return tuple(rig.sql("SELECT count(*), sum(cpu_seconds) FROM chunks")[0])


def counted_work(rig, sweep):
    progress = rig.get(sweep)["progress"]
    return progress["chunks"], pytest.approx(progress["cpu_seconds"])


def test_work_is_counted_once_at_every_turn_and_after_a_refinement(rig, monkeypatch):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 8)
    sweep = rig.submit(bowl(sweep={"y": [7, 7, 7], "x": [0, 1, 2, 1, 3]}))
    for chunks in (4, 9):
        rig.patch(sweep, stop={"chunks": chunks})
        while rig.state(sweep) != "done":
            scheduler = rig.scheduler()
            for _ in range(7):
                rig.turn(scheduler)
                originals = [point for point in rig.points(sweep) if point["same_as"] is None]
                assert counted_work(rig, sweep)[0] == sum(point["chunks"] for point in originals)
            scheduler.close()
        assert counted_work(rig, sweep) == stored_work(rig)
        assert stored_work(rig)[0] == 4 * chunks


def test_a_repeat_that_outlasts_its_original_under_a_goal_is_counted(lite, model):
    rows = [{"x": 9, "density": 0.01}, {"x": 0, "density": 0.01}, {"x": 9, "density": 0.011}]
    goal, stop = {"minimize": "mfpt", "by": "density"}, {"rel_error": 1e-4, "max_chunks": 20}
    sweep = lite.run(gaits(params={}, points=rows, goal=goal, stop=stop))
    assert [point["chunks"] for point in lite.points(sweep)] == [16, 20, 20]
    assert lite.get(sweep)["progress"]["chunks"] == 40


def test_a_sweep_keeps_the_observables_it_was_made_with(lite):
    sweep = lite.submit(bowl())
    lite.sql("""UPDATE sweeps SET observables = '["mfpt"]'""")
    lite.finish(lite.scheduler(InlinePool()), sweep)
    assert lite.sql("SELECT observable FROM results") == [("mfpt",)]
    assert lite.patch(sweep, stop={"abs_error": {"xi": 0.1}}).status_code == 422


def test_stored_totals_that_count_every_repeat_are_settled_by_a_refinement(rig):
    sweep = rig.run(bowl(sweep={"x": [7, 7, 7]}))
    rig.sql("UPDATE sweeps SET chunks = 3 * chunks, cpu_seconds = 3 * cpu_seconds")
    rig.patch(sweep, stop={"chunks": 6})
    rig.finish(rig.scheduler(), sweep)
    assert counted_work(rig, sweep) == stored_work(rig)
