"""The ways to compute a lattice run's field again, for watchers."""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from simcore.interface.search import Mask
from simcore.interface.watching import Advance, Sites
from simcore.kernels.compiler import lean_kernel
from simcore.models.lattice.chemotaxis import concentration_from, make_field
from simcore.models.lattice.field import exact
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.interface import (
    FieldMethod,
    add_deposit,
    concentrations_around,
    diffuse_and_decay,
)
from simcore.models.lattice.field.plan import plan_for_watchers
from simcore.models.lattice.schedule import steps_per_block
from simcore.models.lattice.walkers.jump import walk_freely
from simcore.models.lattice.walkers.state import Walkers, scatter_walkers
from simcore.running.loop import in_blocks
from simcore.running.replay import FieldReplay
from simcore.time_grid import Floats


class PapersReplay(FieldReplay):
    """The field of the paper's step, which follows from the sites alone.

    `past` gives blocks of sites that end where the run begins. The first is a single row, at which
    the field is empty. At the run's start, the mean of c is that of a field `age` steps old.
    """

    def __init__(self, chemistry: Chemistry, past: Iterator[Sites], age: float) -> None:
        super().__init__(chemistry.side)
        (first,) = next(past)
        self._x, self._y = np.divmod(first.astype(np.int64), chemistry.side)
        self._field = make_field(chemistry, plan_for_watchers(chemistry), self._x, self._y)
        self._chemistry, self._past, self._age = chemistry, past, age

    def _follow(self, sites: Sites) -> None:
        # The past waits until now, since `draw_split` discards most of the runs that it begins.
        for block in chain(self._past, [sites]):
            _take_given_steps(self._field, self._chemistry.side, block, self._x, self._y)
        self._age += len(sites)

    def _picture(self) -> Floats:
        varying = self._field.picture(self._x, self._y)
        return concentration_from(varying, self._chemistry, self._age)


def free_past(
    present: Walkers, l_p: float, steps: int, rng: np.random.Generator
) -> Iterator[Sites]:
    """A past for walkers that sense nothing, and so skip the warm-up that their field needs.

    It is another free walk, with each path turned and shifted so that it ends as `present` stands.
    """
    side, count = present.side, len(present.site)
    blocks = [1, *(length for _, length in in_blocks(0, steps, steps_per_block(count)))]
    walkers = scatter_walkers(rng, side, count)
    end = deepcopy(walkers)
    for length in blocks:
        walk_freely(end, l_p, np.empty((length, count), np.int32))
    turns = (present.heading - end.heading) % 4
    cos, sin = np.array([1, 0, -1, 0])[turns], np.array([0, 1, 0, -1])[turns]
    for length in blocks:
        walk_freely(walkers, l_p, sites := np.empty((length, count), np.int32))
        dx, dy = sites // side - end.fast_x, sites % side - end.fast_y
        x, y = present.fast_x + cos * dx - sin * dy, present.fast_y + sin * dx + cos * dy
        yield (x % side * side + y % side).astype(np.int32)


class ReplayAmongSolids(FieldReplay):
    """The field of the paper's step among `solid` sites, for walkers that begin on `sites`.

    With `steady_mean`, what the total lacks of a steady one is spread over the open sites.
    """

    def __init__(
        self, chemistry: Chemistry, solid: Mask | None, sites: Sites, *, steady_mean: bool
    ) -> None:
        side, decay = chemistry.side, chemistry.decay
        super().__init__(side)
        self._field = exact.Field.empty(L=side, D_c=chemistry.diffusion, alpha_c=decay, solid=solid)
        self._sites = sites.copy()
        self._is_open = np.full((side, side), True) if solid is None else ~solid
        self._total = len(sites) * math.exp(-decay) / -math.expm1(-decay) if steady_mean else 0.0

    def _follow(self, sites: Sites) -> None:
        _follow_among_solids(self._field, sites, self._sites)

    def _picture(self) -> Floats:
        # Rounding leaves traces of either sign.
        field = self._field.picture().clip(0)
        field[self._is_open] += max(self._total - field.sum(), 0) / self._is_open.sum()
        return field


class Twin(FieldReplay):
    """The field of any other step, from a second run with the same random numbers.

    That one can stop at frames. `start` is the model's `start_with_field`. `runs_rng` is the first
    run's generator, and `rng` a copy of it from before that run's start.
    """

    def __init__(
        self,
        start: Callable[[np.random.Generator], tuple[Advance, Callable[[], Floats] | None]],
        side: int,
        rng: np.random.Generator,
        runs_rng: np.random.Generator,
    ) -> None:
        super().__init__(side)
        (self._advance, self._field), self._rng, self._runs_rng = start(rng), rng, runs_rng

    def catch_up(self) -> None:
        super().catch_up()
        # Between two blocks, the run also draws numbers that are not for its step.
        self._rng.bit_generator.state = self._runs_rng.bit_generator.state

    def _follow(self, sites: Sites) -> None:
        self._advance(again := np.full_like(sites, -1))
        if not np.array_equal(again, sites):
            raise ValueError(
                "the field cannot be read: the run took other steps when it was repeated and "
                "stopped at each frame. Draw the same numbers from `rng` however the steps are cut "
                "into arrays, share no state between runs, and let `start_with_field` move the "
                "walkers as `start` does"
            )

    def _picture(self) -> Floats:
        field = self._field() if self._field else None
        if field is None or np.shape(field) != (self._points, self._points):
            given = "None" if field is None else f"the shape {np.shape(field)}"
            raise ValueError(f"`start_with_field` must give a field of shape (L, L), got {given}")
        return field


@lean_kernel
def _take_given_steps(
    field: FieldMethod, side: int, sites: Sites, x: NDArray[np.int64], y: NDArray[np.int64]
) -> None:
    """`take_steps` with the jumps given. It leaves the last sites in `x` and `y`."""
    for step in range(len(sites)):
        diffuse_and_decay(field)
        if len(x) == 1:
            # `Patches` lays a lone walker's deposit down only now.
            concentrations_around(field, x[0], y[0])
        for i in range(len(x)):
            x[i] = np.uint32(sites[step, i]) // np.uint32(side)
            y[i] = sites[step, i] - x[i] * side
            add_deposit(field, x[i], y[i])


@lean_kernel
def _follow_among_solids(field: exact.Field, sites: Sites, last: Sites) -> None:
    for step in range(len(sites)):
        for i in range(len(last)):
            exact.deposit(field, last[i], 1.0)
            last[i] = sites[step, i]
        exact.diffuse(field)
