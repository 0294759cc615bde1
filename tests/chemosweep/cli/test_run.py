"""The commands that check, start, follow, change and end a sweep."""

import json
import sys
from pathlib import Path

import pytest
from PIL import Image

import chemosweep
from tests.support.rig import bowl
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


def test_check_lists_the_points_and_stores_nothing(command, scan):
    preview = json.loads(command("check", saved(scan), "--json").stdout)
    assert preview["count"] == 6
    assert [(each["l_p"], each["beta"]) for each in preview["points"][2:4]] == [(2, 100), (4, 1)]
    assert "4 more points" in command("check", "sweep.json", "--limit", 2).stdout
    assert [path.name for path in Path().iterdir()] == ["sweep.json"]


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


def test_check_lists_what_will_run(command, tmp_path):
    (tmp_path / "plateau.yaml").write_text(
        "model: lattice\nparams: {L: 10, update: Sequential}\nsweep: {density: [0.004, 0.01]}"
    )
    text = command("check", "plateau.yaml").output
    shared, table, _ = text.split("\n\n")
    header, _, first, second = table.splitlines()
    assert {"N=1,", "update=sequential,"} <= set(shared.split())
    assert header.split() == ["point", "density", "density", "ran", "same", "as"]
    assert first.split() == ["0", "0.004", "0.01", "-"]
    assert second.split() == ["1", "0.01", "0.01", "0"]
    assert text.count("ran as 0.01 (N = 1)") == 1


def printed(ran):
    return json.loads(ran.stdout)


def test_runs_share_a_sweep_and_submits_do_not(served):
    first = printed(served("run", "scan.json", "--json"))
    assert printed(served("run", "scan.json", "--json")) == first
    spec = json.loads(Path("scan.json").read_text())
    assert chemosweep.run(spec, progress=False).to_json() == first
    assert printed(served("status", "my scan", "--json"))["id"] == first["sweep"]["id"]
    second = served("submit", "scan.json").stdout.strip()
    refusal = served("delete", "my scan", status=2).stderr
    assert f"any of {second}, {first['sweep']['id']}" in refusal
    served("rename", first["sweep"]["id"], "β/2")
    served("delete", "my scan")
    assert printed(served("run", "scan.json", "--json"))["sweep"]["name"] == "β/2"
    assert len(printed(served("list", "--json"))["sweeps"]) == 1


def test_a_run_keeps_a_refinement_and_says_so(served):
    served("run", "scan.json")
    finer = printed(served("refine", "my scan", "--chunks", 9, "--wait", "--json"))
    with pytest.warns(UserWarning, match=r"follow the stop rule \(chunks=9\) and not"):
        assert chemosweep.run("scan.json", progress=False).to_json() == finer


def test_overrides_reach_every_command_that_takes_a_file(served):
    changes = ["x=3", "L=12", "--seed", 4]
    assert [
        (p["x"], p["L"])
        for p in printed(served("check", "scan.json", *changes, "--json"))["points"]
    ] == [(3, 12)]
    ran = printed(served("run", "scan.json", *changes, "--json"))["sweep"]
    stored = printed(served("submit", "scan.json", *changes, "--json"))
    assert ran["spec"] == stored["spec"]
    assert (ran["spec"]["params"], ran["spec"]["seed"]) == ({"x": 3, "L": 12}, 4)
    assert "(on the command line)" in served("run", "scan.json", "L=0", status=2).stderr


def test_a_search_ends_by_naming_the_command_for_its_optimum(served):
    assert "chemosweep optimum" not in served("run", "scan.json").stderr
    spec = bowl(sweep={"x": {"linear": [-4, 9]}}, goal={"minimize": "mfpt"}, stop={"chunks": 8})
    Path("search.json").write_text(json.dumps(spec))
    assert "chemosweep optimum" in served("run", "search.json").stderr
