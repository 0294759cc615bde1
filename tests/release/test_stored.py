"""What the release stored is read whole, reused, and added to."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.release.comparing import assert_as_released
from tests.release.stored import POINTS, SCAN
from tests.support.sites import PATIENCE


@pytest.mark.parametrize("spec", [SCAN, *POINTS.values()], ids=lambda spec: spec["name"])
def test_stored_chunks_are_reused(spec, client, ids):
    """A chunk that was computed again would have taken another CPU time."""
    again = client.wait(client.submit(spec | {"name": "again"}), timeout=PATIENCE)
    for case, sweep in {"": ids[spec["name"]], ", again": again}.items():
        points = client.results(sweep)
        found = [[each.params, each.chunks, each.cpu_seconds, each.estimates] for each in points]
        assert_as_released("stored", spec["name"], found, case=case)


@pytest.mark.parametrize("name", POINTS)
def test_new_chunks_go_with_stored_ones(name, client):
    longer = POINTS[name] | {"name": "longer", "stop": {"chunks": 3}}
    (point,) = client.results(client.wait(client.submit(longer), timeout=PATIENCE))
    assert_as_released("stored", f"{name}, longer", [point.state, point.chunks, point.estimates])


def test_the_view(service, ids):
    query = "SELECT * FROM results WHERE sweep_id = ? AND point_index = 1"
    with closing(sqlite3.connect(service.site.folder / "stored.db")) as connection:
        connection.row_factory = sqlite3.Row
        rows = connection.execute(query, [ids["scan"]]).fetchall()
    found = {row["observable"]: {**row, "params": json.loads(row["params"])} for row in rows}
    assert_as_released("stored", "view", found)
    assert_as_released("stored", "columns", rows[0].keys())


@pytest.mark.parametrize("spec", [SCAN, *POINTS.values()], ids=lambda spec: spec["name"])
def test_a_run_goes_on_with_the_stored_sweep(spec, client, ids):
    assert client.submit(spec, reuse=True).id == ids[spec["name"]]
