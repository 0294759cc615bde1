"""The service as real servers and processes. None of this needs Ray."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import pytest

from service import hosting
from service.api import event_routes
from service.errors import ServiceProblem
from service.settings import Settings
from simcore import InputError
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.service import (
    InlinePool,
    compute,
    http_client,
    read_events,
    running_service,
)
from tests.support.sites import wait_until

TOKEN = "a-token-for-this-test"
SERVE = "from service import hosting, settings; hosting.serve(settings.Settings.from_environment())"


@contextmanager
def served(url, folder):
    environment = {"CHEMOSWEEP_DB": url, "CHEMOSWEEP_PORT": "0", "CHEMOSWEEP_TOKEN": TOKEN}
    log = folder / "serve.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", SERVE],
            cwd=folder,
            env=os.environ | environment,
            stderr=output,
        )
    try:
        address = wait_until(lambda: re.search(r"http://\S+", log.read_text()))[0]
        headers = {"Authorization": f"Bearer {TOKEN}"}
        with httpx.Client(base_url=address, headers=headers, timeout=60, trust_env=False) as client:
            yield process, client, log
    finally:
        process.terminate()
        process.wait()


def scheduler_pid(client, *, other_than=None):
    def leader():
        scheduler = client.get("/v1/cluster").json()["scheduler"]
        return scheduler and scheduler["pid"] != other_than and scheduler["pid"]

    return wait_until(leader)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_scheduler_is_restarted_and_ends_with_the_service(sqlite_url, tmp_path):
    (tmp_path / "service.py").write_text("raise SystemExit('a user module shadows ours')")
    with served(sqlite_url, tmp_path) as (process, client, log):
        first = scheduler_pid(client)
        os.kill(first, signal.SIGKILL)
        second = scheduler_pid(client, other_than=first)
        assert psutil.Process(second).children() == []
        assert TOKEN not in " ".join(psutil.Process(second).cmdline())
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
        wait_until(lambda: has_ended(second))
    assert "the scheduler ended with status -9" in log.read_text()
    assert "Traceback" not in log.read_text()


def test_the_scheduler_ends_with_a_killed_service(sqlite_url, tmp_path):
    with served(sqlite_url, tmp_path) as (process, client, log):
        scheduler = scheduler_pid(client)
        process.kill()
        wait_until(lambda: has_ended(scheduler))
    assert "Traceback" not in log.read_text()


def test_two_api_processes_share_a_database_and_log_no_secret(postgres, tmp_path, bowl_model):
    url = postgres.create_database()
    spec = {"model": "lattice", "params": {"L": 8}, "stop": {"chunks": 4}}
    with running_service(tmp_path, db=url) as service, http_client(service) as one:
        wait_until(lambda: one.get("/healthz").json()["scheduler"])
        with served(url, tmp_path) as (_, other, log):
            route = other.post("/v1/sweeps", json=spec).headers["Location"]
            other.get(f"{route}/events")
            one.patch(route, json={"stop": {"chunks": 6}})
            other.get(f"{route}/events?token={TOKEN}")
            results = other.get(f"{route}/results").json()
            assert results == one.get(f"{route}/results").json()
    assert_as_simulated(results["points"], spec | {"stop": {"chunks": 6}})
    assert "serving postgresql" in log.read_text()
    assert postgres.password not in log.read_text()
    assert TOKEN not in log.read_text()


# Twelve outnumber the server's connections to the database, and fifty also its threads.
@pytest.mark.parametrize(
    ("url", "clients"),
    [
        ("sqlite", 50),
        pytest.param("postgresql", 12, marks=pytest.mark.postgres),
        pytest.param("postgresql", 50, marks=[pytest.mark.postgres, pytest.mark.soak]),
    ],
    indirect=["url"],
)
def test_many_clients_read_and_stream_during_a_sweep(
    url, clients, tmp_path, bowl_model, caplog, monkeypatch
):
    # New streams would poll so often as to starve the scheduler, which shares this process.
    monkeypatch.setattr(event_routes, "_FIRST_POLL_SECONDS", event_routes.POLL_SECONDS)
    spec = bowl(sweep={"x": list(range(10))}, stop={"chunks": 16})
    connected = threading.Event()
    gate = threading.Barrier(clients, action=connected.set, timeout=120)
    pool = InlinePool(slots=16, run=lambda order: compute(order) if connected.is_set() else None)

    def follow(number):
        latest = {}
        with client.stream("GET", f"{route}/events") as stream:
            gate.wait()
            for count, event in enumerate(read_events(stream.iter_lines())):
                data = json.loads(event["data"])
                if event["event"] == "point":
                    latest[data["index"]] = data
                if count % 8 == 0:
                    page = ("results", "optimum", "series", "points/0/survival")[number % 4]
                    client.get(f"{route}/{page}").raise_for_status()
            client.patch(route, json={"priority": number}).raise_for_status()
        return [latest[index] for index in range(10)]

    with running_service(tmp_path, db=url, pool=pool) as service, http_client(service) as client:
        route = client.post("/v1/sweeps", json=spec).headers["Location"]
        with ThreadPoolExecutor(clients) as threads:
            seen = list(threads.map(follow, range(clients)))
    assert seen == [seen[0]] * clients
    assert_as_simulated(seen[0], spec)
    assert [record.message for record in caplog.records] == []


def test_an_embedded_service_works_only_on_what_it_attends(sqlite_url, bowl_model, monkeypatch):
    pools = []

    def make_pool(**_options):
        pools.append(InlinePool())
        return pools[-1]

    monkeypatch.setattr(hosting, "RayPool", make_pool)
    with hosting.embedded(Settings(db=sqlite_url)) as service, http_client(service) as client:
        assert client.get("/v1/sweeps", headers={"Authorization": ""}).status_code == 401
        ignored, attended = (client.post("/v1/sweeps", json=bowl()).json()["id"] for _ in range(2))
        assert pools == []
        service.attend(attended)
        service.attend(attended)
        client.get(f"/v1/sweeps/{attended}/events")
        states = [client.get(f"/v1/sweeps/{each}").json()["state"] for each in (ignored, attended)]
    assert (states, len(pools)) == (["queued", "done"], 1)


def test_serving_beyond_loopback_needs_a_token(sqlite_url, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it listens"))
    with pytest.raises(InputError, match="CHEMOSWEEP_TOKEN"):
        hosting.serve(Settings(db=sqlite_url, host="0.0.0.0"))
    assert list(tmp_path.iterdir()) == []


def test_a_taken_port_is_named(sqlite_url, monkeypatch):
    monkeypatch.setattr(hosting, "configure_logging", lambda level: None)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ServiceProblem, match=f"port {port}: Address already in use$"):
            hosting.serve(Settings(db=sqlite_url, port=port))


@pytest.mark.parametrize("token", [None, "secret-of-the-service"])
def test_serve_says_when_every_account_can_use_it(tmp_path, monkeypatch, caplog, token):
    monkeypatch.setattr(hosting, "configure_logging", lambda _level: None)
    monkeypatch.setattr(hosting.gc, "freeze", lambda: None)
    # The service ends with its supervisor.
    monkeypatch.setattr(hosting, "supervise", lambda *_: None)
    hosting.serve(Settings(db=f"sqlite:///{tmp_path}/sweeps.db", port=0, token=token))
    assert ("every account on this machine can use" in caplog.text) == (token is None)


def test_a_stall_is_not_measured_from_another_hosts_clock(tmp_path, bowl_model, monkeypatch):
    with Rig(url := f"sqlite:///{tmp_path}/a.db") as rig:
        rig.time = time.time() + 3600
        rig.submit(bowl())
    monkeypatch.setattr(hosting._Server, "run", lambda *_: None)
    monkeypatch.setattr(hosting, "supervise", lambda *_: None)
    monkeypatch.setattr(hosting, "configure_logging", lambda _: None)
    began = time.time()
    hosting.serve(Settings(db=url, port=0))
    with Rig(url) as rig:
        assert began <= rig.sql("SELECT progressed_at FROM sweeps")[0][0] <= time.time()
