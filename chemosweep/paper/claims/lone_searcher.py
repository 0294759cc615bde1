"""Does a short-lived trail do no more than make a lone searcher more persistent?"""

from chemosweep.paper.arithmetic import excess
from chemosweep.paper.derived import free_disk, path_length, persistent_walk
from chemosweep.paper.table import SweepTable, Tables
from chemosweep.paper.verdicts import Cases, Claim, Verdict, judge, measured, span

# Points within this share of a curve lie on it: that is about the size of a plotted symbol.
COLLAPSE = 0.05


def _off_persistent_walk(table: SweepTable) -> Cases:
    return {row.place: excess(row["mfpt"], persistent_walk(row)) for row in table}


def _off_free_disk(tables: Tables, name: str) -> Cases:
    free = tables["free_disk"]
    return {row.place: excess(path_length(row), free_disk(free, row)) for row in tables[name]}


def _against_best_free_disk(tables: Tables) -> Cases:
    # The minimum of noisy values is biased low, which can only count against the claim.
    best = min(tables["free_disk"], key=lambda row: row.result("mfpt") * row.at("l_p"))
    trailed = tables["lone_disk_no_decay"]
    return {row.place: excess(path_length(row), path_length(best)) for row in trailed}


def _persistence_over_ends(tables: Tables) -> Cases:
    first, *inner, last = tables["lone_disk"].where(l_p=5)
    higher = max(first, last, key=lambda row: row.result("l_p_eff"))
    return {row.place: excess(row["l_p_eff"], higher["l_p_eff"]) for row in inner}


def _reversals(tables: Tables) -> str:
    offsets = _off_persistent_walk(tables["lone_walker"]).values()
    control = judge(_NEVER_REVERSING, tables)
    finding = (
        f"The walkers' MFPT differs from the curve by a share of {span(offsets)}, and that of a "
        f"walker that merely never reverses by {measured(control.deciding.estimate)} (the control)."
    )
    if control.verdict is Verdict.HOLDS:
        finding += " So the mean run length, which counts all turns alike, does not fix the MFPT."
    return finding


_NEVER_REVERSING = Claim(
    figure=2,
    statement="Never reversing is enough to leave the persistent walk's curve",
    quantity="T / T(persistent walk of the same l_p_eff) − 1",
    cases=lambda tables: _off_persistent_walk(tables["no_reversal"]),
    below=-COLLAPSE,
    control=True,
)

CLAIMS = (
    Claim(
        figure=2,
        statement="At weak memory a walker's MFPT collapses onto the persistent walk's curve",
        quantity="T / T(persistent walk of the same l_p_eff) − 1",
        cases=lambda tables: _off_persistent_walk(tables["lone_walker"]),
        above=-COLLAPSE,
        below=COLLAPSE,
        explain=_reversals,
    ),
    _NEVER_REVERSING,
    Claim(
        figure=2,
        statement="With decay, a disk's MFPT collapses onto the free disk's curve",
        quantity="T / T(free disk of the same l_p_eff) − 1",
        cases=lambda tables: _off_free_disk(tables, "lone_disk"),
        above=-COLLAPSE,
        below=COLLAPSE,
    ),
    Claim(
        figure=2,
        statement="With α_c = 0 it departs from that curve",
        quantity="T / T(free disk of the same l_p_eff) − 1",
        cases=lambda tables: _off_free_disk(tables, "lone_disk_no_decay"),
        below=-COLLAPSE,
        some=True,
    ),
    Claim(
        figure=2,
        statement="With α_c = 0 a disk can beat the best free disk",
        quantity="v_0 T / (the least v_0 T of a free disk) − 1",
        cases=_against_best_free_disk,
        below=0,
        some=True,
    ),
    Claim(
        figure=2,
        statement="A disk's l_p_eff peaks at intermediate D_c",
        quantity="l_p_eff / (its higher value at the ends of the scan) − 1",
        cases=_persistence_over_ends,
        above=0,
        some=True,
    ),
)
