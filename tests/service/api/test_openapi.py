"""Schemathesis finds no server error and no reply outside the schema."""

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from service.hosting import embedded
from service.settings import Settings
from tests.support.rig import bowl
from tests.support.service import http_client, running_service
from tests.support.sites import wait_until

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
SPEC = bowl(points=[{"x": 0}, {"censored": 0.5}], sweep={"y": [0, 1]})


def fuzz(operation, mode, service, sweep, examples):
    # Each of these starts a process.
    examples = examples // 6 + 1 if operation.path.endswith(("snapshot", "chunks")) else examples

    @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
    @given(case=operation.as_strategy(generation_mode=mode), exists=st.sampled_from([1, 1, 1, 0]))
    def check(case, exists):
        if exists and "sweep_id" in (case.path_parameters or {}):
            case.path_parameters["sweep_id"] = sweep
        headers = {"Authorization": f"Bearer {service.token}"}
        case.call_and_validate(base_url=service.url, headers=headers, checks=CHECKS, timeout=120)

    check()


# PostgreSQL refuses more values than SQLite does, so it is the one to try every time.
@pytest.mark.parametrize(
    ("url", "examples"),
    [
        pytest.param("sqlite", 12, marks=pytest.mark.soak),
        pytest.param("postgresql", 12, marks=pytest.mark.soak),
        pytest.param("postgresql", 3, marks=pytest.mark.postgres),
    ],
    indirect=["url"],
)
def test_every_operation_keeps_to_the_schema(url, examples, tmp_path, bowl_model):
    with running_service(tmp_path, db=url) as service, http_client(service) as client:
        schema = schemathesis.openapi.from_dict(client.get("/openapi.json").json())
        schema.validate()
        sweep = client.post("/v1/sweeps", json=SPEC).json()["id"]
        wait_until(lambda: client.get(f"/v1/sweeps/{sweep}").json()["state"] == "done")
    # Without a scheduler, no generated sweep is ever computed.
    with embedded(Settings(db=url)) as service:
        operations = [result.ok() for result in schema.get_all_operations()]
        # Reads go first: the stream of a sweep that was refined would never end.
        operations.sort(key=lambda each: ["get", "post", "patch", "delete"].index(each.method))
        assert len(operations) > 18
        for operation in operations:
            fuzz(operation, schemathesis.GenerationMode.POSITIVE, service, sweep, examples)
            if operation.body or operation.query or "{index}" in operation.path:
                fuzz(operation, schemathesis.GenerationMode.NEGATIVE, service, sweep, examples)


def test_the_examples_of_the_documentation_are_accepted(lite):
    schemas = lite.api.get("/openapi.json").json()["components"]["schemas"]
    sweep = lite.submit(*schemas["SweepFile"]["examples"])
    [change] = schemas["SweepChange"]["examples"]
    assert lite.api.patch(f"/v1/sweeps/{sweep}", json=change).status_code == 200
