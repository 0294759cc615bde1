import traceback

import pytest
from sqlalchemy import text

from service.errors import ServiceProblem
from service.settings import Settings
from service.store.schema import open_database
from simcore import InputError
from tests.support.ports import free_port

SECRET = "hunter2hunter2"


def refusal(url):
    with pytest.raises((InputError, ServiceProblem)) as caught:
        open_database(Settings(db=url))
    error = caught.value
    assert SECRET not in "".join(traceback.format_exception(error.with_traceback(None)))
    return str(error)


@pytest.mark.parametrize(
    ("url", "complaint"),
    [
        (f"host=here password={SECRET}", "must be a file's path"),
        (f"postgresql:/user:{SECRET}@host/database", "must be a file's path"),
        (f"user:{SECRET}@host/database", "must be a file's path"),
        ("sqlite:results.db", "must be a file's path"),
        (f"postgresql://user:{SECRET}/database", "must be a file's path"),
        (f"postgresql://user:x1y2z3@{SECRET}@127.0.0.1/database", "%40"),
        (f"mysql://user:{SECRET}@127.0.0.1/database", "got the scheme 'mysql'"),
        ("sqlite://", "must name a file"),
        ("sqlite:///:memory:", "must name a file"),
    ],
)
def test_a_bad_url_is_refused_without_quoting_it(url, complaint):
    assert complaint in refusal(url)


@pytest.mark.parametrize(
    "form", ["postgres://me:{}@127.0.0.1:{}/db", "postgresql://me@127.0.0.1:{1}/db?password={0}"]
)
def test_an_absent_server_is_named_without_the_password(form):
    port = free_port()
    assert f"127.0.0.1:{port}/db" in refusal(form.format(SECRET, port))


def test_a_wrong_password_is_not_repeated(postgres):
    url = postgres.url("postgres").replace(postgres.password, SECRET)
    assert "password authentication failed" in refusal(url)


def test_a_file_that_cannot_be_a_database_is_left_alone(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("not a database\n" * 100)
    assert "not a database" in refusal(f"sqlite:///{notes}")
    assert notes.read_text() == "not a database\n" * 100
    assert "unable to open" in refusal(f"sqlite:///{tmp_path}/no/such/folder.db")


def test_a_read_sees_one_moment(rig):
    with rig.database.read() as connection:
        before = connection.scalar(text("SELECT expires_at FROM lease"))
        rig.sql("UPDATE lease SET expires_at = 7")
        assert connection.scalar(text("SELECT expires_at FROM lease")) == before != 7
