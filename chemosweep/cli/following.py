"""Following a sweep to its end and printing it, for every command that waits."""

import sys

import click

from chemosweep.cli import FAILED, say
from chemosweep.cli.options import Connection, print_json, table_width
from chemosweep.client.records import Sweep
from chemosweep.client.results import Results
from chemosweep.client.routes import Client
from chemosweep.tables import results_report, work_done


def follow(client: Client, sweep: Sweep, connection: Connection) -> Results:
    try:
        if not sweep.ended:
            say(f"Sweep {sweep.id}: {work_done(sweep)}")
        return client.results(client.wait(sweep, progress=True))
    except KeyboardInterrupt:
        if connection.embedded:
            resume = connection.command("resume", sweep.id)
            say(f"\nStopping. Finished chunks are stored, and {resume} goes on from them.")
        else:
            cancel = connection.command("cancel", sweep.id)
            say(f"\nThe service goes on with the sweep; {cancel} ends it.")
        raise


def print_results(results: Results, *, as_json: bool) -> None:
    if as_json:
        print_json(results.to_json())
    else:
        click.echo(results_report(results.sweep, results.points, width=table_width()))


def exit_unless_done(sweep: Sweep, connection: Connection) -> None:
    if sweep.state == "failed":
        say(f"Error: the sweep failed; {connection.command('resume', sweep.id)} tries again.")
    elif sweep.state != "done":
        say(f"Error: the sweep is {sweep.state}.")
    else:
        return
    sys.exit(FAILED)
