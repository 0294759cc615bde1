"""The command that runs the service."""

import click

from chemosweep.cli.options import db_option, ray_option, workers_option


@click.command()
@click.option("--host", metavar="H", help="Address to listen on [default: 127.0.0.1].")
@click.option("--port", type=click.IntRange(0, 65535), metavar="P", help="Port [default: 8000].")
@workers_option
@db_option
@ray_option
def serve(
    host: str | None, port: int | None, workers: int | None, db: str | None, ray: str | None
) -> None:
    """Run the service, with its routes and web page.

    It works on every unfinished sweep in the database. To listen beyond this machine, set
    CHEMOSWEEP_TOKEN.
    """
    from service import hosting
    from service.settings import Settings

    hosting.serve(Settings.from_environment(host=host, port=port, workers=workers, db=db, ray=ray))
