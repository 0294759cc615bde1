"""Running the service: for everyone, or inside one command."""

import gc
import logging
import secrets
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from types import FrameType

import uvicorn

from service.api.app import create_app
from service.children import CHILDREN
from service.errors import Fatal, ServiceProblem, Unavailable
from service.logs import configure_logging
from service.scheduler.loop import Scheduler
from service.scheduler.process import supervise
from service.settings import Settings, is_loopback
from service.store import sweeps
from service.store.database import Database
from service.store.read_only import ReadOnlyDatabase, is_read_only, open_read_only
from service.store.schema import open_database
from simcore import InputError
from sweepspec.database_names import database_file
from workers.cluster.addresses import is_loopback_alias, own_address
from workers.pool.ray_pool import RayPool

_log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    def __init__(self, settings: Settings, database: Database) -> None:
        app = create_app(settings, database)
        self.stopping: threading.Event = app.state.stopping
        self.app_state = app.state
        super().__init__(
            uvicorn.Config(
                app,
                lifespan="off",
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                # Longer than the 60 s for which common proxies keep an idle connection.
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
    """Answer requests and work on all sweeps, until SIGINT, SIGTERM or a `Fatal` fault."""
    if settings.token is None and not is_loopback(settings.host):
        raise InputError(
            f"serving on {settings.host!r} reaches beyond this machine, which needs a token:"
            " set CHEMOSWEEP_TOKEN, or use 127.0.0.1",
            "host",
        )
    configure_logging(settings.log_level)
    host = own_address(settings.host) if is_loopback_alias(settings.host) else settings.host
    with (
        _listen(host, settings.port) as listener,
        closing(open_database(settings)) as database,
        closing(CHILDREN),
    ):
        if database.is_sqlite:
            # The stored times may be by another host's clock, and /metrics counts from them.
            with suppress(Unavailable), database.write() as connection:
                sweeps.reset_progress_times(connection)
        server = _Server(settings, database)
        # Otherwise the garbage collector walks every imported module, and stalls a reply by 0.1 s.
        gc.freeze()
        _log.info("serving %s on %s", database, _url(listener))
        if settings.public_url:
            _log.info("browsers reach it at %s", settings.public_url)
        if settings.token is None:
            _log.warning(
                "there is no token, so every account on this machine can use this service, and"
                " read, change and delete its sweeps; set CHEMOSWEEP_TOKEN to keep them out"
            )

        def keep_scheduling() -> None:
            server.app_state.fault = supervise(settings, server.stopping)

        with _thread(keep_scheduling, stop=server.stop):
            server.run([listener])
        if server.app_state.fault:
            raise server.app_state.fault


@dataclass(frozen=True)
class Embedded:
    """A private service. It works only on the sweeps whose ids are passed to `attend`."""

    url: str
    token: str
    attend: Callable[[str], None]


@contextmanager
def embedded(
    settings: Settings,
    pool: RayPool | None = None,
    *,
    create: bool = True,
    is_suspended: Callable[[], bool] = lambda: False,
) -> Iterator[Embedded]:
    """Serve on a free loopback port behind a new token. Leaving ends the workers too.

    `pool` is for a caller who has started Ray already. Without `create`, the database must exist.
    Nothing is computed if the database is read-only, or while the command `is_suspended`.
    """
    token = secrets.token_urlsafe(24)
    settings = replace(settings, token=token, public_url=None)
    with ExitStack() as stack:
        stack.callback(CHILDREN.close)
        listener = stack.enter_context(_listen("127.0.0.1", 0))
        file = database_file(settings.db)
        if file and is_read_only(file):
            database = open_read_only(file, settings, stack)
        else:
            database = stack.enter_context(closing(open_database(settings, create=create)))
        server = _Server(settings, database)
        stack.enter_context(_thread(lambda: server.run([listener]), stop=server.stop))

        @cache
        def scheduler() -> Scheduler:
            """Started at its first use, so that a command that only reads starts none."""
            workers = pool or RayPool(address=settings.ray, workers=settings.workers)
            started = Scheduler(settings, workers, wanted=())
            stack.enter_context(_thread(lambda: schedule(started), stop=server.stop))
            return started

        def schedule(started: Scheduler) -> None:
            try:
                started.run(server.stopping, is_suspended)
            except ServiceProblem as fault:
                # The API stays up, to report the fault and to serve the stored results.
                server.app_state.fault = fault
                server.stopping.wait()

        def attend(sweep_id: str) -> None:
            try:
                if isinstance(database, ReadOnlyDatabase):
                    database.require_worked_on(sweep_id)
                else:
                    scheduler().attend(sweep_id)
            except Fatal as fault:
                server.app_state.fault = fault

        yield Embedded(_url(listener), token, attend)


@contextmanager
def _thread(work: Callable[[], None], *, stop: Callable[[], None]) -> Iterator[None]:
    """Run `work` during the block. If it ends early, `stop` ends the rest of the service."""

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
        raise ServiceProblem(f"cannot listen on {host!r}, port {port}: {reason}") from None
    # Accepted sockets inherit this. Without it every reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
