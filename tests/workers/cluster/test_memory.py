"""The limits on a node's memory."""

import json

from tests.support.sites import open_site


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
