"""Which actors exist: growing, shrinking and refusing nodes."""

import itertools
import logging
import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from workers.cluster.memory import ACTOR_BYTES
from workers.orders import NodeStatus, PoolStatus, RunOrder
from workers.pool.actor import Greeting
from workers.pool.messages import ClusterNode, Command, Kill, Start

# Long enough to bridge the gap between two sweeps of a script, since a new actor takes seconds.
IDLE_SECONDS = 30.0
# Actors asked for beyond the cluster's CPUs stay pending, which is what an autoscaler reacts to.
# We ask for as many again as there are CPUs, so that a cluster can double, and at least this many.
_PENDING_ACTORS = 16
_RETRY_SECONDS = 1.0
# An actor whose node is too small for the runs that wait makes way, unless smaller ones come soon.
MISPLACED_SECONDS = 5.0
# A private Ray gets no other node, so after this many rounds of failed starts the user must act.
_MOST_FAILED_ROUNDS = 5

_log = logging.getLogger(__name__)


@dataclass
class Actor:
    """It is pending until it has sent its greeting."""

    number: int
    needed_at: float
    greeting: Greeting | None = None
    avoids: frozenset[str] = frozenset()
    # Batches that it has not answered, by number. The first has run since `running_since`.
    batches: dict[int, list[RunOrder]] = field(default_factory=dict)
    running_since: float = 0.0
    # When an order that it runs was last known to be wanted.
    wanted_at: float = 0.0

    @property
    def node(self) -> str:
        assert self.greeting
        return self.greeting["node"]

    @property
    def running(self) -> list[RunOrder]:
        return next(iter(self.batches.values()), [])

    @property
    def orders(self) -> list[RunOrder]:
        return [order for batch in self.batches.values() for order in batch]


def refusal(
    greeting: Greeting, models: Mapping[str, int], hashes: Mapping[str, str] | None = None
) -> str | None:
    """Why a node may not work for a service that has these model versions and installed code."""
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
    other_code = [
        f"it has other code for {label} than the service"
        if label in greeting["hashes"]
        else f"it lacks {label}"
        for label, sha256 in (hashes or {}).items()
        if greeting["hashes"].get(label) != sha256
    ]
    return "; ".join(differences or other_code) or None


class Roster:
    """Only nodes with the `models` at these versions, and code of these `hashes`, get work.

    Each actor is sent the packed `plugins`. `nodes` is empty without Ray. `rooms` has the memory
    for chunks on each node that gets work. Jobs up to `room_per_cpu` always fit side by side.
    """

    def __init__(
        self,
        send: Callable[[Command], None],
        *,
        most_actors: int | None,
        models: Mapping[str, int],
        on_cluster: bool,
        hashes: Mapping[str, str] | None = None,
        plugins: bytes = b"",
    ) -> None:
        self.actors: dict[int, Actor] = {}
        self.nodes: Mapping[str, ClusterNode] = {}
        self.rooms: dict[str, float] = {}
        self.room_per_cpu = math.inf
        self.send = send
        self._most_actors = most_actors
        self._models, self._hashes, self._plugins = models, hashes, plugins
        self.on_cluster = on_cluster
        self._too_small: frozenset[str] = frozenset()
        self._numbers = itertools.count()
        self._refusals: dict[str, str] = {}
        self._start_failure: str | None = None
        self._failed_rounds = 0
        self._next_start = 0.0

    def ready(self) -> list[Actor]:
        return [actor for actor in self.actors.values() if actor.greeting]

    def see_nodes(self, nodes: Mapping[str, ClusterNode]) -> list[Actor]:
        """Returns the actors whose node has left. Ray itself reports only the busy ones."""
        for name, node in nodes.items():
            if node.cpus and name not in self.nodes:
                _log.info("Node %.8s on %s joined with %d CPUs", name, node.host, node.cpus)
        gone = {name: node for name, node in self.nodes.items() if node.cpus and name not in nodes}
        for name, node in gone.items():
            _log.warning("Node %.8s on %s left", name, node.host)
        self.nodes = nodes
        self.rooms = {
            name: self._room(node)
            for name, node in nodes.items()
            if node.cpus and name not in self._refusals
        }
        self.room_per_cpu = min(
            (room / nodes[name].cpus for name, room in self.rooms.items()), default=math.inf
        )
        return [
            each for each in self.actors.values() if each.greeting and each.greeting["node"] in gone
        ]

    def welcome(self, actor: Actor, greeting: Greeting) -> None:
        self._start_failure, self._failed_rounds = None, 0
        if reason := refusal(greeting, self._models, self._hashes):
            _log.warning(
                "Node %.8s on %s is refused: %s", greeting["node"], greeting["host"], reason
            )
            self._refusals[greeting["node"]] = reason
            # Pending actors were not told to avoid this node, so they are asked for anew.
            for pending in [each for each in self.actors.values() if not each.greeting]:
                self.dismiss(pending)
        else:
            actor.greeting = greeting

    def keep_to_nodes_with(self, memory: float, now: float) -> None:
        """Have the actors where an order of this size can run."""
        too_small = frozenset(name for name, room in self.rooms.items() if room < memory)
        if too_small or self._too_small:
            self._too_small = too_small
            for actor in list(self.actors.values()):
                if not actor.greeting:
                    is_misplaced = not actor.avoids <= too_small
                else:
                    is_idle = not actor.batches and now - actor.running_since > MISPLACED_SECONDS
                    is_misplaced = is_idle and actor.node in too_small
                if is_misplaced:
                    self.dismiss(actor)

    def failed_to_start(self, cause: str, now: float) -> None:
        self._start_failure = cause
        self._failed_rounds += now >= self._next_start
        self._next_start = now + _RETRY_SECONDS

    def dismiss(self, actor: Actor) -> None:
        del self.actors[actor.number]
        self.send(Kill(actor.number))

    def forget_ray(self) -> None:
        self.actors, self.nodes, self._refusals, self._start_failure = {}, {}, {}, None
        self._failed_rounds, self.rooms, self.room_per_cpu = 0, {}, math.inf

    def resize(self, demand: int, now: float) -> None:
        """Ask for an actor per chunk in `demand`; free those that nobody has needed for a while."""
        wanted = min(demand, self._ceiling())
        by_use = sorted(
            self.actors.values(), key=lambda each: (not each.batches, not each.greeting)
        )
        for rank, actor in enumerate(by_use):
            if rank < wanted or actor.batches:
                actor.needed_at = now
            elif now - actor.needed_at >= IDLE_SECONDS:
                self.dismiss(actor)
        while len(self.actors) < wanted and now >= self._next_start:
            number = next(self._numbers)
            self.actors[number] = Actor(number, needed_at=now, avoids=self._too_small)
            self.send(Start(number, [*self._refusals, *self._too_small], self._plugins))

    def status(self, *, has_work: bool) -> PoolStatus:
        actors: Counter[str] = Counter()
        busy: Counter[str] = Counter()
        for actor in self.actors.values():
            if actor.greeting:
                actors[actor.greeting["node"]] += 1
                busy[actor.greeting["node"]] += bool(actor.batches)
        nodes = [
            NodeStatus(
                name, node.host, node.cpus, actors[name], busy[name], self._refusals.get(name)
            )
            for name, node in sorted(self.nodes.items())
            if node.cpus
        ]
        slots = actors.total()
        if slots or not has_work:
            return PoolStatus(slots, None, nodes)
        is_stuck = bool(self._refusals) or self._failed_rounds >= _MOST_FAILED_ROUNDS
        return PoolStatus(0, self._why(nodes), nodes, needs_user=is_stuck and not self.on_cluster)

    def _room(self, node: ClusterNode) -> float:
        actors = min(node.cpus, self._most_actors or node.cpus)
        return max(node.memory - actors * ACTOR_BYTES, node.memory / 2)

    def _ceiling(self) -> int:
        avoided = self._too_small.union(self._refusals)
        ceiling = sum(node.cpus for name, node in self.nodes.items() if name not in avoided)
        if self.on_cluster and self.nodes:
            ceiling += max(ceiling, _PENDING_ACTORS)
        return ceiling if self._most_actors is None else min(ceiling, self._most_actors)

    def _why(self, nodes: list[NodeStatus]) -> str:
        if not nodes:
            return "no workers: the cluster has no CPUs; add some with `chemosweep worker`"
        if all(node.refusal for node in nodes):
            return f"no workers: every node is refused; {nodes[0].host}: {nodes[0].refusal}"
        if self._start_failure:
            return f"actors fail to start: {self._start_failure}"
        if self.on_cluster:
            return "actors are starting, or waiting for CPUs that other jobs hold"
        return "actors are starting"
