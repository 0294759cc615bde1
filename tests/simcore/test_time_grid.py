import numpy as np
import pytest

from simcore.time_grid import NODES, PADDING, area_weights, interpolate, node_at_or_below


def decay(scale, xi=1.0):
    return np.exp(-((NODES[: node_at_or_below(40 * scale) + 1 + PADDING] / scale) ** xi))


@pytest.mark.parametrize("scale", [0.7, 9, 300, 1e5])
def test_sum_over_whole_ticks_is_the_geometric_series(scale):
    curve = decay(scale)
    total = curve @ area_weights(len(curve), discrete=True)
    assert total == pytest.approx(-1 / np.expm1(-1 / scale), rel=1e-5)


@pytest.mark.parametrize("scale", [30, 1e4])
def test_integral_of_a_gaussian(scale):
    curve = decay(scale, xi=2)
    total = curve @ area_weights(len(curve), discrete=False)
    assert total == pytest.approx(scale * np.sqrt(np.pi) / 2, rel=1e-5)


def test_interpolation_follows_a_smooth_curve():
    ticks = np.linspace(0, 2500, 777)
    assert interpolate(decay(500)[None], ticks)[0] == pytest.approx(np.exp(-ticks / 500), rel=3e-4)
