"""The command that runs the service."""

import click

from chemosweep.cli.options import (
    db_option,
    load_plugins,
    plugin_option,
    ray_option,
    workers_option,
)
from chemosweep.cli.own_packages import own_package


@click.command()
@click.option("--host", metavar="H", help="Address to listen on [default: 127.0.0.1].")
@click.option("--port", type=click.IntRange(0, 65535), metavar="P", help="Port [default: 8000].")
@click.option("--public-url", metavar="URL", help="Its address behind a proxy, as in JupyterHub.")
@workers_option
@db_option
@ray_option
@plugin_option
def serve(
    host: str | None,
    port: int | None,
    public_url: str | None,
    workers: int | None,
    db: str | None,
    ray: str | None,
    plugin_files: tuple[str, ...],
) -> None:
    """Run the service, with its routes and web page.

    It works on every unfinished sweep in the database. To listen beyond this machine, set
    CHEMOSWEEP_TOKEN.
    """
    with own_package("workers"), own_package("service"):
        from chemosweep.errors import ServiceError
        from service import hosting
        from service.errors import ServiceProblem
        from service.settings import Settings
        from simcore import plugins

        settings = Settings.from_environment(
            host=host, port=port, public_url=public_url, workers=workers, db=db, ray=ray
        )
        plugins.adopt(load_plugins(plugin_files).packed)
        try:
            hosting.serve(settings)
        except ServiceProblem as problem:
            raise ServiceError(str(problem)) from None
