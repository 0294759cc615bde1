import numpy as np
import pytest

from simcore import theory
from simcore.models.disks import ABP
from simcore.models.disks.field.setup import concentration, diffusion_taps
from tests.support.disks import field_along, fourier_solution, on_square_grid, sense


def gradients_at(field, sensors):
    gradients = np.empty_like(sensors)
    all_pairs = np.argwhere(np.tri(len(sensors), k=-1)).astype(np.uint32, order="C")
    sense(field, sensors, all_pairs, gradients, None)
    return gradients


def errors_against_fourier(given):
    """The largest errors of the field and of the sensed gradient, relative to their ranges."""
    params = ABP.resolve({"beta": 1, "warmup": 12, **given})
    rng = np.random.default_rng(0)
    starts = rng.uniform(0, params["L"], (params["N"], 2))
    angles = rng.uniform(0, 2 * np.pi, params["N"])
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    field = field_along(params, lambda t: starts + params["l_p"] * directions * t)
    k, modes = fourier_solution(params, starts, params["l_p"] * directions)

    exact = on_square_grid(k, modes, np.arange(64) * params["L"] / 64)
    field_error = np.abs(concentration(field, 64) - exact).max() / (
        np.ptp(exact) + exact.mean() / 50
    )

    sensed, expected = [], []
    for turn in np.linspace(0, 2 * np.pi, 12, endpoint=False):
        sensors = starts + 2 * np.column_stack([np.cos(angles + turn), np.sin(angles + turn)])
        across, along = np.exp(1j * sensors.T[:, :, None] * k)
        sensed.append(gradients_at(field, sensors).T)
        factors = [(1j * k * across, along), (across, 1j * k * along)]
        expected.append([np.einsum("ia,ab,ib->i", a, modes, b).real for a, b in factors])
    return field_error, np.abs(np.array(sensed) - expected).max() / np.abs(expected).max()


@pytest.mark.parametrize("D_c", [0, 0.01, 0.3, 1, 10, 100, 1000, 1e6])
@pytest.mark.parametrize("alpha_c", [0, 1, 100])
@pytest.mark.parametrize(("L", "N"), [(5, 1), (30, 1), (60, 12)])
def test_field_and_gradient_match_the_fourier_solution(L, N, D_c, alpha_c):
    errors = errors_against_fourier({"L": L, "N": N, "D_c": D_c, "alpha_c": alpha_c})
    assert max(errors) < 0.01


@pytest.mark.parametrize(
    "given",
    [
        {"source_width": 0.3},
        {"source_width": 4},
        {"l_p": 0.2},
        {"l_p": 40},
        {"grid_spacing": 3.5, "D_c": 3},
        {"alpha_c": 1e-3, "D_c": 1e-3, "warmup": 100},
    ],
    ids=str,
)
def test_other_sources_and_grids_match_it_too(given):
    assert max(errors_against_fourier({"L": 40, "N": 6, **given})) < 0.01


@pytest.mark.parametrize(("L", "source_width"), [(30, 1), (1e6, 1), (1e4, 0.05)])
def test_young_puffs_are_summed_accurately_however_far_the_disks_have_gone(L, source_width):
    given = {"L": L, "N": 5, "D_c": 0.1, "alpha_c": 20, "source_width": source_width}
    rng = np.random.default_rng(0)
    near, laps = rng.normal(0, source_width, (2, 5, 2)), rng.integers(-1000, 1000, (5, 2))
    starts, sensors = L * (laps + 0.7) + near
    velocities = rng.normal(0, 3, (5, 2))
    params = ABP.resolve({"beta": 1, "warmup": 1, **given})
    field = field_along(params, lambda t: starts + velocities * t)
    assert not field.grid.cells

    amount, variance = field.puffs.amount[:, None], field.puffs.variance[:, None]
    apart = field.centres[:, : len(amount)] - sensors[:, None, None]
    apart -= L * np.rint(apart / L)
    bells = np.exp(-(apart**2).sum(axis=-1, keepdims=True) / (2 * variance))
    expected = (amount / (2 * np.pi * variance**2) * bells * apart).sum(axis=(1, 2))
    tolerance = 1e-5 * np.abs(expected).max()
    np.testing.assert_allclose(gradients_at(field, sensors), expected, rtol=0, atol=tolerance)


def test_halving_step_and_grid_cuts_the_error_of_a_field_held_on_the_grid():
    given = {"L": 60, "N": 12, "D_c": 0.01}
    default = ABP.resolve({"beta": 1, **given})
    halved = {name: default[name] / 2 for name in ("time_step", "grid_spacing")}
    assert errors_against_fourier(given | halved)[1] < errors_against_fourier(given)[1] / 2


@pytest.mark.parametrize(("D_c", "alpha_c"), [(1, 1), (10, 1), (1000, 20), (3, 0.2)])
def test_moving_source_leaves_the_bessel_profile(D_c, alpha_c):
    given = {"L": 128, "D_c": D_c, "alpha_c": alpha_c, "source_width": 0.03, "warmup": 18}
    field = field_along(ABP.resolve(given), lambda t: np.array([[64 + 5 * t, 64.0]]))
    x, y = np.array([(-20, 0), (-10, 0), (-3, 0), (-6, 3), (-6, -3), (-1, 1), (1, 0)]).T
    expected = theory.moving_source_profile(x, y, D_c=D_c, alpha_c=alpha_c, v_0=5)
    np.testing.assert_allclose(concentration(field, 128)[64 + x, 64 + y], expected, rtol=0.025)


@pytest.mark.parametrize("variance", [1e-4, 0.1, 0.5, 1])
def test_the_stencil_damps_every_mode(variance):
    centre, *sides = diffusion_taps(variance)
    gain = centre + 2 * np.cos(np.outer(np.linspace(0.01, np.pi, 200), [1, 2, 3])) @ sides
    assert np.abs(gain).max() < 1
