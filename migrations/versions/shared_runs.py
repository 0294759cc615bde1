"""Runs are shared between sweeps that measure different things.

No chunk is moved or rewritten. Each stays under the key of its point, which the new table `series`
lists as a series of full-length main runs. The formulas of the keys and of the axes are frozen
copies, so this needs no model and means the same in every release.
"""

import decimal
import hashlib
import json
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

PAGE = 2000
# What `measure` could add under schema 0001.
_EXTRAS = {
    *("order", "mfpt_independent", "speedup"),
    *("mfpt_split", "crossing_reduction", "polarization"),
}
_POINTS = sa.text(
    "SELECT point_index, point_key, params FROM points"
    " WHERE sweep_id = :sweep AND point_index > :after ORDER BY point_index LIMIT :page"
)
_LIST = sa.text(
    "INSERT INTO series (series_key, sweep_id, trajectory_key, measure)"
    " VALUES (:key, :sweep, :trajectory, :measure) ON CONFLICT DO NOTHING"
)
_DESCRIBE = sa.text(
    "UPDATE points SET coords = :coords, given = :given, seed = :seed"
    " WHERE sweep_id = :sweep AND point_index = :index"
)


def upgrade() -> None:
    # A scheduler of the earlier release that is still running then fails to store, and gives way.
    op.execute("ALTER TABLE chunks RENAME COLUMN point_key TO series_key")
    op.add_column("chunks", sa.Column("sweep_id", sa.Text))
    op.add_column(
        "sweeps", sa.Column("bundled", sa.Boolean, nullable=False, server_default=sa.true())
    )
    for table, column, kind in [
        ("sweeps", "reused_chunks", sa.BigInteger),
        ("points", "reused_chunks", sa.Integer),
        ("points", "reference_seconds", sa.Double),
        ("points", "seconds_to_go", sa.Double),
    ]:
        op.add_column(table, sa.Column(column, kind, nullable=False, server_default="0"))
    op.execute(
        "UPDATE points SET seconds_to_go = cpu_seconds * (expected_chunks - chunks) / chunks"
        " WHERE state = 'running' AND chunks > 0"
    )
    names = "series_key", "sweep_id", "trajectory_key", "measure"
    op.create_table(
        "series",
        *(sa.Column(name, sa.Text, nullable=False) for name in names),
        sa.Column("cpu_seconds", sa.Double, nullable=False, server_default="0"),
        sa.PrimaryKeyConstraint("series_key", "sweep_id"),
        sqlite_with_rowid=False,
    )
    connection = op.get_bind()
    sweeps = sa.text("SELECT id, model, model_version, observables FROM sweeps")
    for sweep in connection.execute(sweeps).all():
        for rows in _series_of(connection, sweep):
            if rows:
                connection.execute(_LIST, rows)
    op.create_index("series_by_trajectory", "series", ["trajectory_key"])
    op.create_index("series_by_sweep", "series", ["sweep_id"])
    _record_plugins()
    _make_room_for_curves()
    _describe_points(connection)
    _make_room_for_searches()
    _create_study_view(connection)


def _record_plugins() -> None:
    op.add_column("sweeps", sa.Column("plugins", sa.Text))


def _make_room_for_curves() -> None:
    """The stored text says by its format whether it holds the survival curve alone."""
    op.execute("ALTER TABLE points RENAME COLUMN survival TO curves")
    op.add_column("sweeps", sa.Column("curves", sa.Text))


def _make_room_for_searches() -> None:
    op.add_column("sweeps", sa.Column("search", sa.Text))
    op.add_column("points", sa.Column("location", sa.Text))


def _series_of(connection: sa.Connection, sweep: sa.Row[Any]) -> Iterator[list[dict[str, str]]]:
    """The rows for one sweep, a page of points at a time."""
    spec = sa.text("SELECT document FROM specs WHERE sweep_id = :sweep")
    seed = json.loads(connection.execute(spec, {"sweep": sweep.id}).scalar_one())["seed"]
    measure = [name for name in json.loads(sweep.observables) if name in _EXTRAS]
    shared = {"sweep": sweep.id, "measure": json.dumps(measure, separators=(",", ":"))}
    after = -1
    while page := connection.execute(_POINTS, {**shared, "after": after, "page": PAGE}).all():
        after = page[-1].point_index
        yield [
            {**shared, "key": key, "trajectory": _trajectory_key(sweep, key, params, measure, seed)}
            for _, key, params in page
            if key
        ]


def _trajectory_key(sweep: sa.Row[Any], key: str, text: str, measure: list[str], seed: int) -> str:
    params = json.loads(text)
    if key != _digest(sweep.model, sweep.model_version, params, measure, seed):
        # A failed point may show other parameters than its chunks had. They are then not shared.
        return key
    named = {
        name: float(f"{value:.12g}") if type(value) is float else value
        for name, value in params.items()
    }
    return _digest(sweep.model, sweep.model_version, named, seed, "main", "full", 1, 1.0)


def _digest(*parts: object) -> str:
    text = json.dumps(parts, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _describe_points(connection: sa.Connection) -> None:
    """Copy each point's coordinates, given parameters and seed from the spec to its row."""
    for name in ("coords", "given"):
        op.add_column("points", sa.Column(name, sa.Text, nullable=False, server_default="{}"))
    op.add_column("points", sa.Column("seed", sa.BigInteger, nullable=False, server_default="0"))
    op.add_column("points", sa.Column("sampling", sa.Text))
    document = sa.text("SELECT document FROM specs WHERE sweep_id = :sweep")
    for sweep_id in connection.scalars(sa.text("SELECT sweep_id FROM specs")).all():
        spec = json.loads(connection.execute(document, {"sweep": sweep_id}).scalar_one())
        grid = {name: _axis_values(form) for name, form in spec["sweep"].items()}
        asked = {"sweep": sweep_id, "after": -1, "page": PAGE}
        while indices := connection.scalars(_POINTS, asked).all():
            asked["after"] = indices[-1]
            rows = [{"sweep": sweep_id, **_description(spec, grid, index)} for index in indices]
            connection.execute(_DESCRIBE, rows)


def _description(spec: dict[str, Any], grid: dict[str, list[Any]], index: int) -> dict[str, Any]:
    coords, stride = {}, math.prod(map(len, grid.values()))
    row = spec["points"][index // stride] if spec.get("points") else {}
    for name, values in grid.items():
        stride //= len(values)
        coords[name] = values[index // stride % len(values)]
    return {
        "index": index,
        "coords": json.dumps(coords | row, separators=(",", ":")),
        "given": json.dumps(spec["params"] | coords | row, separators=(",", ":")),
        "seed": spec["seed"],
    }


def _axis_values(form: list[Any] | dict[str, Any]) -> list[Any]:
    if isinstance(form, list):
        return form
    [spacing] = form.keys() & {"linear", "log", "range"}
    start, end = (Fraction(str(each)) for each in form[spacing])
    if spacing == "range":
        step = Fraction(str(form["step"])) * (1 if start < end else -1)
        values = [float(start + place * step) for place in range((end - start) // step + 1)]
    elif form["num"] == 1:
        values = [float(start)]
    elif spacing == "linear":
        step = (end - start) / (form["num"] - 1)
        values = [float(start + place * step) for place in range(form["num"])]
    else:
        values = list(_geometric(start, end, form["num"]))
    return [int(each) if each.is_integer() and abs(each) < 1e15 else each for each in values]


def _geometric(start: Fraction, end: Fraction, count: int) -> Iterator[float]:
    working, rounding = decimal.Context(prec=50), decimal.Context(prec=32)
    value = working.divide(*start.as_integer_ratio())
    span = working.divide(*(end / start).as_integer_ratio())
    ratio = working.power(span, working.divide(1, count - 1))
    for _ in range(count):
        yield float(rounding.plus(value))
        value = working.multiply(value, ratio)


def _create_study_view(connection: sa.Connection) -> None:
    as_json = "CAST(p.{0} AS jsonb) AS {0}" if connection.dialect.name == "postgresql" else "p.{0}"
    coords, given, params, warnings = map(as_json.format, ("coords", "given", "params", "warnings"))
    location = as_json.format("location")
    op.execute(
        f"""CREATE VIEW study AS
        SELECT e.sweep_id, s.name AS sweep_name, s.state AS sweep_state, e.point_index,
               CASE WHEN p.point_index < s.opened THEN p.state ELSE 'running' END AS state,
               s.model, s.model_version, p.seed, {coords}, {given}, {params},
               e.observable, e.value, e.stderr, e.bound, p.chunks, {warnings},
               (SELECT nullif(min(q.point_index + 0), p.point_index) FROM points q
                WHERE q.point_key = p.point_key AND q.sweep_id || '' = p.sweep_id) AS same_as,
               {location}
        FROM estimates e
        JOIN points p ON p.sweep_id = e.sweep_id AND p.point_index = e.point_index
        JOIN sweeps s ON s.id = e.sweep_id
        WHERE s.state <> 'deleted'"""
    )
