import csv
import io

import numpy as np
import pytest

from chemosweep.paper.derived import band_snapshot
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.figures.sheet import Sheet
from chemosweep.paper.table import SweepTable
from simcore import Estimate, Snapshot, snapshot
from simcore.display.style import paper_style
from sweepspec.replies import Location
from tests.support.paper import as_the_paper_says, made_up_tables

PANELS = {
    1: "a,b",
    2: "a,a inset,b,b inset",
    3: "a,b,c,d",
    4: "a,b,c,d,e",
    5: "a",
    6: "a,a inset,b",
    7: "a,b",
    8: "a,b,c,d,e",
    9: "a,b",
    10: "a",
    11: "a,b",
    12: "a,b",
}


@pytest.fixture(scope="module")
def tables():
    return made_up_tables(as_the_paper_says)


def drawn(number, tables):
    figure = FIGURES[number]
    with paper_style():
        sheet = figure.draw({name: tables[name] for name in figure.sweeps})
        # As the command does it. Saving would otherwise lay the figure out twice.
        sheet.figure.get_layout_engine().execute(sheet.figure)
        sheet.figure.set_layout_engine(None)
        sheet.figure.savefig(io.BytesIO(), format="png", dpi=30)
    return sheet


def data(sheet):
    return list(csv.DictReader(io.StringIO(sheet.table())))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("number", FIGURES)
@pytest.mark.slow
def test_a_figure_has_all_its_panels_with_data_and_labels(number, tables, monkeypatch):
    def early_snapshot(model, params, **options):
        return snapshot(model, {**params, "warmup": 100}, **options)

    monkeypatch.setattr("simcore.snapshot", early_snapshot)
    sheet = drawn(number, tables)
    assert {row["panel"] for row in data(sheet) if row["y"]} == set(PANELS[number].split(","))
    assert all(panel.axes.get_ylabel() for panel in sheet.panels)
    assert sheet.panels[-1].axes.get_xlabel()
    if number == 2:
        assert sheet.panels[1].axes.get_title() == "disk, $L$ = 30 (paper: 100)"


def test_the_band_that_is_shown_is_judged_by_its_own_state(tables, monkeypatch):
    across, level = np.arange(100.0), np.full(100, 7.0)
    # A flock that spans nothing, walkers that pass each other in a line, and one band.
    kinds = [(level, 0 * level), (across, np.pi * (across % 2)), (across, 0 * level)]
    states = [
        Snapshot(time=0, box=100, positions=np.c_[level, y], headings=headings, paths=None)
        for y, headings in kinds
    ]
    offered = iter(states)
    monkeypatch.setattr(SweepTable, "snapshot", lambda table, row: next(offered))
    assert band_snapshot(tables["band"])[1] is states[2]


def test_the_table_holds_the_sweeps_own_numbers(tables):
    rows = [row for row in data(FIGURES[3].draw(tables)) if row["panel"] == "d"]
    written = [(float(row["x"]), float(row["y"]), float(row["y_stderr"])) for row in rows]
    scan = tables["coupling"]
    assert written == [
        (row.at("beta"), row["speedup"].value, row["speedup"].stderr) for row in scan
    ]


def test_an_optimum_is_recorded_with_its_interval_whose_open_end_is_marked():
    sheet = Sheet("a", 2, 2)
    (panel,) = sheet.panels
    place = Location(value=5, low=2, high=9, reaches_low_end=False, reaches_high_end=True)
    panel.place("best", 0.1, place)
    panel.place("none found", 0.2, None)
    written = [(row["series"], row["x"], row["y"]) for row in data(sheet)]
    assert written == [("best", "0.1", "5"), *(("best, interval", "0.1", y) for y in "29")]
    [head] = [line for line in panel.axes.lines if line.get_marker() in "<>v^"]
    assert (head.get_marker(), head.get_xydata().tolist()) == ("^", [[0.1, 9]])


def test_a_bound_is_recorded_but_not_drawn_as_a_result():
    sheet = Sheet("ab", 4, 2)
    lines, points = sheet.panels
    estimates = [Estimate(1.0, 0.1), Estimate(7.0, 0.1, "lower")]
    lines.line("scan", [1, 2], estimates)
    lines.legend()
    points.points("cloud", [Estimate(1.0, 0.1), Estimate(2.0, 0.1)], estimates)
    assert np.isnan(lines.axes.lines[0].get_ydata()).tolist() == [False, True]
    assert "lower bound" in [text.get_text() for text in lines.axes.get_legend().get_texts()]
    assert np.ma.compress_rows(points.axes.collections[-1].get_offsets()).tolist() == [[1, 1]]
    assert [row["y_bound"] for row in data(sheet)] == ["", "lower"] * 2
