"""A real `chemosweep serve`, and the check that a disturbed sweep ends like an undisturbed one."""

import json
import random
import shutil
import socket
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import pytest
from sqlalchemy import NullPool, create_engine, text

import simcore
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.sampling.stopping import Stop
from tests.support.plugins import package_installed
from tests.support.seeds import next_seed
from tests.support.sites import DICE, DICE_ENTRY, PATIENCE, free_port, wait_until

_CHUNKS = text(
    "SELECT cpu_seconds, host, versions FROM chunks JOIN software_versions ON id = software"
    " WHERE series_key = :series AND chunk_index < :count"
)


def dice_sweep(**changes):
    """A sweep that shares no chunk with an earlier one. It stops by precision, at 64 or more."""
    return {
        "model": "dice",
        "params": {"seconds": 0.02},
        "sweep": {"L": [10, 20, 30, 40]},
        "stop": {"rel_error": 0.06},
        "seed": next_seed(),
    } | changes


def simulated(spec):
    """The points of a sweep with one axis, from `simcore.simulate` in this process.

    `series` counts the runs that a point must have stored, of its main series and of its checks.
    """
    ((name, values),) = spec["sweep"].items()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(DICE, folder)
        with package_installed(Path(folder), DICE_ENTRY):
            return [_simulated_point(spec, spec["params"] | {name: value}) for value in values]


def _simulated_point(spec, params):
    model, stop, seed = spec["model"], spec["stop"], spec["seed"]
    found = simcore.simulate(model, params, stop=stop, seed=seed)
    estimates = {name: [e.value, e.stderr, e.bound] for name, e in found.estimates.items()}
    point = Point.of(get_model(model), params, seed=seed, lengths=Stop.parse(stop, []).lengths)
    counts = point.lengths.counts(found.chunks).items()
    series = {point.series(length)[0].key: count for length, count in counts}
    every = [each for length, _ in counts for each in point.series(length)]
    checks = {each.key: each.only_run + 1 for each in every if each.only_run is not None}
    return {"chunks": found.chunks, "estimates": estimates, "series": [series, checks]}


class Service:
    def __init__(self, site, *arguments, db=None, port=None, token=None, **options):
        self.site = site
        self.db = db or f"sqlite:///{site.folder}/sweeps.db"
        self.port = port or free_port()
        self.command = None
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._arguments = arguments
        self._options = {"CHEMOSWEEP_DB": self.db, "CHEMOSWEEP_LEASE_SECONDS": "5"} | options

    def start(self):
        self.command = self.site.start(
            "serve", "--port", self.port, *self._arguments, **self._options
        )
        wait_until(self._is_up, what="the service")
        return self

    def _is_up(self):
        assert self.command.popen.poll() is None, self.command.err
        with suppress(httpx.TransportError):
            return self.request("GET", "/healthz").is_success

    def request(self, method, path, body=None):
        url = f"http://127.0.0.1:{self.port}{path}"
        options = {"headers": self._headers, "timeout": PATIENCE}
        # Without TLS there is no need to load certificates for each request.
        return httpx.request(method, url, json=body, trust_env=False, verify=False, **options)

    def get(self, path):
        return self.request("GET", path).raise_for_status().json()

    def submit(self, spec):
        return self.request("POST", "/v1/sweeps", spec).raise_for_status().json()["id"]

    def cluster(self):
        return self.get("/v1/cluster")

    def scheduler(self):
        return psutil.Process(wait_until(lambda: self.cluster()["scheduler"])["pid"])

    def waiting_reason(self, sweep_id):
        return self.get(f"/v1/sweeps/{sweep_id}")["waiting_reason"] or ""

    def final_results(self, sweep_id):
        def ended():
            answer = self.request("GET", f"/v1/sweeps/{sweep_id}/results")
            if answer.status_code == 503:
                return None
            results = answer.raise_for_status().json()
            return results["sweep"]["state"] in ("done", "failed") and results

        return wait_until(ended, what="the sweep's end")

    @contextmanager
    def mid_sweep(self):
        """The block runs at a random moment of a new sweep, whose end is then checked."""
        spec = dice_sweep()
        moment = len(self.site.runs()) + random.Random(spec["seed"]).randint(2, 40)
        # However slow the test is, the sweep cannot end before the block does.
        with self.site.dice("hold", after=55):
            sweep_id = self.submit(spec)
            wait_until(lambda: len(self.site.runs()) >= moment, what="chunks to run")
            yield sweep_id
        with self.site.dice("hurried"):
            self.assert_undisturbed(sweep_id, spec)

    def assert_undisturbed(self, sweep_id, spec):
        self.assert_same_results(sweep_id, spec)
        wait_until(lambda: not self.site.strays(), what="stray processes to end")

    def assert_same_results(self, sweep_id, spec):
        """As from `simcore.simulate`, to the bit, and with each chunk counted once."""
        results = self.final_results(sweep_id)
        sweep, points = results["sweep"], results["points"]
        assert sweep["state"] == "done", results
        found = [
            {
                "chunks": point["chunks"],
                "estimates": {
                    name: [each["value"], each["stderr"], each["bound"]]
                    for name, each in point["estimates"].items()
                },
            }
            for point in points
        ]
        expected = simulated(spec)
        series = [each.pop("series") for each in expected]
        assert found == expected
        assert sweep["progress"]["chunks"] == sum(point["chunks"] for point in points)
        assert sweep["progress"]["done"] == len(points)
        with create_engine(self.db, poolclass=NullPool).connect() as connection:
            for point, (main, checks) in zip(points, series, strict=True):
                wanted = [{"series": key, "count": count} for key, count in (main | checks).items()]
                rows = [row for where in wanted for row in connection.execute(_CHUNKS, where)]
                assert len(rows) == point["chunks"] + len(checks)
                assert sum(row.cpu_seconds for row in rows) == pytest.approx(point["cpu_seconds"])
                assert {row.host for row in rows} == {socket.gethostname()}
                assert all("numba" in json.loads(row.versions) for row in rows)
