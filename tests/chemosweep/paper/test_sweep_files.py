from dataclasses import replace

import pytest
import yaml

from chemosweep import InputError
from chemosweep.client.specs import check_spec
from chemosweep.paper import LAST_FIGURE
from chemosweep.paper.choices import CHOICES
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.sweep_files import FOLDER, sweep_text
from chemosweep.paper.verdicts import DEGREES_OF_FREEDOM
from sweepspec.spec import preview
from tests.support.paper import NAMES, shipped

SMALL_DISK_BOXES = {"free_disk", "lone_disk", "lone_disk_no_decay"}


def variant(name, **options):
    return check_spec(yaml.safe_load(sweep_text(name, **options)))


def test_every_figure_has_its_files_and_every_file_a_figure():
    assert list(FIGURES) == list(range(1, LAST_FIGURE + 1))
    assert {name for figure in FIGURES.values() for name in figure.sweeps} == set(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_a_file_is_valid_and_asks_for_the_promised_precision(name):
    spec = shipped(name)
    if name != "band":
        assert spec.stop.rel_error <= (0.03 if spec.model in ("abp", "yukawa") else 0.01)
        assert spec.stop.min_chunks > DEGREES_OF_FREEDOM
    assert sweep_text(name) == (FOLDER / f"{name}.yaml").read_text()


@pytest.mark.parametrize("name", NAMES)
def test_walkers_move_in_turn_and_no_value_is_rounded_much(name):
    spec = shipped(name)
    assert spec.model != "lattice" or spec.params["update"] == "sequential"
    assert all("a search" in warning for warning in preview(spec, limit=0).warnings)


def test_the_forecast_cost_is_below_five_minutes_of_two_cores():
    # A real run takes longer: the forecast is for the least number of chunks, on a fast machine.
    seconds = sum(preview(shipped(name), limit=0).cpu_seconds for name in NAMES)
    assert seconds < 10 * 60


def test_full_enlarges_the_lone_disks_box_and_nothing_else():
    changed = {name for name in NAMES if sweep_text(name, full=True) != sweep_text(name)}
    assert changed == SMALL_DISK_BOXES
    for name in changed:
        full = variant(name, full=True)
        assert full.params == {**shipped(name).params, "L": 100}
        assert (full.grid, full.stop) == (shipped(name).grid, shipped(name).stop)


@pytest.mark.parametrize("name", ["coupling", "density", "yukawa", "no_band"])
def test_precision_tightens_the_errors_and_keeps_the_chunks(name):
    before, after = shipped(name), variant(name, precision=0.005)
    assert after.stop.rel_error == pytest.approx(before.stop.rel_error / 2)
    assert after.stop.abs_error == {key: error / 2 for key, error in before.stop.abs_error.items()}
    assert after.stop.max_chunks == 4 * before.stop.max_chunks
    assert after.goal == before.goal
    indices = range(before.count)
    assert [after.point(i).key for i in indices] == [before.point(i).key for i in indices]


@pytest.mark.parametrize("choice", CHOICES, ids=lambda choice: choice.name)
def test_a_choice_makes_valid_sweeps_of_other_points(choice):
    for name in choice.sweeps:
        before, after = shipped(name), variant(name, choice=choice)
        assert (after.goal, after.measure) == (before.goal, before.measure)
        assert replace(after.stop, max_chunks=before.stop.max_chunks) == before.stop
        assert after.stop.max_chunks <= 256
        assert after.stop.lengths == before.stop.lengths
        assert after.point(after.count - 1).key != before.point(before.count - 1).key


@pytest.mark.parametrize("precision", [0, -0.01, 0.5, float("nan")])
def test_a_senseless_precision_is_refused(precision):
    with pytest.raises(InputError, match=r"precision: must be .*0\.01"):
        sweep_text("snake", precision=precision)
