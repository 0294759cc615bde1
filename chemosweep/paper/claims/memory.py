"""Strong memory: its best strength, its survival curve, and how it differs from weak memory."""

from functools import partial

from chemosweep.paper.arithmetic import difference, exact, excess, log_place, ratio
from chemosweep.paper.derived import (
    AS_GOOD,
    COMPRESSED_XI,
    SHORT_LIVED,
    best_memories,
    collective,
    is_strong_memory,
    is_weak_memory,
    regime_mean,
    scoped,
    scoped_optima,
)
from chemosweep.paper.table import SweepTable, Tables
from chemosweep.paper.verdicts import Cases, Claim, listed, located, measured, span
from simcore import theory

FAR_BELOW_ONE = 0.01
_MEMORY_SYMBOLS = {"D_c": "D_c", "alpha_c": "α_c"}


def _optimum_against(tables: Tables, name: str) -> Cases:
    optima = scoped_optima(best_memories(tables))
    return {
        row.place: excess(optima[row.at("density")].estimate, row["search_cost"])
        for row in scoped(tables[name])
    }


def _over_covering_bound(tables: Tables) -> Cases:
    lone = tables["memory"].such_that(lambda row: row.at("N") == 1)
    lone += tables["best_memory_lone"]
    bound = exact(theory.space_covering_bound(lone[0].at("L")))
    return {row.place: ratio(row["mfpt"], bound) for row in lone}


def _ageing(tables: Tables) -> Cases:
    *younger, oldest = tables["ageing"]
    return {row.place: excess(row["mfpt"], oldest["mfpt"]) for row in younger}


def _shift_of_optimum(tables: Tables, *, parameter: str) -> Cases:
    (_, lone), *_, (density, dense) = scoped_optima(best_memories(tables)).items()
    start, end = (log_place(best.location.get(parameter)) for best in (lone, dense))
    return {f"density={density:g}": difference(end, start)}


def _loss_from_staying(tables: Tables, *, parameter: str) -> Cases:
    """The loss at the highest density if `parameter` may not exceed the lone walker's best."""
    lone, *_, dense = tables["memory"].by("density").values()
    if not (start := lone.best("mfpt").row):
        return {}
    # The densest grid may begin above the lone walker's optimum.
    limit = max(start.at(parameter), min(dense.at(parameter)))
    best = scoped(dense).best("mfpt").estimate
    staying = scoped(dense).such_that(lambda row: row.at(parameter) <= limit)
    return {row.place: excess(row["mfpt"], best) for row in staying}


def _best_by_density(tables: Tables, *, parameter: str, symbol: str) -> str:
    optima = best_memories(tables)
    places = (located(best.location.get(parameter)) for best in optima.values())
    return (
        f"At φ = {listed(f'{density:g}' for density in optima)} the best {symbol} is "
        f"{listed(places)}."
    )


def _xi_at_long_memory(tables: Tables) -> Cases:
    # Walkers need 1/density steps to visit every site once.
    rows = scoped(tables["survival"]).such_that(lambda row: row.at("alpha_c") <= row.at("density"))
    return {row.place: row["xi"] for row in rows}


def _small_memory_numbers(tables: Tables) -> SweepTable:
    # Section IV makes an exception where "decay is so fast that traces vanish almost instantly".
    lasting = scoped(tables["survival"]).keeping(lambda row: row.at("alpha_c") < SHORT_LIVED)
    return lasting.keeping(lambda row: row.result("memory_number") < FAR_BELOW_ONE)


def _xi_by_decay_rate(tables: Tables) -> str:
    sentences = []
    for density, table in _small_memory_numbers(tables).by("density").items():
        slowest, fastest = table.rows[0], table.rows[-1]
        sentences.append(
            f"At φ = {density:g}, ξ goes from {measured(slowest['xi'])} at α_c = "
            f"{slowest.at('alpha_c'):g} to {measured(fastest['xi'])} at α_c = "
            f"{fastest.at('alpha_c'):g}, where 2√(D_c α_c) is still "
            f"{fastest.result('memory_number'):.2g}."
        )
    return " ".join(sentences)


def _strong_over_weak(tables: Tables, *, observable: str) -> Cases:
    memory = tables["memory"]
    densities = collective(memory) if observable == "speedup" else memory.by("density")
    return {
        f"density={density:g}": difference(
            regime_mean(table, observable, is_strong_memory),
            regime_mean(table, observable, is_weak_memory),
        )
        for density, table in densities.items()
    }


def _share_of_greatest_order(tables: Tables) -> Cases:
    cases = {}
    for density, table in collective(tables["memory"]).items():
        # A few random points have an order above 0, so both orders are counted from theirs.
        (random,) = tables["no_memory"].where(density=density)["order"]
        cases[f"density={density:g}"] = ratio(
            difference(regime_mean(table, "order", is_strong_memory), random),
            difference(table.best("order", maximize=True).estimate, random),
        )
    return cases


def _order_by_lifetime(tables: Tables) -> str:
    sentences = []
    for density, table in collective(scoped(tables["memory"])).items():
        strong = table.such_that(is_strong_memory)
        lasting = [row["order"] for row in strong if row.at("alpha_c") < SHORT_LIVED]
        fleeting = [row["order"] for row in strong if row.at("alpha_c") >= SHORT_LIVED]
        kinds = [(lasting, f"α_c < {SHORT_LIVED}"), (fleeting, "faster decay")]
        spans = (f"{span(orders)} for {kind}" for orders, kind in kinds if orders)
        if strong:
            sentences.append(f"At φ = {density:g}, η in the strong regime is {listed(spans)}.")
    return " ".join(sentences)


def _xi_at_greatest_order(tables: Tables) -> Cases:
    crowds = collective(scoped(tables["memory"])).values()
    bests = (table.best("order", maximize=True) for table in crowds)
    return {best.row.place: best.row["xi"] for best in bests if best.row}


CLAIMS = (
    Claim(
        figure=8,
        statement="Finite memory beats none",
        quantity="T(best D_c and α_c) / T(β = 0) − 1",
        cases=lambda tables: _optimum_against(tables, "no_memory"),
        below=-AS_GOOD,
    ),
    Claim(
        figure=8,
        statement="Finite memory beats permanent trails",
        quantity="T(best D_c and α_c) / T(D_c = α_c = 0) − 1",
        cases=lambda tables: _optimum_against(tables, "permanent_trails"),
        below=-AS_GOOD,
    ),
    Claim(
        figure=8,
        statement="A lone walker's MFPT stays above L²/2",
        quantity="T / (L²/2)",
        cases=_over_covering_bound,
        above=1,
    ),
    Claim(
        figure=8,
        statement="With permanent trails the MFPT does not depend on the warm-up",
        quantity="T / T(longest warm-up) − 1",
        cases=_ageing,
        above=-0.02,
        below=0.02,
    ),
    *(
        Claim(
            figure=8,
            statement=f"With density the optimum moves to larger {symbol}",
            quantity=f"ln(the best {symbol} at the highest density / that of a lone walker)",
            cases=partial(_shift_of_optimum, parameter=parameter),
            above=0,
            explain=partial(_best_by_density, parameter=parameter, symbol=symbol),
        )
        for parameter, symbol in _MEMORY_SYMBOLS.items()
    ),
    *(
        Claim(
            figure=8,
            statement=f"The move to larger {symbol} matters",
            quantity=f"T / T(best of the grid) − 1 at the highest density, with {symbol} kept at "
            "or below the lone walker's best (or at its lowest value there),",
            cases=partial(_loss_from_staying, parameter=parameter),
            above=AS_GOOD,
            control=True,
        )
        for parameter, symbol in _MEMORY_SYMBOLS.items()
    ),
    Claim(
        figure=11,
        statement="ξ > 1 at strong memory",
        quantity="ξ, where trails outlast the time 1/φ that covers the box,",
        cases=_xi_at_long_memory,
        above=COMPRESSED_XI,
    ),
    Claim(
        figure=11,
        statement="ξ > 1 wherever 2√(D_c α_c) ≪ 1",
        quantity=f"ξ, where 2√(D_c α_c) < {FAR_BELOW_ONE} and α_c < {SHORT_LIVED},",
        cases=lambda tables: {row.place: row["xi"] for row in _small_memory_numbers(tables)},
        above=1,
        explain=_xi_by_decay_rate,
    ),
    *(
        Claim(
            figure=8,
            statement=f"The {name} is larger at strong memory than at weak",
            quantity="its mean over the strong regime less that over the weak",
            cases=partial(_strong_over_weak, observable=observable),
            above=0,
        )
        for observable, name in (
            ("crossing_reduction", "crossing reduction χ"),
            ("speedup", "speedup γ"),
        )
    ),
    Claim(
        figure=8,
        statement="Order stays small at strong memory",
        quantity="(mean η of the strong regime − η(β = 0)) / (greatest η − η(β = 0))",
        cases=_share_of_greatest_order,
        above=-1 / 4,
        below=1 / 4,
        explain=_order_by_lifetime,
    ),
    Claim(
        figure=8,
        statement="The greatest order lies outside the strong regime",
        quantity="ξ at the greatest order",
        cases=_xi_at_greatest_order,
        below=COMPRESSED_XI,
    ),
)
