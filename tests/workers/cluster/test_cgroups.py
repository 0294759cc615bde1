"""The limits of nested control groups, of both versions."""

import os
import sys

import pytest

from workers.cluster import cgroups


def make_groups(folder, line, root, kind, files):
    """Have `folder` stand for a process's folder in /proc."""
    (folder / "cgroup").write_text(f"9:cpuset:/other\n{line}\n")
    (folder / "mountinfo").write_text(
        "1 0 8:1 / / rw - ext4 /dev/a rw\n"
        f"2 1 0:2 {root} {folder}/groups rw shared:4 - {kind} {kind} rw\n"
    )
    for name, value in files.items():
        (file := folder / "groups" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{value}\n")


def v1_quota(group, quota):
    return {f"{group}/cpu.cfs_quota_us": quota, f"{group}/cpu.cfs_period_us": 50_000}


@pytest.mark.parametrize(
    ("line", "root", "kind", "files"),
    [
        ("0::/job/step", "/", "cgroup2", {"job/memory.max": 7, "job/step/memory.max": "max"}),
        ("0::/", "/", "cgroup2", {"memory.high": 7, "other/memory.max": 1}),
        ("4:cpu,memory:/job/step", "/", "cgroup", {"job/memory.limit_in_bytes": 7}),
        ("4:memory:/docker/1", "/docker/1", "cgroup", {"memory.limit_in_bytes": 7}),
    ],
)
def test_the_memory_limit_of_a_group_above_ours_counts(tmp_path, line, root, kind, files):
    make_groups(tmp_path, line, root, kind, files)
    assert list(cgroups.memory_limits(tmp_path)) == [7]
    assert list(cgroups.memory_limits(tmp_path / "no-proc")) == []


@pytest.mark.parametrize(
    ("line", "root", "kind", "files"),
    [
        ("0::/a/b", "/", "cgroup2", {"a/cpu.max": "125000 50000", "a/b/cpu.max": "max 100000"}),
        ("0::/", "/", "cgroup2", {"cpu.max": "250000 100000", "other/cpu.max": "1 2"}),
        ("4:cpu,cpuacct:/a/b", "/", "cgroup", v1_quota("a", 125_000) | v1_quota("a/b", -1)),
        ("4:cpu:/docker/1", "/docker/1", "cgroup", v1_quota(".", 125_000) | v1_quota("other", 1)),
    ],
)
def test_the_cpu_quota_of_a_group_above_ours_counts(tmp_path, line, root, kind, files):
    make_groups(tmp_path, line, root, kind, files)
    assert list(cgroups.cpu_quotas(tmp_path)) == [2.5]
    assert list(cgroups.cpu_quotas(tmp_path / "no-proc")) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has control groups")
def test_a_node_takes_the_whole_cpus_within_its_quota_and_its_mask(tmp_path, monkeypatch):
    monkeypatch.setattr(cgroups, "OWN_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8))
    for quota, cpus in {"max": 8, 2000: 8, 350: 3, 20: 1}.items():
        make_groups(tmp_path, "0::/job/step", "/", "cgroup2", {"job/cpu.max": f"{quota} 100"})
        assert cgroups.usable_cpus() == cpus
