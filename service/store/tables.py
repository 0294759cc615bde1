"""The tables as queries see them. Migrations create them; a test keeps the two alike.

JSON is kept as text, so that both databases give back the very digits they were given.
Times are seconds since 1970 on the database's clock.
"""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    func,
    select,
)

metadata = MetaData()

sweeps = Table(
    "sweeps",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text),
    Column("model", Text, nullable=False),
    Column("model_version", Integer, nullable=False),
    Column("state", Text, nullable=False),
    Column("error", Text),
    Column("priority", BigInteger, nullable=False),
    Column("stop", Text, nullable=False),
    Column("observables", Text, nullable=False),
    Column("versions", Text, nullable=False),
    Column("idempotency_key", Text),
    # Counts every visible change. Each change of a point takes a number of its own.
    Column("revision", BigInteger, nullable=False),
    # Counts the changes that invalidate what a scheduler holds in memory.
    Column("generation", Integer, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("progressed_at", Double, nullable=False),
    Column("finished_at", Double),
    Column("points", Integer, nullable=False),
    # Made under schema 0001: its chunks have the full length, and hold their own references.
    Column("bundled", Boolean, nullable=False),
    # Which users' code made it, as a `PluginRecord`. Schema 0001 did not record that.
    Column("plugins", Text),
    # The labels of its curves, by name. Schema 0001 had only the survival curve.
    Column("curves", Text),
    # A replies.RangeSearch, if it has ranges. `points` then counts the points chosen so far.
    Column("search", Text),
    # The other columns are described by records.Progress.
    Column("opened", Integer, nullable=False),
    Column("looked_at", Integer, nullable=False),
    Column("done", Integer, nullable=False),
    Column("failed", Integer, nullable=False),
    Column("chunks", BigInteger, nullable=False),
    Column("reused_chunks", BigInteger, nullable=False),
    Column("cpu_seconds", Double, nullable=False),
    Column("forecast_seconds", Double, nullable=False),
    Column("pace", Double),
    Column("round_chunks", Integer),
    UniqueConstraint("id", name="sweeps_id"),
    UniqueConstraint("idempotency_key", name="sweeps_idempotency_key"),
    Index("sweeps_by_state", "state"),
)

# Kept apart from `sweeps`, whose rows are rewritten many times a second: a spec may be megabytes.
specs = Table(
    "specs",
    metadata,
    Column("sweep_id", Text, ForeignKey("sweeps.id", name="specs_sweep"), primary_key=True),
    Column("document", Text, nullable=False),
)

points = Table(
    "points",
    metadata,
    Column("sweep_id", Text, ForeignKey("sweeps.id", name="points_sweep"), primary_key=True),
    Column("point_index", Integer, primary_key=True, autoincrement=False),
    Column("point_key", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("revision", BigInteger, nullable=False),
    Column("checked", Integer, nullable=False),
    Column("expected_chunks", Integer, nullable=False),
    Column("chunks", Integer, nullable=False),
    Column("reused_chunks", Integer, nullable=False),
    Column("cpu_seconds", Double, nullable=False),
    Column("reference_seconds", Double, nullable=False),
    Column("seconds_to_go", Double, nullable=False),
    Column("params", Text, nullable=False),
    Column("warnings", Text, nullable=False),
    Column("error", Text),
    Column("curves", Text),
    # What the spec says of the point, for the view `study`. `given` includes `coords`.
    Column("coords", Text, nullable=False, server_default="{}"),
    Column("given", Text, nullable=False, server_default="{}"),
    Column("seed", BigInteger, nullable=False, server_default="0"),
    # A records.Sampling. Schema 0001 did not record it.
    Column("sampling", Text),
    # For the reading of an optimum, its replies.Location in each range.
    Column("location", Text),
    Index("points_by_key", "point_key"),
    Index("points_by_revision", "sweep_id", "revision"),
    Index("points_by_turn", "sweep_id", "state", "checked", "point_index"),
)

estimates = Table(
    "estimates",
    metadata,
    Column("sweep_id", Text, primary_key=True),
    Column("point_index", Integer, primary_key=True, autoincrement=False),
    Column("observable", Text, primary_key=True),
    Column("value", Double),
    Column("stderr", Double),
    Column("bound", Text),
    Column("even_value", Double),
    Column("odd_value", Double),
    sqlite_with_rowid=False,
)

# One row for each run: the main run of a chunk, or one of its references.
chunks = Table(
    "chunks",
    metadata,
    Column("series_key", Text, primary_key=True),
    Column("chunk_index", Integer, primary_key=True, autoincrement=False),
    Column("cpu_seconds", Double, nullable=False),
    Column("host", Text, nullable=False),
    # An id in `software_versions`. Runs from before schema 0003 hold the versions themselves.
    Column("software", Text, nullable=False),
    # Only a tally of the text formats. It is empty if there is a `binary_tally`.
    Column("tally", Text, nullable=False),
    # The sweep that the run was computed for, which may be gone.
    Column("sweep_id", Text),
    Column("binary_tally", LargeBinary),
)

# Each set of versions that has computed a run. The id is its hash, so it holds in any database.
software_versions = Table(
    "software_versions",
    metadata,
    Column("id", Text, primary_key=True),
    Column("versions", Text, nullable=False),
    sqlite_with_rowid=False,
)

#: The versions behind a row of `chunks`, as JSON.
SOFTWARE_OF_RUN = func.coalesce(
    select(software_versions.c.versions)
    .where(software_versions.c.id == chunks.c.software)
    .scalar_subquery(),
    chunks.c.software,
)

# The series that each sweep uses. Runs are found through these rows, and deleted with the last.
series = Table(
    "series",
    metadata,
    Column("series_key", Text, primary_key=True),
    Column("sweep_id", Text, primary_key=True),
    Column("trajectory_key", Text, nullable=False),
    Column("measure", Text, nullable=False),
    # For references, the CPU time that the sweep's total counts, however many points share them.
    Column("cpu_seconds", Double, nullable=False, server_default="0"),
    Index("series_by_trajectory", "trajectory_key"),
    Index("series_by_sweep", "sweep_id"),
    sqlite_with_rowid=False,
)

lease = Table(
    "lease",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("holder", Text),
    Column("expires_at", Double, nullable=False),
)

schedulers = Table(
    "schedulers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("host", Text, nullable=False),
    Column("pid", Integer, nullable=False),
    Column("pid_space", Text),
    Column("seen_at", Double, nullable=False),
    Column("expires_at", Double, nullable=False),
    Column("wanted", Text),
    Column("report", Text, nullable=False),
)
