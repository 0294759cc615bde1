"""Making, finding and guarding the cluster's token."""

import stat

import pytest

from simcore import InputError
from workers.cluster.tokens import token_for_head, token_for_joining


@pytest.fixture
def token_file(tmp_path, monkeypatch):
    monkeypatch.delenv("RAY_AUTH_TOKEN", raising=False)
    monkeypatch.delenv("RAY_AUTH_MODE", raising=False)
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", str(tmp_path / "ray" / "token"))
    return tmp_path / "ray" / "token"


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


def test_a_copied_token_is_closed(tmp_path, monkeypatch, caplog):
    (file := tmp_path / "token").write_text("secret\n")
    monkeypatch.delenv("RAY_AUTH_TOKEN", raising=False)
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", str(file))
    for mode, after in ((0o640, 0o640), (0o644, 0o600)):
        file.chmod(mode)
        assert token_for_joining() == "secret"
        assert file.stat().st_mode & 0o777 == after
        assert ("was open to every account" in caplog.text) == (mode != after)
