"""Snapshots as a GSD trajectory, for OVITO and freud."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import gsd.hoomd
import numpy as np
from numpy.typing import NDArray

from chemosweep.files.outputs import replacing
from simcore import Snapshot


def write_gsd(
    path: Path,
    snapshots: Iterable[Snapshot],
    *,
    on_lattice: bool,
    params: Mapping[str, float | str],
) -> None:
    """One frame for each snapshot, in a two-dimensional box centred on the origin.

    The step is the frame's number; its time and field are in the log, under `chemosweep/`.
    So are `params`, under `chemosweep/params/`, with a word as its UTF-8 bytes.
    """
    with replacing(path) as draft, gsd.hoomd.open(draft, "w") as trajectory:
        for step, (snapshot, images) in enumerate(_with_images(snapshots)):
            frame = gsd.hoomd.Frame()
            frame.configuration.step = step
            frame.configuration.dimensions = 2
            frame.configuration.box = [snapshot.box, snapshot.box, 0, 0, 0, 0]
            _fill_particles(frame.particles, snapshot, images, diameter=1 if on_lattice else 2)
            frame.log["chemosweep/time"] = np.array([snapshot.time], dtype=np.float64)
            if snapshot.field is not None:
                frame.log["chemosweep/field"] = np.ascontiguousarray(snapshot.field, np.float32)
            for name, value in params.items():
                frame.log[f"chemosweep/params/{name}"] = (
                    np.frombuffer(value.encode(), np.uint8)
                    if isinstance(value, str)
                    else np.array([value], dtype=np.float64)
                )
            trajectory.append(frame)


def _with_images(snapshots: Iterable[Snapshot]) -> Iterator[tuple[Snapshot, NDArray[np.int64]]]:
    """Add the periodic image flags. A model that has none gets the minimum-image convention."""
    before, is_doubtful = None, False
    for snapshot in snapshots:
        if snapshot.images is not None:
            images = snapshot.images
        elif before is None:
            images = np.zeros(snapshot.positions.shape, np.int64)
        else:
            moves = (snapshot.positions - before) / snapshot.box
            images = images - np.rint(moves).astype(np.int64)
            is_doubtful |= bool((np.abs(moves - np.rint(moves)) > 1 / 4).any())
        before = snapshot.positions.copy()
        yield snapshot, images
    if is_doubtful:
        warnings.warn(
            "the model's snapshots have no `images`, and its searchers cross over a quarter of the "
            "box between frames, so the image flags may be wrong; use a shorter interval",
            stacklevel=2,
        )


def _fill_particles(
    particles: gsd.hoomd.ParticleData,
    snapshot: Snapshot,
    images: NDArray[np.int64],
    diameter: float,
) -> None:
    count, half_box = len(snapshot.positions), np.float32(snapshot.box / 2)
    centred = (snapshot.positions - snapshot.box / 2).astype(np.float32)
    # Rounding to single precision can land on the upper edge, which is outside the box.
    is_outside = centred >= half_box
    centred[is_outside] = -half_box
    zeros, half_turn = np.zeros(count), snapshot.headings / 2
    particles.N = count
    particles.types = ["searcher"]
    particles.position = np.column_stack([centred, zeros])
    particles.image = np.column_stack([images + is_outside, zeros]).astype(np.int32)
    particles.orientation = np.column_stack([np.cos(half_turn), zeros, zeros, np.sin(half_turn)])
    particles.diameter = np.full(count, diameter)
