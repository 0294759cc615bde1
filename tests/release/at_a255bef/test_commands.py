"""A script written against the release's commands."""

import csv
import json
import shlex
from pathlib import Path

import gsd.hoomd
import pytest
from PIL import Image

import chemosweep
import simcore
from tests.release.at_a255bef import RELEASE, assert_as_released, stored


def printed(ran):
    return json.loads(ran.stdout)


def written(spec):
    Path("sweep.json").write_text(json.dumps(spec))
    return "sweep.json"


def test_help_and_version(command):
    assert chemosweep.__version__ in command("--version").stdout
    assert command("-h").stdout == command("--help").stdout
    for name in RELEASE.recorded("flags"):
        assert name in command(f"{name} --help").stdout
    command("rnu", status=2)


def test_reading(remote, ids, http):
    scan = ids["scan"]
    assert_as_released("replies", "sweep", printed(remote(f"status {scan[:8]} --json")))
    assert "done" in remote(f"status {scan}").stdout
    assert scan in remote("list").stdout
    assert (
        printed(remote("list --limit 2 --json"))["sweeps"]
        == (http("GET /v1/sweeps?limit=2").json()["sweeps"])
    )
    assert [model["name"] for model in printed(remote("models snake --json"))["models"]] == [
        "snake"
    ]
    assert "leaping" in remote("models").stdout


def test_results(remote, ids):
    scan = ids["scan"]
    remote(f"results {scan} --out all.json")
    assert_as_released("replies", "results", json.loads(Path("all.json").read_text()))
    assert_as_released("replies", "results", printed(remote(f"results {scan} --json")))
    assert_as_released("replies", "results", printed(remote(f"results {scan} --format json")))
    table = remote(f"results {scan} --format csv").stdout_bytes.decode("utf-8-sig")
    assert_as_released("replies", "csv", list(csv.DictReader(table.splitlines())))
    assert "speedup" in remote(f"results {scan} --format table").stdout


def test_optimum(remote, ids, client):
    scan = ids["scan"]
    highest = printed(remote(f"optimum {scan} --observable xi --by beta --maximize --json"))
    assert highest == client.optimum(scan, "xi", by="beta", maximize=True).to_json()
    both = printed(remote(f"optimum {scan} --by beta --by l_p --minimize --json"))
    assert (both["maximize"], len(both["optima"])) == (False, 4)
    assert "search_cost" in remote(f"optimum {scan}").stdout


def test_running(remote, fresh):
    results = printed(remote(f"run {written(fresh)} --out a.json --plot a.svg --workers 1 --json"))
    assert [point["chunks"] for point in results["points"]] == [2, 2]
    assert json.loads(Path("a.json").read_text()) == results
    assert "<svg" in Path("a.svg").read_text()
    assert printed(remote(f"watch {results['sweep']['id']} --workers 1 --json")) == results
    remote("run missing.yaml", status=2)


def test_a_sweeps_life(remote, endless):
    sweep = remote(f"submit {written(endless)} --key script").stdout.strip()
    assert printed(remote("submit sweep.json --key script --json"))["id"] == sweep
    assert printed(remote(f"pause {sweep} --json"))["state"] == "paused"
    assert printed(remote(f"resume {sweep} --no-wait --json"))["state"] == "queued"
    assert printed(remote(f"cancel {sweep} --json"))["state"] == "cancelled"
    remote(f"watch {sweep}", status=1)
    assert printed(remote(f"refine {sweep} --priority 5 --no-wait --json"))["priority"] == 5
    results = printed(remote(f"refine {sweep} --chunks 3 --wait --workers 1 --json"))
    assert [point["chunks"] for point in results["points"]] == [3, 3]
    remote(f"refine {sweep} --rel-error 0.5 --abs-error xi=0.4 --min-chunks 4 --max-chunks 5")
    results = printed(remote(f"resume {sweep} --wait --workers 1 --json"))
    stop = {"rel_error": 0.5, "abs_error": {"xi": 0.4}, "min_chunks": 4, "max_chunks": 5}
    assert (results["sweep"]["state"], results["sweep"]["spec"]["stop"]) == ("done", stop)
    remote(f"pause {sweep}", status=1)
    other = remote("submit sweep.json").stdout.strip()
    remote(f"delete {sweep} {other}")
    remote(f"status {sweep}", status=2)
    remote(f"status {other}", status=2)


def test_plots(remote, ids):
    scan = ids["scan"]
    remote(f"plot {scan} --y xi --x l_p --at beta=1 --kind lines --log-x --linear-y")
    assert Path(f"{scan}.png").read_bytes().startswith(b"\x89PNG")
    remote(f"plot {scan} --observable xi --by l_p --kind heatmap --title Mine --out map.svg")
    assert "Mine" in Path("map.svg").read_text()
    remote(f"plot {scan} --survival 0 --survival 1 --linear-x --log-y --out curves.pdf")
    assert Path("curves.pdf").read_bytes().startswith(b"%PDF")


def test_snapshots(remote, ids):
    remote("snapshot obstacles L=6 N=2 --trail 3")
    assert Path("snapshot.png").read_bytes().startswith(b"\x89PNG")
    remote(f"snapshot {written(stored.SCAN)} --frames 2 --out walk.gif")
    with Image.open("walk.gif") as film:
        assert film.n_frames == 2
    remote(f"snapshot {ids['scan']} N=2 --point 3 --seed 8 --frames 3 --interval 5 --out walk.gsd")
    params = stored.SCAN["params"] | {"N": 2, "l_p": 4, "beta": 100}
    state = simcore.snapshots("lattice", params, count=3, interval=5, seed=8, trail=0)[-1]
    with gsd.hoomd.open("walk.gsd") as trajectory:
        frame = trajectory[-1]
    assert frame.particles.position[:, :2] == pytest.approx(state.positions - 3.5)
    assert frame.log["chemosweep/time"] == [state.time]
    assert frame.log["chemosweep/field"] == pytest.approx(state.field)


def test_paper(remote):
    remote("paper --out made --figure 1 --full --precision 0.005 --workers 1")
    made = {str(path.relative_to("made")) for path in Path("made").rglob("*.*")}
    report = json.loads(Path("made/report.json").read_text())
    assert_as_released("commands", "paper", [made, set(report), report["options"]])


def test_every_command_reads_where_the_service_is(command, service, ids, monkeypatch):
    scan, file = ids["scan"], written(stored.SCAN)
    operands = dict.fromkeys(("run", "check", "submit"), file) | {"list": "", "models": ""}
    operands |= {"paper": "--out made --figure 1", "refine": f"{scan} --priority 1"}
    monkeypatch.setenv("CHEMOSWEEP_TOKEN", "wrong")
    for name, flags in RELEASE.recorded("flags").items():
        if "--url" in flags:
            line = f"{name} {operands.get(name, scan)} --url {service.url}"
            refusal = command(f"{line} --ray {service.ray}", status=1).stderr
            assert "token" in refusal.lower()
            assert "--ray" in refusal
            assert "db" in command(f"{line} --db sqlite:///own.db", status=2).stderr


def test_without_a_service(command, ids, tmp_path, monkeypatch):
    db = RELEASE.restore(tmp_path / "own.db")
    results = printed(command(f"results {ids['scan']} --json --db {shlex.quote(db)}"))
    assert_as_released("replies", "results", results)
    monkeypatch.setenv("CHEMOSWEEP_DB", db)
    assert printed(command(f"run {written(stored.SCAN)} --json"))["sweep"]["state"] == "done"
    assert not Path("chemosweep.db").exists()


@pytest.mark.parametrize(
    "name",
    [
        *("RAY", "WORKERS", "HOST", "PORT", "TOKEN", "LOG_LEVEL"),
        *("DB_TIMEOUT", "LEASE_SECONDS", "CHUNK_TIMEOUT", "CHUNK_ATTEMPTS"),
    ],
)
def test_serve_reads_its_variables(name, command, monkeypatch):
    # Should the variable be overlooked, the database ends the command instead of it serving.
    monkeypatch.setenv("CHEMOSWEEP_PORT", "0")
    monkeypatch.setenv(f"CHEMOSWEEP_{name}", "no such value")
    assert name.lower() in command("serve --db nonsense", status=2).stderr.lower()
