"""The commands that read the stored sweeps and the models, and compute nothing."""

import tempfile

import click

from chemosweep.cli import say
from chemosweep.cli.options import (
    Connection,
    columns_option,
    dumps,
    json_option,
    reported_outputs,
    service_options,
    sweep_argument,
)
from chemosweep.client.client import Client
from chemosweep.client.results import Results, check_table_file, holds_curves
from chemosweep.terminal.methods_text import methods_report
from chemosweep.terminal.reports import (
    model_report,
    optima_report,
    results_report,
    status_report,
    sweeps_table,
)
from chemosweep.terminal.tables import Report
from simcore import InputError
from simcore.usercode.loaded import active
from sweepspec.replies import SweepsPage
from sweepspec.spec.names import read_name


@click.command("list")
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Only the newest N.")
@columns_option
@json_option
@service_options
def list_sweeps(
    limit: int | None, columns: str | None, as_json: bool, connection: Connection
) -> None:
    """List the stored sweeps, newest first."""
    with connection.open(compute=False) as client:
        sweeps = client.sweeps(limit=limit, brief=not as_json)
    if as_json:
        click.echo(dumps(SweepsPage(sweeps=tuple(sweeps), next=None).to_json()))
    elif sweeps:
        click.echo(Report(table=sweeps_table(sweeps).picked(columns)))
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
    click.echo(dumps(sweep.to_json()) if as_json else status_report(sweep))


@click.command()
@sweep_argument
@click.option("--out", metavar="F", help="Write a file instead: .json, .csv, .parquet or .nc.")
@click.option(
    "--format",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    help="What to print [default: table].",
)
@columns_option
@json_option
@service_options
def results(
    sweep_id: str,
    out: str | None,
    format: str,
    columns: str | None,
    as_json: bool,
    connection: Connection,
) -> None:
    """Print or export a sweep's results so far."""
    if columns is not None and (out or format != "table"):
        raise InputError("is for the printed table; an export has all columns", "columns")
    if out is not None:
        check_table_file(out)
    with connection.open(compute=False) as client:
        has_curves = as_json or format == "json" or holds_curves(out)
        found = client.results(sweep_id, curves=None if has_curves else False)
    if out is not None:
        with reported_outputs() as outputs, outputs.attempt(out):
            found.save(out)
        say(f"Wrote {out}")
    elif format == "csv":
        for part in found.export("csv"):
            click.echo(part, nl=False)
    else:
        print_results(found, as_json=as_json or format == "json", columns=columns)
    if found.sweep.state != "done":
        say(f"Note: the sweep is {found.sweep.shown_state}, so these results are not final.")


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
@columns_option
@json_option
@service_options
def optimum(
    sweep_id: str,
    observable: str | None,
    by: tuple[str, ...],
    maximize: bool | None,
    columns: str | None,
    as_json: bool,
    connection: Connection,
) -> None:
    """Show the best point, and those that tie with it."""
    with connection.open(compute=False) as client:
        sweep = client.sweep(sweep_id)
        optima = client.optimum(sweep, observable, by=by or None, maximize=maximize)
    click.echo(dumps(optima.to_json()) if as_json else optima_report(sweep, optima, columns))


@click.command()
@sweep_argument
@json_option
@service_options
def methods(sweep_id: str, as_json: bool, connection: Connection) -> None:
    """Print how a sweep's numbers were made, for a methods section."""
    with connection.open(compute=False) as client:
        found = client.methods(sweep_id)
    click.echo(dumps(found.to_json()) if as_json else methods_report(found))


@click.command()
@click.argument("name", required=False)
@json_option
@service_options
def models(name: str | None, as_json: bool, connection: Connection) -> None:
    """List the models, or one, with parameters and defaults."""
    # Listing the models should leave no database behind.
    with (
        tempfile.TemporaryDirectory() as scratch,
        Client(db=f"sqlite:///{scratch}/empty.db", plugins=active())
        if connection.embedded
        else connection.open() as client,
    ):
        known = client.models()
    names = [read_name(name, known, kind="model", field="model")] if name else known
    chosen = [known[each] for each in names]
    document = {"models": [model.to_json() for model in chosen]}
    click.echo(dumps(document) if as_json else "\n\n".join(map(model_report, chosen)))


def print_results(results: Results, *, as_json: bool, columns: str | None) -> None:
    if as_json:
        click.echo(dumps(results.to_json()))
    else:
        click.echo(results_report(results.sweep, results.points, columns=columns))
