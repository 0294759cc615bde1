"""The folders in which compiled kernels are kept."""

import os
import tempfile
from pathlib import Path

import pytest

from simcore.kernels.cache import make_private, plugin_folder
from tests.support.networks import needs_root
from tests.support.sites import NOBODY, open_to_nobody


@pytest.fixture
def shared_folder():
    """Like /tmp."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o1777)
        yield Path(folder).resolve()


def test_the_kernel_cache_is_closed_and_never_another_accounts(shared_folder, monkeypatch):
    needs_root("find")
    monkeypatch.setenv("CHEMOSWEEP_CACHE", str(root := shared_folder / "kernels"))
    (earlier := root / "account-0").mkdir(parents=True)
    assert open_to_nobody(earlier)
    kernels = plugin_folder.__wrapped__("0" * 64)
    assert kernels.parent == earlier
    make_private(kernels)
    assert not open_to_nobody(earlier)
    for folder in (root, earlier):
        os.chown(folder, NOBODY, NOBODY)
        with pytest.raises(PermissionError, match="another account"):
            make_private(kernels)
        os.chown(folder, 0, 0)
        folder.chmod(0o777)
        with pytest.raises(PermissionError, match="another account"):
            make_private(kernels)
        folder.chmod(0o700)
