import os
import random
import shutil
import sqlite3
import struct
import subprocess
import sys
import traceback
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from sqlalchemy import event, select, text

from service.errors import Fatal, ServiceProblem, Unavailable
from service.settings import Settings
from service.store import merging, tables
from service.store.database import Database, upsert
from service.store.schema import open_database
from simcore import InputError
from tests.support.postgres import pgbouncer
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.sites import free_port, unavailable

SECRET = "hunter2hunter2"
SCAN = bowl(sweep={"x": [1, 2, 3]})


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


@pytest.fixture(scope="module")
def pooler_port(postgres):
    with pgbouncer(postgres) as port:
        yield port


@pytest.fixture(params=["direct", "pgbouncer"])
def odd(request, postgres, pooler_port, bowl_model):
    """A rig on a server with awkward defaults."""
    url = postgres.create_database(migrated=True)
    name = url.rpartition("/")[2]
    with postgres.connect() as connection:
        for setting in ("extra_float_digits = 0", "default_transaction_isolation = serializable"):
            connection.execute(f"ALTER DATABASE {name} SET {setting}")
    if request.param == "pgbouncer":
        url = url.replace(f":{postgres.port}/", f":{pooler_port}/")
    with Rig(url, db_timeout=2) as rig:
        # Several sessions, among which the pooler then takes turns.
        with ExitStack() as stack:
            for _ in range(3):
                stack.enter_context(rig.database.read())
        rig.is_pooled = request.param == "pgbouncer"
        yield rig


def test_a_dead_schedulers_sweep_is_taken_over_and_merged_with_its_bits(odd, tmp_path):
    odd.time += 1 / 3
    sweep, dead, heir = odd.submit(SCAN), odd.scheduler(), odd.scheduler()
    odd.turn(dead)
    assert dead.leadership.leads
    odd.time += odd.settings.lease_seconds
    points = odd.finish(heir, sweep)
    assert_as_simulated(points, SCAN)
    list(merging.merge(Settings(db=str(tmp_path / "all.db")), [odd.settings.db]))
    with Rig(str(tmp_path / "all.db")) as merged:
        assert merged.points(sweep) == points


def test_floats_keep_their_bits(odd):
    rng = random.Random(1)
    values = [rng.uniform(-1, 1) * 10.0 ** rng.randint(-300, 300) for _ in range(500)]
    values += [-0.0, 5e-324, sys.float_info.max, 0.1 + 0.2]
    rows = [
        {"sweep_id": "a", "point_index": index, "observable": "x", "value": value}
        for index, value in enumerate(values)
    ]
    with odd.database.write() as connection:
        upsert(connection, tables.estimates, rows)
    query = select(tables.estimates.c.value).order_by(tables.estimates.c.point_index)
    for transaction in (odd.database.read, odd.database.write) * 4:
        with transaction() as connection:
            read = connection.scalars(query).all()
        assert struct.pack("504d", *read) == struct.pack("504d", *values)


def test_each_transaction_has_its_settings_and_leaves_none_to_others(odd):
    shown = "SELECT current_setting('lock_timeout'), current_setting('extra_float_digits')"
    for _ in range(8):
        assert odd.sql(shown) == [("2s", "3")]
    prepared = odd.sql("SELECT count(*) FROM pg_prepared_statements")[0][0]
    assert bool(prepared) != odd.is_pooled
    with odd.database.connect() as connection:
        assert connection.execute(text(shown)).one() == ("0", "0")


def test_a_frozen_holders_locks_are_freed(odd):
    with closing(Database(odd.settings, name="frozen")) as frozen, ExitStack() as stack:
        stack.enter_context(frozen.write()).execute(text("UPDATE lease SET holder = 'frozen'"))
        odd.database.disconnect("frozen")
        odd.sql("UPDATE lease SET expires_at = 7")
        with pytest.raises(Unavailable):
            stack.close()
    assert odd.sql("SELECT holder, expires_at FROM lease") == [(None, 7)]


def test_a_refused_login_is_no_outage(odd, postgres):
    url = odd.settings.db
    for wrong in (url.replace(postgres.password, "hunter2hunter2"), url.replace("//", "//no")):
        with pytest.raises(Fatal, match="authentication failed"):
            open_database(Settings(db=wrong))


def test_sqlite_is_sent_no_returning(lite):
    """The soak test below has the real library."""
    sent, scheduler = [], lite.scheduler()
    for database in (lite.database, scheduler._database):
        event.listen(database._engine, "before_cursor_execute", lambda *call: sent.append(call[2]))
    lite.finish(scheduler, lite.submit(SCAN))
    assert sent
    assert [statement for statement in sent if "RETURNING" in statement.upper()] == []


def test_an_older_sqlite_is_refused_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.33.0")
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 33, 0))
    with pytest.raises(Fatal, match=r"has SQLite 3\.33\.0, and chemosweep needs 3\.34 or later"):
        open_database(Settings(db=str(tmp_path / "a.db")))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.soak
def test_the_store_works_on_sqlite_3_34(tmp_path):
    if not (shutil.which("micromamba") and shutil.which("cc")):
        unavailable("needs micromamba and a C compiler")
    prefix, stubs = tmp_path / "sqlite", tmp_path / "stubs.so"
    source = ["--override-channels", "-c", "conda-forge", "--no-deps", "sqlite=3.34.0"]
    subprocess.run(["micromamba", "create", "-qy", "-p", prefix, *source], check=True)
    # A Python that was built with a later SQLite links to these two. We never call them.
    code = b"void sqlite3_serialize() { abort(); } void sqlite3_deserialize() { abort(); }"
    build = ["cc", "-shared", "-fPIC", "-include", "stdlib.h", "-x", "c", "-", "-o", stubs]
    subprocess.run(build, input=code, check=True)
    preload = {"LD_PRELOAD": f"{prefix}/lib/libsqlite3.so.0:{stubs}"}
    old = {"env": os.environ | preload, "cwd": Path(__file__).parents[3]}
    version = [sys.executable, "-c", "import sqlite3; print(sqlite3.sqlite_version)"]
    if subprocess.check_output(version, text=True, **old).strip() != "3.34.0":
        unavailable("this Python has its SQLite built in")
    folders = ("store", "scheduler", "optima", "api")
    tests = ["tests/migrations", *(f"tests/service/{folder}" for folder in folders)]
    chosen = ["-m", "not (soak or postgres or ray)", f"--basetemp={tmp_path}/tests"]
    subprocess.run([sys.executable, "-m", "pytest", "-q", *chosen, *tests], check=True, **old)
