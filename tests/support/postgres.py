"""A real PostgreSQL server on loopback, made by initdb for the length of a test run."""

import itertools
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from tests.support.sites import free_port, unavailable, wait_until

USER = "chemosweep"


def find_programs():
    """The folder of initdb, which Debian keeps off the PATH."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


class PostgresServer:
    def __init__(self, programs, folder):
        self.programs = programs
        self.folder = folder
        self.port = free_port()
        self.password = secrets.token_hex(12)
        self._numbers = itertools.count()
        # PostgreSQL refuses to run as root.
        self._account = "nobody" if os.geteuid() == 0 else None

    def initialize(self, *, durable):
        password_file = self.folder / "password"
        password_file.write_text(self.password)
        if self._account:
            for path in (self.folder, password_file):
                shutil.chown(path, self._account)
        self._run(
            "initdb",
            *("-D", "data", "-U", USER, "-E", "UTF8", "--locale=C", "--no-sync"),
            *("--auth=scram-sha-256", f"--pwfile={password_file}"),
        )
        with (self.folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {self.port}\n"
                f"unix_socket_directories = ''\nfsync = {durable}\n"
            )

    def start(self):
        self._run("pg_ctl", "start", "--wait", "-D", "data", "-l", "server.log")

    def stop(self, mode="fast"):
        """The mode "immediate" is a crash: the next start recovers from the log."""
        if (self.folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "-D", "data", "-m", mode)

    def restart(self, mode="fast"):
        self.stop(mode)
        self.start()

    def url(self, database, scheme="postgresql+psycopg"):
        return f"{scheme}://{USER}:{self.password}@127.0.0.1:{self.port}/{database}"

    def connect(self, database="postgres"):
        import psycopg

        return psycopg.connect(self.url(database, "postgresql"), autocommit=True)

    def create_database(self, *, migrated=False):
        """The SQLAlchemy URL of a new database. Copying its tables is quicker than migrating."""
        template = self._migrated_template if migrated else "template1"
        name = f"test_{next(self._numbers)}"
        with self.connect() as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    @cached_property
    def _migrated_template(self):
        from service.settings import Settings
        from service.store.schema import open_database

        open_database(Settings(db=(url := self.create_database()))).close()
        return url.rpartition("/")[2]

    def _run(self, program, *arguments):
        finished = subprocess.run(
            [self.programs / program, *arguments],
            cwd=self.folder,
            user=self._account,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
        if finished.returncode:
            raise RuntimeError(f"{program} failed:\n{finished.stdout}{finished.stderr}")


@contextmanager
def postgres_server(*, durable=False):
    """A running server. Without PostgreSQL the test is skipped, or fails where CI=true."""
    programs = find_programs() or unavailable("PostgreSQL's initdb is not installed")
    # pytest's own temporary folders are closed to the account the server runs under.
    with tempfile.TemporaryDirectory(prefix="chemosweep-postgres-") as folder:
        server = PostgresServer(programs, Path(folder))
        server.initialize(durable=durable)
        try:
            server.start()
            yield server
        finally:
            server.stop("immediate")


@contextmanager
def pgbouncer(server):
    """Its port. Successive transactions of one client go to different sessions of the server."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if program is None:
        unavailable("pgbouncer is not installed")
    port, users, settings = free_port(), server.folder / "users", server.folder / "pgbouncer.ini"
    users.write_text(f'"{USER}" "{server.password}"\n')
    settings.write_text(
        f"[databases]\n* = host=127.0.0.1 port={server.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = scram-sha-256\nauth_file = {users}\n"
        "pool_mode = transaction\nserver_round_robin = 1\n"
    )

    def listens():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([program, "--quiet", settings], user=server._account) as process:
        try:
            wait_until(listens)
            yield port
        finally:
            process.kill()
