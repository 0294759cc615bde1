"""The Ray driver: one loop that takes the pool's orders and Ray's replies and acts on them."""

import queue
import time
from contextlib import suppress

from workers.dispatch import Dispatcher
from workers.jobs import PoolStatus
from workers.messages import Channel, DriverPlan, Expect, Outcomes, Started, Submit, Withdraw
from workers.node import RunningNode, in_background, owner_channel, run_to_the_end
from workers.ray_actors import (
    NODE_GONE,
    Answered,
    Died,
    Greeted,
    NodesSeen,
    RayActors,
    connect,
    live_nodes,
)
from workers.roster import Roster

_TICK_SECONDS = 0.1
_NODE_POLL_SECONDS = 1.0
_REPORT_SECONDS = 1.0


class Driver:
    def __init__(self, channel: Channel, plan: DriverPlan) -> None:
        self._channel = channel
        self._events: queue.SimpleQueue[object] = queue.SimpleQueue()
        actors = RayActors(self._events.put)
        self._roster = Roster(actors, plan)
        self._dispatcher = Dispatcher(actors, self._roster)
        self._backlog = 0
        self._reported: PoolStatus | None = None
        self._next_report = 0.0

    def run(self) -> None:
        self._roster.nodes = live_nodes().nodes
        in_background(self._channel, self._relay_orders)
        in_background(self._channel, self._poll_nodes)
        next_tick = 0.0
        while True:
            with suppress(queue.Empty):
                self._handle(self._events.get(timeout=max(0.0, next_tick - time.monotonic())))
                for _ in range(self._events.qsize()):
                    self._handle(self._events.get_nowait())
            now = time.monotonic()
            self._dispatcher.feed(now)
            if now >= next_tick:
                self._tick(now)
                next_tick = now + _TICK_SECONDS
            if outcomes := self._dispatcher.take_outcomes():
                self._channel.send(Outcomes(outcomes))

    def _relay_orders(self) -> None:
        while (order := self._channel.receive()) is not None:
            self._events.put(order)

    def _poll_nodes(self) -> None:
        while True:
            time.sleep(_NODE_POLL_SECONDS)
            self._events.put(live_nodes())

    def _handle(self, event: object) -> None:
        now = time.monotonic()
        members = self._roster.members
        # Replies of actors that were dismissed meanwhile match no case.
        match event:
            case Submit(jobs):
                self._dispatcher.submit(jobs)
            case Withdraw(ids):
                self._dispatcher.withdraw(ids, now)
            case Expect(backlog):
                self._backlog = backlog
            case Greeted(number, greeting) if number in members:
                self._roster.welcome(members[number], greeting)
            case Answered(number, answers) if number in members:
                self._dispatcher.answered(members[number], answers, now)
            case Died(number, cause, with_its_node) if number in members:
                if not members[number].greeting:
                    self._roster.failed_to_start(cause, now)
                self._dispatcher.died(members[number], cause, with_its_node=with_its_node)
            case NodesSeen(nodes):
                for member in self._roster.on_nodes(self._roster.nodes.keys() - nodes.keys()):
                    self._dispatcher.died(member, NODE_GONE, with_its_node=True)
                self._roster.nodes = nodes

    def _tick(self, now: float) -> None:
        self._dispatcher.kill_overdue(now)
        jobs = self._dispatcher.open_jobs
        # A backlog without jobs is the last word of a scheduler that has stopped.
        self._roster.resize(jobs + self._backlog if jobs else 0, now)
        status = self._roster.status(has_work=jobs > 0)
        if status != self._reported or now >= self._next_report:
            self._channel.send(status)
            self._reported, self._next_report = status, now + _REPORT_SECONDS


def _serve(channel: Channel) -> None:
    plan = channel.receive()
    if isinstance(plan, DriverPlan):
        node = RunningNode(plan.node)
        in_background(channel, node.watch)
        connect(node)
        channel.send(Started(node.head, node.cpus))
        Driver(channel, plan).run()


if __name__ == "__main__":
    _channel = owner_channel()
    run_to_the_end(_channel, lambda: _serve(_channel))
