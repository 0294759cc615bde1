"""Memory without chemistry, and obstacles without memory."""

from chemosweep.paper.arithmetic import (
    difference,
    exact,
    excess,
    log_place,
    ratio,
    slope_in_log,
    weighted_sum,
)
from chemosweep.paper.derived import AS_GOOD, best_snakes, share_of_random_walk
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim, listed, located
from simcore import Estimate


def _ends_over_minimum(tables: Tables) -> Cases:
    cases: dict[str, Estimate] = {}
    for side, best in best_snakes(tables).items():
        shortest, *_, longest = tables["snake"].where(L=side)
        cases |= {row.place: excess(row["mfpt"], best.estimate) for row in (shortest, longest)}
    return cases


def _growth_of_best_length(tables: Tables) -> Cases:
    optima = best_snakes(tables)
    label = "L=" + ", ".join(f"{side:g}" for side in optima)
    shares = [log_place(best.location.get("memory")) for best in optima.values()]
    # The length is memory × L².
    return {label: weighted_sum([1, 1], [exact(2), slope_in_log(list(optima), shares)])}


def _best_share_of_box(tables: Tables) -> str:
    optima = best_snakes(tables)
    shares = (located(best.location.get("memory")) for best in optima.values())
    return (
        f"At L = {listed(f'{side:g}' for side in optima)} the best length over L² is "
        f"{listed(shares)}."
    )


def _share_of_snakes_gain(tables: Tables) -> Cases:
    side = tables["obstacles"].given("L")

    def gain(mfpt: Estimate) -> Estimate:
        return difference(exact(1), share_of_random_walk(mfpt, side))

    snake = gain(tables["best_snake"].where(L=side).best("mfpt").estimate)
    return {row.place: ratio(gain(row["mfpt"]), snake) for row in tables["obstacles"]}


CLAIMS = (
    Claim(
        figure=9,
        statement="A snake searches best at a finite length",
        quantity="T / T(optimum) − 1, at both ends of the scan,",
        cases=_ends_over_minimum,
        above=AS_GOOD,
    ),
    Claim(
        figure=9,
        statement="The best snake length grows as L²",
        quantity="its exponent in L",
        cases=_growth_of_best_length,
        above=1.8,
        below=2.2,
        explain=_best_share_of_box,
    ),
    Claim(
        figure=9,
        statement="Random obstacles give no such gain",
        quantity="their gain over a random walk, as a share of the best snake's,",
        cases=_share_of_snakes_gain,
        below=0.1,
    ),
)
