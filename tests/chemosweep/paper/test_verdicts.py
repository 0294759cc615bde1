import numpy as np
import pytest

from chemosweep.paper.verdicts import Claim, Verdict, judge
from simcore import Estimate

HOLDS, FAILS, UNDECIDED = Verdict.HOLDS, Verdict.FAILS, Verdict.UNDECIDED
INSIDE, OUTSIDE, NEAR = Estimate(0.5, 0.01), Estimate(2.0, 0.01), Estimate(0.99, 0.01)


def finding(*estimates, **criterion):
    cases = {f"case {place}": estimate for place, estimate in enumerate(estimates)}
    return judge(
        Claim(figure=1, statement="", quantity="x", cases=lambda _: cases, **criterion), {}
    )


@pytest.mark.parametrize(
    ("estimate", "verdict"),
    [
        (Estimate(0.5, 0.16), HOLDS),
        (Estimate(0.5, 0.17), UNDECIDED),
        (Estimate(1.29, 0.1), UNDECIDED),
        (Estimate(1.31, 0.1), FAILS),
        (Estimate(-0.31, 0.1), FAILS),
        (Estimate(0.5, None), UNDECIDED),
        (Estimate(None, None), UNDECIDED),
        (Estimate(0.5, 0.01, "lower"), UNDECIDED),
        (Estimate(2.0, 0.01, "lower"), FAILS),
        (Estimate(2.0, 0.01, "upper"), UNDECIDED),
        (Estimate(-1.0, 0.01, "upper"), FAILS),
    ],
)
def test_one_value_against_a_range(estimate, verdict):
    assert finding(estimate, above=0, below=1).verdict is verdict


def test_a_bound_can_prove_a_claim_on_its_closed_side_only():
    assert finding(Estimate(2.0, 0.01, "lower"), above=1).verdict is HOLDS
    assert finding(Estimate(0.0, 0.01, "lower"), above=1).verdict is UNDECIDED
    assert finding(Estimate(0.0, 0.01, "lower"), below=1).verdict is UNDECIDED


@pytest.mark.parametrize(
    ("estimates", "every", "some"),
    [
        ([INSIDE, INSIDE], HOLDS, HOLDS),
        ([INSIDE, NEAR], UNDECIDED, HOLDS),
        ([INSIDE, NEAR, OUTSIDE], FAILS, HOLDS),
        ([NEAR, OUTSIDE], FAILS, UNDECIDED),
        ([OUTSIDE, OUTSIDE], FAILS, FAILS),
        ([], UNDECIDED, UNDECIDED),
    ],
)
def test_several_cases(estimates, every, some):
    assert finding(*estimates, above=0, below=1).verdict is every
    assert finding(*estimates, above=0, below=1, some=True).verdict is some


def test_the_deciding_case_is_the_extreme_one():
    estimates = Estimate(0.5, 0.01), Estimate(0.9, 0.01), Estimate(0.3, 0.01)
    assert finding(*estimates, below=1).deciding.label == "case 1"
    assert finding(*estimates, below=1, some=True).deciding.label == "case 2"


@pytest.mark.parametrize("some", [False, True])
def test_noise_in_many_cases_seldom_decides_a_claim(some):
    rng, wrong = np.random.default_rng(0), 0
    for _ in range(500):
        chunks = rng.normal(size=(30, 8))
        estimates = map(Estimate, chunks.mean(axis=1), chunks.std(axis=1, ddof=1) / 8**0.5)
        wrong += finding(*estimates, above=0, some=some).verdict is not UNDECIDED
    # Five are expected, and 130 with a margin that ignored the number of cases.
    assert wrong <= 14


def test_the_criterion_is_spelt_out():
    assert finding(above=0, below=1).claim.criterion == "x is between 0 and 1"
    assert finding(below=1, some=True).claim.criterion == "x is below 1 in at least one case"
    assert finding(above=2).claim.criterion == "x is above 2"
