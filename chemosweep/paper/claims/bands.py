"""Search by a travelling band. Here alone the paper looks at clustered walkers, with η < 0."""

from chemosweep.paper.arithmetic import exact, excess, exponent, ratio
from chemosweep.paper.derived import AS_GOOD, banded_means
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim, listed, measured
from simcore import theory

_BANDED = "in the runs with one closed band"


def _over_one_sweep(tables: Tables) -> Cases:
    runs = tables["band"]
    sweep_time = exact(theory.band_mfpt(runs.given("L")))
    times = banded_means(runs, "mfpt")
    return {f"N={number:g}": ratio(time, sweep_time) for number, time in times.items()}


def _dependence_on_number(tables: Tables) -> Cases:
    times = banded_means(tables["band"], "mfpt")
    label = "N=" + ", ".join(f"{number:g}" for number in times)
    return {label: exponent(list(times), list(times.values()))} if times else {}


def _over_uniform_state(tables: Tables) -> Cases:
    return {
        f"N={number:g}": excess(time, tables["no_band"].where(N=number)["mfpt"][0])
        for number, time in banded_means(tables["band"], "mfpt").items()
    }


def _stragglers(tables: Tables) -> str:
    shares = banded_means(tables["band"], "banding")
    if not shares:
        return "Too few runs formed one closed band."
    return (
        f"At N = {listed(f'{number:g}' for number in shares)}, the banding is "
        f"{listed(map(measured, shares.values()))}, and T / (L/2) is "
        f"{listed(map(measured, _over_one_sweep(tables).values()))}."
    )


CLAIMS = (
    Claim(
        figure=12,
        statement="A band searches in about L/2",
        quantity=f"T / (L/2), {_BANDED},",
        cases=_over_one_sweep,
        above=3 / 4,
        below=4 / 3,
        explain=_stragglers,
    ),
    Claim(
        figure=12,
        statement="A band's MFPT does not depend on N",
        quantity=f"the exponent of T in N (−1 for independent walkers), {_BANDED},",
        cases=_dependence_on_number,
        above=-0.25,
        below=0.25,
        explain=_stragglers,
    ),
    Claim(
        figure=12,
        statement="A band searches more slowly than the uniform state",
        quantity=f"T / T(no band) − 1, {_BANDED},",
        cases=_over_uniform_state,
        above=AS_GOOD,
    ),
)
