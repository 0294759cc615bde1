"""One cluster, and for each release a service that starts from the database that it stored."""

import itertools
import shlex
from contextlib import contextmanager
from types import SimpleNamespace

import httpx
import pytest
from click.testing import CliRunner

import chemosweep
from tests.release import surface
from tests.release.comparing import INSTALLED
from tests.support.sites import PATIENCE, open_site

collect_ignore = ["installed"]
TOKEN = "a-token-for-tests"


def launch(site, line, **variables):
    return site.start(*shlex.split(line), PYTHONPATH=str(INSTALLED), **variables)


@pytest.fixture(scope="package")
def serving():
    """Makes a release's `service`. One ends before the next starts, since they share one CPU."""

    @contextmanager
    def serve(release, flags=""):
        path = site.folder / f"{release.commit}.db"
        db = release.restore(path)
        server = launch(
            site,
            f"serve --host 127.0.0.1 --port 0 --workers 1 --db {db} --ray {ray} {flags}",
            CHEMOSWEEP_TOKEN=TOKEN,
        )
        url = server.says(r"http://127\.0\.0\.1:[1-9]\d*")
        with chemosweep.Client(url, token=TOKEN) as client:
            yield SimpleNamespace(
                url=url,
                ray=ray,
                token=TOKEN,
                site=site,
                path=path,
                client=client,
                ids={sweep.name: sweep.id for sweep in client.sweeps()},
                seeds=itertools.count(1),
            )
        server.stop()
        path.unlink()

    with open_site() as site:
        head = launch(site, "head --host 127.0.0.1 --port 0 --cpus 0")
        ray = head.says(r"127\.0\.0\.1:[1-9]\d*")
        launch(site, f"worker --ray {ray} --host 127.0.0.1 --cpus 1")
        yield serve
        site.shut_down()


@pytest.fixture
def client(service):
    return service.client


@pytest.fixture
def ids(service):
    """The stored sweeps' ids by name."""
    return service.ids


@pytest.fixture
def fresh(service):
    """A sweep of which no chunk is stored."""
    seed = next(service.seeds)
    return {"model": "direct", "sweep": {"N": [1, 2]}, "stop": {"chunks": 2}, "seed": seed}


@pytest.fixture
def endless(fresh):
    return fresh | {"stop": {"chunks": 100_000}}


@pytest.fixture
def http(service):
    """Sends a request such as "GET /healthz", and checks the reply's status."""
    headers = {"Authorization": f"Bearer {TOKEN}"}
    with httpx.Client(
        base_url=service.url, headers=headers, timeout=PATIENCE, trust_env=False
    ) as session:

        def send(line, status=200, **options):
            reply = session.request(*line.split(), **options)
            assert reply.status_code == status, reply.text
            return reply

        yield send


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a command line in this process and an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        ran = CliRunner().invoke(surface.main, shlex.split(line), catch_exceptions=False)
        assert ran.exit_code == status, ran.output
        return ran

    return run


@pytest.fixture
def remote(command, service, monkeypatch):
    monkeypatch.setenv("CHEMOSWEEP_URL", service.url)
    monkeypatch.setenv("CHEMOSWEEP_TOKEN", TOKEN)
    return command
