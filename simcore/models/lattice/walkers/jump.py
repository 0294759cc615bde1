"""The paper's jump rule.

A walker steps to its neighbour j with a probability proportional to the weight

    w_j = (1 + b·[j is straight ahead]) · exp(−β·c_j),    b = 3·l_p − 4.

The four neighbours' numbers are held in one vector, in the order +x, +y, −x, −y. A power of two is
the cheapest exponential, so the code has

    log₂ w_j = c_j·coupling + persistence_j,

with the logarithms coupling = −β·log₂ e and persistence_j = log₂(1 + b·[j is straight ahead]).

In the sequential update, c_j counts 1 more for each of the n_j walkers that have just landed on j.
A processor is slow if each draw waits for the last. So repelled walkers all choose first, and then
take turns to keep their choice with the probability exp(−β·n_j), or else to draw again from the
true weights. This is rejection sampling: either way, j has a probability ∝ w_j·exp(−β·n_j).
"""

import math
from typing import Any

from simcore.interface.watching import NO_HEADING, Sites
from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.doubles import lane
from simcore.kernels.vectors import (
    at,
    count_below,
    cumulative,
    gather4,
    joined,
    larger,
    largest,
    last,
    load,
    load4,
    power_of_two,
    put,
    shuffler,
    store,
    where,
    zeros4,
)
from simcore.models.lattice.walkers.state import (
    NEVER,
    Walkers,
    around,
    checked_site,
    fill_uniform,
    move,
    neighbouring_site,
    uniform,
)

# Lower than NEVER, so that a walker with l_p = 1 goes straight on if that is its only way.
_BARRED = 1000 * NEVER

_by_neighbour = shuffler(*(4 * walker + j for j in range(4) for walker in range(4)))
_first, _second, _third, _fourth = (shuffler(*range(4 * j, 4 * j + 4)) for j in range(4))
_repeat_lanes = shuffler(*(k // 4 for k in range(LANES)))


@inlined
def summed_weights(log_weights: Any) -> Any:
    """Where each of a walker's four weights ends, if they are laid end to end."""
    # Only ratios matter. With the largest weight at 1, no β can overflow.
    return cumulative(power_of_two(log_weights - largest(log_weights)))


@inlined
def draw(ends: Any, chance: float) -> int:
    """Picks j with the probability w_j / Σ w: the weight in which a uniform random point falls."""
    direction: int = count_below(ends, last(ends) * chance)
    return direction


@inlined
def _draw_four(log_weights: Any, chances: Any) -> Any:
    """The same for four walkers. It is faster with a walker in each lane than with a neighbour."""
    a, b, c, d = _quarters(_by_neighbour(log_weights, log_weights))
    top = larger(larger(a, b), larger(c, d))
    a, b, c, d = _quarters(power_of_two(joined(a - top, b - top, c - top, d - top)))
    point = ((d + c) + (b + a)) * chances
    past_a, past_b = where(a < point, 1.0, 0.0), where(b + a < point, 1.0, 0.0)
    return past_a + past_b + where((c + b) + a < point, 1.0, 0.0)


@linked
def _quarters(lanes: Any) -> Any:
    return _first(lanes, lanes), _second(lanes, lanes), _third(lanes, lanes), _fourth(lanes, lanes)


@inlined
def _persistence(walkers: Walkers, walker: int) -> Any:
    row = walker * walkers.persistence_pitch + 4 * at(walkers.heading, walker)
    return load4(walkers.log2_persistence, row)


@linked
def _choose(walkers: Walkers, walker: int, persistence: Any) -> int:
    sensed, chance = load4(walkers.sensed, 4 * walker), uniform(walkers.random_state)
    return draw(summed_weights(sensed * at(walkers.log2_coupling, walker) + persistence), chance)


@inlined
def choose_direction(walkers: Walkers, walker: int) -> int:
    """Draws a direction by what the walker has sensed."""
    return _choose(walkers, walker, _persistence(walkers, walker))


@inlined
def _four_each(numbers: Any) -> Any:
    """Four walkers' numbers, each in all four lanes of its walker."""
    return _repeat_lanes(numbers, numbers)


@linked
def choose_directions(walkers: Walkers, first: int, end: int) -> None:
    """The same for each of these walkers, four at a time. The results go to `chosen`."""
    rest = end - (end - first) % 4
    fill_uniform(walkers.random_state, walkers.chances, first, rest)
    for i in range(first, rest, 4):
        persistence = joined(
            _persistence(walkers, i),
            _persistence(walkers, i + 1),
            _persistence(walkers, i + 2),
            _persistence(walkers, i + 3),
        )
        coupling, chance = load4(walkers.log2_coupling, i), load4(walkers.chances, i)
        sensed = load(walkers.sensed, 4 * i)
        chosen = _draw_four(sensed * _four_each(coupling) + persistence, chance)
        for k in range(4):
            put(walkers.chosen, i + k, int(lane(chosen, k)))
    for i in range(rest, end):
        put(walkers.chosen, i, choose_direction(walkers, i))


@inlined
def rejects(walkers: Walkers, walker: int, arrivals: float) -> bool:
    """True with the probability 1 − exp(−β·n), where n others have landed on the chosen site."""
    state, coupling = walkers.random_state, walkers.log2_coupling
    return arrivals > 0 and math.log2(uniform(state)) > at(coupling, walker) * arrivals


@inlined
def _sense_arrivals(walkers: Walkers, walker: int) -> None:
    """c_j ← c_j + n_j, in what is sensed. The field gets these deposits after all have jumped."""
    arrivals = around(walkers.landed, walkers, walker)
    store(walkers.sensed, 4 * walker, load4(walkers.sensed, 4 * walker) + arrivals)


@linked
def jump_all(walkers: Walkers, sites: Sites, step: int) -> None:
    """Moves every walker by what it has sensed, and writes its new site to `sites[step]`."""
    count, landed = len(walkers.fast_x), walkers.landed
    # Only the sequential update keeps a table of arrivals.
    sequential = len(landed) > 0
    # Arrivals raise an attracted walker's weights, which rejection cannot do.
    must_wait = sequential and walkers.any_attracted
    if not must_wait:
        choose_directions(walkers, 0, count)
    if not sequential:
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
def jump(walkers: Walkers, i: int) -> int:
    """Move walker i to an open neighbour, and return that site. With none it stays.

    A neighbour's weight is 1, or 3·(l_p − 1) straight ahead, times what `sense` has added.
    """
    site = checked_site(walkers, i)
    if not 0 <= at(walkers.heading, i) < NO_HEADING:
        put(walkers.heading, i, NO_HEADING)
    first = 4 * site
    moves = gather4(walkers.neighbours, first, first + 1, first + 2, first + 3) - float(site)
    direction = _choose(walkers, i, where(moves * moves > 0, _persistence(walkers, i), _BARRED))
    store(walkers.sensed, 4 * i, zeros4(walkers.sensed))
    put(walkers.heading, i, direction)
    put(walkers.site, i, at(walkers.neighbours, first + direction))
    return int(at(walkers.site, i))


@lean_kernel
def walk_among_solids(walkers: Walkers, sites: Sites) -> None:
    """Steps of walkers that sense nothing."""
    for step in range(len(sites)):
        for i in range(len(walkers.site)):
            sites[step, i] = jump(walkers, i)


@lean_kernel
def walk_freely(walkers: Walkers, l_p: float, sites: Sites) -> None:
    """The same without solid sites, where each of the three turns has the chance 1/(3·l_p)."""
    for step in range(len(sites)):
        for walker in range(len(walkers.fast_x)):
            # One to three quarter turns, or four for straight on.
            quarters = 1 + int(min(uniform(walkers.random_state) * 3 * l_p, 3.0))
            sites[step, walker] = move(walkers, walker, (walkers.heading[walker] + quarters) & 3)
