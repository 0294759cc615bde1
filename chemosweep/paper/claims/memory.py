"""Strong memory: its signature in the survival curve, and its best strength."""

from functools import partial

from chemosweep.paper.arithmetic import exact, excess, ratio
from chemosweep.paper.derived import AS_GOOD, COMPRESSED_XI
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim
from simcore import theory

FAR_BELOW_ONE = 0.01


def _optimum_against(tables: Tables, name: str) -> Cases:
    return {
        row.place: excess(
            tables["memory"].where(density=row.at("density")).best("mfpt").estimate, row["mfpt"]
        )
        for row in tables[name]
    }


def _over_covering_bound(tables: Tables) -> Cases:
    lone = tables["memory"].such_that(lambda row: row.at("N") == 1)
    bound = exact(theory.space_covering_bound(lone[0].at("L")))
    return {row.place: ratio(row["mfpt"], bound) for row in lone}


def _ageing(tables: Tables) -> Cases:
    *younger, oldest = tables["ageing"]
    return {row.place: excess(row["mfpt"], oldest["mfpt"]) for row in younger}


def _loss_from_staying(tables: Tables, *, parameter: str) -> Cases:
    lone, *_, dense = tables["memory"].by("density").values()
    if not (start := lone.best("mfpt").row):
        return {}
    # The densest grid may begin above the lone walker's optimum.
    limit = max(start.at(parameter), min(dense.at(parameter)))
    best = dense.best("mfpt").estimate
    staying = dense.such_that(lambda row: row.at(parameter) <= limit)
    return {row.place: excess(row["mfpt"], best) for row in staying}


def _xi_at_long_memory(tables: Tables) -> Cases:
    # Walkers need 1/density steps to visit every site once.
    rows = tables["survival"].such_that(lambda row: row.at("alpha_c") <= row.at("density"))
    return {row.place: row["xi"] for row in rows}


def _xi_at_small_memory_number(tables: Tables) -> Cases:
    rows = tables["survival"].such_that(lambda row: row.result("memory_number") < FAR_BELOW_ONE)
    return {row.place: row["xi"] for row in rows}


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
            quantity=f"T / T(optimum) − 1 at the highest density, with {symbol} kept at or below "
            "the lone walker's best,",
            cases=partial(_loss_from_staying, parameter=parameter),
            above=AS_GOOD,
        )
        for parameter, symbol in (("D_c", "D_c"), ("alpha_c", "α_c"))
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
        quantity=f"ξ, where 2√(D_c α_c) < {FAR_BELOW_ONE},",
        cases=_xi_at_small_memory_number,
        above=1,
        cause="At small D_c that number is small even for a trail that is gone in ten steps. "
        "What compresses the survival curve is a trail that lasts for a good part of the search. "
        "The paper itself makes an exception for very fast decay.",
    ),
)
