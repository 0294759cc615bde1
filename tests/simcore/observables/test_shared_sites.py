import numpy as np
import pytest

from simcore import ChemotacticModel, simulate
from simcore.models.lattice import LATTICE
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
from simcore.sampling.tallies import decode_chunk
from tests.support.lattice import deviation
from tests.support.tallies import as_text

SEQUENTIAL = {"update": "sequential"}


@pytest.mark.parametrize(("side", "walkers"), [(5, 2), (6, 7), (9, 200)])
def test_free_walkers_share_sites_by_chance(side, walkers):
    shared = simulate("lattice", {"L": side, "N": walkers}).estimates["shared_sites"]
    assert deviation(shared, 1 - (1 - (1 - side**-2) ** walkers) * side**2 / walkers) < 4


@pytest.mark.parametrize(
    ("given", "warns"),
    [
        ({"N": 40, "beta": 50}, True),
        ({"N": 6, "beta": 50}, True),
        ({"N": 40, "beta": 50, **SEQUENTIAL}, False),
        ({"N": 800, "beta": 0}, False),
        ({"N": 800, "beta": 1e-3}, False),
        ({"N": 40, "beta": -0.05}, False),
        ({"N": 5, "beta": 100, "D_c": 2.5, "alpha_c": 0.1}, False),
    ],
)
def test_only_repelled_walkers_that_merge_warn(given, warns):
    result = simulate("lattice", {"L": 21, "D_c": 0.001, "alpha_c": 0.01, **given})
    assert any("update: sequential" in warning for warning in result.warnings) == warns


class Strip(ChemotacticModel):
    name = "strip"

    def targets(self, params):
        return np.indices((params["L"],) * 2)[0] < 5


class StripWithOwnStart(Strip):
    def start(self, params, rng):
        return super().start(params, rng)


@pytest.mark.parametrize(("model", "warns"), [(Strip, True), (StripWithOwnStart, False)])
def test_a_variant_without_update_is_told_to_add_it_unless_the_step_is_its_own(model, warns):
    given = {"L": 15, "N": 22, "beta": 50, "D_c": 0.001, "alpha_c": 0.01}
    result = simulate(model, given, stop={"chunks": 2})
    assert result.estimates["shared_sites"].value > 0.5
    assert any("add simcore.UPDATE" in warning for warning in result.warnings) == warns


def test_shared_sites_is_reported_wherever_a_lattice_can_hold_several_walkers():
    def shared(model, **given):
        return simulate(model, {"L": 6, **given}, stop={"chunks": 2}).estimates.get("shared_sites")

    assert shared("lattice").value == 0
    assert shared("obstacles", N=9).value > 0.05
    assert shared("snake") is shared("yukawa", N=2) is None


def test_chunks_stored_without_the_sum_still_give_shared_sites():
    point = Point.of(LATTICE, {"L": 21, "N": 40, "beta": 50, "D_c": 0.001, "alpha_c": 0.01})
    tallies = [point.run_chunk(index).tallies for index in range(4)]
    older = decode_chunk(tallies[0])
    del older["main"]["shared_sites"]
    exact, mixed = summarize(point, tallies), summarize(point, [[as_text(older)], *tallies[1:]])
    expected = exact.estimates["shared_sites"].value
    assert mixed.estimates["shared_sites"].value == pytest.approx(expected, abs=1e-6)
    assert mixed.warnings == exact.warnings
