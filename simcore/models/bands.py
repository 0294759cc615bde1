"""Where repelled searchers may line up, in bands or lanes.

That starts at a random time, and often late, so no short run can be trusted there. The limits come
from long runs of 460 random lattices (L=64, φ from 0.005 to 0.4, β from 10 to 10⁴), 200 of them
near the limits. All that lined up had at least 0.48 walkers per squared decay length, and either a
trail 6.6 times as long as the distance between walkers, or β above 450.
The limits below leave a margin.
"""

from simcore.interface.parameters import Params

_SEARCHERS_PER_DECAY_AREA = 0.35
_TRAIL_IN_DISTANCES = 3.2
_STRONG_COUPLING = 200
_COUPLING_FACTOR, _MEMORY_FACTOR = 1.1, 1.3
_RUNS_IN_LONG_WARMUP = 6.4
_SATURATED_COUPLING = 1e5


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


def onset_runs(params: Params, *, warmup: float, duration: float) -> tuple[Params, Params] | None:
    """Two runs with a stronger and longer trail: after the default `warmup`, and after a long one.

    A band nucleates at a rate that rises steeply with the trail. If one would form at `params`
    within some tens of runs, each of which lasts `duration`, it forms here within a few.
    None if the user has asked for a warm-up that is as long.
    """
    long_warmup = round(_RUNS_IN_LONG_WARMUP * duration)
    if params["warmup"] >= long_warmup:
        return None
    trail = {"alpha_c": params["alpha_c"] / _MEMORY_FACTOR}
    # A variant may have no such parameter, and a stronger one could leave its range.
    if abs(params.get("beta", _SATURATED_COUPLING)) < _SATURATED_COUPLING:
        trail["beta"] = params["beta"] * _COUPLING_FACTOR
    return {**params, **trail, "warmup": warmup}, {**params, **trail, "warmup": long_warmup}
