"""The exponent ξ of a stretched exponential fitted to the survival curve."""

from collections.abc import Iterator

from simcore.interface.observable import Observable, PointData, Undefined
from simcore.statistics.estimate import Estimate, Quantity
from simcore.statistics.jackknife import ALL, FEW_CHUNKS
from simcore.statistics.survival import LOWEST_FITTED, fit_stretched_exponential, rival_exponents

# S is hardly ever off by more than the first, and a jump of the second leaves the error bar.
_ERRORS_OF_CURVE, _ERRORS_OF_JUMP = 3, 2


class StretchingExponent(Observable):
    name = "xi"
    description = "Stretching exponent of the survival curve"
    symbol = r"\xi"
    always = True

    def formula(self, data: PointData) -> Quantity:
        if fit := fit_stretched_exponential(data.main, discrete=data.model.on_lattice):
            return fit.exponent
        if data.main["censored"][ALL] > LOWEST_FITTED:
            raise Undefined("the searches were cut off before S(t) fell to 0.01")
        raise Undefined("fewer than three times have S(t) falling between 0.9 and 0.01")

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        if not (data.model.on_lattice and estimate.value and estimate.stderr):
            return
        # Fewer chunks have a warning of their own, and a search's trials would drown all others.
        if data.main.chunks < FEW_CHUNKS:
            return
        for rival in rival_exponents(data.main, _ERRORS_OF_CURVE):
            if abs(rival - estimate.value) > _ERRORS_OF_JUMP * estimate.stderr:
                yield (
                    f"xi may as well be {rival:.4f}: its fit has few times, and whether the one at "
                    "an end belongs to it lies within the error of S(t)"
                )
