"""Who may use the service: the token, the page's session, and the Host and Origin checks."""

import hmac
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import urlsplit

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from service import web
from service.api.dependencies import TheSettings, read_body
from service.api.openapi import takes
from service.api.replies import error_reply
from service.settings import is_loopback
from simcore import InputError
from simcore.errors import quote

router = APIRouter(tags=["service"])

_OPEN = {("GET", "/healthz"), ("POST", "/v1/session")}
_CHALLENGE = {"WWW-Authenticate": "Bearer"}
_SIGN_IN_BYTES = 16384


class Guard:
    """Refuses a request before any route sees it or its body."""

    def __init__(self, app: ASGIApp, *, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send)

    def _refusal(self, request: Request) -> Response | None:
        if self._token is None:
            return _foreign_host(request) or _foreign_origin(request)
        route = (request.method, request.scope["path"])
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        if route in _OPEN or (scheme.lower() == "bearer" and _same(given.strip(), self._token)):
            return None
        name, value = _session_cookie(self._token)
        if _same(request.cookies.get(name, ""), value):
            # SameSite does not tell ports apart, so a page on another port sends the cookie too.
            return _foreign_origin(request)
        if route == ("GET", "/"):
            return HTMLResponse(web.sign_in_page(), 401, _CHALLENGE)
        refusal = error_reply(401, "a valid token is needed, as `Authorization: Bearer TOKEN`")
        refusal.headers.update(_CHALLENGE)
        return refusal


@router.post("/v1/session", status_code=204, openapi_extra=takes("SignIn"))
async def sign_in(request: Request, response: Response, settings: TheSettings) -> None:
    """Trade the token for a cookie that the page's scripts cannot read."""
    try:
        body = await read_body(request, replace(settings.limits, body_bytes=_SIGN_IN_BYTES))
    except InputError:
        body = None  # The parser's message could quote a token.
    given = body.get("token") if isinstance(body, Mapping) else None
    if not isinstance(given, str):
        raise InputError('the body must be like {"token": "…"}', "token")
    if settings.token is None:
        return
    if not _same(given.strip(), settings.token):
        raise HTTPException(401, "that is not this service's token", _CHALLENGE)
    response.set_cookie(
        *_session_cookie(settings.token),
        httponly=True,
        samesite="strict",
        secure=request.scope["scheme"] == "https",
    )


def _same(given: str, expected: str) -> bool:
    return given.isascii() and hmac.compare_digest(given, expected)


def _session_cookie(token: str) -> tuple[str, str]:
    """Every process with this token accepts it. Its name keeps services on one host apart."""
    digest = hmac.new(token.encode(), b"chemosweep session", "sha256").hexdigest()
    return f"chemosweep_{digest[:8]}", digest[8:]


def _foreign_host(request: Request) -> Response | None:
    """A site can point its own name at 127.0.0.1, but the browser still sends that name."""
    host = request.headers.get("host", "")
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        name = ""
    if is_loopback(name) and "@" not in host:
        return None
    problem = f"the Host {quote(host)} is refused: without a token, only loopback names are served"
    return error_reply(403, problem)


def _foreign_origin(request: Request) -> Response | None:
    """Browsers say where a request comes from. Following a link here is harmless."""
    headers = request.headers
    origin, site = headers.get("origin"), headers.get("sec-fetch-site")
    if site == "same-origin":
        return None
    if origin is None:
        followed_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        if site in (None, "none") or followed_link:
            return None
    elif origin.partition("://")[2].lower() == headers.get("host", "").lower():
        return None
    return error_reply(403, f"requests from other sites are refused, got {quote(origin or site)}")
