"""One study, one sweep, and no file or result lost on the way."""

import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

import chemosweep
from chemosweep import Client, InputError
from service.hosting import embedded
from service.settings import Settings
from tests.support.rig import bowl
from tests.support.service import InlinePool, bowl_installed, compute, running_service
from tests.support.sites import CHEMOSWEEP, PATIENCE, wait_until

SPEC = bowl(name="my scan", sweep={"x": [1, 2]})


@pytest.fixture
def pool():
    return InlinePool(slots=16)


@pytest.fixture
def served(command, pool, tmp_path, monkeypatch):
    """`command`, with `scan.json` at hand and a service in this process."""
    with bowl_installed(), running_service(tmp_path, pool=pool) as service:
        monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        Path("scan.json").write_text(json.dumps(SPEC))
        yield command


def printed(ran):
    return json.loads(ran.stdout)


def test_runs_share_a_sweep_and_submits_do_not(served):
    first = printed(served("run", "scan.json", "--json"))
    assert printed(served("run", "scan.json", "--json")) == first
    assert chemosweep.run(SPEC, progress=False).to_json() == first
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
        assert chemosweep.run(SPEC, progress=False).to_json() == finer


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


def test_list_says_when_nothing_works_and_a_follower_goes_on(command, monkeypatch):
    with bowl_installed(), embedded(Settings()) as service:
        monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        with Client() as client:
            sweep = client.submit(SPEC)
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


@pytest.mark.parametrize(
    ("line", "role"),
    [
        ("run cases.json --out cases.csv", "the table of points"),
        ("run cases.json --out folder/../cases.json", "the sweep file"),
        ("run cases.json --out link.csv", "the table of points"),
        ("run cases.json --out hard.csv", "the table of points"),
        ("run cases.json --plot link.png", "the sweep file"),
        ("snapshot cases.json --out link.png", "a sweep file"),
        ("run cases.json --out new.json --db ./new.json", "the database"),
        ("run cases.json --out new.json --db sqlite:///new.json", "the database"),
        ("run cases.json --out new.csv --plot new.png", "the file for the results"),
        ("run cases.json --out log.csv", "a database"),
        ("run cases.json --out code.csv", "the Python file 'mine.py'"),
        ("results cases --out cases.json", "a sweep file"),
        ("results abc --db stored.json --out stored.json", "a database"),
        ("plot abc --db stored.json --out stored.png", "a database"),
    ],
)
def test_an_output_that_is_an_input_is_refused(command, line, role):
    Path("folder").mkdir()
    Path("cases.csv").write_text("L\n12\n")
    Path("cases.json").write_text('{"model": "lattice", "points": "cases.csv"}')
    Path("mine.py").touch()
    Path("stored.json").write_bytes(b"SQLite format 3\0")
    Path("hard.csv").hardlink_to("cases.csv")
    links = {"link.csv": "cases.csv", "link.png": "cases.json", "new.png": "new.csv"}
    links |= {"log.csv": "chemosweep.db-wal", "code.csv": "mine.py", "stored.png": "stored.json"}
    for link, target in links.items():
        Path(link).symlink_to(target)
    before = {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}
    assert f"is {role}, which would be lost" in command(*line.split(), status=2).stderr
    assert {path: path.is_file() and path.read_bytes() for path in Path().iterdir()} == before


def test_python_does_not_save_over_what_it_has_read(served):
    results = chemosweep.run("scan.json", progress=False)
    with Client() as client:
        for write in (
            results.save,
            lambda path: client.download(results.sweep, path),
            lambda path: chemosweep.run(path, out=path),
        ):
            with pytest.raises(InputError, match="is the sweep file"):
                write("scan.json")
    assert json.loads(Path("scan.json").read_text()) == SPEC
    Path("scan.json").unlink()
    for _ in range(2):
        results.save("scan.json")


@pytest.mark.parametrize("table", ["L,N\n10,2\n12,3\n", "My cases\n;l;beta\n0;10;0,5\n1;12;2\n"])
def test_a_later_command_does_not_save_over_a_sweeps_table(remote, client, table):
    rows = [{"L": 10, "N": 2}, {"L": 12, "N": 3}]
    spec = {"model": "lattice", "params": {"beta": 1}, "points": rows, "stop": {"chunks": 2}}
    sweep = client.submit(spec)
    Path("cases.csv").write_text(table)
    refusal = remote("results", sweep.id, "--out", "cases.csv", status=2).stderr
    assert "is the table of points" in refusal
    Path("copy.csv").write_text(table)
    with pytest.raises(InputError, match="is the table of points"):
        client.download(sweep, "copy.csv")
    assert Path("cases.csv").read_text() == Path("copy.csv").read_text() == table

    for earlier in ("", "L,mfpt\n10,80.5\n"):
        Path("out.csv").write_text(earlier)
        for _ in range(2):
            remote("results", sweep.id, "--out", "out.csv")
        assert len(chemosweep.load("out.csv")) == 2
    client.delete(sweep)


def test_a_command_that_reads_makes_no_database(command):
    assert "there is no database 'typo.db'" in command("list", "--db", "typo.db", status=2).stderr
    assert list(Path().iterdir()) == []


SCRIPT = "import chemosweep; chemosweep.run('scan.json', out='r.csv')"


@pytest.mark.parametrize(
    "program",
    [
        (*CHEMOSWEEP, "run", "scan.json", "--out", "r.csv", "--plot", "r.svg"),
        (sys.executable, "-c", SCRIPT),
    ],
    ids=["command", "python"],
)
def test_a_detached_run_outlives_its_terminal(served, pool, program):
    pool.run = lambda order: None
    screen, terminal = pty.openpty()
    running = subprocess.Popen(
        program,
        env=os.environ | {"TERM": "xterm", "PYTHONUNBUFFERED": ""},
        stdout=terminal,
        stderr=terminal,
        start_new_session=True,
    )
    os.close(terminal)
    shown = bytearray()
    wait_until(lambda: shown.extend(os.read(screen, 4096)) or b"0%" in shown)
    os.close(screen)
    pool.run = compute
    status = running.wait(PATIENCE)
    assert len(Path("r.csv").read_text().splitlines()) == 3
    assert status == 0
    assert "--plot" not in program or "</svg>" in Path("r.svg").read_text()


@pytest.mark.parametrize(
    ("redirection", "status"),
    [(">&3 2>&3", 0), ("2>/dev/full", 0), (">/dev/full 2>&1", 1), (">&- 2>&-", 0)],
    ids=["closed pipe", "full disk for messages", "full disk for the table", "no streams"],
)
def test_a_lost_stream_loses_no_file(served, pool, redirection, status):
    pool.run = lambda order: None
    reader, writer = os.pipe()
    os.close(reader)
    shell = ["sh", "-c", f'exec 3>&1; exec "$@" {redirection}', "sh"]
    running = subprocess.Popen(
        [*shell, *CHEMOSWEEP, "run", "scan.json", "--out", "r.csv"], stdout=writer
    )
    os.close(writer)
    wait_until(lambda: pool.submitted or running.poll() is not None)
    pool.run = compute
    assert running.wait(PATIENCE) == status
    assert len(Path("r.csv").read_text().splitlines()) == 3


def test_a_search_ends_by_naming_the_command_for_its_optimum(served):
    assert "chemosweep optimum" not in served("run", "scan.json").stderr
    spec = bowl(sweep={"x": {"linear": [-4, 9]}}, goal={"minimize": "mfpt"}, stop={"chunks": 8})
    Path("search.json").write_text(json.dumps(spec))
    assert "chemosweep optimum" in served("run", "search.json").stderr
