import atexit
import gc
import os
import signal
import subprocess

# Before NumPy loads: its threads would only take the cores from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from tests.support import scheduling
from tests.support.networks import needs_root
from tests.support.postgres import postgres_server
from tests.support.sites import unavailable

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A developer's own service, cluster or database must never be reached by a test.
for name in ("CHEMOSWEEP_DB", "CHEMOSWEEP_URL", "CHEMOSWEEP_RAY", "CHEMOSWEEP_TOKEN"):
    os.environ.pop(name, None)

# `make test &` ignores SIGINT and `nohup` SIGHUP. The commands under test would inherit that,
# and never hear the signals that tests send them. A handler is not inherited.
for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGHUP, signal.SIGTERM):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)


# Before `-m` selects by the markers.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    scheduling.schedule(items)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Imports make half a million objects that stay, so the garbage collector may skip them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()
        # Or freud would report its objects as leaked.
        atexit.register(gc.unfreeze)


@pytest.fixture(scope="session")
def servers_seen(pytestconfig):
    """In other runs, the servers of earlier tests may rightly still be there."""
    if pytestconfig.option.markexpr == "quick":
        with scheduling.watching_for_servers() as seen:
            yield seen
    else:
        yield set()


@pytest.fixture(autouse=True)
def quick_tests_start_no_server(servers_seen):
    yield
    markers = sorted(servers_seen)
    servers_seen.clear()
    if markers:
        pytest.fail(f"a quick test started a server: give it @pytest.mark.{markers[0]}")


@pytest.fixture(autouse=True)
def floating_point_faults_raise():
    with np.errstate(divide="raise", over="raise", invalid="raise"):
        yield


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path}/chemosweep.db"


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.postgres)])
def url(request, sqlite_url):
    """An empty database of each kind. With `migrated`, PostgreSQL's has its tables already."""
    if request.param == "sqlite":
        return sqlite_url
    return request.getfixturevalue("postgres").create_database(
        migrated="migrated" in request.fixturenames
    )


@pytest.fixture
def bowl_model():
    # Not at the top, or every run of a few tests of the physics would import the service.
    from tests.support.service import bowl_installed

    with bowl_installed():
        yield


@pytest.fixture
def migrated():
    """Has `url` copy a template, which is quicker than migrating."""


@pytest.fixture
def rig(url, migrated, bowl_model):
    """For the contract that both databases must meet."""
    from tests.support.rig import Rig

    with Rig(url) as rig:
        yield rig


@pytest.fixture
def lite(sqlite_url, bowl_model):
    """For behaviour that the database has no part in."""
    from tests.support.rig import Rig

    with Rig(sqlite_url) as rig:
        yield rig


@pytest.fixture
def small_disk(tmp_path):
    needs_root("mount")
    mount = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", tmp_path]
    if subprocess.run(mount, check=False).returncode:
        unavailable("cannot mount a file system")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)
