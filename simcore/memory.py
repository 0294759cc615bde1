"""The lengths that tell weak chemical memory from strong."""

import math
from typing import NamedTuple


class MemoryScales(NamedTuple):
    """√(D_c/α_c), 2·D_c/v_0, and their ratio 2·√(D_c·α_c)/v_0, far below 1 at strong memory."""

    lambda_decay: float
    lambda_adv: float
    memory_number: float


def memory_scales(D_c: float, alpha_c: float, *, v_0: float = 1.0) -> MemoryScales:
    """The scales of a field left by a searcher of speed `v_0`.

    Without decay, `lambda_decay` is infinite.

    >>> memory_scales(2.5, 0.1)
    MemoryScales(lambda_decay=5.0, lambda_adv=5.0, memory_number=1.0)
    """
    return MemoryScales(
        lambda_decay=math.sqrt(D_c / alpha_c) if alpha_c > 0 else math.inf,
        lambda_adv=2 * D_c / v_0,
        memory_number=2 * math.sqrt(D_c * alpha_c) / v_0,
    )
