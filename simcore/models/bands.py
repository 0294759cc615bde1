"""Where repelled searchers may line up, in bands or lanes.

That starts at a random time, and often late, so no short run can be trusted there. The limits come
from long runs of random lattices, and leave a margin: benchmarks/bands.py holds the evidence.
"""

from contextlib import suppress

from simcore.errors import InputError
from simcore.interface.model import Model
from simcore.interface.parameters import Params

_SEARCHERS_PER_DECAY_AREA = 0.35
_TRAIL_IN_DISTANCES = 3.2
_STRONG_COUPLING = 200
# Larger factors or a longer warm-up find hardly more late bands, and give more false warnings.
_FAVOURING_FACTORS = {"beta": 1.1, "alpha_c": 1 / 1.3}
_RUNS_IN_LONG_WARMUP = 6.4


def may_line_up(
    *, per_area: float, beta: float, diffusion: float, memory: float, speed: float
) -> bool:
    """Whether trails overlap enough to align the searchers. A trail lasts for `memory`.

    >>> crowd = {"per_area": 0.05, "beta": 100, "diffusion": 0.5, "speed": 1}
    >>> may_line_up(memory=10, **crowd), may_line_up(memory=50, **crowd)
    (False, True)
    """
    is_crowded = per_area * diffusion * memory >= _SEARCHERS_PER_DECAY_AREA
    is_long = speed * memory * per_area**0.5 >= _TRAIL_IN_DISTANCES
    return is_crowded and (is_long or beta >= _STRONG_COUPLING)


def onset_runs(
    model: Model, params: Params, *, warmup: float, duration: float
) -> tuple[Params, Params]:
    """Two runs with a stronger and longer trail: after the default `warmup`, and after a long one.

    A band nucleates at a rate that rises steeply with the trail. If one would form at `params`
    within some tens of times `duration`, it forms with the stronger trail within a few.
    """
    for parameter in model.parameters:
        if factor := _FAVOURING_FACTORS.get(parameter.name):
            # At the end of its range, a parameter stays as it is.
            with suppress(InputError):
                value = parameter.check(factor * params[parameter.name])
                params = model.complete({**params, parameter.name: value})
    long_warmup = round(_RUNS_IN_LONG_WARMUP * duration)
    return {**params, "warmup": warmup}, {**params, "warmup": long_warmup}
