"""From a point's tallies to its estimates: pool the chunks, then apply each formula."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simcore.interface.model import begins_with_run, canonical, start_of, traits_of
from simcore.interface.observable import CurveObservable, Observable, PointData, Undefined
from simcore.models.lattice.base import LatticeModel
from simcore.observables import OBSERVABLES, is_curve, measured, reads_field
from simcore.sampling import randomness
from simcore.sampling.lengths import ALL_FULL, Chunks, Lengths
from simcore.sampling.points import Point
from simcore.sampling.tallies import Tally, decode_chunk
from simcore.statistics.curves import CurveEstimate, CurveVariants
from simcore.statistics.estimate import Bound, Estimate, Unfinished
from simcore.statistics.pooling import (
    ALL,
    EVEN,
    FEW_CHUNKS,
    ODD,
    Pooled,
    curve_errors,
    standard_error,
)
from simcore.time_grid import Floats

Halves = tuple[float | None, float | None]
_Outcome = float | Unfinished | CurveVariants
_EMPTY = Estimate(None, None)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`halves` holds each value as the even and as the odd chunks alone give it.

    The first `set_aside` chunks do not count, and the error bars need `fewest_chunks` that do.
    """

    chunks: int
    estimates: dict[str, Estimate]
    halves: dict[str, Halves]
    warnings: tuple[str, ...]
    curves: dict[str, CurveEstimate]
    set_aside: int = 0
    fewest_chunks: int = 0
    lengths: Lengths = ALL_FULL


def summarize(point: Point, tallies: Sequence[Sequence[Tally]]) -> Summary:
    """Estimate every observable from the tallies of chunks 0 to n − 1, given in that order."""
    return summarize_chunks(point, [decode_chunk(each) for each in tallies])


# An undefined value turns up as NaN or infinity, and is reported as such.
@np.errstate(all="ignore")
def summarize_chunks(point: Point, chunks: Chunks, only: Container[str] | None = None) -> Summary:
    """As `summarize`, of decoded chunks. With `only`, just those estimates, and few warnings."""
    model = point.installed_model()
    runs, set_aside, provisional = point.lengths.pool(chunks)
    for role in (series.role for series in point.spot_checks):
        if made := [chunk[role] for chunk in chunks if role in chunk]:
            runs[role] = Pooled(made)
    params = canonical(model, point.params)
    data = PointData(model=model, params=params, main=runs.pop("main"), references=runs)
    estimates, curves, warnings = {}, {}, list(model.warnings(params))
    halves: dict[str, Halves] = {}
    if provisional:
        warnings.append(provisional)
    if point.hashes.model:
        warnings += randomness.warnings(chunks)
    formulas = Formulas(data)
    for name in measured(model, point.measure, start_of(model, params)):
        if only is not None and name not in only:
            continue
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
                # A provisional error bar may miss the truth, and make a goal drop a better point.
                is_withheld = provisional and estimate.stderr
                estimates[name] = replace(estimate, stderr=None) if is_withheld else estimate
        except Undefined as reason:
            warnings.append(f"{name} is undefined: {reason}")
        else:
            if only is None:
                warnings += observable.warnings(formulas.data_for(observable), estimate)
    for name in filter(reads_field, point.measure):
        if cause := _unsettled_field(data):
            warnings.append(f"{cause}, and {name} reads it")
    if len(chunks) < FEW_CHUNKS:
        rough = f"error bars from fewer than {FEW_CHUNKS} chunks are rough"
        few = rough if len(chunks) > 1 else "one chunk gives no error bars"
        warnings.append(f"{few}, and so few do not check the warmup" if point.spot_checks else few)
    return Summary(
        chunks=len(chunks),
        estimates=estimates,
        halves=halves,
        warnings=tuple(warnings),
        curves=curves,
        set_aside=set_aside,
        fewest_chunks=model.fewest_chunks(params),
        lengths=point.lengths,
    )


class Formulas:
    """Evaluates the observables of one point, each once and after those that it needs."""

    def __init__(self, data: PointData) -> None:
        self._data, self._variants = data, len(data.main["mean"])
        self._outcomes: dict[str, _Outcome] = {}

    def data_for(self, observable: Observable) -> PointData:
        if not observable.needs:
            return self._data
        needed: dict[str, Any] = {}
        for name in observable.needs:
            try:
                outcome = self._outcome(OBSERVABLES[name])
            except Undefined:
                raise Undefined(f"it needs {name}, which is undefined") from None
            # A formula may change its arrays in place.
            if isinstance(outcome, CurveVariants):
                needed[name] = CurveVariants(outcome.x.copy(), outcome.values.copy())
            else:
                needed[name] = outcome if isinstance(outcome, float) else outcome.variants.copy()
        return replace(self._data, needed=needed)

    def estimate(self, observable: Observable) -> tuple[Estimate, Halves]:
        outcome = self._outcome(observable)
        assert not isinstance(outcome, CurveVariants)
        if isinstance(outcome, float):
            return Estimate(outcome, 0.0), (outcome, outcome)
        variants = outcome.variants
        stderr = _finite(standard_error(variants))
        may_rise, may_fall = _may_move(outcome)
        if may_rise and may_fall:
            raise Undefined("it rests on unfinished runs that could move it either way")
        bound: Bound = "lower" if may_rise else "upper" if may_fall else None
        even, odd = map(_finite, variants[[EVEN, ODD]]) if len(variants) > 1 else (None, None)
        return Estimate(float(variants[ALL]), stderr, bound), (even, odd)

    def curve(self, observable: CurveObservable) -> CurveEstimate:
        outcome = self._outcome(observable)
        assert isinstance(outcome, CurveVariants)
        x, values = outcome
        fit = {
            name: float(each)
            for name, each in (observable.fit(self.data_for(observable)) or {}).items()
        }
        is_fitted = fit and all(map(math.isfinite, fit.values()))
        return CurveEstimate(
            x=x, value=values[ALL], stderr=curve_errors(values), fit=fit if is_fitted else None
        )

    def unfinished_needs(self, observable: CurveObservable) -> list[str]:
        """The needed observables whose unfinished runs may move the curve beyond its error."""
        curve, names = self._outcome(observable), []
        assert isinstance(curve, CurveVariants)
        for name, given in self._moved(observable):
            x, values = self._as_curve(observable.name, given)
            _, here, there = np.intersect1d(curve.x, x, return_indices=True)
            errors = curve_errors(curve.values[:, here])
            change = abs(values[ALL, there] - curve.values[ALL, here])
            # Where x itself has moved, little or nothing is left to compare.
            if len(here) < len(curve.x) or (change > (0 if errors is None else errors)).any():
                names.append(name)
        return list(dict.fromkeys(names))

    def _outcome(self, observable: Observable) -> _Outcome:
        name = observable.name
        if name not in self._outcomes:
            data = self.data_for(observable)
            reads = data._reads
            given = observable.formula(data)
            if isinstance(observable, CurveObservable):
                self._outcomes[name] = self._as_curve(name, given)
            else:
                number = self._as_number(name, given, is_measured=data._reads > reads)
                self._outcomes[name] = self._with_bounds_of_needs(observable, number)
        return self._outcomes[name]

    def _as_number(self, name: str, given: Any, *, is_measured: bool) -> float | Unfinished:
        number = given if isinstance(given, Unfinished) else Unfinished(given)
        variants = np.asarray(None if isinstance(number.variants, tuple) else number.variants)
        if variants.dtype.kind not in "biuf" or variants.shape not in ((), (self._variants,)):
            raise TypeError(
                f"the formula of {name} must give a real number for each jackknife variant, as "
                "data['mfpt'] has them. A curve is a CurveObservable"
            )
        if _finite(variants.flat[ALL]) is None:
            raise Undefined("its formula has no finite value")
        if variants.ndim:
            return number._replace(variants=variants.astype(np.float64))
        if is_measured:
            raise TypeError(
                f"the formula of {name} makes one plain number of measured arrays, which loses the "
                "error bar. Keep their first axis, the jackknife variants: sum with axis=1"
            )
        return float(variants)

    def _as_curve(self, name: str, given: Any) -> CurveVariants:
        variants = self._variants
        is_pair = isinstance(given, tuple) and len(given) == 2
        if is_pair and any(map(np.iscomplexobj, given)):
            raise TypeError(f"the formula of {name} must give real numbers: take abs or .real")
        x, values = (np.asarray(each, np.float64) for each in (given if is_pair else (0, 0)))
        if x.ndim != 1 or values.shape != (variants, len(x)):
            shapes = f", but their shapes are {x.shape} and {values.shape}" if is_pair else ""
            raise TypeError(
                f"the formula of {name} must give x, and values with a column for each x and a "
                f"row for each of the {variants} jackknife variants{shapes}"
            )
        is_defined = np.isfinite(x) & np.isfinite(values).all(axis=0)
        if not is_defined.any():
            raise Undefined("its formula has no finite value")
        if is_defined.all():
            return CurveVariants(x, values)
        return CurveVariants(x[is_defined], values[:, is_defined])

    def _with_bounds_of_needs(
        self, observable: Observable, own: float | Unfinished
    ) -> float | Unfinished:
        """Add how far the value moves if each needed one moves as far as it may."""
        if isinstance(own, float):
            return own
        variants, rise, fall = own
        for name, given in self._moved(observable):
            moved = np.ravel(given.variants if isinstance(given, Unfinished) else given)[ALL]
            if np.isnan(change := moved - variants[ALL]):
                raise Undefined(f"it needs {name}, which is too far from finished")
            rise, fall = rise + max(change, 0), fall + max(-change, 0)
        return Unfinished(variants, rise, fall)

    def _moved(self, observable: Observable) -> Iterator[tuple[str, Any]]:
        """What the formula gives with each needed observable, in turn, at each extreme."""
        for name in observable.needs:
            for extreme in self._extremes(OBSERVABLES[name]):
                data = self.data_for(observable)
                yield name, observable.formula(replace(data, needed={**data.needed, name: extreme}))

    def _extremes(self, observable: Observable) -> Iterator[Floats | CurveVariants]:
        """The observable's values if the unfinished runs move it as far as they may."""
        outcome = self._outcome(observable)
        if isinstance(outcome, Unfinished):
            yield from (outcome.variants + each for each in (outcome.rise, -outcome.fall) if each)
        elif isinstance(observable, CurveObservable) and isinstance(outcome, CurveVariants):
            if continued := observable.continued(*outcome):
                yield CurveVariants(*continued)
            yield from (
                self._as_curve(observable.name, each) for _, each in self._moved(observable)
            )


def _may_move(number: Unfinished) -> tuple[bool, bool]:
    """Whether the number may rise, and whether it may fall, by more than its error."""
    if not (number.rise or number.fall):
        return False, False
    stderr = _finite(standard_error(number.variants)) or 0
    return number.rise > stderr, number.fall > stderr


def _finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


def _unsettled_field(data: PointData) -> str | None:
    """Why the field of a steady point may not be steady."""
    model, params, traits = data.model, data.params, traits_of(data.model)
    if begins_with_run(model, params):
        return None
    if params.get("alpha_c") == 0:
        return "with alpha_c = 0 the mean of c grows for ever"
    # For the paper's step in a plain box, the replay makes up a past.
    if isinstance(model, LatticeModel) and (traits.has_own_step or traits.has_solid_sites):
        is_unwarmed = model.starts_steady(params) and model.memory_time(params) > 0
        return "starts_steady skips the warm-up of the field" if is_unwarmed else None
    return None
