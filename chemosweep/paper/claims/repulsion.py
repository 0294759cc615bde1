"""How much order helps, and whether repulsion is as good as splitting the box."""

import math
from collections.abc import Iterator
from functools import partial

from chemosweep.paper.arithmetic import difference, excess, ratio
from chemosweep.paper.table import Row, Tables
from chemosweep.paper.verdicts import Cases, Claim
from simcore import Estimate

# Each model at its default bare persistence.
_MODELS: dict[str, tuple[str, dict[str, float]]] = {
    "Yukawa disks": ("yukawa", {"l_p": 5, "screening": 5}),
    "chemotactic disks": ("chemotactic_disks", {"l_p": 5}),
    "lattice walkers": ("persistence", {"l_p": 4 / 3}),
}


def _speedup_over_ends(tables: Tables, *, model: str) -> Cases:
    name, held = _MODELS[model]
    rows = tables[name].where(**held).such_that(lambda row: not math.isnan(row.result("speedup")))
    if len(rows) < 3:
        return {}
    least, *inner, most = sorted(rows, key=lambda row: row.result("order"))
    higher = max(least, most, key=lambda row: row.result("speedup"))
    return {row.place: difference(row["speedup"], higher["speedup"]) for row in inner}


def _tuned(tables: Tables) -> Iterator[tuple[Row, Estimate]]:
    for row in tables["split_search"]:
        yield row, tables["yukawa"].where(l_p=row.at("l_p")).best("mfpt").estimate


def _share_of_splitting_gain(tables: Tables) -> Cases:
    return {
        row.place: ratio(
            # The independent search is in both gains. As its error is added twice where it
            # would partly cancel, the ratio's error is on the safe side.
            difference(row["mfpt_independent"], tuned),
            difference(row["mfpt_independent"], row["mfpt_split"]),
        )
        for row, tuned in _tuned(tables)
    }


CLAIMS = (
    *(
        Claim(
            figure=5,
            statement=f"For {model}, γ peaks at intermediate order",
            quantity="γ − (the higher γ of the least and the most ordered point)",
            cases=partial(_speedup_over_ends, model=model),
            above=0,
            some=True,
        )
        for model in _MODELS
    ),
    Claim(
        figure=6,
        statement="Tuned repulsion searches about as fast as a split box",
        quantity="T(best strength and range) / T(split) − 1",
        cases=lambda tables: {
            row.place: excess(tuned, row["mfpt_split"]) for row, tuned in _tuned(tables)
        },
        above=-0.1,
        below=0.1,
    ),
    Claim(
        figure=6,
        statement="Tuned repulsion gains about as much over independent search as a split box",
        quantity="(T(independent) − T(best strength and range)) / (T(independent) − T(split))",
        cases=_share_of_splitting_gain,
        above=2 / 3,
        below=3 / 2,
    ),
)
