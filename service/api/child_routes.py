"""The routes whose replies a child process computes: a snapshot, and the chunks' own values."""

import asyncio
import hashlib
import pickle
import threading
from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from service.api import child_jobs
from service.api.dependencies import LARGEST_INDEX, FoundIndex, FoundSweep, TheDatabase
from service.api.responses import respond
from service.children import CHILDREN
from service.errors import CallFailed, Conflict, TookTooLong
from service.store import chunks, reading, sweeps
from service.store.database import Database
from simcore.sampling.stopping import DEFAULT_MAX_CHUNKS
from simcore.usercode.loaded import active
from sweepspec.replies import ChunksPage, ThinnedSnapshot

# The first snapshot of a model may have to compile its kernels.
TIME_LIMIT_SECONDS = 120.0
_KEPT_REPLIES = 16
CHUNKS_ADVICE = "ask for fewer chunks with `limit`, or look for an endless loop in your formulas"
LARGEST_PAGE = DEFAULT_MAX_CHUNKS

router = APIRouter(prefix="/v1/sweeps/{sweep_id}/points/{index}", tags=["results"])


class KeptReplies:
    """Has one reply computed at a time, and keeps the latest.

    For error messages, `what` names a reply, and `advice` says what to do if it takes too long.
    """

    def __init__(self, what: str, advice: str) -> None:
        self._what, self._advice = what, advice
        self._lock = asyncio.Lock()
        self._kept: dict[bytes, str] = {}

    async def get(self, function: Callable[[], object], request: Request) -> Response:
        """What the function returns in a child process, as JSON."""
        job, plugins = partial(child_jobs.as_json, function), active().packed
        key = hashlib.sha256(pickle.dumps((plugins, job))).digest()
        if (text := self._kept.get(key)) is None:
            async with self._lock:
                if await request.is_disconnected():
                    raise Conflict(f"nobody is waiting for the {self._what} any more")
                compute = partial(self._compute, job, plugins, request.app.state.stopping)
                text = self._kept.get(key) or await run_in_threadpool(compute)
                self._kept[key] = text
                if len(self._kept) > _KEPT_REPLIES:
                    del self._kept[next(iter(self._kept))]
        return Response(text, media_type="application/json")

    def _compute(self, job: Callable[[], str], plugins: bytes, stopping: threading.Event) -> str:
        try:
            return CHILDREN.call(job, plugins, TIME_LIMIT_SECONDS, stopping.is_set)
        except TookTooLong:
            problem = f"no {self._what} within {TIME_LIMIT_SECONDS:g} s"
            raise Conflict(f"{problem}; {self._advice}") from None
        except CallFailed as failure:
            cause = str(failure).partition("\n")[0][:300]
            raise Conflict(f"the {self._what} failed: {cause}") from None


@router.get("/snapshot", response_model=ThinnedSnapshot)
async def snapshot(sweep: FoundSweep, index: FoundIndex, request: Request) -> Response:
    """The field, searchers and recent paths of one run. 409 if it fails or takes too long."""
    sweep.require_model()
    job = partial(child_jobs.snapshot, sweep.spec.only(index), TIME_LIMIT_SECONDS)
    snapshots: KeptReplies = request.app.state.snapshots
    return await snapshots.get(job, request)


@router.get("/chunks", response_model=ChunksPage)
async def chunk_values(
    sweep_id: str,
    index: FoundIndex,
    database: TheDatabase,
    request: Request,
    after: Annotated[int, Query(ge=-1, le=LARGEST_INDEX)] = -1,
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE)] = LARGEST_PAGE,
) -> Response:
    """Each chunk's own value of each observable; pass `next` back as `after`.

    409 if the service lacks the sweep's model or plug-ins, whose formulas give the values.
    """
    job = await run_in_threadpool(_job_or_empty_page, database, sweep_id, index, after, limit)
    if isinstance(job, ChunksPage):
        return respond(job)
    pages: KeptReplies = request.app.state.chunk_values
    return await pages.get(job, request)


def _job_or_empty_page(
    database: Database, sweep_id: str, index: int, after: int, limit: int
) -> partial[ChunksPage] | ChunksPage:
    with database.read() as connection:
        sweep = sweeps.get(connection, sweep_id)
        [result] = reading.page(connection, sweep, [index])
        positions = range(result.chunks)[after + 1 :][:limit]
        if not positions:
            return ChunksPage.empty(result)
        if problem := sweep.model_problem():
            raise Conflict(f"the chunks' values need the sweep's formulas, but {problem}")
        point, tallies, set_aside = chunks.read(connection, sweep, index, positions)
    return partial(
        child_jobs.chunks_page, point, tallies, result.estimates, result.chunks, set_aside
    )
