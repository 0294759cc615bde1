"""The token, the Host and Origin checks, and a proxy's prefix, which must grant no access."""

import re

import pytest

from service.store import sweeps
from tests.support.rig import Rig, bowl

TOKEN = "correct-horse-battery-staple"


@pytest.fixture
def locked(sqlite_url, bowl_model):
    with Rig(sqlite_url, token=TOKEN) as rig:
        yield rig


def test_every_route_but_health_and_sign_in_needs_the_token(locked):
    routes = [
        (method, re.sub(r"{\w+}", "0", path))
        for path, methods in locked.app.openapi()["paths"].items()
        for method in methods
    ]
    routes += [("get", path) for path in ("/", "/openapi.json", "/static/style.css", "/nowhere")]
    assert len(routes) > 20
    for header in ("", "Bearer", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer é"):
        headers = {"Authorization": header.encode()}
        passed = [
            path
            for method, path in routes
            if locked.api.request(method, path, headers=headers).status_code != 401
        ]
        assert sorted(passed) == ["/healthz", "/v1/session"]


def test_the_token_works_under_any_host_name(locked):
    headers = {"Authorization": f"bearer {TOKEN}", "Host": "lab.example"}
    assert locked.api.post("/v1/sweeps", json=bowl(), headers=headers).status_code == 201


def test_signing_in_gives_a_cookie_that_only_the_page_can_use(locked):
    assert "<form" in locked.api.get("/").text
    assert locked.api.post("/v1/session", json={"token": "wrong"}).status_code == 401
    assert not locked.api.cookies
    cookie = locked.api.post("/v1/session", json={"token": TOKEN}).headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=strict" in cookie
    assert TOKEN not in cookie
    for origin, status in [("http://localhost", 201), ("http://localhost:8888", 403)]:
        reply = locked.api.post("/v1/sweeps", json=bowl(), headers={"Origin": origin})
        assert reply.status_code == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}, 201),
        ({"Host": "[::1]:8000"}, 201),
        ({"Host": "evil.example"}, 403),
        ({"Host": "evil.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "localhost.evil.example"}, 403),
        ({"Host": "evil.example@localhost"}, 403),
        ({"Host": "["}, 403),
        ({"Origin": "https://evil.example"}, 403),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
    ],
)
def test_without_a_token_a_foreign_host_or_origin_is_refused(lite, headers, status):
    assert lite.api.post("/v1/sweeps", json=bowl(), headers=headers).status_code == status
    assert lite.count("sweeps") == (status == 201)


@pytest.mark.parametrize(("use", "status"), [("document", 200), ("iframe", 403), ("image", 403)])
def test_another_site_may_link_to_the_page_but_not_load_from_it(lite, use, status):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": use}
    assert lite.api.get("/", headers=headers).status_code == status


def test_no_error_repeats_the_token(locked, monkeypatch):
    locked.api.headers["Authorization"] = f"Bearer {TOKEN}"
    monkeypatch.setattr(sweeps, "newest", lambda *_, **__: {}[TOKEN])
    monkeypatch.setattr(locked.api._transport, "raise_server_exceptions", False)
    replies = [
        locked.api.get(f"/v1/sweeps/{TOKEN}"),
        locked.api.post("/v1/sweeps", json={"model": "bowl", TOKEN: 1}),
        locked.api.post("/v1/session", content=f'{{"token": {TOKEN}'),
        locked.api.get("/v1/sweeps"),
    ]
    assert [reply.status_code for reply in replies] == [404, 422, 422, 500]
    assert not any(TOKEN in reply.text for reply in replies)


PREFIX = "/user/zo%C3%AB@lab/proxy/8000"
HUB = {"Host": "hub.example"}
# From a proxy that puts the service's own address into Host.
REWRITTEN = {"Host": "127.0.0.1:8000", "X-Forwarded-For": "127.0.0.1"}


@pytest.fixture
def behind(sqlite_url, bowl_model):
    with Rig(sqlite_url, public_url="https://hub.example/user/zoë@lab/proxy/8000/") as rig:
        yield rig


def test_only_the_public_host_and_origin_are_added(behind):
    for headers, status in [
        (HUB, 201),
        ({"Host": "HUB.example:443", "Origin": "https://hub.example"}, 201),
        (REWRITTEN | {"Origin": "https://hub.example"}, 201),
        ({"Origin": "http://localhost"}, 201),
        ({"Origin": "https://hub.example"}, 403),
        ({"Host": "hub.example:8443"}, 403),
        ({"Host": "hub.example.other.example"}, 403),
        ({"Host": "other.example", "X-Forwarded-Host": "hub.example"}, 403),
        ({"Host": "other.example", "X-Forwarded-Prefix": PREFIX}, 403),
        (HUB | {"Origin": "http://hub.example"}, 403),
        (HUB | {"Origin": "https://other.example", "X-Forwarded-Host": "other.example"}, 403),
        (HUB | {"Origin": "null"}, 403),
        (HUB | {"Sec-Fetch-Site": "same-site"}, 403),
    ]:
        reply = behind.api.post("/v1/sweeps", json=bowl(), headers=headers)
        assert reply.status_code == status, headers


def test_forwarded_headers_alone_grant_nothing(lite):
    headers = HUB | {"X-Forwarded-Prefix": PREFIX, "X-Forwarded-Host": "localhost"}
    refusal = lite.api.get("/", headers=headers)
    assert (refusal.status_code, "--public-url" in refusal.text) == (403, True)


def test_addresses_in_replies_have_the_prefix_only_through_the_proxy(behind):
    for headers, origin, prefix in [
        (HUB, "https://hub.example", PREFIX),
        (REWRITTEN, "https://hub.example", PREFIX),
        ({}, "http://localhost", ""),
    ]:
        made = behind.api.post("/v1/sweeps", json=bowl(), headers=headers)
        assert made.headers["Location"] == f"{prefix}/v1/sweeps/{made.json()['id']}"
        moved = behind.api.get("/v1/sweeps/?limit=1", headers=headers, follow_redirects=False)
        assert moved.headers["Location"] == f"{origin}{prefix}/v1/sweeps?limit=1"
        servers = behind.api.get("/openapi.json", headers=headers).json().get("servers")
        assert servers == ([{"url": prefix}] if prefix else None)


def test_the_cookie_is_for_the_prefix_if_that_is_a_plain_path(sqlite_url):
    with Rig(sqlite_url, token="secret") as rig:
        odd = ["//other.example", "/a; Domain=example", "/a/../b", "https://other.example", "a"]
        for sent, path in {PREFIX: PREFIX, "/v1/": "/v1", **dict.fromkeys(odd, "/")}.items():
            headers = {"X-Forwarded-Prefix": sent}
            reply = rig.api.post("/v1/session", json={"token": "secret"}, headers=headers)
            assert f"; Path={path};" in reply.headers["Set-Cookie"]
            rig.api.cookies.clear()
            assert rig.api.get("/v1/sweeps", headers=headers).status_code == 401
