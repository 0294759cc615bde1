"""What the release stored is read whole, reused, and added to."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.release.at_402b802 import assert_as_released
from tests.release.at_402b802.stored import BAND, CURVES, PACKAGE, RESETTING, SCAN, SHORT
from tests.support.sites import PATIENCE


def each_of(*specs):
    return pytest.mark.parametrize("spec", specs, ids=lambda spec: spec["name"])


def curves_of(point):
    return {
        name: [curve.x[::3], curve.value[::3], curve.stderr[::3], curve.fit]
        for name, curve in point.curves.items()
    }


@each_of(SCAN, CURVES, SHORT, PACKAGE)
def test_stored_chunks_are_reused(spec, client, ids):
    """A chunk that was computed again would have taken another CPU time."""
    name = spec["name"]
    again = client.wait(client.submit(spec | {"name": "again"}), timeout=PATIENCE)
    assert again.progress.reused_chunks == again.progress.chunks
    stored = client.results(ids[name])
    for case, points in {"": stored, ", again": client.results(again)}.items():
        # A plug-in's model gains the check of its random numbers, which takes some time too.
        timed = points if spec["model"] == "lattice" else stored
        found = [
            [each.params, each.chunks, same.cpu_seconds, each.estimates]
            for each, same in zip(points, timed, strict=True)
        ]
        assert_as_released("stored", name, found, case=case)
        # Curves are stored to seven digits.
        curves = [curves_of(point) for point in points]
        assert_as_released("stored", f"{name}, curves", curves, case=case, rel=1e-5)


@each_of(SCAN, CURVES, PACKAGE)
def test_new_chunks_go_with_stored_ones(spec, client):
    longer = spec | {"name": "longer", "stop": {"chunks": 4}}
    points = client.results(client.wait(client.submit(longer), timeout=PATIENCE))
    found = [[point.state, point.chunks, point.estimates] for point in points]
    assert_as_released("stored", f"{spec['name']}, longer", found)


@each_of(RESETTING, BAND)
def test_a_sweep_with_a_false_result_opens(spec, client, ids):
    (point,) = client.results(ids[spec["name"]])
    assert_as_released("stored", spec["name"], [point.chunks, point.estimates["mfpt"]])


def test_the_search(client, ids):
    results = client.results(ids["search"])
    found = [[point.coords, point.chunks, point.estimates["mfpt"]] for point in results]
    assert_as_released("stored", "search", [results.sweep, found])
    (best,) = client.optimum(ids["search"]).optima
    assert_as_released("stored", "optimum", best)
    assert results.sweep.search.location_read_by(best.point.index) == best.location


def test_the_view(service, ids):
    query = "SELECT * FROM study WHERE sweep_id = ? AND observable = 'mfpt' ORDER BY point_index"
    texts = ("params", "coords", "given", "warnings", "location")
    with closing(sqlite3.connect(service.path)) as connection:
        connection.row_factory = sqlite3.Row
        for name in ("scan", "search"):
            rows = connection.execute(query, [ids[name]]).fetchall()[-2:]
            found = [
                {**row, **{key: json.loads(row[key] or "null") for key in texts}} for row in rows
            ]
            assert_as_released("stored", f"study of {name}", found)
    assert_as_released("stored", "columns", rows[0].keys())
