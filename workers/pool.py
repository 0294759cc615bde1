"""The pool that a scheduler holds: jobs in, outcomes out, and Ray restarted whenever it ends."""

import logging
import threading
import time
from collections.abc import Iterable
from contextlib import closing

from simcore.registry import all_models
from workers.addresses import Address
from workers.child import RayChild, next_delay
from workers.jobs import Failed, Job, JobId, Outcome, PoolStatus
from workers.messages import (
    DriverPlan,
    Expect,
    NodePlan,
    Outcomes,
    Started,
    Stopped,
    Submit,
    Withdraw,
)
from workers.tokens import new_token, token_for_joining

logger = logging.getLogger(__name__)


class RayPool:
    """A `Pool` on the cluster whose head is at `address`, or else on a private, local Ray.

    `workers` caps the actors; by default there is one per CPU. An actor that has had no work for
    `idle_seconds` is freed. Any thread may call any method.
    """

    def __init__(
        self, *, address: str | None = None, workers: int | None = None, idle_seconds: float = 30.0
    ) -> None:
        head = None if address is None else Address.parse(address)
        self._plan = DriverPlan(
            node=NodePlan(head=head, cpus=0 if head else workers),
            most_actors=workers,
            # The local node is this very installation.
            models={name: model.version for name, model in all_models().items()} if head else {},
            idle_seconds=idle_seconds,
        )
        self._changed = threading.Condition()
        self._open: dict[JobId, Job] = {}
        self._outcomes: dict[JobId, Outcome] = {}
        self._backlog = 0
        self._status = PoolStatus()
        self._child: RayChild | None = None
        self._connected = False
        self._stays_connected = False
        self._closed = False
        self._supervisor = threading.Thread(target=self._supervise, name="ray-pool", daemon=True)
        self._supervisor.start()

    def connect(self) -> None:
        """Start or join Ray now and after every loss, so that `status` lists nodes without work."""
        with self._changed:
            self._stays_connected = True
            self._changed.notify_all()

    def submit(self, jobs: Iterable[Job]) -> None:
        with self._changed:
            if self._closed:
                raise RuntimeError("the pool is closed")
            fresh = {
                job.id: job
                for job in jobs
                if job.id not in self._open and job.id not in self._outcomes
            }
            if fresh:
                self._open |= fresh
                self._order(Submit(list(fresh.values())))
                self._changed.notify_all()

    def collect(self, timeout: float) -> list[Outcome]:
        with self._changed:
            self._changed.wait_for(lambda: self._outcomes or self._closed, timeout)
            outcomes, self._outcomes = self._outcomes, {}
        return list(outcomes.values())

    def withdraw(self, ids: Iterable[JobId]) -> None:
        with self._changed:
            unwanted = list(ids)
            for job_id in unwanted:
                self._outcomes.pop(job_id, None)
            if running := [job_id for job_id in unwanted if self._open.pop(job_id, None)]:
                self._order(Withdraw(running))

    def expect(self, backlog: int) -> None:
        with self._changed:
            if backlog != self._backlog:
                self._backlog = backlog
                self._order(Expect(backlog))

    def status(self) -> PoolStatus:
        with self._changed:
            if self._open or self._stays_connected:
                return self._status
            return PoolStatus(self._status.slots, None, self._status.nodes)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            if self._child:
                self._child.interrupt()
            self._changed.notify_all()
        self._supervisor.join()

    def _order(self, message: object) -> None:
        if self._child and self._connected:
            self._child.send(message)

    def _supervise(self) -> None:
        delay = 0.0
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed, delay)
                self._changed.wait_for(lambda: self._closed or self._open or self._stays_connected)
                if self._closed:
                    return
                if not self._status.waiting_reason:
                    self._status = PoolStatus(waiting_reason="Ray is starting")
            began = time.monotonic()
            try:
                self._run_driver()
            except Exception as error:
                # Such as a missing token or a full disk. Without this thread jobs wait for ever.
                self._receive(Stopped(str(error)))
            delay = next_delay(delay, time.monotonic() - began)

    def _run_driver(self) -> None:
        token = token_for_joining() if self._plan.node.head else new_token()
        with closing(RayChild(self._plan, token)) as child:
            with self._changed:
                if self._closed:
                    return
                self._child = child
            for message in child.messages():
                self._receive(message)

    def _receive(self, message: object) -> None:
        with self._changed:
            match message:
                case Started(head):
                    logger.info("Connected to Ray at %s", head)
                    self._connected = True
                    self._order(Expect(self._backlog))
                    self._order(Submit(list(self._open.values())))
                case Outcomes(outcomes):
                    self._conclude(outcomes)
                case PoolStatus():
                    _log_changes(self._status, message)
                    self._status = message
                case Stopped(reason):
                    self._lose_driver(f"Ray is down: {reason}")

    def _lose_driver(self, reason: str) -> None:
        if not self._closed:
            if reason != self._status.waiting_reason:
                logger.warning("%s. Trying again.", reason)
            if self._connected:
                self._conclude([Failed(job, "lost", reason) for job in self._open.values()])
        self._child, self._connected = None, False
        self._status = PoolStatus(waiting_reason=reason)

    def _conclude(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            if self._open.pop(outcome.job.id, None):
                self._outcomes[outcome.job.id] = outcome
        self._changed.notify_all()


def _log_changes(before: PoolStatus, after: PoolStatus) -> None:
    known = {node.id: node for node in before.nodes}
    for node in after.nodes:
        earlier = known.pop(node.id, None)
        if earlier is None:
            logger.info("Node %.8s on %s joined with %d CPUs", node.id, node.host, node.cpus)
        if node.refusal and not (earlier and earlier.refusal):
            logger.warning("Node %.8s on %s is refused: %s", node.id, node.host, node.refusal)
    for node in known.values():
        logger.warning("Node %.8s on %s left", node.id, node.host)
