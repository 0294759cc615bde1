"""A misspelt query key is refused on every route, and an unrelated one is ignored."""

import re

import pytest

from service.api.dependencies import resembles
from tests.support.rig import bowl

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
