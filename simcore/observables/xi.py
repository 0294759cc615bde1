"""The exponent ξ of a stretched exponential fitted to the survival curve.

On the lattice the fit takes whole times. Where these are few, ξ jumps as noise lets one more in at
an end. The jackknife cannot see that, so half of such a jump is added: two errors then span it.
"""

from simcore.interface.observable import Observable, PointData, Undefined
from simcore.statistics.estimate import Quantity
from simcore.statistics.pooling import ALL, widened
from simcore.statistics.survival import LOWEST_FITTED, fit_stretched_exponential, largest_jump

# S(t) errs by more than so many standard errors, to a given side, in about 1% of the points.
_ERRORS_OF_CURVE = 2.5


class StretchingExponent(Observable):
    name = "xi"
    description = "Stretching exponent of the survival curve"
    symbol = r"\xi"
    always = True

    def formula(self, data: PointData) -> Quantity:
        discrete = data.model.on_lattice
        if fit := fit_stretched_exponential(data.main, discrete=discrete):
            jump = largest_jump(data.main, _ERRORS_OF_CURVE) if discrete else 0.0
            return widened(fit.exponent, jump / 2)
        if data.main["censored"][ALL] > LOWEST_FITTED:
            raise Undefined("the searches were cut off before S(t) fell to 0.01")
        raise Undefined("fewer than three times have S(t) falling between 0.9 and 0.01")
