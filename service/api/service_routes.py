"""Routes about the service itself."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from service.api.dependencies import TheDatabase
from service.api.responses import refuse, respond
from service.errors import Fatal, Unavailable
from service.store import schedulers
from service.store.database import Database
from service.store.records import sources_of
from service.store.schedulers import PoolReport, Presence
from simcore.models.registry import all_models
from simcore.observables import OBSERVABLES, offered, reported
from sweepspec.replies import (
    Catalogue,
    ClusterInfo,
    Health,
    ModelInfo,
    NodeInfo,
    ObservableInfo,
    SchedulerInfo,
)
from sweepspec.spec import sweep_schema

router = APIRouter(tags=["service"])


@router.get("/v1/models", response_model=Catalogue)
def models() -> Response:
    """The installed models with their parameter schemas, and all observables."""
    listed = tuple(
        ModelInfo(
            name=model.name,
            version=model.version,
            summary=model.summary,
            on_lattice=model.on_lattice,
            parameters=model.schema(),
            measures=offered(model),
            always_measured=tuple(reported(model, ())),
        )
        for model in all_models().values()
    )
    observables = {
        name: ObservableInfo(description=each.description, symbol=each.symbol, unit=each.unit)
        for name, each in OBSERVABLES.items()
    }
    sources = sources_of([*all_models().values(), *OBSERVABLES.values()])
    return respond(Catalogue(models=listed, observables=observables, sources=sources))


@router.get("/v1/schema")
def schema() -> dict[str, Any]:
    """The JSON Schema of a sweep file."""
    return sweep_schema()


@router.get("/v1/cluster", response_model=ClusterInfo)
def cluster(database: TheDatabase) -> Response:
    """The leading scheduler, and the nodes and throughput that it last reported."""
    scheduler, report = None, PoolReport(waiting_reason="no scheduler is running")
    if leader := _leader(database):
        who, report = leader.identity, leader.report
        scheduler = SchedulerInfo(
            id=who.id, host=who.host, pid=who.pid, heartbeat_age_seconds=leader.silent_seconds
        )
    nodes = tuple(map(NodeInfo.from_json, report.nodes))
    reply = ClusterInfo(
        scheduler=scheduler,
        nodes=nodes,
        actors=sum(node.actors for node in nodes),
        chunks_per_second=report.chunks_per_second,
        waiting_reason=report.waiting_reason,
    )
    return respond(reply)


@router.get("/healthz", response_model=Health)
def health(database: TheDatabase) -> Response:
    """200 while the database answers. It needs no token, so it gives no details."""
    try:
        return respond(Health(status="ok", scheduler=_leader(database) is not None))
    except (Unavailable, Fatal):
        return refuse(503, "the database is unavailable")


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(database: TheDatabase) -> Response:
    """Prometheus metrics. Every API process on one database gives the same."""
    from service.api.metrics import exposition

    return Response(exposition(database), media_type="text/plain; version=0.0.4; charset=utf-8")


def _leader(database: Database) -> Presence | None:
    with database.read() as connection:
        return schedulers.leader(schedulers.present(connection))
