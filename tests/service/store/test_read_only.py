"""A database that cannot be written."""

import json
import os
import shutil
import sqlite3
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from chemosweep import Client, ServiceError
from service import hosting
from service.scheduler.leadership import Leadership, new_identity
from service.settings import Settings
from service.store.database import parse_url
from service.store.read_only import open_merge_source
from service.store.schedulers import PoolReport
from service.store.schema import open_database
from tests.release.at_a255bef import RELEASE
from tests.support.networks import needs_root
from tests.support.rig import Rig, bowl
from tests.support.service import http_client
from tests.support.sites import NOBODY, PATIENCE, open_site


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def reading(monkeypatch):
    """Root may write anywhere, so these tests check instead that nothing was written."""
    monkeypatch.setattr(hosting, "is_read_only", lambda file: True)

    @contextmanager
    def read(file):
        with hosting.embedded(Settings(db=str(file))) as service, http_client(service) as client:
            yield client

    return read


@pytest.mark.parametrize("left", ["closed", "with its log", "with log and index", "by the release"])
def test_a_read_only_database_is_read_whole_and_left_alone(left, reading, tmp_path, bowl_model):
    folder = tmp_path / "archive"
    folder.mkdir()
    if left == "by the release":
        RELEASE.restore(folder / "a.db")
    else:
        with Rig(f"sqlite:///{tmp_path}/a.db") as rig:
            rig.run(bowl(name="scan", sweep={"x": [1, 2, 3, 4]}))
            sides = {"closed": [], "with its log": ["-wal"]}.get(left, ["-wal", "-shm"])
            for suffix in ["", *sides] if sides else []:
                shutil.copy(tmp_path / f"a.db{suffix}", folder)
        if not sides:
            shutil.copy(tmp_path / "a.db", folder)
    before = contents(folder)
    with reading(folder / "a.db") as client:
        sweep = client.get("/v1/sweeps").json()["sweeps"][-1]
        points = client.get(f"/v1/sweeps/{sweep['id']}/results").json()["points"]
        refusal = client.patch(f"/v1/sweeps/{sweep['id']}", json={"name": "other"})
    assert (sweep["name"], [point["state"] for point in points]) == ("scan", ["done"] * 4)
    assert (refusal.status_code, "read-only" in refusal.text) == (409, True)
    assert contents(folder) == before


def test_nobody_waits_for_ever_on_a_sweep_that_cannot_go_on(reading, tmp_path, bowl_model):
    with Rig(f"sqlite:///{tmp_path}/a.db") as rig:
        sweep = rig.submit(bowl())
    with (
        hosting.embedded(Settings(db=str(tmp_path / "a.db"))) as service,
        Client(service.url, token=service.token) as client,
    ):
        service.attend(sweep)
        with pytest.raises(ServiceError, match="read-only"):
            client.wait(sweep, timeout=PATIENCE)


def test_a_change_under_a_reader_without_locks_is_noticed(reading, tmp_path):
    file = tmp_path / "a.db"
    open_database(Settings(db=str(file))).close()
    with reading(file) as client:
        assert client.get("/v1/sweeps").status_code == 200
        with closing(sqlite3.connect(file)) as owner:
            owner.execute("CREATE TABLE notes (text)")
        assert "open it again" in client.get("/v1/sweeps").text


# Without its capabilities, root is held to the permissions of another account's files.
STRANGER = ("setpriv", "--bounding-set=-all", "--inh-caps=-all")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mode", "commands"),
    [
        (0o711, ["results"]),
        pytest.param(
            0o711, ["list", "status", "optimum", "methods", "plot"], marks=pytest.mark.soak
        ),
        pytest.param(0o733, ["results"], marks=pytest.mark.soak),
    ],
)
def test_a_colleagues_folder_need_not_be_listed(bowl_model, mode, commands):
    needs_root("setpriv")
    with open_site() as site:
        (folder := site.folder / "colleague").mkdir()
        with Rig(f"sqlite:///{folder}/a.db") as rig:
            sweep = rig.run(bowl(sweep={"x": [1, 2, 3]}))
        (folder / "a.db").chmod(0o666)
        os.chown(folder, NOBODY, NOBODY)
        folder.chmod(mode)
        before = contents(folder)
        assert site.start(folder, program=["ls"], prefix=STRANGER).wait() != 0
        arguments = {"list": [], "results": [sweep, "--json"], "plot": [sweep, "--out", "a.png"]}
        for name in commands:
            words = (name, *arguments.get(name, [sweep]), "--db", folder / "a.db")
            command = site.start(*words, prefix=STRANGER)
            assert command.wait() == 0, command.err
            assert name != "results" or len(json.loads(command.out)["points"]) == 3
        merge = site.start("merge", folder / "a.db", "--db", "own.db", prefix=STRANGER)
        assert (merge.wait(), "added" in merge.out + merge.err) == (0, True)
        assert contents(folder) == before


@pytest.mark.parametrize("host", ["this", "another"])
def test_without_the_marks_only_this_hosts_writes_are_trusted(tmp_path, monkeypatch, host):
    url = f"sqlite:///{tmp_path}/a.db"
    with closing(open_database(Settings(db=url))) as database:
        owner = Leadership(database, new_identity(), lease_seconds=PATIENCE)
        if host == "another":
            owner.identity = replace(owner.identity, host="node7", pid_space=None)
        owner.heartbeat(None, PoolReport())
        monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path.resolve())
        with open_merge_source(parse_url(url), Settings()) as source:
            assert not source.has_changed()
            owner.heartbeat(None, PoolReport())
            assert source.has_changed() == (host == "another")
