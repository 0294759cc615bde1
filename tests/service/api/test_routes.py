"""A sweep's life through the routes, and their refusals."""

import csv
import io
import json

import pytest
from prometheus_client.parser import text_string_to_metric_families

import simcore
from sweepspec.spec import Limits
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.service import InlinePool, compute
from workers.orders import RunFailure

JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("content_type", "body"),
    [
        ("application/json", '{"model": "bowl", "sweep": {"x": [1e-3, 2]}}'),
        ("application/yaml", "model: bowl\nsweep:\n  x: [1e-3, 4/2]\n"),
        ("text/x-yaml; charset=utf-8", "\ufeffmodel: bowl\r\nsweep: {x: [0.001, 2]}"),
        ("application/toml", 'model = "bowl"\n[sweep]\nx = [1e-3, 2]\n'),
    ],
)
def test_a_body_may_be_json_yaml_or_toml(lite, content_type, body):
    reply = lite.api.post("/v1/sweeps", content=body, headers={"Content-Type": content_type})
    assert reply.status_code == 201
    sweep = lite.api.get(reply.headers["Location"]).json()
    assert sweep == reply.json()
    assert [(axis["name"], axis["values"]) for axis in sweep["axes"]] == [("x", [0.001, 2])]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ('{"model": "latice"}', "model"),
        ('{"model": "lattice", "params": {"L": 2}}', "params.L"),
        ('{"model": "lattice", "params": {"beta": NaN}}', "params.beta"),
        ('{"model": "lattice", "params": {"N": 2, "density": 0.1}}', "params.density"),
        ('{"model": "lattice", "sweep": {"beta": []}}', "sweep.beta"),
        ('{"model": "lattice", "points": "cases.csv"}', "points"),
        ('{"model": "bowl", "seed": 1' + "0" * 400 + "}", "seed"),
        ('{"model": "bowl\\u0000\\ud800"}', "model"),
        ("{", None),
    ],
)
def test_bad_input_names_its_field_and_stores_nothing(lite, body, field):
    for route in ("/v1/sweeps", "/v1/sweeps/preview"):
        refusal = lite.api.post(route, content=body, headers=JSON)
        assert (refusal.status_code, refusal.json()["field"]) == (422, field)
    assert lite.count("sweeps") == 0


def test_awkward_characters_and_numbers_never_reach_the_database_raw(rig):
    sweep = rig.submit(bowl())
    for name in ("a\0b", "\ud800"):
        reply = rig.api.post("/v1/sweeps", content=json.dumps(bowl(name=name)), headers=JSON)
        assert reply.status_code in (201, 422)
    huge = "9" * 30
    for route, status in {
        "/%00": 404,
        f"/{sweep}/points/{huge}": 404,
        f"/{sweep}/results?after={huge}": 422,
        f"/{sweep}/events?after={huge}": 422,
        f"/{sweep}/series?observable=%00": 422,
        f"/{sweep}/optimum?by=%00%ed%a0%80": 422,
        f"?after={huge}": 422,
    }.items():
        assert rig.api.get(f"/v1/sweeps{route}").status_code == status, route
    assert rig.patch(sweep, priority=int(huge)).status_code == 422


def test_a_large_body_is_refused_before_it_is_parsed(sqlite_url):
    with Rig(sqlite_url, limits=Limits(body_bytes=100)) as rig:
        for body in (b"{" * 101, iter([b"{" * 60] * 2)):
            refusal = rig.api.post("/v1/sweeps", content=body, headers=JSON)
            assert refusal.status_code == 413
            assert "100 (CHEMOSWEEP_MAX_BODY_BYTES)" in refusal.json()["detail"]


def test_a_form_is_refused_with_the_types_that_are_allowed(lite):
    refusal = lite.api.post("/v1/sweeps", data={"model": "bowl"})
    assert refusal.status_code == 415
    assert "application/yaml" in refusal.json()["detail"]


@pytest.mark.parametrize(("query", "shown"), [("", 4100), ("?limit=2001", 2001), ("?limit=0", 0)])
def test_a_preview_lists_the_points(lite, query, shown):
    spec = bowl(sweep={"x": {"range": [1, 4100], "step": 1}})
    preview = lite.api.post(f"/v1/sweeps/preview{query}", json=spec).json()
    assert (preview["count"], preview["cost"]["cpu_seconds"]) == (4100, 4 * 4100)
    assert [point["x"] for point in preview["points"]] == list(range(1, shown + 1))


def test_a_huge_sweep_is_stored_and_paged_without_being_expanded(rig):
    axis = {"range": [0, 999], "step": 1}
    sweep = rig.submit(bowl(sweep={"x": axis, "y": axis}))
    page = rig.get(sweep, "/results", after=999_990, limit=5)
    assert [point["params"]["y"] for point in page["points"]] == [991, 992, 993, 994, 995]
    assert (page["points"][0]["state"], page["points"][0]["estimates"]) == ("queued", {})
    last = rig.get(sweep, "/results", after=page["next"], limit=4)
    assert (last["points"][-1]["index"], last["next"]) == (999_999, None)
    assert rig.get(sweep, "/results", after=999_999)["points"] == []
    assert rig.count("points") == 0


def test_every_form_of_the_results_agrees(rig):
    sweep = rig.run(bowl(sweep={"x": [0, 1, 2]}))
    points = rig.points(sweep)
    values = [point["estimates"]["mfpt"]["value"] for point in points]
    assert rig.get(sweep, "/results", format="json", limit=1, curves="none")["points"] == points
    assert rig.get(sweep, "/points/2") == points[2]
    assert rig.get(sweep, "/series")["value"] == values
    download = rig.api.get(f"/v1/sweeps/{sweep}/results?format=csv")
    assert "attachment" in download.headers["Content-Disposition"]
    assert [float(row["mfpt"]) for row in csv.DictReader(io.StringIO(download.text))] == values


def test_the_survival_curve_is_that_of_simulate(rig):
    spec = {"model": "lattice", "params": {"L": 8}, "stop": {"chunks": 4}}
    assert rig.get(rig.submit(spec), "/points/0/survival")["t"] == []
    sweep = rig.run(spec)
    curve = rig.get(sweep, "/points/0/survival")
    expected = simcore.simulate("lattice", {"L": 8}, stop={"chunks": 4}).survival.to_json()
    for key in ("t", "survival", "stderr", "fit"):
        assert curve[key] == pytest.approx(expected[key], rel=1e-6)
    assert rig.api.get(f"/v1/sweeps/{sweep}/points/1/survival").status_code == 404


@pytest.mark.parametrize(
    ("start", "after_pause", "after_resume", "after_cancel", "after_refine"),
    [
        ("queued", "paused", "queued", "cancelled", "queued"),
        ("running", "paused", "running", "cancelled", "running"),
        ("paused", "paused", "queued", "cancelled", "paused"),
        ("cancelled", 409, "queued", "cancelled", "queued"),
        ("done", 409, "done", 409, "queued"),
        ("failed", 409, "queued", 409, "queued"),
    ],
)
def test_each_action_from_each_state(
    lite, start, after_pause, after_resume, after_cancel, after_refine
):
    found = []
    for action in ("pause", "resume", "cancel", None):
        sweep = lite.submit(bowl())
        lite.sql("UPDATE sweeps SET state = :state WHERE id = :id", state=start, id=sweep)
        reply = lite.act(sweep, action) if action else lite.patch(sweep, stop={"chunks": 5})
        found.append(reply.json().get("state", reply.status_code))
    assert found == [after_pause, after_resume, after_cancel, after_refine]


@pytest.mark.parametrize("action", ["pause", "cancel"])
def test_a_stopped_sweep_stands_still_and_resumes_where_it_was(rig, action):
    spec = bowl(sweep={"x": [0, 1]}, stop={"chunks": 16})
    computed = []
    pool = InlinePool(run=lambda order: computed.append(order) or compute(order))
    sweep, scheduler = rig.submit(spec), rig.scheduler(pool)
    rig.turn(scheduler, 5)
    stopped = rig.act(sweep, action).json()
    for _ in range(3):
        scheduler.turn()
    rig.turn(scheduler, 10)
    assert rig.get(sweep) == stopped
    rig.act(sweep, "resume")
    assert_as_simulated(rig.finish(scheduler, sweep), spec)
    assert len(computed) == 32


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, None),
        ({"seed": 1}, "seed"),
        ({"priority": "high"}, "priority"),
        ({"priority": 1, "stop": None}, "stop"),
        ({"priority": 1, "stop": {"rel_error": -1}}, "stop.rel_error"),
    ],
)
def test_a_bad_change_changes_nothing(lite, body, field):
    sweep = lite.submit(bowl())
    before, refusal = lite.get(sweep), lite.patch(sweep, **body)
    assert (refusal.status_code, refusal.json()["field"]) == (422, field)
    assert lite.get(sweep) == before


def test_models_come_with_their_parameter_schemas(lite):
    models = {model["name"]: model for model in lite.api.get("/v1/models").json()["models"]}
    assert models["lattice"]["parameters"]["properties"]["L"]["default"] == 100
    assert models["bowl"]["parameters"]["properties"]["noise"]["minimum"] == 0


def test_cluster_health_and_metrics_follow_the_scheduler(rig):
    assert rig.api.get("/healthz").json() == {"status": "ok", "scheduler": False}
    assert rig.api.get("/v1/cluster").json()["scheduler"] is None
    pool = InlinePool(slots=3)
    pool.run = lambda order: RunFailure("lost", "")
    sweep = rig.submit(bowl(sweep={"tag": list(range(9))}, stop={"chunks": 64}))
    scheduler = rig.scheduler(pool)
    rig.turn(scheduler, 2)
    pool.run = compute
    rig.turn(scheduler, 20)
    cluster = rig.api.get("/v1/cluster").json()
    assert (cluster["actors"], cluster["chunks_per_second"]) == (3, pytest.approx(24))
    samples = {
        (sample.name.removeprefix("chemosweep_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(rig.api.get("/metrics").text)
        for sample in family.samples
    }
    assert samples["sweeps", "running"] == samples["scheduler_up",] == 1
    assert samples["chunks_total", "lost"] == 3
    assert samples["sweep_chunks", sweep] == rig.get(sweep)["progress"]["chunks"] > 0
    rig.time += 11
    assert rig.api.get("/healthz").json()["scheduler"] is False
