"""Evaluating a point: turning its first chunks into estimates, and trying the stop rule on them."""

import json
import math
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import replace

from sqlalchemy import Connection

from service.scheduler.open_points import OpenPoint, OpenSeries, next_evaluation, source_of
from service.store import runs
from service.store.points import Outdated
from service.store.records import Change, Sampling
from service.store.runs import StoredSeries
from simcore.sampling.series import RunResult
from simcore.sampling.summary import summarize


class ChunkReader:
    """Reads the first `counts[point]` chunks of several points together, in a few queries."""

    def __init__(
        self, connection: Connection, sweep_id: str, counts: Mapping[OpenPoint, int]
    ) -> None:
        #: For the key of each source, the number below which its runs were read.
        self.ends: dict[str, int] = {}
        references: set[str] = set()
        for point, count in counts.items():
            references.update(each.series.key for each in point.references(count))
            for source, end in point.sources(count):
                self.ends[source.key] = max(self.ends.get(source.key, 0), end)
        self.runs = runs.load(connection, self.ends)
        # The CPU time that the sweep's total holds for each series of references.
        self._counted = runs.reference_seconds(connection, sweep_id, references)
        self.newly_counted: dict[StoredSeries, float] = {}

    def chunks(self, point: OpenPoint, count: int) -> list[list[RunResult]]:
        """The runs of each chunk, the main run first."""
        chunks = map(point.chunk, range(count))
        return [[self._run(series, number) for series in parts] for parts, number in chunks]

    def count_references(self, point: OpenPoint, count: int) -> float:
        """The CPU time of the point's reference runs that the sweep's total does not hold yet."""
        if not point.references(count):
            return 0.0
        used = defaultdict(list)
        for parts, number in map(point.chunk, range(count)):
            for reference in parts[1:]:
                used[reference].append(self._run(reference, number).cpu_seconds)
        added = 0.0
        for reference, times in used.items():
            seconds = math.fsum(times)
            if seconds > (before := self._counted.get(reference.series.key, 0.0)):
                self._counted[reference.series.key] = seconds
                self.newly_counted[source_of(reference.series)] = seconds
                added += seconds - before
        return added

    def _run(self, series: OpenSeries, number: int) -> RunResult:
        run = self.runs.get((series.stored[number].key, number))
        if run is None:
            # The run has just been deleted, with the sweep that it was computed for.
            raise Outdated
        return run


def evaluate(
    opened: OpenPoint, chunks: list[list[RunResult]], own_sweeps: Container[str | None]
) -> Change:
    """Advance a point to the first scheduled count that meets its stop, or as far as `chunks` go.

    A chunk counts as reused unless its main run was computed for one of `own_sweeps`.
    """
    point, stop = opened.point, opened.stop
    tallies = [[run.tally for run in chunk] for chunk in chunks]
    count = next_evaluation(stop, opened.record.checked)
    # Try each scheduled count in order, so that the result does not depend on how many chunks have
    # arrived. Of the previews, only the last is summarized.
    while True:
        following = next_evaluation(stop, count)
        is_last_stored = not count < following <= len(chunks)
        if is_last_stored or count >= stop.min_chunks:
            summary = summarize(point, tallies[:count])
            is_met = count >= stop.min_chunks and stop.is_met(summary)
            if is_met or is_last_stored:
                break
        count = following
    used = chunks[:count]
    expected = count if is_met else max(stop.expected_chunks(summary), following)
    seconds = math.fsum(sum(run.cpu_seconds for run in chunk) for chunk in used)
    main_seconds = math.fsum(chunk[0].cpu_seconds for chunk in used)
    # In the forecast, the open points that use the same references share their cost.
    sharers = min((len(reference.users) for reference in opened.references(1)), default=1)
    share = main_seconds + (seconds - main_seconds) / sharers
    record = replace(
        opened.record,
        state="done" if is_met else "running",
        checked=count,
        chunks=count,
        reused_chunks=sum(chunk[0].sweep_id not in own_sweeps for chunk in used),
        expected_chunks=expected,
        cpu_seconds=seconds,
        reference_seconds=seconds - main_seconds,
        seconds_to_go=share * (point.cost_ratio(count, expected) - 1),
        warnings=(*opened.warnings, *summary.warnings, *(stop.warnings(summary) if is_met else ())),
    )
    lengths = point.lengths.counts(count)
    warmups = {length: point.series(length)[0].warmup for length in lengths}
    software = map(json.loads, sorted({run.software for chunk in used for run in chunk}))
    return Change(record, summary, Sampling(lengths, warmups, summary.set_aside, list(software)))
