"""Starts one Ray node and watches it. It runs only under a reaper, in `ray_environment`."""

import os
import socket
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from ray import _raylet
from ray._private import services
from ray._private.node import Node
from ray._private.parameter import RayParams
from ray._private.utils import get_all_node_info_until_retrieved
from ray.core.generated.gcs_service_pb2 import GetAllNodeInfoRequest  # type: ignore[attr-defined]
from ray.exceptions import AuthenticationError, RayError

from workers.cluster import cgroups, lean_import
from workers.cluster.addresses import LOOPBACK, Address, address_towards, resolve
from workers.cluster.channel import Channel, NodePlan, RayImported, Started, Stopped
from workers.cluster.environment import MATCH_LEVEL
from workers.cluster.memory import memory_for_actors, most_actors

# Only tallies pass through Ray's object store. By default it takes 30% of the memory.
_OBJECT_STORE_BYTES = 100 << 20
_WATCH_SECONDS = 0.5
_CONNECT_SECONDS = 5
# Half of what Ray allows a silent head (its `gcs_rpc_server_reconnect_timeout_s`).
_SILENCE_SECONDS = 30
_AGENT_PORTS = ("METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN", "RUNTIME_ENV_AGENT")


class NodeError(Exception):
    """Why the node cannot go on, in words for the user."""


class _LeanNode(Node):
    """A node without the dashboard process.

    Ray starts that even when the dashboard is off, and waits for it. All it then does is collect
    usage statistics, which is where cloud metadata addresses are probed.
    """

    def start_api_server(self, **_options: Any) -> None:
        pass


class _NeighbourNode(_LeanNode):
    """Joins a head over loopback, and takes the address by which the cluster knows that head.

    If the node called itself 127.0.0.1, other machines would seek its actors on their own loopback.
    """

    def _init_gcs_client(self) -> None:
        super()._init_gcs_client()  # type: ignore[no-untyped-call]
        is_head = GetAllNodeInfoRequest.NodeSelector(is_head_node=True)
        client = self.get_gcs_client()  # type: ignore[no-untyped-call]
        heads = get_all_node_info_until_retrieved(
            client, [is_head], timeout_per_retry=_CONNECT_SECONDS
        )
        self._ray_params.node_ip_address = next(iter(heads)).node_manager_address


class _PrivateNode(_LeanNode):
    """A node that also lacks Ray's two agents. On a cluster, other people's jobs may need them.

    The agents serve the dashboard and install packages. They take 1.1 s of CPU time and 100 MB,
    and the raylet waits for them, which delays the first run by 0.5 s or more. A raylet ends when
    either agent does, so it is given an idle command to run in their place.
    """

    def start_raylet(self, *arguments: Any, **options: Any) -> None:
        # An agent's input closes when the raylet ends. The shell ignores further arguments.
        idle = ["sh", "-c", "exec cat"]
        vars(services)["_build_python_executable_command_memory_profileable"] = lambda *_: idle
        # The raylet waits until the agents have written these ports to files. -1 stands for none.
        for port in _AGENT_PORTS:
            name = getattr(_raylet, f"{port}_PORT_NAME")
            _raylet.persist_port(self._session_dir, str(self._node_id), name, -1)  # type: ignore[attr-defined]
        self._ray_params.worker_path = lean_import.__file__
        super().start_raylet(*arguments, **options)


class RunningNode:
    """Ray's daemons die with the thread that started them, so make this in the main thread."""

    def __init__(self, plan: NodePlan) -> None:
        # Ray opens its folder to every account, so it gets a subfolder of our private one.
        self.directory = Path.cwd() / "ray"
        memory = memory_for_actors()
        self.wanted_cpus = cgroups.usable_cpus() if plan.cpus is None else plan.cpus
        self.cpus = min(self.wanted_cpus, most_actors(memory))
        head = _reach(plan.head) if plan.head else None
        host = plan.host or LOOPBACK
        if head and host == LOOPBACK:
            host = address_towards(head)
        parameters = RayParams(
            gcs_address=str(head) if head else None,
            gcs_server_port=None if head else plan.port,
            node_ip_address=host,
            num_cpus=self.cpus,
            memory=memory,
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
        is_neighbour = head and host == LOOPBACK
        kind = _PrivateNode if plan.private else _NeighbourNode if is_neighbour else _LeanNode
        self._node = kind(parameters, head=head is None, shutdown_at_exit=False)
        self.head = Address.parse(self._node.gcs_address)
        self.host: str = self._node.node_ip_address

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
        # Ray's own client would wait for a closed port to open.
        _check_port(self.head)
        client = self._node.get_gcs_client()  # type: ignore[no-untyped-call]
        try:
            session = client.internal_kv_get(b"session_name", b"session", _CONNECT_SECONDS)
        except AuthenticationError:
            session = None
        if session != self._node.session_name.encode():
            raise NodeError(f"the head at {self.head} has started afresh")


def _check_port(head: Address) -> None:
    socket.create_connection((head.host, head.port), timeout=_CONNECT_SECONDS).close()


def _reach(head: Address) -> Address:
    try:
        resolved = Address(resolve(head.host), head.port)
        _check_port(resolved)
    except OSError as error:
        raise NodeError(f"no head answers at {head} ({error.strerror or error})") from error
    return resolved


def _why_stopped(error: BaseException) -> Stopped:
    if isinstance(error, AuthenticationError):
        # A head gives the same error to a client of the head before it.
        if "WrongClusterID" in str(error):
            return Stopped("the head has started afresh")
        return Stopped("the head refused our token; RAY_AUTH_TOKEN must be the head's", True)
    if isinstance(error, SystemExit | KeyboardInterrupt):
        return Stopped("a signal has ended its process")
    text = " ".join(str(error).split())
    if isinstance(error, NodeError):
        return Stopped(text)
    if "Version mismatch" in text:
        advice = f"Install the same everywhere; {MATCH_LEVEL}=minor admits Python's other patches"
        return Stopped(f"{text}. {advice}", needs_user=True)
    if "python_version_match_level" in text:
        return Stopped(f"{MATCH_LEVEL} must be minor or patch", needs_user=True)
    return Stopped(f"{type(error).__name__}: {text}", needs_user=isinstance(error, ImportError))


def _run_to_the_end(channel: Channel, work: Callable[[], object]) -> NoReturn:
    """When `work` ends, in whichever thread, say why and exit. The reaper does the rest."""
    try:
        work()
    except BaseException as error:
        channel.send(_why_stopped(error))
        channel.flush()
    os._exit(0)


def in_background(channel: Channel, work: Callable[[], object]) -> None:
    threading.Thread(target=_run_to_the_end, args=(channel, work), daemon=True).start()


def run_node(work: Callable[[RunningNode, Channel], object]) -> NoReturn:
    """Start the node that the owner asks for, and keep it for as long as `work` goes on."""
    # Take the channel off standard input, where Ray's daemons would inherit it.
    channel = Channel(socket.socket(fileno=os.dup(0)))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def start() -> None:
        channel.send(RayImported())
        if isinstance(plan := channel.receive(), NodePlan):
            node = RunningNode(plan)
            channel.send(Started(node.head, node.cpus, node.wanted_cpus))
            work(node, channel)

    _run_to_the_end(channel, start)


if __name__ == "__main__":
    run_node(lambda node, _channel: node.watch())
