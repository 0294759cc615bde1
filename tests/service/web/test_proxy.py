"""The page behind a proxy that takes a prefix off, as jupyter-server-proxy does."""

import http.client
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from service import hosting
from service.scheduler.loop import Scheduler
from service.settings import Settings
from tests.support.page import press
from tests.support.ports import free_port
from tests.support.service import InlinePool, compute, wait_until

PREFIX = "/user/ada@lab/proxy/8000"


class Forwarder(BaseHTTPRequestHandler):
    def forward(self):
        if not self.path.startswith(f"{PREFIX}/"):
            self.server.strays.append(self.path)
            self.send_error(404)
            return
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {**self.headers, "X-Forwarded-Prefix": PREFIX}
        service = http.client.HTTPConnection("127.0.0.1", self.server.target)
        with closing(service), suppress(OSError, http.client.HTTPException):
            service.request(self.command, self.path.removeprefix(PREFIX), body, headers)
            reply = service.getresponse()
            whole = reply.read() if self.server.holds_streams else b""
            self.send_response_only(reply.status)
            for name, value in reply.getheaders():
                if name.lower() != "transfer-encoding":
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(whole)
            while piece := reply.read1():
                self.wfile.write(piece)

    do_GET = do_POST = forward


@contextmanager
def hub(folder, monkeypatch, *, token=None, holds_streams=False):
    """A proxy with its `url`, before `serve`. Chunks are computed once it `is_released`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarder) as proxy:
        proxy.url = f"http://hub.test:{proxy.server_port}{PREFIX}/"
        proxy.target, proxy.strays, proxy.holds_streams = free_port(), [], holds_streams
        proxy.is_released, stops = False, []
        pool = InlinePool(
            slots=200, run=lambda order: compute(order) if proxy.is_released else None
        )

        def supervise(settings, stopping):
            stops.append(stopping.set)
            Scheduler(settings, pool, wanted=None).run(stopping)

        monkeypatch.setattr(hosting, "supervise", supervise)
        monkeypatch.setattr(hosting, "configure_logging", lambda _level: None)
        monkeypatch.setattr(hosting.gc, "freeze", lambda: None)
        access = {"token": token} if token else {"public_url": proxy.url}
        settings = Settings(db=str(folder / "a.db"), port=proxy.target, **access)
        (service := threading.Thread(target=hosting.serve, args=[settings])).start()
        wait_until(lambda: stops)
        threading.Thread(target=proxy.serve_forever).start()
        try:
            yield proxy
        finally:
            stops[0]()
            service.join()
            proxy.shutdown()
    assert proxy.strays == []


@pytest.fixture
def visitor(browser, bowl_model):
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        yield context.new_page()


def test_without_a_token_the_page_its_stream_and_the_docs_work(visitor, tmp_path, monkeypatch):
    with hub(tmp_path, monkeypatch) as proxy:
        visitor.goto(proxy.url)
        visitor.get_by_role("link", name="New sweep").first.click()
        visitor.get_by_label("Model").select_option("bowl")
        with visitor.expect_response("**/events?*"):
            press(visitor, "Submit")
        proxy.is_released = True
        expect(visitor.locator(".badge").first).to_have_text("done")
        visitor.get_by_role("link", name="API").click()
        visitor.get_by_text("List Sweeps").click()
        press(visitor, "Try it out")
        press(visitor, "Execute")
        expect(visitor.locator(".live-responses-table")).to_contain_text('"bowl"')


def test_the_cookie_stays_with_the_prefix_and_a_held_stream_gives_way_to_polling(
    visitor, tmp_path, monkeypatch
):
    with hub(tmp_path, monkeypatch, token="secret", holds_streams=True) as proxy:
        visitor.clock.install()
        visitor.goto(proxy.url)
        visitor.get_by_label("Token").fill("secret")
        press(visitor, "Sign in")
        visitor.get_by_role("link", name="New sweep").first.click()
        assert [cookie["path"] for cookie in visitor.context.cookies()] == [PREFIX]
        visitor.get_by_label("Model").select_option("bowl")
        with visitor.expect_request("**/events?*"):
            press(visitor, "Submit")
        # The sweep does not end, and so neither does its stream.
        path = f"v1/sweeps/{visitor.url.partition('#/sweeps/')[2][:12]}/pause"
        visitor.evaluate("(path) => fetch(path, { method: 'POST' })", path)
        visitor.clock.fast_forward(10_000)
        expect(visitor.locator(".badge").first).to_have_text("paused")
