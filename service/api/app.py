"""The application: routes, guard, and one shape for every error."""

import logging
import threading
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from service import web
from service.api import access, events, openapi, operations, results, sweeps
from service.api.replies import error_reply
from service.errors import Conflict, NotFound, Unavailable
from service.logs import keep_secret
from service.settings import Settings
from service.store.database import Database
from simcore import InputError
from simcore.errors import quote

_STATUS = {NotFound: 404, Conflict: 409, Unavailable: 503, ClientDisconnect: 400}

_log = logging.getLogger(__name__)


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        if "security" not in document:
            openapi.add_components(document)
        return document


def create_app(settings: Settings, database: Database) -> FastAPI:
    """Setting `app.state.stopping` ends the event streams."""
    keep_secret(settings.token)
    # FastAPI's pages of documentation load their scripts from the internet.
    app = _Application(
        title="chemosweep", version="1", docs_url=None, redoc_url=None, responses=openapi.ERRORS
    )
    app.state.settings, app.state.database = settings, database
    app.state.stopping = threading.Event()
    for module in (sweeps, results, events, operations, access, web):
        app.include_router(module.router)
    app.add_middleware(access.Guard, token=settings.token)
    for kind in (InputError, RequestValidationError, HTTPException, *_STATUS, Exception):
        app.add_exception_handler(kind, _answer)
    return app


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return error_reply(422, str(error), error.field)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        field, problem = str(first["loc"][1]), first["msg"].replace("Input should", "must")
        return error_reply(422, f"{field}: {problem}, got {quote(first.get('input'))}", field)
    if isinstance(error, HTTPException):
        response = error_reply(error.status_code, error.detail)
        response.headers.update(error.headers or {})
        return response
    if type(error) not in _STATUS:
        return error_reply(500, "the service failed; its log has the details")
    response = error_reply(_STATUS[type(error)], str(error))
    if isinstance(error, Unavailable):
        _log.warning("%s %s: %s", request.method, request.scope["path"], error)
        response.headers["Retry-After"] = "1"
    return response
