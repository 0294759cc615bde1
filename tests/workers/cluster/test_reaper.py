"""What a second account on the machine can reach, and temporary folders that Ray cannot use."""

import json
import os
import re
import resource
import socket
import tempfile
import time
from pathlib import Path

import httpx
import psutil
import pytest

from tests.support.faults import dice_sweep
from tests.support.networks import needs_root
from tests.support.sites import open_site, open_to_nobody, wait_until
from workers.cluster import reaper
from workers.cluster.reaper import claim_directory


@pytest.fixture
def shared_folder():
    """Like /tmp."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o1777)
        yield Path(folder).resolve()


@pytest.mark.soak
def test_a_running_cluster_shows_nothing_to_another_account():
    needs_root("find", "prlimit")
    with open_site() as site:
        site.folder.chmod(0o1777)
        (site.folder / "sweep.json").write_text(json.dumps(dice_sweep(stop={"chunks": 2})))
        # The loosest umask, and the usual soft limit on open files.
        lax = ("prlimit", "--nofile=1024:", "sh", "-c", 'umask 0 && exec "$@"', "sh")
        head = site.head("--cpus", 1, prefix=lax, RAY_AUTH_TOKEN="")
        token = (site.folder / "ray-token").read_text()
        with site.dice("hold"):
            run = site.start("run", "sweep.json", "--ray", head.address, RAY_AUTH_TOKEN=token)
            wait_until(site.runs)
            assert len(site.ray_directories()) == 2
            assert open_to_nobody(site.folder / "sweep.json")
            assert not open_to_nobody(site.folder / "ray-token", *site.ray_directories())
            inside = [path for each in site.ray_directories() for path in each.rglob("*")]
            sockets = [path for path in inside if path.is_socket()]
            assert len(sockets) == 4
            assert not open_to_nobody(*sockets)
            for process in site.processes():
                assert token not in " ".join(process.cmdline())
                assert not open_to_nobody(f"/proc/{process.pid}/environ")
                maps = Path(f"/proc/{process.pid}/maps").read_text()
                assert not re.search(r"/dev/shm/\S+$", maps, re.MULTILINE), "it must be unlinked"
            (service,) = run.descendants("chemosweep.client.host")
            (port,) = (
                each.laddr.port for each in service.net_connections() if each.status == "LISTEN"
            )
            reply = httpx.get(f"http://127.0.0.1:{port}/v1/sweeps", trust_env=False)
            assert reply.status_code == 401
            for daemon in (*head.descendants("gcs_server"), *head.descendants("raylet")):
                hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
                assert daemon.rlimit(psutil.RLIMIT_NOFILE) == (hard, hard)
        assert run.wait() == 0, run.err
        site.shut_down()


@pytest.mark.parametrize("name", ["Größe", "two words", "x" * 70, "a[1]", "link", "open", "gone"])
def test_a_temporary_folder_that_will_not_do_is_passed_over(shared_folder, monkeypatch, name):
    (unfit := shared_folder / name).mkdir()
    if name == "link":
        unfit.symlink_to(unfit.rename(shared_folder / "ü"))
    elif name == "open":
        unfit.chmod(0o777)
    elif name == "gone":
        unfit.rmdir()
    monkeypatch.setattr(tempfile, "tempdir", str(unfit))
    monkeypatch.setattr(reaper, "_SPARE_PARENTS", ())
    with pytest.raises(OSError, match="no temporary folder will do for Ray; set TMPDIR"):
        reaper.claim_directory()
    monkeypatch.setattr(reaper, "_SPARE_PARENTS", (shared_folder,))
    directory, claim = reaper.claim_directory()
    os.close(claim)
    assert directory.parent == shared_folder


@pytest.mark.soak
def test_a_sweep_runs_where_no_path_is_ascii():
    with open_site() as site:
        (odd := site.folder / "Größe und Maß").mkdir()
        (odd / "sweep.json").write_text(json.dumps(dice_sweep(stop={"chunks": 2})))
        places = dict.fromkeys(("TMPDIR", "HOME", "CHEMOSWEEP_CACHE"), str(odd))
        command = site.start("run", "sweep.json", prefix=("env", "-C", str(odd)), **places)
        assert command.wait() == 0, command.err


@pytest.mark.parametrize("clock_ahead", [0, 120, -3600])
def test_only_this_hosts_abandoned_directories_are_removed(monkeypatch, clock_ahead):
    file_time = time.time
    monkeypatch.setattr(time, "time", lambda: file_time() + clock_ahead)
    with tempfile.TemporaryDirectory() as parent:
        monkeypatch.setattr(tempfile, "tempdir", parent)
        used, claim = claim_directory()
        not_yet_locked = reaper._new_directory()
        with monkeypatch.context() as other_host:
            other_host.setattr(socket, "gethostname", lambda: "node7")
            remote, unseen_claim = claim_directory()
        os.close(unseen_claim)
        os.close(claim_directory()[1])
        newest, last_claim = claim_directory()
        os.close(claim)
        os.close(last_claim)
        assert set(Path(parent).resolve().iterdir()) == {used, not_yet_locked, remote, newest}


def test_the_limit_on_open_files_is_raised_to_the_hard_one():
    before = soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (soft - 1, hard))
    try:
        reaper._raise_limits()
        assert resource.getrlimit(resource.RLIMIT_NOFILE) == (hard, hard)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)
