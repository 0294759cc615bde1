"""Gathers how a sweep's estimates were made, from what was stored with them."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, select

from service.store import reading, schema_0001
from service.store.records import Sampling, SweepRecord, to_text
from service.store.tables import points
from sweepspec.replies import ChunksOfLength, Methods, PointResult, Spread, Sweep

PAGE = 2000


def gather(connection: Connection, sweep: SweepRecord, shown: Sweep) -> Methods:
    params: dict[str, set[Any]] = defaultdict(set)
    ran: dict[str, set[float]] = defaultdict(set)
    warmups: dict[str, set[float | None]] = defaultdict(set)
    chunks_of: Counter[str] = Counter()
    points_with: Counter[str] = Counter()
    software: dict[str, dict[str, str]] = {}
    seeds, counts = set(), set()
    for point, seed, sampling in _sampled_points(connection, sweep):
        for found, values in ((params, point.params), (ran, point.ran)):
            for name, value in values.items():
                found[name].add(value)
        is_steady = bool(point.params.get("warmup")) and not any(sampling.warmups.values())
        for length, warmup in sampling.warmups.items():
            warmups[length].add(None if is_steady else warmup)
        seeds.add(seed)
        counts.add(point.chunks)
        software |= {to_text(sorted(each.items())): each for each in sampling.software}
        chunks_of.update(sampling.chunks)
        points_with.update(sampling.chunks.keys())
        points_with.update(
            estimates=1,
            steady=is_steady,
            set_aside=bool(sampling.set_aside),
            warning=bool(point.warnings),
            bound=any(estimate.bound for estimate in point.estimates.values()),
        )
    return Methods(
        sweep=shown,
        points=points_with["estimates"],
        params={name: Spread.of(values) for name, values in params.items()},
        ran={name: Spread.of(ran[name]) for name in shown.rounded if name in ran},
        seeds=Spread.of(seeds),
        chunks=Spread.of(counts),
        lengths={
            length: ChunksOfLength(
                chunks=count, points=points_with[length], warmup=Spread.of(warmups[length] - {None})
            )
            for length, count in chunks_of.items()
        },
        steady=points_with["steady"],
        set_aside=points_with["set_aside"],
        warned=points_with["warning"],
        bounded=points_with["bound"],
        software=tuple(software[key] for key in sorted(software)),
        hashed_later=sweep.plugins.predates,
    )


def _sampled_points(
    connection: Connection, sweep: SweepRecord
) -> Iterator[tuple[PointResult, int, Sampling]]:
    """The points with estimates. Of repeats, which a goal may stop apart, the furthest counts."""
    own = points.c.sweep_id == sweep.id, points.c.chunks > 0
    keys = select(points.c.point_key, points.c.point_index).where(*own)
    furthest_last = connection.execute(keys.order_by(points.c.chunks, points.c.point_index.desc()))
    furthest = {row.point_key: row.point_index for row in furthest_last}
    query = select(*points.c["point_key", "seed", "sampling"]).where(*own)
    indices = sorted(furthest.values())
    for start in range(0, len(indices), PAGE):
        page = indices[start : start + PAGE]
        in_page = query.where(points.c.point_index.in_(page)).order_by(points.c.point_index)
        rows = connection.execute(in_page).all()
        for point, row in zip(reading.page(connection, sweep, page), rows, strict=True):
            if row.sampling:
                yield point, row.seed, Sampling(**json.loads(row.sampling))
            else:
                yield point, row.seed, schema_0001.sampling(connection, sweep, point, row.point_key)
