"""Claims as ranges that measured quantities must lie in, the verdicts, and their wording."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from scipy.special import stdtrit

from chemosweep.paper.arithmetic import UNKNOWN
from chemosweep.paper.table import Tables
from simcore import Estimate
from simcore.display.numbers import BOUND_SIGNS, with_error
from sweepspec.replies import Location

# The significance level: how often noise alone may decide a claim.
CHANCE = 0.01
# For Student's t. An error bar from n chunks has n − 1, and no point has fewer than 8 chunks.
DEGREES_OF_FREEDOM = 7

DEPENDS = "depends on our choice"

Cases = Mapping[str, Estimate]


class Verdict(StrEnum):
    """From the worst for a claim to the best. `judge` relies on this order."""

    FAILS = "does not hold"
    UNDECIDED = "undecided"
    HOLDS = "holds"


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`quantity` lies between `above` and `below` in every case, or with `some` in at least one.

    `explain` says what the data show instead, if the claim does not hold or is undecided. A
    `control` is no claim of the paper, but a test of such an explanation.
    """

    figure: int
    statement: str
    quantity: str
    cases: Callable[[Tables], Cases]
    above: float = -math.inf
    below: float = math.inf
    some: bool = False
    control: bool = False
    explain: Callable[[Tables], str] | None = None

    @property
    def criterion(self) -> str:
        if math.isinf(self.below):
            allowed = f"above {self.above:.3g}"
        elif math.isinf(self.above):
            allowed = f"below {self.below:.3g}"
        else:
            allowed = f"between {self.above:.3g} and {self.below:.3g}"
        return f"{self.quantity} is {allowed}" + (" in at least one case" if self.some else "")


class Case(NamedTuple):
    label: str
    estimate: Estimate
    verdict: Verdict


@dataclass(frozen=True, kw_only=True)
class Finding:
    """`deciding` is the case that is least favourable to the claim, or with `some` the most."""

    claim: Claim
    cases: tuple[Case, ...]
    deciding: Case
    #: The same claim under other values for what the paper leaves open, by their description.
    under_choices: Mapping[str, "Finding"] = field(default_factory=dict)

    @property
    def verdict(self) -> Verdict:
        return self.deciding.verdict

    @property
    def conclusion(self) -> str:
        """The verdict, with the other choices that were tried taken into account."""
        rescued = any(each.verdict is Verdict.HOLDS for each in self.under_choices.values())
        return DEPENDS if rescued else self.verdict.value


def margin(comparisons: int = 1) -> float:
    """The margin, in standard errors, that noise exceeds only once in 100 runs.

    It is one-sided, with Bonferroni's correction for `comparisons` values.

    >>> round(margin(), 1), round(margin(20), 1)
    (3.0, 5.4)
    """
    return float(-stdtrit(DEGREES_OF_FREEDOM, CHANCE / comparisons))


def judge(claim: Claim, tables: Tables) -> Finding:
    estimates = claim.cases(tables)
    # One case proves an "at least one" claim, and one case refutes any other. The more cases
    # there are, the likelier noise is to supply that one, so it must clear a wider margin.
    wide, plain = margin(max(len(estimates), 1)), margin()
    to_hold, to_fail = (wide, plain) if claim.some else (plain, wide)
    cases = tuple(
        Case(label, estimate, _verdict(claim, estimate, to_hold, to_fail))
        for label, estimate in estimates.items()
    )

    def favour(case: Case) -> tuple[int, float]:
        value = case.estimate.value
        inside = -math.inf if value is None else min(value - claim.above, claim.below - value)
        return list(Verdict).index(case.verdict), inside

    nothing = Case("no point qualifies", UNKNOWN, Verdict.UNDECIDED)
    deciding = (max if claim.some else min)(cases, key=favour, default=nothing)
    return Finding(claim=claim, cases=cases, deciding=deciding)


def _verdict(claim: Claim, estimate: Estimate, to_hold: float, to_fail: float) -> Verdict:
    low, high = _interval(estimate, to_fail)
    if high <= claim.above or low >= claim.below:
        return Verdict.FAILS
    low, high = _interval(estimate, to_hold)
    return Verdict.HOLDS if claim.above <= low and high <= claim.below else Verdict.UNDECIDED


def _interval(estimate: Estimate, errors: float) -> tuple[float, float]:
    """Where the truth may lie. A bound says nothing about its open side."""
    if estimate.value is None or estimate.stderr is None:
        return -math.inf, math.inf
    return (
        -math.inf if estimate.bound == "upper" else estimate.value - errors * estimate.stderr,
        math.inf if estimate.bound == "lower" else estimate.value + errors * estimate.stderr,
    )


def measured(estimate: Estimate) -> str:
    """A bound keeps its error, since the verdict on it depends on that.

    >>> measured(Estimate(-2.414, 3.5, "upper"))
    '≤ -2.4 ± 3.5'
    """
    if estimate.value is None:
        return "unknown"
    sign = f"{BOUND_SIGNS[estimate.bound]} " if estimate.bound else ""
    return sign + with_error(estimate.value, estimate.stderr)


def located(location: Location | None) -> str:
    if location is None:
        return "unknown"
    value, low, high = (
        f"{float(f'{each:.2g}'):g}" for each in (location.value, location.low, location.high)
    )
    low += " or less" * location.reaches_low_end
    high += " or more" * location.reaches_high_end
    return f"{value} ({low} to {high})"


def listed(parts: Iterable[str]) -> str:
    """
    >>> listed("abc"), listed("a")
    ('a, b and c', 'a')
    """
    *others, last = [*parts] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def span(estimates: Iterable[Estimate]) -> str:
    """From the least to the greatest value, leaving out bounds.

    >>> span([Estimate(0.5, 0.01), Estimate(9, 1, "lower"), Estimate(-0.123, 0.01)])
    '-0.12 to 0.5'
    """
    values = sorted(each.value for each in estimates if each.value is not None and not each.bound)
    ends = dict.fromkeys(f"{value:.2g}" for value in values[:1] + values[-1:])
    return " to ".join(ends) or "unknown"
