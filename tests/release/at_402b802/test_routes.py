"""A program written against what the release added to the routes."""

import csv

from tests.release import surface
from tests.release.at_402b802 import assert_as_released, stored


def pin(name, value):
    assert_as_released("replies", name, value)


def test_reading(http, ids):
    scan, search = ids["scan"], ids["search"]
    replies = {
        "sweep": http(f"GET /v1/sweeps/{scan}"),
        "brief": http(f"GET /v1/sweeps/{scan}?brief=true"),
        "page": http(f"GET /v1/sweeps/{scan}/results?curves=all&brief=true&limit=1"),
        "series": http(f"GET /v1/sweeps/{scan}/series?observable=priced_search"),
        "curve": http(f"GET /v1/sweeps/{scan}/points/1/curves/profile"),
        "methods": http(f"GET /v1/sweeps/{scan}/methods"),
        "view": http(f"GET /v1/sweeps/{scan}/view"),
        "lines": http(f"GET /v1/sweeps/{scan}/lines?x=density&given=update"),
        "table": http(f"GET /v1/sweeps/{scan}/table?where=mfpt>1&sort=-mfpt&offset=1&limit=1"),
        "search": http(f"GET /v1/sweeps/{search}"),
        "optimum": http(f"GET /v1/sweeps/{search}/optimum"),
    }
    for name, reply in replies.items():
        pin(name, reply.json())
    pin("brief", http("GET /v1/sweeps?brief=true&limit=1000").json()["sweeps"][-1])
    table = http(f"GET /v1/sweeps/{scan}/results?format=csv").content.decode("utf-8-sig")
    pin("csv", list(csv.DictReader(table.splitlines()))[-1])
    picture = http(f"GET /v1/sweeps/{scan}/points/0/snapshot").json()
    pin("snapshot", [set(picture), picture["solid"]])


def test_a_sweeps_life(http):
    spec = {"model": "drawn", "stop": {"chunks": 90_000}}
    created = http("POST /v1/sweeps?reuse=true&brief=true", 201, json=spec)
    sweep = created.json()["id"]
    replies = [
        created,
        http(f"POST /v1/sweeps/{sweep}/pause?interrupted=true&brief=true"),
        http(f"PATCH /v1/sweeps/{sweep}?brief=true", json={"name": "other"}),
        http(f"POST /v1/sweeps/{sweep}/resume?brief=true"),
        http(f"POST /v1/sweeps/{sweep}/cancel?brief=true"),
    ]
    found = [reply.json() for reply in replies]
    # The service goes on with an interrupted sweep, and may have started on it by now.
    states = [each["state"].replace("running", "queued") for each in found]
    pin("life", [states, [[each["name"], each["outline"]] for each in found]])
    http(f"PATCH /v1/sweeps/{sweep}", json={"stop": {"chunks": 100_000}})
    proxied = {"Host": "localhost:1"}
    again = http("POST /v1/sweeps?reuse=true", 201, json=spec, headers=proxied)
    http(f"DELETE /v1/sweeps/{sweep}", 204)
    assert again.headers["location"] == f"/proxy/v1/sweeps/{sweep}"
    pin("requested stop", again.headers["requested-stop"])


def test_the_service_itself(http):
    found = http("GET /v1/models").json()
    models = {model["name"]: model for model in found["models"]}
    for model in models.values():
        del model["summary"]
        for each in model["parameters"]["properties"].values():
            del each["description"]
        model |= {key: set(model[key]) for key in ("measures", "always_measured")}
    pin("models", models)
    for each in found["observables"].values():
        del each["description"]
    pin("observables", found["observables"])
    pin("sources", {each["name"]: [each["kind"], each["sha256"]] for each in found["sources"]})
    preview = http("POST /v1/sweeps/preview", json=stored.SCAN).json()
    pin("preview", preview | {"cost": set(preview["cost"]), "warnings": preview["warnings"][:1]})
    cluster = http("GET /v1/cluster").json()
    pin("cluster", [set(cluster), set(http("GET /healthz").json())])
    pin("routes", surface.routes(http("GET /openapi.json").json()))
