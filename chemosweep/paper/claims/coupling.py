"""What the coupling does to the speedup and persistence of many walkers."""

import math
from itertools import combinations

from chemosweep.paper.arithmetic import difference, exact, excess, ratio
from chemosweep.paper.derived import mean_free_path, strongest
from chemosweep.paper.table import Row, Table, Tables
from chemosweep.paper.verdicts import Cases, Claim

UNCHANGED = 0.05


def _deepest_fall(table: Table) -> tuple[int, int]:
    """The places in the scan between which the speedup falls most."""
    speedups = [row.result("speedup") for row in table]

    def fall(pair: tuple[int, int]) -> float:
        drop = speedups[pair[0]] - speedups[pair[1]]
        return -math.inf if math.isnan(drop) else drop

    return max(combinations(range(len(speedups)), 2), key=fall)


def _changes(pairs: list[tuple[Row, Row]]) -> Cases:
    return {
        f"{start.place} to {end.place}": difference(end["speedup"], start["speedup"])
        for start, end in pairs
    }


def _before_the_dip(tables: Tables) -> Cases:
    first, *rest = tables["coupling"]
    return _changes([(first, row) for row in rest[: _deepest_fall(tables["coupling"])[1]]])


def _after_the_dip(tables: Tables) -> Cases:
    rows = tables["coupling"].rows
    # A fall that lasts to the end of the scan is judged by its last step.
    dip, *later = rows[min(_deepest_fall(tables["coupling"])[1], len(rows) - 2) :]
    return _changes([(dip, row) for row in later])


def _last_growth(table: Table) -> Cases:
    *_, before, last = table
    return {f"{before.place} to {last.place}": excess(last["l_p_eff"], before["l_p_eff"])}


def _share_of_free_path(tables: Tables) -> Cases:
    row = strongest(tables["coupling"])
    return {row.place: ratio(row["l_p_eff"], exact(mean_free_path(row)))}


def _spread_at_strong_coupling(tables: Tables, observable: str) -> Cases:
    first, *others = map(strongest, tables["strong_coupling"].by("l_p").values())
    return {row.place: excess(row[observable], first[observable]) for row in others}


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
        cases=lambda tables: _changes(list(combinations(tables["coupling"], 2))),
        below=0,
        some=True,
    ),
    Claim(
        figure=3,
        statement="γ even turns negative",
        quantity="γ",
        cases=lambda tables: {row.place: row["speedup"] for row in tables["coupling"]},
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
        cause="The form is right and the diameter is not: the limit does fall as 1/φ (the "
        "control of figure 4), but it takes a d of more than λ_decay. Steepest descent turns "
        "a walker wherever another's gradient outweighs that of its own trail, however faint "
        "both are, and every sidestep ends a run.",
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
