"""The three density regimes of the best coupling."""

from collections.abc import Iterable
from dataclasses import replace

from chemosweep.paper.arithmetic import excess, exponent
from chemosweep.paper.derived import AS_GOOD, best_couplings, best_uncoupled, strongest
from chemosweep.paper.phrases import listed, located, measured
from chemosweep.paper.scope import in_scope, scoped, scoped_optima
from chemosweep.paper.table import Row, SweepTable, Tables
from chemosweep.paper.verdicts import Cases, Claim

# From here on the field more than triples a lone random walker's persistence.
STRONG_BETA = 600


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


def _steepest_descent_in_between(tables: Tables) -> Cases:
    return _losses(tables, map(strongest, _densities(tables)[1:-1]))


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
        cases=_steepest_descent_in_between,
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
