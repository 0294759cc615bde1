"""Following a sweep to its end and printing it, for every command that waits."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from chemosweep.cli import BAD_INPUT, FAILED, say
from chemosweep.cli.options import Connection, print_json
from chemosweep.client.client import Client
from chemosweep.client.results import Results
from chemosweep.files.outputs import Outputs
from chemosweep.terminal.reports import results_report, results_table, work_done
from chemosweep.terminal.tables import table_width
from simcore import InputError
from sweepspec.replies import Sweep


def follow(
    client: Client, sweep: Sweep, connection: Connection, columns: str | None, *, curves: bool
) -> Results:
    if columns is not None:
        # A misspelt column is refused now, and not after the wait.
        results_table(sweep, [client.point(sweep, 0)], columns)
    try:
        if not sweep.ended:
            say(f"Sweep {sweep.id}: {work_done(sweep)}")
        return client.results(client.wait(sweep, progress=True), curves=None if curves else False)
    except KeyboardInterrupt:
        if connection.embedded:
            resume = connection.command("resume", sweep.id)
            say(f"\nStopping. Finished chunks are stored, and {resume} goes on from them.")
        else:
            cancel = connection.command("cancel", sweep.id)
            say(f"\nThe service goes on with the sweep; {cancel} ends it.")
        raise


def print_results(results: Results, *, as_json: bool, columns: str | None) -> None:
    if as_json:
        print_json(results.to_json())
    else:
        report = results_report(results.sweep, results.points, columns=columns)
        click.echo(report.text(table_width()))


@contextmanager
def reported_outputs() -> Iterator[Outputs]:
    """However the block ends, each file that failed is named last, and sets the exit status."""
    outputs = Outputs()
    try:
        yield outputs
    finally:
        for complaint in outputs.complaints():
            say(f"Error: {complaint}")
    if errors := outputs.failures.values():
        sys.exit(BAD_INPUT if all(isinstance(each, InputError) for each in errors) else FAILED)


def exit_unless_done(sweep: Sweep, connection: Connection) -> None:
    if sweep.state == "failed":
        say(f"Error: the sweep failed; {connection.command('resume', sweep.id)} tries again.")
    elif sweep.state != "done":
        say(f"Error: the sweep is {sweep.state}.")
    else:
        if sweep.search:
            optimum = connection.command("optimum", sweep.id)
            say(f"These are the search's trials; {optimum} gives the best place and its value.")
        return
    sys.exit(FAILED)
