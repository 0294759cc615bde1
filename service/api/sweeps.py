"""Routes for a sweep's life."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Connection

from service.api import shapes
from service.api.dependencies import LARGEST_INDEX, Body, FoundSweep, TheDatabase, TheSettings
from service.api.openapi import takes
from service.api.replies import encoded_reply, sweep_text
from service.spec import SweepSpec, parse_priority, parse_spec, parse_stop, preview
from service.store import life_cycle, schedulers, sweeps
from service.store.database import Database
from service.store.records import SweepRecord, to_text
from service.store.results import planned_params
from simcore import InputError
from simcore.errors import quote, unknown

router = APIRouter(prefix="/v1/sweeps", tags=["sweeps"])

_PREVIEW_PIECE = 2000


@router.post("", status_code=201, response_model=shapes.Sweep, openapi_extra=takes("SweepFile"))
def submit(
    body: Body,
    database: TheDatabase,
    settings: TheSettings,
    idempotency_key: Annotated[str, Header(max_length=255)] = "",
) -> Response:
    """Store a sweep. The same key with the same sweep gives the first one again."""
    spec = parse_spec(body, settings.limits)
    with database.write() as connection:
        sweep = sweeps.create(connection, spec, idempotency_key=idempotency_key)
        everyone = schedulers.present(connection)
    response = encoded_reply(sweep_text(sweep, everyone), 201)
    response.headers["Location"] = f"{router.prefix}/{sweep.id}"
    return response


@router.post("/preview", response_model=shapes.Preview, openapi_extra=takes("SweepFile"))
def preview_sweep(
    body: Body, settings: TheSettings, limit: Annotated[int, Query(ge=0)] = LARGEST_INDEX
) -> Response:
    """Check a sweep, and give its first `limit` points and its cost. Nothing is stored."""
    spec = parse_spec(body, settings.limits)
    start = preview(spec, limit=min(limit, _PREVIEW_PIECE))
    rest = range(spec.count)[_PREVIEW_PIECE:limit]
    return StreamingResponse(_preview_pieces(spec, start, rest), media_type="application/json")


@router.get("", response_model=shapes.Sweeps)
def list_sweeps(
    database: TheDatabase,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    after: Annotated[int, Query(ge=0, le=LARGEST_INDEX)] = LARGEST_INDEX,
) -> Response:
    """The newest sweeps first. Pass `next` back as `after` for older ones."""
    with database.read() as connection:
        found = sweeps.newest(connection, limit=limit + 1, before=after)
        everyone = schedulers.present(connection)
    listed = ",".join(sweep_text(sweep, everyone) for sweep in found[:limit])
    cursor = found[limit - 1].number if len(found) > limit else None
    return encoded_reply(f'{{"sweeps":[{listed}],"next":{to_text(cursor)}}}')


@router.get("/{sweep_id}", response_model=shapes.Sweep)
def status(sweep_id: str, database: TheDatabase) -> Response:
    with database.read() as connection:
        sweep, everyone = sweeps.get(connection, sweep_id), schedulers.present(connection)
    return encoded_reply(sweep_text(sweep, everyone))


@router.patch("/{sweep_id}", response_model=shapes.Sweep, openapi_extra=takes("SweepChange"))
def change(sweep: FoundSweep, body: Body, database: TheDatabase) -> Response:
    """Set a new `stop` or `priority`. A finished sweep goes on from the chunks it has."""
    if not isinstance(body, Mapping) or not body:
        raise InputError(f"the body must hold `stop`, `priority` or both, got {quote(body)}")
    for key, value in body.items():
        if key not in ("stop", "priority"):
            raise unknown("key", key, ("stop", "priority"), field=str(key)[:100])
        if value is None:
            raise InputError("is empty; leave it out to keep it as it is", key)
    priority = parse_priority(body["priority"]) if "priority" in body else None
    if "stop" in body:
        sweep.require_model()
    stop = parse_stop(body["stop"], sweep.spec) if "stop" in body else None

    def apply(connection: Connection, current: SweepRecord) -> None:
        if stop is not None:
            life_cycle.refine(connection, current, stop)
        if priority is not None:
            life_cycle.prioritize(connection, current, priority)

    return _act(database, sweep.id, apply)


@router.post("/{sweep_id}/pause", response_model=shapes.Sweep)
def pause(sweep_id: str, database: TheDatabase) -> Response:
    return _act(database, sweep_id, life_cycle.pause)


@router.post("/{sweep_id}/resume", response_model=shapes.Sweep)
def resume(sweep_id: str, database: TheDatabase) -> Response:
    """Go on with a paused or cancelled sweep, and retry failed points."""
    return _act(database, sweep_id, life_cycle.resume)


@router.post("/{sweep_id}/cancel", response_model=shapes.Sweep)
def cancel(sweep_id: str, database: TheDatabase) -> Response:
    return _act(database, sweep_id, life_cycle.cancel)


@router.delete("/{sweep_id}", status_code=204)
def delete(sweep_id: str, database: TheDatabase) -> None:
    """Remove the sweep, and those of its chunks that no other sweep uses."""
    life_cycle.delete(database, sweep_id)


def _act(
    database: Database, sweep_id: str, action: Callable[[Connection, SweepRecord], None]
) -> Response:
    with database.write() as connection:
        action(connection, sweeps.get(connection, sweep_id, lock=True))
        sweep, everyone = sweeps.get(connection, sweep_id), schedulers.present(connection)
    return encoded_reply(sweep_text(sweep, everyone))


def _preview_pieces(spec: SweepSpec, start: dict[str, Any], rest: range) -> Iterator[str]:
    """A million points would not fit into the service's memory at once."""
    yield to_text({key: start[key] for key in ("count", "cost", "points")}).removesuffix("]}")
    for offset in range(0, len(rest), _PREVIEW_PIECE):
        piece = [planned_params(spec, index) for index in rest[offset : offset + _PREVIEW_PIECE]]
        yield "," + to_text(piece)[1:-1]
    yield "]}"
