"""The commands that take a sweep file from start to end, or only look at it."""

import errno
from collections import defaultdict

import click

from chemosweep.cli import say
from chemosweep.cli.following import exit_unless_done, follow, print_results, reported_outputs
from chemosweep.cli.options import (
    Connection,
    columns_option,
    file_arguments,
    json_option,
    print_json,
    service_options,
    workers_option,
)
from chemosweep.client.client import warn_if_refined
from chemosweep.client.results import Results, holds_curves
from chemosweep.client.running import check_outputs, write_outputs
from chemosweep.client.specs import check_spec
from chemosweep.terminal.reports import shared_parameters
from chemosweep.terminal.tables import Report, Table, table_width
from chemosweep.terminal.text import assignments, counted, digits_apart, duration, number, plain
from sweepspec.replies import Preview
from sweepspec.reply_base import Json
from sweepspec.spec import forecast

POINTS_IN_A_TABLE = 1000


@click.command()
@click.option("--out", metavar="F", help="Also write the results: .json, .csv, .parquet or .nc.")
@click.option("--plot", metavar="F", help="Also write a plot: .png, .svg or .pdf.")
@workers_option
@columns_option
@json_option
@service_options
@file_arguments
def run(
    document: Json,
    out: str | None,
    plot: str | None,
    workers: int | None,
    columns: str | None,
    as_json: bool,
    connection: Connection,
) -> None:
    """Run a sweep file to its end and print the results.

    An unchanged file goes on with its sweep. Only chunks that the database lacks are computed.
    NAME=VALUE takes the place of what the file says of that parameter.
    """
    check_outputs(out, plot, connection.db)
    if connection.embedded:
        check_spec(document)
    with reported_outputs() as outputs:
        with connection.open(workers=workers, expect_work=True) as client:
            sweep = client.submit(document, reuse=True)
            has_curves = as_json or holds_curves(out)
            results = follow(client, sweep, connection, columns, curves=has_curves)
            # The files come first, since printing can fail, or wait for ever on a pager.
            written = write_outputs(results, out, plot, outputs)
            _print_if_needed(results, as_json, columns, is_saved=out in written)
            for path in written:
                say(f"Wrote {path}")
        warn_if_refined(results.sweep, sweep.spec["stop"])
        exit_unless_done(results.sweep, connection)


@click.command()
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"Points to list [default: {POINTS_IN_A_TABLE}; all with --json].",
)
@columns_option
@json_option
@service_options
@file_arguments
def check(
    document: Json, limit: int | None, columns: str | None, as_json: bool, connection: Connection
) -> None:
    """Validate a sweep file, and list its points and cost."""
    if limit is None and not as_json:
        limit = POINTS_IN_A_TABLE
    if connection.embedded:
        preview = forecast.preview(check_spec(document), limit=limit)
    else:
        with connection.open() as client:
            preview = client.preview(document, limit=limit)
    if as_json:
        print_json(preview.to_json())
    else:
        click.echo(_preview_report(preview, columns).text(table_width()))


def _print_if_needed(
    results: Results, as_json: bool, columns: str | None, *, is_saved: bool
) -> None:
    """A pipe or a terminal that has closed is no failure, if a file holds the results."""
    try:
        print_results(results, as_json=as_json, columns=columns)
    except OSError as error:
        if not (is_saved and error.errno in (errno.EPIPE, errno.EIO)):
            raise


def _preview_report(preview: Preview, columns: str | None) -> Report:
    shared = shared_parameters(preview.points)
    names = dict.fromkeys(name for params in preview.points for name in params)
    varying = [name for name in names if columns or name not in shared]
    digits = {name: digits_apart(params.get(name) for params in preview.points) for name in varying}
    remarks = _remarks(preview)
    rows = [
        [
            str(index),
            *(number(params.get(name), digits[name]) for name in varying),
            *(number(cells.get(index)) for cells in remarks.values()),
        ]
        for index, params in enumerate(preview.points)
    ]
    table = Table(["point", *varying, *remarks], rows).picked(columns)
    unlisted = preview.count - len(rows)
    cost = (
        f"{counted(preview.count, 'point')}: about {duration(preview.cpu_seconds)} of CPU for the "
        f"least number of chunks, and {max(1, round(preview.memory_bytes / 1e6)):,} MB a chunk."
    )
    return Report(
        settings=assignments(shared),
        table=table if varying or remarks else None,
        more=f"... and {counted(unlisted, 'more point')}; --limit lists more" if unlisted else "",
        notes=[*(f"Warning: {plain(warning)}" for warning in preview.warnings), cost],
    )


def _remarks(preview: Preview) -> dict[str, dict[int, float]]:
    """Further columns, each with its cells by point: what was rounded, and what is repeated."""
    remarks: dict[str, dict[int, float]] = defaultdict(dict)
    for rounding in preview.roundings:
        remarks[rounding["name"]][rounding["point"]] = rounding["typed"]
        remarks[f"{rounding['name']} ran"][rounding["point"]] = rounding["ran"]
    for repeat in preview.repeats:
        remarks["same as"][repeat["point"]] = repeat["same_as"]
    return remarks
