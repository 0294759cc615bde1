"""How much order helps, and whether repulsion is as good as splitting the box."""

import math
from collections.abc import Iterator
from functools import partial

from chemosweep.paper.arithmetic import difference, excess, ratio
from chemosweep.paper.derived import STEERING, scoped
from chemosweep.paper.table import Row, Tables
from chemosweep.paper.verdicts import Cases, Claim, Verdict, judge, listed, measured
from chemosweep.terminal.text import assignments
from simcore import Estimate

# Search times within this share of each other are about the same.
CLOSE = 0.1

# Each model at its default bare persistence.
_MODELS: dict[str, tuple[str, dict[str, float]]] = {
    "Yukawa disks": ("yukawa", {"l_p": 5}),
    "chemotactic disks": ("chemotactic_disks", {"l_p": 5}),
    "lattice walkers": ("persistence", {"l_p": 4 / 3}),
}


def _speedup_over_ends(tables: Tables, *, model: str) -> Cases:
    name, held = _MODELS[model]
    table = scoped(tables[name]).where(**held)
    if name == "yukawa":
        table = table.where(screening=min(tables[name].at("screening")))
    rows = table.such_that(lambda row: not math.isnan(row.result("speedup")))
    if len(rows) < 3:
        return {}
    least, *inner, most = sorted(rows, key=lambda row: row.result("order"))
    higher = max(least, most, key=lambda row: row.result("speedup"))
    return {row.place: difference(row["speedup"], higher["speedup"]) for row in inner}


def _tuned(tables: Tables) -> Iterator[tuple[Row, Estimate]]:
    """For each l_p, the free disks and the least MFPT of the repelling ones."""
    for row in tables["split_search"]:
        yield row, scoped(tables["best_repulsion"]).where(l_p=row.at("l_p")).best("mfpt").estimate


def _share_of_splitting_gain(tables: Tables) -> Cases:
    return {
        row.place: ratio(
            # Both gains hold the independent MFPT, whose error partly cancels in their ratio.
            # Treating them as unrelated overstates the error, which is the safe side.
            difference(row["mfpt_independent"], tuned),
            difference(row["mfpt_independent"], row["mfpt_split"]),
        )
        for row, tuned in _tuned(tables)
    }


def _steering_over_split(tables: Tables) -> Cases:
    (split,) = tables["split_search"].where(l_p=STEERING["l_p"])
    best = scoped(tables["chemotactic_disks"]).where(**STEERING).best("mfpt")
    return {assignments(STEERING): excess(best.estimate, split["mfpt_split"])}


def _gain_by_persistence(tables: Tables) -> str:
    lengths = (f"{length:g}" for length in tables["split_search"].at("l_p"))
    shares = map(measured, _share_of_splitting_gain(tables).values())
    finding = (
        f"At l_p = {listed(lengths)}, the best repulsion achieves a share of {listed(shares)} of "
        "the split box's gain."
    )
    if judge(_STEERING_DISKS, tables).verdict is Verdict.HOLDS:
        finding += (
            " Chemotactic disks, which turn where a pair force only pushes, come close to the "
            f"split box at l_p = {STEERING['l_p']} (the control)."
        )
    return finding


_STEERING_DISKS = Claim(
    figure=6,
    statement="Disks that steer away from each other search about as fast as a split box",
    quantity="T(chemotactic disks at the best β) / T(split) − 1",
    cases=_steering_over_split,
    above=-CLOSE,
    below=CLOSE,
    control=True,
)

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
        above=-CLOSE,
        below=CLOSE,
        explain=_gain_by_persistence,
    ),
    Claim(
        figure=6,
        statement="Tuned repulsion gains about as much over independent search as a split box",
        quantity="(T(independent) − T(best strength and range)) / (T(independent) − T(split))",
        cases=_share_of_splitting_gain,
        above=2 / 3,
        below=3 / 2,
        explain=_gain_by_persistence,
    ),
    _STEERING_DISKS,
)
