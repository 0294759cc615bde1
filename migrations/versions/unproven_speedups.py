"""New runs take less room, and stored speedups of users' models say what they assume.

Runs gain a column for binary tallies, and a table for their software. No stored run is rewritten.

Until this revision, `mfpt_independent` was Σ S₁(t)^N for every step, also one that prefers a place.
Such a chunk has a reference called "lone". All numbers stay as they are: a point gains a warning,
which goes when its estimates are next computed.
"""

import json

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

PAGE = 2000
WARNING = (
    "mfpt_independent and speedup were stored by a release that took all targets and searchers to "
    "be alike, and are wrong if the model's step prefers a place. Submit the sweep again: its "
    "main runs are reused"
)
_SWEEPS = sa.text(
    "SELECT id FROM sweeps"
    " WHERE model NOT IN ('lattice', 'snake', 'obstacles', 'abp', 'yukawa')"
    " AND observables LIKE :observable AND EXISTS ("
    "  SELECT 1 FROM series JOIN chunks ON chunks.series_key = series.series_key"
    "  WHERE series.sweep_id = sweeps.id AND chunk_index = 0 AND tally LIKE :role)"
)
_POINTS = sa.text(
    "SELECT point_index, params, warnings FROM points WHERE sweep_id = :sweep AND chunks > 0"
    " AND point_index > :after ORDER BY point_index LIMIT :page"
)
_WARN = sa.text(
    "UPDATE points SET warnings = :warnings WHERE sweep_id = :sweep AND point_index = :index"
)


def upgrade() -> None:
    _make_room_for_compact_runs()
    _warn_of_speedups()


def _make_room_for_compact_runs() -> None:
    op.add_column("chunks", sa.Column("binary_tally", sa.LargeBinary))
    op.create_table(
        "software_versions",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("versions", sa.Text, nullable=False),
        sqlite_with_rowid=False,
    )


def _warn_of_speedups() -> None:
    connection = op.get_bind()
    patterns = {"observable": '%"mfpt_independent"%', "role": '%"lone":{%'}
    for sweep in connection.scalars(_SWEEPS, patterns).all():
        place = {"sweep": sweep, "after": -1, "page": PAGE}
        while page := connection.execute(_POINTS, place).all():
            place["after"] = page[-1].point_index
            rows = [
                {
                    "sweep": sweep,
                    "index": index,
                    "warnings": json.dumps([*json.loads(old), WARNING]),
                }
                for index, params, old in page
                # A single searcher is its own reference.
                if json.loads(params).get("N", 1) > 1
            ]
            if rows:
                connection.execute(_WARN, rows)
