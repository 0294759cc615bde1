"""A user's own `service`, `workers` and `migrations` break no command, and stay the user's."""

import json
import os
import socket
import sys
from urllib.parse import urlsplit

import pytest

from chemosweep.cli import main
from tests.support.faults import Service

NAMES = ("service", "workers", "migrations")
# Each command with its exit status. Those that are servers fail here, and run in a later test.
COMMANDS = [
    ("check missing.yaml", 2),
    ("check dice.json --db sqlite:///own.db", 0),
    ("submit dice.json --db sqlite:///own.db", 0),
    ("run dice.json --out dice.csv", 0),
    ("models dice", 0),
    ("list", 0),
    ("status {done}", 0),
    ("watch {done}", 0),
    ("results {done} --format csv", 0),
    ("optimum {done}", 0),
    ("plot {done} --at l_p=2", 0),
    ("snapshot dice --out dice.gsd --frames 1", 0),
    ("methods {done}", 0),
    ("merge own.db --db joined.db", 0),
    ("rename {open} endless", 0),
    ("pause {open}", 0),
    ("resume {open}", 0),
    ("refine {open} --priority 1", 0),
    ("cancel {open}", 0),
    ("delete {open}", 0),
    ("paper --out dice.json/paper", 2),
    ("serve --db sqlite:///no/such/folder.db --port 0", 1),
    ("head --port {taken}", 2),
    ("worker --ray :", 2),
]
NOTEBOOK = """
import json, sys
import migrations, service, workers
from click.testing import CliRunner
from chemosweep.cli import main

def theirs():
    return {n: m for n, m in sys.modules.items() if n.split(".")[0] in sys.argv[2:]}

before, path = theirs(), list(sys.path)
for line, status in json.loads(sys.argv[1]):
    ran = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert ran.exit_code == status, (line, ran.output)
    assert (theirs(), sys.path) == (before, path), line
assert migrations.MINE and service.MINE and workers.MINE
"""


def search_path(site):
    return os.pathsep.join([str(site.folder), site.variables["PYTHONPATH"]])


def test_no_command_is_left_out():
    assert {line.split()[0] for line, _ in COMMANDS} == set(main.list_commands(None))


def test_every_command_runs_where_they_are_imported_already(site, service, client, finished, dice):
    (site.folder / "workers").mkdir()
    for name in ("service.py", "workers/__init__.py", "migrations.py"):
        (site.folder / name).write_text("MINE = True")
    (site.folder / "dice.json").write_text(json.dumps(dice))
    endless = dice | {"params": {"seconds": 0.1}, "stop": {"chunks": 10_000}, "priority": -1}
    ids = {
        "done": finished.id,
        "open": client.submit(endless).id,
        "taken": urlsplit(service.url).port,
    }
    ran = site.start(
        json.dumps([(line.format(**ids), status) for line, status in COMMANDS]),
        *NAMES,
        program=(sys.executable, "-c", NOTEBOOK),
        PYTHONPATH=search_path(site),
        CHEMOSWEEP_URL=service.url,
        CHEMOSWEEP_TOKEN=service.token,
    )
    assert ran.wait() == 0, ran.err


@pytest.mark.ray
@pytest.mark.soak
def test_the_servers_never_import_them(site, dice):
    (site.folder / "service").mkdir()
    for name in ("service/__init__.py", "workers.py", "migrations.py"):
        (site.folder / name).write_text("raise SystemExit('this is the code of a user')")
    site.variables["PYTHONPATH"] = search_path(site)
    head = site.head()
    site.worker(head.address)
    service = Service(site, "--ray", head.address).start()
    (site.folder / "dice.json").write_text(json.dumps(dice))
    ran = site.start("run", "dice.json", "--url", f"http://127.0.0.1:{service.port}")
    assert ran.wait() == 0, ran.err
    assert "2/2 points" in ran.out


def test_serve_on_a_taken_port_fails_without_a_traceback(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        serving = site.start("serve", "--port", taken.getsockname()[1])
        assert serving.wait() == 1
    assert serving.err.startswith("Error: cannot listen")
