"""Memory without chemistry, and obstacles without memory."""

from chemosweep.paper.arithmetic import difference, exact, excess, exponent, ratio
from chemosweep.paper.derived import AS_GOOD, best_snake_length, share_of_random_walk
from chemosweep.paper.table import Tables
from chemosweep.paper.verdicts import Cases, Claim
from simcore import Estimate


def _ends_over_minimum(tables: Tables) -> Cases:
    cases: dict[str, Estimate] = {}
    for table in tables["snake"].by("L").values():
        shortest, *_, longest = table
        best = table.best("mfpt").estimate
        cases |= {row.place: excess(row["mfpt"], best) for row in (shortest, longest)}
    return cases


def _growth_of_best_length(tables: Tables) -> Cases:
    boxes = tables["snake"].by("L")
    label = "L=" + ", ".join(f"{side:g}" for side in boxes)
    return {label: exponent(list(boxes), list(map(best_snake_length, boxes.values())))}


def _share_of_snakes_gain(tables: Tables) -> Cases:
    side = tables["obstacles"].given("L")

    def gain(mfpt: Estimate) -> Estimate:
        return difference(exact(1), share_of_random_walk(mfpt, side))

    snake = gain(tables["snake"].where(L=side).best("mfpt").estimate)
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
        cause="The best length is of the order of L², but its share of L² falls slowly with the "
        "box, roughly as 1/ln L, which over these sizes looks like a smaller exponent.",
    ),
    Claim(
        figure=9,
        statement="Random obstacles give no such gain",
        quantity="their gain over a random walk, as a share of the best snake's,",
        cases=_share_of_snakes_gain,
        below=0.1,
    ),
)
