import numpy as np
import pytest

from simcore import InputError, theory


def solved_walk_mfpt(side, l_p):
    """Solves the backward equation over sites and headings, with the target at the origin."""
    moves = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    states = [(x, y, h) for x in range(side) for y in range(side) for h in range(4) if x or y]
    index = {state: i for i, state in enumerate(states)}
    matrix = np.eye(len(states))
    for (x, y, heading), i in index.items():
        for new, (dx, dy) in enumerate(moves):
            if (j := index.get(((x + dx) % side, (y + dy) % side, new))) is not None:
                matrix[i, j] -= 1 - 1 / l_p if new == heading else 1 / (3 * l_p)
    return np.linalg.solve(matrix, np.ones(len(states))).sum() / (4 * side**2)


@pytest.mark.parametrize("side", [3, 4, 7])
@pytest.mark.parametrize("l_p", [1, 4 / 3, 2.5, 1e4])
def test_persistent_walk_solves_the_backward_equation(side, l_p):
    assert theory.persistent_walk_mfpt(side, l_p) == pytest.approx(solved_walk_mfpt(side, l_p))


def test_persistent_walk_gives_the_published_values():
    assert theory.persistent_walk_mfpt(100, 4 / 3) == pytest.approx(31267.93, abs=0.005)
    for side, montroll in {3: 9, 5: 31.6667, 7: 71.6154, 9: 130.6045}.items():
        mfpt = theory.persistent_walk_mfpt(side, 4 / 3)
        assert mfpt * side**2 / (side**2 - 1) == pytest.approx(montroll, abs=5e-5)


@pytest.mark.parametrize(("D_c", "alpha_c", "v_0"), [(10, 1, 5), (0.01, 0, 5), (2, 0.5, 0)])
def test_profile_is_the_sum_of_past_puffs(D_c, alpha_c, v_0):
    x, y = -20.0, 0.3
    age = np.geomspace(1e-3, 1e3, 200_000)
    exponent = -alpha_c * age - ((x + v_0 * age) ** 2 + y**2) / (4 * D_c * age)
    summed = np.trapezoid(np.exp(exponent) / (4 * np.pi * D_c * age), age)
    field = {"D_c": D_c, "alpha_c": alpha_c, "v_0": v_0}
    assert theory.moving_source_profile(x, y, **field) == pytest.approx(summed, rel=1e-6)
    assert theory.moving_source_far_field(x, y, **field) == pytest.approx(summed, rel=0.02)


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: theory.persistent_walk_mfpt(10.5, 2), "L"),
        (lambda: theory.persistent_walk_mfpt(10, 0.5), "l_p"),
        (lambda: theory.moving_source_profile(1, 0, D_c=0, alpha_c=1, v_0=1), "D_c"),
        (lambda: theory.moving_source_profile(1, 0, D_c=1, alpha_c=0, v_0=0), "alpha_c"),
        (lambda: theory.ballistic_bound(10, 5, N=0), "N"),
        (lambda: theory.mean_free_path(0.01, D_c=1, alpha_c=0), "alpha_c"),
        (lambda: theory.band_mfpt(float("nan")), "L"),
    ],
)
def test_bad_input_is_named(call, field):
    with pytest.raises(InputError) as refusal:
        call()
    assert refusal.value.field == field
