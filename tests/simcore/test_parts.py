"""The public field and jump, called from Python, against matrices and the paper's formula."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import softmax

from simcore import InputError
from simcore.parts import (
    Field,
    Walkers,
    chance,
    concentration,
    deposit,
    diffuse,
    fill_pockets,
    jump,
    sense,
)
from tests.support.lattice import neighbour_table, no_flux_propagator


def drawn(*rows):
    return np.array([[mark == "#" for mark in row] for row in rows])


def scattered(**options):
    return Walkers.scattered(np.random.default_rng(0), **options)


@settings(max_examples=50)
@given(
    side=st.integers(3, 15),
    diffusion=st.sampled_from([0, 1e-4, 0.25, 2.5, 40, 3000]),
    decay=st.sampled_from([0, 0.1, 3]),
    filling=st.sampled_from([None, 0, 0.2, 0.5]),
)
def test_the_field_follows_the_exact_propagator(side, diffusion, decay, filling):
    rng = np.random.default_rng(side)
    solid = rng.random((side, side)) < (filling or 0)
    solid[0, 0] = False
    field = Field.empty(
        L=side, D_c=diffusion, alpha_c=decay, solid=None if filling is None else solid
    )
    propagator, exact = no_flux_propagator(solid, diffusion, decay), np.zeros(side**2)
    for site in rng.choice(np.flatnonzero(~solid), 6).tolist():
        amount = rng.normal()
        deposit(field, site, amount)
        diffuse(field)
        exact[site] += amount
        exact = propagator @ exact
    np.testing.assert_allclose(field.picture().ravel(), exact, rtol=0, atol=1e-11)
    assert [concentration(field, site) for site in range(side**2)] == list(field.picture().flat)
    assert not field.picture()[solid].any()


def test_no_chemical_is_lost_or_passes_a_wall():
    solid = np.zeros((21, 21), bool)
    solid[[0, 9]] = solid[3:6, 4:9] = True
    field = Field.empty(L=21, D_c=2.5, alpha_c=0, solid=solid)
    deposit(field, 8 * 21, 5.0)
    for _ in range(3000):
        diffuse(field)
    assert field.picture()[9:].max() < 1e-90
    np.testing.assert_allclose(field.picture()[:9][~solid[:9]], 5 / (8 * 21 - 15), rtol=1e-11)


@pytest.mark.parametrize("solid", [None, np.eye(8, k=1, dtype=bool)], ids=["open", "walls"])
def test_a_field_that_decays_away_leaves_no_denormal_numbers(solid):
    field = Field.empty(L=8, D_c=0.1, alpha_c=1, solid=solid)
    deposit(field, 0, 1.0)
    for _ in range(720):
        diffuse(field)
    assert field.picture()[field.picture() != 0].min() > 1e-200


@pytest.mark.parametrize("barred", [[], [0], [1], [3], [0, 2]])
def test_a_jump_has_the_weights_of_the_paper_for_two_fields(barred):
    count, around = 3000, neighbour_table(5)[4]
    solid = np.isin(np.arange(25), around[barred]).reshape(5, 5)
    walkers = scattered(L=5, N=count, l_p=np.repeat([2, 1.1], count // 2), solid=solid)
    walkers.site[:], walkers.heading[:] = 4, 1
    fields = [Field.empty(L=5, D_c=0, alpha_c=0) for _ in range(2)]
    amounts, betas = np.array([[0.1, 0.5, 0.3, 0], [1, 0, 0.2, 0.6]]), [2.0, -0.7]
    for field, values in zip(fields, amounts, strict=True):
        for site, amount in zip(around.tolist(), values, strict=True):
            deposit(field, site, amount)
    for i in range(count):
        for field, beta in zip(fields, betas, strict=True):
            sense(walkers, i, field, beta)
        assert jump(walkers, i) == around[walkers.heading[i]] == walkers.site[i]
    for l_p, headings in zip([2, 1.1], walkers.heading.reshape(2, -1), strict=True):
        exponents = np.log([1, 3 * l_p - 3, 1, 1]) - betas @ amounts
        exponents[barred] = -np.inf
        expected = softmax(exponents) * len(headings)
        assert (abs(np.bincount(headings, minlength=4) - expected) <= 4 * np.sqrt(expected)).all()


def test_a_walker_takes_its_only_way_and_stays_if_it_has_none():
    walkers = scattered(L=5, N=2, l_p=1, solid=drawn("#####", "#..##", "#####", "##.##", "#####"))
    walkers.site[:], walkers.heading[:] = (6, 17), 1
    field = Field.empty(L=5, D_c=0, alpha_c=0)
    deposit(field, 7, 1e6)
    sense(walkers, 0, field, 1e9)
    assert [jump(walkers, 0), jump(walkers, 0), jump(walkers, 1)] == [7, 6, 17]


def test_walkers_start_evenly_on_the_open_sites_and_draw_uniform_numbers():
    solid = np.eye(3, k=1, dtype=bool)
    walkers = scattered(L=3, N=7000, solid=solid)
    counts = np.bincount(walkers.site).reshape(3, 3)
    assert not counts[solid].any()
    assert abs(counts[~solid] - 1000).max() < 4 * np.sqrt(1000)
    assert np.mean([chance(walkers) < 0.25 for _ in range(3000)]) == pytest.approx(0.25, abs=0.032)


def test_pockets_are_filled_but_not_what_joins_across_the_edge():
    solid = drawn(".###.", ".#.#.", ".###.", "#####", "#..##")
    assert (fill_pockets(solid) == drawn(".###.", ".###.", ".###.", "#####", "#####")).all()


def test_mistakes_are_named_and_touch_no_memory():
    solid = np.eye(4, dtype=bool)
    field, walkers = Field.empty(L=4, D_c=1, alpha_c=0, solid=solid), scattered(L=5, N=2)
    walkers.site[1] = 25
    for mistake, message in [
        (lambda: deposit(field, 16, 1.0), "from 0 to L² − 1"),
        (lambda: concentration(field, -1), "from 0 to L² − 1"),
        (lambda: deposit(field, 5, 1.0), "solid site"),
        (lambda: deposit(field, 1, np.nan), "finite"),
        (lambda: jump(walkers, 2), "from 0 to N − 1"),
        (lambda: jump(walkers, 1), "walker's site"),
        (lambda: sense(walkers, 0, field, 1.0), "same L"),
    ]:
        with pytest.raises((IndexError, ValueError), match=message):
            mistake()
    for mistake, message in [
        (lambda: Field.empty(L=4, D_c=-1, alpha_c=0), "D_c: must be"),
        (lambda: Field.empty(L=5, D_c=1, alpha_c=0, solid=solid), r"shape \(5, 5\)"),
        (lambda: scattered(L=4, N=2, l_p=[2, 2, 2]), "one for each of 2"),
        (lambda: scattered(L=4, N=2, l_p=[2, np.nan]), "l_p: must be"),
        (lambda: scattered(L=4, N=2, solid=solid | True), "every site is solid"),
    ]:
        with pytest.raises(InputError, match=message):
            mistake()
