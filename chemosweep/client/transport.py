"""HTTP for the client: safe retries, refusals as clear errors, and resumable event streams."""

import ipaddress
import json
import math
import time
from collections.abc import Generator, Iterable, Iterator, Mapping
from typing import Any

import httpx

from chemosweep.client import ServiceError
from chemosweep.client.specs import encode
from simcore import InputError
from sweepspec.reply_base import Json

RETRY_DELAYS = (0.2, 0.5, 1.0)
# A stream outlasts a restart of the service or its database.
RECONNECT_DELAYS = (0.1, 0.2, 0.5, 1.0, *[2.0] * 150)
SILENCE_SECONDS = 45.0
# Without this header, jupyter-server-proxy holds the events back until the stream ends.
_STREAM_HEADER = {"Accept": "text/event-stream"}
_BUSY = (502, 503, 504)
_BAD_INPUT = (404, 413, 415, 422)


class Transport:
    def __init__(self, url: str, token: str | None, *, embedded: bool = False) -> None:
        address = _parse_url(url)
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("must hold printable ASCII characters only", "token")
        self.url = str(address.copy_with(username=None, password=None)).rstrip("/")
        self._embedded = embedded
        direct = _is_loopback(address.host)
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
            timeout=httpx.Timeout(300.0, connect=5.0),
            # With its own transport httpx ignores HTTP_PROXY, so no proxy sees a local token.
            transport=httpx.HTTPTransport(verify=address.scheme == "https") if direct else None,
        )

    def close(self) -> None:
        self._http.close()

    def request(
        self,
        method: str,
        path: str,
        *,
        query: Mapping[str, Any] | None = None,
        body: object = None,
        headers: Mapping[str, str] | None = None,
        repeatable: bool = True,
    ) -> httpx.Response:
        """Send a request. Unless `repeatable`, it is retried only if no connection was made."""
        self._check_open()
        content_type = {} if body is None else {"Content-Type": "application/json"}
        request = self._http.build_request(
            method,
            path,
            params={name: value for name, value in (query or {}).items() if value is not None},
            content=None if body is None else encode(body),
            headers={**content_type, **(headers or {})},
            # Deleting gigabytes takes minutes.
            timeout=httpx.Timeout(None, connect=5.0) if method == "DELETE" else self._http.timeout,
        )
        delays = iter(RETRY_DELAYS)
        while True:
            try:
                response = self._http.send(request)
            except httpx.RequestError as error:
                if not (repeatable or isinstance(error, httpx.ConnectError)):
                    raise self._unreachable(error) from None
                _sleep_or_raise(delays, self._unreachable(error))
                continue
            if response.is_success:
                return response
            if not (repeatable and response.status_code in _BUSY):
                raise self._refusal(response)
            _sleep_or_raise(delays, self._refusal(response))

    def json(self, method: str, path: str, *, needs: str | None = None, **options: Any) -> Json:
        return self.decode(self.request(method, path, **options), needs=needs)

    def decode(self, response: httpx.Response, *, needs: str | None) -> Json:
        """The reply's JSON. Without the key that `needs` names, it is from another program."""
        try:
            reply = response.json()
        except ValueError:
            reply = None
        if not isinstance(reply, dict) or (needs and needs not in reply):
            raise self._foreign_reply(response)
        return reply

    def events(
        self, path: str, *, after: int | None, timeout: float | None
    ) -> Generator[tuple[str, Json], None, None]:
        """Yield (kind, data) for ever, resuming after the last id whenever the stream ends."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        last_id = None if after is None else str(after)
        delays = iter(RECONNECT_DELAYS)
        while (left := deadline - time.monotonic()) > 0:
            self._check_open()
            failure: Exception = ServiceError(f"the service at {self.url} keeps closing the stream")
            try:
                with self._http.stream(
                    "GET",
                    path,
                    headers=_STREAM_HEADER
                    | ({} if last_id is None else {"Last-Event-ID": last_id}),
                    timeout=httpx.Timeout(min(left, SILENCE_SECONDS), connect=5.0),
                ) as response:
                    if not response.is_success:
                        response.read()
                        failure = self._refusal(response)
                        if response.status_code not in _BUSY:
                            raise failure
                    else:
                        for event in parse_events(response.iter_bytes()):
                            delays = iter(RECONNECT_DELAYS)
                            last_id = event.get("id", last_id)
                            if "data" in event:
                                yield event.get("event", "message"), json.loads(event["data"])
                            if time.monotonic() > deadline:
                                break
            except httpx.RequestError as error:
                failure = self._unreachable(error)
            _sleep_or_raise(delays, failure)
        raise TimeoutError(f"the sweep did not end within {timeout:g} s")

    def _check_open(self) -> None:
        if self._http.is_closed:
            raise ServiceError("this client is closed; use it inside its `with` block")

    def _unreachable(self, error: httpx.RequestError) -> ServiceError:
        if self._embedded and isinstance(error, httpx.ConnectError):
            # Nobody restarts an embedded service, so raise at once instead of retrying.
            raise ServiceError("the embedded service has ended; what it stored is kept") from None
        return ServiceError(
            f"cannot reach the service at {self.url} ({str(error) or type(error).__name__}); "
            "start it with `chemosweep serve`, or give no URL to embed one"
        )

    def _foreign_reply(self, response: httpx.Response) -> ServiceError:
        return ServiceError(
            f"{self.url} answered {response.status_code} {response.reason_phrase}, "
            "which is not a reply of chemosweep",
            response.status_code,
        )

    def _refusal(self, response: httpx.Response) -> Exception:
        status = response.status_code
        if status == 401:
            hint = "set CHEMOSWEEP_TOKEN to the token it was started with"
            return ServiceError(f"the service at {self.url} needs its token; {hint}", status)
        try:
            reply = response.json()
            detail, field = str(reply["detail"]), reply["field"]
        except (ValueError, KeyError, TypeError):
            return self._foreign_reply(response)
        if status in _BAD_INPUT:
            # The service names a line of the one-line JSON that we sent, which the user never saw.
            cause, newline, traceback = detail.removeprefix(f"{field}: ").partition("\n")
            cause = cause.removesuffix(" (line 1 of the sweep)" if traceback else " (line 1)")
            return InputError(cause + newline + traceback, field)
        return ServiceError(detail, status)


def _sleep_or_raise(delays: Iterator[float], failure: Exception) -> None:
    if (delay := next(delays, None)) is None:
        raise failure from None
    time.sleep(delay)


def parse_events(received: Iterable[bytes]) -> Iterator[dict[str, str]]:
    r"""The fields of each complete server-sent event; a heartbeat has none.

    Lines are split as bytes, since a sweep's name may hold a Unicode line separator.

    >>> list(parse_events([b"id: 4\nda", b"ta: {}\n\n: alive\n\nid: 5\ndata: {"]))
    [{'id': '4', 'data': '{}'}, {}]
    """
    event: dict[str, str] = {}
    unfinished = b""
    for part in received:
        *lines, unfinished = (unfinished + part).split(b"\n")
        for line in lines:
            name, colon, value = line.decode().removesuffix("\r").partition(":")
            if name:
                event[name] = value.removeprefix(" ")
            elif not colon:
                yield event
                event = {}


def _parse_url(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url if "://" in url else f"http://{url}")
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host or (address.port or 0) > 65535:
        # What precedes an @ may be a password.
        shown = url.rpartition("@")[2]
        raise InputError(f"must look like http://127.0.0.1:8000, got {shown!r}", "url")
    return address


def _is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified
