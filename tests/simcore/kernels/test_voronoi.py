import freud
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.kernels.voronoi import area_variance, cell_areas


def freud_areas(points, box):
    centred = np.column_stack([points - box / 2, np.zeros(len(points))])
    return freud.locality.Voronoi().compute((freud.box.Box.square(box), centred)).volumes


def counted_areas(points, box, pixels=400):
    """Gives each pixel to its nearest points."""
    x = (np.arange(pixels) + 0.31) * box / pixels
    y = (np.arange(pixels) + 0.57) * box / pixels
    dx = (x[:, None] - points[:, 0] + box / 2) % box - box / 2
    dy = (y[:, None] - points[:, 1] + box / 2) % box - box / 2
    squared = dx[:, None] ** 2 + dy[None] ** 2
    nearest = squared == squared.min(axis=2, keepdims=True)
    return (nearest / nearest.sum(axis=2, keepdims=True)).sum(axis=(0, 1)) * (box / pixels) ** 2


def square_grid(side):
    return np.indices((side, side)).reshape(2, -1).T.astype(float, order="C")


@pytest.mark.parametrize("count", [3, 5, 32, 1000])
@pytest.mark.parametrize("extent", [(64, 64), (64, 4), (4, 4)], ids=["uniform", "band", "cluster"])
def test_areas_match_freud(count, extent):
    # freud rounds to single precision, so give both the same representable numbers.
    points = np.round(np.random.default_rng(count).random((count, 2)) * extent * 2**16) / 2**16
    np.testing.assert_allclose(cell_areas(points, 64.0), freud_areas(points, 64.0), rtol=1e-5)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=14))
def test_lattice_sites_match_counted_pixels(sites):
    points = np.array(sites, float)
    areas = cell_areas(points, 6.0)
    assert areas.sum() == pytest.approx(36, rel=1e-12)
    np.testing.assert_allclose(areas, counted_areas(points, 6.0), atol=0.08)


@pytest.mark.parametrize(
    ("points", "areas"),
    [
        ([(3, 4)], [100]),
        ([(1, 2), (4, 9)], [50, 50]),
        ([(1, 2)] * 3, [100 / 3] * 3),
        ([(1, 2), (1, 2), (5, 5)], [25, 25, 50]),
        ([(0, 7), (1, 7), (5, 7)], [30, 25, 45]),
        ([(0, 0), (10, -10), (-1e-20, 20), (25, 5)], [50 / 3] * 3 + [50]),
    ],
)
def test_few_shared_and_collinear_points(points, areas):
    np.testing.assert_allclose(cell_areas(np.array(points, float), 10.0), areas)


@pytest.mark.parametrize("gap", [1e-16, 1e-14, 1e-13, 1e-12, 1e-10, 1e-7])
def test_points_that_almost_coincide_divide_one_cell(gap):
    rng = np.random.default_rng(0)
    points = rng.random((200, 2))
    twins = points + gap * rng.standard_normal(points.shape)
    halves = cell_areas(np.concatenate([points, twins]), 1.0).reshape(2, -1)
    np.testing.assert_allclose(halves.sum(axis=0), cell_areas(points, 1.0), rtol=1e-4)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.integers(1, 400), st.integers(3, 40), st.integers(1, 40), st.sampled_from([1, 0.1, 1 / 3])
)
def test_cells_of_crowded_or_banded_lattices_fill_the_box(count, side, band, spacing):
    sites = np.random.default_rng(count).integers(0, (side, min(band, side)), (count, 2))
    areas = cell_areas(sites * float(spacing), float(side * spacing)) / spacing**2
    _, site_of, sharing = np.unique(sites, axis=0, return_inverse=True, return_counts=True)
    assert areas.sum() == pytest.approx(side**2, rel=1e-10)
    assert (areas * sharing[site_of.ravel()] > 1 - 1e-9).all()


@pytest.mark.parametrize("spacing", [1.0, 0.1])
def test_regular_grid_and_diagonal_have_equal_cells(spacing):
    diagonal = np.repeat(np.arange(30.0), 2).reshape(-1, 2)
    for points in (square_grid(30), diagonal):
        assert area_variance(points * spacing, 30 * spacing) < 1e-20


def test_random_points_have_the_poisson_variance():
    points = np.random.default_rng(0).random((200_000, 2))
    assert area_variance(points, 1.0) == pytest.approx(0.280, abs=0.005)


def test_one_random_point_per_square_has_the_order_of_a_split_search():
    points = square_grid(300) + np.random.default_rng(0).random((300**2, 2))
    assert 1 - np.sqrt(area_variance(points, 300.0) / 0.28) == pytest.approx(0.53, abs=0.01)
