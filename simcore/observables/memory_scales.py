"""The three scales of a chemical field. They follow from the parameters, so they are exact."""

import math

from simcore.interface.model import Traits
from simcore.interface.observable import Observable, PointData, Undefined
from simcore.theory import memory_scales


class _MemoryScale(Observable):
    always = True
    in_tables = False

    def suits(self, traits: Traits) -> bool:
        return traits.has_field

    def formula(self, data: PointData) -> float:
        params = data.params
        speed = 1.0 if data.model.on_lattice else params["l_p"]
        scales = memory_scales(params["D_c"], params["alpha_c"], v_0=speed)
        scale: float = getattr(scales, self.name)
        if math.isinf(scale):
            raise Undefined("the field does not decay")
        return scale


class DecayLength(_MemoryScale):
    name = "lambda_decay"
    description = "Chemical decay length"
    symbol = r"\lambda_\mathrm{decay}"
    unit = "length"


class AdvectiveLength(_MemoryScale):
    name = "lambda_adv"
    description = "Advective length"
    symbol = r"\lambda_\mathrm{adv}"
    unit = "length"


class MemoryNumber(_MemoryScale):
    name = "memory_number"
    description = "Far below 1 at strong memory"
    symbol = r"2\sqrt{D_c\alpha_c}/v_0"
