"""Routes about the service itself."""

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from service.api import shapes
from service.api.dependencies import TheDatabase
from service.api.replies import error_reply, reply
from service.errors import Unavailable
from service.spec import sweep_schema
from service.store import schedulers
from service.store.database import Database
from service.store.schedulers import Presence, Report
from simcore.observables import OBSERVABLES
from simcore.registry import all_models

router = APIRouter(tags=["service"])


@router.get("/v1/models", response_model=shapes.Models)
def models() -> Response:
    """The installed models with their parameter schemas, and all observables."""
    listed = [
        {
            "name": model.name,
            "version": model.version,
            "summary": model.summary,
            "on_lattice": model.on_lattice,
            "parameters": model.schema(),
            "measures": list(model.measures),
        }
        for model in all_models().values()
    ]
    observables = {
        name: {"description": each.description, "symbol": each.symbol, "unit": each.unit}
        for name, each in OBSERVABLES.items()
    }
    return reply({"models": listed, "observables": observables})


@router.get("/v1/schema", response_model=dict[str, Any])
def schema() -> Response:
    """The JSON Schema of a sweep file."""
    return reply(sweep_schema())


@router.get("/v1/cluster", response_model=shapes.Cluster)
def cluster(database: TheDatabase) -> Response:
    """The leading scheduler, and the nodes and throughput that it last reported."""
    scheduler, report = None, Report(waiting_reason="no scheduler is running")
    if leader := _leader(database):
        scheduler = asdict(leader.identity) | {"heartbeat_age_seconds": leader.silent_seconds}
        del scheduler["pid_space"]
        report = leader.report
    return reply(
        {
            "scheduler": scheduler,
            "nodes": report.nodes,
            "actors": sum(node["actors"] for node in report.nodes),
            "chunks_per_second": report.chunks_per_second,
            "waiting_reason": report.waiting_reason,
        }
    )


@router.get("/healthz", response_model=shapes.Health)
def health(database: TheDatabase) -> Response:
    """200 while the database answers. It needs no token, so it gives no details."""
    try:
        return reply({"status": "ok", "scheduler": _leader(database) is not None})
    except Unavailable:
        return error_reply(503, "the database is unavailable")


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(database: TheDatabase) -> Response:
    """Prometheus metrics. Every API process on one database gives the same."""
    from service.api.metrics import exposition

    return Response(exposition(database), media_type="text/plain; version=0.0.4; charset=utf-8")


def _leader(database: Database) -> Presence | None:
    with database.read() as connection:
        return schedulers.leader(schedulers.present(connection))
