"""What routes take from a request: the service's parts, a sweep, a point's index, a body."""

from typing import Annotated

from fastapi import Depends, HTTPException, Path, Query, Request
from starlette.concurrency import run_in_threadpool

from service.errors import NotFound
from service.settings import Settings
from service.store import sweeps
from service.store.database import Database
from service.store.records import SweepRecord
from simcore.errors import quote
from sweepspec.spec import Limits, read_document

LARGEST_INDEX = 2**31 - 1
BODY_FORMATS = {
    "application/json": "json",
    "application/yaml": "yaml",
    "application/toml": "toml",
}


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


TheDatabase = Annotated[Database, Depends(_database)]
TheSettings = Annotated[Settings, Depends(_settings)]
Brief = Annotated[bool, Query(description="Give a small `outline` in place of `spec` and `axes`")]


def _sweep(sweep_id: str, database: TheDatabase) -> SweepRecord:
    with database.read() as connection:
        return sweeps.get(connection, sweep_id)


FoundSweep = Annotated[SweepRecord, Depends(_sweep)]


async def _index(sweep: FoundSweep, index: Annotated[int, Path(ge=0)]) -> int:
    if index >= sweep.spec.count:
        last = sweep.spec.count - 1
        raise NotFound(f"there is no point {quote(index)}: the sweep's points are 0 to {last}")
    return index


FoundIndex = Annotated[int, Depends(_index)]


async def read_body(request: Request, limits: Limits) -> object:
    """The body as plain data. One that is too large is refused before it has been read."""
    too_large = HTTPException(413, str(limits.refusal("body_bytes", "the body has too many bytes")))
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limits.body_bytes:
        raise too_large
    format = _body_format(request.headers.get("content-type") or "application/json")
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > limits.body_bytes:
            raise too_large
    return await run_in_threadpool(read_document, bytes(body), format, limits)


async def _body(request: Request, settings: TheSettings) -> object:
    return await read_body(request, settings.limits)


Body = Annotated[object, Depends(_body)]


def _body_format(content_type: str) -> str:
    """
    >>> [_body_format(kind) for kind in ("text/x-yaml; charset=utf-8", "application/a+json")]
    ['yaml', 'json']
    """
    media_type = content_type.partition(";")[0].strip().lower()
    format = media_type.rpartition("/")[2].rpartition("+")[2].removeprefix("x-")
    if format not in BODY_FORMATS.values():
        allowed = ", ".join(BODY_FORMATS)
        raise HTTPException(415, f"Content-Type must be one of {allowed}, got {quote(media_type)}")
    return format
