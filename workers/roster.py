"""Which actors exist: growing, shrinking and refusing nodes. Time and Ray are passed in."""

import itertools
from collections import Counter, deque
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from workers.actor import Greeting
from workers.jobs import Job, NodeStatus, PoolStatus
from workers.messages import DriverPlan

# Actors asked for beyond the cluster's CPUs stay pending, which is what an autoscaler reacts to.
# At most this many, or as many again as there are CPUs, so a cluster can double at each step.
_PENDING_ACTORS = 16
_RETRY_SECONDS = 1.0


class Actors(Protocol):
    """Orders to actors, which go by number. Replies arrive later, as events."""

    def start(self, number: int, avoid_nodes: Collection[str]) -> None: ...
    def run(self, number: int, jobs: list[Job]) -> None: ...
    def kill(self, number: int) -> None: ...


@dataclass(frozen=True)
class ClusterNode:
    host: str
    cpus: int


@dataclass
class Member:
    """An actor. It is pending until it has sent its greeting."""

    number: int
    needed_at: float
    greeting: Greeting | None = None
    # Batches sent and not answered; the first has been running since `running_since`.
    batches: deque[list[Job]] = field(default_factory=deque)
    running_since: float = 0.0


def refusal(greeting: Greeting, models: Mapping[str, int]) -> str | None:
    """Why a node may not work for a service that has these model versions."""
    if greeting["problem"]:
        return f"it cannot load the models ({greeting['problem']})"
    theirs = greeting["models"]
    differences = [
        f"it has version {theirs[name]} of model {name!r} and the service has version {version}"
        if name in theirs
        else f"it lacks model {name!r}"
        for name, version in models.items()
        if theirs.get(name) != version
    ]
    return "; ".join(differences) or None


class Roster:
    def __init__(self, actors: Actors, plan: DriverPlan) -> None:
        self.members: dict[int, Member] = {}
        self.nodes: Mapping[str, ClusterNode] = {}
        self._actors = actors
        self._plan = plan
        self._numbers = itertools.count()
        self._refusals: dict[str, str] = {}
        self._start_failure: str | None = None
        self._next_start = 0.0

    def ready(self) -> list[Member]:
        return [member for member in self.members.values() if member.greeting]

    def on_nodes(self, nodes: Collection[str]) -> list[Member]:
        members = self.members.values()
        return [each for each in members if each.greeting and each.greeting["node"] in nodes]

    def welcome(self, member: Member, greeting: Greeting) -> None:
        self._start_failure = None
        if reason := refusal(greeting, self._plan.models):
            self._refusals[greeting["node"]] = reason
            # Pending actors were not told to avoid this node, so they are asked for anew.
            for pending in [each for each in self.members.values() if not each.greeting]:
                self.dismiss(pending)
        else:
            member.greeting = greeting

    def failed_to_start(self, cause: str, now: float) -> None:
        self._start_failure = cause
        self._next_start = now + _RETRY_SECONDS

    def dismiss(self, member: Member) -> None:
        del self.members[member.number]
        self._actors.kill(member.number)

    def resize(self, demand: int, now: float) -> None:
        """Ask for an actor per chunk in `demand`; free those that nobody has needed for a while."""
        cpus = sum(node.cpus for name, node in self.nodes.items() if name not in self._refusals)
        ceiling = cpus + max(cpus, _PENDING_ACTORS) if self._plan.node.head else cpus
        if self._plan.most_actors is not None:
            ceiling = min(ceiling, self._plan.most_actors)
        wanted = min(demand, ceiling)
        by_use = sorted(
            self.members.values(), key=lambda each: (not each.batches, not each.greeting)
        )
        for rank, member in enumerate(by_use):
            if rank < wanted or member.batches:
                member.needed_at = now
            elif now - member.needed_at >= self._plan.idle_seconds:
                self.dismiss(member)
        while len(self.members) < wanted and now >= self._next_start:
            number = next(self._numbers)
            self.members[number] = Member(number, needed_at=now)
            self._actors.start(number, list(self._refusals))

    def status(self, *, has_work: bool) -> PoolStatus:
        actors: Counter[str] = Counter()
        busy: Counter[str] = Counter()
        for member in self.members.values():
            if member.greeting:
                actors[member.greeting["node"]] += 1
                busy[member.greeting["node"]] += bool(member.batches)
        nodes = [
            NodeStatus(
                name, node.host, node.cpus, actors[name], busy[name], self._refusals.get(name)
            )
            for name, node in sorted(self.nodes.items())
            if node.cpus
        ]
        slots = actors.total()
        return PoolStatus(slots, self._why(nodes) if has_work and not slots else None, nodes)

    def _why(self, nodes: list[NodeStatus]) -> str:
        if not nodes or self._plan.most_actors == 0:
            return "no workers: the cluster has no CPUs; add some with `chemosweep worker`"
        if all(node.refusal for node in nodes):
            return f"no workers: every node is refused; {nodes[0].host}: {nodes[0].refusal}"
        if self._start_failure:
            return f"actors fail to start: {self._start_failure}"
        if self._plan.node.head:
            return "actors are starting, or waiting for CPUs that other jobs hold"
        return "actors are starting"
