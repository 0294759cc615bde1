"""The command that draws one run, animates it, or writes its trajectory."""

import importlib.util
import re
from pathlib import Path

import click

import simcore
from chemosweep.cli import say
from chemosweep.cli.options import Connection, read_assignments, service_options
from chemosweep.client.records import Json
from chemosweep.client.specs import check_spec, match_name, read_spec
from chemosweep.errors import InputError
from chemosweep.files import PICTURE_SUFFIXES, check_output
from simcore.registry import get_model

MOVING_SUFFIXES = (".gif", ".gsd")
DEFAULT_FRAMES = 60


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

    SOURCE is a model's name, a sweep file or a sweep's id; --point picks a sweep's point.
    The run is made in this process, as in: chemosweep snapshot lattice N=120 beta=100
    """
    target = check_output(out, (*PICTURE_SUFFIXES, *MOVING_SUFFIXES))
    suffix = target.suffix.lower()
    if frames is not None and suffix not in MOVING_SUFFIXES:
        raise InputError(f"needs an --out that ends in .gif or .gsd, got {out!r}", "frames")
    if suffix == ".gsd" and importlib.util.find_spec("gsd") is None:
        hint = 'in a clone, run: pip install ".[gsd]"'
        raise InputError(f"a trajectory needs gsd, from the extra chemosweep[gsd]; {hint}", "out")
    document = _one_point(_source_document(source, connection), point, params)
    spec = check_spec(document if seed is None else {**document, "seed": seed})
    model, given = get_model(spec.model), spec.given(0)
    if trail is None:
        trail = 30 if model.on_lattice else 6
    states = simcore.snapshots(
        model.name,
        given,
        count=(frames or DEFAULT_FRAMES) if suffix in MOVING_SUFFIXES else 1,
        interval=interval,
        seed=spec.seed,
        trail=0 if suffix == ".gsd" else trail,
    )
    if suffix == ".gsd":
        from chemosweep.trajectory import write_gsd

        write_gsd(target, states, on_lattice=model.on_lattice)
    else:
        from chemosweep.plots.snapshot import save_snapshots

        save_snapshots(target, states, model, given)
    say(f"Wrote {target}")


def _source_document(source: str, connection: Connection) -> Json:
    if Path(source).suffix:
        return read_spec(source)
    if re.fullmatch(r"[0-9a-f-]+", source):
        with connection.open(compute=False) as client:
            return dict(client.sweep(source).spec)
    return {"model": source}


def _one_point(document: Json, index: int, changes: tuple[str, ...]) -> Json:
    spec = check_spec(document)
    if index >= spec.count:
        raise InputError(f"must be from 0 to {spec.count - 1}, got {index}", "point")
    names = [parameter.name for parameter in get_model(spec.model).parameters]
    changed = {
        match_name(name, names, "parameter", f"params.{name}"): value
        for name, value in read_assignments(changes, "params").items()
    }
    given = spec.given(index)
    if changed.keys() & {"N", "density"}:
        given = {name: value for name, value in given.items() if name not in ("N", "density")}
    return {"model": spec.model, "params": {**given, **changed}, "seed": spec.seed}
