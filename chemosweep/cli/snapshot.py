"""The command that draws one run, animates it, or writes its trajectory."""

import importlib.util
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import click

from chemosweep.cli import say
from chemosweep.cli.options import Connection, service_options, with_changes
from chemosweep.client.specs import check_spec, read_spec
from chemosweep.files.outputs import PICTURE_SUFFIXES, check_output
from simcore import InputError, Snapshot
from simcore.models.registry import all_models, get_model
from simcore.sampling.simulation import AtMost, endless_snapshots
from simcore.usercode.loaded import hash_of
from sweepspec.reply_base import Json
from sweepspec.spec import SweepSpec
from sweepspec.spec.names import matches

MOVING_SUFFIXES = (".gif", ".gsd")
DEFAULT_FRAMES = 60


@dataclass(frozen=True)
class _Replayed:
    """A run that is made anew each time that it is gone through, so that no frame is kept."""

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
    document = _one_point(_source_spec(source, connection), point)
    # Only now is it known which files are inputs.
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
    if trail is None:
        trail = AtMost(30 if model.on_lattice else 6)
    elif suffix != ".gsd" and trail > resolved.get("warmup", trail):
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
    """A file or a model outranks a sweep of that name, and is blamed if nothing fits."""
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
            # Not read anew as a sweep file, which could give it other points than it has.
            return SweepSpec.from_json(sweep.spec, sweep.search)
    return check_spec(read_spec(source) if is_file else {"model": source})


def _one_point(spec: SweepSpec, index: int) -> Json:
    if index >= spec.count:
        raise InputError(f"must be from 0 to {spec.count - 1}, got {index}", "point")
    return {"model": spec.model, "params": spec.given(index), "seed": spec.seed_at(index)}
