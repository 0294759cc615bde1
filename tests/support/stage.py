"""A roster and a dispatcher whose actors and clock are played by the test."""

from simcore.chunks import Point
from workers.addresses import Address
from workers.dispatch import Dispatcher
from workers.jobs import Job
from workers.messages import DriverPlan, NodePlan
from workers.roster import ClusterNode, Roster


def job(index, *, timeout=60.0, **params):
    """A chunk of the `dice` model."""
    params = {"L": 10, "N": 1, "seconds": 0.0, "fault": 0} | params
    return Job(Point("dice", 1, params), index, timeout)


def greeting(node="a", *, models=None, problem=None):
    return {
        "node": node,
        "host": f"host-{node}",
        "software": {"numba": "1"},
        "models": {"dice": 1} if models is None else models,
        "problem": problem,
    }


class Stage:
    def __init__(self, *, cpus, most_actors=None, embedded=False):
        node = NodePlan(head=None if embedded else Address("127.0.0.1", 6379))
        plan = DriverPlan(node=node, most_actors=most_actors, models={"dice": 1}, idle_seconds=30)
        self.avoided = {}
        self.killed = []
        self.batches = []
        self.now = 0.0
        self.roster = Roster(self, plan)
        self.roster.nodes = {name: ClusterNode(f"host-{name}", n) for name, n in cpus.items()}
        self.dispatcher = Dispatcher(self, self.roster)

    def start(self, number, avoid_nodes):
        self.avoided[number] = list(avoid_nodes)

    def run(self, number, jobs):
        assert number not in self.killed
        self.batches.append(jobs)

    def kill(self, number):
        self.killed.append(number)

    def step(self, seconds=0.0):
        """Let time pass, with every actor that is asked for arriving at once."""
        self.now += seconds
        self.dispatcher.kill_overdue(self.now)
        self.roster.resize(self.dispatcher.open_jobs, self.now)
        for member in list(self.roster.members.values()):
            if not member.greeting:
                self.roster.welcome(member, greeting())
        self.dispatcher.feed(self.now)

    def submit(self, jobs):
        self.dispatcher.submit(jobs)
        self.step()

    def busy(self):
        return [member for member in self.roster.ready() if member.batches]

    def answer(self, member, *, seconds=1e-4, count=None):
        answers = [
            {"tally": str(job.id), "error": None, "cpu_seconds": seconds, "wall_seconds": seconds}
            for job in member.batches[0][:count]
        ]
        self.dispatcher.answered(member, answers, self.now)

    def learn(self, seconds):
        """Show the dispatcher how long the dice take."""
        self.submit([job(-1)])
        self.answer(self.busy()[0], seconds=seconds)
        self.dispatcher.take_outcomes()
        self.batches.clear()
