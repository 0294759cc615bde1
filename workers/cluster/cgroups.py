"""The limits of a process's control group and its ancestors, given the process's folder in /proc.

Ray reads only the topmost group, which is right in a container but not in a batch job.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

OWN_PROCESS = Path("/proc/self")


def usable_cpus() -> int:
    """The affinity mask, which Slurm, taskset or a cpuset sets, within the quotas on CPU time."""
    cpus = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return max(1, int(min([cpus, *cpu_quotas(OWN_PROCESS)])))


def memory_limits(process: Path) -> Iterator[int]:
    """In bytes."""
    for group in _groups(process, "memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            yield from _numbers(group / name)


def cpu_quotas(process: Path) -> Iterator[float]:
    """In CPUs: the time that a group may use in each period, over that period."""
    for group in _groups(process, "cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            match [number for name in names for number in _numbers(group / name)]:
                case [quota, period]:
                    yield quota / period


def _numbers(file: Path) -> list[int]:
    """A group has the files of only one version. For no limit, they say "max" or -1."""
    with suppress(OSError):
        return [int(word) for word in file.read_text().split() if word.isdecimal()]
    return []


def _groups(process: Path, controller: str) -> Iterator[Path]:
    with suppress(OSError, ValueError):
        own = {}
        for line in os.fsdecode((process / "cgroup").read_bytes()).splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own["cgroup" if controllers else "cgroup2"] = Path(group)
        for line in os.fsdecode((process / "mountinfo").read_bytes()).splitlines():
            fields = line.split(" ")
            root, mount, kind = fields[3], fields[4], fields[fields.index("-") + 1]
            if kind in own and own[kind].is_relative_to(root):
                below = own[kind].relative_to(root)
                yield from (mount / each for each in (below, *below.parents))
