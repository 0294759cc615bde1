"""The pool's record of nodes and actors: how many actors to have, and on which nodes."""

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
# Each new actor adds to the load of a node whose memory is full.
_FULL_MEMORY_RETRY_SECONDS = 10.0
_FULL_MEMORY = (
    "other processes fill a node's memory, so Ray stops actors; they go on when it is free"
)
# An actor is killed after idling this long on a node with too little memory for any queued run.
_MISPLACED_SECONDS = 5.0
# A private Ray gets no other node, so after this many rounds of failed starts the user must act.
_MOST_FAILED_ROUNDS = 5
# An actor may grow by this much, which leaves room for compiled kernels and for caches.
LEAKED_BYTES = 512 << 20

_log = logging.getLogger(__name__)


@dataclass
class Actor:
    """An actor is pending until it has sent its greeting, and ready from then on."""

    number: int
    needed_at: float
    avoided_nodes: frozenset[str]
    greeting: Greeting | None = None
    node: str = ""
    # The unfinished batches, by number. The first has been running since `running_since`.
    batches: dict[int, list[RunOrder]] = field(default_factory=dict)
    running_since: float = 0.0
    # When the scheduler was last known to want a run of the running batch.
    wanted_at: float = 0.0
    # When it last finished a batch of each sweep that it has served lately.
    served_at: dict[str, float] = field(default_factory=dict)
    # Its memory after its latest batch, and how much of that it gained in its first batch of each
    # of the `models`. `largest_bytes` is the forecast of its largest run so far.
    resident_bytes: int = 0
    set_up_bytes: int = 0
    models: set[str] = field(default_factory=set)
    largest_bytes: float = 0.0

    @property
    def running(self) -> list[RunOrder]:
        return next(iter(self.batches.values()), [])

    @property
    def orders(self) -> list[RunOrder]:
        return [order for batch in self.batches.values() for order in batch]

    @property
    def memory_bytes(self) -> float:
        """An actor computes one run at a time, so it needs the memory of its largest."""
        return max((order.memory_bytes for order in self.orders), default=0.0)


def refusal(greeting: Greeting, models: Mapping[str, int], hashes: Mapping[str, str]) -> str | None:
    """Why a node may not work for a service that has these model versions and installed code."""
    if greeting["problem"]:
        return f"it cannot load the models ({greeting['problem']})"
    theirs = greeting["models"]
    other_versions = [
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
        for label, sha256 in hashes.items()
        if greeting["hashes"].get(label) != sha256
    ]
    return "; ".join(other_versions or other_code) or None


class ClusterState:
    """Starts and kills actors through `send`. Each new actor is given the packed `plugins`.

    Only nodes that have these versions of the `models`, and code of these `hashes`, get work.
    """

    def __init__(
        self,
        send: Callable[[Command], None],
        *,
        is_private: bool,
        most_actors: int | None,
        models: Mapping[str, int],
        hashes: Mapping[str, str],
        plugins: bytes = b"",
    ) -> None:
        self.send, self.is_private, self._most_actors = send, is_private, most_actors
        self._models, self._hashes, self._plugins = models, hashes, plugins
        self._numbers = itertools.count()
        self._next_start = 0.0
        self._too_small: frozenset[str] = frozenset()
        self.reset()

    def reset(self) -> None:
        """Enter the state in which Ray is not running."""
        self.actors: dict[int, Actor] = {}
        self.nodes: Mapping[str, ClusterNode] = {}
        #: The bytes that runs may take together, on each node that gets work.
        self.run_memory: dict[str, float] = {}
        #: Runs up to this size always fit side by side.
        self.memory_per_cpu = math.inf
        self._refusals: dict[str, str] = {}
        self._start_failure: str | None = None
        self._failed_rounds = 0

    def ready(self) -> list[Actor]:
        return [actor for actor in self.actors.values() if actor.greeting]

    def update_nodes(self, nodes: Mapping[str, ClusterNode]) -> list[Actor]:
        """Returns the actors whose node has left. Ray itself reports only the busy ones."""
        for name, node in nodes.items():
            if node.cpus and name not in self.nodes:
                _log.info("Node %.8s on %s joined with %d CPUs", name, node.host, node.cpus)
        gone = {name: node for name, node in self.nodes.items() if node.cpus and name not in nodes}
        for name, node in gone.items():
            _log.warning("Node %.8s on %s left", name, node.host)
        self.nodes = nodes
        self.run_memory = {
            name: self._memory_for_runs(node)
            for name, node in nodes.items()
            if node.cpus and name not in self._refusals
        }
        per_cpu = (memory / nodes[name].cpus for name, memory in self.run_memory.items())
        self.memory_per_cpu = min(per_cpu, default=math.inf)
        return [actor for actor in self.actors.values() if actor.node in gone]

    def admit(self, actor: Actor, greeting: Greeting) -> None:
        """Make an actor ready, or refuse its node."""
        self._start_failure, self._failed_rounds = None, 0
        node = greeting["node"]
        if reason := refusal(greeting, self._models, self._hashes):
            _log.warning("Node %.8s on %s is refused: %s", node, greeting["host"], reason)
            self._refusals[node] = reason
            # Pending actors were not told to avoid this node, so they are asked for anew.
            for pending in [each for each in self.actors.values() if not each.greeting]:
                self.kill(pending)
        else:
            actor.greeting, actor.node = greeting, node

    def has_leaked(self, actor: Actor, computed: list[RunOrder], resident_bytes: int) -> bool:
        """Note an actor's memory after a batch, and say whether it holds more than it can need.

        A model may rightly keep what it first sets up, and the allocator what a run has freed.
        """
        if new := {order.series.model for order in computed} - actor.models:
            actor.models |= new
            actor.set_up_bytes += max(resident_bytes - actor.resident_bytes, 0)
        actor.resident_bytes = resident_bytes
        actor.largest_bytes = max([actor.largest_bytes, *(each.memory_bytes for each in computed)])
        growth = resident_bytes - actor.set_up_bytes
        if growth <= actor.largest_bytes + min(LEAKED_BYTES, self.memory_per_cpu):
            return False
        models = ", ".join(sorted(actor.models))
        _log.warning("Replacing an actor that has leaked %d MiB in %s", growth >> 20, models)
        return True

    def require_memory(self, memory: float, now: float) -> None:
        """Move actors off the nodes that cannot hold a run of this size."""
        too_small = frozenset(name for name, has in self.run_memory.items() if has < memory)
        if too_small or self._too_small:
            self._too_small = too_small
            for actor in list(self.actors.values()):
                is_idle = not actor.batches and now - actor.running_since > _MISPLACED_SECONDS
                # A pending actor is asked for anew if it avoids a node that will do now.
                is_outdated = not actor.greeting and not actor.avoided_nodes <= too_small
                if is_outdated or (is_idle and actor.node in too_small):
                    self.kill(actor)

    def free_memory(self, actor: Actor, in_use: Mapping[int, float]) -> float:
        """The bytes that an actor may take now, given those `in_use` by each actor of its node."""
        memory = self.run_memory.get(actor.node, 0.0)
        others = sum(used for number, used in in_use.items() if number != actor.number)
        if not (others and memory):
            # Even beyond our share, or two pools could wait for each other for ever.
            return memory
        # Pools that share a node share its memory as they do its CPUs.
        return memory * len(in_use) / max(len(in_use), self.nodes[actor.node].cpus_in_use) - others

    def failed_to_start(self, cause: str, now: float) -> None:
        self._start_failure = f"actors fail to start: {cause}"
        self._failed_rounds += now >= self._next_start
        self._next_start = now + _RETRY_SECONDS

    def fair_bytes(self, actor: Actor) -> float:
        """The most that an actor can hold without being to blame for a full node.

        Beyond its forecast it gets only half of a CPU's part. Ray's monitor may strike before a
        lone actor has used the whole, and a run that grows without end must still fail.
        """
        forecast = max(actor.memory_bytes, actor.largest_bytes)
        return 2 * ACTOR_BYTES + max(forecast, self.memory_per_cpu / 2)

    def wait_for_memory(self, killed: Actor, now: float) -> None:
        """Ray has killed an actor for the memory that others took. That heals, so nothing fails."""
        self.kill(killed)
        if now >= self._next_start:
            _log.warning("%s", _FULL_MEMORY)
        self._start_failure, self._next_start = _FULL_MEMORY, now + _FULL_MEMORY_RETRY_SECONDS

    def kill(self, actor: Actor) -> None:
        del self.actors[actor.number]
        self.send(Kill(actor.number))

    def resize(self, demand: int, now: float) -> None:
        """Ask for one actor per run in `demand`, and kill actors that have long been surplus."""
        wanted = min(demand, self._actor_limit())
        by_use = sorted(self.actors.values(), key=lambda each: (not each.batches, not each.node))
        for rank, actor in enumerate(by_use):
            if rank < wanted or actor.batches:
                actor.needed_at = now
            elif now - actor.needed_at >= IDLE_SECONDS:
                self.kill(actor)
        while len(self.actors) < wanted and now >= self._next_start:
            number = next(self._numbers)
            self.actors[number] = Actor(number, needed_at=now, avoided_nodes=self._too_small)
            self.send(Start(number, [*self._refusals, *self._too_small], self._plugins))

    def status(self, *, has_work: bool) -> PoolStatus:
        ready = self.ready()
        actors = Counter(actor.node for actor in ready)
        busy = Counter(actor.node for actor in ready if actor.batches)
        nodes = [
            NodeStatus(key, node.host, node.cpus, actors[key], busy[key], self._refusals.get(key))
            for key, node in sorted(self.nodes.items())
            if node.cpus
        ]
        if ready or not has_work:
            return PoolStatus(len(ready), None, nodes)
        is_stuck = bool(self._refusals) or self._failed_rounds >= _MOST_FAILED_ROUNDS
        return PoolStatus(0, self._waiting_reason(nodes), nodes, is_stuck and self.is_private)

    def _memory_for_runs(self, node: ClusterNode) -> float:
        actors = min(node.cpus, self._most_actors or node.cpus)
        return max(node.memory - actors * ACTOR_BYTES, node.memory / 2)

    def _actor_limit(self) -> int:
        avoided = self._too_small.union(self._refusals)
        limit = sum(node.cpus for name, node in self.nodes.items() if name not in avoided)
        if self.nodes and not self.is_private:
            limit += max(limit, _PENDING_ACTORS)
        return limit if self._most_actors is None else min(limit, self._most_actors)

    def _waiting_reason(self, nodes: list[NodeStatus]) -> str:
        if not nodes:
            return "no workers: the cluster has no CPUs; add some with `chemosweep worker`"
        if all(node.refusal for node in nodes):
            return f"no workers: every node is refused; {nodes[0].host}: {nodes[0].refusal}"
        if self._start_failure:
            return self._start_failure
        if self.is_private:
            return "actors are starting"
        return "actors are starting, or waiting for CPUs that other jobs hold"
