"""What the API has a child process compute. A child loads this file, so it imports no server."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

import simcore
from service.errors import Conflict
from simcore.interface.model import begins_with_run
from simcore.interface.parameters import Params
from simcore.models.registry import get_model
from simcore.sampling.chunk_values import chunk_values
from simcore.sampling.lengths import ALL_FULL
from simcore.sampling.points import Point
from simcore.sampling.simulation import AtMost
from simcore.sampling.tallies import Tally
from simcore.time_grid import Floats
from sweepspec.replies import ChunksPage, ThinnedSnapshot
from sweepspec.reply_base import json_text
from sweepspec.spec import SweepSpec

SNAPSHOT_ADVICE = "use `chemosweep snapshot`, which has no time limit"
MOST_SEARCHERS = 2000
MOST_PATHS = 200
MOST_PATH_POINTS = 120
MOST_CELLS_A_SIDE = 256
LONGEST_TRAIL = 60


def as_json(job: Callable[[], object]) -> str:
    return json_text(job())


def chunks_page(
    point: Point,
    tallies: Mapping[int, list[Tally]],
    estimates: Mapping[str, simcore.Estimate],
    count: int,
    set_aside: int,
) -> ChunksPage:
    values = chunk_values(point, tallies, estimates, count=count, set_aside=set_aside)
    last = values.number[-1]
    return ChunksPage(**vars(values), chunks=count, next=last if last + 1 < count else None)


def snapshot(spec: SweepSpec, most_seconds: float) -> ThinnedSnapshot:
    """Of the spec's only point."""
    point = replace(spec.point(0), measure=(), lengths=ALL_FULL)
    # Like a snapshot, a full-length run goes through the whole warm-up.
    seconds = point.series("full")[0].cost().cpu_seconds
    if seconds > most_seconds:
        raise Conflict(f"a run of this point takes about {seconds:.0f} s; {SNAPSHOT_ADVICE}")
    model, params = point.model, point.params
    return thinned(simcore.snapshot(model, params, seed=point.seed, trail=_trail(model, params)))


def thinned(snapshot: simcore.Snapshot) -> ThinnedSnapshot:
    stride = max(1, math.ceil(len(snapshot.paths) / MOST_PATH_POINTS))
    # Counted from the newest, so that each path ends at its searcher.
    paths = snapshot.paths[::-stride, :MOST_PATHS][::-1].swapaxes(0, 1)
    field = snapshot.field
    reply: ThinnedSnapshot = {
        "box": float(snapshot.box),
        "searchers": len(snapshot.positions),
        "positions": _rounded(snapshot.positions[:MOST_SEARCHERS]),
        "headings": _rounded(snapshot.headings[:MOST_SEARCHERS]),
        "paths": _rounded(paths),
        "field": None if field is None else _coarsened(field).tolist(),
        "field_origin": 0.0 if field is None else -snapshot.box / len(field) / 2,
        "field_name": snapshot.field_name,
    }
    if snapshot.time:
        reply["time"] = snapshot.time
    if snapshot.solid is not None:
        # A block with any wall in it counts as a wall, so that a thin wall stays closed.
        reply["solid"] = (_coarsened(snapshot.solid.astype(float)) > 0).tolist()
    return reply


def _rounded(values: Floats) -> Any:
    return values.astype(float).round(3).tolist()


def _coarsened(field: Floats) -> Floats:
    """Means over blocks of cells, so that a thin trail fades but does not vanish."""
    edges = np.linspace(0, len(field), min(len(field), MOST_CELLS_A_SIDE) + 1).round().astype(int)
    sums = np.add.reduceat(np.add.reduceat(field.astype(float), edges[:-1], 0), edges[:-1], 1)
    return np.asarray(sums / np.outer(np.diff(edges), np.diff(edges)))


def _trail(model: str, params: Params) -> float:
    """Long enough to show the motion, and short enough to leave the field visible."""
    if params.get("N", 1) > MOST_SEARCHERS:
        return 0
    if get_model(model).on_lattice:
        if begins_with_run(get_model(model), params):
            return float(min(LONGEST_TRAIL, params["L"] // 3))
        return AtMost(LONGEST_TRAIL)
    speed = params.get("l_p") or 1
    return float(min(LONGEST_TRAIL, params["L"] / 2 / speed))
