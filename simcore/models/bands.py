"""Where repelled searchers may line up, in bands or lanes.

That starts at a random time, and often late, so no short run can be trusted there. The limits come
from long runs of 460 random lattices (L=64, φ from 0.005 to 0.4, β from 10 to 10⁴), 200 of them
near the limits. All that lined up had at least 0.48 walkers per squared decay length, and either a
trail 6.6 times as long as the distance between walkers, or β above 450.
The limits below leave a margin.
"""

_SEARCHERS_PER_DECAY_AREA = 0.35
_TRAIL_IN_DISTANCES = 3.2
_STRONG_COUPLING = 200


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
