"""What a proxy's prefix changes in replies, and that it opens no door."""

import pytest

from service.settings import Settings
from simcore import InputError
from tests.support.rig import Rig, bowl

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


@pytest.mark.parametrize(
    "url",
    [
        *("/proxy/8000", "hub.example/a", "ftp://hub.example", "https://*.example", "https://["),
        *("https://hub.example:x", "https://me:hunter2@hub.example", "https://hub/?token=hunter2"),
        *("https://hub.example/a;b", "https://hub.example//a", "https://hub.example/a/.."),
    ],
)
def test_a_bad_public_url_is_refused(url):
    with pytest.raises(InputError, match="public_url: must look like") as caught:
        Settings(public_url=url)
    assert "hunter2" not in str(caught.value)
