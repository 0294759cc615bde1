"""The limits on a node's memory."""

import json

import pytest

from tests.support.sites import open_site
from workers.cluster.memory import cgroup_limits


@pytest.mark.parametrize(
    ("line", "root", "kind", "files"),
    [
        ("0::/job/step", "/", "cgroup2", {"job/memory.max": 7, "job/step/memory.max": "max"}),
        ("0::/", "/", "cgroup2", {"memory.high": 7, "other/memory.max": 1}),
        ("4:cpu,memory:/job/step", "/", "cgroup", {"job/memory.limit_in_bytes": 7}),
        ("4:memory:/docker/1", "/docker/1", "cgroup", {"memory.limit_in_bytes": 7}),
    ],
)
def test_the_limit_of_a_control_group_above_ours_counts(tmp_path, line, root, kind, files):
    (tmp_path / "cgroup").write_text(f"9:pids:/other\n{line}\n")
    (tmp_path / "mountinfo").write_text(
        "1 0 8:1 / / rw - ext4 /dev/a rw\n"
        f"2 1 0:2 {root} {tmp_path}/groups rw shared:4 - {kind} {kind} rw\n"
    )
    for name, value in files.items():
        (file := tmp_path / "groups" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{value}\n")
    assert list(cgroup_limits(tmp_path)) == [7]
    assert list(cgroup_limits(tmp_path / "no-proc")) == []


def test_a_run_keeps_to_its_slurm_jobs_memory():
    spec = {"model": "lattice", "params": {"L": 4000, "N": 1000}, "stop": {"chunks": 2}}
    with open_site() as site:
        (site.folder / "sweep.json").write_text(json.dumps(spec))
        command = site.start(
            *("run", "sweep.json", "--workers", 8),
            SLURM_MEM_PER_NODE="400",
            CHEMOSWEEP_MAX_CHUNK_SECONDS=str(10**9),
        )
        assert command.wait() == 1, command.err
        assert "memory for only 1 of the 8 CPUs" in command.err
        assert "no node has more than 100 MiB for chunks" in command.out + command.err
