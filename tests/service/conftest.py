import pytest

from tests.support.rig import Rig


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
