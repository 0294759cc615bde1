"""The commands that run `service` or `workers` in this process: serve, merge, head and worker.

Users give these two names to their own code. So every other command, like the client, never
imports them, and runs an embedded service in a child process.
"""

import os
import signal
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from typing import Any

import click

from chemosweep.cli import FAILED, say
from chemosweep.cli.options import (
    Connection,
    db_option,
    load_plugins,
    plugin_option,
    ray_option,
    workers_option,
)
from chemosweep.client import ServiceError
from chemosweep.terminal.text import counted, plain
from simcore import InputError, plugins
from simcore.usercode.loaded import INSTALL_ROOT

_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@click.command()
@click.option("--host", metavar="H", help="Address to listen on [default: 127.0.0.1].")
@click.option("--port", type=click.IntRange(0, 65535), metavar="P", help="Port [default: 8000].")
@click.option("--public-url", metavar="URL", help="Its address behind a proxy, as in JupyterHub.")
@workers_option
@db_option
@ray_option
@plugin_option
def serve(plugin_files: tuple[str, ...], **flags: Any) -> None:
    """Run the service, with its routes and web page.

    It works on every unfinished sweep in the database. To listen beyond this machine, set
    CHEMOSWEEP_TOKEN.
    """
    with own_package("workers"), own_package("service"):
        from service import hosting
        from service.errors import ServiceProblem
        from service.settings import Settings

        settings = Settings.from_environment(**flags)
        plugins.adopt(load_plugins(plugin_files).packed)
        try:
            hosting.serve(settings)
        except ServiceProblem as problem:
            raise ServiceError(str(problem)) from None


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
        from chemosweep.terminal.tables import table_width, wrapped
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


@click.command()
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The name or address by which other machines reach this one.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=6379,
    show_default=True,
    help="The port that workers join; 0 takes a free one.",
)
@click.option(
    "--cpus",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="CPUs that the head itself gives to chunks.",
)
def head(host: str, port: int, cpus: int) -> None:
    """Start the head of a Ray cluster.

    Its token is RAY_AUTH_TOKEN, or else the file ~/.ray/auth_token, which is made if missing.
    """
    with own_package("workers"), _running_node():
        from workers.cluster.membership import run_head

        run_head(host=host, port=port, cpus=cpus, say=say)


@click.command()
@click.option(
    "--ray",
    "address",
    envvar="CHEMOSWEEP_RAY",
    show_envvar=True,
    default="127.0.0.1:6379",
    show_default=True,
    metavar="HOST:PORT",
    help="The head to join.",
)
@click.option(
    "--host",
    help="The name or address by which other machines reach this one."
    "  [default: its address on the route to the head]",
)
@click.option("--cpus", type=click.IntRange(min=1), help="CPUs to give.  [default: all]")
@click.option("--until-eof", is_flag=True, help="End when standard input closes.")
def worker(address: str, host: str | None, cpus: int | None, until_eof: bool) -> None:
    """Give this machine's CPUs to a Ray cluster.

    It waits for the head, and joins again after losing it. It needs the head's token, as
    RAY_AUTH_TOKEN or in the file ~/.ray/auth_token.
    """
    with own_package("workers"), _running_node():
        from workers.cluster.membership import run_worker

        if until_eof:
            threading.Thread(target=_terminate_at_eof, daemon=True).start()
        run_worker(address=address, host=host, cpus=cpus, say=say)


def _terminate_at_eof() -> None:
    with suppress(OSError):
        while os.read(0, 4096):
            pass
    # Only a signal to the main thread is sure to interrupt its wait.
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


@contextmanager
def _running_node() -> Iterator[None]:
    """A signal is the normal way to end a node, so it gives exit status 0."""

    def interrupt(_number: int, _frame: object) -> None:
        # A second signal must not cut the clean-up short.
        for number in _ENDING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {number: signal.getsignal(number) for number in _ENDING_SIGNALS}
    for number, handler in before.items():
        # A signal that is ignored, as under nohup, stays ignored.
        if handler != signal.SIG_IGN:
            signal.signal(number, interrupt)
    try:
        with suppress(KeyboardInterrupt):
            from workers.cluster.membership import LastingFault

            try:
                yield
            except LastingFault as fault:
                raise ServiceError(str(fault)) from None
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def own_package(name: str) -> Iterator[None]:
    """Inside the block, `import name` gives our package. Afterwards it is the user's again."""
    init_file = INSTALL_ROOT / name / "__init__.py"
    if getattr(sys.modules.get(name), "__file__", None) == str(init_file):
        yield
        return
    users_modules = _forget(name)
    try:
        spec = spec_from_file_location(name, init_file)
        assert spec
        assert spec.loader
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
        yield
    finally:
        _forget(name)
        sys.modules.update(users_modules)


def _forget(package: str) -> dict[str, ModuleType]:
    loaded = [name for name in list(sys.modules) if name.partition(".")[0] == package]
    return {name: sys.modules.pop(name) for name in loaded}
