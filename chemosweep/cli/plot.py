"""The command that plots stored sweeps."""

from dataclasses import replace
from typing import Any

import click

from chemosweep.cli import say
from chemosweep.cli.options import Connection, read_assignments, service_options
from chemosweep.client import results
from chemosweep.client.client import Client
from chemosweep.files.outputs import PICTURE_SUFFIXES, check_output
from simcore import InputError
from sweepspec.replies import PointResult, Sweep

_MOST_IDS_IN_A_NAME = 8


@click.command()
@click.argument("sweep_ids", metavar="ID...", nargs=-1, required=True)
@click.option("--out", metavar="F", help="A .png, .svg or .pdf file [default: ID.png].")
@click.option("--y", "--observable", "y", metavar="NAME", help="[default: the goal's, or mfpt]")
@click.option(
    "--x", metavar="NAME", help="An axis, a parameter or an observable [default: the longest axis]."
)
@click.option(
    "--by", metavar="AXIS", help="The axis that colours the lines, or a heat map's second."
)
@click.option(
    "--at", metavar="AXIS=X", multiple=True, help="Hold an axis at one value; repeatable."
)
@click.option(
    "--kind", type=click.Choice(["lines", "heatmap"]), help="[default: heatmap for two long axes]"
)
@click.option("--log-x/--linear-x", default=None, help="[default: as the axis was swept]")
@click.option(
    "--log-y/--linear-y", default=None, help="The observable's scale [default: by range]."
)
@click.option("--title", metavar="TEXT", help="Instead of name and parameters; '' leaves none.")
@click.option(
    "--point",
    type=click.IntRange(min=0),
    metavar="INDEX",
    multiple=True,
    help="Plot only this point, as for a curve such as --y msd; repeatable.",
)
@click.option(
    "--survival",
    type=click.IntRange(min=0),
    metavar="POINT",
    multiple=True,
    help="Short for --y survival --point POINT; repeatable.",
)
@service_options
def plot(
    sweep_ids: tuple[str, ...],
    out: str | None,
    at: tuple[str, ...],
    point: tuple[int, ...],
    survival: tuple[int, ...],
    connection: Connection,
    **options: Any,
) -> None:
    """Plot one sweep or several together, or their points' curves."""
    if out is not None:
        check_output(out, PICTURE_SUFFIXES)
    held = read_assignments(at, "at")
    if survival and (held or any(options[name] for name in ("y", "x", "by", "kind"))):
        raise InputError("goes with none of --y, --x, --by, --at and --kind", "survival")
    if survival:
        options["y"] = "survival"
    with connection.open(compute=False) as client:
        found = [
            _fetch(client, client.sweep(each), (*point, *survival), options["y"])
            for each in sweep_ids
        ]
    name = "-".join(each.sweep.id for each in found[:_MOST_IDS_IN_A_NAME])
    target = check_output(out or f"{name}.png", PICTURE_SUFFIXES)
    results.plot(found, target, at=held, **options)
    say(f"Wrote {target}")


def _fetch(
    client: Client, sweep: Sweep, indices: tuple[int, ...], y: str | None
) -> results.Results:
    if indices:
        picked = tuple(_with_curves(client, sweep, index) for index in indices)
        return results.Results(sweep=sweep, points=picked)
    return client.results(sweep, curves=False if y in (None, *sweep.observables) else None)


def _with_curves(client: Client, sweep: Sweep, index: int) -> PointResult:
    curves = [client.curve(sweep, index, name) for name in sweep.curves]
    return replace(
        client.point(sweep, index), curves={each.name: each for each in curves if each.x}
    )
