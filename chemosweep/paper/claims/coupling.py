"""What the coupling does to many walkers, and the three density regimes of the best coupling."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from chemosweep.paper.arithmetic import difference, exact, excess, exponent, ratio
from chemosweep.paper.derived import (
    AS_GOOD,
    best_couplings,
    best_uncoupled,
    in_scope,
    mean_free_path,
    scoped,
    scoped_optima,
    strongest,
)
from chemosweep.paper.table import Row, SweepTable, Tables
from chemosweep.paper.verdicts import Cases, Claim, listed, located, measured

# A value that moves by less than this share has stayed the same.
UNCHANGED = 0.05
# From here on the field more than triples a lone random walker's persistence.
STRONG_BETA = 600


def _scan(tables: Tables) -> list[Row]:
    return tables["coupling"].such_that(in_scope)


def _bottom_of_dip(scan: list[Row]) -> int:
    """The place in the scan at which the deepest fall of the speedup ends."""
    speedups = [row.result("speedup") for row in scan]

    def fall(pair: tuple[int, int]) -> float:
        drop = speedups[pair[0]] - speedups[pair[1]]
        return -math.inf if math.isnan(drop) else drop

    return max(combinations(range(len(scan)), 2), key=fall, default=(0, 0))[1]


def _changes(pairs: list[tuple[Row, Row]]) -> Cases:
    return {
        f"{start.place} to {end.place}": difference(end["speedup"], start["speedup"])
        for start, end in pairs
    }


def _before_the_dip(tables: Tables) -> Cases:
    scan = _scan(tables)
    return _changes([(scan[0], row) for row in scan[1 : _bottom_of_dip(scan) + 1]])


def _after_the_dip(tables: Tables) -> Cases:
    scan = _scan(tables)
    # A fall that lasts to the end of the scan is judged by its last step.
    bottom = max(min(_bottom_of_dip(scan), len(scan) - 2), 0)
    return _changes([(scan[bottom], row) for row in scan[bottom + 1 :]])


def _last_growth(table: SweepTable) -> Cases:
    *_, before, last = table
    if not (in_scope(before) and in_scope(last)):
        return {}
    return {f"{before.place} to {last.place}": excess(last["l_p_eff"], before["l_p_eff"])}


def _share_of_free_path(tables: Tables) -> Cases:
    row = strongest(tables["coupling"])
    return {row.place: ratio(row["l_p_eff"], exact(mean_free_path(row)))} if in_scope(row) else {}


def _fitting_diameter(tables: Tables) -> str:
    row = strongest(tables["coupling"])
    # The free path falls as 1/d.
    diameter = ratio(exact(mean_free_path(row) / 3), row["l_p_eff"])
    return (
        f"At {row.place}, l_p_eff is {measured(row['l_p_eff'])}, and the mean free path "
        f"{mean_free_path(row):.3g}. They would agree for d / λ_decay = {measured(diameter)}."
    )


def _spread_at_strong_coupling(tables: Tables, observable: str) -> Cases:
    first, *others = map(strongest, tables["strong_coupling"].by("l_p").values())
    compared = filter(in_scope, others) if in_scope(first) else ()
    return {row.place: excess(row[observable], first[observable]) for row in compared}


def _densities(tables: Tables) -> list[SweepTable]:
    return list(tables["steepest_descent"].by("density").values())


def _losses(tables: Tables, chosen: Iterable[Row]) -> Cases:
    """By what share each chosen point is slower than the best one at its density."""
    optima = scoped_optima(best_couplings(tables))
    return {
        row.place: excess(row["search_cost"], optima[row.at("density")].estimate)
        for row in filter(in_scope, chosen)
    }


def _loss_without_coupling(tables: Tables, search: str, density: float) -> Cases:
    # `--choices` runs every sweep again that a claim reads, so this reads only one search.
    best = scoped(tables[search]).where(density=density).best("search_cost")
    loss = excess(best_uncoupled(tables, density).estimate, best.estimate)
    if (coupling := best.location.get("beta")) and coupling.reaches_high_end:
        # A stronger coupling may be better still, which would add to the loss.
        loss = replace(loss, bound="lower")
    return {f"density={density:g}, beta=0": loss}


def _extremes_when_dilute(tables: Tables) -> Cases:
    dilute = _densities(tables)[0]
    uncoupled = _loss_without_coupling(tables, "dilute", dilute.given("density"))
    return {**uncoupled, **_losses(tables, [strongest(dilute)])}


def _strong_coupling_when_dense(tables: Tables) -> Cases:
    dense = _densities(tables)[-1]
    return _losses(tables, dense.such_that(lambda row: row.at("beta") >= STRONG_BETA))


def _no_coupling_when_dense(tables: Tables) -> Cases:
    return _loss_without_coupling(tables, "crowded", max(tables["uncoupled"].at("density")))


def _couplings_of_crowds(tables: Tables) -> str:
    optima = best_couplings(tables)
    densities = list(optima)[-2:]
    couplings = (located(optima[density].location.get("beta")) for density in densities)
    cases = (_loss_without_coupling(tables, "crowded", density) for density in densities)
    losses = (loss for case in cases for loss in case.values())
    return (
        f"At φ = {listed(f'{each:g}' for each in densities)} the best β is {listed(couplings)}, "
        f"and the best walkers with β = 0 are slower by a share of {listed(map(measured, losses))}."
    )


def _fall_of_limit(tables: Tables) -> Cases:
    # Collisions set the limit only where a run is longer than a few steps and shorter than L.
    limits = [
        row
        for row in map(strongest, _densities(tables))
        if in_scope(row) and 3 < row.result("l_p_eff") < row.at("L") / 2
    ]
    densities = [row.at("density") for row in limits]
    label = "density=" + ", ".join(f"{density:g}" for density in densities)
    return {label: exponent(densities, [row["l_p_eff"] for row in limits])} if limits else {}


CLAIMS = (
    Claim(
        figure=3,
        statement="The speedup γ first rises with β",
        quantity="the change in γ from the weakest coupling, up to its deepest fall,",
        cases=_before_the_dip,
        above=0,
        some=True,
    ),
    Claim(
        figure=3,
        statement="γ then dips",
        quantity="the change in γ from one β to a larger one",
        cases=lambda tables: _changes(list(combinations(_scan(tables), 2))),
        below=0,
        some=True,
    ),
    Claim(
        figure=3,
        statement="γ even turns negative",
        quantity="γ",
        cases=lambda tables: {row.place: row["speedup"] for row in _scan(tables)},
        below=0,
        some=True,
    ),
    Claim(
        figure=3,
        statement="γ rises again after the dip",
        quantity="the change in γ from the end of its deepest fall",
        cases=_after_the_dip,
        above=0,
        some=True,
    ),
    Claim(
        figure=3,
        statement="For many walkers l_p_eff saturates",
        quantity="the relative growth of l_p_eff over the last step of the scan",
        cases=lambda tables: _last_growth(tables["coupling"]),
        above=-UNCHANGED,
        below=UNCHANGED,
    ),
    Claim(
        figure=3,
        statement="It saturates near the mean free path 1/(√8 φ d), with d = λ_decay/3",
        quantity="l_p_eff / mean free path",
        cases=_share_of_free_path,
        above=1 / 2,
        below=2,
        explain=_fitting_diameter,
    ),
    Claim(
        figure=3,
        statement="For one walker l_p_eff does not saturate",
        quantity="the relative growth of l_p_eff over the last step of the scan",
        cases=lambda tables: _last_growth(tables["lone_coupling"]),
        above=UNCHANGED,
    ),
    Claim(
        figure=10,
        statement="At strong coupling every bare l_p leads to the same l_p_eff",
        quantity="l_p_eff / l_p_eff(l_p = 4/3) − 1",
        cases=lambda tables: _spread_at_strong_coupling(tables, "l_p_eff"),
        above=-UNCHANGED,
        below=UNCHANGED,
    ),
    Claim(
        figure=10,
        statement="At strong coupling every bare l_p leads to the same order η",
        quantity="η / η(l_p = 4/3) − 1",
        cases=lambda tables: _spread_at_strong_coupling(tables, "order"),
        above=-UNCHANGED,
        below=UNCHANGED,
    ),
    Claim(
        figure=4,
        statement="At low density a finite coupling is best",
        quantity="T / T(optimum) − 1, at β = 0 and at β → ∞,",
        cases=_extremes_when_dilute,
        above=AS_GOOD,
    ),
    Claim(
        figure=4,
        statement="At some intermediate density β → ∞ is best",
        quantity="T(β → ∞) / T(optimum) − 1",
        cases=lambda tables: _losses(tables, map(strongest, _densities(tables)[1:-1])),
        below=AS_GOOD,
        some=True,
    ),
    Claim(
        figure=4,
        statement="At high density strong coupling does harm",
        quantity=f"T / T(optimum) − 1, at β ≥ {STRONG_BETA},",
        cases=_strong_coupling_when_dense,
        above=AS_GOOD,
    ),
    Claim(
        figure=4,
        statement="At the highest density β = 0 is as good as the best",
        quantity="T(β = 0) / T(optimum) − 1",
        cases=_no_coupling_when_dense,
        below=AS_GOOD,
        some=True,
        explain=_couplings_of_crowds,
    ),
    Claim(
        figure=4,
        statement="The limit of l_p_eff at β → ∞ falls roughly as 1/φ, like a mean free path",
        quantity="its exponent in φ, where it lies between 3 and L/2,",
        cases=_fall_of_limit,
        above=-1.25,
        below=-0.75,
        control=True,
    ),
)
