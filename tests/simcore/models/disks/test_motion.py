from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import k1

from simcore.models.disks import YUKAWA
from simcore.models.disks.forces import tabulate_repulsion
from simcore.models.disks.neighbours import list_pairs
from simcore.running.loop import in_blocks
from tests.support.disks import repel


def pairs_within(positions, box, reach):
    count = len(positions)
    work, pairs = np.empty((2, count + 1), np.uint32), np.empty((count**2, 2), np.uint32)
    return pairs[: list_pairs(positions, box, reach, work, pairs)]


def offsets(positions, box):
    return (positions[:, None] - positions + box / 2) % box - box / 2


def yukawa_forces(positions, box, epsilon, screening):
    apart = offsets(positions, box)
    distance = np.linalg.norm(apart, axis=2) + np.eye(len(positions))
    force = epsilon / screening * k1(np.maximum(distance, 1) / screening) * (distance < box / 2)
    return (apart * (force / distance)[..., None]).sum(axis=1)


def run_without_noise(given, duration, positions=None, headings=None):
    params = YUKAWA.resolve(given)
    swarm = YUKAWA._dynamics(params, np.random.default_rng(0))
    if positions is not None:
        swarm.disks.positions[:], swarm.disks.headings[: len(headings)] = positions, headings
    with patch("simcore.models.disks.swarm._draw_normals", lambda _, numbers: numbers.fill(0)):
        swarm.skip(round(duration / params["time_step"]), 50)
    return swarm.disks.positions


@given(st.integers(1, 300), st.floats(0.5, 80), st.sampled_from([1, 0.1]), st.integers(0, 99))
def test_each_close_pair_is_listed_once(count, reach, spread, seed):
    rng = np.random.default_rng(seed)
    positions = rng.uniform(-50, 50, (count, 2)) * spread + 100 * rng.integers(-3, 3, (count, 2))
    listed = [(max(pair), min(pair)) for pair in pairs_within(positions, 100.0, reach).tolist()]
    close = np.linalg.norm(offsets(positions, 100), axis=2) < reach
    assert sorted(listed) == [tuple(pair) for pair in np.argwhere(np.tril(close, -1))]


@pytest.mark.parametrize("screening", [0.5, 5, 500])
def test_repulsion_is_the_gradient_of_the_bessel_potential(screening):
    positions = np.random.default_rng(0).uniform(0, 20, (60, 2))
    forces = np.zeros_like(positions)
    repulsion = tabulate_repulsion(20.0, screening, 10.0)
    repel(positions, 20.0, pairs_within(positions, 20.0, 12.0), repulsion, forces)
    expected = yukawa_forces(positions, 20, 20, screening)
    np.testing.assert_allclose(forces, expected, atol=2e-3 * np.abs(expected).max())


@pytest.mark.parametrize("stiffness", [10, 50, 1e4])
def test_head_on_disks_overlap_by_speed_over_stiffness(stiffness):
    given = {"L": 20, "N": 2, "stiffness": stiffness}
    # They meet across the edge of the box, in an equilibrium that is unstable sideways.
    left, right = run_without_noise(given, 1.5, [(18, 5), (2, 5)], [0, np.pi])
    assert 2 - (right[0] + 20 - left[0]) == pytest.approx(5 / stiffness, rel=1e-3)


def test_collisions_follow_an_adaptive_solver():
    start = np.array([(2.0, 10), (14, 10.8), (9, 3), (8, 17)])
    headings = np.array([0, np.pi, 1.7, -1.4])
    propulsion = 5 * np.column_stack([np.cos(headings), np.sin(headings)])

    def velocities(_, flat):
        apart = offsets(flat.reshape(-1, 2), 40)
        distance = np.linalg.norm(apart, axis=2) + np.eye(4)
        core = (apart * (50 * np.maximum(2 - distance, 0) / distance)[..., None]).sum(axis=1)
        return (propulsion + core + yukawa_forces(flat.reshape(-1, 2), 40, 5, 5)).ravel()

    exact = solve_ivp(velocities, (0, 2), start.ravel(), rtol=1e-8).y[:, -1].reshape(-1, 2)
    given = {"L": 40, "N": 4, "epsilon": 5}
    assert np.abs(exact - start - 2 * propulsion).max() > 2
    for time_step in (0.05, 0.005):
        ours = run_without_noise({**given, "time_step": time_step}, 2, start, headings)
        np.testing.assert_allclose(ours, exact, atol=5 * time_step)


def test_a_crowd_of_stiff_disks_never_overlaps_deeply():
    positions = run_without_noise({"L": 20, "density": 0.7, "stiffness": 2000}, 5)
    distance = np.linalg.norm(offsets(positions, 20), axis=2) + 2 * np.eye(len(positions))
    assert 1.9 < distance.min() < 2


@pytest.mark.parametrize("count", [1, 7, 8, 9, 300])
def test_headings_take_the_generators_numbers_in_order_whatever_the_blocks(count):
    params = YUKAWA.resolve({"N": count, "stiffness": 0})
    swarm = YUKAWA._dynamics(params, np.random.default_rng(count))
    runs = [(3, 16), (700, 16), (9000 // count, 5000), (40, 1)]
    directions = []
    for _, steps in (each for run in runs for each in in_blocks(0, *run)):
        swarm.advance(steps)
        directions.append(swarm.latest_block(0, None).unit_vectors.copy())
    directions = np.concatenate(directions) @ [1, 1j]

    rng = np.random.default_rng(count)
    starts, first_headings = rng.uniform(0, 100, (count, 2)), 2 * np.pi * rng.random(count)
    turns = np.sqrt(2 * params["time_step"]) * rng.standard_normal(directions.shape)
    expected = np.exp(1j * (first_headings + turns.cumsum(axis=0) - turns))
    np.testing.assert_allclose(directions, expected, atol=2e-8)
    moved = 5 * params["time_step"] * expected.sum(axis=0)
    np.testing.assert_allclose((swarm.disks.positions - starts) @ [1, 1j], moved, atol=1e-5)


def test_lists_grow_when_disks_gather_in_the_middle_of_a_block():
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    ring = 100 - 90 * np.column_stack([np.cos(angles), np.sin(angles)])
    given = {"L": 400, "N": 40, "epsilon": 1, "screening": 1}
    # They meet in a ring of radius 12.7. Disks that missed each other would be at its centre.
    apart = offsets(run_without_noise(given, 16.5, ring, angles), 400)
    assert (np.linalg.norm(apart, axis=2) + 2 * np.eye(40)).min() > 1.2
