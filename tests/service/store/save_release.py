"""Has release a255bef leave lattice sweeps in every state, and saves its databases.

Run it by its path, in a checkout of that release and with `PYTHONPATH=.`: every import below is
then the release's own.
"""

from dataclasses import replace
from pathlib import Path

from service.scheduler import loop
from tests.service.store import save_databases
from tests.support.rig import Rig
from tests.support.service import InlinePool, compute

BOX = {"model": "lattice", "params": {"L": 6, "N": 4}}
ROUGH = {"rel_error": 0.05, "min_chunks": 4}
FINISHED = BOX | {
    "name": "finished",
    "sweep": {"beta": [0.1 + 0.2, 5]},
    "measure": ["speedup", "mfpt_split", "order"],
    "stop": {"chunks": 3},
}
PAUSED = BOX | {
    "name": "paused",
    "sweep": {"l_p": [1, 3]},
    "measure": ["speedup"],
    "stop": {"rel_error": 0.002, "min_chunks": 4},
    "goal": {"minimize": "mfpt"},
}
HALF_DONE = BOX | {"name": "half done", "sweep": {"beta": [1, 0.7 * 3, 3, 4, 7, 1]}, "stop": ROUGH}
QUEUED = BOX | {"name": "queued", "sweep": {"beta": [5, 6]}, "measure": ["order"], "stop": ROUGH}


def fill(url):
    def pool():
        return InlinePool(slots=1, run=lambda job: replace(compute(job), cpu_seconds=0.25))

    with Rig(url) as rig:
        sweeps = [rig.run(FINISHED, pool())]
        for spec, chunks in [(PAUSED, 4), (HALF_DONE, 1)]:
            sweeps.append(rig.submit(spec))
            scheduler = rig.scheduler(pool())
            while rig.points(sweeps[-1])[0]["chunks"] < chunks:
                rig.turn(scheduler)
            scheduler.close()
            if spec is PAUSED:
                rig.act(sweeps[-1], "pause").raise_for_status()
        sweeps.append(rig.submit(QUEUED))
        return {rig.get(sweep)["name"]: rig.points(sweep) for sweep in sweeps}


if __name__ == "__main__":
    # So small a window leaves points untouched.
    loop.SMALLEST_WINDOW = 4
    save_databases.SAVED, save_databases.fill = Path(__file__).with_name("saved") / "release", fill
    save_databases.main()
