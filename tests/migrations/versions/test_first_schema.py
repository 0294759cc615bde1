"""The view `results`, and the manual's queries, on SQLite and PostgreSQL."""

import json
import re
from pathlib import Path

import pytest

from tests.support.rig import bowl

SQL_PAGE = Path(__file__).parents[3] / "docs" / "sql.md"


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
