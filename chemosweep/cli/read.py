"""The commands that read stored sweeps and compute nothing."""

import click

from chemosweep.cli import say
from chemosweep.cli.following import print_results
from chemosweep.cli.options import (
    Connection,
    json_option,
    print_json,
    service_options,
    sweep_argument,
    table_width,
)
from chemosweep.client.results import check_table_file
from chemosweep.tables import optima_report, status_report, sweeps_table


@click.command("list")
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Only the newest N.")
@json_option
@service_options
def list_sweeps(limit: int | None, as_json: bool, connection: Connection) -> None:
    """List the stored sweeps, newest first."""
    with connection.open(compute=False) as client:
        sweeps = client.sweeps(limit=limit)
    if as_json:
        print_json({"sweeps": [sweep.to_json() for sweep in sweeps], "next": None})
    elif sweeps:
        click.echo(sweeps_table(sweeps))
    else:
        say("No sweeps are stored.")


@click.command()
@sweep_argument
@json_option
@service_options
def status(sweep_id: str, as_json: bool, connection: Connection) -> None:
    """Show a sweep's state and progress, and why it waits."""
    with connection.open(compute=False) as client:
        sweep = client.sweep(sweep_id)
    if as_json:
        print_json(sweep.to_json())
    else:
        click.echo(status_report(sweep))


@click.command()
@sweep_argument
@click.option("--out", metavar="F", help="Write a file instead: .json, .csv, .parquet or .nc.")
@click.option(
    "--format",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    help="What to print [default: table].",
)
@json_option
@service_options
def results(
    sweep_id: str, out: str | None, format: str, as_json: bool, connection: Connection
) -> None:
    """Print or export a sweep's results so far."""
    if out is not None:
        check_table_file(out)
    with connection.open(compute=False) as client:
        found = client.results(sweep_id)
    if out is not None:
        found.save(out)
        say(f"Wrote {out}")
    elif format == "csv":
        for part in found.export("csv"):
            click.echo(part, nl=False)
    else:
        print_results(found, as_json=as_json or format == "json")
    if found.sweep.state != "done":
        say(f"Note: the sweep is {found.sweep.state}, so these results are not final.")


@click.command()
@sweep_argument
@click.option("--observable", metavar="NAME", help="What to optimise [default: the goal, or mfpt].")
@click.option(
    "--by",
    metavar="AXIS",
    multiple=True,
    help="One optimum for each value of this axis; repeatable.",
)
@click.option("--maximize/--minimize", default=None, help="[default: the goal's, or minimize]")
@json_option
@service_options
def optimum(
    sweep_id: str,
    observable: str | None,
    by: tuple[str, ...],
    maximize: bool | None,
    as_json: bool,
    connection: Connection,
) -> None:
    """Show the best point, and those that tie with it."""
    with connection.open(compute=False) as client:
        sweep = client.sweep(sweep_id)
        optima = client.optimum(sweep, observable, by=by or None, maximize=maximize)
    if as_json:
        print_json(optima.to_json())
    else:
        click.echo(optima_report(sweep, optima, width=table_width()))
