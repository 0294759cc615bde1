"""The job script under a real Slurm."""

import json
import re
import shutil
import signal
import sqlite3
from contextlib import closing

import pytest

from tests.support.faults import dice_sweep, simulated
from tests.support.sites import open_site, send, wait_until
from tests.support.slurm import NODES, slurm_cluster

pytestmark = pytest.mark.soak

COMPLETED = ("COMPLETED", "0:0")


@pytest.fixture(scope="module")
def slurm():
    with open_site() as site, slurm_cluster(site, debian=True) as slurm:
        yield slurm


def write_sweep(site, name, **changes):
    (site.folder / name).write_text(json.dumps(spec := dice_sweep(**changes)))
    return spec


def database(job):
    return wait_until(lambda: re.search(r"The database is (.*)", job.log))[1]


def stored(job):
    """The host of each chunk."""
    with closing(sqlite3.connect(f"file:{database(job)}?mode=ro", uri=True)) as connection:
        return [host for (host,) in connection.execute("SELECT host FROM chunks")]


def assert_right(site, file, spec):
    points = json.loads((site.folder / file).read_text())["points"]
    expected = simulated(spec)
    assert [point["chunks"] for point in points] == [each["chunks"] for each in expected]
    for point, each in zip(points, expected, strict=True):
        assert list(point["estimates"]["mfpt"].values()) == each["estimates"]["mfpt"]


def assert_nodes_are_clean(slurm):
    wait_until(slurm.is_idle)
    for node in NODES:
        # Those are unshare, the host's first process, munged and slurmd.
        wait_until(lambda n=node: len(slurm.daemons[n].family()) == 4, what="the job's processes")
    assert not slurm.site.ray_directories()


def assert_both_nodes_work(slurm):
    site = slurm.site
    spec, before = write_sweep(site, "both.json"), len(site.runs())
    with site.dice("hold"):
        job = slurm.submit("both.json", "--out", "both results.json")
        # Each actor waits in its first chunk.
        wait_until(lambda: len(site.runs()) == before + 2, what="an actor on each node")
    assert job.end() == COMPLETED
    assert set(stored(job)) == set(NODES)
    assert_right(site, "both results.json", spec)
    assert not re.search("Killed|Terminated|CANCELLED|srun:|slurmstepd|[Ee]rror:", job.log)
    assert_nodes_are_clean(slurm)
    return job


def test_both_nodes_work_and_a_good_job_ends_quietly():
    with open_site() as site, slurm_cluster(site, debian=False) as slurm:
        assert_both_nodes_work(slurm)


def test_both_nodes_work_where_their_own_names_mean_loopback(slurm):
    assert "The head takes the address 192.0.2.1" in assert_both_nodes_work(slurm).log


def test_a_sweep_outlives_a_time_limit_a_killed_job_and_a_failed_head(slurm):
    site = slurm.site
    # Such chunks travel one by one, so a chunk on hold keeps no finished one from being stored.
    spec = write_sweep(site, "long.json", params={"seconds": 0.16}, stop={"chunks": 40})
    before = len(site.runs())

    def submit(*options):
        """A job that has stored some more chunks, and waits in the next."""
        job = slurm.submit("long.json", options=options)
        held = len(site.runs()) + 20
        wait_until(lambda: len(site.runs()) > held, what="chunks to run")
        wait_until(lambda: len(stored(job)) >= len(kept) + 10, what="chunks to be stored")
        kept[:] = stored(job)
        return job

    kept = []
    with site.dice("hold", after=20):
        first = submit("--nodes=2")
        slurm.ask("scontrol", "update", f"JobId={first.number}", "EndTime=now+1")
        assert first.end()[0] == "TIMEOUT"
    assert "Killed" not in first.log
    assert_nodes_are_clean(slurm)

    with site.dice("hold", after=20):
        killed = submit("--nodes=1", "--nodelist=second")
        family = [
            each
            for step in slurm.daemons["node2"].descendants("slurmstepd")
            for each in step.children(recursive=True)
        ]
        send(family, signal.SIGSTOP)
        send(family, signal.SIGKILL)
        assert killed.end()[0] == "FAILED"
    # Nobody was left to remove them.
    for directory in site.ray_directories():
        shutil.rmtree(directory)

    with site.dice("hold", after=20):
        headless = submit("--nodes=2")
        send(slurm.daemons["node1"].descendants("head"), signal.SIGKILL)
        assert headless.end() == ("FAILED", "1:0")
    assert "Error: the head or all workers have ended" in headless.log
    assert_nodes_are_clean(slurm)

    last = slurm.submit("long.json", "--out=long-results.json")
    assert last.end() == COMPLETED
    assert len({database(job) for job in (first, killed, headless, last)}) == 1
    assert_right(site, "long-results.json", spec)
    # Only what was under way when a job ended has run twice.
    assert len(site.runs()) - before - len(stored(last)) < 20


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ("", "scancel {}"),
        # These two reach only the batch shell, as a job's end does under proctrack/cgroup.
        ("", "scancel --batch --signal=TERM {}"),
        ("--signal=B:TERM@600", "scontrol update JobId={} EndTime=now+500"),
    ],
)
def test_a_signalled_job_stops_its_sweep_in_order(slurm, options, ending):
    site = slurm.site
    write_sweep(site, "signalled.json", stop={"chunks": 40})
    before = len(site.runs())
    with site.dice("hold", after=10):
        job = slurm.submit("signalled.json", options=("--nodes=2", *options.split()))
        wait_until(lambda: len(site.runs()) > before + 10, what="chunks to run")
        slurm.ask(*ending.format(job.number).split())
        job.end()
    assert "Stopping. Finished chunks are stored" in job.log
    assert not re.search("Killed|Traceback", job.log)
    with closing(sqlite3.connect(database(job))) as connection:
        # Only a scheduler that stops in order frees the lease, after it has stored its chunks.
        query = "SELECT state, holder FROM sweeps, lease"
        assert set(connection.execute(query)) == {("interrupted", None)}
    assert_nodes_are_clean(slurm)


def test_jobs_from_one_folder_keep_apart_and_within_their_memory(slurm):
    site = slurm.site
    spec = write_sweep(site, "twin.json", stop={"chunks": 2})

    def submit(seed, *options):
        options = ("--nodes=1", "--cpus-per-task=2", *options)
        return slurm.submit("twin.json", "--seed", seed, "--out", f"{seed}.json", options=options)

    jobs = [
        submit("1", "--nodelist=node1", "--mem=400"),
        submit("2", "--nodelist=second", "--mem-per-cpu=200"),
    ]
    assert [job.end() for job in jobs] == [COMPLETED] * 2
    assert [set(stored(job)) for job in jobs] == [{"node1"}, {"node2"}]
    assert all("memory for only 1 of the 2 CPUs" in job.log for job in jobs)
    for seed in (1, 2):
        assert_right(site, f"{seed}.json", spec | {"seed": seed})


def test_bad_input_frees_the_nodes_with_status_2(slurm):
    job = slurm.submit("missing.yaml")
    assert job.end() == ("FAILED", "2:0")
    assert "missing.yaml" in job.log
    assert "Traceback" not in job.log
    assert_nodes_are_clean(slurm)
