"""The command that plots a stored sweep."""

from typing import Any

import click

from chemosweep.cli import say
from chemosweep.cli.options import Connection, read_assignments, service_options, sweep_argument
from chemosweep.errors import InputError
from chemosweep.files import PICTURE_SUFFIXES, check_output


@click.command()
@sweep_argument
@click.option("--out", metavar="F", help="A .png, .svg or .pdf file [default: ID.png].")
@click.option("--y", "--observable", "y", metavar="NAME", help="[default: the goal's, or mfpt]")
@click.option("--x", metavar="AXIS", help="The horizontal axis [default: the longest].")
@click.option(
    "--by", metavar="AXIS", help="The axis that colours the lines, or a heat map's second."
)
@click.option(
    "--at", metavar="AXIS=X", multiple=True, help="Hold an axis at one value; repeatable."
)
@click.option(
    "--kind", type=click.Choice(["lines", "heatmap"]), help="[default: heatmap for two long axes]"
)
@click.option("--log-x/--linear-x", default=None, help="[default: as the axis was swept]")
@click.option(
    "--log-y/--linear-y", default=None, help="The observable's scale [default: by range]."
)
@click.option("--title", metavar="TEXT", help="Instead of name and parameters; '' leaves none.")
@click.option(
    "--survival",
    type=click.IntRange(min=0),
    metavar="POINT",
    multiple=True,
    help="Plot this point's survival curve instead; repeatable.",
)
@service_options
def plot(
    sweep_id: str,
    out: str | None,
    at: tuple[str, ...],
    survival: tuple[int, ...],
    connection: Connection,
    **options: Any,
) -> None:
    """Plot a sweep's results, or a point's survival curve."""
    if out is not None:
        check_output(out, PICTURE_SUFFIXES)
    held = read_assignments(at, "at")
    if survival and (held or any(options[name] for name in ("y", "x", "by", "kind"))):
        raise InputError("goes with none of --y, --x, --by, --at and --kind", "survival")
    with connection.open(compute=False) as client:
        sweep = client.sweep(sweep_id)
        curves = [(client.point(sweep, index), client.survival(sweep, index)) for index in survival]
        results = None if curves else client.results(sweep)
    target = check_output(out or f"{sweep.id}.png", PICTURE_SUFFIXES)
    if results is not None:
        results.plot(target, at=held, **options)
    else:
        from chemosweep.plots.style import paper_style, save_figure
        from chemosweep.plots.survival import survival_figure

        looks = {name: options[name] for name in ("log_x", "log_y", "title")}
        with paper_style():
            save_figure(survival_figure(sweep, curves, **looks), target)
    say(f"Wrote {target}")
