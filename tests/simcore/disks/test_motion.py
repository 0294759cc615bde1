import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import k1

from simcore.disks import YUKAWA
from simcore.disks.forces import repel, tabulate_repulsion
from simcore.disks.neighbours import pairs_within
from simcore.disks.probes import sweep_probes
from simcore.kernels.first_passage import close_record, open_record


class NoNoise:
    """A generator whose disks start at random and then never turn."""

    def __init__(self):
        rng = np.random.default_rng(0)
        self.uniform, self.random, self.standard_normal = rng.uniform, rng.random, np.zeros


def offsets(positions, box):
    return (positions[:, None] - positions + box / 2) % box - box / 2


def yukawa_forces(positions, box, epsilon, screening):
    apart = offsets(positions, box)
    distance = np.linalg.norm(apart, axis=2) + np.eye(len(positions))
    force = epsilon / screening * k1(np.maximum(distance, 1) / screening) * (distance < box / 2)
    return (apart * (force / distance)[..., None]).sum(axis=1)


def run_without_noise(given, duration, positions=None, headings=None):
    params = YUKAWA.resolve(given)
    swarm = YUKAWA.swarm(params, NoNoise())
    if positions is not None:
        swarm.disks.positions[:], swarm.disks.headings[:] = positions, headings
    swarm.skip(round(duration / params["time_step"]), 50)
    return swarm.disks.positions


@given(st.integers(1, 300), st.floats(0.5, 80), st.sampled_from([1, 0.1]), st.integers(0, 99))
def test_each_close_pair_is_listed_once(count, reach, spread, seed):
    rng = np.random.default_rng(seed)
    positions = rng.uniform(-50, 50, (count, 2)) * spread + 100 * rng.integers(-3, 3, (count, 2))
    first, partners = pairs_within(positions, 100.0, reach)
    listed = [(i, int(j)) for i in range(count) for j in partners[first[i] : first[i + 1]]]
    close = np.linalg.norm(offsets(positions, 100), axis=2) < reach
    assert sorted(listed) == [tuple(pair) for pair in np.argwhere(np.tril(close, -1))]


@pytest.mark.parametrize("screening", [0.5, 5, 500])
def test_repulsion_is_the_gradient_of_the_bessel_potential(screening):
    positions = np.random.default_rng(0).uniform(0, 20, (60, 2))
    forces = np.empty_like(positions)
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


def test_a_straight_path_covers_its_probes_for_the_exact_chords():
    # One lap of the box takes 40 steps and passes 0.6 and 0.4 from two of ten rows of probes.
    path = np.column_stack([np.arange(81) / 4 - 30, np.full(81, 9.6)])[:, None]
    record = open_record(100, 40)
    sweep_probes(record, path, 0, 10.0, 10)
    passage = close_record(record, now=80, tick=1, discrete=False)
    chords = 2 * np.sqrt(1 - np.array([0.6, 0.4]) ** 2)
    assert record.unfound[0] == 80
    assert passage.survival[0] == pytest.approx(1 - chords.sum() / 100)
    assert passage.survival[8] == pytest.approx(1 - (chords + 8 / 4).sum() / 100)
