"""The snapshot route. A child process runs the model, so compiled code never enters the API."""

import asyncio
import json
import os
from collections import OrderedDict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from service.api.dependencies import FoundIndex, FoundSweep
from service.errors import Conflict
from simcore.sampling.lengths import SCOUT_POSITION
from simcore.sampling.points import Point
from simcore.usercode.active import active
from workers.processes import ONE_THREAD, PYTHON, child_environment, handing_down

# The first snapshot of a model may have to compile its kernels.
TIME_LIMIT_SECONDS = 120.0
_KEPT_SNAPSHOTS = 16
# Run as a file, since importing this package would load the whole API.
_CHILD = Path(__file__).with_name("snapshot_child.py")
_ADVICE = "use `chemosweep snapshot`, which has no time limit"

# Not a tuple: some OpenAPI tools cannot read the schema of one.
_Place = Annotated[list[float], Field(min_length=2, max_length=2)]

router = APIRouter(tags=["results"])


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
    solid: list[list[bool]] | None = Field(
        None, description="The walls, if any, in cells as `field`"
    )


class Photographer:
    """Takes one snapshot at a time, and keeps the latest."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._kept: OrderedDict[str, bytes] = OrderedDict()

    async def snapshot(self, point: Point, request: Request) -> bytes:
        if point.key in self._kept:
            return self._kept[point.key]
        # Like a snapshot, that chunk goes through the whole warm-up.
        seconds = point.runs(SCOUT_POSITION)[0].series.cost().cpu_seconds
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
    # The child ends when its input closes, and `communicate` would close a pipe of its own.
    lifeline, held_end = os.pipe()
    try:
        with handing_down(active().packed) as plugins:
            child = await asyncio.create_subprocess_exec(
                *(*PYTHON, str(_CHILD), json.dumps(order), *map(str, plugins)),
                stdin=lifeline,
                stdout=asyncio.subprocess.PIPE,
                stderr=asyncio.subprocess.PIPE,
                env=child_environment() | ONE_THREAD,
                pass_fds=plugins,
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
    point = replace(sweep.spec.point(index), measure=(), begins_short=False)
    picture = await request.app.state.photographer.snapshot(point, request)
    return Response(picture, media_type="application/json")
