import numpy as np
import pytest

import simcore


@pytest.mark.parametrize(("D_c", "beta"), [(0.01, 100), (1, 0), (100, 100)])
def test_the_field_holds_what_was_secreted_and_has_not_decayed(D_c, beta):
    given = {"L": 40, "N": 3, "beta": beta, "D_c": D_c, "alpha_c": 0.5}
    assert simcore.snapshot("abp", given).field.mean() * 40**2 == pytest.approx(3 / 0.5, rel=1e-3)


def test_a_short_lived_field_peaks_behind_the_disk():
    state = simcore.snapshot("abp", {"L": 20, "l_p": 1, "alpha_c": 100})
    peak = np.array(np.unravel_index(state.field.argmax(), state.field.shape))
    source = state.positions[0] - [np.cos(state.headings[0]), np.sin(state.headings[0])]
    assert np.hypot(*((peak * 20 / len(state.field) - source + 10) % 20 - 10)) < 0.35


def test_paths_lead_up_to_the_positions_at_the_right_speed():
    given = {"L": 30, "N": 4, "stiffness": 0}
    states = simcore.snapshots("yukawa", given, count=3, interval=2, trail=10)
    assert [state.time for state in states] == pytest.approx([0, 2, 4])
    for state in states:
        assert state.field is None
        assert ((state.paths >= 0) & (state.paths <= 30)).all()
        np.testing.assert_array_equal(state.paths[-1], state.positions)
        moves = (np.diff(state.paths, axis=0) + 15) % 30 - 15
        np.testing.assert_allclose(np.linalg.norm(moves, axis=2).sum(axis=0), 5 * 10)
    np.testing.assert_array_equal(states[1].paths[-41], states[0].positions)


def test_without_a_trail_the_path_is_the_position():
    assert simcore.snapshot("yukawa", {"N": 2}, trail=0).paths.shape == (1, 2, 2)
