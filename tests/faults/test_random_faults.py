"""Faults drawn at random, during lattice sweeps on two nodes and PostgreSQL.

They come in bursts, so that most strike while the cluster is still recovering from another.
SOAK_FAULTS and SOAK_SEED give another number and another draw.
"""

import os
import random
import signal
import threading
import time
from collections import Counter
from contextlib import suppress
from functools import partial

import httpx
import psutil
import pytest
from sqlalchemy import NullPool, create_engine, text

from tests.support.faults import Service
from tests.support.networks import network
from tests.support.postgres import postgres_server
from tests.support.sites import open_site, send, wait_until
from workers.pool.actor import RunActor

FAULTS = int(os.environ.get("SOAK_FAULTS", 200))
SEED = int(os.environ.get("SOAK_SEED", 0))
NODES = ("node1", "node2")
HARMS = {
    "actor": ("kill", "freeze"),
    "node": ("kill", "kill_raylet", "terminate", "freeze", "cut_off"),
    "head": ("kill", "kill_gcs_server", "terminate", "freeze"),
    "scheduler": ("kill", "kill_driver", "freeze"),
    "service": ("kill", "kill_api", "terminate", "freeze"),
    "database": ("crash", "restart", "end_sessions", "lock"),
}
# When in a burst each may be struck. A part goes before those whose end would take it along.
MOMENTS = {"actor": (0, 0.3), "database": (0, 0.6), "scheduler": (0.3, 0.6), "service": (0.6, 1)}
TARGETS = [
    *((part, node) for part in ("actor", "node") for node in NODES),
    *((part, "front") for part in ("head", "scheduler", "service", *["database"] * 3)),
]
# A dead node is noticed in seconds, and not in a minute.
IMPATIENT = {"RAY_health_check_period_ms": "500", "RAY_health_check_timeout_ms": "2000"}


def bursts(rng):
    """Lists of faults, each with the seconds until the next."""
    left = FAULTS
    while left:
        targets = rng.sample(TARGETS, min(left, rng.randint(4, len(TARGETS))))
        targets.sort(key=lambda target: rng.uniform(*MOMENTS.get(target[0], (0.3, 1))))
        yield [(part, host, rng.choice(HARMS[part]), rng.random()) for part, host in targets]
        left -= len(targets)


def lattice_sweep(number):
    return {
        "model": "lattice",
        "params": {"L": 40, "N": 20, "D_c": 2.5, "alpha_c": 0.1},
        "sweep": {"beta": [1, 30, 1000], "l_p": [1, 4]},
        "measure": ["speedup"],
        "stop": {"rel_error": 0.007},
        "seed": number,
    }


class Cluster:
    """A head, a service and PostgreSQL on the host `front`, and two nodes."""

    def __init__(self, site, hosts, postgres):
        self.site, self.hosts, self.postgres = site, hosts, postgres
        self.service = Service(site, db=postgres.create_database())
        self.sweeps = {}
        self._commands, self._unfinished, self._healing = {}, set(), []
        for part, host in TARGETS:
            if part in ("node", "head", "service"):
                self._start(part, host)

    def _start(self, part, host):
        words = {
            "node": ("worker", "--ray", "front", "--cpus", 1),
            "head": ("head", "--host", "front"),
            "service": ("serve", "--ray", "front", "--port", self.service.port),
        }[part]
        variables = {"CHEMOSWEEP_DB": self.service.db, **IMPATIENT}
        prefix = self.hosts[host].named
        self._commands[part, host] = self.site.start(*words, prefix=prefix, **variables)

    def stored(self):
        with self._connect() as connection:
            return connection.execute("SELECT count(*) FROM chunks").fetchone()[0]

    def _connect(self):
        return self.postgres.connect(self.service.db.rpartition("/")[2])

    def is_whole(self):
        """Whether both nodes compute. It sees to it that they have work."""
        for (part, host), command in self._commands.items():
            assert command.popen.poll() is None, f"the {part} on {host} gave up:\n{command.err}"
        with suppress(httpx.HTTPError):
            for sweep_id in list(self._unfinished):
                sweep = self.service.get(f"/v1/sweeps/{sweep_id}")
                assert sweep["state"] != "failed", sweep
                if sweep["state"] == "done":
                    self._unfinished.remove(sweep_id)
            while len(self._unfinished) < 2:
                spec = lattice_sweep(len(self.sweeps))
                self._unfinished.add(sweep_id := self.service.submit(spec))
                self.sweeps[sweep_id] = spec
            busy = {node["host"] for node in self.service.cluster()["nodes"] if node["busy"]}
            return busy == set(NODES) and all(map(self._actors, NODES))

    def _actors(self, host):
        actors = []
        for process in self._commands["node", host].family():
            with suppress(psutil.Error):
                if "".join(process.cmdline()).startswith(f"ray::{RunActor.__name__}"):
                    actors.append(process)
        return actors

    def strike(self, part, host, harm, seconds):
        if part == "database":
            self._strike_database(harm, seconds)
        elif part == "actor":
            self._strike_processes(wait_until(partial(self._actors, host)), harm, seconds)
        elif part == "scheduler":
            module = "workers.pool.driver" if harm == "kill_driver" else "service.scheduler.process"
            found = wait_until(partial(self._commands["service", host].descendants, module))
            self._strike_processes(found[-1:], harm, seconds)
        else:
            self._strike_command(part, host, harm, seconds)

    def heal(self):
        while self._healing:
            self._healing.pop().join()

    def _heal_later(self, cure, seconds):
        """Most freezes and cuts are brief. One in six outlasts the lease and Ray's patience."""
        self._healing.append(threading.Timer(20 * seconds**4, cure))
        self._healing[-1].start()

    def _strike_processes(self, processes, harm, seconds):
        send(processes, signal.SIGSTOP if harm == "freeze" else signal.SIGKILL)
        if harm == "freeze":
            self._heal_later(partial(send, processes, signal.SIGCONT), seconds)
        time.sleep(seconds)

    def _strike_command(self, part, host, harm, seconds):
        command = self._commands[part, host]
        if harm == "cut_off":
            self.hosts[host].cable("down")
            self._heal_later(partial(self.hosts[host].cable, "up"), seconds)
            time.sleep(seconds)
        elif harm == "freeze":
            self._strike_processes(command.family(), harm, seconds)
        elif harm in ("kill_raylet", "kill_gcs_server"):
            daemons = wait_until(partial(command.descendants, harm.removeprefix("kill_")))
            self._strike_processes(daemons, harm, seconds)
        else:
            if harm == "terminate":
                assert command.stop() == 0, command.err
            else:
                # Sparing the reaper, which has the node's directory to remove.
                spared = command.descendants("workers.cluster.reaper")
                family = command.family()[: 1 if harm == "kill_api" else None]
                send([each for each in family if each not in spared], signal.SIGKILL)
                command.wait()
            time.sleep(seconds)
            self._start(part, host)

    def _strike_database(self, harm, seconds):
        if harm in ("crash", "restart"):
            self.postgres.stop("immediate" if harm == "crash" else "fast")
            time.sleep(seconds)
            self.postgres.start()
            return
        with self._connect() as connection, connection.transaction():
            if harm == "lock":
                connection.execute("LOCK TABLE lease IN EXCLUSIVE MODE")
            else:
                connection.execute(
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                    " WHERE datname = current_database() AND pid <> pg_backend_pid()"
                )
            time.sleep(seconds)


def outcome(service, sweep_id):
    """All that a sweep gives, but for the time that it took."""
    results = service.final_results(sweep_id)
    assert results["sweep"]["state"] == "done"
    points = [point | {"cpu_seconds": None} for point in results["points"]]
    return points, results["sweep"]["progress"]["chunks"]


def chunks(service, column):
    query = text(f"SELECT series_key, chunk_index, {column} FROM chunks")
    with create_engine(service.db, poolclass=NullPool).connect() as connection:
        return {(series, index): value for series, index, value in connection.execute(query)}


@pytest.mark.soak
def test_random_faults_change_no_bit():
    with (
        open_site() as site,
        network("front", *NODES, folder=site.folder) as hosts,
        hosts["front"].entered(),
        postgres_server() as postgres,
    ):
        cluster, struck, stored = Cluster(site, hosts, postgres), Counter(), 0
        for burst in bursts(random.Random(SEED)):
            wait_until(cluster.is_whole, what="the cluster to recover")
            found = cluster.stored()
            assert found >= stored, "a stored chunk was lost"
            wait_until(lambda found=found: cluster.is_whole() and cluster.stored() > found + 20)
            stored = cluster.stored()
            for fault in burst:
                print(time.strftime("%X"), f"{stored} chunks;", *fault[:3], f"{fault[3]:.2f}")
                cluster.strike(*fault)
                struck[fault[0]] += 1
            cluster.heal()
        wait_until(cluster.is_whole, what="the cluster to recover")
        disturbed = [outcome(cluster.service, sweep_id) for sweep_id in cluster.sweeps]
        assert set(chunks(cluster.service, "host").values()) == set(NODES)
        site.shut_down()
        print(time.strftime("%X"), f"{len(disturbed)} sweeps, {stored} chunks, {dict(struck)}")

        calm = Service(site).start()
        # One at a time: sweeps that share the workers would all end last, after too long a wait.
        assert disturbed == [outcome(calm, calm.submit(spec)) for spec in cluster.sweeps.values()]
        # Each side has also computed some chunks ahead that it did not need.
        ours, theirs = chunks(cluster.service, "binary_tally"), chunks(calm, "binary_tally")
        shared = ours.keys() & theirs.keys()
        assert len(shared) >= sum(count for _, count in disturbed)
        assert all(ours[key] == theirs[key] for key in shared)
        site.shut_down()
