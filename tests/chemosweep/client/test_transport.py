"""The client against a server that misbehaves to a script."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from chemosweep import Client, InputError, ServiceError, Sweep
from chemosweep.client import transport
from tests.support.replies import point_reply, sweep_reply

DROP = None
SWEEP = Sweep.from_json(sweep_reply())


class Scripted(BaseHTTPRequestHandler):
    def answer(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(self)
        if (reply := self.server.script.pop(0)) is not DROP:
            status, body = reply
            self.send_response(status)
            self.end_headers()
            self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    do_GET = do_POST = do_DELETE = answer

    def log_message(self, *message):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(transport, "RETRY_DELAYS", [0] * 3)
    monkeypatch.setattr(transport, "RECONNECT_DELAYS", [0] * 3)
    with ThreadingHTTPServer(("127.0.0.1", 0), Scripted) as server:
        server.script, server.requests = [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def client(server):
    with Client(server.url) as client:
        yield client


@pytest.fixture
def closed_port():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound.getsockname()[1]


def point_event(revision, index):
    return f"event: point\nid: {revision}\ndata: {json.dumps(point_reply(index))}\n\n"


def sweep_event(**changes):
    reply = {key: value for key, value in sweep_reply(**changes).items() if key != "spec"}
    return f"event: sweep\r\ndata: {json.dumps(reply, ensure_ascii=False)}\r\n\r\n"


def test_a_submission_whose_reply_is_lost_is_repeated_under_one_key(server, client):
    server.script = [DROP, (503, {"detail": "locked", "field": None}), *[(201, sweep_reply())] * 2]
    assert client.submit({"model": "lattice"}).id == "ab12"
    client.submit({"model": "lattice"})
    first, second, third, other = (each.headers["Idempotency-Key"] for each in server.requests)
    assert first == second == third != other


def test_a_deletion_whose_reply_is_lost_is_not_repeated(server, client):
    server.script = [DROP, (204, "")]
    with pytest.raises(ServiceError, match="cannot reach"):
        client.delete(SWEEP)
    assert len(server.requests) == 1


def test_a_broken_stream_resumes_after_the_last_whole_event(server, client):
    server.script = [
        (200, sweep_reply()),
        (200, point_event(7, 0) + point_event(8, 1)[:-20]),
        DROP,
        (503, {"detail": "restarting", "field": None}),
        (200, point_event(8, 1) + sweep_event(state="done", name="a\u2028b")),
    ]
    events = list(client.events(SWEEP))
    assert [event.point and event.point.index for event in events] == [0, 1, None]
    assert [each.headers["Last-Event-ID"] for each in server.requests[1:]] == [None, "7", "7", "7"]
    assert (events[-1].sweep.name, events[-1].sweep.spec) == ("a\u2028b", SWEEP.spec)


@pytest.mark.parametrize("reply", [DROP, (200, "")])
def test_a_stream_that_never_returns_ends_in_an_error(server, client, reply):
    server.script = [(200, sweep_reply()), *[reply] * 4]
    with pytest.raises(ServiceError, match=server.url):
        list(client.events(SWEEP))


def test_pages_are_joined_and_never_headed_by_a_later_state(server, client):
    server.script = [
        (200, {"sweep": sweep_reply(), "points": [point_reply(0)], "next": 0}),
        (200, {"sweep": sweep_reply(state="done"), "points": [point_reply(1)], "next": None}),
    ]
    results = client.results(SWEEP)
    assert [point.index for point in results] == [0, 1]
    assert "after=0" in server.requests[1].path
    assert ["brief=true" in each.path.lower() for each in server.requests] == [False, True]
    assert results.sweep.state == "running"


def test_an_ambiguous_prefix_names_the_candidates(server, client):
    server.script = [
        (404, {"detail": "no such sweep", "field": None}),
        (200, {"sweeps": [sweep_reply(id="ab12"), sweep_reply(id="cd56")], "next": "x"}),
        (200, {"sweeps": [sweep_reply(id="ab34")], "next": None}),
    ]
    with pytest.raises(InputError, match=r"any of ab12, ab34$"):
        client.delete("ab")


@pytest.mark.parametrize(
    ("text", "paths"), [("..", []), ("a/b", []), ("a?b", ["/v1/sweeps/a%3Fb"])]
)
def test_a_name_cannot_name_another_route(server, client, text, paths):
    listing = 200, {"sweeps": [sweep_reply(id="ab12")], "next": None}
    server.script = [listing, (404, {"detail": "no", "field": None})]
    with pytest.raises(InputError, match="no sweep has the name"):
        client.delete(text)
    assert [request.path for request in server.requests[1:]] == paths


def test_a_name_that_starts_another_sweeps_id_wins_except_for_a_deletion(server, client):
    listed = [sweep_reply(id="cd56", name="ab"), sweep_reply(id="ab12")]
    search = [(404, {"detail": "no", "field": None}), (200, {"sweeps": listed, "next": None})]
    server.script = [*search, (200, listed[0]), *search]
    client.sweep("ab")
    assert server.requests[-1].path == "/v1/sweeps/cd56"
    with pytest.raises(InputError, match=r"any of cd56, ab12$"):
        client.delete("ab")
    with pytest.raises(InputError, match="must be a sweep's id"):
        client.delete("")


@pytest.mark.parametrize("reply", [(200, "<html>"), (404, "<html>"), (200, {"other": "api"})])
def test_another_program_on_the_port_is_named_as_such(server, client, reply):
    server.script = [reply]
    with pytest.raises(ServiceError, match="not a reply of chemosweep"):
        client.sweeps()


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_loopback_never_goes_through_a_proxy(server, host, closed_port, monkeypatch):
    for name in ("http_proxy", "all_proxy"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{closed_port}")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    server.script = [(200, {"status": "ok"})]
    with Client(f"{host}:{server.server_port}", token="secret") as client:
        assert client.health() == {"status": "ok"}
    assert server.requests[0].headers["Authorization"] == "Bearer secret"


def test_an_unreachable_service_is_named_without_its_password(server, closed_port):
    with Client(f"http://me:hunter2@127.0.0.1:{closed_port}") as client:
        with pytest.raises(ServiceError, match=f"127.0.0.1:{closed_port}.*serve") as error:
            client.sweeps()
        assert "hunter2" not in f"{error.value}{client!r}"


@pytest.mark.parametrize("url", ["ftp://127.0.0.1", "http://", "127.0.0.1:port", "127.0.0.1:99999"])
def test_a_bad_url_is_bad_input(url):
    with pytest.raises(InputError, match="url: must look like"):
        Client(url)
