"""Migrations, and databases of other releases."""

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
from tests.support.rig import assert_tables_match

OPEN = """
import sys
from service.settings import Settings
from service.store.schema import open_database
import alembic.command
print("ready", flush=True)
open_database(Settings(db=sys.stdin.readline().strip())).close()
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
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    processes = [
        subprocess.Popen([sys.executable, "-c", OPEN], cwd=tmp_path, text=True, **pipes)
        for _ in range(3)
    ]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(url, file=process.stdin, flush=True)
    assert [(each.communicate()[1], each.returncode) for each in processes] == [("", 0)] * 3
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
        schema.open_database(Settings(db=url))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
    with closing(Database(Settings(db=url))) as database, database.read() as connection:
        assert inspect(connection).get_table_names() == [table]
        assert connection.scalar(text(f"SELECT version_num FROM {table}")) == "9999"
