"""The option --plugin, and plug-ins in a client."""

import hashlib
import json

import pytest
from matplotlib.figure import Figure

import chemosweep
from tests.support.plugins import FLAT, FORMULA, WATCHER, flipped, run_cell, serving, write
from tests.support.service import running_service

SPEC = {"model": "flat", "measure": ["scaled"], "stop": {"chunks": 2}}
NOWHERE = FLAT.replace('"flat"', '"nowhere"').replace("on_lattice = True", "")


@pytest.fixture
def files(tmp_path):
    write(tmp_path / "flat.json", json.dumps(SPEC))
    write(tmp_path / "flat.py", FLAT + "print('loading')")
    write(tmp_path / "scaled.py", FORMULA + WATCHER)
    return "--plugin", "flat.py", "--plugin", "scaled.py"


def test_commands_take_several_files(command, files):
    assert json.loads(command("check", "flat.json", "--json", *files).stdout)["count"] == 1
    assert "--plugin FILE.py" in command("check", "flat.json", status=2).stderr
    assert "--plugin FILE.py" in command("check", "flat.json", *files[:2], status=2).stderr
    listed = json.loads(command("models", "--json", *files).stdout)["models"]
    offered = {each["name"]: {"scaled", "column"} & set(each["measures"]) for each in listed}
    assert offered["flat"] == {"scaled"}
    assert offered["lattice"] == offered["abp"] == {"scaled", "column"}


def test_a_snapshot_shows_the_users_mistake(command, tmp_path):
    write(tmp_path / "flat.py", FLAT.replace("iter(())", "iter([][0])"))
    assert command("snapshot", "flat", "--plugin", "flat.py", status=1).stderr.splitlines() == [
        "Error: IndexError: list index out of range (flat.py, line 29)",
        "Traceback of your code (most recent call last):",
        f'  File "{tmp_path}/flat.py", line 29, in snapshots',
        "    return iter([][0])",
    ]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ("1 / (w - 2)", "checking the point w=2 failed: ZeroDivisionError"),
        ("1e300**w", "the point w=2 has values too large or small to compute with: OverflowError"),
    ],
)
def test_a_mistake_in_a_check_keeps_its_traceback_whole(command, client, tmp_path, mistake, cause):
    cost = f"return simcore.Cost({mistake}, 1e6)"
    source = FLAT.replace("return simcore.Cost(1e-3, 1e6)", f"w = params['w']\n        {cost}")
    own = write(tmp_path / "flat.py", source)
    write(tmp_path / "flat.yaml", "model: flat\nname: two\nsweep: {w: [2]}")
    printed = command("check", "flat.yaml", "--plugin", "flat.py", status=2).stderr
    with serving(own), pytest.raises(chemosweep.InputError) as refusal:
        client.submit(tmp_path / "flat.yaml")
    for message in (printed, str(refusal.value)):
        first, *_, last = message.splitlines()
        assert cause in first
        assert first.endswith("(flat.py, line 27) (line 3 of the sweep)")
        assert last.strip() == cost


def test_a_running_service_must_have_the_code_already(command, files, tmp_path, monkeypatch):
    with serving("flat.py", "scaled.py"), running_service(tmp_path) as service:
        monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        sweep_id = command("run", "flat.json", *files).stdout.split()[0]
        assert "flat from flat.py" in command("status", sweep_id).stdout
        write(tmp_path / "flat.py", flipped(FLAT))
        refusal = command("run", "flat.json", *files, status=2).stderr
        assert "never uploaded. Start it with `chemosweep serve --plugin flat.py`" in refusal
        with pytest.raises(chemosweep.InputError, match="with the class in that file"):
            chemosweep.run({"model": run_cell(FLAT)["Flat"]})


def test_results_are_exported_and_drawn_without_their_code(client, tmp_path):
    spec = SPEC | {"sweep": {"w": [1, 2]}}
    labelled = FORMULA + "    symbol, unit, description = 'S_2', 'time', 'Twice the MFPT'"
    with serving(file := write(tmp_path / "own.py", FLAT + labelled)):
        sweep = client.wait(client.submit(spec))
    results = client.results(sweep)
    sha256 = hashlib.sha256(file.read_bytes()).hexdigest()
    assert set(results.to_pandas()["code_sha256"]) == {f"flat={sha256} scaled={sha256}"}
    assert results.to_xarray()["scaled"].long_name == "Twice the MFPT"
    for suffix in ("csv", "json", "parquet", "nc"):
        results.save(path := tmp_path / f"results.{suffix}")
        loaded = chemosweep.load(path)
        assert [(p.params, p.estimates) for p in loaded] == [
            (p.params, p.estimates) for p in results
        ]
        if suffix != "csv":
            chemosweep.plot(loaded, x="w", y="scaled", ax=(ax := Figure().subplots()))
            assert (ax.get_xlabel(), ax.get_ylabel()) == ("$W_0$ (sites)", "$S_2$ (steps)")
            assert loaded.sweep.sources == sweep.sources


def test_a_client_follows_the_edits_between_its_submissions(tmp_path):
    file, notebook = write(tmp_path / "scaled.py", FORMULA), run_cell(FLAT)
    given, hashes = [file, notebook["Flat"]], []
    with chemosweep.Client(db=tmp_path / "sweeps.db", compute=False, plugins=given) as client:
        with pytest.raises(chemosweep.InputError, match="needs `on_lattice"):
            client.submit({"model": run_cell(NOWHERE)["Flat"]})
        for _ in range(2):
            sweep = client.submit(SPEC | {"model": notebook["Flat"]})
            hashes += [each.sha256 for each in sweep.sources]
            write(file, FORMULA.replace("2 *", "3 *"))
            run_cell(flipped(FLAT), notebook)
        assert len(client.sweeps()) == 2
    assert len(set(hashes)) == 4
