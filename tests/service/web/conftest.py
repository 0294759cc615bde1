import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium
from tests.support.service import InlinePool, bowl_installed, compute, http_client, running_service

PATIENCE_MS = 120_000


class Site:
    """The real service. Its pool leaves a chunk running for as long as `holds` says so."""

    def __init__(self):
        self.holds = lambda job: False
        self.pool = InlinePool(slots=200, run=self._run)

    def _run(self, job):
        return None if self.holds(job) else compute(job)

    def submit(self, **sections):
        reply = self.api.post("/v1/sweeps", json={"model": "bowl", **sections})
        assert reply.status_code == 201, reply.text
        return reply.json()["id"]

    def get(self, path):
        return self.api.get(f"/v1/sweeps/{path}").raise_for_status().json()


@pytest.fixture
def site(tmp_path):
    site = Site()
    with (
        bowl_installed(),
        running_service(tmp_path, pool=site.pool) as service,
        http_client(service) as site.api,
    ):
        site.url, site.token = service.url, service.token
        yield site


# Playwright runs an event loop in this thread while it lives, which other modules must not meet.
@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with chromium() as browser:
        yield browser


@pytest.fixture
def stranger(browser, site):
    """A page that has not signed in. It may not raise, break its policy or leave the service."""
    faults = []
    with browser.new_context(base_url=site.url, viewport={"width": 1200, "height": 900}) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on(
            "console", lambda note: "Content Security" in note.text and faults.append(note.text)
        )
        page.on("request", lambda sent: sent.url.startswith(site.url) or faults.append(sent.url))
        yield page
    assert faults == []


@pytest.fixture
def page(stranger, site):
    assert stranger.request.post("/v1/session", data={"token": site.token}).ok
    return stranger
