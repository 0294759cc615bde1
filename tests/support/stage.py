"""A pool's cluster state and placement, with the driver and the clock played by the test."""

import pickle

from simcore.sampling.series import Series
from workers.orders import RunOrder
from workers.pool.cluster_state import ClusterState
from workers.pool.messages import (
    BatchDone,
    ClusterNode,
    Died,
    Greeted,
    Heartbeat,
    Kill,
    RunBatch,
    Start,
)
from workers.pool.placement import Placement


def order(index, *, timeout=60.0, **params):
    """A chunk of the `dice` model."""
    params = {"L": 10, "N": 1, "seconds": 0.0, "fault": 0} | params
    return RunOrder(Series("dice", 1, params), index, timeout)


def greeting(node="a", *, models=None, problem=None):
    return {
        "node": node,
        "host": f"host-{node}",
        "software": {"numba": "1"},
        "models": {"dice": 1} if models is None else models,
        "hashes": {},
        "problem": problem,
    }


class Stage:
    """`batches` holds the chunk indices of each batch that was sent."""

    def __init__(self, *, cpus, most_actors=None, embedded=False):
        self.avoided = {}
        self.killed = []
        self.batches = []
        self.now = 0.0
        self.nodes = {name: ClusterNode(f"host-{name}", count) for name, count in cpus.items()}
        self.cluster = ClusterState(
            self._obey, most_actors=most_actors, models={"dice": 1}, hashes={}, is_private=embedded
        )
        self.placement = Placement(self.cluster)
        self.step()

    def _obey(self, command):
        assert command.actor not in self.killed
        match command:
            case Start(number, avoid_nodes):
                self.avoided[number] = avoid_nodes
            case RunBatch(_, _, chunks):
                self.batches.append([index for _point, index in pickle.loads(chunks)])
            case Kill(number):
                self.killed.append(number)

    def reply(self, message):
        self.placement.receive(message, self.now)

    def step(self, seconds=0.0):
        """Let time pass, with every actor that is asked for arriving at once."""
        self.now += seconds
        self.reply(Heartbeat(self.now, dict(self.nodes)))
        for actor in list(self.cluster.actors.values()):
            if not actor.greeting:
                self.reply(Greeted(actor.number, greeting()))

    def submit(self, orders):
        self.placement.submit(orders, self.now)
        self.step()

    def keep_only(self, orders):
        series = {each.series.key: each.priority for each in orders}
        self.placement.keep_only(series, {o.sweep_id: o.priority for o in orders}, self.now)

    def busy(self):
        return [actor for actor in self.cluster.ready() if actor.batches]

    def answer(self, actor, *, seconds=1e-4, count=None, place=0, resident_bytes=0):
        number, batch = list(actor.batches.items())[place]
        answers = [(str(order.id), seconds, seconds) for order in batch[:count]]
        self.reply(BatchDone(actor.number, number, pickle.dumps((answers, resident_bytes))))

    def die(self, actor, cause="killed"):
        self.reply(Died(actor.number, cause))

    def outcomes(self):
        outcomes, self.placement.outcomes = self.placement.outcomes, []
        return outcomes

    def learn(self, seconds):
        """Have every actor run an order, which shows how long the dice take."""
        self.submit([order(-1 - cpu) for cpu in range(self.nodes["a"].cpus)])
        for actor in self.busy():
            self.answer(actor, seconds=seconds)
        self.outcomes()
        self.batches.clear()
