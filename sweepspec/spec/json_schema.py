"""The JSON Schema of a sweep file, for editors. It describes the standard spelling."""

from collections.abc import Iterable
from typing import Any

from simcore import Model
from simcore.models.registry import all_models
from simcore.observables import OBSERVABLES, is_curve, measured, offered
from simcore.sampling.points import MAX_SEED
from sweepspec.spec.axes import SPACINGS
from sweepspec.spec.formulas import LONGEST_FORMULA

SECTIONS = (
    "name",
    "model",
    "params",
    "sweep",
    "points",
    "derive",
    "measure",
    "stop",
    "goal",
    "priority",
    "seed",
    "$schema",
)
LONGEST_NAME = 1000
MAX_PRIORITY = 2**31 - 1
STOP_KEYS = {
    "chunks": "A fixed number of chunks for every point, instead of a precision",
    "rel_error": "Relative standard error of the MFPT to reach",
    "abs_error": "Standard errors to reach in other observables",
    "min_chunks": "Fewest chunks for a point",
    "max_chunks": "Most chunks for a point",
}

_Schema = dict[str, Any]
_SEED: _Schema = {"type": "integer", "minimum": 0, "maximum": MAX_SEED}


def _reference(name: str, description: str | None = None) -> _Schema:
    return {"$ref": f"#/$defs/{name}"} | ({"description": description} if description else {})


def _mapping(properties: _Schema, **more: object) -> _Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False, **more}


def _list(items: _Schema, **more: object) -> _Schema:
    return {"type": "array", "items": items, **more}


def sweep_schema() -> _Schema:
    """The schema for the installed models.

    >>> sweep_schema()["required"]
    ['model']
    """
    models = all_models()
    observable = {"enum": [name for name in OBSERVABLES if not is_curve(name)]}
    stop = {key: _reference("number", description) for key, description in STOP_KEYS.items()}
    stop["abs_error"] = {
        "type": "object",
        "description": STOP_KEYS["abs_error"],
        "propertyNames": observable,
        "additionalProperties": _reference("number"),
    }
    properties = {
        "name": {"type": "string", "maxLength": LONGEST_NAME, "description": "A label"},
        "model": {"enum": list(models), "description": "What is simulated"},
        "params": {"type": "object", "description": "Parameters that all points share"},
        "sweep": {"type": "object", "description": "The axes of a grid, the first slowest"},
        "points": {
            "type": ["array", "string"],
            "minItems": 1,
            "description": "Parameter sets that form no grid or, in a file, a CSV table's name",
        },
        "derive": {
            "type": "object",
            "additionalProperties": {"type": ["string", "number"], "maxLength": LONGEST_FORMULA},
            "description": "Parameters that follow from others, as in N: round(L^2 / 100)",
        },
        "measure": _list({"enum": list(OBSERVABLES)}, description="Observables that cost extra"),
        "stop": _mapping(stop, description="When a point has enough chunks"),
        "goal": _mapping(
            {"minimize": observable, "maximize": observable, "by": _list({"type": "string"})},
            oneOf=[{"required": ["minimize"]}, {"required": ["maximize"]}],
            description="Stop beaten points early, and search the axes that have no `num`",
        ),
        "priority": {
            "type": "integer",
            "minimum": -MAX_PRIORITY,
            "maximum": MAX_PRIORITY,
            "description": "Higher goes first",
        },
        "seed": _SEED | {"default": 0},
        "$schema": {"type": "string"},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "chemosweep sweep file",
        **_mapping(properties, required=["model"]),
        "allOf": [_model_rules(model) for model in models.values()],
        "$defs": _shared_definitions()
        | {f"{name}.params": _parameters(model) for name, model in models.items()},
    }


def _shared_definitions() -> _Schema:
    number = _reference("number")
    ends = _list(number, minItems=2, maxItems=2)
    rules = [
        _mapping({spacing: ends, size: number}, required=[spacing] + [size] * (size != "num"))
        for spacing, size in SPACINGS.items()
    ]
    return {
        "number": {
            "type": ["number", "string"],
            "pattern": r"^\s*[-+−]?[.0-9][-+−.0-9eE/%\s]*$",
            "description": "A number, or text such as 4/3 or 1e-3",
        },
        "axis": {"oneOf": [_list(number, minItems=1), *rules]},
    }


def _parameters(model: Model) -> _Schema:
    # JSON Schema applies a minimum to numbers only, so without a type the text 4/3 passes.
    return _mapping(
        {
            name: ({} if "enum" in schema else _reference("number"))
            | {key: value for key, value in schema.items() if not key.startswith(("type", "x-"))}
            for name, schema in model.schema()["properties"].items()
        }
    )


def word_axis(choices: Iterable[str]) -> _Schema:
    return _list({"enum": list(choices)}, minItems=1)


def _model_rules(model: Model) -> _Schema:
    values = _reference(f"{model.name}.params")
    # A row differs from `params` only in that it may have a seed.
    row = {
        name: _reference(f"{model.name}.params/properties/{name}")
        for name in model.schema()["properties"]
    }
    axes = {
        each.name: word_axis(each.choices) if each.choices else _reference("axis")
        for each in model.parameters
    }
    numeric = [each.name for each in model.parameters if not each.choices]
    return {
        "if": {"properties": {"model": {"const": model.name}}, "required": ["model"]},
        "then": {
            "properties": {
                "params": values,
                "sweep": _mapping({"seed": _reference("axis"), **axes}),
                "points": {"items": _mapping({"seed": _SEED, **row})},
                "derive": {"propertyNames": {"enum": numeric}},
                "measure": {"items": {"enum": list(measured(model, offered(model)))}},
            }
        },
    }
