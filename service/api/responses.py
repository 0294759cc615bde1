"""HTTP responses, and the reply that describes a stored sweep."""

from collections.abc import Sequence
from datetime import UTC, datetime

from fastapi import Response

from service.logs import printable, redact
from service.store import schedulers, sweeps
from service.store.records import ACTIVE, SweepRecord
from service.store.schedulers import Presence
from sweepspec.replies import (
    BriefSweep,
    Outline,
    Refusal,
    RunningWork,
    Sweep,
    SweepProgress,
    SweepStatus,
)
from sweepspec.reply_base import Json, Reply, json_text

NO_SCHEDULER = "no scheduler is working on it: start `chemosweep serve` or `chemosweep watch`"
INTERRUPTED = "its run was interrupted: the same `chemosweep run`, or `chemosweep resume`, goes on"
# A scheduler reports every second.
_SILENT_SECONDS = 3.0


def respond(reply: Reply, status: int = 200) -> Response:
    """A route could return the reply itself, but FastAPI would then slowly check and copy it."""
    return Response(json_text(reply), status, media_type="application/json")


def refuse(status: int, detail: str, field: str | None = None) -> Response:
    field = field and printable(redact(field))
    return respond(Refusal(detail=printable(redact(detail)), field=field), status)


def sweep_status(sweep: SweepRecord, present: Sequence[Presence]) -> SweepStatus:
    spec, progress = sweep.spec, sweep.progress
    reason = _waiting_reason(sweep, present)
    fraction, eta_seconds = progress.outlook(spec.count)
    if spec.search and not spec.search.is_over:
        fraction, eta_seconds = spec.search.fraction, None
    has_eta = sweep.state == "done" or (sweep.state == "running" and not reason)
    return SweepStatus(
        id=sweep.id,
        name=spec.name,
        model=spec.model,
        model_version=sweep.model_version,
        state=sweep.state,
        priority=spec.priority,
        observables=tuple(sweep.observables),
        created_at=_time(sweep.created_at),
        finished_at=None if sweep.finished_at is None else _time(sweep.finished_at),
        versions=sweep.versions,
        attended=reason not in (NO_SCHEDULER, INTERRUPTED),
        waiting_reason=reason,
        error=sweep.error,
        revision=sweep.revision,
        progress=SweepProgress(
            points=spec.count,
            done=progress.done,
            failed=progress.failed,
            chunks=progress.chunks,
            reused_chunks=progress.reused_chunks,
            cpu_seconds=progress.cpu_seconds,
            fraction=fraction,
            eta_seconds=eta_seconds if has_eta else None,
            running=running_work(sweep, present),
        ),
    )


def running_work(sweep: SweepRecord, present: Sequence[Presence]) -> RunningWork | None:
    """As of the leader's latest report, which is about a second old at most."""
    leader = schedulers.leader(present)
    if sweep.state not in ACTIVE or not leader or sweep.id not in leader.report.running:
        return None
    times = leader.report.running[sweep.id]
    return RunningWork(chunks=len(times), seconds=round(sum(times), 1), longest_seconds=max(times))


def whole_sweep(sweep: SweepRecord, present: Sequence[Presence]) -> Sweep:
    described = _described(sweep, present, sweep.rounded)
    return Sweep(**described, spec=sweep.spec.to_json(), axes=tuple(sweep.spec.axes))


def brief_sweep(sweep: SweepRecord, present: Sequence[Presence]) -> BriefSweep:
    spec, (axes, rounded) = sweep.spec, sweeps.outline(sweep)
    stop = spec.stop.to_json()
    outline = Outline(params=spec.params, seed=spec.seed, stop=stop, axes=axes, derive=spec.derive)
    return BriefSweep(**_described(sweep, present, rounded), outline=outline)


def _described(sweep: SweepRecord, present: Sequence[Presence], rounded: dict[str, str]) -> Json:
    return vars(sweep_status(sweep, present)) | {
        "rounded": rounded,
        "sources": sweep.plugins.sources,
        "labels": sweep.plugins.labels,
        "on_lattice": sweep.plugins.on_lattice,
        "curves": sweep.curves,
        "search": sweep.spec.search,
    }


def _waiting_reason(sweep: SweepRecord, present: Sequence[Presence]) -> str | None:
    if sweep.state not in ACTIVE:
        return INTERRUPTED if sweep.interrupted else None
    leader, wanted = schedulers.leader(present), schedulers.wanted_by_any(present)
    if wanted is not None and sweep.id not in wanted:
        return NO_SCHEDULER
    if leader is None:
        return "a scheduler is about to take over"
    if len(present) > 1 and leader.silent_seconds > _SILENT_SECONDS:
        return (
            f"the leading scheduler, process {leader.identity.pid} on {leader.identity.host},"
            " is silent; another takes over when its lease runs out"
        )
    if sweep.id in leader.report.lacks_code_for:
        return "another command is at work on this database, and lacks this sweep's plug-in"
    if sweep.id in leader.report.held_up and sweep.id not in leader.report.running:
        return leader.report.held_up[sweep.id]
    if sweep.id in leader.report.outranked and not leader.report.waiting_reason:
        return "sweeps of higher priority are using all workers"
    if sweep.id in leader.report.next_in_line and not leader.report.waiting_reason:
        return "all workers are finishing chunks of other sweeps"
    return leader.report.waiting_reason


def _time(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
