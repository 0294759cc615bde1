"""Strong memory against weak: more gain, fewer crossings, and no order."""

from functools import partial

from chemosweep.paper.arithmetic import difference, ratio
from chemosweep.paper.derived import (
    COMPRESSED_XI,
    collective,
    is_strong_memory,
    is_weak_memory,
    regime_mean,
)
from chemosweep.paper.phrases import listed, span
from chemosweep.paper.scope import SHORT_LIVED, scoped
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim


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
