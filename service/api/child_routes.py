"""The routes whose replies a child process computes: a snapshot, and the chunks' own values."""

from dataclasses import replace
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from service.api import child_jobs, children
from service.api.dependencies import LARGEST_INDEX, FoundIndex, FoundSweep, TheDatabase
from service.api.responses import respond
from service.errors import Conflict
from service.store import chunks, reading, sweeps
from service.store.database import Database
from simcore.sampling.lengths import ALL_FULL
from simcore.sampling.stopping import DEFAULT_MAX_CHUNKS
from sweepspec.replies import ChunksPage, ThinnedSnapshot

SNAPSHOT_ADVICE = "use `chemosweep snapshot`, which has no time limit"
CHUNKS_ADVICE = "ask for fewer chunks with `limit`, or look for an endless loop in your formulas"
LARGEST_PAGE = DEFAULT_MAX_CHUNKS

router = APIRouter(prefix="/v1/sweeps/{sweep_id}/points/{index}", tags=["results"])


@router.get("/snapshot", response_model=ThinnedSnapshot)
async def snapshot(sweep: FoundSweep, index: FoundIndex, request: Request) -> Response:
    """The field, searchers and recent paths of one run. 409 if it fails or takes too long."""
    sweep.require_model()
    point = replace(sweep.spec.point(index), measure=(), lengths=ALL_FULL)
    # Like a snapshot, a full-length run goes through the whole warm-up.
    seconds = point.series("full")[0].cost().cpu_seconds
    if seconds > children.TIME_LIMIT_SECONDS:
        raise Conflict(f"a run of this point takes about {seconds:.0f} s; {SNAPSHOT_ADVICE}")
    job = partial(child_jobs.snapshot, point.model, point.params, point.seed)
    picture = await request.app.state.snapshots.call(job, request.is_disconnected)
    return Response(picture, media_type="application/json")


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
    page = await request.app.state.chunk_values.call(job, request.is_disconnected)
    return Response(page, media_type="application/json")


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
