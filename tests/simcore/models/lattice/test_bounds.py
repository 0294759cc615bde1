"""The field's kernels check no index, so their tables are fenced here with NaN on both sides."""

import numpy as np
import pytest

from simcore.models.lattice import propagator
from simcore.models.lattice.accuracy import Chemistry
from simcore.models.lattice.chemotaxis import field_walk
from simcore.models.lattice.plan import grid_plans, history_plans

FENCE, STEPS = 4096, 300
# No arithmetic gives this NaN back unchanged, so any write to a fence shows.
SIGNALLING = {4: np.uint32(0x7FA00000), 8: np.uint64(0x7FF4000000000000)}


@pytest.fixture
def fences(monkeypatch):
    made = []

    def fenced_zeros(size, dtype):
        room = np.full(size + 2 * FENCE, SIGNALLING[np.dtype(dtype).itemsize])
        room[FENCE:-FENCE] = 0
        made.extend([room[:FENCE], room[-FENCE:]])
        return room[FENCE:-FENCE].view(dtype)

    monkeypatch.setattr(propagator, "aligned_zeros", fenced_zeros)
    return made


def path_in_blocks(chemistry, plan, cuts):
    walk = field_walk(chemistry, plan, 2.0, np.random.default_rng(0))
    path = np.zeros((STEPS, chemistry.walkers), np.int32)
    for block in np.split(path, cuts):
        walk.advance(block)
        assert np.isfinite(walk.walkers.sensed).all()
    return path


@pytest.mark.parametrize("side", [3, 4, 5, 6, 7, 11, 15, 16, 17, 18, 31, 33, 49])
def test_kernels_stay_in_their_tables_however_a_run_is_cut(fences, side):
    rng = np.random.default_rng(side)
    for diffusion in (0, 0.003, 0.1, 30):
        chemistry = Chemistry(
            side=side,
            walkers=int(rng.choice([1, 3, 9, 37])),
            beta=rng.choice([-3, 2, 1e6]),
            diffusion=diffusion,
            decay=rng.choice([0, 0.02, 1]),
            in_turn=bool(rng.integers(2)),
        )
        short_histories = (plan for plan in history_plans(chemistry) if plan.ages < 20)
        for plan in (*grid_plans(chemistry), *short_histories):
            whole = path_in_blocks(chemistry, plan, [])
            cut = path_in_blocks(chemistry, plan, np.sort(rng.integers(STEPS, size=9)))
            np.testing.assert_array_equal(whole, cut, err_msg=f"{chemistry} {plan}")
    assert fences
    assert all((fence == SIGNALLING[fence.itemsize]).all() for fence in fences)
