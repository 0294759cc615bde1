"""Sweeps that release a255bef left finished, paused, half done or queued go on."""

from contextlib import closing

import pytest
from sqlalchemy import Engine, event, text

from service.settings import Settings
from service.store.database import Database
from service.store.schema import open_database
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.sampling.schema_0001 import as_stored
from simcore.sampling.summary import summarize
from tests.release.schemas import restore, saved_points
from tests.support.rig import Rig
from tests.support.service import InlinePool

BOX = {"model": "lattice", "params": {"L": 6, "N": 4}}
ROUGH = {"rel_error": 0.05, "min_chunks": 4}
FINISHED = BOX | {
    "name": "finished",
    "sweep": {"beta": [0.1 + 0.2, 5]},
    "measure": ["speedup", "mfpt_split", "order"],
    "stop": {"chunks": 3},
}
PAUSED = BOX | {
    "name": "paused",
    "sweep": {"l_p": [1, 3]},
    "measure": ["speedup"],
    "stop": {"rel_error": 0.002, "min_chunks": 4},
    "goal": {"minimize": "mfpt"},
}
HALF_DONE = BOX | {"name": "half done", "sweep": {"beta": [1, 0.7 * 3, 3, 4, 7, 1]}, "stop": ROUGH}
QUEUED = BOX | {"name": "queued", "sweep": {"beta": [5, 6]}, "measure": ["order"], "stop": ROUGH}

SHOWN = saved_points("0001_unfinished")
CHUNKS = "SELECT {}, chunk_index, cpu_seconds, host, software, tally FROM chunks ORDER BY 1, 2"
VIEW = "SELECT * FROM results ORDER BY sweep_id, point_index, observable"


def read(url, query):
    with closing(Database(Settings(db=url))) as database, database.read() as connection:
        return connection.execute(text(query)).all()


@pytest.fixture
def old(url):
    restore("0001_unfinished", url)
    return url


@pytest.fixture
def tallies(old):
    """For each sweep's name and point, the tallies that the release stored, by number."""
    found = {}
    query = """SELECT name, point_index, chunk_index, tally FROM sweeps
               JOIN points ON sweep_id = id JOIN chunks USING (point_key)"""
    for name, point, number, tally in read(old, query):
        found.setdefault((name, point), {})[number] = tally
    return found


@pytest.fixture
def rig(old, tallies):
    with Rig(old) as rig:
        rig.ids = dict(map(tuple, rig.sql("SELECT name, id FROM sweeps")))
        yield rig


def assert_continues(shown, spec, stored):
    """The estimates are those of the stored tallies, with new bundled chunks after them."""
    point = Point.of(get_model("lattice"), shown["params"], spec.get("measure", ()))
    point = as_stored(point, bundled=True, predates_hashes=False)
    chunks = [
        [stored[number]] if number in stored else point.run_chunk(number).tallies
        for number in range(shown["chunks"])
    ]
    estimates = summarize(point, chunks).estimates
    assert shown["state"] == "done"
    assert shown["estimates"] == {name: vars(estimates[name]) for name in shown["estimates"]}
    assert {"mfpt", *spec.get("measure", ())} <= set(shown["estimates"])


def test_the_migration_loses_nothing_even_if_it_is_interrupted(old):
    before = read(old, CHUNKS.format("point_key")), read(old, VIEW)

    def interrupt(connection, cursor, statement, *_):
        if "series_by_sweep" in statement:
            raise KeyboardInterrupt

    event.listen(Engine, "before_cursor_execute", interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            open_database(Settings(db=old))
    finally:
        event.remove(Engine, "before_cursor_execute", interrupt)
    assert read(old, "SELECT * FROM alembic_version") == [("0001",)]
    assert (read(old, CHUNKS.format("point_key")), read(old, VIEW)) == before
    open_database(Settings(db=old)).close()
    assert (read(old, CHUNKS.format("series_key")), read(old, VIEW)) == before
    assert all(before)


def test_the_migration_lists_every_point_of_a_large_sweep_whose_model_is_gone(old):
    with closing(Database(Settings(db=old))) as database, database.write() as connection:
        connection.execute(text("UPDATE sweeps SET model = 'gone' WHERE name = 'queued'"))
        rows = """WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 4000)
            INSERT INTO points (sweep_id, point_index, point_key, params, warnings, state,
                                checked, expected_chunks, chunks, revision, cpu_seconds)
            SELECT id, i, 'key ' || i, '{}', '[]', 'running', 0, 0, 0, 0, 0
            FROM n, sweeps WHERE name = 'queued'"""
        connection.execute(text(rows))
    open_database(Settings(db=old)).close()
    listed = set(read(old, "SELECT sweep_id, series_key FROM series"))
    assert listed == set(read(old, "SELECT sweep_id, point_key FROM points"))
    assert len(listed) > 4001


def test_every_sweep_goes_on_from_its_chunks(rig, tallies):
    assert [rig.state(rig.ids[name]) for name in SHOWN] == ["done", "paused", "running", "queued"]
    assert rig.sql("SELECT opened, points FROM sweeps WHERE name = 'half done'") == [(4, 6)]
    pool = InlinePool(slots=8)
    scheduler = rig.scheduler(pool)
    rig.act(rig.ids["paused"], "resume")
    rig.patch(rig.ids["finished"], stop={"rel_error": 0.05, "min_chunks": 5})
    # The queued sweep measures less at a point of the finished one, and the last point is a repeat.
    tallies["queued", 0], tallies["half done", 5] = tallies["finished", 1], tallies["half done", 0]
    for spec in (FINISHED, PAUSED, HALF_DONE, QUEUED):
        name = spec["name"]
        points = rig.finish(scheduler, rig.ids[name])
        for point, before in zip(points, SHOWN[name], strict=True):
            if "goal" in spec and point["chunks"] == before["chunks"]:
                # It was beaten, and keeps what was stored. This CPU might round that otherwise.
                assert (point["state"], point["estimates"]) == ("done", before["estimates"])
            else:
                assert_continues(point, spec, tallies.get((name, point["index"]), {}))
            assert point["chunks"] >= before["chunks"]
            if before["chunks"]:
                assert point["params"] == before["params"] | {
                    "update": "parallel",
                    "start": "steady",
                }
        distinct = [point for point in points if point["same_as"] is None]
        assert rig.get(rig.ids[name])["progress"]["chunks"] == sum(p["chunks"] for p in distinct)
    assert rig.points(rig.ids["half done"])[5]["same_as"] == 0
    assert rig.points(rig.ids["finished"])[0]["params"]["beta"] == 0.30000000000000004
    assert {(order.series.role, order.series.length) for order in pool.submitted} == {
        ("main", "full")
    }
    assert min(order.number for order in pool.submitted if order.series.params["beta"] == 5) == 3


def test_a_file_that_the_release_ran_computes_only_its_further_chunks(rig):
    for name in ("half done", "queued"):
        rig.act(rig.ids[name], "pause")
    pool = InlinePool(slots=8)
    again = rig.points(rig.run(FINISHED, pool))
    assert pool.submitted == []
    for point, before in zip(again, SHOWN["finished"], strict=True):
        for name in ("mfpt", "speedup", "mfpt_split", "order"):
            value = before["estimates"][name]["value"]
            assert point["estimates"][name]["value"] == pytest.approx(value, rel=1e-12)
    longer = rig.run(FINISHED | {"stop": {"chunks": 4}}, pool := InlinePool(slots=8))
    assert {(order.series.role, order.number) for order in pool.submitted} == {
        (role, 3) for role in ("main", "lone", "split")
    }
    assert rig.get(longer)["progress"]["reused_chunks"] == 6


def test_new_sweeps_find_the_chunks_and_keep_them(rig, tallies):
    for name in ("half done", "queued", "paused"):
        rig.api.delete(f"/v1/sweeps/{rig.ids[name]}")
    assert rig.count("chunks") == 6
    pool = InlinePool()
    sweep = rig.run(BOX | {"sweep": {"beta": [0.3]}, "stop": {"chunks": 3}}, pool)
    assert (pool.submitted, rig.get(sweep)["progress"]["reused_chunks"]) == ([], 3)
    mfpt = SHOWN["finished"][0]["estimates"]["mfpt"]
    found = rig.points(sweep)[0]["estimates"]["mfpt"]
    assert all(found[part] == pytest.approx(mfpt[part], rel=1e-12) for part in ("value", "stderr"))
    rig.api.delete(f"/v1/sweeps/{rig.ids['finished']}")
    left = {tally for (tally,) in rig.sql("SELECT tally FROM chunks")}
    assert left == set(tallies["finished", 0].values())
