"""Actors and nodes as Ray provides them. Every reply becomes an event."""

from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import ray
import ray.cloudpickle
from ray.exceptions import ActorDiedError, ActorUnavailableError, OutOfMemoryError
from ray.job_config import JobConfig

from workers import actor
from workers.actor import Answer, Greeting
from workers.jobs import Job
from workers.node import RunningNode
from workers.roster import ClusterNode

NODE_GONE = "its node went away"
_LONGEST_CAUSE = 500


@dataclass(frozen=True)
class Greeted:
    number: int
    greeting: Greeting


@dataclass(frozen=True)
class Answered:
    number: int
    answers: list[Answer]


@dataclass(frozen=True)
class Died:
    number: int
    cause: str
    with_its_node: bool


@dataclass(frozen=True)
class NodesSeen:
    nodes: dict[str, ClusterNode]


def connect(node: RunningNode) -> None:
    ray.init(
        address=str(node.head),
        # These pick our node among others on the same machine.
        _node_ip_address=node.host,
        _temp_dir=str(node.directory),
        log_to_driver=False,
        # Otherwise Ray puts the driver's directories on the import path of every actor.
        job_config=JobConfig(_client_job=True),
    )


def live_nodes() -> NodesSeen:
    nodes: list[dict[str, Any]] = ray.nodes()  # type: ignore[no-untyped-call]
    return NodesSeen(
        {
            node["NodeID"]: ClusterNode(
                node["NodeManagerHostname"], int(node["Resources"].get("CPU", 0))
            )
            for node in nodes
            if node["Alive"]
        }
    )


class RayActors:
    def __init__(self, post: Callable[[object], None]) -> None:
        ray.cloudpickle.register_pickle_by_value(actor)  # type: ignore[no-untyped-call]
        self._class: Any = ray.remote(num_cpus=1)(actor.ChunkActor)
        self._handles: dict[int, Any] = {}
        self._last_call: dict[int, Future[None]] = {}
        self._post = post

    def start(self, number: int, avoid_nodes: Collection[str]) -> None:
        selector = {"ray.io/node-id": f"!in({','.join(avoid_nodes)})"} if avoid_nodes else None
        handle = self._handles[number] = self._class.options(label_selector=selector).remote()
        self._await(number, handle.greet.remote(), Greeted)

    def run(self, number: int, jobs: list[Job]) -> None:
        chunks = [(job.point, job.index) for job in jobs]
        self._await(number, self._handles[number].run.remote(chunks), Answered)

    def kill(self, number: int) -> None:
        del self._last_call[number]
        # Unlike `ray.cancel`, this also stops compiled code.
        ray.kill(self._handles.pop(number))

    def _await(self, number: int, reference: Any, event: Callable[[int, Any], object]) -> None:
        """Post the reply, but never ahead of the same actor's earlier one."""
        reply: Future[Any] = reference.future()
        posted: Future[None] = Future()

        def post(done: Future[Any]) -> None:
            error = done.exception()
            self._post(_death(number, error) if error else event(number, done.result()))
            posted.set_result(None)

        if earlier := self._last_call.get(number):
            earlier.add_done_callback(lambda _earlier: reply.add_done_callback(post))
        else:
            reply.add_done_callback(post)
        self._last_call[number] = posted


def _death(number: int, error: BaseException) -> Died:
    text = " ".join(str(error).split())
    # A raylet reports the death of its worker at once, so silence means that the node has gone.
    if isinstance(error, ActorUnavailableError) or "node has died" in text:
        return Died(number, NODE_GONE, with_its_node=True)
    if isinstance(error, OutOfMemoryError) or "low on memory" in text:
        cause = "Ray killed the actor because its node ran low on memory"
    elif isinstance(error, ActorDiedError) and not error.actor_init_failed:
        cause = "the actor's process died: it crashed, ran out of memory or was killed"
    else:
        cause = f"{type(error).__name__}: {text[-_LONGEST_CAUSE:]}"
    return Died(number, cause, with_its_node=False)
