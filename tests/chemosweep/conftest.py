"""One real service for the tests of this folder, so that Ray starts once."""

import json
import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner

from chemosweep import Client
from chemosweep.cli import main
from tests.support.faults import Service
from tests.support.seeds import next_seed
from tests.support.sites import PATIENCE, open_site

TOKEN = "a-token-for-tests"


@pytest.fixture(scope="session")
def service():
    with open_site() as site:
        service = Service(site, "--workers", 1, token=TOKEN, CHEMOSWEEP_TOKEN=TOKEN).start()
        service.url, service.token = f"http://127.0.0.1:{service.port}", TOKEN
        yield service
        site.shut_down()


@pytest.fixture(scope="session")
def client(service):
    with Client(service.url, token=TOKEN) as client:
        yield client


@pytest.fixture(scope="session")
def scan():
    return {
        "name": "scan",
        "model": "lattice",
        "params": {"L": 12, "N": 3},
        "sweep": {"l_p": [2, 4], "beta": {"log": [1, 100], "num": 3}},
        "stop": {"chunks": 4},
    }


@pytest.fixture(scope="session")
def finished(client, scan):
    """`scan`, run to its end. No test changes it."""
    return client.wait(client.submit(scan), timeout=PATIENCE)


@pytest.fixture
def dice():
    """A sweep that the test can hold up or break, and that shares no chunk with another."""
    return {"model": "dice", "sweep": {"L": [10, 20]}, "stop": {"chunks": 4}, "seed": next_seed()}


@pytest.fixture
def site():
    with open_site() as site:
        yield site
        site.shut_down()


@pytest.fixture
def stocked(site, service, finished, scan):
    """A site with `scan.json`, whose default database holds that sweep's chunks."""
    with (
        closing(sqlite3.connect(service.db.removeprefix("sqlite:///"))) as source,
        closing(sqlite3.connect(site.folder / "chemosweep.db")) as copy,
    ):
        source.backup(copy)
        # The copy has no live scheduler, so nobody should wait for its lease.
        with copy:
            copy.execute("UPDATE lease SET expires_at = 0")
    (site.folder / "scan.json").write_text(json.dumps(scan))
    return site


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a command in this process and an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        ran = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert ran.exit_code == status, ran.output
        return ran

    return run


@pytest.fixture
def remote(command, service, monkeypatch):
    """`command`, with the running service named in the environment."""
    monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
    monkeypatch.setenv("CHEMOSWEEP_TOKEN", TOKEN)
    return command
