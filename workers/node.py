"""Starts one Ray node and watches it. Runs only under `workers.keeper`, in its environment."""

import os
import socket
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from ray._private.node import Node
from ray._private.parameter import RayParams
from ray._private.utils import get_num_cpus
from ray.exceptions import AuthenticationError, RayError

from workers.addresses import LOOPBACK, Address, address_towards, resolve
from workers.messages import Channel, NodePlan, Started, Stopped

_OBJECT_STORE_BYTES = 100 << 20
_WATCH_SECONDS = 0.5
_CONNECT_SECONDS = 5
_SILENCE_SECONDS = 30


class NodeError(Exception):
    """Why the node cannot go on, in words for the user."""


class _LeanNode(Node):
    """A node without the dashboard process.

    Ray starts that even when the dashboard is off, and waits for it. All it then does is collect
    usage statistics, which is where cloud metadata addresses are probed.
    """

    def start_api_server(self, **_options: Any) -> None:
        pass


class RunningNode:
    """Ray's daemons die with the thread that started them, so make this in the main thread."""

    def __init__(self, plan: NodePlan) -> None:
        self.directory = Path.cwd()
        self.cpus = _usable_cpus() if plan.cpus is None else plan.cpus
        head = _reach(plan.head) if plan.head else None
        self.host = plan.host or (address_towards(head) if head else LOOPBACK)
        parameters = RayParams(
            gcs_address=str(head) if head else None,
            gcs_server_port=None if head else plan.port,
            node_ip_address=self.host,
            num_cpus=self.cpus,
            num_gpus=0,
            # Looking for TPUs asks a metadata address.
            resources={"TPU": 0},
            object_store_memory=_OBJECT_STORE_BYTES,
            temp_dir=str(self.directory),
            raylet_socket_name=str(self.directory / "raylet"),
            plasma_store_socket_name=str(self.directory / "plasma"),
            dashboard_agent_listen_port=0,
            include_dashboard=False,
            include_log_monitor=False,  # type: ignore[arg-type]
            no_monitor=True,
        )
        self._node = _LeanNode(parameters, head=head is None, shutdown_at_exit=False)
        self.head = Address.parse(self._node.gcs_address)

    def watch(self) -> NoReturn:
        """Raise once a daemon or the head is gone. Ray itself takes a minute to give up."""
        answered = time.monotonic()
        while True:
            time.sleep(_WATCH_SECONDS)
            for name, _process in self._node.dead_processes():  # type: ignore[no-untyped-call]
                raise NodeError(f"its {name} process ended")
            if self._node.head:
                continue
            try:
                self._ask_head()
                answered = time.monotonic()
            except (OSError, RayError) as error:
                refused = isinstance(error, ConnectionRefusedError)
                if refused or time.monotonic() - answered > _SILENCE_SECONDS:
                    raise NodeError(f"the head at {self.head} no longer answers") from error

    def _ask_head(self) -> None:
        # Ray's own client takes a closed port for a reason to wait.
        _knock(self.head)
        client = self._node.get_gcs_client()  # type: ignore[no-untyped-call]
        try:
            session = client.internal_kv_get(b"session_name", b"session", _CONNECT_SECONDS)
        except AuthenticationError:
            session = None
        if session != self._node.session_name.encode():
            raise NodeError(f"the head at {self.head} has started afresh")


def _usable_cpus() -> int:
    """Ray knows a container's quota, but not the affinity mask that Slurm or taskset sets."""
    cpus = max(1, int(get_num_cpus()))
    return min(cpus, len(os.sched_getaffinity(0))) if sys.platform == "linux" else cpus


def _knock(head: Address) -> None:
    socket.create_connection((head.host, head.port), timeout=_CONNECT_SECONDS).close()


def _reach(head: Address) -> Address:
    try:
        resolved = Address(resolve(head.host), head.port)
        _knock(resolved)
    except OSError as error:
        raise NodeError(f"no head answers at {head} ({error.strerror or error})") from error
    return resolved


def _last_word(error: BaseException) -> Stopped:
    if isinstance(error, AuthenticationError):
        return Stopped("the head refused our token; RAY_AUTH_TOKEN must be the head's", True)
    text = " ".join(str(error).split())
    if isinstance(error, NodeError):
        return Stopped(text)
    return Stopped(f"{type(error).__name__}: {text}", needs_user="Version mismatch" in text)


def run_to_the_end(channel: Channel, work: Callable[[], object]) -> NoReturn:
    """When `work` ends, in whichever thread, say why and exit. The keeper does the rest."""
    try:
        work()
    except BaseException as error:
        channel.send(_last_word(error))
        channel.flush()
    os._exit(0)


def in_background(channel: Channel, work: Callable[[], object]) -> None:
    threading.Thread(target=run_to_the_end, args=(channel, work), daemon=True).start()


def owner_channel() -> Channel:
    """Take the channel off standard input, where Ray's daemons would inherit it."""
    channel = Channel(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return channel


def _serve(channel: Channel) -> None:
    plan = channel.receive()
    if isinstance(plan, NodePlan):
        node = RunningNode(plan)
        channel.send(Started(node.head, node.cpus))
        node.watch()


if __name__ == "__main__":
    _channel = owner_channel()
    run_to_the_end(_channel, lambda: _serve(_channel))
