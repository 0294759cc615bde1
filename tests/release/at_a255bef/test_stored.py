"""What the release stored is read whole, reused, and added to."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.release.at_a255bef import assert_as_released
from tests.release.at_a255bef.stored import POINTS, SWEEPS
from tests.support.sites import PATIENCE

# Their stored references rest on S₁(t)^N, which none of them declares, so may be run anew.
OWN_STEPS = ("leaping", "direct", "hooked")


@pytest.mark.parametrize("spec", SWEEPS, ids=lambda spec: spec["name"])
def test_stored_chunks_are_reused(spec, client, ids):
    """A chunk that was computed again would have taken another CPU time."""
    again = client.wait(client.submit(spec | {"name": "again"}), timeout=PATIENCE)
    assert again.progress.reused_chunks == again.progress.chunks
    stored = client.results(ids[spec["name"]])
    for case, points in {"": stored, ", again": client.results(again)}.items():
        timed = stored if spec["name"] in OWN_STEPS else points
        found = [
            [each.params, each.chunks, same.cpu_seconds, each.estimates]
            for each, same in zip(points, timed, strict=True)
        ]
        assert_as_released("stored", spec["name"], found, case=case)


@pytest.mark.parametrize("name", POINTS)
def test_new_chunks_go_with_stored_ones(name, client):
    longer = POINTS[name] | {"name": "longer", "stop": {"chunks": 3}}
    (point,) = client.results(client.wait(client.submit(longer), timeout=PATIENCE))
    assert_as_released("stored", f"{name}, longer", [point.state, point.chunks, point.estimates])


def test_the_view(service, ids):
    query = "SELECT * FROM results WHERE sweep_id = ? AND point_index = 1"
    with closing(sqlite3.connect(service.path)) as connection:
        connection.row_factory = sqlite3.Row
        rows = connection.execute(query, [ids["scan"]]).fetchall()
    found = {row["observable"]: {**row, "params": json.loads(row["params"])} for row in rows}
    assert_as_released("stored", "view", found)
    assert_as_released("stored", "columns", rows[0].keys())


@pytest.mark.parametrize("spec", SWEEPS, ids=lambda spec: spec["name"])
def test_a_run_goes_on_with_the_stored_sweep(spec, client, ids):
    assert client.submit(spec, reuse=True).id == ids[spec["name"]]
