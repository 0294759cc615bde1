"""Query keys, indices and bodies, as every route reads them."""

import json
import re

import pytest

from service.api.dependencies import resembles
from sweepspec.spec import Limits
from tests.support.rig import Rig, bowl

UNRELATED = (
    *("_", "t", "ts", "v", "r", "b", "cb", "id", "rnd", "rand", "time", "timestamp", "nonce"),
    *("nocache", "cachebust", "cache_buster", "bust", "refresh", "utm_source", "fbclid", "pretty"),
)


def test_every_route_refuses_a_slip_in_each_of_its_keys_and_nothing_else(lite):
    sweep, tried = lite.run(bowl(sweep={"x": [0, 1]})), set()
    for path, operations in lite.api.get("/openapi.json").json()["paths"].items():
        url = re.sub(r"\{\w+\}", "0", path.replace("{sweep_id}", sweep))
        for method, operation in operations.items():
            keys = {p["name"] for p in operation.get("parameters", ()) if p["in"] == "query"}
            for key in keys:
                assert not [other for other in UNRELATED if resembles(other, key)]
                for slip in (key.upper(), f"{key}[]", *[f"{key}s"] * (len(key) > 1)):
                    reply = lite.api.request(method, url, params={slip: "1"}, json=bowl())
                    assert (reply.status_code, reply.json()["field"]) == (422, slip), path
            tried |= keys
    assert tried >= {"after", "by", "format", "limit", "maximize", "observable"}
    assert (lite.count("sweeps"), lite.state(sweep)) == (1, "done")

    busters = dict.fromkeys(UNRELATED, "17")
    highest = lite.get(sweep, "/optimum", maximize=True)
    assert lite.get(sweep, "/optimum", maximize=True, **busters) == highest
    assert lite.api.get("/", params=busters).status_code == 200
    refusal = lite.api.get(f"/v1/sweeps/{sweep}/optimum?maximise=true").json()
    assert refusal["detail"].endswith("did you mean 'maximize'?")


@pytest.mark.parametrize(
    ("key", "slips"),
    [
        ("maximize", "maximise minimize minimise max maximum"),
        ("observable", "obs observabel observables"),
        ("limit", "limt lmiit Limit"),
        ("after", "aftr afetr start_after"),
        ("by", "BY group_by"),
    ],
)
def test_what_counts_as_a_slip(key, slips):
    assert [slip for slip in slips.split() if not resembles(slip, key)] == []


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
