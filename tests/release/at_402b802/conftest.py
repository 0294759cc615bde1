import pytest

from tests.release.at_402b802 import RELEASE, stored

collect_ignore = ["plugins"]


@pytest.fixture(scope="package")
def service(serving):
    line = f"serve --public-url http://localhost:1/proxy/ {stored.PLUGIN_FLAGS}"
    with serving(RELEASE, line.removeprefix("serve")) as service:
        yield service
