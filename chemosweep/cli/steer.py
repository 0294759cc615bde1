"""The commands that start, follow, change and end a sweep."""

from collections.abc import Callable
from typing import Any

import click

from chemosweep.cli import say
from chemosweep.cli.following import exit_unless_done, follow, print_results
from chemosweep.cli.options import (
    Connection,
    columns_option,
    file_arguments,
    json_option,
    print_json,
    read_assignments,
    service_options,
    sweep_argument,
    workers_option,
)
from chemosweep.client.client import Client
from chemosweep.client.specs import check_spec
from chemosweep.terminal.reports import headline
from simcore import InputError
from sweepspec.replies import Sweep
from sweepspec.reply_base import Json
from sweepspec.spec.names import read_name

wait_option = click.option(
    "--wait/--no-wait",
    default=None,
    help="Follow the sweep to its end [default: only without --url, where this does the work].",
)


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
    if as_json:
        print_json(sweep.to_json())
    else:
        click.echo(sweep.id)
    _explain_who_works(sweep, connection)


@click.command()
@sweep_argument
@workers_option
@columns_option
@json_option
@service_options
def watch(
    sweep_id: str, workers: int | None, columns: str | None, as_json: bool, connection: Connection
) -> None:
    """Follow a sweep to its end and print the results.

    Without --url, and unless another service is at work on the database, this does the work.
    """
    _go_on(lambda client: client.sweep(sweep_id), connection, True, workers, columns, as_json)


@click.command()
@sweep_argument
@wait_option
@workers_option
@columns_option
@json_option
@service_options
def resume(
    sweep_id: str,
    wait: bool | None,
    workers: int | None,
    columns: str | None,
    as_json: bool,
    connection: Connection,
) -> None:
    """Go on with a sweep, and retry its failed points."""
    _go_on(lambda client: client.resume(sweep_id), connection, wait, workers, columns, as_json)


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
@workers_option
@columns_option
@json_option
@service_options
def refine(
    sweep_id: str,
    abs_error: tuple[str, ...],
    priority: int | None,
    wait: bool | None,
    workers: int | None,
    columns: str | None,
    as_json: bool,
    connection: Connection,
    **limits: str | None,
) -> None:
    """Change a sweep's precision or priority, keeping its chunks.

    The parts of the stop rule that are not named stay as they are.
    """
    changes: Json = {name: value for name, value in limits.items() if value is not None}
    if abs_error:
        changes["abs_error"] = read_assignments(abs_error, "abs-error")
    if not changes and priority is None:
        raise InputError("nothing to change: give --rel-error, --chunks or another of its options")

    def change(client: Client) -> Sweep:
        sweep = client.sweep(sweep_id)
        stop = _changed_rule(sweep, changes) if changes else None
        return client.refine(sweep, stop=stop, priority=priority)

    _go_on(change, connection, wait if changes else bool(wait), workers, columns, as_json)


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
        # All are looked up first, so that one mistyped id deletes nothing.
        for sweep_id in dict.fromkeys(client._id(each, beyond_doubt=True) for each in sweep_ids):
            client.delete(sweep_id)
            say(f"Deleted {sweep_id}")


def _go_on(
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
            results = follow(client, sweep, connection, columns, curves=as_json)
            print_results(results, as_json=as_json, columns=columns)
            exit_unless_done(results.sweep, connection)
        else:
            _print_sweep(sweep, as_json)
            _explain_who_works(sweep, connection)


def _changed_rule(sweep: Sweep, changes: Json) -> Json:
    """A fixed count and a precision replace each other; within a precision, the rest is kept."""
    old: dict[str, Any] = dict(sweep.spec.get("stop") or {})
    if "chunks" in changes or "chunks" in old:
        return changes
    absolute = {
        read_name(name, sweep.observables, kind="observable", field="abs-error"): size
        for name, size in changes.get("abs_error", {}).items()
    }
    return {**old, **changes, "abs_error": {**old.get("abs_error", {}), **absolute}}


def _print_sweep(sweep: Sweep, as_json: bool) -> None:
    if as_json:
        print_json(sweep.to_json())
    else:
        click.echo(headline(sweep))


def _explain_who_works(sweep: Sweep, connection: Connection) -> None:
    if connection.embedded and sweep.state in ("queued", "running"):
        say(
            f"The sweep is stored. A {connection.command('serve')} on this database runs it; "
            f"without one, {connection.command('watch', sweep.id)} does."
        )
