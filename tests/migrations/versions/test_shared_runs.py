"""The view `study` shows what the routes do, also of sweeps that the release stored."""

import json
from contextlib import closing

from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import text

from migrations.versions import shared_runs
from service.settings import Settings
from service.store import sweeps
from service.store.database import Database
from sweepspec.spec.axes import axis_values, read_axis
from tests.release.schemas import restore
from tests.support.rig import Rig

AS_JSON = ("coords", "given", "params", "warnings")
DENSITIES = {
    "name": "densities",
    "model": "lattice",
    "params": {"L": 8},
    "sweep": {"density": [0.05, 0.051, 0.125]},
    "points": [{"beta": 0}, {"l_p": 2}],
    "stop": {"chunks": 2},
    "seed": 2**63 - 1,
}


def rows_of(rig, sweep):
    query = "SELECT * FROM study WHERE sweep_id = :id ORDER BY point_index, observable"
    rows = [row._asdict() for row in rig.sql(query, id=sweep)]
    if rig.database.is_sqlite:
        return [row | {name: json.loads(row[name]) for name in AS_JSON} for row in rows]
    return rows


def assert_as_the_routes(rig, sweep):
    shown, rows = rig.get(sweep), rows_of(rig, sweep)
    for row in rows:
        row["params"] = {"update": "parallel", "start": "steady"} | row["params"]
    assert rows == [
        {"sweep_id": sweep, "sweep_name": shown["name"], "sweep_state": shown["state"]}
        | {"point_index": point["index"], "model": "lattice", "observable": name, **estimate}
        | {"model_version": shown["model_version"], "seed": shown["spec"]["seed"]}
        | {"location": None}
        | {"given": shown["spec"]["params"] | point["coords"]}
        | {key: point[key] for key in ("state", "coords", "params", "chunks", "same_as")}
        | {"warnings": point["warnings"]}
        for point in rig.points(sweep)
        for name, estimate in sorted(point["estimates"].items())
    ]
    return rows


def test_it_shows_typed_values_repeats_and_points_that_wait_for_a_new_stop(rig):
    sweep = rig.run(DENSITIES)
    rows = [row for row in assert_as_the_routes(rig, sweep) if row["observable"] == "mfpt"]
    assert [row["coords"]["density"] for row in rows] == [0.05, 0.051, 0.125] * 2
    assert [row["same_as"] for row in rows] == [None, 0, None, None, 3, None]
    rig.patch(sweep, stop={"chunks": 3})
    assert {row["state"] for row in assert_as_the_routes(rig, sweep)} == {"running"}


def test_it_shows_the_sweeps_of_the_release(url, monkeypatch):
    # Other tests open the same sweep with its true spec, which a process remembers by the id.
    monkeypatch.setattr(sweeps, "_specs", sweeps._Cache())
    restore("0001_unfinished", url)
    with closing(Database(Settings(db=url))) as database, database.write() as connection:
        # The same two points, as if they had been given by a rule and by rows.
        mine = "sweep_id IN (SELECT id FROM sweeps WHERE name = 'finished')"
        spec = json.loads(connection.scalar(text(f"SELECT document FROM specs WHERE {mine}")))
        spec |= {"params": {"L": 6}, "sweep": {"density": {"log": ["1/9", 1], "num": 1}}}
        spec |= {"points": [{"beta": 0.3}, {"beta": 5}], "seed": 2**62 + 1}
        change = text(f"UPDATE specs SET document = :spec WHERE {mine}")
        connection.execute(change, {"spec": json.dumps(spec)})
    with Rig(url) as rig:
        shown = {
            name: assert_as_the_routes(rig, sweep)
            for name, sweep in rig.sql("SELECT name, id FROM sweeps")
        }
    assert shown["finished"][-1]["coords"] == {"density": 1 / 9, "beta": 5}
    assert shown["half done"]


ENDS = st.one_of(
    st.floats(1e-3, 1e3), st.integers(1, 50), st.fractions(1, 9, max_denominator=7).map(str)
)


@settings(max_examples=60)
@given(
    st.lists(ENDS, min_size=2, max_size=2),
    st.sampled_from(["linear", "log", "range"]),
    st.integers(2, 40),
)
def test_the_migration_expands_an_axis_as_the_spec_does(ends, spacing, size):
    extent = {"step": f"{size}/3"} if spacing == "range" else {"num": size}
    form = json.loads(json.dumps(read_axis({spacing: ends, **extent}, "axis")))
    assert repr(shared_runs._axis_values(form)) == repr(axis_values(form))
