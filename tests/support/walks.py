"""Lattice models with steps of their own, whose walkers never interact, and their exact MFPT."""

import numpy as np

import simcore
from simcore import SEARCHERS, WARMUP, Parameter

SIDE = Parameter(name="L", description="Box side", default=7, integer=True, minimum=3)
MOVES = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])


def periodic_ends(side):
    """For each site, where each of the four moves ends."""
    x, y = np.divmod(np.arange(side**2)[:, None], side)
    return (x + MOVES[:, 0]) % side * side + (y + MOVES[:, 1]) % side


@simcore.kernel
def follow(ends, place, choices, sites):
    for step in range(len(sites)):
        for walker in range(len(place)):
            place[walker] = sites[step, walker] = ends[place[walker], choices[step, walker]]


class Walk(simcore.LatticeModel):
    """At each step, a walker goes to one of its site's `ends`, which are equally likely."""

    name = "walk"
    parameters = (SIDE, SEARCHERS, WARMUP)

    def ends(self, side):
        return periodic_ends(side)

    def places(self, params, rng):
        return rng.integers(params["L"] ** 2, size=params["N"])

    def chances(self, rng):
        """A function that gives uniform numbers of a shape."""
        return rng.random

    def start(self, params, rng):
        ends, place, chances = self.ends(params["L"]), self.places(params, rng), self.chances(rng)
        kinds = ends.shape[1]
        return lambda sites: follow(ends, place, (kinds * chances(sites.shape)).astype(int), sites)


class Resetting(Walk):
    """One step in 21 leads home to the site 0."""

    def ends(self, side):
        return np.c_[np.tile(periodic_ends(side), 5), np.zeros(side**2, int)]


class Walled(Walk):
    """A move across the edge of the box is not made."""

    def ends(self, side):
        x, y = np.divmod(np.arange(side**2)[:, None], side)
        return (x + MOVES[:, 0]).clip(0, side - 1) * side + (y + MOVES[:, 1]).clip(0, side - 1)


def steady_mfpt(ends, walkers):
    """The mean over targets j of Σ S₁(t | j)^N, by the master equation."""
    sites = len(ends)
    moves = np.array([np.bincount(row, minlength=sites) for row in ends]) / ends.shape[1]
    balance = np.vstack([moves.T - np.eye(sites), np.ones(sites)])
    steady = np.linalg.lstsq(balance, np.eye(sites + 1)[-1])[0]
    is_safe = 1 - np.eye(sites)
    alive, total = steady * is_safe, 0.0
    while (survival := np.mean(alive.sum(axis=1) ** walkers)) > 1e-5:
        alive, total = alive @ moves * is_safe, total + survival
    return total


def survival_by_target(ends, walkers, *, first=None):
    """S[t, target] of independent walkers, down to 1e-10, from their master equation.

    Each goes from a site to one of its `ends` at random. `first` is their distribution at t = 0,
    by default all on the site 0.
    """
    sites = len(ends)
    moves = np.zeros((sites, sites))
    np.add.at(moves, (np.arange(sites)[:, None], ends), 1 / ends.shape[1])
    is_safe = 1 - np.eye(sites)
    alive, rows = (np.eye(sites)[0] if first is None else first) * is_safe, []
    while not rows or rows[-1].max() > 1e-10:
        rows.append(alive.sum(axis=1) ** walkers)
        alive = alive @ moves * is_safe
    return np.array(rows)


def moments_of(survival):
    """The mean, deviation and median of T by their definitions, from S at each whole t."""
    t = np.arange(len(survival))
    mean = survival.sum()
    return {
        "mfpt": mean,
        "fpt_std": np.sqrt((2 * t + 1) @ survival - mean**2),
        "fpt_median": np.interp(-0.5, -survival, t),
    }


class OneTarget(simcore.ChemotacticModel):
    """From a nest in an even box, its target is reached only at every second step."""

    name = "one_target"
    parameters = (*simcore.ChemotacticModel.parameters, simcore.START)

    def targets(self, params):
        return np.arange(params["L"] ** 2).reshape(params["L"], -1) == 4
