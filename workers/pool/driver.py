"""The process that calls Ray for the pool. It only relays commands and replies."""

import math
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, NoReturn

import ray
import ray.cloudpickle
from ray._private.state import available_resources_per_node
from ray.exceptions import ActorDiedError, ActorUnavailableError, OutOfMemoryError
from ray.job_config import JobConfig

from workers.cluster.channel import Channel
from workers.cluster.node import RunningNode, in_background, run_node
from workers.pool import actor, messages

_HEARTBEAT_SECONDS = 0.5
_LONGEST_CAUSE = 500


class Driver:
    def __init__(self, channel: Channel) -> None:
        ray.cloudpickle.register_pickle_by_value(actor)  # type: ignore[no-untyped-call]
        # Ray could restart actors and repeat calls, but would not say which run is at fault.
        self._actor_class: Any = ray.remote(num_cpus=1, max_restarts=0)(actor.RunActor)
        self._actors: dict[int, Any] = {}
        self._channel = channel
        self._lock = threading.Lock()

    def execute(self, command: object) -> None:
        with self._lock:
            match command:
                case messages.Start(number, avoid, plugins):
                    selector = {"ray.io/node-id": f"!in({','.join(avoid)})"} if avoid else None
                    started = self._actor_class.options(label_selector=selector).remote()
                    self._actors[number] = started
                    call = started.greet.remote(plugins)
                    self._reply_to(call, number, partial(messages.Greeted, number))
                case messages.RunBatch(number, batch, runs, seconds, is_early):
                    call = self._actors[number].run.remote(runs, seconds, is_early)
                    self._reply_to(call, number, partial(messages.BatchDone, number, batch))
                case messages.Kill(number):
                    # Unlike `ray.cancel`, this also stops compiled code.
                    ray.kill(self._actors.pop(number))

    def heartbeat(self) -> NoReturn:
        """The heartbeat stops while any call to Ray is stuck, which is how the pool finds out."""
        while True:
            nodes = _live_nodes()
            with self._lock:
                self._channel.send(messages.Heartbeat(time.monotonic(), nodes))
            time.sleep(_HEARTBEAT_SECONDS)

    def _reply_to(self, call: Any, number: int, reply: Callable[[Any], messages.Reply]) -> None:
        actor_id = self._actors[number]._actor_id.hex()

        def send(done: Future[Any]) -> None:
            if error := done.exception():
                held = _held_bytes(str(error), actor_id)
                self._channel.send(messages.Died(number, _cause_of_death(error, held), held))
            else:
                self._channel.send(reply(done.result()))

        call.future().add_done_callback(send)


def _live_nodes() -> dict[str, messages.ClusterNode]:
    listed = ray.nodes()  # type: ignore[no-untyped-call]
    # A lone node is a private Ray, which no other pool uses.
    free = available_resources_per_node() if len(listed) > 1 else {}  # type: ignore[no-untyped-call]
    nodes = {}
    for node in listed:
        if node["Alive"]:
            name, total = node["NodeID"], node["Resources"]
            cpus = int(total.get("CPU", 0))
            in_use = cpus - free.get(name, total).get("CPU", 0)
            memory = total.get("memory", math.inf)
            nodes[name] = messages.ClusterNode(node["NodeManagerHostname"], cpus, memory, in_use)
    return nodes


def _held_bytes(report: str, actor_id: str) -> float | None:
    """Ray's memory monitor gives each actor's memory only in the text of its report."""
    found = re.search(rf"Actor\({actor_id}\).*?actual memory used=([\d.]+)GB", report)
    return float(found[1]) * 2**30 if found else None


def _cause_of_death(error: BaseException, held_bytes: float | None) -> str:
    text = " ".join(str(error).split())
    # A node reports the death of an actor at once, so silence means that the node has gone.
    if isinstance(error, ActorUnavailableError) or "node has died" in text:
        return messages.NODE_GONE
    if isinstance(error, OutOfMemoryError) or "low on memory" in text:
        held = f", of which it held {held_bytes / 2**30:.2f} GiB" if held_bytes else ""
        return f"Ray killed the actor because its node ran low on memory{held}"
    if isinstance(error, ActorDiedError) and not error.actor_init_failed:
        return "the actor's process died: it crashed, exited, ran out of memory or was killed"
    return f"{type(error).__name__}: {text[-_LONGEST_CAUSE:]}"


def _drive(node: RunningNode, channel: Channel) -> None:
    in_background(channel, node.watch)
    ray.init(
        address=str(node.head),
        # These pick our node among others on the same machine.
        _node_ip_address=node.host,
        _temp_dir=str(node.directory),
        log_to_driver=False,
        # Otherwise Ray puts the driver's directories on the import path of every actor.
        job_config=JobConfig(_client_job=True),
    )
    driver = Driver(channel)
    in_background(channel, driver.heartbeat)
    while command := channel.receive():
        driver.execute(command)


if __name__ == "__main__":
    run_node(_drive)
