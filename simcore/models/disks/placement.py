"""Where a run's disks begin, whether they share a box or each has its own."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simcore.interface.parameters import Params
from simcore.time_grid import Floats


class Placement(NamedTuple):
    """Each array has a row for each disk. `state` holds a variant's own numbers."""

    positions: Floats
    headings: Floats
    state: dict[str, Floats]

    @classmethod
    def drawn(cls, params: Params, rng: np.random.Generator) -> "Placement":
        """Independent uniform positions and headings."""
        positions = rng.uniform(0, params["L"], (params["N"], 2))
        return cls(positions, 2 * np.pi * rng.random(len(positions)), {})

    def one_by_one(self) -> Iterator["Placement"]:
        for one in (slice(i, i + 1) for i in range(len(self.positions))):
            state = {name: values[one] for name, values in self.state.items()}
            yield Placement(self.positions[one], self.headings[one], state)
