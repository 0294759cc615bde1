"""From a point's tallies to its estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.interface.identity import canonical
from simcore.interface.observable import CurveObservable, PointData, Undefined
from simcore.observables import OBSERVABLES, is_curve, measured
from simcore.sampling import randomness, tally
from simcore.sampling.formulas import Formulas, Halves
from simcore.sampling.lengths import EARLY_CHUNKS, Weighing, by_length, weigh
from simcore.sampling.points import Point
from simcore.statistics.curves import CurveEstimate
from simcore.statistics.estimate import Estimate
from simcore.statistics.jackknife import FEW_CHUNKS
from simcore.statistics.pooling import Pooled, RunTally

_EMPTY = Estimate(None, None)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`halves` holds each value as the even and as the odd chunks alone give it.

    The first `set_aside` chunks do not count, and the error bars need `fewest_chunks` that do.
    `are_short` says that no chunk has the full length yet.
    """

    chunks: int
    estimates: dict[str, Estimate]
    halves: dict[str, Halves]
    warnings: tuple[str, ...]
    curves: dict[str, CurveEstimate]
    set_aside: int = 0
    fewest_chunks: int = 0
    are_short: bool = False


# An undefined value turns up as NaN or infinity, and is reported as such.
@np.errstate(all="ignore")
def summarize(point: Point, tallies: Sequence[Sequence[str]]) -> Summary:
    """Estimate every observable from the tallies of chunks 0 to n − 1, given in that order."""
    model = point.installed_model()
    chunks = [tally.decode_chunk(texts) for texts in tallies]
    runs, weighing = _pool(chunks, begins_short=point.begins_short)
    for role in (series.role for series in point.spot_checks):
        if made := [chunk[role] for chunk in chunks if role in chunk]:
            runs[role] = Pooled(made)
    params = canonical(model, point.params)
    data = PointData(model=model, params=params, main=runs.pop("main"), references=runs)
    estimates, curves, warnings = {}, {}, list(model.warnings(params))
    halves: dict[str, Halves] = {}
    if weighing.doubt:
        warnings.append(f"the runs so far are short, and {weighing.doubt}: full ones are to follow")
    if point.hashes.model:
        warnings += randomness.warnings(chunks)
    formulas = Formulas(data)
    for name in measured(model, point.measure):
        observable, estimate = OBSERVABLES[name], _EMPTY
        try:
            if isinstance(observable, CurveObservable):
                curves[name] = formulas.curve(observable)
                for each in formulas.unfinished_needs(observable):
                    flaw = "unfinished" if is_curve(each) else "only a bound"
                    warnings.append(f"{name} rests on {each}, which is {flaw}")
            else:
                estimates[name], halves[name] = estimate, (None, None)
                estimate, halves[name] = formulas.estimate(observable)
                if estimate.stderr is None and len(chunks) > 1:
                    warnings.append(f"{name} has no error bar: it rests on a single chunk")
                # In doubt it would not cover the truth, and could make a goal drop a better point.
                is_doubted = weighing.doubt and estimate.stderr
                estimates[name] = replace(estimate, stderr=None) if is_doubted else estimate
        except Undefined as reason:
            warnings.append(f"{name} is undefined: {reason}")
        else:
            warnings += observable.warnings(formulas.data_for(observable), estimate)
    if len(chunks) < FEW_CHUNKS:
        rough = f"error bars from fewer than {FEW_CHUNKS} chunks are rough"
        few = rough if len(chunks) > 1 else "one chunk gives no error bars"
        may_band = any(series.role != randomness.ROLE for series in point.spot_checks)
        warnings.append(f"{few}, and so few do not check the warmup" if may_band else few)
    return Summary(
        chunks=len(chunks),
        estimates=estimates,
        halves=halves,
        warnings=tuple(warnings),
        curves=curves,
        set_aside=weighing.set_aside,
        fewest_chunks=model.fewest_chunks(params),
        are_short=point.begins_short and len(chunks) <= EARLY_CHUNKS,
    )


def _pool(
    chunks: Sequence[Mapping[str, RunTally]], *, begins_short: bool
) -> tuple[dict[str, Pooled], Weighing]:
    weighing, runs = Weighing(), {}
    if begins_short:
        chunks = by_length(chunks)
        main = [chunk["main"] for chunk in chunks]
        early = Pooled(main[:EARLY_CHUNKS])
        weighing = weigh(main, early)
        runs = {"main": early} if len(chunks) <= EARLY_CHUNKS else {}
    used = chunks if weighing.doubt else chunks[weighing.set_aside :]
    for role in set(used[0]).intersection(*used) - set(runs):
        runs[role] = Pooled([chunk[role] for chunk in used], weighing.weights)
    return runs, weighing
