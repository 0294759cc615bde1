"""The commands that plot stored sweeps, and that draw one run or write its trajectory."""

import importlib.util
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import click

from chemosweep.cli import say
from chemosweep.cli.options import Connection, read_assignments, service_options
from chemosweep.cli.run import with_changes
from chemosweep.client.client import Client
from chemosweep.client.results import Results
from chemosweep.client.results import plot as plot_results
from chemosweep.client.specs import check_spec, read_spec
from chemosweep.files.outputs import PICTURE_SUFFIXES, check_output
from simcore import InputError, Snapshot
from simcore.interface.model import begins_with_run
from simcore.models.registry import all_models, get_model
from simcore.sampling.simulation import AtMost, endless_snapshots
from simcore.usercode.loaded import hash_of
from sweepspec.replies import Sweep
from sweepspec.reply_base import Json
from sweepspec.spec import SweepSpec
from sweepspec.spec.names import matches

_MOST_IDS_IN_A_NAME = 8
MOVING_SUFFIXES = (".gif", ".gsd")
DEFAULT_FRAMES = 60


@click.command()
@click.argument("sweep_ids", metavar="ID...", nargs=-1, required=True)
@click.option("--out", metavar="F", help="A .png, .svg or .pdf file [default: ID.png].")
@click.option("--y", "--observable", "y", metavar="NAME", help="[default: the goal's, or mfpt]")
@click.option(
    "--x", metavar="NAME", help="An axis, a parameter or an observable [default: the longest axis]."
)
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
    "--point",
    type=click.IntRange(min=0),
    metavar="INDEX",
    multiple=True,
    help="Plot only this point, as for a curve such as --y msd; repeatable.",
)
@click.option(
    "--survival",
    type=click.IntRange(min=0),
    metavar="POINT",
    multiple=True,
    help="Short for --y survival --point POINT; repeatable.",
)
@service_options
def plot(
    sweep_ids: tuple[str, ...],
    out: str | None,
    at: tuple[str, ...],
    point: tuple[int, ...],
    survival: tuple[int, ...],
    connection: Connection,
    **options: Any,
) -> None:
    """Plot one sweep or several together, or their points' curves."""
    if out is not None:
        check_output(out, PICTURE_SUFFIXES)
    held = read_assignments(at, "at")
    if survival and (held or any(options[name] for name in ("y", "x", "by", "kind"))):
        raise InputError("goes with none of --y, --x, --by, --at and --kind", "survival")
    if survival:
        options["y"] = "survival"
    with connection.open(compute=False) as client:
        indices = (*point, *survival)
        found = [_fetch(client, client.sweep(each), indices, options["y"]) for each in sweep_ids]
    name = "-".join(each.sweep.id for each in found[:_MOST_IDS_IN_A_NAME])
    target = check_output(out or f"{name}.png", PICTURE_SUFFIXES)
    plot_results(found, target, at=held, **options)
    say(f"Wrote {target}")


def _fetch(client: Client, sweep: Sweep, indices: tuple[int, ...], y: str | None) -> Results:
    if not indices:
        return client.results(sweep, curves=False if y in (None, *sweep.observables) else None)
    points = []
    for index in indices:
        curves = [client.curve(sweep, index, name) for name in sweep.curves]
        present = {each.name: each for each in curves if each.x}
        points.append(replace(client.point(sweep, index), curves=present))
    return Results(sweep=sweep, points=tuple(points))


@dataclass(frozen=True)
class _Replayed:
    """The snapshots of a run, simulated anew for each iteration so that no frame is kept."""

    start: Callable[[], Iterator[Snapshot]]

    def __iter__(self) -> Iterator[Snapshot]:
        return self.start()


@click.command()
@click.argument("source")
@click.argument("params", metavar="[NAME=VALUE]...", nargs=-1)
@click.option(
    "--out",
    metavar="F",
    default="snapshot.png",
    help="A .png, .svg or .pdf picture, a .gif or a .gsd trajectory [default: snapshot.png].",
)
@click.option("--point", type=click.IntRange(min=0), default=0, metavar="I", help="[default: 0]")
@click.option("--seed", type=int, metavar="N", help="[default: the sweep's, or 0]")
@click.option(
    "--trail",
    type=float,
    metavar="T",
    help="Duration of the paths [default: 30 on a lattice, else 6].",
)
@click.option(
    "--frames",
    type=click.IntRange(1, 100_000),
    metavar="N",
    help=f"Frames of a GIF or trajectory [default: {DEFAULT_FRAMES}].",
)
@click.option("--interval", type=float, default=1, metavar="T", help="Between frames [default: 1].")
@service_options
def snapshot(
    source: str,
    params: tuple[str, ...],
    out: str,
    point: int,
    seed: int | None,
    trail: float | None,
    frames: int | None,
    interval: float,
    connection: Connection,
) -> None:
    """Draw or animate one run, or write its trajectory.

    SOURCE is a model's name, a sweep file or a sweep's id or name; --point picks a sweep's point.
    The run is made in this process, as in: chemosweep snapshot lattice N=120 update=sequential
    """
    target = check_output(out, (*PICTURE_SUFFIXES, *MOVING_SUFFIXES))
    suffix = target.suffix.lower()
    if frames is not None and suffix not in MOVING_SUFFIXES:
        raise InputError(f"needs an --out that ends in .gif or .gsd, got {out!r}", "frames")
    if suffix == ".gsd" and importlib.util.find_spec("gsd") is None:
        hint = 'in a clone, run: pip install ".[gsd]"'
        raise InputError(f"a trajectory needs gsd, from the extra chemosweep[gsd]; {hint}", "out")
    whole = _source_spec(source, connection)
    if point >= whole.count:
        raise InputError(f"must be from 0 to {whole.count - 1}, got {point}", "point")
    document: Json = {"model": whole.model, "params": whole.typed_at(point), "derive": whole.derive}
    document["seed"] = whole.seed_at(point)
    # Check again, now that the input files have been read and are protected.
    check_output(out, [suffix])
    spec = check_spec(with_changes(document, params, seed))
    if spec.sweep:
        raise InputError("must each have one value, since a snapshot shows one run", "params")
    model, given = get_model(spec.model), spec.given(0)
    resolved = model.resolve(given)
    roundings = model.roundings(given, resolved)
    for rounding in roundings:
        if rounding.warning:
            say(f"Warning: {rounding.warning}")
    is_steady = not begins_with_run(model, resolved)
    if trail is None:
        trail = 30 if model.on_lattice else 6
        # Without a warm-up, a film begins at t = 0. A single picture would show nothing there.
        trail = AtMost(trail) if is_steady or suffix in MOVING_SUFFIXES else trail
    elif is_steady and suffix != ".gsd" and trail > resolved.get("warmup", trail):
        say(f"Note: the warm-up of {resolved['warmup']:g} is lengthened to the trail's {trail:g}.")
    count = (frames or DEFAULT_FRAMES) if suffix in MOVING_SUFFIXES else 1
    options = {"interval": interval, "trail": 0 if suffix == ".gsd" else trail}
    states = _Replayed(
        lambda: islice(endless_snapshots(model, given, seed=spec.seed, **options), count)
    )
    if suffix == ".gsd":
        from chemosweep.files.trajectory import write_gsd

        ran = {each.name: each.ran for each in roundings}
        write_gsd(target, states, on_lattice=model.on_lattice, params=resolved | ran)
    else:
        from chemosweep.plots.snapshot_figure import save_snapshots

        save_snapshots(target, list(states) if count <= DEFAULT_FRAMES else states, model, given)
    say(f"Wrote {target}")


def _source_spec(source: str, connection: Connection) -> SweepSpec:
    """SOURCE as a file or a model, or else as a stored sweep.

    If it is none of these and looks like no id, the error is that for a missing file or model.
    """
    is_file = bool(Path(source).suffix)
    if not (Path(source).exists() if is_file else matches(source, all_models())):
        try:
            with connection.open(compute=False, plugins=()) as client:
                sweep = client.sweep(source)
        except InputError as error:
            if re.fullmatch(r"[0-9a-f-]+", source) or "could be any" in error.message:
                raise
        else:
            present = hash_of(get_model(sweep.model))
            if any(each.kind == "model" and each.sha256 != present for each in sweep.sources):
                say("Warning: the model's code has changed since this sweep was made.")
            # Parsing the stored spec as a sweep file could give other points than were stored.
            return SweepSpec.from_json(sweep.spec, sweep.search)
    return check_spec(read_spec(source) if is_file else {"model": source})
