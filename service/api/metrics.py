"""What Prometheus sees, read from the database at each scrape."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import get_args

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from sqlalchemy import Connection

from service.errors import Fatal, Unavailable
from service.store import schedulers, sweeps
from service.store.database import Database, now
from service.store.schedulers import PoolReport
from sweepspec.replies import SweepState
from workers.orders import FailureKind


def exposition(database: Database) -> bytes:
    try:
        with database.read() as connection:
            found = [*_of_sweeps(connection), *_of_scheduler(connection)]
    except (Unavailable, Fatal):
        found = []
    metrics = [_gauge("database_up", "Whether the database answers", bool(found)), *found]
    return generate_latest(SimpleNamespace(collect=lambda: metrics))


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"chemosweep_{name}", meaning, value=value)


def _gauges(name: str, meaning: str, label: str, values: dict[str, float]) -> Metric:
    family = GaugeMetricFamily(f"chemosweep_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


def _of_sweeps(connection: Connection) -> Iterator[Metric]:
    counts, time = sweeps.count_by_state(connection), now(connection)
    by_state = {state: float(counts.get(state, 0)) for state in get_args(SweepState)}
    yield _gauges("sweeps", "Sweeps by state", "state", by_state)
    active = sweeps.active(connection)
    yield _gauges(
        "sweep_seconds_since_progress",
        "Seconds since an active sweep's estimates last changed",
        "sweep",
        {sweep.id: max(time - sweep.progressed_at, 0) for sweep in active},
    )
    for name, meaning, column in (
        ("sweep_points", "Points of an active sweep", "points"),
        ("sweep_points_done", "Its finished points", "done"),
        ("sweep_points_failed", "Its failed points", "failed"),
        ("sweep_chunks", "Its counted chunks", "chunks"),
    ):
        yield _gauges(name, meaning, "sweep", {s.id: getattr(s, column) for s in active})


def _of_scheduler(connection: Connection) -> Iterator[Metric]:
    leader = schedulers.leader(schedulers.present(connection))
    report = leader.report if leader else PoolReport()
    yield _gauge("scheduler_up", "Whether a scheduler holds the lease", leader is not None)
    yield _gauge("waiting_for_workers", "Whether work lacks workers", bool(report.waiting_reason))
    yield _gauge("nodes", "Ray nodes with CPUs", len(report.nodes))
    yield _gauge("actors", "Live actors", sum(node["actors"] for node in report.nodes))
    yield _gauge("actors_busy", "Actors with a chunk", sum(node["busy"] for node in report.nodes))
    yield _gauge("chunks_in_flight", "Chunks queued or running", report.in_flight)
    yield _gauge("chunks_per_second", "Recent throughput", report.chunks_per_second)
    outcomes = CounterMetricFamily(
        "chemosweep_chunks", "Chunks run under the present scheduler", labels=["outcome"]
    )
    for outcome in ("finished", *get_args(FailureKind)):
        outcomes.add_metric([outcome], report.outcomes.get(outcome, 0))
    yield outcomes
