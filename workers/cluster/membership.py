"""Keeps this machine in a cluster, as its head or as a worker, until it is interrupted."""

import socket
import threading
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from simcore import InputError
from workers.cluster.addresses import LOOPBACK, Address, is_loopback_alias, own_address
from workers.cluster.channel import NodePlan, Started, Stopped
from workers.cluster.child import FailedStarts, NodeProcess
from workers.cluster.tokens import token_for_head, token_for_joining, token_path
from workers.processes import keep_running

Say = Callable[[str], None]


class LastingFault(RuntimeError):
    """Starting the node again will not help."""


def run_head(*, host: str, port: int, cpus: int, say: Say) -> None:
    address = Address(own_address(host), port)
    _check_free(address)
    if is_loopback_alias(host):
        say(f"On this machine {host!r} means loopback. The head takes the address {address.host}.")
    token, is_new = token_for_head()
    if is_new:
        say(f"Saved a new token in {token_path()}. The service and every worker need a copy.")
    _keep_node_running(NodePlan(host=address.host, port=port, cpus=cpus), token, say)


def run_worker(*, address: str, host: str | None, cpus: int | None, say: Say) -> None:
    head = Address.parse(address)
    # A name that means loopback gives no address. The node then takes its route to the head.
    own = own_address(host) if host and not is_loopback_alias(host) else None
    plan = NodePlan(head=head, host=own, cpus=cpus)
    _keep_node_running(plan, token_for_joining(), say)


def _check_free(address: Address) -> None:
    """Ray would take half a minute to find out, talking to whatever holds the port."""
    try:
        socket.create_server((address.host, address.port)).close()
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise InputError(f"cannot listen on {address}: {cause}", "port") from None


def _keep_node_running(plan: NodePlan, token: str | None, say: Say) -> None:
    last_reason, starts = None, FailedStarts()

    def run_node() -> None:
        nonlocal plan, last_reason
        node = NodeProcess("workers.cluster.node", plan, token, longest_silence=None)
        with closing(node):
            for message in node.messages():
                match message:
                    case Started(head, cpus):
                        starts.succeeded()
                        role = "Joined the head" if plan.head else "The head is ready"
                        say(f"{role} at {head}, with {cpus} CPU{'s' * (cpus != 1)}.")
                        if message.warning:
                            say(message.warning)
                        if not plan.head and head.host == LOOPBACK:
                            say("Only this machine can join it. For others, give --host.")
                        # A head that took a free port must come back on the same one.
                        plan, last_reason = replace(plan, port=head.port), None
                    case Stopped(reason) if starts.is_lasting(message):
                        raise LastingFault(f"Ray cannot start: {reason}")
                    case Stopped(reason) if reason != last_reason:
                        say(f"Ray is down: {reason}. Trying again.")
                        last_reason = reason

    keep_running(run_node, stopping=threading.Event())
