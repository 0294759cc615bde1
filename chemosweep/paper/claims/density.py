"""The three density regimes of the best coupling."""

from collections.abc import Callable

from chemosweep.paper.arithmetic import excess, exponent
from chemosweep.paper.derived import AS_GOOD, strongest
from chemosweep.paper.table import Row, Table, Tables
from chemosweep.paper.verdicts import Cases, Claim

# From here on the field more than triples a lone random walker's persistence.
STRONG_BETA = 600


def _densities(tables: Tables) -> list[Table]:
    return list(tables["density"].by("density").values())


def _losses(table: Table, chosen: Callable[[Row], bool]) -> Cases:
    best = table.best("search_cost").estimate
    return {row.place: excess(row["search_cost"], best) for row in table.such_that(chosen)}


def _extremes_when_dilute(tables: Tables) -> Cases:
    dilute = _densities(tables)[0]
    return _losses(dilute, lambda row: row.at("beta") == 0 or row is strongest(dilute))


def _steepest_descent_in_between(tables: Tables) -> Cases:
    limits = ((strongest(table), table.best("search_cost")) for table in _densities(tables)[1:-1])
    return {row.place: excess(row["search_cost"], best.estimate) for row, best in limits}


def _fall_of_limit(tables: Tables) -> Cases:
    # Collisions set the limit only where a run is longer than a few steps and shorter than L.
    limits = [
        row
        for row in map(strongest, _densities(tables))
        if 3 < row.result("l_p_eff") < row.at("L") / 2
    ]
    densities = [row.at("density") for row in limits]
    label = "density=" + ", ".join(f"{density:g}" for density in densities)
    return {label: exponent(densities, [row["l_p_eff"] for row in limits])} if limits else {}


CLAIMS = (
    Claim(
        figure=4,
        statement="At low density a moderate coupling is best",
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
        cases=lambda tables: _losses(
            _densities(tables)[-1], lambda row: row.at("beta") >= STRONG_BETA
        ),
        above=AS_GOOD,
    ),
    Claim(
        figure=4,
        statement="At the highest density β ≈ 0 is best",
        quantity="T(β = 0) / T(optimum) − 1",
        cases=lambda tables: _losses(_densities(tables)[-1], lambda row: row.at("beta") == 0),
        below=AS_GOOD,
        some=True,
        cause="The best β does drop from the strong-coupling limit. Nearly ballistic free walkers "
        "and weakly repelling ones are then close rivals, and β = 0 does win at φ = 0.1 (panel d). "
        "In the densest crowd a weak repulsion wins: it keeps walkers off each other's sites.",
    ),
    Claim(
        figure=4,
        statement="The limit of l_p_eff at β → ∞ falls as 1/φ, like a mean free path",
        quantity="its exponent in φ, where it lies between 3 and L/2,",
        cases=_fall_of_limit,
        above=-1.25,
        below=-0.75,
        control=True,
    ),
)
