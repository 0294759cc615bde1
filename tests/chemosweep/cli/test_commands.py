import csv
import io
import json
import socket
import sys
from pathlib import Path

import pytest
from PIL import Image

import chemosweep
from chemosweep.cli import main
from tests.support.sites import PATIENCE


def saved(spec):
    Path("sweep.json").write_text(json.dumps(spec))
    return "sweep.json"


@pytest.mark.parametrize(
    ("broken", "lost", "kept"), [("export", "r.csv", "r.png"), ("plot", "r.png", "r.csv")]
)
def test_an_output_that_fails_costs_no_other(remote, scan, monkeypatch, broken, lost, kept):
    def fail(*_):
        raise ValueError("no room for that")

    monkeypatch.setattr(chemosweep.Results, broken, fail)
    ran = remote("run", saved(scan), "--out", "r.csv", "--plot", "r.png", status=1)
    assert f"Wrote {kept}\nError: {lost} was not written: ValueError: no room" in ran.stderr
    assert "mfpt" in ran.stdout
    assert [path.name for path in Path().glob("r.*")] == [kept]

    Path(kept).unlink()
    with pytest.raises(ValueError, match=f"{lost} was not written"):
        chemosweep.run(scan, out="r.csv", plot="r.png", progress=False)
    assert [path.name for path in Path().glob("r.*")] == [kept]


def test_an_export_that_fails_gives_its_cause_and_no_traceback(remote, finished, monkeypatch):
    monkeypatch.setattr(chemosweep.Results, "export", lambda *_: 1 / 0)
    ran = remote("results", finished.id, "--out", "r.nc", status=1)
    assert ran.stderr == "Error: r.nc was not written: ZeroDivisionError: division by zero\n"


def test_every_command_has_help(command):
    overview = command("--help").stdout
    for name in main.list_commands(None):
        assert f"\n  {name} " in overview
        assert command(name, "--help").stdout.startswith("Usage:")
    assert "did you mean 'results'" in command("result", status=2).stderr


def test_check_lists_the_points_and_stores_nothing(command, scan):
    preview = json.loads(command("check", saved(scan), "--json").stdout)
    assert preview["count"] == 6
    assert [(each["l_p"], each["beta"]) for each in preview["points"][2:4]] == [(2, 100), (4, 1)]
    assert "4 more points" in command("check", "sweep.json", "--limit", 2).stdout
    assert [path.name for path in Path().iterdir()] == ["sweep.json"]


def test_models_gives_defaults_and_stores_nothing(command):
    lines = [" ".join(line.split()) for line in command("models", "Lattice").stdout.splitlines()]
    assert any(line.startswith("D_c 2.5 ≥ 0") for line in lines)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("name", ["run", "submit", "check"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model: lattice\nparams:\n  L: 2", "params.L: must be a whole number"),
        ("model: latice", "did you mean 'lattice'"),
        ("model: lattice\nsweep: {beta: []}", "(line 2)"),
        (None, "cannot read 'sweep.yaml'"),
    ],
)
def test_a_bad_file_is_refused_before_a_database_exists(command, name, text, message):
    if text:
        Path("sweep.yaml").write_text(text)
    refused = command(name, "sweep.yaml", status=2)
    assert message in refused.stderr
    assert refused.stdout == ""
    assert not Path("chemosweep.db").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "table.xlsx"], ".json, .csv, .parquet, .nc"),
        (["--out", "absent/table.csv"], "does not exist"),
        (["--out", "table.parquet"], "chemosweep[pandas]"),
        (["--plot", "plot.jpg"], "plot: must end in"),
        (["--workers", "0"], "--workers"),
        (["--db", "sqlite:results.db"], "sqlite:///"),
        (["--db", "sqlite:///a.db", "--url", "http://"], "has its own"),
    ],
)
def test_bad_flags_are_refused_before_any_work(command, scan, flags, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert message in command("run", saved(scan), *flags, status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["sweep.json"]


def test_an_unreachable_service_is_a_failure_in_one_line(command):
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        failed = command("list", "--url", f"127.0.0.1:{bound.getsockname()[1]}", status=1)
    [line] = failed.stderr.splitlines()
    assert "cannot reach the service" in line


def test_serve_on_a_taken_port_fails_without_a_traceback(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        serving = site.start("serve", "--port", taken.getsockname()[1])
        assert serving.wait() == 1
    assert serving.err.startswith("Error: cannot listen")


def test_a_refusal_by_a_running_service_keeps_the_line(remote):
    Path("sweep.yaml").write_text("model: lattice\n\nparams: {L: 2}")
    assert remote("submit", "sweep.yaml", status=2).stderr.endswith("got 2 (line 3)\n")


def test_run_prints_a_table_and_writes_its_files(remote, client, scan, finished):
    files = "--out", "out.json", "--plot", "plot.png"
    ran = remote("run", saved(scan), *files, "--columns", "l_p,beta,mfpt")
    rows = [line.split() for line in ran.stdout.splitlines() if " ± " in line]
    written = json.loads(Path("out.json").read_text())
    assert len(rows) == len(written["points"]) == 6
    assert written["next"] is None
    for row, point, stored in zip(rows, written["points"], client.results(finished), strict=True):
        mfpt = stored.estimates["mfpt"]
        assert point["estimates"]["mfpt"]["value"] == mfpt.value
        assert float(row[2]) == pytest.approx(mfpt.value, abs=0.06 * mfpt.stderr)
    assert Image.open("plot.png").format == "PNG"
    assert "Wrote" in ran.stderr
    assert "Wrote" not in ran.stdout


def test_reading_a_sweep_by_a_prefix(remote, finished):
    prefix = finished.id[:-2]
    assert finished.id in remote("list").stdout
    assert "6/6 points" in remote("status", prefix).stdout
    assert json.loads(remote("status", prefix, "--json").stdout)["state"] == "done"
    assert len(json.loads(remote("results", prefix, "--json").stdout)["points"]) == 6
    table = remote("results", prefix, "--format", "csv").stdout
    assert [row["chunks"] for row in csv.DictReader(io.StringIO(table))] == ["4"] * 6
    optima = json.loads(remote("optimum", prefix, "--by", "L_P", "--json").stdout)["optima"]
    assert [optimum["group"] for optimum in optima] == [{"l_p": 2}, {"l_p": 4}]
    assert remote("optimum", prefix, "--observable", "ξ", "--maximize").stdout.startswith(
        "Highest xi"
    )
    assert "no sweep" in remote("status", "zzzz", status=2).stderr


def test_plots_of_a_stored_sweep(remote, finished):
    remote("plot", finished.id)
    remote("plot", finished.id, "--survival", 0, "--survival", 5, "--out", "survival.svg")
    remote("snapshot", finished.id, "--point", 5, "--out", "run.pdf")
    assert Image.open(f"{finished.id}.png").format == "PNG"
    assert "$S(t)$" in Path("survival.svg").read_text()
    assert Path("run.pdf").read_bytes().startswith(b"%PDF")
    assert "99" in remote("plot", finished.id, "--survival", 99, status=2).stderr


def test_steering_a_sweep(remote, service, dice):
    with service.site.dice("hold"):
        sweep_id = remote("submit", saved(dice)).stdout.strip()
        assert "paused" in remote("pause", sweep_id).stdout
        assert "not final" in remote("results", sweep_id).stderr
        assert "paused" not in remote("resume", sweep_id).stdout
        assert "cancelled" in remote("cancel", sweep_id).stdout
        assert "cancelled" in remote("watch", sweep_id, status=1).stderr
    remote("delete", sweep_id, "zzzz", status=2)
    remote("delete", sweep_id)
    remote("status", sweep_id, status=2)


def test_refine_keeps_the_parts_of_the_rule_that_it_does_not_name(remote, client, dice):
    rule = {"rel_error": 0.5, "abs_error": {"mfpt": 50}, "min_chunks": 3, "max_chunks": 9}
    sweep = client.wait(client.submit(dice | {"stop": rule}), timeout=PATIENCE)
    refined = remote("refine", sweep.id, "--rel-error", "0.1%", "--wait", "--json")
    results = json.loads(refined.stdout)
    assert results["sweep"]["spec"]["stop"] == rule | {"rel_error": 0.001}
    assert [point["chunks"] for point in results["points"]] == [9, 9]
    fixed = json.loads(remote("refine", sweep.id, "--chunks", 2, "--json").stdout)
    assert fixed["spec"]["stop"] == {"chunks": 2}
    assert "nothing to change" in remote("refine", sweep.id, status=2).stderr
    assert "stop.rel_error" in remote("refine", sweep.id, "--rel-error", "-1", status=2).stderr


def test_a_failed_sweep_shows_its_cause_and_exits_with_1_until_resumed(remote, service, dice):
    with service.site.dice("broken"):
        failed = remote(
            "run", saved(dice | {"sweep": {"fault": [0, 1]}}), "--out", "a.csv", status=1
        )
    assert "Failed, point 1: " in failed.stdout
    assert "the dice fell off the table" in failed.stdout
    assert Path("a.csv").exists()
    assert "done, 2/2 points" in remote("resume", failed.stdout.split()[0], "--wait").stdout
