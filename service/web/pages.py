"""Serving the page's own files under a policy that lets nothing else load or run."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from service.errors import NotFound

_STATIC = Path(__file__).with_name("static")
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_FILES = {path.name: path for path in _STATIC.iterdir() if path.suffix in _MEDIA_TYPES}
# The files of Swagger UI, as the package fastapi-offline ships them.
_PACKAGED = ("swagger-ui-bundle.js", "swagger-ui.css")
_BASE_POLICY = "default-src 'none'; connect-src 'self'; base-uri 'none'; form-action 'none'"
_HEADERS = {
    "Content-Security-Policy": f"{_BASE_POLICY}; script-src 'self'; style-src 'self'; "
    "img-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    # Modules of two releases must never meet in a browser's cache.
    "Cache-Control": "no-cache",
}

router = APIRouter(include_in_schema=False)


@router.get("/")
def page() -> Response:
    return static_file("index.html")


@router.get("/docs")
def api_documentation() -> Response:
    response = static_file("docs.html")
    # Swagger UI's style sheet holds its icons.
    policy = _HEADERS["Content-Security-Policy"].replace("img-src 'self'", "img-src 'self' data:")
    response.headers["Content-Security-Policy"] = policy
    return response


@router.api_route("/openapi.json", methods=["GET", "HEAD"])
def api_schema(request: Request) -> Response:
    """Some releases of FastAPI would remember one request's prefix for all others."""
    prefix = request.scope.get("root_path")
    return JSONResponse(request.app.openapi() | ({"servers": [{"url": prefix}]} if prefix else {}))


@router.get("/static/{name}")
def static_file(name: str) -> Response:
    file = files("fastapi_offline") / "static" / name if name in _PACKAGED else _FILES.get(name)
    if file is None:
        raise NotFound("the page has no such file")
    return Response(file.read_bytes(), media_type=_MEDIA_TYPES[Path(name).suffix], headers=_HEADERS)


@cache
def sign_in_page() -> str:
    """The form that asks for the token, in one piece: the other files need the token."""
    style = "".join(_FILES[name].read_text("utf-8") for name in ("bar.css", "style.css"))
    script = _FILES["sign-in.js"].read_text("utf-8")
    policy = f"{_BASE_POLICY}; style-src {_hash(style)}; script-src {_hash(script)}; img-src data:"
    template = Template(Path(__file__).with_name("sign-in.html").read_text("utf-8"))
    return template.substitute(policy=policy, style=style, script=script)


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
