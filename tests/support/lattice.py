"""Plain, slow versions of the lattice models and their variants. They share no code with them."""

import numpy as np
from scipy.linalg import expm

STEPS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])


class ExactField:
    """The field in double precision, by Fourier modes, with its mean kept apart."""

    def __init__(self, side, diffusion, decay):
        rates = 2 - 2 * np.cos(2 * np.pi * np.arange(side) / side)
        self.side, self.decay, self.mean = side, decay, 0.0
        with np.errstate(under="ignore"):
            self.survival = np.exp(-diffusion * np.add.outer(rates, rates) - decay)
        self.survival = self.survival[:, : side // 2 + 1]
        self.survival[0, 0] = 0
        self.modes = np.zeros(self.survival.shape, complex)

    def follow(self, deposits):
        """Takes one step for each row of sites."""
        counts = np.zeros((len(deposits), self.side**2))
        np.add.at(counts, (np.arange(len(deposits))[:, None], deposits), 1)
        with np.errstate(under="ignore"):
            for added in np.fft.rfft2(counts.reshape(-1, self.side, self.side)):
                self.modes = (self.modes + added) * self.survival
                self.mean = (self.mean + deposits.shape[1] / self.side**2) * np.exp(-self.decay)

    def variation(self):
        with np.errstate(under="ignore"):
            return np.fft.irfft2(self.modes, (self.side, self.side))


def around(grid, sites):
    """A grid's values on the four neighbours of each site."""
    side = len(grid)
    x, y = np.divmod(sites, side)
    return grid[(x[:, None] + STEPS[:, 0]) % side, (y[:, None] + STEPS[:, 1]) % side]


def worst_weight_error(walk, chemistry, *, steps, stride=37):
    """The largest error in the log of a ratio of jump weights, along the walk's own path."""
    exact = ExactField(chemistry.side, chemistry.diffusion, chemistry.decay)
    path = np.zeros((stride + 1, chemistry.walkers), np.int32)
    path[-1] = walk.walkers.site
    worst = 0.0
    for _ in range(steps // stride):
        path[0] = path[-1]
        walk.advance(path[1:])
        exact.follow(path[:-1])
        errors = walk.walkers.sensed.reshape(-1, 4) - around(exact.variation(), path[-2])
        if chemistry.sequential:
            # Whole deposits are arrivals, which a test of their own counts.
            errors -= np.round(errors - errors[:, :1])
        worst = np.maximum(worst, abs(chemistry.beta) * np.ptp(errors, axis=1).max())
    return worst


def neighbour_table(side):
    return around(np.arange(side**2).reshape(side, side), np.arange(side**2))


def lone_survival(side, l_p):
    """S(t) of one free persistent walker, from its master equation, down to 1e-6."""
    turning = np.full((4, 4), 1 / (3 * l_p)) + np.eye(4) * (1 - 4 / (3 * l_p))
    neighbours = neighbour_table(side)
    alive = np.ones((side**2, 4))
    survival = []
    while not survival or survival[-1] > 1e-6:
        alive[0] = 0
        survival.append(alive.mean())
        alive = alive[neighbours, np.arange(4)] @ turning
    return np.array(survival)


class Replicas:
    """Independent copies of a model. A subclass gives each neighbour's log weight."""

    def __init__(self, params, count, rng):
        self.params, self.rng, self.side = params, rng, params["L"]
        self.neighbours = neighbour_table(self.side)
        self.sites = rng.integers(self.side**2, size=(count, params.get("N", 1)))
        self.headings = rng.integers(4, size=self.sites.shape)
        self.copy = np.arange(count)[:, None]
        self.targets = np.arange(self.side**2)
        self.state = self.initial_state((count, self.side**2))
        self.time = 0

    def sensed(self):
        return self.state[self.copy[:, :, None], self.neighbours[self.sites]]

    def step(self):
        """Returns the steps and the turns of each copy."""
        weights = self.log_weights()
        moving = np.isfinite(weights).any(axis=-1)
        chosen = self.choose(weights + self.rng.gumbel(size=weights.shape))
        turned = moving & (chosen != self.headings)
        self.sites = np.where(moving, self.neighbours[self.sites, chosen], self.sites)
        self.headings = np.where(moving, chosen, self.headings)
        self.time += 1
        return moving.sum(axis=1), turned.sum(axis=1)

    def choose(self, scores):
        return np.argmax(scores, axis=-1)

    def keep(self, kept):
        self.sites, self.headings = self.sites[kept], self.headings[kept]
        self.state, self.copy = self.state[kept], self.copy[: kept.sum()]


class ChemotacticReplicas(Replicas):
    def initial_state(self, shape):
        generator = -(4 * self.params["D_c"] + self.params["alpha_c"]) * np.eye(shape[1])
        np.add.at(generator, (np.arange(shape[1])[:, None], self.neighbours), self.params["D_c"])
        self.propagator = expm(generator)
        return np.zeros(shape)

    def log_weights(self):
        np.add.at(self.state, (self.copy, self.sites), 1)
        self.state = self.state @ self.propagator
        forward = 1 + (3 * self.params["l_p"] - 4) * (self.headings[..., None] == np.arange(4))
        with np.errstate(divide="ignore"):
            return np.log(forward) - self.params["beta"] * self.sensed()

    def choose(self, scores):
        if self.params["update"] == "parallel":
            return super().choose(scores)
        chosen, deposits = np.zeros_like(self.sites), np.zeros_like(self.state)
        for walker in range(self.sites.shape[1]):
            around = self.neighbours[self.sites[:, walker]]
            sensed = scores[:, walker] - self.arrival_cost(walker) * deposits[self.copy, around]
            chosen[:, walker] = sensed.argmax(axis=-1)
            deposits[self.copy, np.take_along_axis(around, chosen[:, [walker]], axis=1)] += 1
        return chosen

    def arrival_cost(self, walker):
        return self.params["beta"]


class SnakeReplicas(Replicas):
    def initial_state(self, shape):
        return np.full(shape, -np.inf)

    def log_weights(self):
        self.state[self.copy, self.sites] = self.time
        return -self.params["beta"] * (self.time - self.sensed() <= self.params["l_snake"])


class ObstacleReplicas(Replicas):
    def initial_state(self, shape):
        return self.rng.random(shape) < self.params["blocked_fraction"]

    def log_weights(self):
        fraction, opening = self.params["blocked_fraction"], 1 / self.params["blocked_time"]
        switching = np.where(self.state, opening, opening * fraction / (1 - fraction))
        self.state = self.state ^ (self.rng.random(self.state.shape) < switching)
        return np.where(self.sensed(), -np.inf, 0.0)


def one_target_searches(kind, params, *, count, warmup):
    """(value, standard error) of four observables, with one target for each copy."""
    replicas = kind(params, count, np.random.default_rng(0))
    for _ in range(warmup):
        replicas.step()
    steps, turns = np.sum([replicas.step() for _ in range(10)], axis=0)
    run_length = steps.sum() / turns.sum()
    alignment = np.hypot(*STEPS[replicas.headings].mean(axis=1).T)
    occupied = 1 + np.count_nonzero(np.diff(np.sort(replicas.sites)), axis=1)
    shared = 1 - occupied / replicas.sites.shape[1]
    targets = replicas.targets[replicas.rng.integers(len(replicas.targets), size=count)]
    start, times = replicas.time, []
    while len(targets):
        assert replicas.time < 20_000, "some searches never end"
        found = (replicas.sites == targets[:, None]).any(axis=1)
        times += [replicas.time - start] * found.sum()
        targets = targets[~found]
        replicas.keep(~found)
        replicas.step()
    root = np.sqrt(count)
    return {
        "mfpt": (np.mean(times), np.std(times) / root),
        "l_p_eff": (run_length, np.std(steps - run_length * turns) / turns.mean() / root),
        "polarization": (alignment.mean(), alignment.std() / root),
        "shared_sites": (shared.mean(), shared.std() / root),
    }


def deviation(estimate, value, stderr=0.0):
    """The distance from a value, in combined standard errors."""
    return abs(estimate.value - value) / np.hypot(estimate.stderr, stderr)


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
