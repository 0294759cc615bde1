"""The parts of the OpenAPI schema that FastAPI cannot read off the routes."""

import json
from typing import Any

from service.api.dependencies import BODY_FORMATS
from simcore.models.registry import all_models
from sweepspec.replies import Refusal
from sweepspec.spec import sweep_schema
from sweepspec.spec.json_schema import word_axis

ERRORS: dict[int | str, dict[str, Any]] = {
    status: {"model": Refusal, "description": description}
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

# What /docs offers to send. An example that it made up from the schema would be refused.
_EXAMPLE = {"model": "lattice", "params": {"L": 20, "N": 4}, "sweep": {"beta": [0, 10, 100]}}
_EXAMPLE_CHANGE = {"stop": {"rel_error": 0.005}}


def request_body(name: str) -> dict[str, Any]:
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
    parameters = [each for model in all_models().values() for each in model.parameters]
    names = sorted({each.name for each in parameters})
    for section, part in (("params", "number"), ("sweep", "axis")):
        numeric = {"$ref": f"#/components/schemas/SweepFile.{part}"}
        # One name may be a number in one model and a word in another.
        forms: dict[str, list[Any]] = {each.name: [] for each in parameters if each.choices}
        for each in parameters:
            words = word_axis(each.choices) if part == "axis" else {"enum": list(each.choices)}
            form = words if each.choices else numeric
            if each.name in forms and form not in forms[each.name]:
                forms[each.name].append(form)
        sweep_file["properties"][section] |= {
            "propertyNames": {"enum": sorted({*names, "seed"}) if part == "axis" else names},
            "properties": {name: {"anyOf": options} for name, options in forms.items()},
            "additionalProperties": numeric,
        }
    changes = {key: sweep_file["properties"][key] for key in ("name", "stop", "priority")}
    closed = {"type": "object", "additionalProperties": False, "minProperties": 1}
    document["components"]["schemas"] |= {
        "SweepFile": sweep_file | {"examples": [_EXAMPLE]},
        **parts,
        "SweepChange": {**closed, "properties": changes, "examples": [_EXAMPLE_CHANGE]},
        "SignIn": {**closed, "properties": {"token": {"type": "string"}}},
    }
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    document["security"] = [{"token": []}, {}]
