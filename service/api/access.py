"""Who may use the service: the token, the page's session, and the Host and Origin checks."""

import hmac
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import urlsplit

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from service.api.dependencies import TheSettings, read_body
from service.api.openapi import request_body
from service.api.responses import refuse
from service.settings import PublicUrl, is_loopback, is_prefix
from service.web import pages
from simcore import InputError
from simcore.errors import quote

router = APIRouter(tags=["service"])

_OPEN = {("GET", "/healthz"), ("POST", "/v1/session")}
_PAGES = {("GET", "/"), ("GET", "/docs")}
_CHALLENGE = {"WWW-Authenticate": "Bearer"}
# These show that a request came through a proxy: a foreign page cannot make a browser send them.
_PROXY_HEADERS = ("x-forwarded-prefix", "x-forwarded-host", "x-forwarded-for", "forwarded")
_SIGN_IN_BYTES = 16384


class Guard:
    """Middleware that refuses a request before its body is read, and restores a proxy's prefix."""

    def __init__(self, app: ASGIApp, *, token: str | None, public_url: str | None) -> None:
        self._app = app
        self._token = token
        self._public = PublicUrl.parse(public_url) if public_url else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] == "http":
            request = Request(scope)
            public = self._public if self._is_proxied(request) else None
            refusal = self._refusal(request, public)
            scope = _as_the_browser_sent_it(request, public)
        await (refusal or self._app)(scope, receive, send)

    def _is_proxied(self, request: Request) -> bool:
        is_named = self._public and self._public.is_named_by(request.headers.get("host", ""))
        return is_named or any(name in request.headers for name in _PROXY_HEADERS)

    def _refusal(self, request: Request, public: PublicUrl | None) -> Response | None:
        if self._token is None:
            return _foreign_host(request, public) or _foreign_origin(request, public)
        route = (request.method, request.scope["path"])
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        if route in _OPEN or (scheme.lower() == "bearer" and _same(given.strip(), self._token)):
            return None
        name, value = _session_cookie(self._token)
        if _same(request.cookies.get(name, ""), value):
            # SameSite does not tell ports apart, so a page on another port sends the cookie too.
            return _foreign_origin(request, public)
        if route in _PAGES:
            return HTMLResponse(pages.sign_in_page(), 401, _CHALLENGE)
        refusal = refuse(401, "a valid token is needed, as `Authorization: Bearer TOKEN`")
        refusal.headers.update(_CHALLENGE)
        return refusal


@router.post("/v1/session", status_code=204, openapi_extra=request_body("SignIn"))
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
        path=request.scope.get("root_path") or "/",
        httponly=True,
        samesite="strict",
        secure=request.scope["scheme"] == "https",
    )


def _as_the_browser_sent_it(request: Request, public: PublicUrl | None) -> Scope:
    """Put back the prefix that a proxy took off. It only changes links, and grants no access."""
    scope = dict(request.scope)
    prefix = request.headers.get("x-forwarded-prefix", "").removesuffix("/")
    if public:
        others = [header for header in scope["headers"] if header[0] != b"host"]
        scope |= {"scheme": public.scheme, "headers": [(b"host", public.host.encode()), *others]}
        prefix = public.prefix
    if prefix and is_prefix(prefix):
        scope |= {"root_path": prefix, "path": prefix + scope["path"]}
    return scope


def _same(given: str, expected: str) -> bool:
    return given.isascii() and hmac.compare_digest(given, expected)


def _session_cookie(token: str) -> tuple[str, str]:
    """The cookie's name and value. Both derive from the token, so two services never clash."""
    digest = hmac.new(token.encode(), b"chemosweep session", "sha256").hexdigest()
    return f"chemosweep_{digest[:8]}", digest[8:]


def _foreign_host(request: Request, public: PublicUrl | None) -> Response | None:
    """DNS rebinding: a site can point its name at 127.0.0.1, but the browser sends that name."""
    host = request.headers.get("host", "")
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        name = ""
    if (is_loopback(name) and "@" not in host) or (public and public.is_named_by(host)):
        return None
    served = "without a token, only loopback names and the host of --public-url are served"
    return refuse(403, f"the Host {quote(host)} is refused: {served}")


def _foreign_origin(request: Request, public: PublicUrl | None) -> Response | None:
    """Browsers say where a request comes from. Following a link here is harmless."""
    headers = request.headers
    origin, site = headers.get("origin"), headers.get("sec-fetch-site")
    if site == "same-origin":
        return None
    if origin is None:
        followed_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        if site in (None, "none") or followed_link:
            return None
    elif public:
        if origin.lower() == public.origin:
            return None
    elif origin.partition("://")[2].lower() == headers.get("host", "").lower():
        return None
    return refuse(403, f"requests from other sites are refused, got {quote(origin or site)}")
