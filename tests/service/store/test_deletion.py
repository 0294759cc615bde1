"""A deletion leaves no run behind, and gives the disk its space back."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import text

from service.store import deletion
from tests.release.schemas import restore
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.service import InlinePool, compute

MEGABYTE = 10**6


def test_runs_that_arrive_after_the_deletion_are_kept_only_for_another_sweep(rig):
    spec = bowl(sweep={"x": [0]}, stop={"chunks": 12})
    doomed = rig.submit(spec | {"sweep": {"x": [0, 1, 2]}})
    scheduler = rig.scheduler(pool := InlinePool(slots=6, run=lambda order: None))
    rig.turn(scheduler)
    kept = rig.submit(spec)
    rig.turn(scheduler)
    late = {order.series.params["x"] for order in pool.queue[:6] if order.sweep_id == doomed}
    assert late == {0, 1, 2}
    pool.run = compute
    rig.api.delete(f"/v1/sweeps/{doomed}")
    assert_as_simulated(rig.finish(scheduler, kept), spec)
    assert rig.count("chunks") == 12
    assert len([order for order in pool.submitted if order.series.params["x"] == 0]) == 12


def test_the_next_deletion_takes_the_runs_that_the_release_left_behind(url, monkeypatch):
    monkeypatch.setattr(deletion, "ROWS_PER_PURGE", 2)
    restore("0001_unfinished", url)
    with Rig(url) as rig:
        claimed = rig.count("chunks")
        rig.sql("""INSERT INTO chunks SELECT series_key || 'x', chunk_index, 0, '', '', tally,
                   NULL, NULL FROM chunks""")
        [(queued,)] = rig.sql("SELECT id FROM sweeps WHERE name = 'queued'")
        rig.api.delete(f"/v1/sweeps/{queued}")
        assert rig.count("chunks") == claimed
        assert rig.sql("SELECT * FROM chunks WHERE series_key LIKE '%x'") == []


def heavy(rig, seed, megabytes):
    sweep = rig.run(bowl(seed=seed))
    padding = " " * (megabytes * MEGABYTE // 4)
    rig.sql("UPDATE chunks SET tally = tally || :pad WHERE sweep_id = :id", pad=padding, id=sweep)
    return sweep


def megabytes_on_disk(rig):
    files = Path(rig.database.url.database).parent.iterdir()
    return round(sum(file.stat().st_size for file in files) / MEGABYTE)


@pytest.mark.parametrize("is_old", [False, True])
def test_an_sqlite_file_shrinks(sqlite_url, bowl_model, monkeypatch, is_old):
    monkeypatch.setattr(deletion, "PAGES_PER_STEP", 300)
    monkeypatch.setattr(deletion, "QUICK_REWRITE_BYTES", 0)
    if is_old:
        restore("0001_unfinished", sqlite_url)
    with Rig(sqlite_url) as rig:
        small, large, other, kept = (heavy(rig, *each) for each in enumerate([1, 8, 1, 3]))
        sizes = []
        for sweep in (small, large, other):
            rig.api.delete(f"/v1/sweeps/{sweep}")
            sizes.append(megabytes_on_disk(rig))
        assert sizes == [13 if is_old else 12, 4, 3]
        with rig.database.read() as connection:
            assert connection.scalar(text("PRAGMA integrity_check")) == "ok"
        rig.patch(kept, stop={"chunks": 5})
        assert_as_simulated(rig.finish(rig.scheduler(), kept), bowl(seed=3, stop={"chunks": 5}))


def test_a_file_shrinks_where_sweeps_share_its_pages(lite):
    sweeps = [lite.run(bowl(seed=seed)) for seed in range(3)]
    more = """INSERT INTO chunks
        WITH RECURSIVE n(i) AS (SELECT 4 UNION SELECT i + 1 FROM n LIMIT 2500)
        SELECT series_key, i, 0, '', '', '', NULL, :tally FROM n CROSS JOIN series"""
    lite.sql(more, tally=b"x" * 1200)
    lite.api.delete(f"/v1/sweeps/{sweeps[1]}")
    assert megabytes_on_disk(lite) == 7


def test_a_long_query_delays_only_the_shrinking(lite):
    first, second = heavy(lite, 0, 2), lite.submit(bowl())
    with closing(sqlite3.connect(lite.database.url.database)) as reader:
        reader.executescript("BEGIN; SELECT * FROM sweeps")
        assert lite.api.delete(f"/v1/sweeps/{first}").status_code == 204
        assert reader.execute("SELECT count(*) FROM chunks").fetchone() == (4,)
    lite.api.delete(f"/v1/sweeps/{second}")
    assert megabytes_on_disk(lite) == 0


def test_delete_removes_all_but_the_chunks_that_others_use(rig, monkeypatch):
    monkeypatch.setattr(deletion, "ROWS_PER_PURGE", 2)
    doomed, kept = rig.run(bowl(sweep={"x": [0, 1, 2, 3, 4]})), rig.run(bowl(sweep={"x": [3]}))
    assert rig.api.delete(f"/v1/sweeps/{doomed}").status_code == 204
    assert rig.api.delete(f"/v1/sweeps/{doomed}").status_code == 404
    assert [rig.count(table) for table in ("sweeps", "points", "chunks")] == [1, 1, 4]
    assert rig.sql("SELECT DISTINCT sweep_id FROM estimates") == [(kept,)]
    rig.api.delete(f"/v1/sweeps/{kept}")
    assert [rig.count(table) for table in ("specs", "estimates", "chunks", "series")] == [0] * 4


def test_an_interrupted_deletion_is_invisible_and_is_finished_by_the_next(rig):
    first, second = rig.run(bowl()), rig.submit(bowl())
    rig.sql("UPDATE sweeps SET state = 'deleted' WHERE id = :id", id=first)
    assert rig.api.get(f"/v1/sweeps/{first}").status_code == 404
    assert rig.count("results") == 0
    rig.api.delete(f"/v1/sweeps/{second}")
    assert rig.count("sweeps") == rig.count("chunks") == 0


def test_deleting_a_running_sweep_disturbs_no_other(rig):
    spec = bowl(sweep={"x": [0, 1]}, stop={"chunks": 12})
    doomed, kept, scheduler = rig.submit(spec), rig.submit(spec), rig.scheduler(InlinePool())
    rig.turn(scheduler, 4)
    rig.api.delete(f"/v1/sweeps/{doomed}")
    for _ in range(4):
        scheduler.turn()
    assert_as_simulated(rig.finish(scheduler, kept), spec)
    assert rig.count("points") == 2
