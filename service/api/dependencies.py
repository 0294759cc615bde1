"""What routes take from a request: the database, a sweep, a point's index, query keys, a body."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Query, Request
from fastapi.dependencies.models import Dependant
from starlette.concurrency import run_in_threadpool

from service.errors import NotFound
from service.settings import Settings
from service.store import sweeps
from service.store.database import Database
from service.store.records import SweepRecord
from simcore import InputError
from simcore.errors import quote
from sweepspec.spec import Limits, read_document

LARGEST_INDEX = 2**31 - 1
# By difflib's ratio, `minimize` then counts as a typo of `maximize`, but `filter` not of `after`.
_LEAST_LIKENESS = 0.75
_LONGEST_KEY = 100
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
    """The body as plain data. A body that is too large is refused before all of it is read."""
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


async def refuse_misspelt_keys(request: Request) -> None:
    """A misspelt query key would silently get the default. Unrelated keys are ignored."""
    if not request.query_params:
        return
    known = list(_query_keys(request.scope["route"].dependant))
    for given in request.query_params:
        if given not in known:
            for key in known:
                if resembles(given[:_LONGEST_KEY], key):
                    problem = f"unknown query key {quote(given)}; did you mean {key!r}?"
                    raise InputError(problem, given[:_LONGEST_KEY])


def resembles(given: str, key: str) -> bool:
    """Whether `given` is `key` mistyped, abbreviated, in another case or joined to other words.

    >>> [resembles(given, "format") for given in ("fromat", "out_Format", "fmt", "force", "_")]
    [True, True, True, False, False]
    """
    words = re.findall(r"[^\W_]+", given.casefold().replace("ise", "ize"))
    joined, letters = "".join(words), iter(key)
    is_short_form = len(joined) > 2 and joined[0] == key[0] and all(c in letters for c in joined)
    is_alike = SequenceMatcher(None, joined, key).ratio() >= _LEAST_LIKENESS
    return key in words or joined[:4] == key[:4] or is_short_form or is_alike


def _query_keys(dependant: Dependant) -> Iterator[str]:
    yield from (field.alias for field in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _query_keys(inner)
