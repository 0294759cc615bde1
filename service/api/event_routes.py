"""Server-sent events. They are read from the database, so any API process can resume a stream."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import State

from service.api.dependencies import FoundSweep, TheDatabase
from service.api.responses import sweep_status
from service.errors import Fatal, NotFound, Unavailable
from service.logs import printable, redact
from service.store import reading, schedulers, sweeps
from service.store.database import Database
from service.store.records import ACTIVE, SweepRecord
from sweepspec.replies import ENDED, PointResult, Refusal, SweepStatus
from sweepspec.reply_base import json_text

router = APIRouter(tags=["results"])

POLL_SECONDS = 0.25
# A new stream makes the polls more frequent, so that a short sweep's end is not reported late.
_FIRST_POLL_SECONDS, _POLL_SHARE_OF_AGE = 0.03, 0.02
KEEPALIVE_SECONDS, _KEEPALIVE = 5.0, ": waiting\n\n"
POINTS_PER_READ = 500
_LARGEST_REVISION = 2**63 - 1


@dataclass(eq=False)
class _Subscription:
    """What one client has been sent so far. A point that changed twice is sent only once."""

    database: Database
    sweep_id: str
    revision: int
    has_points: bool
    status: SweepStatus | None = None
    behind: bool = False
    ended: bool = False
    opened_at: float = field(default_factory=time.monotonic)
    #: Set by the poller, which leaves the sweep's status in `polled` if it could read it.
    woken: asyncio.Event = field(default_factory=asyncio.Event)
    polled: SweepStatus | None = None

    async def news(self) -> str:
        """The events that are due. The database is read only for what the poller cannot tell."""
        polled, self.polled = self.polled, None
        if polled and not self.behind:
            lacks_points = self.has_points and polled.revision > self.revision
            # A poll may be older than this stream's own last read.
            if polled.revision >= self.revision and not lacks_points:
                return self._events(polled, [])
        return await run_in_threadpool(self._read)

    def _read(self) -> str:
        with self.database.read() as connection:
            sweep, changed = sweeps.get(connection, self.sweep_id), []
            if self.has_points and sweep.revision > self.revision:
                changed = reading.changed(
                    connection, sweep, after=self.revision, limit=POINTS_PER_READ
                )
            status = sweep_status(sweep, schedulers.present(connection))
        return self._events(status, changed)

    def _events(self, status: SweepStatus, changed: list[tuple[int, PointResult]]) -> str:
        events = [
            f"id: {revision}\nevent: point\ndata: {json_text(point)}\n\n"
            for revision, point in changed
        ]
        self.behind = len(changed) == POINTS_PER_READ
        self.revision = changed[-1][0] if self.behind else status.revision
        self.ended = status.state in ENDED and not self.behind
        # Clients hang up when they hear of the end, so that must come after the last point.
        if status != self.status and (self.ended or status.state not in ENDED):
            self.status = status
            events.append(f"event: sweep\ndata: {json_text(status)}\n\n")
        return "".join(events)


class Poller:
    """Reads the status of all followed sweeps at once, and wakes only the streams with news."""

    def __init__(self, service: State) -> None:
        self._service = service
        self._subscriptions: set[_Subscription] = set()
        self._sweeps: dict[str, SweepRecord] = {}
        self._task: asyncio.Task[None] | None = None
        self._joined = asyncio.Event()

    @contextmanager
    def polling(self, subscription: _Subscription) -> Iterator[None]:
        if not self._task or self._task.done():
            # An event belongs to the first loop that waits for it.
            self._joined = asyncio.Event()
            self._task = asyncio.create_task(self._poll())
        self._subscriptions.add(subscription)
        self._joined.set()
        try:
            yield
        finally:
            self._subscriptions.remove(subscription)

    async def _poll(self) -> None:
        while self._subscriptions:
            await self._pause()
            listening = list(self._subscriptions)
            try:
                found = await run_in_threadpool(self._read, {each.sweep_id for each in listening})
            except Unavailable:
                if not self._must_end():
                    continue
                found = {}
            except Exception:
                # Each stream then reads for itself, and only those that meet the error end.
                found = {}
            must_end = self._must_end()
            for each in listening:
                status = found.get(each.sweep_id)
                if must_end or status is None or status != each.status:
                    each.polled = status
                    each.woken.set()
        self._sweeps = {}

    def _must_end(self) -> bool:
        return bool(self._service.stopping.is_set() or self._service.fault)

    async def _pause(self) -> None:
        now, pause = time.monotonic(), POLL_SECONDS
        for each in self._subscriptions:
            # A sweep that nobody works on is not about to end.
            if not each.status or (each.status.attended and each.status.state in ACTIVE):
                pause = min(pause, _POLL_SHARE_OF_AGE * (now - each.opened_at))
        self._joined.clear()
        if pause <= _FIRST_POLL_SECONDS or await _is_set_within(self._joined, pause):
            await asyncio.sleep(_FIRST_POLL_SECONDS)

    def _read(self, sweep_ids: set[str]) -> dict[str, SweepStatus]:
        with self._service.database.read() as connection:
            self._sweeps = sweeps.refreshed(connection, sweep_ids, self._sweeps)
            is_any_active = any(sweep.state in ACTIVE for sweep in self._sweeps.values())
            present = schedulers.present(connection) if is_any_active else []
        return {sweep.id: sweep_status(sweep, present) for sweep in self._sweeps.values()}


@router.get(
    "/v1/sweeps/{sweep_id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}},
)
async def events(
    request: Request,
    sweep: FoundSweep,
    database: TheDatabase,
    after: Annotated[int, Query(ge=0, le=_LARGEST_REVISION)] = 0,
    last_event_id: Annotated[int, Header(ge=0, le=_LARGEST_REVISION)] = 0,
    points: Annotated[bool, Query(description="Without them, only `sweep` events are sent")] = True,
) -> StreamingResponse:
    """`point` and `sweep` events from a revision on, until the sweep has ended."""
    subscription = _Subscription(database, sweep.id, last_event_id or after, points)
    return StreamingResponse(
        _stream(subscription, request.app.state),
        media_type="text/event-stream",
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
    )


async def _stream(subscription: _Subscription, service: State) -> AsyncIterator[str]:
    with service.poller.polling(subscription):
        last_sent = time.monotonic()
        while not service.stopping.is_set():
            fault = service.fault
            subscription.woken.clear()
            try:
                text = await subscription.news()
            except NotFound:
                return
            except Unavailable:
                text, subscription.behind, subscription.status = "", False, None
            except Fatal as error:
                text, subscription.behind, fault = "", False, error
            if text or time.monotonic() > last_sent + KEEPALIVE_SECONDS:
                yield text or _KEEPALIVE
                last_sent = time.monotonic()
            if subscription.ended:
                return
            if subscription.behind:
                continue
            if fault:
                refusal = Refusal(detail=printable(redact(str(fault))), field=None)
                yield f"event: fault\ndata: {json_text(refusal)}\n\n"
                return
            while not await _is_set_within(subscription.woken, KEEPALIVE_SECONDS):
                yield _KEEPALIVE
                last_sent = time.monotonic()


async def _is_set_within(event: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    return event.is_set()
