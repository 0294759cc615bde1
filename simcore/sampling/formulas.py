"""From the observables' formulas to values with errors and bounds."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.interface.observable import CurveObservable, Observable, PointData, Undefined
from simcore.observables import OBSERVABLES
from simcore.statistics.curves import CurveEstimate, CurveVariants
from simcore.statistics.estimate import Bound, Estimate, Unfinished, finite
from simcore.statistics.jackknife import ALL, EVEN, ODD, curve_errors, standard_error
from simcore.time_grid import Floats

Halves = tuple[float | None, float | None]
_Outcome = float | Unfinished | CurveVariants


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
        stderr = finite(standard_error(variants))
        may_rise, may_fall = _is_open(outcome)
        if may_rise and may_fall:
            raise Undefined("it rests on unfinished runs that could move it either way")
        bound: Bound = "lower" if may_rise else "upper" if may_fall else None
        even, odd = map(finite, variants[[EVEN, ODD]]) if len(variants) > 1 else (None, None)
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
        """Those of the observables that it needs which may move it by more than its error."""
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
                self._outcomes[name] = self._inheriting(observable, number)
        return self._outcomes[name]

    def _as_number(self, name: str, given: Any, *, is_measured: bool) -> float | Unfinished:
        number = given if isinstance(given, Unfinished) else Unfinished(given)
        variants = np.asarray(None if isinstance(number.variants, tuple) else number.variants)
        if variants.dtype.kind not in "biuf" or variants.shape not in ((), (self._variants,)):
            raise TypeError(
                f"the formula of {name} must give a real number for each jackknife variant, as "
                "data['mfpt'] has them. A curve is a CurveObservable"
            )
        if finite(variants.flat[ALL]) is None:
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

    def _inheriting(self, observable: Observable, own: float | Unfinished) -> float | Unfinished:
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
        """What its formula gives with each needed observable, in turn, at each of its extremes."""
        for name in observable.needs:
            for extreme in self._extremes(OBSERVABLES[name]):
                data = self.data_for(observable)
                yield name, observable.formula(replace(data, needed={**data.needed, name: extreme}))

    def _extremes(self, observable: Observable) -> Iterator[Floats | CurveVariants]:
        """Its values if the unfinished runs move it as far as they may."""
        outcome = self._outcome(observable)
        if isinstance(outcome, Unfinished):
            yield from (outcome.variants + each for each in (outcome.rise, -outcome.fall) if each)
        elif isinstance(observable, CurveObservable) and isinstance(outcome, CurveVariants):
            if continued := observable.continued(*outcome):
                yield CurveVariants(*continued)
            yield from (
                self._as_curve(observable.name, each) for _, each in self._moved(observable)
            )


def _is_open(number: Unfinished) -> tuple[bool, bool]:
    """Whether it may rise, and whether it may fall, by more than its error."""
    if not (number.rise or number.fall):
        return False, False
    stderr = finite(standard_error(number.variants)) or 0
    return number.rise > stderr, number.fall > stderr
