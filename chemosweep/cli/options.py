"""Options and output that the commands share. The client is imported late: servers need none."""

import functools
import json
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from chemosweep.cli import BAD_INPUT, FAILED, say
from chemosweep.client import ServiceError
from chemosweep.files.outputs import Outputs
from chemosweep.terminal.text import may_hold_password
from simcore import InputError, plugins
from simcore.usercode.loaded import LoadedPlugins, active
from simcore.usercode.tracebacks import explain, is_users_mistake

if TYPE_CHECKING:
    from chemosweep.client.client import Client

db_option = click.option(
    "--db",
    metavar="DB",
    help="An SQLite file, or a database's URL [CHEMOSWEEP_DB; default chemosweep.db].",
)
url_option = click.option(
    "--url",
    metavar="URL",
    help="Use this running service instead of embedding one [CHEMOSWEEP_URL].",
)
ray_option = click.option(
    "--ray", metavar="ADDRESS", help="Compute on this Ray cluster instead of here [CHEMOSWEEP_RAY]."
)
workers_option = click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Chunks to run at once [default: one for each core].",
)
plugin_option = click.option(
    "--plugin",
    "plugin_files",
    metavar="FILE.py",
    multiple=True,
    help="Load the models and observables that this file defines; repeatable.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
columns_option = click.option(
    "--columns", metavar="NAMES", help="The table's columns, in order, such as beta,mfpt."
)
sweep_argument = click.argument("sweep_id", metavar="ID")


@dataclass(frozen=True, kw_only=True)
class Connection:
    """The flags that say where the service is. The client reads the environment itself."""

    db: str | None
    url: str | None
    ray: str | None
    plugin_files: tuple[str, ...] = ()

    @property
    def embedded(self) -> bool:
        from chemosweep.client.client import service_url

        return service_url(self.url, self.db) is None

    def open(self, *, workers: int | None = None, **options: Any) -> "Client":
        from chemosweep.client.client import Client

        options.setdefault("plugins", active())
        if not self.embedded and (workers or self.ray):
            say("Note: --workers and --ray are ignored, since a running service has its own.")
        # A missing database is made only for a command that submits a sweep.
        options.setdefault("create", options.get("expect_work", False))
        return Client(self.url, db=self.db, ray=self.ray, workers=workers, **options)

    def command(self, *words: str) -> str:
        """A command to suggest, with the flags that it needs to find the same sweeps."""
        flags = []
        for flag, value in (("--db", self.db), ("--url", self.url), ("--ray", self.ray)):
            if value:
                flags += [flag, "..." if may_hold_password(value) else shlex.quote(value)]
        flags += [f"--plugin {shlex.quote(file)}" for file in self.plugin_files]
        return f"`{' '.join(['chemosweep', *words, *flags])}`"


def service_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --db, --url, --ray and --plugin, and pass them on as `connection`."""

    @functools.wraps(command)
    def connected(**options: Any) -> None:
        flags = {each.name: options.pop(each.name) for each in fields(Connection)}
        connection = Connection(**flags)
        with plugins.using(load_plugins(connection.plugin_files)):
            try:
                command(connection=connection, **options)
            except Exception as error:
                if connection.plugin_files and is_users_mistake(error):
                    raise ServiceError(explain(error)) from None
                raise

    return db_option(url_option(ray_option(plugin_option(connected))))


def load_plugins(files: Iterable[str]) -> LoadedPlugins:
    # What a file prints must not end up among the results.
    with redirect_stdout(sys.stderr):
        return plugins.load(files)


def read_assignments(texts: Iterable[str], field: str) -> dict[str, str]:
    """
    >>> read_assignments(["L=50", "l_p = 4/3"], "params")
    {'L': '50', 'l_p': '4/3'}
    """
    values: dict[str, str] = {}
    for text in texts:
        name, sign, value = (part.strip() for part in text.partition("="))
        if not (name and sign):
            raise InputError(f"must look like name=value, got {text!r}", field)
        if name in values:
            raise InputError(f"{name!r} is given twice", field)
        values[name] = value
    return values


def dumps(document: object) -> str:
    """JSON: indented for a terminal, and one line for a pipe."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    return json.dumps(document, indent=2 if is_terminal else None, allow_nan=False)


@contextmanager
def reported_outputs() -> Iterator[Outputs]:
    """However the block ends, report the files that failed, and set the exit status."""
    outputs = Outputs()
    try:
        yield outputs
    finally:
        for message in outputs.messages():
            say(f"Error: {message}")
    if errors := outputs.failures.values():
        sys.exit(BAD_INPUT if all(isinstance(each, InputError) for each in errors) else FAILED)
