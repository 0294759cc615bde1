"""The scheduler's rules, as pure functions.

A look at a point turns its first chunks into estimates, and tries the stop rule on them.
A slot is room in the pool for one running order.
"""

import json
import math
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from service.store.records import Change, PointRecord, Progress, Sampling
from simcore.sampling.points import Point
from simcore.sampling.series import RunResult
from simcore.sampling.stopping import Stop
from simcore.sampling.summary import summarize
from workers.orders import FailureKind

# In units of the setting `chunk_attempts`. An actor may be killed from outside, and a lost node
# is hardly ever the chunk's doing; but one that takes down every node must not do so for ever.
PATIENCE: Mapping[FailureKind, int] = {
    "raised": 1,
    "hung": 1,
    "crashed": 2,
    "lost": 10,
    "oversized": 1,
}
# Enough queued work to bridge one turn of the scheduler, and too little to delay an urgent sweep.
QUEUED_SECONDS_PER_SLOT = 0.5
# Bounds the pool's list of orders, which every turn goes through, where they cost next to nothing.
MOST_ORDERS_PER_SLOT = 256
# The early looks at a point take the scheduler some milliseconds. They are left out if the workers
# finish a point in less than this, and there are too many points for anyone to watch each.
QUICK_POINT_SECONDS = 0.05
MANY_POINTS = 100


def next_look(stop: Stop, checked: int, *, hurried: bool = False) -> int:
    """The count at which a point is looked at next. Looks below `min_chunks` are only for show.

    >>> [next_look(Stop(min_chunks=40), checked) for checked in (0, 1, 4, 8, 16, 32, 40)]
    [1, 4, 8, 16, 32, 40, 50]
    """
    if checked >= stop.min_chunks:
        return stop.next_count(checked)
    if hurried:
        return stop.min_chunks
    return min(max(2 * checked, 4) if checked else 1, stop.min_chunks)


def is_hurried(progress: Progress, stop: Stop, *, points: int, slots: int) -> bool:
    """Whether to leave out the looks below `min_chunks`. Never before the first results are up."""
    if points < MANY_POINTS or not progress.looked_at or not progress.chunks:
        return False
    point_seconds = stop.min_chunks * progress.cpu_seconds / progress.chunks
    return point_seconds < QUICK_POINT_SECONDS * max(slots, 1)


def look(
    point: Point,
    record: PointRecord,
    stop: Stop,
    chunks: Sequence[list[RunResult]],
    *,
    sharers: int,
    own_sweeps: Container[str | None],
) -> Change:
    """Advance a point over stored chunks, to the first scheduled count that meets the stop.

    Each chunk lists its runs, the main run first. A chunk counts as reused unless its main run was
    computed for one of `own_sweeps`. `sharers` points are known to use this point's references.
    """
    count = next_look(stop, record.checked)
    while True:
        following = next_look(stop, count)
        is_last = not count < following <= len(chunks)
        if is_last or count >= stop.min_chunks:
            summary = summarize(point, [[run.tally for run in chunk] for chunk in chunks[:count]])
            is_met = count >= stop.min_chunks and stop.is_met(summary)
            if is_met or is_last:
                break
        count = following
    expected = count if is_met else max(stop.expected_chunks(summary), following)
    seconds = math.fsum(sum(run.cpu_seconds for run in chunk) for chunk in chunks[:count])
    own = math.fsum(chunk[0].cpu_seconds for chunk in chunks[:count])
    share = own + (seconds - own) / sharers
    advanced = replace(
        record,
        state="done" if is_met else "running",
        checked=count,
        chunks=count,
        reused_chunks=sum(chunk[0].sweep_id not in own_sweeps for chunk in chunks[:count]),
        expected_chunks=expected,
        cpu_seconds=seconds,
        reference_seconds=seconds - own,
        seconds_to_go=share * (point.cost_ratio(count, expected) - 1),
        warnings=(*summary.warnings, *(stop.warnings(summary) if is_met else ())),
    )
    return Change(advanced, summary, _sampling(point, chunks[:count], summary.set_aside))


def _sampling(point: Point, chunks: Sequence[list[RunResult]], set_aside: int) -> Sampling:
    counts = point.lengths.counts(len(chunks))
    warmups = {length: point.series(length)[0].warmup for length in counts}
    software = sorted({run.software for chunk in chunks for run in chunk})
    return Sampling(counts, warmups, set_aside, list(map(json.loads, software)))


def is_hopeless(failures: Sequence[FailureKind], attempts: int) -> bool:
    """Whether a chunk has failed too often. Each kind of failure has its own allowance.

    >>> is_hopeless(["raised"] * 3, 3), is_hopeless(["raised", "raised", "lost", "lost"], 3)
    (True, False)
    """
    return any(failures.count(kind) >= attempts * PATIENCE[kind] for kind in PATIENCE)


def hang_timeout(expected_seconds: float) -> float:
    """Forecasts are rough, cores may be shared, and a node's first chunk has to compile."""
    return max(600.0, 50 * expected_seconds)


def has_room(*, orders: int, seconds: float, slots: int) -> bool:
    """Whether a pool that holds so many orders, worth so much CPU time, should get another."""
    slots = max(slots, 1)
    if orders < 2 * slots:
        return True
    return orders < MOST_ORDERS_PER_SLOT * slots and seconds < QUEUED_SECONDS_PER_SLOT * slots


def opening_charge(charges_of_peers: Iterable[float]) -> float:
    """A newcomer starts level with its least served peer: it neither waits nor takes over."""
    return min(charges_of_peers, default=0.0)
