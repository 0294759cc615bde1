"""Keeps this machine in a cluster, as its head or as a worker, until it is interrupted."""

import socket
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import NoReturn

from simcore import InputError
from workers.addresses import Address, own_address
from workers.child import RayChild, next_delay
from workers.messages import NodePlan, Started, Stopped
from workers.tokens import token_for_head, token_for_joining, token_path

Report = Callable[[str], None]


def run_head(*, host: str, port: int, cpus: int, report: Report) -> NoReturn:
    address = Address(own_address(host), port)
    _check_free(address)
    token, is_new = token_for_head()
    if is_new:
        report(f"Saved a new token in {token_path()}. The service and every worker need a copy.")
    _stay(NodePlan(host=address.host, port=port, cpus=cpus), token, report)


def run_worker(*, address: str, host: str | None, cpus: int | None, report: Report) -> NoReturn:
    head = Address.parse(address)
    plan = NodePlan(head=head, host=own_address(host) if host else None, cpus=cpus)
    _stay(plan, token_for_joining(), report)


def _check_free(address: Address) -> None:
    """Ray would take half a minute to find out, talking to whatever holds the port."""
    try:
        socket.create_server((address.host, address.port)).close()
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise InputError(f"cannot listen on {address}: {cause}", "port") from None


def _stay(plan: NodePlan, token: str | None, report: Report) -> NoReturn:
    delay, last_reason = 0.0, None
    while True:
        began = time.monotonic()
        with closing(RayChild(plan, token)) as child:
            for message in child.messages():
                match message:
                    case Started(head, cpus):
                        role = "Joined the head" if plan.head else "The head is ready"
                        report(f"{role} at {head}, with {cpus} CPU{'s' * (cpus != 1)}.")
                        # A head that took a free port must come back on the same one.
                        plan, last_reason = replace(plan, port=head.port), None
                    case Stopped(reason, needs_user=True):
                        raise InputError(reason)
                    case Stopped(reason) if reason != last_reason:
                        report(f"Ray is down: {reason}. Trying again.")
                        last_reason = reason
        delay = next_delay(delay, time.monotonic() - began)
        time.sleep(delay)
