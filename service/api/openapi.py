"""The parts of the OpenAPI schema that FastAPI cannot read off the routes."""

import json
from typing import Any

from service.api.dependencies import BODY_FORMATS
from service.api.shapes import Error
from service.spec import sweep_schema
from simcore.registry import all_models

ERRORS: dict[int | str, dict[str, Any]] = {
    status: {"model": Error, "description": description}
    for status, description in {
        401: "The token is missing or wrong",
        403: "The Host or Origin is foreign",
        404: "No such sweep or point",
        409: "The request does not fit the sweep's state, or its Idempotency-Key is taken",
        413: "The body is too large",
        415: "The body is not JSON, YAML or TOML",
        422: "Bad input",
        503: "The database is down, full or locked",
    }.items()
}


def takes(name: str) -> dict[str, Any]:
    """Declares a body that its route reads by itself."""
    content = {"schema": {"$ref": f"#/components/schemas/{name}"}}
    return {"requestBody": {"required": True, "content": dict.fromkeys(BODY_FORMATS, content)}}


def add_components(document: dict[str, Any]) -> None:
    text = json.dumps(sweep_schema()).replace("#/$defs/", "#/components/schemas/SweepFile.")
    sweep_file = json.loads(text)
    definitions = sweep_file.pop("$defs")
    parts = {f"SweepFile.{name}": definitions[name] for name in ("number", "axis")}
    # OpenAPI tools cannot follow the rules that depend on the model. /v1/schema has them.
    del sweep_file["$schema"], sweep_file["allOf"]
    names = sorted({each.name for model in all_models().values() for each in model.parameters})
    for section, part in (("params", "number"), ("sweep", "axis")):
        sweep_file["properties"][section] |= {
            "propertyNames": {"enum": names},
            "additionalProperties": {"$ref": f"#/components/schemas/SweepFile.{part}"},
        }
    changes = {key: sweep_file["properties"][key] for key in ("stop", "priority")}
    closed = {"type": "object", "additionalProperties": False, "minProperties": 1}
    document["components"]["schemas"] |= {
        "SweepFile": sweep_file,
        **parts,
        "SweepChange": {**closed, "properties": changes},
        "SignIn": {**closed, "properties": {"token": {"type": "string"}}},
    }
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    document["security"] = [{"token": []}, {}]
