import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium
from tests.support.service import InlinePool, bowl_installed, compute, http_client, running_service
from tests.support.sites import wait_until

PATIENCE_MS = 60_000


class Site:
    """The real service. Its pool leaves a chunk running for as long as `holds` says so."""

    def __init__(self):
        self.holds = lambda order: False
        self.pool = InlinePool(slots=200, run=self._run)

    def _run(self, order):
        return None if self.holds(order) else compute(order)

    def submit(self, **sections):
        reply = self.api.post("/v1/sweeps", json={"model": "bowl", **sections})
        assert reply.status_code == 201, reply.text
        return reply.json()["id"]

    def finish(self, sweep):
        wait_until(lambda: self.get(sweep)["state"] == "done")

    def get(self, path):
        return self.api.get(f"/v1/sweeps/{path}").raise_for_status().json()


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    site = Site()
    with (
        bowl_installed(),
        running_service(tmp_path_factory.mktemp("site"), pool=site.pool) as service,
        http_client(service) as site.api,
    ):
        site.url, site.token = service.url, service.token
        yield site


@pytest.fixture
def site(shared_site):
    """Each test finds the service without sweeps."""
    yield shared_site
    for sweep in shared_site.api.get("/v1/sweeps?limit=1000").json()["sweeps"]:
        shared_site.api.delete(f"/v1/sweeps/{sweep['id']}").raise_for_status()
    wait_until(lambda: not shared_site.pool.queue)
    shared_site.holds = lambda order: False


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
