from chemosweep.terminal.reports import status_report, sweeps_table
from tests.support.replies import grid_results


def test_bounds_unfinished_points_and_failures_cannot_pass_for_results():
    differences = [
        {"value": 124.5512, "stderr": 0.0812},
        {"value": 5000.0, "bound": "lower"},
        {"state": "running"},
        {"state": "failed", "estimates": {}, "error": "out of memory"},
    ]
    report = str(grid_results({"beta": [1, 2, 3, 4]}, lambda index, _: differences[index]))
    rows = [" ".join(line.split()) for line in report.splitlines()[5:9]]
    assert rows == [
        "0 1 124.551 ± 0.081 1.000 ± 0.010 16 done",
        "1 2 ≥ 5000 1.000 ± 0.010 16 done",
        "2 3 100.0 ± 1.0 1.000 ± 0.010 16 running",
        "3 4 - - 16 failed",
    ]
    assert "L=100, N=120\n" in report
    assert "mark bounds" in report
    assert "Failed, point 3: out of memory" in report


def test_a_warning_is_said_once_with_its_points():
    results = grid_results({"beta": range(9)}, lambda i, _: {"warnings": ["drift"] * (i != 4)})
    assert str(results).count("drift") == 1
    assert "Warning, points 0-3, 5-8: drift" in str(results)


def test_the_repr_of_a_large_sweep_is_short_but_keeps_late_warnings():
    results = grid_results({"beta": range(500)}, lambda i, _: {"warnings": ["drift"] * (i == 499)})
    assert len(repr(results).splitlines()) < 45
    assert "470 more points" in repr(results)
    assert "point 499: drift" in repr(results)
    assert len(str(results).splitlines()) > 500


def test_a_name_cannot_drive_the_terminal():
    results = grid_results({"beta": [1]}, name="\x1b]0;owned\x07[red]a\nb\u202e")
    listed = sweeps_table([results.sweep]).text()
    for report in (str(results), status_report(results.sweep), listed):
        assert r"\x1b]0;owned\x07[red]a\nb\u202e" in report
