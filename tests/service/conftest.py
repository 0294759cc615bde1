import pytest

from tests.support.postgres import postgres_server
from tests.support.rig import Rig
from tests.support.service import bowl_installed


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path}/chemosweep.db"


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.postgres)])
def url(request, sqlite_url):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return sqlite_url
    return request.getfixturevalue("postgres").create_database()


@pytest.fixture
def bowl_model():
    with bowl_installed():
        yield


@pytest.fixture
def rig(url, bowl_model):
    """For the contract that both databases must meet."""
    with Rig(url) as rig:
        yield rig


@pytest.fixture
def lite(sqlite_url, bowl_model):
    """For behaviour that the database has no part in."""
    with Rig(sqlite_url) as rig:
        yield rig
