"""Random numbers that do not come from `rng` bring a warning, and all that do bring none."""

import random
from functools import partial

import numpy as np
import pytest

import simcore
from simcore import ChemotacticModel, simulate
from simcore.parts import chance, deposit, diffuse, jump, sense
from simcore.sampling.randomness import shares_noise
from tests.support.dice import Dice
from tests.support.walks import MOVES, Resetting, Walk


def warned(model, **given):
    warnings = simulate(model, {"L": 9, **given}, stop={"chunks": 2}).warnings
    return [each.split()[1] for each in warnings if "`rng`" in each]


class Drawing(Walk):
    def __init__(self, source):
        self.source = source

    def chances(self, rng):
        return self.source(rng)


@simcore.kernel
def from_numba(shape):
    return np.random.random(shape)  # noqa: NPY002


@simcore.kernel
def seed_numba(seed):
    np.random.seed(seed)  # noqa: NPY002


# In a small box, two runs of a crowd have the same MFPT by chance once in 300 times.
@pytest.mark.parametrize(("walkers", "side"), [(1, 9), (6, 9), (200, 41)])
@pytest.mark.parametrize(
    ("source", "faults"),
    [
        (lambda rng: rng.random, []),
        (lambda rng: np.random.default_rng(rng.integers(2**60)).random, []),
        (lambda rng: seed_numba(rng.integers(2**30)) or from_numba, []),
        (lambda rng: np.random.default_rng(1).random, ["share"]),
        (lambda rng: seed_numba(1) or from_numba, ["share"]),
        (lambda rng: lambda shape: np.random.default_rng(1).random(shape), ["share"]),
        (lambda rng: from_numba, ["run"]),
        (lambda rng: np.random.default_rng().random, ["run"]),
        (lambda rng: np.random.default_rng(random.getrandbits(60)).random, ["run"]),
    ],
    ids=[
        *("rng", "a seed from rng", "numba's, seeded from rng", "own seed", "numba's, own seed"),
        *("own seed in each call", "numba's", "no seed", "Python's"),
    ],
)
def test_the_source_of_the_steps(source, faults, walkers, side):
    assert warned(Drawing(source), N=walkers, L=side) == faults


def test_a_model_that_measures_by_itself_is_repeated_too():
    class Loose(Dice):
        def search(self, params, rng, request):
            return super().search(params, np.random.default_rng(), request)

    assert (warned(Loose), warned(Dice)) == (["run"], [])


@simcore.kernel
def steer(walkers, field, beta, resting, sites):
    for step in range(len(sites)):
        diffuse(field)
        for i in range(len(walkers.site)):
            if chance(walkers) > resting:
                sense(walkers, i, field, beta)
                jump(walkers, i)
            sites[step, i] = walkers.site[i]
            deposit(field, walkers.site[i], 1.0)


class Steering(ChemotacticModel):
    name = "steering"

    def __init__(self, has_own_seed, resting):
        self.has_own_seed, self.resting = has_own_seed, resting

    def dynamics(self, params, walkers, field):
        if self.has_own_seed:
            walkers.random_state[0] = 1
        return partial(steer, walkers, field, params["beta"], self.resting)


def verdicts(model, seeds, **given):
    params = model.resolve(given)
    return {shares_noise(model, params, np.random.default_rng(seed)) for seed in range(seeds)}


@pytest.mark.parametrize("has_own_seed", [False, True])
@pytest.mark.parametrize(
    ("given", "resting"),
    [({"beta": 10, "N": 8}, 0.0), ({"l_p": 4, "N": 3}, 0.0), ({"beta": 1e4, "N": 8}, 0.3)],
)
def test_shared_noise_shows_through_a_field_and_persistence(given, resting, has_own_seed):
    assert verdicts(Steering(has_own_seed, resting), 10, L=15, **given) == {has_own_seed}


class Driven(Walk):
    """All walkers start at the site 0 and follow `drive`, but for a share of random steps."""

    def __init__(self, drive, noise):
        self.drive, self.noise = drive, noise

    def start(self, params, rng):
        place, times = np.zeros((params["N"], 2), int), iter(range(10**9))

        def advance(sites):
            driven = np.array([[self.drive(next(times))] for _ in sites])
            is_random = rng.random(sites.shape) < self.noise
            moves = np.where(is_random, rng.integers(4, size=sites.shape), driven)
            places = (place + MOVES[moves].cumsum(axis=0)) % params["L"]
            place[:], sites[:] = places[-1], places @ [params["L"], 1]

        return advance


@pytest.mark.parametrize(
    "model",
    [
        Resetting(),
        Driven(lambda t: t % 4, noise=0.2),
        Driven(lambda t: t // 37 % 4, noise=0.01),
        Driven(lambda t: t // 700 % 4, noise=0),
        Driven(lambda t: 0, noise=0.002),
    ],
    ids=["resetting", "circling", "slow drive", "one turn", "rare turns"],
)
@pytest.mark.parametrize("walkers", [1, 5])
def test_what_runs_have_in_common_by_right_is_no_shared_noise(model, walkers):
    assert verdicts(model, 5, N=walkers) == {False}
