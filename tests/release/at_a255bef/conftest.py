import pytest

from tests.release.at_a255bef import RELEASE


@pytest.fixture(scope="package")
def service(serving):
    with serving(RELEASE) as service:
        yield service
