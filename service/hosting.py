"""Running the service: for everyone, or inside one command."""

import gc
import logging
import secrets
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from types import FrameType

import uvicorn

from service.api.app import create_app
from service.errors import ServiceError
from service.logs import configure_logging
from service.scheduler.loop import Scheduler
from service.scheduler.supervisor import supervise
from service.settings import Settings, is_loopback
from service.store.database import Database
from service.store.schema import open_database
from simcore import InputError
from workers.jobs import Pool
from workers.pool import RayPool

_log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    def __init__(self, settings: Settings, database: Database) -> None:
        app = create_app(settings, database)
        self.stopping: threading.Event = app.state.stopping
        super().__init__(
            uvicorn.Config(
                app,
                lifespan="off",
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                timeout_keep_alive=75,
                timeout_graceful_shutdown=3,
            )
        )

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Unlike uvicorn's own, this does not raise the signal again before we have cleaned up."""
        self.stop()

    def stop(self) -> None:
        self.should_exit = True
        self.stopping.set()


def serve(settings: Settings) -> None:
    """Answer requests and work on all sweeps, until SIGINT or SIGTERM."""
    if settings.token is None and not is_loopback(settings.host):
        raise InputError(
            f"serving on {settings.host!r} reaches beyond this machine, which needs a token:"
            " set CHEMOSWEEP_TOKEN, or use 127.0.0.1",
            "host",
        )
    configure_logging(settings.log_level)
    with (
        _listen(settings.host, settings.port) as listener,
        closing(open_database(settings)) as database,
    ):
        server = _Server(settings, database)
        # A full collection would walk every imported module, and stall a reply by 0.1 s.
        gc.freeze()
        _log.info("serving %s on %s", database, _url(listener))
        with _thread(lambda: supervise(settings, server.stopping), stop=server.stop):
            server.run([listener])


class Embedded:
    """A private service. It works only on the sweeps it attends, so reading starts nothing."""

    def __init__(self, url: str, token: str, start_scheduler: Callable[[], Scheduler]) -> None:
        self.url = url
        self.token = token
        self._start_scheduler = start_scheduler
        self._scheduler: Scheduler | None = None
        self._lock = threading.Lock()

    def attend(self, sweep_id: str) -> None:
        with self._lock:
            self._scheduler = self._scheduler or self._start_scheduler()
            self._scheduler.attend(sweep_id)


@contextmanager
def embedded(
    settings: Settings, *, make_pool: Callable[[], Pool] | None = None, attend_all: bool = False
) -> Iterator[Embedded]:
    """Serve on a free loopback port behind a new token. Leaving ends the workers too."""
    token = secrets.token_urlsafe(24)
    settings = replace(settings, token=token)
    with ExitStack() as stack:
        listener = stack.enter_context(_listen("127.0.0.1", 0))
        server = _Server(settings, stack.enter_context(closing(open_database(settings))))
        stack.enter_context(_thread(lambda: server.run([listener]), stop=server.stop))

        def start_scheduler() -> Scheduler:
            pool = (
                make_pool()
                if make_pool
                else RayPool(address=settings.ray, workers=settings.workers)
            )
            scheduler = Scheduler(settings, pool, wanted=None if attend_all else ())
            stack.enter_context(_thread(lambda: scheduler.run(server.stopping), stop=server.stop))
            return scheduler

        service = Embedded(_url(listener), token, start_scheduler)
        if attend_all:
            service.attend("")
        yield service


@contextmanager
def _thread(work: Callable[[], None], *, stop: Callable[[], None]) -> Iterator[None]:
    """If the work ends early, so does the service: nobody is left waiting for it."""

    def run() -> None:
        try:
            work()
        finally:
            stop()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop()
        thread.join()


def _listen(host: str, port: int) -> socket.socket:
    """Connections queue up from here on, so nobody need wait for the server to start."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, ValueError, TypeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise ServiceError(f"cannot listen on {host!r}, port {port}: {reason}") from None
    # Accepted sockets inherit this. Without it every reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
