"""What must hold alike on SQLite and PostgreSQL."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from service.store import deletion, runs
from simcore.sampling.points import Point
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.service import Bowl, InlinePool, compute
from workers.orders import RunOrder

SQL_PAGE = Path(__file__).parents[3] / "docs" / "sql.md"


def test_a_chunk_is_stored_once_with_its_provenance(rig):
    [series] = Point.of(Bowl(), {}).series("full")
    first, third = (RunOrder(series, number, 1) for number in (0, 2))
    result = compute(first)._replace(cpu_seconds=0.1 + 0.2)
    late = compute(first)._replace(host="late")
    for batch in ([(first, result), (third, compute(third))], [(first, late)]):
        with rig.database.write() as connection:
            runs.save(connection, batch)
    stored = rig.sql("SELECT host, software, cpu_seconds FROM chunks WHERE chunk_index = 0")
    assert stored == [("here", '{"chemosweep":"test"}', 0.1 + 0.2)]
    with rig.database.read() as connection:
        assert set(runs.seconds_by_number(connection, [series.key])[series.key]) == {0, 2}
        found = runs.first(connection, {series.key: 2})
    assert found == {(series.key, 0): result}


def test_the_view_holds_what_the_route_gives(rig):
    sweep = rig.run(bowl(points=[{"x": 1e-7}, {"x": 1 / 3, "censored": 0.5}]))
    rows = [row._asdict() for row in rig.sql("SELECT * FROM results")]
    for row in rows:
        row["params"] = json.loads(row["params"]) if rig.database.is_sqlite else row["params"]
    expected = [
        {"sweep_id": sweep, "point_index": point["index"], "model": "bowl"}
        | {"params": point["params"], "observable": name, **estimate, "chunks": 4}
        for point in rig.points(sweep)
        for name, estimate in sorted(point["estimates"].items())
    ]
    assert sorted(rows, key=lambda row: (row["point_index"], row["observable"])) == expected
    assert list(rows[0]) == list(expected[0])
    assert any(row["bound"] == "lower" for row in rows)


def test_the_documented_queries_give_the_routes_numbers(rig):
    spec = {"model": "lattice", "params": {"L": 8, "density": 0.02}, "sweep": {"beta": [5, 0, 2]}}
    sweep = rig.run(spec | {"name": "coupling scan", "stop": {"chunks": 4}})
    other = "PostgreSQL" if rig.database.is_sqlite else "SQLite"
    blocks = re.findall(r"```sql\n(.*?)```", SQL_PAGE.read_text("utf-8"), re.DOTALL)
    queries = [re.sub("--.*", "", block) for block in blocks if f"-- {other}" not in block]
    curve, parallel, wide, lowest, hosts = map(rig.sql, queries)
    points = rig.points(sweep)
    mfpt = sorted(
        (point["params"]["beta"], *point["estimates"]["mfpt"].values()) for point in points
    )
    assert curve == mfpt
    assert {row.typed for row in parallel} == {0.02}
    assert sorted((row.value, row.density) for row in parallel) == sorted(
        (
            point["estimates"]["mfpt"]["value"],
            pytest.approx(point["params"]["N"] / point["params"]["L"] ** 2),
        )
        for point in points
    )
    assert [(row.mfpt, row.xi) for row in wide] == [
        (point["estimates"]["mfpt"]["value"], point["estimates"]["xi"]["value"]) for point in points
    ]
    assert [row.value for row in lowest] == sorted(row[1] for row in mfpt)
    assert [(row.host, row.runs) for row in hosts] == [("here", 12)]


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


def test_one_idempotency_key_makes_one_sweep_across_api_servers(rig, url):
    def submit(api, spec=None):
        return api.post("/v1/sweeps", json=spec or bowl(), headers={"Idempotency-Key": "once"})

    with Rig(url) as other, ThreadPoolExecutor(8) as threads:
        replies = list(threads.map(submit, [rig.api, other.api] * 4))
    assert {reply.status_code for reply in replies} == {201}
    (sweep,) = {reply.json()["id"] for reply in replies}
    rig.patch(sweep, priority=3)
    assert submit(rig.api).json()["id"] == sweep
    assert submit(rig.api, bowl(seed=1)).status_code == 409
    assert rig.count("sweeps") == 1
    rig.api.delete(f"/v1/sweeps/{sweep}")
    assert submit(rig.api, bowl(seed=1)).status_code == 201


def test_sweeps_are_listed_newest_first_in_pages(rig):
    submitted = [rig.submit(bowl()) for _ in range(4)]
    first = rig.api.get("/v1/sweeps?limit=2").json()
    rig.submit(bowl())
    second = rig.api.get(f"/v1/sweeps?limit=2&after={first['next']}").json()
    assert [sweep["id"] for sweep in first["sweeps"] + second["sweeps"]] == submitted[::-1]
    assert second["next"] is None


@pytest.mark.parametrize("name", ["β scan 🐜", "'); DROP TABLE sweeps; --", "<b>%s \\ :x"])
def test_names_and_extreme_numbers_come_back_as_given(rig, name):
    spec = bowl(name=name, seed=2**63 - 1, priority=-(2**31) + 1, params={"x": 5e-324})
    stored = rig.get(rig.run(spec))["spec"]
    assert {key: stored[key] for key in spec} == spec
