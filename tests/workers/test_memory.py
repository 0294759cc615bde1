"""No more runs at once than a node's memory holds."""

import json
import random
from dataclasses import replace

import pytest

from simcore.sampling.series import RunResult
from tests.support.rig import Rig, bowl
from tests.support.service import InlinePool, bowl_installed
from tests.support.sites import open_site
from tests.support.stage import Stage, greeting, order
from workers.cluster.memory import ACTOR_BYTES, cgroup_limits
from workers.pool.messages import ClusterNode, Greeted, Heartbeat
from workers.pool.placement import SETTLING_SECONDS

GIB = 1 << 30


class Nodes(Stage):
    """Nodes of (CPUs, GiB for chunks). As in Ray, an actor takes the first free CPU that it may."""

    def __init__(self, sizes, **options):
        self.sizes = sizes
        super().__init__(cpus={}, **options)
        for name, (cpus, room) in sizes.items():
            self.nodes[name] = ClusterNode(name, cpus, room * GIB + cpus * ACTOR_BYTES)

    def step(self, seconds=0.0):
        self.now += seconds
        self.reply(Heartbeat(self.now, dict(self.nodes)))
        for actor in [each for each in self.cluster.actors.values() if not each.greeting]:
            taken = [each.node for each in self.cluster.ready()]
            for name, node in self.nodes.items():
                if taken.count(name) < node.cpus and name not in self.avoided[actor.number]:
                    self.reply(Greeted(actor.number, greeting(name)))
                    break

    def gib_in_use(self, name):
        peaks = [max(j.memory_bytes for j in a.orders) for a in self.busy() if a.node == name]
        return sum(peaks) / GIB


def sized(index, gib):
    return replace(order(index, timeout=1e9), memory_bytes=gib * GIB)


@pytest.mark.parametrize("seed", range(40))
def test_every_order_that_fits_runs_and_no_node_is_overfilled(seed):
    dice = random.Random(seed)
    sizes = {name: (dice.randint(1, 6), dice.choice([2, 3, 8])) for name in "abc"[: 1 + seed % 3]}
    stage = Nodes(sizes, most_actors=dice.choice([None, None, 1, 6]))
    if stage.cluster._most_actors == 1:
        sizes = {n: (c, room + (c - 1) * ACTOR_BYTES / GIB) for n, (c, room) in sizes.items()}
    orders = [sized(index, dice.choice([0.125, 0.125, 1, 2, 4, 16])) for index in range(40)]
    waiting, outcomes = list(orders), []
    for _ in range(1000):
        stage.submit([waiting.pop() for _ in range(min(len(waiting), dice.randint(0, 3)))])
        if busy := stage.busy():
            stage.answer(dice.choice(busy), count=dice.randint(1, 3))
        stage.step(1)
        assert all(stage.gib_in_use(name) <= room for name, (_, room) in sizes.items())
        if len(outcomes := outcomes + stage.outcomes()) == len(orders):
            break
    largest = max(room for _, room in sizes.values()) * GIB
    assert {each.number: isinstance(end, RunResult) for each, end in outcomes} == {
        each.number: each.memory_bytes <= largest for each in orders
    }


def test_a_node_runs_as_many_as_fit_and_small_orders_do_not_starve_a_large_one():
    stage = Nodes({"a": (4, 6)})
    stage.submit([sized(0, 2), sized(1, 2), sized(2, 2), sized(3, 5), sized(4, 2)])
    assert stage.batches == [[0], [1], [2]]
    for actor in stage.busy():
        assert len(stage.batches) == 3
        stage.answer(actor, seconds=100)
    assert stage.batches[3:] == [[3]]


def test_pools_that_share_a_node_share_its_memory():
    stage = Nodes({"a": (8, 8)}, most_actors=4)
    stage.nodes["a"] = stage.nodes["a"]._replace(cpus_in_use=8)
    stage.submit([sized(index, 2) for index in range(4)])
    assert stage.gib_in_use("a") == 4


def test_an_order_that_fits_nowhere_says_so_and_waits_a_while_for_a_larger_node():
    stage = Nodes({"a": (1, 2)})
    stage.submit([sized(0, 3), sized(1, 5)])
    stage.step(SETTLING_SECONDS - 1)
    assert "needs about 3,072 MiB" in stage.placement.shortage
    assert "more than 2,048 MiB" in stage.placement.shortage
    stage.nodes["b"] = ClusterNode("b", 1, 4 * GIB)
    stage.step()
    assert (stage.batches, stage.outcomes()) == ([[0]], [])
    stage.step(SETTLING_SECONDS)
    assert [(each.number, end.kind) for each, end in stage.outcomes()] == [(1, "oversized")]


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


def test_an_actors_own_memory_counts_once(tmp_path):
    with bowl_installed(), Rig(f"sqlite:///{tmp_path}/sweeps.db") as rig:
        rig.finish(rig.scheduler(pool := InlinePool()), rig.submit(bowl()))
        first = pool.submitted[0]
        assert first.memory_bytes + ACTOR_BYTES == first.series.cost().memory_bytes
