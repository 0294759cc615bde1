"""The lease that lets one scheduler work at a time, and each scheduler's report on itself."""

import json
import socket
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from service.store import hosts
from service.store.database import now, upsert
from service.store.records import to_text
from service.store.tables import lease, schedulers

_RENEW = lease.update().where(lease.c.holder == bindparam("scheduler"))
# In either direction, or a clock that is set back would keep a dead scheduler alive for that long.
_IS_RECENT = (
    func.abs(schedulers.c.seen_at - bindparam("now"))
    < schedulers.c.expires_at - schedulers.c.seen_at
)
_LIVE = select(schedulers, lease.c.holder).join(lease, _IS_RECENT)


@dataclass(frozen=True, kw_only=True)
class Identity:
    """A scheduler's process. Process ids are comparable where `pid_space` is equal."""

    id: str
    host: str
    pid: int
    pid_space: str | None


@dataclass(frozen=True, kw_only=True)
class PoolReport:
    """A scheduler's view of its workers."""

    waiting_reason: str | None = None
    nodes: list[dict[str, Any]] = field(default_factory=list)
    chunks_per_second: float = 0.0
    in_flight: int = 0
    outcomes: dict[str, int] = field(default_factory=dict)
    #: By sweep, the seconds for which each of its runs under way has been running.
    running: dict[str, list[float]] = field(default_factory=dict)
    #: Sweeps that wait for higher priorities, and those that wait only for the runs under way.
    outranked: list[str] = field(default_factory=list)
    next_in_line: list[str] = field(default_factory=list)
    #: By sweep, the slow call that it waits for, or why that call cannot begin.
    held_up: dict[str, str] = field(default_factory=dict)
    #: Sweeps that another scheduler wants, and that wait until that one leads.
    lacks_code_for: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Presence:
    """A scheduler that has been heard from lately. `wanted` is None for every sweep."""

    identity: Identity
    leads: bool
    silent_seconds: float
    wanted: list[str] | None
    report: PoolReport


class Lease(NamedTuple):
    holder: str | None
    expires_at: float


def announce(
    connection: Connection,
    identity: Identity,
    *,
    wanted: Collection[str] | None,
    report: PoolReport,
    seconds: float,
) -> None:
    time = now(connection)
    row = {
        **asdict(identity),
        "seen_at": time,
        "expires_at": time + seconds,
        "wanted": None if wanted is None else to_text(sorted(wanted)),
        "report": to_text(asdict(report)),
    }
    upsert(connection, schedulers, [row])


def present(connection: Connection) -> list[Presence]:
    """An SQLite file serves one host, so a scheduler of another has ended, whatever its times."""
    time, has_one_clock = now(connection), connection.dialect.name != "sqlite"
    return [
        Presence(
            identity=Identity(id=row.id, host=row.host, pid=row.pid, pid_space=row.pid_space),
            leads=row.holder == row.id,
            silent_seconds=abs(time - row.seen_at),
            wanted=None if row.wanted is None else json.loads(row.wanted),
            report=PoolReport(**json.loads(row.report)),
        )
        for row in connection.execute(_LIVE, {"now": time})
        if has_one_clock or _is_on_this_host(row.host, row.pid_space)
    ]


def _is_on_this_host(host: str, pid_space: str | None) -> bool:
    """A container has a host name of its own."""
    return host == socket.gethostname() or hosts.boot_id().strip() in (pid_space or "").split()


def leader(everyone: Iterable[Presence]) -> Presence | None:
    return next((presence for presence in everyone if presence.leads), None)


def wanted_by_any(everyone: Iterable[Presence]) -> set[str] | None:
    """The sweeps that some scheduler wants worked on, or None for all of them."""
    wanted: set[str] = set()
    for presence in everyone:
        if presence.wanted is None:
            return None
        wanted.update(presence.wanted)
    return wanted


def read_lease(connection: Connection) -> Lease:
    return Lease(*connection.execute(select(lease.c.holder, lease.c.expires_at)).one())


def take_lease(connection: Connection, seen: Lease, scheduler_id: str, seconds: float) -> bool:
    """Take the lease, unless it has changed since it was `seen`."""
    time = now(connection)
    unchanged = lease.c.holder == seen.holder, lease.c.expires_at == seen.expires_at
    take = lease.update().where(*unchanged).values(holder=scheduler_id, expires_at=time + seconds)
    if not connection.execute(take).rowcount:
        return False
    gone = (schedulers.c.id == seen.holder) | ~_IS_RECENT
    connection.execute(schedulers.delete().where(gone), {"now": time})
    return True


def renew_lease(connection: Connection, scheduler_id: str, seconds: float) -> bool:
    """If this succeeds, nobody can take the lease before the transaction ends."""
    values = {"scheduler": scheduler_id, "expires_at": now(connection) + seconds}
    return bool(connection.execute(_RENEW, values).rowcount)


def lock_lease(connection: Connection) -> None:
    """Exclude the leader's writes until the end of this transaction."""
    connection.execute(select(lease.c.id).with_for_update())


def leave(connection: Connection, scheduler_id: str) -> None:
    connection.execute(_RENEW, {"scheduler": scheduler_id, "holder": None, "expires_at": 0.0})
    connection.execute(schedulers.delete().where(schedulers.c.id == scheduler_id))
