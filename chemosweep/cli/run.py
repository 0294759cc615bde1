"""The commands that check, start, follow, change and end a sweep."""

import errno
import functools
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from chemosweep.cli import FAILED, say
from chemosweep.cli.options import (
    Connection,
    columns_option,
    dumps,
    json_option,
    read_assignments,
    reported_outputs,
    service_options,
    sweep_argument,
    workers_option,
)
from chemosweep.cli.read import print_results
from chemosweep.client import ServiceError
from chemosweep.client.client import Client, warn_if_refined
from chemosweep.client.results import Results, holds_curves
from chemosweep.client.running import check_outputs, write_outputs
from chemosweep.client.specs import check_spec, read_spec
from chemosweep.terminal.reports import (
    headline,
    preview_report,
    results_table,
    work_done,
    work_given_up,
)
from simcore import InputError
from sweepspec.replies import Sweep
from sweepspec.reply_base import Json
from sweepspec.spec import Limits, forecast
from sweepspec.spec.files.overrides import overridden
from sweepspec.spec.names import read_name

POINTS_IN_A_TABLE = 1000
wait_option = click.option(
    "--wait/--no-wait",
    default=None,
    help="Follow the sweep to its end [default: only without --url, where this does the work].",
)


def file_arguments(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE, NAME=VALUE and --seed, and pass on what they say together as `document`.

    Put it below `service_options`, whose plug-ins it needs.
    """

    @click.argument("file", type=click.Path(path_type=Path, readable=False))
    @click.argument("changes", metavar="[NAME=VALUE]...", nargs=-1)
    @click.option("--seed", metavar="N", help="Instead of the file's seed or seeds.")
    @functools.wraps(command)
    def read(*, file: Path, changes: tuple[str, ...], seed: str | None, **options: Any) -> None:
        command(document=with_changes(read_spec(file), changes, seed), **options)

    return read


def following_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options of every command that follows a sweep and prints its results."""
    return workers_option(columns_option(json_option(service_options(command))))


@click.command()
@click.option("--out", metavar="F", help="Also write the results: .json, .csv, .parquet or .nc.")
@click.option("--plot", metavar="F", help="Also write a plot: .png, .svg or .pdf.")
@following_options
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
            results = _follow(client, sweep, connection, columns, curves=has_curves)
            # The files come first, since printing can fail, or wait for ever on a pager.
            written = write_outputs(results, out, plot, outputs)
            try:
                print_results(results, as_json=as_json, columns=columns)
            except OSError as error:
                # A closed pipe or terminal is no failure, if a file holds the results.
                if not (out in written and error.errno in (errno.EPIPE, errno.EIO)):
                    raise
            for path in written:
                say(f"Wrote {path}")
        warn_if_refined(results.sweep, sweep.spec["stop"])
        _exit_unless_done(results.sweep, connection)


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
    click.echo(dumps(preview.to_json()) if as_json else preview_report(preview, columns))


def with_changes(document: Json, changes: Sequence[str], seed: object) -> Json:
    if not changes and seed is None:
        return document
    values = read_assignments(changes, "params")
    return overridden(document, values, seed, Limits.from_environment())


@click.command()
@click.option("--key", metavar="KEY", help="Idempotency key: the same key gives the same sweep.")
@json_option
@service_options
@file_arguments
def submit(document: Json, key: str | None, as_json: bool, connection: Connection) -> None:
    """Store a sweep for the service to run, and print its id."""
    if connection.embedded:
        check_spec(document)
    with connection.open(compute=False, create=True) as client:
        sweep = client.submit(document, idempotency_key=key)
    click.echo(dumps(sweep.to_json()) if as_json else sweep.id)
    _explain_who_works(sweep, connection)


@click.command()
@sweep_argument
@following_options
def watch(sweep_id: str, **options: Any) -> None:
    """Follow a sweep to its end and print the results.

    Without --url, and unless another service is at work on the database, this does the work.
    """
    _act_and_follow(lambda client: client.sweep(sweep_id), wait=True, **options)


@click.command()
@sweep_argument
@wait_option
@following_options
def resume(sweep_id: str, **options: Any) -> None:
    """Go on with a sweep, and retry its failed points."""
    _act_and_follow(lambda client: client.resume(sweep_id), **options)


@click.command()
@sweep_argument
@click.option("--rel-error", metavar="X", help="Relative standard error of the MFPT.")
@click.option(
    "--abs-error",
    metavar="NAME=X",
    multiple=True,
    help="Standard error of an observable; repeatable.",
)
@click.option("--min-chunks", metavar="N", help="Least number of chunks for a point.")
@click.option("--max-chunks", metavar="N", help="Greatest number of chunks for a point.")
@click.option("--chunks", metavar="N", help="A fixed number of chunks, instead of a precision.")
@click.option("--priority", type=int, metavar="N", help="Higher goes first.")
@wait_option
@following_options
def refine(sweep_id: str, abs_error: tuple[str, ...], priority: int | None, **options: Any) -> None:
    """Change a sweep's precision or priority, keeping its chunks.

    The parts of the stop rule that are not named stay as they are.
    """
    names = ("rel_error", "min_chunks", "max_chunks", "chunks")
    changes: Json = {name: value for name in names if (value := options.pop(name)) is not None}
    if abs_error:
        changes["abs_error"] = read_assignments(abs_error, "abs-error")
    if not changes and priority is None:
        raise InputError("nothing to change: give --rel-error, --chunks or another of its options")

    def change(client: Client) -> Sweep:
        sweep = client.sweep(sweep_id)
        stop = _changed_rule(sweep, changes) if changes else None
        return client.refine(sweep, stop=stop, priority=priority)

    # By default, nobody waits after a mere change of priority.
    wait = options.pop("wait")
    _act_and_follow(change, wait=wait if changes else bool(wait), **options)


@click.command()
@sweep_argument
@json_option
@service_options
def pause(sweep_id: str, as_json: bool, connection: Connection) -> None:
    """Stop working on a sweep until it is resumed."""
    with connection.open(compute=False) as client:
        _print_sweep(client.pause(sweep_id), as_json)


@click.command()
@sweep_argument
@json_option
@service_options
def cancel(sweep_id: str, as_json: bool, connection: Connection) -> None:
    """End a sweep, and keep its results so far."""
    with connection.open(compute=False) as client:
        _print_sweep(client.cancel(sweep_id), as_json)


@click.command()
@sweep_argument
@click.argument("name")
@json_option
@service_options
def rename(sweep_id: str, name: str, as_json: bool, connection: Connection) -> None:
    """Give a sweep another name. A name that no other has serves as an id."""
    with connection.open(compute=False) as client:
        _print_sweep(client.rename(sweep_id, name), as_json)


@click.command()
@click.argument("sweep_ids", metavar="ID...", nargs=-1, required=True)
@service_options
def delete(sweep_ids: tuple[str, ...], connection: Connection) -> None:
    """Remove sweeps and their results."""
    with connection.open(compute=False) as client:
        for sweep_id in client._delete_each(sweep_ids):
            say(f"Deleted {sweep_id}")


def _act_and_follow(
    action: Callable[[Client], Sweep],
    connection: Connection,
    wait: bool | None,
    workers: int | None,
    columns: str | None,
    as_json: bool,
) -> None:
    wait = connection.embedded if wait is None else wait
    with connection.open(workers=workers, compute=wait) as client:
        sweep = action(client)
        if wait:
            results = _follow(client, sweep, connection, columns, curves=as_json)
            print_results(results, as_json=as_json, columns=columns)
            _exit_unless_done(results.sweep, connection)
        else:
            _print_sweep(sweep, as_json)
            _explain_who_works(sweep, connection)


def _changed_rule(sweep: Sweep, changes: Json) -> Json:
    """A fixed count and a precision replace each other. A precision keeps its unnamed parts."""
    old: dict[str, Any] = dict(sweep.spec.get("stop") or {})
    if "chunks" in changes or "chunks" in old:
        return changes
    absolute = {
        read_name(name, sweep.observables, kind="observable", field="abs-error"): size
        for name, size in changes.get("abs_error", {}).items()
    }
    return {**old, **changes, "abs_error": {**old.get("abs_error", {}), **absolute}}


def _print_sweep(sweep: Sweep, as_json: bool) -> None:
    click.echo(dumps(sweep.to_json()) if as_json else headline(sweep))
    if sweep.given_up:
        say(
            f"This gives up {work_given_up(sweep.given_up)}. "
            "A chunk is kept if it ends within 5 s, or if another sweep needs it."
        )


def _explain_who_works(sweep: Sweep, connection: Connection) -> None:
    if connection.embedded and sweep.state in ("queued", "running"):
        say(
            f"The sweep is stored. A {connection.command('serve')} on this database runs it; "
            f"without one, {connection.command('watch', sweep.id)} does."
        )


def _follow(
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
            with suppress(InputError, ServiceError):
                if running := client.sweep(sweep).progress.running:
                    say(f"This gives up {work_given_up(running)}.")
        else:
            cancel = connection.command("cancel", sweep.id)
            say(f"\nThe service goes on with the sweep; {cancel} ends it.")
        raise


def _exit_unless_done(sweep: Sweep, connection: Connection) -> None:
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
