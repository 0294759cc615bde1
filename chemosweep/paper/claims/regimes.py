"""Strong memory against weak: more gain, fewer crossings, and no order."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from chemosweep.paper.arithmetic import difference, ratio
from chemosweep.paper.derived import (
    COMPRESSED_XI,
    Regime,
    collective,
    is_strong_memory,
    is_unclumped_strong_memory,
    is_weak_memory,
    regime_mean,
)
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim

_CLUMPING = (
    "In a dense crowd, trails that outlast the time 1/φ drive the walkers into clumps (η far "
    "below 0) that search badly, though ξ stays above 1. The paper keeps to η ≥ 0, and so does "
    "the control."
)


def _strong_over_weak(tables: Tables, strong: Regime, *, observable: str) -> Cases:
    memory = tables["memory"]
    densities = collective(memory) if observable == "speedup" else memory.by("density")
    return {
        f"density={density:g}": difference(
            regime_mean(table, observable, strong), regime_mean(table, observable, is_weak_memory)
        )
        for density, table in densities.items()
    }


def _share_of_greatest_order(tables: Tables, strong: Regime) -> Cases:
    cases = {}
    for density, table in collective(tables["memory"]).items():
        (random,) = tables["no_memory"].where(density=density)["order"]
        cases[f"density={density:g}"] = ratio(
            difference(regime_mean(table, "order", strong), random),
            difference(table.best("order", maximize=True).estimate, random),
        )
    return cases


def _xi_at_greatest_order(tables: Tables) -> Cases:
    bests = (table.best("order", maximize=True) for table in collective(tables["memory"]).values())
    return {best.row.place: best.row["xi"] for best in bests if best.row}


def _with_and_without_clumps(
    statement: str,
    quantity: str,
    cases: Callable[[Tables, Regime], Cases],
    *,
    above: float,
    below: float = math.inf,
    unclumped_cause: str = "",
) -> tuple[Claim, Claim]:
    claim = Claim(
        figure=8,
        statement=statement,
        quantity=quantity,
        cases=lambda tables: cases(tables, is_strong_memory),
        above=above,
        below=below,
        cause=_CLUMPING,
    )
    return claim, replace(
        claim,
        statement=f"{statement}, where η ≥ 0",
        cases=lambda tables: cases(tables, is_unclumped_strong_memory),
        control=True,
        cause=unclumped_cause,
    )


CLAIMS = (
    *(
        claim
        for observable, name in (
            ("crossing_reduction", "crossing reduction χ"),
            ("speedup", "speedup γ"),
        )
        for claim in _with_and_without_clumps(
            f"The {name} is larger at strong memory than at weak",
            "its mean over the strong regime less that over the weak",
            partial(_strong_over_weak, observable=observable),
            above=0,
        )
    ),
    *_with_and_without_clumps(
        "Order stays small at strong memory",
        "(mean η of the strong regime − η(β = 0)) / (greatest η − η(β = 0))",
        _share_of_greatest_order,
        above=-1 / 4,
        below=1 / 4,
        unclumped_cause="At the highest density, the only strong memory without clumps is a trail "
        "that lasts about one step. That is a plain repulsion, and it orders the walkers.",
    ),
    Claim(
        figure=8,
        statement="The greatest order lies outside the strong regime",
        quantity="ξ at the greatest order",
        cases=_xi_at_greatest_order,
        below=COMPRESSED_XI,
    ),
)
