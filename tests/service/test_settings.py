import logging

import pytest

from service import logs
from service.settings import Settings
from simcore import InputError


def test_arguments_go_before_the_environment_and_that_before_defaults(monkeypatch):
    for name, text in {"PORT": "9", "WORKERS": "3", "TOKEN": "", "MAX_POINTS": "7"}.items():
        monkeypatch.setenv(f"CHEMOSWEEP_{name}", text)
    settings = Settings.from_environment(port=10, workers=None)
    assert (settings.port, settings.workers, settings.token) == (10, 3, None)
    assert (settings.host, settings.limits.points) == ("127.0.0.1", 7)


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("WORKERS", "two", "CHEMOSWEEP_WORKERS: must be a whole number, got 'two'"),
        ("WORKERS", "0", "workers: must be at least 1, got 0"),
        ("PORT", "70000", "port: must be from 0 to 65535, got 70000"),
        ("LEASE_SECONDS", "nan", "lease_seconds: must be from 0.5 to 3600, got nan"),
        ("LOG_LEVEL", "loud", "log_level: must be one of debug, info, warning, error, got 'loud'"),
        ("TOKEN", "two words", "token: must be printable ASCII without spaces"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, text, complaint):
    monkeypatch.setenv(f"CHEMOSWEEP_{name}", text)
    with pytest.raises(InputError) as caught:
        Settings.from_environment()
    assert str(caught.value) == complaint


def test_printing_the_settings_shows_no_secret():
    assert "sesame" not in repr(Settings(db="postgresql://me:sesame@host/db", token="sesame"))


def test_logs_hide_secrets_even_in_tracebacks(capsys, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    monkeypatch.setattr(logs, "_secrets", set())
    logs.keep_secret("open/sesame")
    logs.configure_logging("warning")
    error = OSError("open%2Fsesame \x1b[2J")
    logging.getLogger("any.library").error("tried %s", "open/sesame", exc_info=error)
    assert capsys.readouterr().err.endswith("any.library: tried ***\nOSError: *** \\x1b[2J\n")


@pytest.mark.parametrize(
    "url",
    [
        *("/proxy/8000", "hub.example/a", "ftp://hub.example", "https://*.example", "https://["),
        *("https://hub.example:x", "https://me:hunter2@hub.example", "https://hub/?token=hunter2"),
        *("https://hub.example/a;b", "https://hub.example//a", "https://hub.example/a/.."),
    ],
)
def test_a_bad_public_url_is_refused(url):
    with pytest.raises(InputError, match="public_url: must look like") as caught:
        Settings(public_url=url)
    assert "hunter2" not in str(caught.value)
