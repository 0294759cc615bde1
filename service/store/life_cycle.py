"""What a user may do to a stored sweep, short of deleting it."""

from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import BigInteger, Connection, literal

from service.errors import Conflict
from service.logs import printable
from service.store import runs, schedulers, sweeps, tables
from service.store.database import now
from service.store.points import remove_from
from service.store.records import ACTIVE, Progress, SweepRecord, search_columns, to_text
from simcore.sampling.stopping import Stop
from sweepspec.replies import SweepState
from sweepspec.spec import SweepSpec
from sweepspec.spec.ranges import check_ranges, started


def pause(connection: Connection, sweep: SweepRecord) -> None:
    if sweep.interrupted or _must_move(sweep, to="paused", allowed=ACTIVE):
        change(connection, sweep, state="paused", pace=None)


def interrupt(connection: Connection, sweep: SweepRecord) -> None:
    """Pause a sweep whose command has ended, unless a service is working on all sweeps."""
    is_served = schedulers.wanted_by_any(schedulers.present(connection)) is None
    if sweep.state in ACTIVE and not is_served:
        change(connection, sweep, state=sweeps.INTERRUPTED, pace=None)


def resume_matching(connection: Connection, spec: SweepSpec) -> SweepRecord | None:
    """Resume the sweep that was made from `spec`, if any. A stricter stop rule refines it."""
    # Without the lock, two commands that start together would each store a new sweep.
    schedulers.lock_lease(connection)
    found = sweeps.made_from(connection, spec)
    if found is None:
        return None
    if found.spec.stop != spec.stop and spec.stop.covers(found.spec.stop):
        refine(connection, found, spec.stop)
    resume(connection, sweeps.get(connection, found.id))
    if found.spec.priority != spec.priority:
        prioritize(connection, found, spec.priority)
    # Scripts find the sweep that they have just run at the top of the list.
    sweeps.make_newest(connection, found.id)
    return sweeps.get(connection, found.id)


def cancel(connection: Connection, sweep: SweepRecord) -> None:
    if _must_move(sweep, to="cancelled", allowed=(*ACTIVE, "paused")):
        change(connection, sweep, state="cancelled", pace=None, finished_at=now(connection))


def resume(connection: Connection, sweep: SweepRecord) -> None:
    """Go on, and give failed points another try."""
    failed = sweep.progress.failed
    if sweep.state == "done" or (sweep.state in ACTIVE and not failed):
        return
    sweep.require_model()
    changes = _resumed(connection, sweep)
    if failed and sweep.spec.goal:
        # The rounds were judged without the failed points, so they are played again.
        changes |= _restarted(connection, sweep)
    elif failed:
        changes |= _reopen_failed(connection, sweep)
    change(connection, sweep, **changes)


def refine(connection: Connection, sweep: SweepRecord, stop: Stop) -> None:
    """Judge every point again under a new stop rule. A paused sweep stays paused."""
    sweep.require_model()
    check_ranges(replace(sweep.spec, stop=stop))
    changes = _resumed(connection, sweep) | _restarted(connection, sweep)
    if sweep.state == "paused" and not sweep.interrupted:
        changes["state"] = "paused"
    change(connection, sweep, stop=to_text(stop.to_json()), **changes)


def prioritize(connection: Connection, sweep: SweepRecord, priority: int) -> None:
    """What the scheduler holds in memory stays valid, so the generation stays."""
    change(connection, sweep, priority=priority, generation=tables.sweeps.c.generation)


def rename(connection: Connection, sweep: SweepRecord, name: str) -> None:
    change(connection, sweep, name=printable(name), generation=tables.sweeps.c.generation)


def _must_move(sweep: SweepRecord, *, to: SweepState, allowed: tuple[SweepState, ...]) -> bool:
    """False if the sweep has the state `to` already. Raises unless its state is `allowed`."""
    if sweep.state not in (to, *allowed):
        states = " or ".join(allowed)
        raise Conflict(f"sweep {sweep.id} is {sweep.state}; only a {states} sweep can be {to}")
    return sweep.state != to


def _resumed(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    state = sweep.state if sweep.state in ACTIVE else "queued"
    return {"state": state, "error": None, "finished_at": None, "progressed_at": now(connection)}


def _restarted(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    """The references' CPU time is counted anew, since the points may now use fewer references."""
    references = runs.total_reference_seconds(connection, sweep.id)
    runs.clear_reference_seconds(connection, sweep.id)
    if sweep.spec.search:
        # Its points follow from the rounds, which are played again from the stored runs.
        remove_from(connection, sweep.id, 0)
        return asdict(Progress()) | search_columns(started(sweep.spec))
    return asdict(sweep.progress.with_references(-references).restarted())


def _reopen_failed(connection: Connection, sweep: SweepRecord) -> dict[str, Any]:
    points = tables.points
    connection.execute(
        points.update()
        .where(points.c.sweep_id == sweep.id, points.c.state == "failed")
        .where(points.c.point_index < sweep.progress.opened)
        .values(
            state="running",
            error=None,
            expected_chunks=points.c.chunks,
            seconds_to_go=0.0,
            revision=points.c.point_index + literal(sweep.revision + 1, BigInteger),
        )
    )
    return {"failed": 0, "revision": sweep.revision + sweep.spec.count + 1}


def change(connection: Connection, sweep: SweepRecord, **changes: Any) -> None:
    """Set columns of the sweep. Its new generation makes the scheduler read it again."""
    columns = tables.sweeps.c
    counters = {"revision": columns.revision + 1, "generation": columns.generation + 1}
    update = tables.sweeps.update().where(columns.id == sweep.id)
    connection.execute(update.values(counters | changes))
