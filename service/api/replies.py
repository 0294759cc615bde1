"""Stored things in the form in which they go over the wire."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from fastapi import Response

from service.logs import printable, redact
from service.store import schedulers
from service.store.records import ACTIVE, SweepRecord, to_text
from service.store.schedulers import Presence

NO_SCHEDULER = "no scheduler is working on it: start `chemosweep serve` or `chemosweep watch`"


def reply(document: object, status: int = 200) -> Response:
    return encoded_reply(to_text(document), status)


def encoded_reply(text: str, status: int = 200) -> Response:
    return Response(text, status, media_type="application/json")


def error_reply(status: int, detail: str, field: str | None = None) -> Response:
    field = field and printable(redact(field))
    return reply({"detail": printable(redact(detail)), "field": field}, status)


def sweep_status(sweep: SweepRecord, everyone: Sequence[Presence]) -> dict[str, Any]:
    """A sweep without its spec and axes."""
    spec, progress = sweep.spec, sweep.progress
    reason = _waiting_reason(sweep, everyone)
    fraction, eta_seconds = progress.outlook(spec.count)
    moves = sweep.state == "done" or (sweep.state == "running" and not reason)
    return {
        "id": sweep.id,
        "name": spec.name,
        "model": spec.model,
        "model_version": sweep.model_version,
        "state": sweep.state,
        "priority": spec.priority,
        "observables": sweep.observables,
        "created_at": _iso(sweep.created_at),
        "finished_at": None if sweep.finished_at is None else _iso(sweep.finished_at),
        "versions": sweep.versions,
        "waiting_reason": reason,
        "error": sweep.error,
        "revision": sweep.revision,
        "progress": {
            "points": spec.count,
            "done": progress.done,
            "failed": progress.failed,
            "chunks": progress.chunks,
            "cpu_seconds": progress.cpu_seconds,
            "fraction": fraction,
            "eta_seconds": eta_seconds if moves else None,
        },
    }


def sweep_text(sweep: SweepRecord, everyone: Sequence[Presence]) -> str:
    """A whole sweep as JSON, joined to the text of its spec and axes that is kept ready."""
    return f"{to_text(sweep_status(sweep, everyone))[:-1]},{sweep.definition.text[1:]}"


def _waiting_reason(sweep: SweepRecord, everyone: Sequence[Presence]) -> str | None:
    if sweep.state not in ACTIVE:
        return None
    leader, wanted = schedulers.leader(everyone), schedulers.wanted_by_any(everyone)
    if wanted is not None and sweep.id not in wanted:
        return NO_SCHEDULER
    if leader is None:
        return "a scheduler is about to take over"
    if sweep.id in leader.report.outranked and not leader.report.waiting_reason:
        return "sweeps of higher priority are using all workers"
    return leader.report.waiting_reason


def _iso(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
