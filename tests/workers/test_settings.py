"""Addresses, tokens, the environment and private directories, all without Ray."""

import os
import stat
import tempfile
from pathlib import Path

import pytest

import workers
from simcore import InputError
from workers.cluster.addresses import Address, own_address
from workers.cluster.environment import USERS_PREFIX, ray_environment
from workers.cluster.reaper import claim_directory
from workers.cluster.tokens import token_for_head, token_for_joining


@pytest.fixture
def token_file(tmp_path, monkeypatch):
    monkeypatch.delenv("RAY_AUTH_TOKEN", raising=False)
    monkeypatch.delenv("RAY_AUTH_MODE", raising=False)
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", str(tmp_path / "ray" / "token"))
    return tmp_path / "ray" / "token"


@pytest.mark.parametrize("text", ["", "auto", "ray://head:10001", "head:0", "head:65536", "a:b"])
def test_a_bad_address_is_named(text):
    with pytest.raises(InputError, match=f"ray: must be .*HOST:PORT.*got {text!r}"):
        Address.parse(text)


@pytest.mark.parametrize("host", ["0.0.0.0", ""])
def test_a_node_needs_one_definite_address(host):
    with pytest.raises(InputError, match="host: must be the name or IPv4 address"):
        own_address(host)


def test_the_head_makes_a_private_token_once_and_workers_find_it(token_file):
    with pytest.raises(InputError, match="RAY_AUTH_TOKEN"):
        token_for_joining()
    token, is_new = token_for_head()
    assert is_new
    assert stat.S_IMODE(token_file.stat().st_mode) == 0o600
    assert token_for_head() == (token, False)
    assert token_for_joining() == token


def test_only_joining_can_go_without_a_token(token_file, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_MODE", "disabled")
    assert token_for_joining() is None
    assert token_for_head()[0] == token_file.read_text()


def test_an_unusable_token_is_refused_without_being_shown(token_file, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "geheim-ß")
    with pytest.raises(InputError, match="ASCII") as refused:
        token_for_joining()
    assert "geheim" not in str(refused.value)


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


def test_only_abandoned_directories_are_removed(monkeypatch):
    with tempfile.TemporaryDirectory() as parent:
        monkeypatch.setattr(tempfile, "tempdir", parent)
        (used, claim), (young, young_claim), (abandoned, last_claim) = (
            claim_directory() for _ in range(3)
        )
        os.close(young_claim)
        os.close(last_claim)
        for directory in (used, abandoned):
            os.utime(directory, (0, 0))
        os.close(claim_directory()[1])
        os.close(claim)
        assert (used.exists(), young.exists(), abandoned.exists()) == (True, True, False)
