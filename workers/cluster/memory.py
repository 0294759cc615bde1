"""How much memory a node may use: the machine's, or the limit of its container or batch job."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import psutil

# An actor that has compiled the lattice model holds 145 MiB before its run's own arrays.
ACTOR_BYTES = 160 << 20
# A head and a `run` that share the limit hold 500 MiB together, and the scheduler grows.
_SUPPORT_BYTES = 1 << 30
_LIMIT_FILES = {"cgroup2": ("memory.max", "memory.high"), "cgroup": ("memory.limit_in_bytes",)}


def memory_for_actors() -> int:
    """The bytes that a node's actors and their runs may fill together."""
    limits = (*cgroup_limits(Path("/proc/self")), *slurm_limits(os.environ))
    limit: int = min([psutil.virtual_memory().total, *limits])
    return max(limit - _SUPPORT_BYTES, limit // 2)


def most_actors(memory: int) -> int:
    """Half of the memory is kept for what the runs need.

    >>> most_actors(100 << 20), most_actors(8 << 30)
    (1, 25)
    """
    return max(1, memory // 2 // ACTOR_BYTES)


def slurm_limits(variables: Mapping[str, str]) -> Iterator[int]:
    """What the job asked for. Without cgroups, Slurm may kill it for using more.

    >>> list(slurm_limits({"SLURM_MEM_PER_CPU": "512", "SLURM_CPUS_ON_NODE": "4"})) == [2 << 30]
    True
    >>> list(slurm_limits({"SLURM_MEM_PER_NODE": "0"}))  # All that the node has.
    []
    """

    def number(name: str) -> int:
        text = variables.get(f"SLURM_{name}", "")
        return int(text) if text.isdecimal() else 0

    for mebibytes in (number("MEM_PER_NODE"), number("MEM_PER_CPU") * number("CPUS_ON_NODE")):
        if mebibytes:
            yield mebibytes << 20


def cgroup_limits(process: Path) -> Iterator[int]:
    """The limits of a process's control group and its ancestors, given the folder in /proc.

    Ray reads only the topmost, which is right in a container but not in a batch job.
    """
    with suppress(OSError, ValueError):
        for folder, kind in _cgroup_folders(process):
            for name in _LIMIT_FILES[kind]:
                # The file may be missing, or say "max".
                with suppress(OSError, ValueError):
                    yield int((folder / name).read_text())


def _cgroup_folders(process: Path) -> Iterator[tuple[Path, str]]:
    groups = {}
    for line in os.fsdecode((process / "cgroup").read_bytes()).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = Path(group)
    for line in os.fsdecode((process / "mountinfo").read_bytes()).splitlines():
        fields = line.split(" ")
        root, mount, kind = fields[3], fields[4], fields[fields.index("-") + 1]
        if kind in groups and groups[kind].is_relative_to(root):
            below = groups[kind].relative_to(root)
            for each in (below, *below.parents):
                yield mount / each, kind
