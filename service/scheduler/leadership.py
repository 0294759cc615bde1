"""Getting, keeping and giving up the right to schedule."""

import logging
import os
import secrets
import socket
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from sqlalchemy import Connection

from service.store import hosts, schedulers
from service.store.database import Database, now
from service.store.schedulers import Identity, PoolReport

_log = logging.getLogger(__name__)


class LeaseLost(Exception):
    """Another scheduler has led since this one last did."""


def new_identity() -> Identity:
    """Only Linux can tell whether two processes see the same process ids."""
    try:
        boot = hosts.boot_id().strip()
        pid_space = f"{boot} {Path('/proc/self/ns/pid').readlink()} {os.getuid()}"
    except OSError:
        pid_space = None
    host = socket.gethostname()
    return Identity(id=secrets.token_hex(6), host=host, pid=os.getpid(), pid_space=pid_space)


class Leadership:
    """One scheduler's claim on the lease.

    Two schedulers may both believe that they lead, for example after one was frozen. That does no
    harm, because the writes of a leader go through `fenced`, which asks the database.
    """

    def __init__(self, database: Database, identity: Identity, *, lease_seconds: float) -> None:
        self.database = database
        self.identity = identity
        self.lease_seconds = lease_seconds
        self.leads = False

    def heartbeat(self, wanted: Collection[str] | None, report: PoolReport) -> None:
        """Say what this scheduler wants and sees, and renew the lease or try to take it."""
        with self.fenced() if self.leads else self.database.write() as connection:
            schedulers.announce(
                connection, self.identity, wanted=wanted, report=report, seconds=self.lease_seconds
            )
        if not self.leads:
            self._contend()

    @contextmanager
    def fenced(self) -> Iterator[Connection]:
        """A transaction that commits only while this scheduler holds the lease."""
        with self.database.write() as connection:
            if not schedulers.renew_lease(connection, self.identity.id, self.lease_seconds):
                self.leads = False
                raise LeaseLost
            yield connection

    def leave(self) -> None:
        self.leads = False
        with self.database.write() as connection:
            schedulers.leave(connection, self.identity.id)

    def _contend(self) -> None:
        own = self.identity.id
        with self.database.read() as connection:
            lease = schedulers.read_lease(connection)
            holder = schedulers.leader(schedulers.present(connection))
            # Only a holder that is present has set this time by our clock.
            expired = holder is None or lease.expires_at <= now(connection)
        # We may hold the lease without knowing, if the connection broke just as we took it.
        if lease.holder == own:
            self.leads = True
        elif expired or (holder and self._has_died(holder.identity)):
            if lease.holder:
                self.database.disconnect(lease.holder)
            with self.database.write() as connection:
                taken = schedulers.take_lease(connection, lease, own, self.lease_seconds)
            self.leads = taken
        if self.leads:
            _log.info("scheduler %s leads%s", own, f" after {lease.holder}" if lease.holder else "")

    def _has_died(self, other: Identity) -> bool:
        """Another scheduler is neither our parent nor our child, so no pipe tells of its end."""
        if other.pid_space is None or other.pid_space != self.identity.pid_space:
            return False
        try:
            return psutil.Process(other.pid).status() == psutil.STATUS_ZOMBIE
        except psutil.Error as error:
            return isinstance(error, psutil.NoSuchProcess)
