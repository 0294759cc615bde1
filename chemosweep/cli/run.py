"""The commands that take a sweep file from start to end, or only look at it."""

from pathlib import Path

import click

from chemosweep.cli import say
from chemosweep.cli.following import exit_unless_done, follow, print_results
from chemosweep.cli.options import (
    Connection,
    file_argument,
    json_option,
    print_json,
    service_options,
    table_width,
    workers_option,
)
from chemosweep.client.records import Preview
from chemosweep.client.specs import check_spec, preview_here, read_spec
from chemosweep.running import check_outputs, write_outputs
from chemosweep.tables import shared_parameters
from chemosweep.text import assignments, columns, counted, duration, number

POINTS_IN_A_TABLE = 1000


@click.command()
@file_argument
@click.option("--out", metavar="F", help="Also write the results: .json, .csv, .parquet or .nc.")
@click.option("--plot", metavar="F", help="Also write a plot: .png, .svg or .pdf.")
@workers_option
@json_option
@service_options
def run(
    file: Path,
    out: str | None,
    plot: str | None,
    workers: int | None,
    as_json: bool,
    connection: Connection,
) -> None:
    """Run a sweep file to its end and print the results.

    Only chunks that the database lacks are computed, so a run that was stopped goes on.
    """
    check_outputs(out, plot)
    document = read_spec(file)
    if connection.embedded:
        check_spec(document)
    with connection.open(workers=workers) as client:
        results = follow(client, client.submit(document), connection)
    try:
        print_results(results, as_json=as_json)
    finally:
        # A reader that leaves early, such as `head`, must not cost the files.
        for written in write_outputs(results, out, plot):
            say(f"Wrote {written}")
    exit_unless_done(results.sweep, connection)


@click.command()
@file_argument
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"Points to list [default: {POINTS_IN_A_TABLE}; all with --json].",
)
@json_option
@service_options
def check(file: Path, limit: int | None, as_json: bool, connection: Connection) -> None:
    """Validate a sweep file, and list its points and cost."""
    if limit is None and not as_json:
        limit = POINTS_IN_A_TABLE
    document = read_spec(file)
    if connection.embedded:
        preview = preview_here(document, limit=limit)
    else:
        with connection.open() as client:
            preview = client.preview(document, limit=limit)
    if as_json:
        print_json(preview.to_json())
    else:
        click.echo(_preview_report(preview))


def _preview_report(preview: Preview) -> str:
    shared = shared_parameters(preview.points)
    names = dict.fromkeys(name for params in preview.points for name in params)
    varying = [name for name in names if name not in shared]
    rows = [
        [str(index), *(number(params.get(name)) for name in varying)]
        for index, params in enumerate(preview.points)
    ]
    table = columns(["point", *varying], rows, width=table_width()) if varying else ""
    if unlisted := preview.count - len(rows):
        table += f"\n... and {counted(unlisted, 'more point')}; --limit lists more"
    cost = (
        f"{counted(preview.count, 'point')}: about {duration(preview.cpu_seconds)} of CPU for the "
        f"least number of chunks, and {max(1, round(preview.memory_bytes / 1e6)):,} MB a chunk."
    )
    return "\n\n".join(filter(None, [assignments(shared), table.strip("\n"), cost]))
