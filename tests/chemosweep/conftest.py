"""A service in this process for the tests of the client, and commands that run in this process.

The tests that are about processes start them in a `site`. tests/release uses the client and the
commands with a real `chemosweep serve`.
"""

import json
import os
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from click.testing import CliRunner

from chemosweep import Client
from chemosweep.cli import main
from simcore.display import style
from tests.support.plugins import package_installed
from tests.support.rig import bowl
from tests.support.seeds import next_seed
from tests.support.service import InlinePool, running_service
from tests.support.sites import DICE_ENTRY, PATIENCE, Site, open_site


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """It has the model `dice`, which `service.site.dice` holds up or breaks."""
    site = Site(tmp_path_factory.mktemp("service"))
    with (
        package_installed(site.folder / "plugins", DICE_ENTRY),
        patch.dict(os.environ, DICE_FOLDER=str(site.folder)),
        running_service(site.folder) as running,
    ):
        yield SimpleNamespace(url=running.url, token=running.token, site=site)


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url, token=service.token) as client:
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


@pytest.fixture(scope="module")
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
    monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
    return command


@pytest.fixture
def pool():
    return InlinePool(slots=16)


@pytest.fixture
def served(command, pool, bowl_model, tmp_path, monkeypatch):
    """`command`, with an empty service that computes in `pool`, and a `scan.json` for it."""
    with running_service(tmp_path, pool=pool) as service:
        monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        Path("scan.json").write_text(json.dumps(bowl(name="my scan", sweep={"x": [1, 2]})))
        yield command


@pytest.fixture(autouse=True)
def small_pictures(request, monkeypatch):
    """Pictures have a ninth of their pixels, unless the test asks for `full_size`."""
    if "full_size" not in request.fixturenames:
        monkeypatch.setitem(style._STYLE, "savefig.dpi", 100)


@pytest.fixture
def full_size():
    pass
