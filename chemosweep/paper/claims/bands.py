"""Search by a travelling band."""

from chemosweep.paper.arithmetic import exact, excess, exponent, ratio
from chemosweep.paper.derived import AS_GOOD, BAND_POLARIZATION, is_band
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim
from simcore import theory

_BANDED = f"where the polarization exceeds {BAND_POLARIZATION}"
_IMPERFECT = (
    "L/2 is the time of one thin, closed band that holds every walker, and runs differ in how "
    "near they come to that. With few walkers an occasional run takes several times as long. With "
    "many the polarization falls, as more of them move apart from the band, and the MFPT with it."
)


def _over_one_sweep(tables: Tables) -> Cases:
    return {
        row.place: ratio(row["mfpt"], exact(theory.band_mfpt(row.at("L"))))
        for row in tables["band"].such_that(is_band)
    }


def _dependence_on_number(tables: Tables) -> Cases:
    bands = tables["band"].such_that(is_band)
    numbers = [row.at("N") for row in bands]
    label = "N=" + ", ".join(f"{number:g}" for number in numbers)
    return {label: exponent(numbers, [row["mfpt"] for row in bands])} if bands else {}


def _over_uniform_state(tables: Tables) -> Cases:
    return {
        row.place: excess(row["mfpt"], tables["no_band"].where(N=row.at("N"))["mfpt"][0])
        for row in tables["band"].such_that(is_band)
    }


CLAIMS = (
    Claim(
        figure=12,
        statement="A band searches in about L/2",
        quantity=f"T / (L/2), {_BANDED},",
        cases=_over_one_sweep,
        above=3 / 4,
        below=4 / 3,
        cause=_IMPERFECT,
    ),
    Claim(
        figure=12,
        statement="A band's MFPT does not depend on N",
        quantity=f"the exponent of T in N (−1 for independent walkers), {_BANDED},",
        cases=_dependence_on_number,
        above=-0.25,
        below=0.25,
        cause=_IMPERFECT,
    ),
    Claim(
        figure=12,
        statement="A band searches more slowly than the uniform state",
        quantity=f"T / T(no band) − 1, {_BANDED},",
        cases=_over_uniform_state,
        above=AS_GOOD,
    ),
)
