"""The command that lists the models and their parameters."""

import tempfile
from collections.abc import Mapping
from typing import Any

import click

from chemosweep.cli.options import Connection, json_option, print_json, service_options
from chemosweep.client.records import ModelInfo
from chemosweep.client.routes import Client
from chemosweep.client.specs import match_name
from chemosweep.text import columns, number, plain


@click.command()
@click.argument("name", required=False)
@json_option
@service_options
def models(name: str | None, as_json: bool, connection: Connection) -> None:
    """List the models, or one, with parameters and defaults."""
    # Asking what can be swept should leave no database behind.
    with (
        tempfile.TemporaryDirectory() as scratch,
        Client(db=f"sqlite:///{scratch}/empty.db")
        if connection.embedded
        else connection.open() as client,
    ):
        known = client.models()
    chosen = [known[match_name(name, known, "model")]] if name else list(known.values())
    if as_json:
        print_json({"models": [model.to_json() for model in chosen]})
    else:
        click.echo("\n\n".join(map(_reference, chosen)))


def _reference(model: ModelInfo) -> str:
    rows = [
        [plain(name), number(schema.get("default")), _allowed(schema), plain(schema["description"])]
        for name, schema in model.parameters["properties"].items()
    ]
    header = ["parameter", "default", "allowed", "meaning"]
    return (
        f"{plain(model.name)} (version {model.version}): {plain(model.summary)}\n"
        f"{columns(header, rows, left=header)}\n"
        f"measure: {plain(', '.join(model.measures)) or 'no extra observables'}"
    )


def _allowed(schema: Mapping[str, Any]) -> str:
    """
    >>> _allowed({"type": "integer", "minimum": 3}), _allowed({"exclusiveMinimum": 0, "maximum": 1})
    ('whole, ≥ 3', '> 0, ≤ 1')
    """
    signs = {"exclusiveMinimum": ">", "minimum": "≥", "maximum": "≤"}
    limits = [f"{sign} {schema[key]:g}" for key, sign in signs.items() if key in schema]
    return ", ".join(["whole"] * (schema.get("type") == "integer") + limits) or "any"
