"""The snapshot route. A child process runs the model, so compiled code never enters the API."""

import asyncio
import json
import os
import sys
from collections import OrderedDict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from service.api.dependencies import FoundIndex, FoundSweep
from service.errors import Conflict
from simcore.chunks import Point, chunk_cost

# The first snapshot of a model may have to compile its kernels.
TIME_LIMIT_SECONDS = 120.0
_KEPT_SNAPSHOTS = 16
_CHILD = Path(__file__).with_name("snapshot_child.py")
_ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_ADVICE = "use `chemosweep snapshot`, which has no time limit"

# Not a tuple: some OpenAPI tools cannot read the schema of one.
_Place = Annotated[list[float], Field(min_length=2, max_length=2)]

router = APIRouter()


class SnapshotReply(BaseModel):
    """One run of a point after its warm-up, thinned to what a screen can show."""

    box: float = Field(description="Side of the periodic box")
    searchers: int = Field(description="How many there are; `positions` may hold fewer")
    positions: list[_Place]
    headings: list[float] = Field(description="In radians")
    paths: list[list[_Place]] = Field(description="Per searcher, oldest first")
    field: list[list[float]] | None = Field(description="Indexed [x][y]; coarsened if large")
    field_origin: float = Field(description="Where the field's first cell begins, in x and in y")
    field_name: str


class Photographer:
    """Takes one snapshot at a time, and keeps the latest."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._kept: OrderedDict[str, bytes] = OrderedDict()

    async def snapshot(self, point: Point, request: Request) -> bytes:
        if point.key in self._kept:
            return self._kept[point.key]
        seconds = chunk_cost(point).cpu_seconds
        if seconds > TIME_LIMIT_SECONDS:
            raise Conflict(f"a run of this point takes about {seconds:.0f} s; {_ADVICE}")
        try:
            async with asyncio.timeout(TIME_LIMIT_SECONDS), self._turn:
                if point.key not in self._kept:
                    if await request.is_disconnected():
                        raise Conflict("nobody is waiting for this snapshot any more")
                    self._kept[point.key] = await _run_child(point)
                if len(self._kept) > _KEPT_SNAPSHOTS:
                    self._kept.popitem(last=False)
                return self._kept[point.key]
        except TimeoutError:
            raise Conflict(f"no snapshot within {TIME_LIMIT_SECONDS:g} s; {_ADVICE}") from None


async def _run_child(point: Point) -> bytes:
    order = {"model": point.model, "params": point.params, "seed": point.seed}
    lifeline, held_end = os.pipe()
    try:
        # -P keeps the current directory, with a user's own modules, off the import path.
        child = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", _CHILD, json.dumps(order)),
            stdin=lifeline,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
        )
        try:
            output, complaints = await child.communicate()
        finally:
            if child.returncode is None:
                with suppress(ProcessLookupError):
                    child.kill()
                await child.wait()
    finally:
        os.close(lifeline)
        os.close(held_end)
    if child.returncode != 0:
        last_line = complaints.decode(errors="replace").strip().rpartition("\n")[2][:300]
        raise Conflict(f"the snapshot failed: {last_line or f'exit status {child.returncode}'}")
    return output


@router.get("/v1/sweeps/{sweep_id}/points/{index}/snapshot", response_model=SnapshotReply)
async def snapshot(sweep: FoundSweep, index: FoundIndex, request: Request) -> Response:
    """The field, searchers and recent paths of one run. 409 if it fails or takes too long."""
    sweep.require_model()
    if not hasattr(request.app.state, "photographer"):
        request.app.state.photographer = Photographer()
    point = replace(sweep.spec.point(index), measure=())
    picture = await request.app.state.photographer.snapshot(point, request)
    return Response(picture, media_type="application/json")
