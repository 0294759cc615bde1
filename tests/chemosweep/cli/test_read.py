import csv
import io
import json
from pathlib import Path

import chemosweep
from chemosweep import Client
from service.hosting import embedded
from service.settings import Settings
from tests.support.rig import bowl
from tests.support.service import bowl_installed
from tests.support.sites import PATIENCE


def test_an_export_that_fails_gives_its_cause_and_no_traceback(remote, finished, monkeypatch):
    monkeypatch.setattr(chemosweep.Results, "export", lambda *_: 1 / 0)
    ran = remote("results", finished.id, "--out", "r.nc", status=1)
    assert ran.stderr == "Error: r.nc was not written: ZeroDivisionError: division by zero\n"


def test_models_gives_defaults_and_stores_nothing(command):
    lines = [" ".join(line.split()) for line in command("models", "Lattice").stdout.splitlines()]
    assert any(line.startswith("D_c 2.5 ≥ 0") for line in lines)
    assert list(Path().iterdir()) == []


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


def test_list_says_when_nothing_works_and_a_follower_goes_on(command, monkeypatch):
    with bowl_installed(), embedded(Settings()) as service:
        monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        with Client() as client:
            sweep = client.submit(bowl(sweep={"x": [1, 2]}))
            assert " unattended " in command("list").stdout
            events = client.events(sweep, timeout=PATIENCE)
            assert next(events).sweep.state == "queued"
            # As another run of the same file does when it is stopped.
            client._http.request(
                "POST", f"/v1/sweeps/{sweep.id}/pause", query={"interrupted": True}
            )
            assert " interrupted " in command("list").stdout
            assert next(events).sweep.state == client.sweep(sweep).state == "queued"
            events.close()


def test_a_command_that_reads_makes_no_database(command):
    assert "there is no database 'typo.db'" in command("list", "--db", "typo.db", status=2).stderr
    assert list(Path().iterdir()) == []
