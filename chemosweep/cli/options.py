"""Options and output that the commands share."""

import functools
import json
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from chemosweep.client.client import Client
    from simcore.usercode.loaded import LoadedPlugins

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
        from chemosweep.cli import say
        from chemosweep.client.client import Client
        from simcore.usercode.loaded import active

        options.setdefault("plugins", active())
        if not self.embedded and (workers or self.ray):
            say("Note: --workers and --ray are ignored, since a running service has its own.")
        # Only a command that brings a sweep of its own has any use for an empty database.
        options.setdefault("create", options.get("expect_work", False))
        return Client(self.url, db=self.db, ray=self.ray, workers=workers, **options)

    def command(self, *words: str) -> str:
        """A command to suggest, with the flags that it needs to find the same sweeps."""
        flags = []
        for flag, value in (("--db", self.db), ("--url", self.url), ("--ray", self.ray)):
            if value:
                may_hold_password = "@" in value or "password" in value
                flags += [flag, "..." if may_hold_password else shlex.quote(value)]
        flags += [f"--plugin {shlex.quote(file)}" for file in self.plugin_files]
        return f"`{' '.join(['chemosweep', *words, *flags])}`"


def service_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --db, --url, --ray and --plugin, and pass them on as `connection`."""

    @functools.wraps(command)
    def connected(
        *,
        db: str | None,
        url: str | None,
        ray: str | None,
        plugin_files: tuple[str, ...],
        **options: Any,
    ) -> None:
        from simcore.plugins import using

        with using(load_plugins(plugin_files)), _showing_mistakes_in(plugin_files):
            command(
                connection=Connection(db=db, url=url, ray=ray, plugin_files=plugin_files), **options
            )

    return db_option(url_option(ray_option(plugin_option(connected))))


@contextmanager
def _showing_mistakes_in(plugin_files: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        from chemosweep.client import ServiceError
        from simcore.usercode.tracebacks import explain, is_users_mistake

        if plugin_files and is_users_mistake(error):
            raise ServiceError(explain(error)) from None
        raise


def load_plugins(files: Iterable[str]) -> "LoadedPlugins":
    from simcore import plugins

    # What a file prints must not end up among the results.
    with redirect_stdout(sys.stderr):
        return plugins.load(files)


def file_arguments(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE, NAME=VALUE and --seed, and pass on what they say together as `document`.

    Put it below `service_options`, whose plug-ins it needs.
    """

    @click.argument("file", type=click.Path(path_type=Path, readable=False))
    @click.argument("changes", metavar="[NAME=VALUE]...", nargs=-1)
    @click.option("--seed", metavar="N", help="Instead of the file's seed or seeds.")
    @functools.wraps(command)
    def read(*, file: Path, changes: tuple[str, ...], seed: str | None, **options: Any) -> None:
        from chemosweep.client.specs import read_spec

        command(document=with_changes(read_spec(file), changes, seed), **options)

    return read


def with_changes(document: dict[str, Any], changes: Sequence[str], seed: object) -> dict[str, Any]:
    if not changes and seed is None:
        return document
    from sweepspec.spec import Limits
    from sweepspec.spec.files.overrides import overridden

    values = read_assignments(changes, "params")
    return overridden(document, values, seed, Limits.from_environment())


def read_assignments(texts: Iterable[str], field: str) -> dict[str, str]:
    """
    >>> read_assignments(["L=50", "l_p = 4/3"], "params")
    {'L': '50', 'l_p': '4/3'}
    """
    from simcore import InputError

    values: dict[str, str] = {}
    for text in texts:
        name, sign, value = (part.strip() for part in text.partition("="))
        if not (name and sign):
            raise InputError(f"must look like name=value, got {text!r}", field)
        if name in values:
            raise InputError(f"{name!r} is given twice", field)
        values[name] = value
    return values


def print_json(document: object) -> None:
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    click.echo(json.dumps(document, indent=2 if is_terminal else None, allow_nan=False))
