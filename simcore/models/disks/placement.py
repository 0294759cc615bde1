"""Where a run's disks begin, whether they share a box or each has its own."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simcore.interface.parameters import Params
from simcore.models.disks.schedule import nest_radius
from simcore.time_grid import Floats


class Placement(NamedTuple):
    """Each array has a row for each disk. `state` holds a variant's own numbers."""

    positions: Floats
    headings: Floats
    state: dict[str, Floats]

    @classmethod
    def drawn(
        cls, params: Params, rng: np.random.Generator, *, in_nest: bool = False
    ) -> "Placement":
        """Independent uniform headings, and positions in the box or in the nest."""
        side, count = params["L"], params["N"]
        if in_nest:
            radii = nest_radius(count) * np.sqrt(rng.random(count))
            angles = 2 * np.pi * rng.random(count)
            positions = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]) % side
        else:
            positions = rng.uniform(0, side, (count, 2))
        return cls(positions, 2 * np.pi * rng.random(len(positions)), {})

    def one_by_one(self) -> Iterator["Placement"]:
        for one in (slice(i, i + 1) for i in range(len(self.positions))):
            state = {name: values[one] for name, values in self.state.items()}
            yield Placement(self.positions[one], self.headings[one], state)
