"""Plain, slow versions of the variants, which share no code with the package or the examples."""

import numpy as np
from scipy.linalg import expm

from tests.support.lattice import ChemotacticReplicas, neighbour_table


def no_flux_propagator(solid, diffusion, decay):
    """exp(D∇² − α) as a matrix, with a bond between each two open neighbours."""
    is_solid, generator = solid.ravel(), -decay * np.eye(solid.size)
    for site, neighbours in enumerate(neighbour_table(len(solid))):
        for other in neighbours:
            if not is_solid[site] and not is_solid[other]:
                generator[site, other] += diffusion
                generator[site, site] -= diffusion
    return expm(generator)


def free_walker(solid, l_p):
    """The chances of going from one (site, heading) to another, and their steady state."""
    is_solid, neighbours = solid.ravel(), neighbour_table(len(solid))
    moves = np.zeros((solid.size, 4, solid.size, 4))
    for site in np.flatnonzero(~is_solid):
        for heading in range(4):
            weights = np.where(np.arange(4) == heading, 3 * l_p - 3, 1.0)
            weights *= ~is_solid[neighbours[site]]
            moves[site, heading, neighbours[site], np.arange(4)] = weights / weights.sum()
    moves = moves.reshape(4 * solid.size, -1)
    balance = np.vstack([moves.T - np.eye(len(moves)), np.ones(len(moves))])
    return moves, np.linalg.lstsq(balance, np.eye(len(balance))[-1])[0]


def free_survival(solid, l_p, targets, walkers=1):
    """S(t) of independent free walkers among solid sites, down to 1e-6."""
    moves, steady = free_walker(solid, l_p)
    is_safe = np.flatnonzero(targets)[:, None] != np.arange(len(moves)) // 4
    alive, survival = steady * is_safe, []
    while not survival or survival[-1] > 1e-6:
        survival.append(np.mean(alive.sum(axis=1) ** walkers))
        alive = alive @ moves * is_safe
    return np.array(survival)


def free_run_length(solid, l_p):
    moves, steady = free_walker(solid, l_p)
    headings = np.arange(len(moves)) % 4
    return 1 / (steady @ (moves * (headings[:, None] != headings)).sum(axis=1))


class WalledReplicas(ChemotacticReplicas):
    """The parameter `solid` is an (L, L) mask whose open sites hang together."""

    def initial_state(self, shape):
        solid = self.params["solid"]
        self.targets = np.flatnonzero(~solid)
        self.sites = self.rng.choice(self.targets, self.sites.shape)
        self.propagator = no_flux_propagator(solid, self.params["D_c"], self.params["alpha_c"])
        return np.zeros(shape)

    def log_weights(self):
        is_barred = self.params["solid"].ravel()[self.neighbours[self.sites]]
        return np.where(is_barred, -np.inf, super().log_weights())


class MixedReplicas(ChemotacticReplicas):
    """The parameter `beta` has a value for each walker."""

    def __init__(self, params, count, rng):
        self.betas = np.array(params["beta"], float)
        super().__init__({**params, "beta": self.betas[:, None]}, count, rng)

    def arrival_cost(self, walker):
        return self.betas[walker]


class AttractantReplicas(ChemotacticReplicas):
    """The state is the attractant itself, which starts at 1 and is renewed towards 1."""

    def initial_state(self, shape):
        return 1 + super().initial_state(shape)

    def log_weights(self):
        self.state = self.state @ self.propagator - np.expm1(-self.params["alpha_c"])
        forward = 1 + (3 * self.params["l_p"] - 4) * (self.headings[..., None] == np.arange(4))
        return np.log(forward)

    def choose(self, scores):
        chosen = np.zeros_like(self.sites)
        for walker in range(self.sites.shape[1]):
            around = self.neighbours[self.sites[:, walker]]
            appeal = self.params["beta"] * self.state[self.copy, around]
            chosen[:, walker] = (scores[:, walker] + appeal).argmax(axis=-1)
            landed = np.take_along_axis(around, chosen[:, [walker]], axis=1)
            self.state[self.copy, landed] *= 1 - self.params["uptake"]
        return chosen
