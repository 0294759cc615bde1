"""The exponent ξ of a stretched exponential fitted to the survival curve."""

from simcore.interface.observable import Observable, PointData, Undefined
from simcore.statistics.estimate import Quantity
from simcore.statistics.jackknife import ALL
from simcore.statistics.survival import LOWEST_FITTED, fit_stretched_exponential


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
