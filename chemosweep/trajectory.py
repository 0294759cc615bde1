"""Snapshots as a GSD trajectory, for OVITO and freud."""

from collections.abc import Sequence
from pathlib import Path

import gsd.hoomd
import numpy as np

from chemosweep.files import replacing
from simcore import Snapshot


def write_gsd(path: Path, snapshots: Sequence[Snapshot], *, on_lattice: bool) -> None:
    """One frame for each snapshot, in a two-dimensional box centred on the origin.

    The step is the frame's number; its time and field are in the log, under `chemosweep/`.
    """
    with replacing(path) as draft, gsd.hoomd.open(draft, "w") as trajectory:
        for step, snapshot in enumerate(snapshots):
            frame = gsd.hoomd.Frame()
            frame.configuration.step = step
            frame.configuration.dimensions = 2
            frame.configuration.box = [snapshot.box, snapshot.box, 0, 0, 0, 0]
            _fill_particles(frame.particles, snapshot, diameter=1 if on_lattice else 2)
            frame.log["chemosweep/time"] = np.array([snapshot.time], dtype=np.float64)
            if snapshot.field is not None:
                frame.log["chemosweep/field"] = np.ascontiguousarray(snapshot.field, np.float32)
            trajectory.append(frame)


def _fill_particles(particles: gsd.hoomd.ParticleData, snapshot: Snapshot, diameter: float) -> None:
    count, half_box = len(snapshot.positions), np.float32(snapshot.box / 2)
    centred = (snapshot.positions - snapshot.box / 2).astype(np.float32)
    # Rounding to single precision can land on the upper edge, which is outside the box.
    centred[centred >= half_box] = -half_box
    zeros, half_turn = np.zeros(count), snapshot.headings / 2
    particles.N = count
    particles.types = ["searcher"]
    particles.position = np.column_stack([centred, zeros])
    particles.orientation = np.column_stack([np.cos(half_turn), zeros, zeros, np.sin(half_turn)])
    particles.diameter = np.full(count, diameter)
