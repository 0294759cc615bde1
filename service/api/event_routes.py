"""Server-sent events. They are read from the database, so any API process can resume a stream."""

import asyncio
import time
from collections.abc import AsyncIterator
from dataclasses import dataclass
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
from sweepspec.replies import ENDED, Refusal
from sweepspec.reply_base import json_text

router = APIRouter(tags=["results"])

POLL_SECONDS = 0.25
# A new stream reads the database more often, so that a short sweep's end is not reported late.
_FIRST_POLL_SECONDS, _POLL_SHARE_OF_AGE = 0.03, 0.01
KEEPALIVE_SECONDS = 5.0
POINTS_PER_READ = 500
_LARGEST_REVISION = 2**63 - 1


@dataclass
class _Subscription:
    """What one client has been sent so far. A point that changed twice is sent only once."""

    database: Database
    sweep_id: str
    revision: int
    status: str = ""
    behind: bool = False
    ended: bool = False

    def read(self) -> str:
        with self.database.read() as connection:
            sweep, changed = sweeps.get(connection, self.sweep_id), []
            status = json_text(sweep_status(sweep, schedulers.present(connection)))
            if sweep.revision > self.revision:
                changed = reading.changed(
                    connection, sweep, after=self.revision, limit=POINTS_PER_READ
                )
        events = [
            f"id: {revision}\nevent: point\ndata: {json_text(point)}\n\n"
            for revision, point in changed
        ]
        self.behind = len(changed) == POINTS_PER_READ
        self.revision = changed[-1][0] if self.behind else sweep.revision
        self.ended = sweep.state in ENDED and not self.behind
        # Clients hang up when they hear of the end, so that must come after the last point.
        if status != self.status and (self.ended or sweep.state not in ENDED):
            self.status = status
            events.append(f"event: sweep\ndata: {status}\n\n")
        return "".join(events)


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
) -> StreamingResponse:
    """`point` and `sweep` events from a revision on, until the sweep has ended."""
    subscription = _Subscription(database, sweep.id, last_event_id or after)
    return StreamingResponse(
        _stream(subscription, request.app.state),
        media_type="text/event-stream",
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
    )


async def _stream(subscription: _Subscription, service: State) -> AsyncIterator[str]:
    opened = last_sent = time.monotonic()
    while not service.stopping.is_set():
        fault = service.fault
        try:
            text = await run_in_threadpool(subscription.read)
        except NotFound:
            return
        except Unavailable:
            text, subscription.behind = "", False
        except Fatal as error:
            text, subscription.behind, fault = "", False, error
        if text or time.monotonic() > last_sent + KEEPALIVE_SECONDS:
            yield text or ": waiting\n\n"
            last_sent = time.monotonic()
        if subscription.ended:
            return
        if not subscription.behind:
            if fault:
                refusal = Refusal(detail=printable(redact(str(fault))), field=None)
                yield f"event: fault\ndata: {json_text(refusal)}\n\n"
                return
            pause = max(_FIRST_POLL_SECONDS, _POLL_SHARE_OF_AGE * (time.monotonic() - opened))
            await asyncio.sleep(min(pause, POLL_SECONDS))
