"""The command that joins databases."""

import os
import sys
from collections import Counter
from contextlib import suppress

import click

from chemosweep.cli import FAILED, say
from chemosweep.cli.options import Connection, db_option
from chemosweep.cli.own_packages import own_package
from chemosweep.errors import InputError
from chemosweep.terminal.tables import table_width, wrapped
from chemosweep.terminal.text import counted, plain


@click.command()
@click.argument("others", metavar="OTHER...", nargs=-1, required=True)
@db_option
def merge(others: tuple[str, ...], db: str | None) -> None:
    """Bring the sweeps and chunks of other databases into --db.

    OTHER is an SQLite file or a database's URL, and is only read. A merge can be interrupted, and
    repeated to bring what is new. Of a sweep that both sides have, the one further along counts.
    """
    if not (db or os.environ.get("CHEMOSWEEP_DB")) and os.environ.get("CHEMOSWEEP_URL"):
        raise InputError("must be given: a merge goes into a database, not to CHEMOSWEEP_URL", "db")
    outcomes: Counter[str] = Counter()
    new_runs, paused, has_failed = 0, set(), False
    with own_package("workers"), own_package("service"):
        from service.settings import Settings
        from service.store import merging

        for report in merging.merge(Settings.from_environment(db=db), others):
            if isinstance(report, merging.Remark):
                say(f"Error: {report.text}" if report.is_failure else report.text)
                has_failed |= report.is_failure
                continue
            line = f"{report.id}  {report.outcome:<7}  {report.state:<9}  {plain(report.name)}"
            # A closed pipe or terminal must not leave the merge half done.
            with suppress(OSError):
                click.echo(wrapped(line.rstrip(), table_width()))
            outcomes[report.outcome] += 1
            new_runs += report.new_runs
            if report.state == "paused" and report.outcome != "kept":
                paused.add(report.id)
    say(
        f"{counted(outcomes['added'], 'sweep')} added, {outcomes['updated']:,} updated, "
        f"{outcomes['kept']:,} kept; {counted(new_runs, 'new run')}."
    )
    if paused:
        resume = Connection(db=db, url=None, ray=None).command("resume", min(paused))
        say(f"Unfinished sweeps are paused. To go on with one: {resume}")
    if has_failed:
        sys.exit(FAILED)
