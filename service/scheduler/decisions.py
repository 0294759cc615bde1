"""The scheduler's rules, as pure functions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from service.store.chunks import StoredChunk
from service.store.records import Change, PointRecord
from simcore.chunks import Point
from simcore.estimates import summarize
from simcore.stopping import Stop
from workers.jobs import FailureKind

# In units of the setting `chunk_attempts`. An actor may be killed from outside, and a lost node
# is hardly ever the chunk's doing; but one that takes down every node must not do so for ever.
PATIENCE: Mapping[FailureKind, int] = {"raised": 1, "hung": 1, "crashed": 2, "lost": 10}
# Enough queued work to bridge one turn of the scheduler, and too little to delay an urgent sweep.
QUEUED_SECONDS_PER_SLOT = 0.5
MOST_JOBS_PER_SLOT = 256


def next_look(stop: Stop, checked: int) -> int:
    """The count at which a point is looked at next. Looks below `min_chunks` are only for show.

    >>> [next_look(Stop(min_chunks=40), checked) for checked in (0, 1, 4, 8, 16, 32, 40)]
    [1, 4, 8, 16, 32, 40, 50]
    """
    if checked >= stop.min_chunks:
        return stop.next_count(checked)
    return min(max(2 * checked, 4) if checked else 1, stop.min_chunks)


def look(point: Point, record: PointRecord, stop: Stop, chunks: Sequence[StoredChunk]) -> Change:
    """Advance a point over stored chunks, to the first scheduled count that meets the stop."""
    count = next_look(stop, record.checked)
    while True:
        following = next_look(stop, count)
        is_last = not count < following <= len(chunks)
        if is_last or count >= stop.min_chunks:
            summary = summarize(point, [chunk.tally for chunk in chunks[:count]])
            is_met = count >= stop.min_chunks and stop.is_met(summary)
            if is_met or is_last:
                break
        count = following
    advanced = replace(
        record,
        state="done" if is_met else "running",
        checked=count,
        chunks=count,
        expected_chunks=count if is_met else max(stop.expected_chunks(summary), following),
        cpu_seconds=math.fsum(chunk.cpu_seconds for chunk in chunks[:count]),
        warnings=(*summary.warnings, *(stop.warnings(summary) if is_met else ())),
    )
    return Change(advanced, summary)


def is_hopeless(failures: Sequence[FailureKind], attempts: int) -> bool:
    """Whether a chunk has failed too often. Each kind of failure has its own allowance.

    >>> is_hopeless(["raised"] * 3, 3), is_hopeless(["raised", "raised", "lost", "lost"], 3)
    (True, False)
    """
    return any(failures.count(kind) >= attempts * PATIENCE[kind] for kind in PATIENCE)


def hang_timeout(expected_seconds: float) -> float:
    """Forecasts are rough, cores may be shared, and a node's first chunk has to compile."""
    return max(600.0, 50 * expected_seconds)


def has_room(*, jobs: int, seconds: float, slots: int) -> bool:
    """Whether a pool that holds so many jobs, worth so much CPU time, should get another."""
    slots = max(slots, 1)
    if jobs < 2 * slots:
        return True
    return jobs < MOST_JOBS_PER_SLOT * slots and seconds < QUEUED_SECONDS_PER_SLOT * slots


def opening_charge(charges_of_peers: Iterable[float]) -> float:
    """A newcomer starts level with its least served peer: it neither waits nor takes over."""
    return min(charges_of_peers, default=0.0)
