"""What the coupling does to the speedup and persistence of many walkers."""

import math
from itertools import combinations

from chemosweep.paper.arithmetic import difference, exact, excess, ratio
from chemosweep.paper.derived import mean_free_path, strongest
from chemosweep.paper.phrases import measured
from chemosweep.paper.scope import in_scope
from chemosweep.paper.table import Row, SweepTable, Tables
from chemosweep.paper.verdicts import Cases, Claim

# A value that moves by less than this share has stayed the same.
UNCHANGED = 0.05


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
)
