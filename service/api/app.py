"""The application: routes, guard, and one shape for every error."""

import logging
import threading
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from service.api import (
    access,
    child_routes,
    event_routes,
    openapi,
    plot_routes,
    result_routes,
    service_routes,
    sweep_routes,
    table_routes,
)
from service.api.child_jobs import SNAPSHOT_ADVICE
from service.api.child_routes import KeptReplies
from service.api.dependencies import refuse_misspelt_keys
from service.api.responses import refuse
from service.errors import Conflict, Fatal, NotFound, Rejected, Unavailable
from service.logs import keep_secret
from service.settings import Settings
from service.store.database import Database
from service.web import pages
from simcore import InputError
from simcore.errors import quote

_STATUS = {
    NotFound: 404,
    Conflict: 409,
    Unavailable: 503,
    Fatal: 500,
    Rejected: 500,
    ClientDisconnect: 400,
}

_log = logging.getLogger(__name__)


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        if "security" not in document:
            openapi.add_components(document)
        return document


def create_app(settings: Settings, database: Database) -> FastAPI:
    """The event streams end once `app.state.stopping` is set, or report `app.state.fault`."""
    keep_secret(settings.token)
    # FastAPI's own /docs loads its scripts from the internet, so `pages` stands in for it.
    app = _Application(title="chemosweep", version="1", openapi_url=None, responses=openapi.ERRORS)
    app.state.settings, app.state.database = settings, database
    app.state.stopping, app.state.fault = threading.Event(), None
    app.state.poller = event_routes.Poller(app.state)
    app.state.snapshots = KeptReplies("snapshot", SNAPSHOT_ADVICE)
    app.state.chunk_values = KeptReplies("chunk values", child_routes.CHUNKS_ADVICE)
    routes = (sweep_routes, result_routes, event_routes, child_routes, service_routes)
    for module in (*routes, plot_routes, table_routes, access, pages):
        app.include_router(module.router, dependencies=[Depends(refuse_misspelt_keys)])
    app.add_middleware(access.Guard, token=settings.token, public_url=settings.public_url)
    for kind in (InputError, RequestValidationError, HTTPException, *_STATUS, Exception):
        app.add_exception_handler(kind, _error_response)
    return app


async def _error_response(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return refuse(422, str(error), error.field)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        field, problem = str(first["loc"][1]), first["msg"].replace("Input should", "must")
        return refuse(422, f"{field}: {problem}, got {quote(first.get('input'))}", field)
    if isinstance(error, HTTPException):
        response = refuse(error.status_code, error.detail)
        response.headers.update(error.headers or {})
        return response
    if type(error) not in _STATUS:
        return refuse(500, "the service failed; its log has the details")
    response = refuse(_STATUS[type(error)], str(error))
    if response.status_code >= 500:
        _log.warning("%s %s: %s", request.method, request.scope["path"], error)
    if isinstance(error, Unavailable):
        response.headers["Retry-After"] = "1"
    return response
