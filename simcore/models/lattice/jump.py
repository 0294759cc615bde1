"""The paper's jump rule.

A walker steps to its neighbour j with a probability proportional to the weight

    w_j = (1 + b·[j is straight ahead]) · exp(−β·c_j),    b = 3·l_p − 4.

The four neighbours' numbers are held in one vector, in the order +x, +y, −x, −y. A power of two is
the cheapest exponential, so the code has

    log₂ w_j = c_j·coupling + persistence_j,

with coupling = −β·log₂ e and persistence_j = log₂(1 + b·[j is straight ahead]).

In the sequential update, c_j counts 1 more for each of the n_j walkers that have just landed on j.
A processor is slow if each draw waits for the last. So repelled walkers all choose first, and then
take turns to keep their choice with the probability exp(−β·n_j), or else to draw again from the
true weights. This is rejection sampling: either way, j has a probability ∝ w_j·exp(−β·n_j).
"""

import math
from typing import Any

from simcore.interface.watching import Sites
from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.vectors import (
    at,
    count_below,
    cumulative,
    joined,
    largest,
    last,
    load,
    load4,
    power_of_two,
    put,
    shuffler,
    store,
)
from simcore.models.lattice.walkers import (
    Walkers,
    around,
    fill_uniform,
    move,
    neighbouring_site,
    uniform,
)

_repeat_four_times = shuffler(*(lane // 4 for lane in range(LANES)))


@inlined
def draw(coupling: Any, concentrations: Any, persistence: Any, chance: Any) -> Any:
    """Picks j with the probability w_j / Σ w, for each walker whose four lanes the vectors hold."""
    log_weights = concentrations * coupling + persistence
    # Only ratios matter. With the largest weight at 1, no β can overflow.
    weights = power_of_two(log_weights - largest(log_weights))
    # Lay the weights end to end, and see in which of them a uniformly random point falls.
    ends = cumulative(weights)
    total_weight = last(ends)
    return count_below(ends, total_weight * chance)


@inlined
def _persistence(walkers: Walkers, walker: int) -> Any:
    return load4(walkers.persistence, 4 * at(walkers.heading, walker))


@linked
def choose_direction(walkers: Walkers, walker: int) -> int:
    """Draws a direction by what the walker has sensed."""
    sensed, chance = load4(walkers.sensed, 4 * walker), uniform(walkers.random_state)
    coupling = at(walkers.coupling, walker)
    direction: int = draw(coupling, sensed, _persistence(walkers, walker), chance)[0]
    return direction


@linked
def choose_directions(walkers: Walkers, first: int, end: int) -> None:
    """The same for each of these walkers, four at a time. The results go to `chosen`."""
    rest = end - (end - first) % 4
    fill_uniform(walkers.random_state, walkers.chances, first, rest)
    for walker in range(first, rest, 4):
        persistence = joined(
            _persistence(walkers, walker),
            _persistence(walkers, walker + 1),
            _persistence(walkers, walker + 2),
            _persistence(walkers, walker + 3),
        )
        chances, couplings = load4(walkers.chances, walker), load4(walkers.coupling, walker)
        coupling = _repeat_four_times(couplings, couplings)
        sensed = load(walkers.sensed, 4 * walker)
        chosen = draw(coupling, sensed, persistence, _repeat_four_times(chances, chances))
        for i in range(4):
            put(walkers.chosen, walker + i, chosen[i])
    for walker in range(rest, end):
        put(walkers.chosen, walker, choose_direction(walkers, walker))


@inlined
def rejects(walkers: Walkers, walker: int, arrivals: float) -> bool:
    """True with the probability 1 − exp(−β·n), where n others have landed on the chosen site."""
    state, coupling = walkers.random_state, walkers.coupling
    return arrivals > 0 and math.log2(uniform(state)) > at(coupling, walker) * arrivals


@inlined
def _sense_arrivals(walkers: Walkers, walker: int) -> None:
    """c_j ← c_j + n_j. That is the next step's deposit, seen early, so the field is left alone."""
    arrivals = around(walkers.landed, walkers, walker)
    store(walkers.sensed, 4 * walker, load4(walkers.sensed, 4 * walker) + arrivals)


@linked
def jump(walkers: Walkers, sites: Sites, step: int) -> None:
    """Moves every walker by what it has sensed, and writes its new site to `sites[step]`."""
    count, landed = len(walkers.x), walkers.landed
    in_turn = len(landed) > 0
    # Arrivals raise an attracted walker's weights, which rejection cannot do.
    must_wait = in_turn and walkers.any_attracted
    if not must_wait:
        choose_directions(walkers, 0, count)
    if not in_turn:
        for walker in range(count):
            sites[step, walker] = move(walkers, walker, at(walkers.chosen, walker))
        return
    for walker in range(count):
        direction = at(walkers.chosen, walker)
        arrivals = at(landed, neighbouring_site(walkers, walker, direction))
        if must_wait or rejects(walkers, walker, arrivals):
            _sense_arrivals(walkers, walker)
            direction = choose_direction(walkers, walker)
        site = move(walkers, walker, direction)
        sites[step, walker] = site
        put(landed, site, at(landed, site) + 1)
    # The next step starts with no arrivals.
    for walker in range(count):
        put(landed, sites[step, walker], 0)


@lean_kernel
def walk_freely(walkers: Walkers, l_p: float, sites: Sites) -> None:
    """The same rule at β = 0, where each of the three turns has the probability 1/(3·l_p)."""
    for step in range(len(sites)):
        for walker in range(len(walkers.x)):
            # One to three quarter turns, or four for straight on.
            quarters = 1 + int(min(uniform(walkers.random_state) * 3 * l_p, 3.0))
            sites[step, walker] = move(walkers, walker, (walkers.heading[walker] + quarters) & 3)
