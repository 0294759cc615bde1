"""Routes that submit, list, change and delete sweeps."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Connection

from service.api.dependencies import (
    LARGEST_INDEX,
    Body,
    Brief,
    FoundSweep,
    TheDatabase,
    TheSettings,
)
from service.api.openapi import request_body
from service.api.responses import brief_sweep, respond, running_work, whole_sweep
from service.planning import checked_preview, checked_spec, planned_points
from service.store import deletion, life_cycle, schedulers, sweeps
from service.store.database import Database
from service.store.records import ACTIVE, SweepRecord, to_text
from simcore import InputError
from simcore.errors import quote, unknown
from sweepspec.replies import BriefSweep, BriefSweepsPage, Preview, Sweep, SweepsPage
from sweepspec.reply_base import json_pieces
from sweepspec.spec import parse_name, parse_priority, parse_stop

router = APIRouter(prefix="/v1/sweeps", tags=["sweeps"])

_SWEEP = Sweep | BriefSweep
_PREVIEWED_AT_ONCE = 2000
_CHANGEABLE = ("name", "stop", "priority")


@router.post("", status_code=201, response_model=_SWEEP, openapi_extra=request_body("SweepFile"))
def submit(
    request: Request,
    body: Body,
    database: TheDatabase,
    settings: TheSettings,
    idempotency_key: Annotated[str, Header(max_length=255)] = "",
    reuse: bool = False,
    brief: Brief = False,
) -> Response:
    """Store a sweep. A repeated request with the same Idempotency-Key gives the same sweep.

    With `reuse`, a sweep that the same software made from the same body goes on instead. If it
    keeps a `stop` from a refinement, the header Requested-Stop has the body's.
    """
    spec = checked_spec(body, settings.limits, request.app.state.stopping)
    with database.write() as connection:
        found = life_cycle.resume_matching(connection, spec) if reuse else None
        sweep = found or sweeps.create(connection, spec, idempotency_key=idempotency_key)
        present = schedulers.present(connection)
    response = respond((brief_sweep if brief else whole_sweep)(sweep, present), 201)
    response.headers["Location"] = f"{request.scope.get('root_path', '')}{router.prefix}/{sweep.id}"
    if found and found.spec.stop != spec.stop:
        response.headers["Requested-Stop"] = to_text(spec.stop.to_json())
    return response


@router.post("/preview", response_model=Preview, openapi_extra=request_body("SweepFile"))
def preview_sweep(
    request: Request,
    body: Body,
    settings: TheSettings,
    limit: Annotated[int, Query(ge=0)] = LARGEST_INDEX,
) -> Response:
    """Check a sweep, and give its first `limit` points and its cost. Nothing is stored."""
    spec = checked_spec(body, settings.limits, request.app.state.stopping)
    reply = checked_preview(spec, min(limit, _PREVIEWED_AT_ONCE), request.app.state.stopping)
    # A million points would not fit into the service's memory at once.
    indices = range(spec.count)[_PREVIEWED_AT_ONCE:limit]
    pages = (indices[at:][:_PREVIEWED_AT_ONCE] for at in range(0, len(indices), _PREVIEWED_AT_ONCE))
    rest = (
        spec.with_seed(index, planned.params)
        for page in pages
        for index, planned in zip(page, planned_points(spec, page), strict=True)
    )
    pieces = json_pieces(reply, chain(reply.points, rest))
    return StreamingResponse(pieces, media_type="application/json")


@router.get("", response_model=SweepsPage | BriefSweepsPage)
def list_sweeps(
    database: TheDatabase,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    after: Annotated[int, Query(ge=0, le=LARGEST_INDEX)] = LARGEST_INDEX,
    brief: Brief = False,
) -> Response:
    """The newest sweeps first. Pass `next` back as `after` for older ones."""
    with database.read() as connection:
        found = sweeps.newest(connection, limit=limit + 1, before=after)
        present = schedulers.present(connection)
    cursor = found[limit - 1].number if len(found) > limit else None
    if brief:
        outlined = tuple(brief_sweep(sweep, present) for sweep in found[:limit])
        return respond(BriefSweepsPage(sweeps=outlined, next=cursor))
    listed = tuple(whole_sweep(sweep, present) for sweep in found[:limit])
    return respond(SweepsPage(sweeps=listed, next=cursor))


@router.get("/{sweep_id}", response_model=_SWEEP)
def status(sweep_id: str, database: TheDatabase, brief: Brief = False) -> Response:
    with database.read() as connection:
        sweep, present = sweeps.get(connection, sweep_id), schedulers.present(connection)
    return respond((brief_sweep if brief else whole_sweep)(sweep, present))


@router.patch("/{sweep_id}", response_model=_SWEEP, openapi_extra=request_body("SweepChange"))
def change(sweep: FoundSweep, body: Body, database: TheDatabase, brief: Brief = False) -> Response:
    """Set a new `name`, `stop` or `priority`. Under a new `stop`, a finished sweep goes on."""
    if not isinstance(body, Mapping) or not body:
        raise InputError(f"the body must hold `name`, `stop` or `priority`, got {quote(body)}")
    for key, value in body.items():
        if key not in _CHANGEABLE:
            raise unknown("key", key, _CHANGEABLE, field=str(key)[:100])
        if value is None:
            raise InputError("is empty; leave it out to keep it as it is", key)
    name = parse_name(body["name"]) if "name" in body else None
    priority = parse_priority(body["priority"]) if "priority" in body else None
    if "stop" in body:
        sweep.require_model()
    stop = parse_stop(body["stop"], sweep.observables) if "stop" in body else None

    def apply(connection: Connection, current: SweepRecord) -> None:
        if stop is not None:
            life_cycle.refine(connection, current, stop)
        if priority is not None:
            life_cycle.prioritize(connection, current, priority)
        if name is not None:
            life_cycle.rename(connection, current, name)

    return _act(database, sweep.id, apply, brief)


@router.post("/{sweep_id}/pause", response_model=_SWEEP)
def pause(
    sweep_id: str, database: TheDatabase, interrupted: bool = False, brief: Brief = False
) -> Response:
    """A command that ends while it computes the sweep sets `interrupted`, which never fails."""
    return _act(
        database, sweep_id, life_cycle.interrupt if interrupted else life_cycle.pause, brief
    )


@router.post("/{sweep_id}/resume", response_model=_SWEEP)
def resume(sweep_id: str, database: TheDatabase, brief: Brief = False) -> Response:
    """Go on with a paused or cancelled sweep, and retry failed points."""
    return _act(database, sweep_id, life_cycle.resume, brief)


@router.post("/{sweep_id}/cancel", response_model=_SWEEP)
def cancel(sweep_id: str, database: TheDatabase, brief: Brief = False) -> Response:
    return _act(database, sweep_id, life_cycle.cancel, brief)


@router.delete("/{sweep_id}", status_code=204)
def delete(sweep_id: str, database: TheDatabase) -> None:
    """Remove the sweep, and those of its chunks that no other sweep uses.

    If this fails, the same request goes on.
    """
    deletion.delete(database, sweep_id)


def _act(
    database: Database,
    sweep_id: str,
    action: Callable[[Connection, SweepRecord], None],
    brief: bool,
) -> Response:
    with database.write() as connection:
        action(connection, before := sweeps.get(connection, sweep_id, lock=True))
        sweep, present = sweeps.get(connection, sweep_id), schedulers.present(connection)
    reply = (brief_sweep if brief else whole_sweep)(sweep, present)
    given_up = None if sweep.state in ACTIVE else running_work(before, present)
    return respond(replace(reply, given_up=given_up))
