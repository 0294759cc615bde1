"""What the scheduler has a child process compute: all that calls a model or a formula.

A child loads this file, so it imports no SQL.
"""

import json
import math
from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from service.store.records import Change, Findings, PointRecord, Sampling, SweepRecord, values_of
from simcore.interface.model import canonical
from simcore.interface.search import Length
from simcore.observables import BUILT_IN
from simcore.sampling.points import Point
from simcore.sampling.series import RunResult, Series
from simcore.sampling.stopping import MOST_CHUNKS, Stop, summarize_until
from simcore.statistics.curves import pack_curves


class ResolvedPoint(NamedTuple):
    """A point with all that the scheduler needs to know of its model.

    The model asks for `fewest_chunks`. `ran` holds the values after rounding, for a user's model,
    which a reader may lack.
    """

    point: Point
    series: dict[Length, list[Series]]
    fewest_chunks: int
    warnings: tuple[str, ...]
    ran: dict[str, float] | None


def resolve(sweep: SweepRecord, record: PointRecord) -> ResolvedPoint:
    """The spec of `sweep` holds only the record's point."""
    # An installed plug-in may have been edited before this process loaded it.
    sweep.require_model()
    point = sweep.point(0)
    model = point.installed_model()
    roundings = model.roundings(sweep.spec.given(0), point.params)
    if record.key:
        # A stored point keeps its parameters, to the last digit.
        point = replace(point, params=record.params)
    series = {length: point.series(length) for length in point.lengths.counts(MOST_CHUNKS)}
    # Keys and costs are cached in the objects, and travel with them.
    _ = point.key, [(each.key, each.cost()) for alike in series.values() for each in alike]
    warnings = tuple(each.warning for each in roundings if each.warning)
    ran = values_of(roundings) if sweep.plugins.model and roundings else None
    fewest = model.fewest_chunks(canonical(model, point.params))
    return ResolvedPoint(point, series, fewest, warnings, ran)


def next_evaluation(stop: Stop, checked: int, *, last_preview: float = math.inf) -> int:
    """The count of chunks at which a point is evaluated next, after the count `checked`.

    Evaluations below `min_chunks` are previews: they show early estimates, and cannot end a point.

    >>> [next_evaluation(Stop(min_chunks=40), checked) for checked in (0, 1, 4, 8, 16, 32, 40)]
    [1, 4, 8, 16, 32, 40, 50]
    >>> [next_evaluation(Stop(), checked, last_preview=1) for checked in (0, 1, 16)]
    [1, 16, 20]
    """
    if checked >= stop.min_chunks:
        return stop.next_count(checked)
    preview = max(2 * checked, 4) if checked else 1
    return preview if preview <= min(last_preview, stop.min_chunks) else stop.min_chunks


def evaluate(
    resolved: ResolvedPoint,
    record: PointRecord,
    stop: Stop,
    chunks: list[list[RunResult]],
    own_sweeps: Container[str | None],
    sharers: int,
) -> Change:
    """Advance a point to the first scheduled count that meets its stop, or as far as `chunks` go.

    A chunk counts as reused unless its main run was computed for one of `own_sweeps`. In the
    forecast, so many `sharers` split the cost of the references.
    """
    point = resolved.point
    point.hashes.verify(point.installed_model())
    # Each scheduled count is tried in order, so the result does not depend on how many chunks
    # have arrived.
    counts = [next_evaluation(stop, record.checked)]
    while counts[-1] < (following := next_evaluation(stop, counts[-1])) <= len(chunks):
        counts.append(following)
    tallies = [[run.tally for run in chunk] for chunk in chunks]
    least = min(stop.least_count(resolved.fewest_chunks), counts[-1])
    summary, is_met = summarize_until(point, stop, tallies, [n for n in counts if n >= least])
    count = summary.chunks
    used = chunks[:count]
    expected = count if is_met else max(stop.expected_chunks(summary), following)
    seconds = math.fsum(sum(run.cpu_seconds for run in chunk) for chunk in used)
    main_seconds = math.fsum(chunk[0].cpu_seconds for chunk in used)
    share = main_seconds + (seconds - main_seconds) / sharers
    warnings = (*summary.warnings, *(stop.warnings(summary) if is_met else ()))
    record = replace(
        record,
        state="done" if is_met else "running",
        checked=count,
        chunks=count,
        reused_chunks=sum(chunk[0].sweep_id not in own_sweeps for chunk in used),
        expected_chunks=expected,
        cpu_seconds=seconds,
        reference_seconds=seconds - main_seconds,
        seconds_to_go=share * (point.cost_ratio(count, expected) - 1),
        warnings=(*resolved.warnings, *warnings),
    )
    lengths = point.lengths.counts(count)
    warmups = {length: resolved.series[length][0].warmup for length in lengths}
    software = map(json.loads, sorted({run.software for chunk in used for run in chunk}))
    sampling = Sampling(lengths, warmups, summary.set_aside, list(software), resolved.ran)
    # The built-in curves come from tallies of seven digits, so single precision holds them.
    curves = pack_curves(summary.curves, single=BUILT_IN)
    return Change(record, Findings(summary.estimates, summary.halves, curves, sampling))
