"""A deletion leaves no run behind, and gives the disk its space back."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import pytest
from sqlalchemy import text

from chemosweep import Client
from service.errors import Unavailable
from service.store import deletion, space
from simcore import InputError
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
    monkeypatch.setattr(space, "LARGEST_STEP", 2)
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
    monkeypatch.setattr(space, "QUICK_REWRITE_BYTES", 0)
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


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_a_file_shrinks_where_sweeps_share_its_pages(lite, is_interrupted):
    sweeps = [lite.run(bowl(seed=seed)) for seed in range(3)]
    add_runs(lite, 2500, 1200)
    if is_interrupted:
        with patch.object(space, "shrink", side_effect=Unavailable("database is locked")):
            assert "Wait for it" in lite.api.delete(f"/v1/sweeps/{sweeps[1]}").text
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
    monkeypatch.setattr(space, "LARGEST_STEP", 2)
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


def add_runs(rig, count, size):
    """More runs for every series, those of different series next to each other."""
    more = """INSERT INTO chunks (series_key, chunk_index, cpu_seconds, host, software, tally,
        binary_tally)
        WITH RECURSIVE n(i) AS (SELECT 4 UNION SELECT i + 1 FROM n LIMIT :count)
        SELECT series_key, i, 0, '', '', '', :tally FROM n CROSS JOIN series"""
    rig.sql(more, count=count, tally=b"x" * size)


def fill(disk, rig, free):
    """Leave `free` bytes, and no log that could be written over."""
    space.release_log(rig.database)
    (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - free))


def freed_megabytes(disk):
    return shutil.disk_usage(disk).free / MEGABYTE


@pytest.mark.parametrize(
    ("points", "runs", "size"),
    [(40, 60, 1200), (1, 2400, 1200), (1, 6, 480_000)],
    ids=["many series", "a long series", "large runs"],
)
def test_a_nearly_full_disk_gets_its_space_back(small_disk, bowl_model, points, runs, size):
    with Rig(f"sqlite:///{small_disk}/sweeps.db") as rig:
        specs = [bowl(sweep={"tag": list(range(points))}, seed=seed) for seed in (0, 1)]
        doomed, kept = map(rig.run, specs)
        add_runs(rig, runs, size)
        query = "SELECT chunks.* FROM chunks JOIN series USING (series_key)"
        query += " WHERE series.sweep_id = :id ORDER BY 1, 2"
        before = rig.sql(query, id=kept)
        fill(small_disk, rig, free=200_000)
        assert rig.api.delete(f"/v1/sweeps/{doomed}").status_code == 204
        assert freed_megabytes(small_disk) > points * runs * size / MEGABYTE
        assert rig.sql(query, id=kept) == before
        assert rig.count("chunks") == len(before)
        assert rig.sql("SELECT * FROM pragma_integrity_check") == [("ok",)]


def test_a_deletion_says_how_far_it_got_and_goes_on(small_disk, bowl_model):
    with Rig(f"sqlite:///{small_disk}/sweeps.db") as rig:
        sweep, remove_points = heavy(rig, 0, 4), deletion._remove_points
        fill(small_disk, rig, free=0)
        refusal = rig.api.delete(f"/v1/sweeps/{sweep}")
        assert refusal.status_code == 503
        assert "was not deleted: the database is unavailable: database or disk is" in refusal.text
        assert rig.get(sweep)["state"] == "done"

        def fill_and_remove(*arguments):
            (small_disk / "ballast").unlink()
            fill(small_disk, rig, free=0)
            return remove_points(*arguments)

        (small_disk / "ballast").write_bytes(b"")
        with patch.object(deletion, "_remove_points", fill_and_remove):
            refusal = rig.api.delete(f"/v1/sweeps/{sweep}").json()["detail"]
        assert f"{sweep} is deleted only in part" in refusal
        assert "Free a few MB" in refusal
        (small_disk / "ballast").unlink()
        fill(small_disk, rig, free=100_000)
        assert rig.api.delete(f"/v1/sweeps/{sweep}").status_code == 204
        assert freed_megabytes(small_disk) > 4
        assert rig.count("sweeps") == 0


def test_a_file_of_the_first_release_shrinks_once_the_rest_fits(small_disk, bowl_model, caplog):
    restore("0001_unfinished", url := f"sqlite:///{small_disk}/sweeps.db")
    with Rig(url) as rig:
        first, second = heavy(rig, 0, 3), heavy(rig, 1, 4)
        fill(small_disk, rig, free=MEGABYTE)
        assert rig.api.delete(f"/v1/sweeps/{first}").status_code == 204
        assert "needs 5 MB free" in caplog.text
        assert round(freed_megabytes(small_disk)) == 1
        assert rig.api.delete(f"/v1/sweeps/{second}").status_code == 204
        assert round(freed_megabytes(small_disk)) == 8


@pytest.mark.slow
def test_a_client_goes_on_with_a_deletion_under_any_name_for_it(lite):
    *cut_short, listed = (lite.submit(bowl(name=f"scan #{n} (β?)")) for n in range(4))
    names = [cut_short[0], cut_short[1][:8], "scan #2 (β?)"]
    with Client(db=lite.settings.db, compute=False) as client:
        for sweep, given in zip(cut_short, names, strict=True):
            lite.sql("UPDATE sweeps SET state = 'deleted' WHERE id = :id", id=sweep)
            client.delete(given)
            assert lite.sql("SELECT id FROM sweeps WHERE id = :id", id=sweep) == []
        for typo in ("scan", "_", "..", f"{listed}?", f"{listed}#", f"x/../{listed}"):
            with pytest.raises(InputError, match="no sweep has the name"):
                list(client._delete_each([listed, typo]))
    assert lite.state(listed) == "queued"
