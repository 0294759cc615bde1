"""Sweeps, points, estimates, chunks, the scheduler's lease and the view `results`."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, autoincrement=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def upgrade() -> None:
    op.create_table(
        "sweeps",
        sa.Column("number", sa.Integer, primary_key=True),
        *_required(sa.Text, "id", "model", "state", "stop", "observables", "versions"),
        *_optional(sa.Text, "name", "error", "idempotency_key"),
        *_required(sa.Integer, "model_version", "generation"),
        *_required(sa.Integer, "points", "opened", "looked_at", "done", "failed"),
        *_optional(sa.Integer, "round_chunks"),
        *_required(sa.BigInteger, "priority", "revision", "chunks"),
        *_required(sa.Double, "created_at", "progressed_at", "cpu_seconds", "forecast_seconds"),
        *_optional(sa.Double, "finished_at", "pace"),
        sa.UniqueConstraint("id", name="sweeps_id"),
        sa.UniqueConstraint("idempotency_key", name="sweeps_idempotency_key"),
    )
    op.create_index("sweeps_by_state", "sweeps", ["state"])
    op.create_table(
        "specs",
        *_required(sa.Text, "sweep_id", "document"),
        sa.PrimaryKeyConstraint("sweep_id"),
        sa.ForeignKeyConstraint(["sweep_id"], ["sweeps.id"], name="specs_sweep"),
    )
    op.create_table(
        "points",
        *_required(sa.Text, "sweep_id", "point_key", "state"),
        *_required(sa.Integer, "point_index", "checked", "expected_chunks", "chunks"),
        *_required(sa.BigInteger, "revision"),
        *_required(sa.Double, "cpu_seconds"),
        *_required(sa.Text, "params", "warnings"),
        *_optional(sa.Text, "error", "survival"),
        sa.PrimaryKeyConstraint("sweep_id", "point_index"),
        sa.ForeignKeyConstraint(["sweep_id"], ["sweeps.id"], name="points_sweep"),
    )
    op.create_index("points_by_key", "points", ["point_key"])
    op.create_index("points_by_revision", "points", ["sweep_id", "revision"])
    op.create_index("points_by_turn", "points", ["sweep_id", "state", "checked", "point_index"])
    op.create_table(
        "estimates",
        *_required(sa.Text, "sweep_id"),
        *_required(sa.Integer, "point_index"),
        *_required(sa.Text, "observable"),
        *_optional(sa.Double, "value", "stderr", "even_value", "odd_value"),
        *_optional(sa.Text, "bound"),
        sa.PrimaryKeyConstraint("sweep_id", "point_index", "observable"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "chunks",
        *_required(sa.Text, "point_key"),
        *_required(sa.Integer, "chunk_index"),
        *_required(sa.Double, "cpu_seconds"),
        *_required(sa.Text, "host", "software", "tally"),
        sa.PrimaryKeyConstraint("point_key", "chunk_index"),
    )
    op.create_table(
        "lease",
        *_required(sa.Integer, "id"),
        *_optional(sa.Text, "holder"),
        *_required(sa.Double, "expires_at"),
        sa.PrimaryKeyConstraint("id"),
    )
    op.execute("INSERT INTO lease (id, expires_at) VALUES (1, 0)")
    op.create_table(
        "schedulers",
        *_required(sa.Text, "id", "host", "report"),
        *_required(sa.Integer, "pid"),
        *_required(sa.Double, "seen_at", "expires_at"),
        *_optional(sa.Text, "pid_space", "wanted"),
        sa.PrimaryKeyConstraint("id"),
    )
    on_postgresql = op.get_bind().dialect.name == "postgresql"
    params = "CAST(p.params AS jsonb)" if on_postgresql else "p.params"
    op.execute(
        f"""CREATE VIEW results AS
        SELECT e.sweep_id, e.point_index, s.model, {params} AS params,
               e.observable, e.value, e.stderr, e.bound, p.chunks
        FROM estimates e
        JOIN points p ON p.sweep_id = e.sweep_id AND p.point_index = e.point_index
        JOIN sweeps s ON s.id = e.sweep_id
        WHERE s.state <> 'deleted'"""
    )
