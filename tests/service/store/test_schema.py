"""Opening a database: migrations, other releases' schemas, and files that are missing."""

import subprocess
import sys
from contextlib import closing

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import inspect, text

from service.errors import ServiceProblem
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from service.store.schema import open_database
from simcore import InputError
from tests.support.rig import assert_tables_match

OPEN_AT_ONCE = """
import multiprocessing, sys
from service.settings import Settings
from service.store.schema import open_database
import alembic.command

def open_it():
    start.wait()
    open_database(Settings(db=sys.argv[1])).close()

forking = multiprocessing.get_context("fork")
start, processes = forking.Barrier(3), [forking.Process(target=open_it) for _ in range(3)]
for process in processes:
    process.start()
for process in processes:
    process.join()
    print(process.exitcode)
"""


def test_the_migrations_make_exactly_the_tables(rig):
    assert_tables_match(rig.database)


def test_the_listed_revisions_are_those_of_the_scripts():
    scripts = ScriptDirectory(str(schema.SCRIPTS)).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == schema.REVISIONS


def test_sqlite_runs_with_a_write_ahead_log(lite):
    with lite.database.read() as connection:
        assert connection.scalar(text("PRAGMA journal_mode")) == "wal"


def test_processes_may_start_at_once_beside_a_users_own_migrations(url, tmp_path):
    (tmp_path / "migrations").mkdir()
    for name in ("__init__.py", "env.py"):
        (tmp_path / "migrations" / name).write_text("raise SystemExit('the wrong migrations')")
    command = [sys.executable, "-c", OPEN_AT_ONCE, url]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stderr, done.stdout.split()) == ("", ["0"] * 3)
    with closing(Database(Settings(db=url))) as database, database.read() as connection:
        assert connection.scalar(text("SELECT count(*) FROM lease")) == 1


@pytest.mark.parametrize(
    ("table", "complaint"), [("alembic_version", "newer release"), ("points", "another program")]
)
def test_a_newer_or_foreign_database_is_refused_untouched(url, tmp_path, table, complaint):
    with closing(Database(Settings(db=url))) as database, database.write() as connection:
        connection.execute(text(f"CREATE TABLE {table} (version_num text)"))
        connection.execute(text(f"INSERT INTO {table} VALUES ('9999')"))
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ServiceProblem, match=complaint):
        open_database(Settings(db=url))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
    with closing(Database(Settings(db=url))) as database, database.read() as connection:
        assert inspect(connection).get_table_names() == [table]
        assert connection.scalar(text(f"SELECT version_num FROM {table}")) == "9999"


@pytest.mark.parametrize(
    ("name", "file"),
    [("a b?%20#.db", "a b?%20#.db"), ("~/a.db", "home/a.db"), ("sqlite:///~/a.db", "home/a.db")],
)
def test_a_path_names_its_file(name, file, tmp_path, monkeypatch):
    (tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    assert Settings(db=name).database_is_new
    open_database(Settings(db=name)).close()
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / file]
    open_database(Settings(db=name), create=False).close()


def test_reading_makes_no_tables(url):
    for _ in range(2):
        with pytest.raises(InputError, match=r"no database|holds nothing"):
            open_database(Settings(db=url), create=False)


def test_reading_leaves_an_empty_file_empty(tmp_path):
    (tmp_path / "empty.db").touch()
    with pytest.raises(InputError, match="holds nothing"):
        open_database(Settings(db=str(tmp_path / "empty.db")), create=False)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"empty.db": b""}
