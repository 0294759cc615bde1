"""The variables that Ray's processes get."""

import os
from pathlib import Path

import workers
from workers.cluster.environment import USERS_PREFIX, ray_environment


def test_the_users_variables_cannot_undo_the_safe_ones(tmp_path, monkeypatch):
    for name in ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "CHEMOSWEEP_TOKEN", "CHEMOSWEEP_DB"):
        monkeypatch.setenv(name, "theirs")
    for name in ("RAY_USAGE_STATS_ENABLED", "RAY_AUTH_MODE", "OMP_NUM_THREADS", "HOME"):
        monkeypatch.setenv(name, "theirs")
    environment = ray_environment(tmp_path, "ours")
    kept = {name for name, value in environment.items() if value == "theirs"}
    assert all(name.startswith(USERS_PREFIX) for name in kept)
    assert not any(name.endswith(("CHEMOSWEEP_TOKEN", "CHEMOSWEEP_DB")) for name in kept)
    assert (environment["RAY_AUTH_MODE"], environment["RAY_AUTH_TOKEN"]) == ("token", "ours")


def test_a_node_finds_our_packages_before_a_users_namesake(tmp_path, monkeypatch):
    (tmp_path / "workers.py").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", ".")
    path = ray_environment(tmp_path, None)["PYTHONPATH"].split(os.pathsep)
    assert path == [str(Path(workers.__file__).parent.parent), str(tmp_path)]
