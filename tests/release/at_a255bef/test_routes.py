"""A program written against the release's routes."""

import csv
import io
import json
import re

import httpx
import jsonschema
import pandas as pd
import pytest
import xarray as xr

from tests.release import surface
from tests.release.at_a255bef import assert_as_released
from tests.release.at_a255bef.stored import SCAN
from tests.support.sites import wait_until


def pin(name, value):
    assert_as_released("replies", name, value)


def events(reply):
    # A block that begins with a colon is a comment, which keeps an idle stream open.
    blocks = [each for each in reply.text.strip().split("\n\n") if not each.startswith(":")]
    fields = [dict(line.split(": ", 1) for line in block.splitlines()) for block in blocks]
    return [each | {"data": json.loads(each["data"])} for each in fields]


def test_reading_a_sweep(http, ids):
    scan = ids["scan"]
    pin("sweep", http(f"GET /v1/sweeps/{scan}").json())
    pin("results", http(f"GET /v1/sweeps/{scan}/results").json())
    page = http(f"GET /v1/sweeps/{scan}/results?limit=2&after=0").json()
    pin("page", [[point["index"] for point in page["points"]], page["next"]])
    pin("series", http(f"GET /v1/sweeps/{scan}/series").json())
    pin("series of xi", http(f"GET /v1/sweeps/{scan}/series?observable=xi").json())
    pin("point", http(f"GET /v1/sweeps/{scan}/points/1").json())
    pin("survival", http(f"GET /v1/sweeps/{scan}/points/1/survival").json())
    picture = http(f"GET /v1/sweeps/{ids['hooked']}/points/0/snapshot").json()
    pin("snapshot", picture | {"paths": picture["paths"][0]})


def test_optima(http, ids):
    scan = ids["scan"]
    replies = {
        "optimum": http(f"GET /v1/sweeps/{scan}/optimum"),
        "highest": http(f"GET /v1/sweeps/{scan}/optimum?observable=xi&by=beta&maximize=true"),
        "overall": http(f"GET /v1/sweeps/{scan}/optimum?by="),
    }
    for name, reply in replies.items():
        found = reply.json()
        for optimum in found["optima"]:
            optimum["warnings"] = len(optimum["warnings"])
        pin(name, found)


def test_listing(http, ids):
    everything = http("GET /v1/sweeps?limit=1000").json()
    assert everything["next"] is None
    pin("sweep", everything["sweeps"][-1])
    first = http("GET /v1/sweeps?limit=2").json()
    second = http(f"GET /v1/sweeps?limit=1&after={first['next']}").json()
    listed = [sweep["id"] for sweep in first["sweeps"] + second["sweeps"]]
    assert listed == [sweep["id"] for sweep in everything["sweeps"][:3]]


def test_downloads(http, ids):
    def download(format):
        reply = http(f"GET /v1/sweeps/{ids['scan']}/results?format={format}")
        pin(f"{format} headers", [reply.headers[f"content-{x}"] for x in ("type", "disposition")])
        return reply

    pin("results", download("json").json())
    pin("csv", list(csv.DictReader(download("csv").content.decode("utf-8-sig").splitlines())))
    table = pd.read_parquet(io.BytesIO(download("parquet").content))
    pin("parquet", [set(table.columns), set(table.attrs), table.mfpt.tolist()])
    grid = xr.load_dataset(io.BytesIO(download("netcdf").content))
    pin("netcdf", [set(grid.variables), set(grid.attrs), grid.mfpt.dims, grid.mfpt.values])


def test_events(http, ids):
    reply = http(f"GET /v1/sweeps/{ids['scan']}/events")
    assert reply.headers["content-type"].startswith("text/event-stream")
    first, *rest = events(reply)
    pin("events", [first, *rest])
    assert events(http(f"GET /v1/sweeps/{ids['scan']}/events?after={first['id']}")) == rest
    resumed = http(f"GET /v1/sweeps/{ids['scan']}/events", headers={"Last-Event-ID": first["id"]})
    assert events(resumed) == rest


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("json", '{"model": "snake", "sweep": {"L": [5, 6]}}'),
        ("yaml", "model: snake\nsweep: {L: [5, 6]}"),
        ("toml", 'model = "snake"\nsweep = {L = [5, 6]}'),
    ],
)
def test_preview(http, kind, body):
    headers = {"Content-Type": f"application/{kind}"}
    found = http("POST /v1/sweeps/preview?limit=1", content=body, headers=headers).json()
    pin("preview", found | {"cost": set(found["cost"])})


def test_a_sweeps_life(http, endless):
    key = {"Idempotency-Key": "life"}
    created = http("POST /v1/sweeps", 201, json=endless, headers=key)
    sweep = created.json()["id"]
    assert created.headers["location"] == f"/v1/sweeps/{sweep}"
    assert http("POST /v1/sweeps", 201, json=endless, headers=key).json()["id"] == sweep
    http("POST /v1/sweeps", 409, json=endless | {"name": "other"}, headers=key)
    replies = [
        created,
        http(f"POST /v1/sweeps/{sweep}/pause"),
        http(f"PATCH /v1/sweeps/{sweep}", json={"priority": 4}),
        http(f"POST /v1/sweeps/{sweep}/resume"),
        http(f"POST /v1/sweeps/{sweep}/cancel"),
        http(f"PATCH /v1/sweeps/{sweep}", json={"stop": {"chunks": 3}}),
    ]
    found = [reply.json() for reply in replies]
    pin(
        "life",
        [[each["state"], each["priority"], each["spec"]["stop"], set(each)] for each in found],
    )
    assert events(http(f"GET /v1/sweeps/{sweep}/events"))[-1]["data"]["progress"]["chunks"] == 6
    http(f"POST /v1/sweeps/{sweep}/pause", 409)
    http(f"DELETE /v1/sweeps/{sweep}", 204)
    http(f"GET /v1/sweeps/{sweep}", 404)


def test_errors(http, ids):
    refusals = [
        http("POST /v1/sweeps", 422, json={"model": "lattice", "params": {"L": 2}}),
        http("POST /v1/sweeps", 415, content="L", headers={"Content-Type": "text/plain"}),
        http(f"GET /v1/sweeps/{ids['scan']}/points/9", 404),
        http(f"GET /v1/sweeps/{ids['scan']}/results?limit=0", 422),
        http("GET /v1/models", 401, headers={"Authorization": "Bearer wrong"}),
    ]
    assert all(isinstance(reply.json()["detail"], str) for reply in refusals)
    pin("errors", [reply.json()["field"] for reply in refusals])


def test_signing_in(http, service):
    cookies = http("POST /v1/session", 204, json={"token": service.token}).cookies
    page = httpx.get(service.url, cookies=cookies, trust_env=False)
    assert (page.status_code, page.headers["content-type"][:9]) == (200, "text/html")


def test_models_and_schemas(http):
    found = http("GET /v1/models").json()
    models = {model["name"]: model for model in found["models"]}
    for model in models.values():
        assert model.pop("summary")
        assert all(each.pop("description") for each in model["parameters"]["properties"].values())
        model["measures"] = set(model["measures"])
    pin("models", models)
    assert all(each.pop("description") for each in found["observables"].values())
    pin("observables", found["observables"])
    schema = jsonschema.Draft202012Validator(http("GET /v1/schema").json())
    assert schema.is_valid(SCAN)
    assert not schema.is_valid(SCAN | {"params": {"side": 7}})
    pin("routes", surface.routes(http("GET /openapi.json").json()))


def test_the_service_at_work(http, endless):
    sweep = http("POST /v1/sweeps", 201, json=endless).json()["id"]
    wait_until(lambda: http("GET /v1/cluster").json()["actors"])
    cluster = http("GET /v1/cluster").json()
    metrics = http("GET /metrics").text
    http(f"DELETE /v1/sweeps/{sweep}", 204)
    (node,) = cluster["nodes"]
    pin("cluster", [set(cluster), set(cluster["scheduler"]), set(node), node["cpus"]])
    pin("metrics", set(re.findall(r"^(chemosweep_\w+)", metrics, re.MULTILINE)))
    pin("health", http("GET /healthz").json())
