"""How much memory a node may use: the machine's, or the limit of its container or batch job."""

import os
from collections.abc import Iterator, Mapping

import psutil

from workers.cluster import cgroups

# An actor that has compiled the lattice model holds 145 MiB before its run's own arrays.
ACTOR_BYTES = 160 << 20
# A head and a `run` that share the limit hold 500 MiB together, and the scheduler grows.
_SUPPORT_BYTES = 1 << 30


def memory_for_actors() -> int:
    """The bytes that a node's actors and their runs may fill together."""
    limits = (*cgroups.memory_limits(cgroups.OWN_PROCESS), *slurm_limits(os.environ))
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
