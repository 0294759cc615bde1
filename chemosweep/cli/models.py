"""The command that lists the models and their parameters."""

import tempfile
from collections.abc import Mapping
from typing import Any

import click

from chemosweep.cli.options import Connection, json_option, print_json, service_options
from chemosweep.client.client import Client
from chemosweep.terminal.tables import Table, table_width, wrapped
from chemosweep.terminal.text import number, plain
from simcore.usercode.active import active
from sweepspec.replies import ModelInfo
from sweepspec.spec.names import read_name


@click.command()
@click.argument("name", required=False)
@json_option
@service_options
def models(name: str | None, as_json: bool, connection: Connection) -> None:
    """List the models, or one, with parameters and defaults."""
    # Asking what can be swept should leave no database behind.
    with (
        tempfile.TemporaryDirectory() as scratch,
        Client(db=f"sqlite:///{scratch}/empty.db", plugins=active())
        if connection.embedded
        else connection.open() as client,
    ):
        known = client.models()
    chosen = (
        [known[read_name(name, known, kind="model", field="model")]]
        if name
        else list(known.values())
    )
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
    width = table_width() or 80
    title = f"{plain(model.name)} (version {model.version}): {plain(model.summary)}"
    measures = f"measure: {plain(', '.join(model.measures)) or 'no extra observables'}"
    table = Table(header, rows, left=header).text(width)
    return "\n".join([wrapped(title, width), table, wrapped(measures, width)])


def _allowed(schema: Mapping[str, Any]) -> str:
    """
    >>> _allowed({"type": "integer", "minimum": 3}), _allowed({"exclusiveMinimum": 0, "maximum": 1})
    ('whole, ≥ 3', '> 0, ≤ 1')
    """
    if "enum" in schema:
        return " | ".join(map(plain, schema["enum"]))
    signs = {"exclusiveMinimum": ">", "minimum": "≥", "maximum": "≤"}
    limits = [f"{sign} {schema[key]:g}" for key, sign in signs.items() if key in schema]
    return ", ".join(["whole"] * (schema.get("type") == "integer") + limits) or "any"
