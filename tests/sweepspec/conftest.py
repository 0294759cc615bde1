import pytest

from tests.support.gaits import gaits_installed


@pytest.fixture(scope="module")
def gaits_model():
    with gaits_installed():
        yield
