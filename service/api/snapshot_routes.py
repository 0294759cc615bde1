"""The snapshot route. A child process runs the model, so compiled code never enters the API."""

import asyncio
import json
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fastapi import APIRouter, Request, Response

from service.api.dependencies import FoundIndex, FoundSweep
from service.errors import Conflict
from simcore.sampling.lengths import ALL_FULL
from simcore.sampling.points import Point
from simcore.usercode.loaded import active
from sweepspec.replies import ThinnedSnapshot
from workers.processes import ONE_THREAD, PYTHON, child_environment, handing_down

# The first snapshot of a model may have to compile its kernels.
TIME_LIMIT_SECONDS = 120.0
_KEPT_SNAPSHOTS = 16
_CHILD = Path(__file__).with_name("snapshot_child.py")
_ADVICE = "use `chemosweep snapshot`, which has no time limit"

router = APIRouter(tags=["results"])


class SnapshotCache:
    """Takes one snapshot at a time, and keeps the latest ones."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._kept: dict[str, bytes] = {}

    async def get(self, point: Point, request: Request) -> bytes:
        if point.key in self._kept:
            return self._kept[point.key]
        # Like a snapshot, a full-length run goes through the whole warm-up.
        seconds = point.series("full")[0].cost().cpu_seconds
        if seconds > TIME_LIMIT_SECONDS:
            raise Conflict(f"a run of this point takes about {seconds:.0f} s; {_ADVICE}")
        try:
            async with asyncio.timeout(TIME_LIMIT_SECONDS), self._lock:
                if point.key not in self._kept:
                    if await request.is_disconnected():
                        raise Conflict("nobody is waiting for this snapshot any more")
                    self._kept[point.key] = await _run_child(point)
                if len(self._kept) > _KEPT_SNAPSHOTS:
                    del self._kept[next(iter(self._kept))]
                return self._kept[point.key]
        except TimeoutError:
            raise Conflict(f"no snapshot within {TIME_LIMIT_SECONDS:g} s; {_ADVICE}") from None


async def _run_child(point: Point) -> bytes:
    arguments = {"model": point.model, "params": point.params, "seed": point.seed}
    # The child ends when its input closes, and `communicate` would close a pipe of its own.
    read_end, write_end = os.pipe()
    try:
        with handing_down(active().packed) as plugins:
            child = await asyncio.create_subprocess_exec(
                *(*PYTHON, str(_CHILD), json.dumps(arguments), *map(str, plugins)),
                stdin=read_end,
                stdout=asyncio.subprocess.PIPE,
                stderr=asyncio.subprocess.PIPE,
                env=child_environment() | ONE_THREAD,
                pass_fds=plugins,
            )
        try:
            output, errors = await child.communicate()
        finally:
            if child.returncode is None:
                with suppress(ProcessLookupError):
                    child.kill()
                await child.wait()
    finally:
        os.close(read_end)
        os.close(write_end)
    if child.returncode != 0:
        last_line = errors.decode(errors="replace").strip().rpartition("\n")[2][:300]
        raise Conflict(f"the snapshot failed: {last_line or f'exit status {child.returncode}'}")
    return output


@router.get("/v1/sweeps/{sweep_id}/points/{index}/snapshot", response_model=ThinnedSnapshot)
async def snapshot(sweep: FoundSweep, index: FoundIndex, request: Request) -> Response:
    """The field, searchers and recent paths of one run. 409 if it fails or takes too long."""
    sweep.require_model()
    point = replace(sweep.spec.point(index), measure=(), lengths=ALL_FULL)
    picture = await request.app.state.snapshots.get(point, request)
    return Response(picture, media_type="application/json")
