import pytest

from tests.support.stage import Stage, greeting, order
from workers.orders import NodeStatus
from workers.pool.cluster_state import refusal
from workers.pool.messages import ClusterNode, Died, Greeted


@pytest.mark.parametrize(
    ("cluster", "demand", "actors"),
    [
        ({"cpus": {"a": 4}, "embedded": True}, 1000, 4),
        ({"cpus": {"a": 4}, "embedded": True}, 3, 3),
        ({"cpus": {"a": 4}, "most_actors": 2}, 1000, 2),
        ({"cpus": {"head": 0}}, 1000, 16),
        ({"cpus": {}}, 1000, 0),
        ({"cpus": {"a": 40, "b": 24}}, 1000, 128),
        ({"cpus": {"a": 40}}, 0, 0),
    ],
)
def test_actors_follow_demand_and_outnumber_cpus_only_where_nodes_can_come(cluster, demand, actors):
    stage = Stage(**cluster)
    stage.cluster.resize(demand, 0)
    assert len(stage.cluster.actors) == actors


def test_a_backlog_holds_actors_only_while_orders_keep_coming():
    stage = Stage(cpus={"a": 8}, embedded=True)
    stage.placement.backlog = 4
    stage.submit([order(0)])
    assert len(stage.cluster.actors) == 5
    stage.answer(stage.busy()[0])
    stage.step(31)
    assert stage.cluster.actors == {}


def test_idle_actors_are_freed_after_a_while_and_busy_ones_never():
    stage = Stage(cpus={"a": 2})
    stage.submit([order(0, timeout=999), order(1, timeout=999)])
    idle, busy = stage.busy()
    stage.answer(idle)
    stage.step(29)
    assert stage.killed == []
    stage.step(2)
    stage.step(500)
    assert (stage.killed, stage.busy()) == ([idle.number], [busy])


@pytest.mark.parametrize(
    ("said", "reason"),
    [
        (greeting(models={"dice": 1, "more": 4}), None),
        (greeting(models={}), "it lacks model 'dice'"),
        (
            greeting(models={"dice": 2}),
            "it has version 2 of model 'dice' and the service has version 1",
        ),
        (greeting(problem="no simcore"), "it cannot load the models (no simcore)"),
    ],
)
def test_refusals(said, reason):
    assert refusal(said, {"dice": 1}, {}) == reason


def test_a_node_needs_the_very_code_that_is_installed_for_the_service():
    ours = {"model 'dice'": "a", "observable 'pips'": "b"}
    assert refusal(greeting() | {"hashes": ours}, {"dice": 1}, ours) is None
    assert refusal(greeting() | {"hashes": {"model 'dice'": "c"}}, {"dice": 1}, ours) == (
        "it has other code for model 'dice' than the service; it lacks observable 'pips'"
    )


def test_a_refused_node_is_avoided_from_then_on():
    stage = Stage(cpus={"old": 2})
    stage.cluster.resize(2, 0)
    stage.reply(Greeted(0, greeting("old", models={})))
    stage.cluster.resize(2, 0)
    assert stage.killed == [0, 1]
    assert [stage.avoided[number] for number in stage.cluster.actors] == [["old"], ["old"]]
    status = stage.cluster.status(has_work=True)
    assert status.nodes == [NodeStatus("old", "host-old", 2, 0, 0, "it lacks model 'dice'")]
    assert "host-old: it lacks model 'dice'" in status.waiting_reason


def test_it_says_why_it_waits():
    stage = Stage(cpus={"head": 0})

    def why():
        return stage.cluster.status(has_work=True).waiting_reason

    assert stage.cluster.status(has_work=False).waiting_reason is None
    assert "chemosweep worker" in why()
    stage.nodes["a"] = ClusterNode("host-a", 1)
    stage.step()
    assert "starting" in why()
    stage.cluster.resize(1, 0)
    stage.reply(Died(0, "out of files"))
    assert "out of files" in why()
    stage.submit([order(0)])
    assert not stage.cluster.actors, "a failed start is followed by a pause"
    stage.step(2)
    assert why() is None
