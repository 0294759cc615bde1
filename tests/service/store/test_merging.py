"""Merging other databases: nothing of theirs changes, and nothing of either side is lost."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tracemalloc
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from unittest.mock import patch

import pytest
from sqlalchemy import make_url

from service.errors import ServiceProblem
from service.settings import Settings
from service.store import merging, read_only, tables
from service.store.database import Database
from service.store.records import PluginRecord
from simcore import InputError
from sweepspec.replies import CodeSource
from tests.release.schemas import restore
from tests.support.rig import Rig, assert_as_simulated, bowl, numbers
from tests.support.service import InlinePool, bowl_installed

SCAN = bowl(name="scan", sweep={"x": [0, 1, 2]}, stop={"chunks": 6})
WITH_REFERENCES = {
    "model": "lattice",
    "params": {"L": 6, "N": 2},
    "sweep": {"beta": [0, 1]},
    "measure": ["speedup"],
    "stop": {"chunks": 2},
}
# Each database counts these for itself.
COUNTERS = {"number", "revision", "generation", "pace"}


def merge(into, *others):
    reports = list(merging.merge(Settings(db=into), [str(other) for other in others]))
    assert not [each for each in reports if getattr(each, "is_failure", False)]
    return [each for each in reports if isinstance(each, merging.MergedSweep)]


def outcomes(into, *others):
    return [(each.outcome, each.state, each.new_runs) for each in merge(into, *others)]


def contents(url, but=COUNTERS):
    """Every cell of every table that describes sweeps, whichever those are."""
    found = {}
    with closing(Database(Settings(db=url))) as database, database.read() as connection:
        for table in tables.metadata.tables.values():
            columns = [column for column in table.c if column.name not in but]
            rows = connection.execute(table.select().with_only_columns(*columns))
            found[table.name] = sorted(map(repr, rows))
    return {name: rows for name, rows in found.items() if name not in ("lease", "schedulers")}


def files(folder):
    return {
        path.name: (path.read_bytes(), path.stat().st_mtime_ns)
        for path in folder.iterdir()
        if "-host-" not in path.name
    }


@pytest.fixture
def job(tmp_path, bowl_model):
    """A batch job's own database, in a folder of its own."""
    (tmp_path / "job #1?").mkdir()
    (tmp_path / "job").symlink_to("job #1?")
    with Rig(f"sqlite:///{tmp_path}/job/job.db") as rig:
        rig.url, rig.folder = rig.settings.db, tmp_path / "job #1?"
        yield rig


def half_run(rig, spec):
    sweep, scheduler = rig.submit(spec), rig.scheduler(InlinePool(slots=1))
    rig.turn_until(scheduler, lambda: rig.points(sweep)[0]["chunks"])
    scheduler.close()
    return sweep


def finish(rig, sweep):
    """Finish a sweep, and return the runs that were ordered."""
    scheduler = rig.scheduler(pool := InlinePool(slots=8))
    rig.finish(scheduler, sweep)
    scheduler.close()
    return pool.submitted


def test_every_cell_travels_there_and_back_without_the_models(job, url, tmp_path):
    job.run(SCAN), job.run(WITH_REFERENCES)
    job.run(bowl(name="β 🐜 %s", seed=2**63 - 1, params={"x": 5e-324, "censored": 0.5}))
    job.act(half_run(job, SCAN | {"seed": 1}), "cancel")
    back = f"sqlite:///{tmp_path}/back.db"
    with patch("simcore.models.registry._entries", side_effect=AssertionError):
        assert [each.outcome for each in merge(url, job.url)] == ["added"] * 4
        merge(back, url)
    assert contents(back) == contents(url) == contents(job.url)
    assert all(contents(back).values())

    before = contents(url, but=())
    assert {each[::2] for each in outcomes(url, job.url, back)} == {("kept", 0)}
    assert contents(url, but=()) == before


def test_merged_chunks_are_reused_and_merged_sweeps_are_refined(job, rig, url):
    own, sweep = rig.run(SCAN | {"sweep": {"x": [2, 3]}}), job.run(SCAN)
    assert outcomes(url, job.url) == [("added", "done", 12)]
    assert numbers(rig.points(sweep)) == numbers(job.points(sweep))
    assert finish(rig, rig.submit(SCAN | {"sweep": {"x": [3, 1, 0]}})) == []
    rig.api.delete(f"/v1/sweeps/{own}")
    rig.patch(sweep, stop={"chunks": 7})
    assert [each.number for each in finish(rig, sweep)] == [6] * 3
    assert_as_simulated(rig.points(sweep), SCAN | {"stop": {"chunks": 7}})


def test_the_side_that_is_further_along_counts(job, lite, sqlite_url):
    sweep = half_run(job, SCAN)
    assert outcomes(sqlite_url, job.url) == [("added", "paused", job.count("chunks"))]
    lite.patch(sweep, priority=5)
    seen = lite.get(sweep)["revision"]
    finish(job, sweep)
    assert outcomes(job.url, sqlite_url) == [("kept", "done", 0)]
    assert outcomes(sqlite_url, job.url)[0][:2] == ("updated", "done")
    assert (lite.points(sweep), lite.get(sweep)["priority"]) == (job.points(sweep), 5)
    events = lite.api.get(f"/v1/sweeps/{sweep}/events", params={"after": seen})
    assert events.text.count("event: point") == 3

    # A refinement that is yet to be computed here outranks a lesser one that was computed there.
    job.patch(sweep, stop={"chunks": 8})
    finish(job, sweep)
    lite.patch(sweep, stop={"chunks": 9})
    assert outcomes(sqlite_url, job.url) == [("kept", "queued", 6)]
    assert [each.number for each in finish(lite, sweep)] == [8] * 3
    assert outcomes(sqlite_url, job.url) == [("kept", "done", 0)]
    assert outcomes(job.url, sqlite_url) == [("updated", "done", 3)]
    assert_as_simulated(job.points(sweep), SCAN | {"stop": {"chunks": 9}})


@contextmanager
def after_each_transaction(action):
    write, numbers, busy = Database.write, count(1), []

    @contextmanager
    def watched(database):
        with write(database) as connection:
            yield connection
        if not busy:
            busy.append(True)
            action(next(numbers))
            busy.clear()

    with patch.object(Database, "write", watched), patch.object(read_only, "ROWS_PER_BATCH", 2):
        yield


def test_an_interruption_at_any_moment_leaves_a_sweep_to_merge_again_or_to_resume(job, tmp_path):
    spec = SCAN | {"stop": {"chunks": 2}}
    sweep, moments = job.run(spec), []
    target = tmp_path / "target.db"

    def keep_a_copy(number):
        moments.append(f"sqlite:///{tmp_path}/{number}.db")
        with closing(sqlite3.connect(target)) as connection:
            connection.execute("VACUUM INTO ?", [make_url(moments[-1]).database])

    with after_each_transaction(keep_a_copy):
        merge(f"sqlite:///{target}", job.url)
    assert len(moments) > 10
    for url in moments[2:-1:3]:
        shutil.copy(make_url(url).database, tmp_path / "resumed.db")
        with Rig(f"sqlite:///{tmp_path}/resumed.db") as rig:
            assert rig.get(sweep)["error"] == merging.INCOMPLETE
            assert "done" not in {point["state"] for point in rig.points(sweep)}
            rig.act(sweep, "resume")
            finish(rig, sweep)
            assert_as_simulated(rig.points(sweep), spec)
            assert rig.get(sweep)["progress"]["chunks"] == 6
    for url in moments:
        merge(url, job.url)
        assert contents(url) == contents(job.url)


def test_a_scheduler_goes_on_with_the_same_sweep_during_a_merge(job, rig, url):
    spec = SCAN | {"stop": {"chunks": 40}}
    sweep = half_run(job, spec)
    merge(url, job.url)
    rig.act(sweep, "resume")
    scheduler = job.scheduler(InlinePool(slots=8))
    job.turn_until(scheduler, lambda: job.points(sweep)[2]["chunks"] >= 32)
    scheduler = rig.scheduler(pool := InlinePool(slots=1, run=lambda order: None))
    with after_each_transaction(lambda _: rig.turn(scheduler)):
        assert outcomes(url, job.url)[0][1] == "running"
    scheduler.close()
    assert pool.submitted
    assert min(each.number for each in finish(rig, sweep)) >= 32
    assert_as_simulated(rig.points(sweep), spec)


def test_a_sweep_that_is_deleted_during_its_merge_leaves_nothing(job, lite, sqlite_url):
    sweep, other = job.run(SCAN), job.run(bowl(seed=1))
    with after_each_transaction(lambda n: n == 6 and lite.api.delete(f"/v1/sweeps/{sweep}")):
        _, failure, merged = merging.merge(lite.settings, [job.url])
    assert (failure.is_failure, merged.id, lite.count("chunks")) == (True, other, 4)


def test_a_database_of_the_release_gives_what_its_upgrade_would(url, request, tmp_path):
    restore("0001_unfinished", url)
    before = files(tmp_path)
    target = f"sqlite:///{request.getfixturevalue('tmp_path_factory').mktemp('all')}/all.db"
    assert [each.state for each in merge(target, url)] == ["done", "paused", "paused", "paused"]
    assert files(tmp_path) == before
    with closing(Database(Settings(db=url))) as database, database.read() as connection:
        assert connection.exec_driver_sql("SELECT * FROM alembic_version").all() == [("0001",)]
    with Rig(url) as upgraded:
        upgraded.sql("UPDATE sweeps SET state = 'interrupted' WHERE state IN ('running', 'queued')")
    assert contents(target) == contents(url)


def merge_elsewhere(target, source):
    """In another process, which shares no open file with ours."""
    command = [sys.executable, "-m", "chemosweep", "merge", source, "--db", target]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def test_a_live_log_is_read_and_left_alone(job, sqlite_url):
    sweep = job.run(SCAN)
    with patch.object(Path, "read_bytes", lambda path: subprocess.check_output(["cat", path])):
        # Closing the files here would drop this process's locks on them.
        before = files(job.folder)
        assert before["job.db-wal"][0]
        done = merge_elsewhere(sqlite_url, job.folder / "job.db")
        assert files(job.folder) == before
    assert done.stdout.split() == [sweep, "added", "done", "scan"]
    assert "1 sweep added, 0 updated, 0 kept; 18 new runs" in done.stderr
    assert contents(sqlite_url) == contents(job.url)


@pytest.mark.parametrize("left", [(), ("-wal",), ("-wal", "-shm")])
def test_what_a_job_left_in_a_read_only_folder_is_read_and_left_alone(job, tmp_path, left):
    job.run(SCAN)
    expected, archive = contents(job.url), tmp_path / "archive #2?"
    if not left:
        job.close()
    archive.mkdir()
    for suffix in ("", *left):
        shutil.copy(job.folder / f"job.db{suffix}", archive)
        (archive / f"job.db{suffix}").chmod(0o444)
    archive.chmod(0o555)
    before = files(archive), archive.stat().st_mtime_ns
    merge(target := f"sqlite:///{tmp_path}/all.db", archive / "job.db")
    assert (files(archive), archive.stat().st_mtime_ns) == before
    assert contents(target) == expected
    archive.chmod(0o755)


def test_a_file_that_changes_while_it_is_read_is_not_believed(job, sqlite_url):
    job.run(SCAN)
    job.close()
    with after_each_transaction(lambda n: n == 4 and os.utime(job.folder / "job.db", (0, 0))):
        *_, last = merging.merge(Settings(db=sqlite_url), [job.url])
    assert last.is_failure
    assert "merge it again" in last.text


def test_the_target_among_the_sources_changes_nothing(rig, url, tmp_path):
    rig.run(SCAN), half_run(rig, SCAN | {"seed": 1})
    before = contents(url, but=())
    if rig.database.is_sqlite:
        (alias := tmp_path / "alias.db").symlink_to(rig.database.url.database)
    else:
        alias = f"{url}?sslmode=disable"
    assert {each.outcome for each in merge(url, url, alias)} <= {"kept"}
    assert contents(url, but=()) == before


def test_what_cannot_be_read_is_named_and_holds_up_no_other(job, tmp_path):
    job.run(SCAN)
    settings = Settings(db=f"sqlite:///{tmp_path}/all.db")
    with pytest.raises(InputError, match=r"no database file .*typo\.db"):
        list(merging.merge(settings, [job.url, str(tmp_path / "typo.db")]))
    assert not list(tmp_path.glob("*.db"))
    (tmp_path / "text.db").write_text("not a database, " * 99)
    (tmp_path / "empty.db").touch()
    with closing(sqlite3.connect(tmp_path / "newer.db")) as connection:
        connection.execute("CREATE TABLE alembic_version AS SELECT '9999' AS version_num")
    names = [str(tmp_path / f"{name}.db") for name in ("text", "empty", "newer")]
    *failures, _, merged = merging.merge(settings, [*names, job.url])
    causes = ["not a database", "not a database of chemosweep", "newer release"]
    for failure, name, cause in zip(failures, names, causes, strict=True):
        assert failure.is_failure
        assert name in failure.text
        assert cause in failure.text
    assert merged.outcome == "added"


def test_a_target_that_cannot_be_used_is_not_blamed_on_the_others(job, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("not a database, " * 99)
    with pytest.raises((ServiceProblem, InputError), match=r"notes\.txt"):
        list(merging.merge(Settings(db=str(notes)), [job.url]))


def test_two_codes_of_a_model_whose_keys_hold_no_hash_never_meet(job, lite):
    def adopt(rig, sha256):
        source = CodeSource(kind="model", name="bowl", origin="package bowl", sha256=sha256)
        record = PluginRecord((source,), predates=True)
        rig.sql("UPDATE sweeps SET plugins = :record", record=record.to_text())

    job.run(bowl(stop={"chunks": 3})), lite.run(bowl(stop={"chunks": 1}))
    adopt(job, "a"), adopt(lite, "b")
    _, refusal = merging.merge(lite.settings, [job.url])
    assert "other code there than here" in refusal.text
    assert (lite.count("sweeps"), lite.count("chunks")) == (1, 1)
    adopt(lite, "a")
    assert outcomes(lite.settings.db, job.url) == [("added", "done", 2)]


def test_memory_does_not_grow_with_the_database(url, tmp_path, monkeypatch):
    monkeypatch.setattr(read_only, "CHARACTERS_PER_BATCH", 200_000)
    with bowl_installed(), Rig(url) as rig:
        rig.run(bowl())
        more = """INSERT INTO chunks (series_key, chunk_index, cpu_seconds, host, software, tally)
            WITH RECURSIVE n(i) AS (SELECT 4 UNION ALL SELECT i + 1 FROM n WHERE i < 3003)
            SELECT series_key, i, 0, '', '{}', :tally FROM n, series"""
        rig.sql(more, tally=json.dumps("x" * 5000))
    target = replace(rig.settings, db=f"sqlite:///{tmp_path}/all.db").db
    Rig(target).close()
    tracemalloc.start()
    try:
        assert outcomes(target, url) == [("added", "done", 3004)]
        assert tracemalloc.get_traced_memory()[1] < 15e6 / 4
    finally:
        tracemalloc.stop()
