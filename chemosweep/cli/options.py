"""Options and output that the commands share."""

import functools
import json
import shlex
import shutil
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from chemosweep.client.routes import Client

db_option = click.option(
    "--db",
    metavar="URL",
    help="Database, as a SQLAlchemy URL [CHEMOSWEEP_DB; default sqlite:///chemosweep.db].",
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
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
sweep_argument = click.argument("sweep_id", metavar="ID")
file_argument = click.argument("file", type=click.Path(path_type=Path, readable=False))


@dataclass(frozen=True, kw_only=True)
class Connection:
    """The flags that say where the service is. The client reads the environment itself."""

    db: str | None
    url: str | None
    ray: str | None

    @property
    def embedded(self) -> bool:
        from chemosweep.client.routes import service_url

        return service_url(self.url, self.db) is None

    def open(self, *, workers: int | None = None, compute: bool = True) -> "Client":
        from chemosweep.cli import say
        from chemosweep.client.routes import Client

        if not self.embedded and (workers or self.ray):
            say("Note: --workers and --ray are ignored, since a running service has its own.")
        return Client(self.url, db=self.db, ray=self.ray, workers=workers, compute=compute)

    def command(self, *words: str) -> str:
        """A command to suggest, with the flags that it needs to find the same sweeps."""
        flags = []
        for flag, value in (("--db", self.db), ("--url", self.url), ("--ray", self.ray)):
            if value:
                may_hold_password = "@" in value or "password" in value
                flags += [flag, "..." if may_hold_password else shlex.quote(value)]
        return f"`{' '.join(['chemosweep', *words, *flags])}`"


def service_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --db, --url and --ray, and pass them on as `connection`."""

    @functools.wraps(command)
    def connected(*, db: str | None, url: str | None, ray: str | None, **options: Any) -> None:
        command(connection=Connection(db=db, url=url, ray=ray), **options)

    return db_option(url_option(ray_option(connected)))


def read_assignments(texts: Iterable[str], field: str) -> dict[str, str]:
    """
    >>> read_assignments(["L=50", "l_p = 4/3"], "params")
    {'L': '50', 'l_p': '4/3'}
    """
    from chemosweep.errors import InputError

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
    click.echo(json.dumps(document, indent=2 if sys.stdout.isatty() else None, allow_nan=False))


def table_width() -> int | None:
    """A table is folded to fit a terminal, but keeps one line a point in a pipe."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None
