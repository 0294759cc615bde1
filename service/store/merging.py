"""Copies the sweeps and runs of other databases into one, in short transactions.

Runs are only ever added. A sweep's points are taken from the side that is further along. While
they are copied the sweep is paused with no point opened, which is a valid state: whatever an
interruption leaves can be merged again, resumed or deleted.
"""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple

from sqlalchemy import URL, Connection, Table, select

from service.errors import Conflict, ServiceProblem
from service.settings import Settings
from service.store import deletion, runs, schedulers, schema_0001
from service.store.database import Database, parse_url, shown_url, upsert
from service.store.hosts import exists
from service.store.points import remove_from
from service.store.read_only import Cells, MergeSource, open_merge_source
from service.store.records import ACTIVE, Progress
from service.store.schema import open_database
from service.store.sweeps import DELETED, INTERRUPTED
from service.store.tables import chunks, estimates, points, series, software_versions, specs, sweeps
from simcore import InputError

INCOMPLETE = "its merge is not complete; if none is under way, merge again"
# A sweep that both sides have keeps these columns as they are here.
_LOCAL = ("number", "name", "priority", "idempotency_key", "revision", "generation")

_Result = Literal["added", "updated", "kept"]


class MergedSweep(NamedTuple):
    """What became of a sweep, its state here afterwards, and how many runs it has brought."""

    id: str
    name: str
    outcome: _Result
    state: str
    new_runs: int


class Remark(NamedTuple):
    """A message about a whole database, or about a sweep that was left out."""

    text: str
    is_failure: bool = False


def merge(settings: Settings, others: Sequence[str]) -> Iterator[MergedSweep | Remark]:
    """Bring `others`, which are paths or URLs, into the settings' database.

    A database that cannot be read does not hold up the rest.
    """
    own_url, urls = parse_url(settings.db), list(map(_existing, others))
    with ExitStack() as stack:
        target = None
        for url in urls:
            name = url.database if url.get_backend_name() == "sqlite" else shown_url(url)
            if _is_same(url, own_url):
                yield Remark(f"{name} is the database that is merged into, and is left out")
                continue
            source = None
            try:
                with open_merge_source(url, settings) as source:
                    # Only now, so that no empty database is made for a merge that is refused.
                    target = target or stack.enter_context(closing(open_database(settings)))
                    yield Remark(f"Merging {name}")
                    yield from _merge_all(source, target)
            except (ServiceProblem, OSError) as problem:
                if source and not target:
                    raise
                yield Remark(f"cannot merge {name}: {problem}", is_failure=True)


def _existing(given: str) -> URL:
    try:
        url = parse_url(given)
    except InputError as error:
        raise InputError(error.message, "other") from None
    if url.get_backend_name() != "sqlite":
        return url
    file = Path(url.database or "")
    if not (exists(file) and file.is_file()):
        raise InputError(f"there is no database file {str(file)!r}", "other")
    return url


def _is_same(url: URL, own: URL) -> bool:
    """Merging a database into itself under another name changes nothing either."""
    if url.get_backend_name() == own.get_backend_name() == "sqlite":
        file = Path(own.database or "")
        return file.exists() and file.samefile(url.database or "")
    return url == own


def _merge_all(source: MergeSource, target: Database) -> Iterator[MergedSweep | Remark]:
    # A deletion that was cut short may still hold the id of one of these sweeps.
    deletion.purge(target)
    visible = select(sweeps).where(sweeps.c.state != DELETED).order_by(sweeps.c.number)
    for batch in source.batches(visible):
        for theirs in batch:
            try:
                yield _Transfer(source, target, theirs).run()
            except Conflict as conflict:
                yield Remark(f"cannot merge sweep {theirs['id']}: {conflict}", is_failure=True)


class _Transfer:
    """The merge of one sweep. `theirs` is its row of `sweeps` in the source, and `ours` here."""

    def __init__(self, source: MergeSource, target: Database, theirs: Cells) -> None:
        self._source, self._target, self._theirs = source, target, theirs
        self._id: str = theirs["id"]
        # Set while the points are copied, when nobody else may change the sweep.
        self._generation: int | None = None

    def run(self) -> MergedSweep:
        with self._target.read() as connection:
            schema_0001.refuse_other_code(connection, self._theirs)
        is_new = self._add_if_new()
        new_runs = self._copy_runs()
        with self._locked() as (connection, ours):
            # Their copy may lack a hash that the sweep was given here.
            self._theirs["plugins"] = self._theirs["plugins"] or ours["plugins"]
            if not _is_further(self._theirs, ours):
                if new_runs and ours["state"] in ACTIVE:
                    # A scheduler then reads the sweep again, and finds the runs.
                    self._update(connection, generation=ours["generation"] + 1)
                return _report(ours, "kept", new_runs)
            state = _state_afterwards(self._theirs, ours)
            self._generation = ours["generation"] + 1
            incomplete = _without_local(_incomplete(self._theirs))
            self._update(connection, **incomplete, generation=self._generation)
            runs.clear_reference_seconds(connection, self._id)
            if self._theirs["search"]:
                # Their search may have chosen other points under the same indices.
                remove_from(connection, self._id, 0)
        self._copy_points()
        with self._locked() as (connection, ours):
            whole = _without_local(self._theirs) | {"state": state, "pace": None}
            if state in ACTIVE:
                whole |= {"error": None, "finished_at": None}
            counters = {name: ours[name] + 1 for name in ("revision", "generation")}
            self._update(connection, **whole, **counters)
        return _report(ours | whole, "added" if is_new else "updated", new_runs)

    def _add_if_new(self) -> bool:
        [[spec]] = self._rows_of(specs)
        row = _incomplete(self._theirs) | {"revision": 0}
        del row["number"]
        with self._target.write() as connection:
            schedulers.lock_lease(connection)
            if connection.scalar(select(sweeps.c.id).where(sweeps.c.id == self._id)):
                return False
            same_key = sweeps.c.idempotency_key == row["idempotency_key"]
            if connection.scalar(select(sweeps.c.id).where(same_key).limit(1)):
                row["idempotency_key"] = None
            connection.execute(sweeps.insert(), row)
            connection.execute(specs.insert(), spec)
        return True

    def _copy_runs(self) -> int:
        """Returns the number of new runs. The sweep claims them first, so that none is deleted."""
        for rows in self._rows_of(series):
            with self._locked() as (connection, _):
                upsert(connection, series, [row | {"cpu_seconds": 0.0} for row in rows], keep=True)
        for rows in self._source.batches(select(software_versions)):
            with self._locked() as (connection, _):
                upsert(connection, software_versions, sorted(rows, key=itemgetter("id")), keep=True)
        claimed = select(series.c.series_key).where(series.c.sweep_id == self._id)
        added = 0
        for rows in self._source.batches(select(chunks).where(chunks.c.series_key.in_(claimed))):
            # In the order in which a scheduler saves, so that the two cannot deadlock.
            rows.sort(key=itemgetter("series_key", "chunk_index"))
            with self._locked() as (connection, _):
                added += upsert(connection, chunks, rows, keep=True)
        return added

    def _copy_points(self) -> None:
        query = select(points).where(points.c.sweep_id == self._id).order_by(points.c.point_index)
        for rows in self._source.batches(query):
            same = estimates.c.point_index.between(rows[0]["point_index"], rows[-1]["point_index"])
            their_estimates = list(self._rows_of(estimates, same))
            with self._locked() as (connection, ours):
                # Numbered anew, so that whoever follows the sweep here is told of each point.
                for revision, row in enumerate(rows, ours["revision"] + 1):
                    row["revision"] = row["revision"] and revision
                self._update(connection, revision=ours["revision"] + len(rows))
                upsert(connection, points, rows)
                connection.execute(estimates.delete().where(estimates.c.sweep_id == self._id, same))
                for batch in their_estimates:
                    upsert(connection, estimates, batch, keep=True)
        for rows in self._rows_of(series, series.c.cpu_seconds > 0):
            with self._locked() as (connection, _):
                upsert(connection, series, rows)

    def _rows_of(self, table: Table, *conditions: Any) -> Iterator[list[Cells]]:
        return self._source.batches(select(table).where(table.c.sweep_id == self._id, *conditions))

    @contextmanager
    def _locked(self) -> Iterator[tuple[Connection, Cells]]:
        """A transaction with our row of the sweep, during which no runs can be deleted."""
        with self._target.write() as connection:
            schedulers.lock_lease(connection)
            query = select(sweeps).where(sweeps.c.id == self._id, sweeps.c.state != DELETED)
            ours = connection.execute(query.with_for_update()).first()
            if ours is None or self._generation not in (None, ours.generation):
                raise Conflict("it was changed or deleted here meanwhile; merge again")
            is_as_large = ours.points == self._theirs["points"] or ours.search
            if ours.model != self._theirs["model"] or not is_as_large:
                raise Conflict("another sweep has its id here")
            yield connection, ours._asdict()

    def _update(self, connection: Connection, **values: Any) -> None:
        connection.execute(sweeps.update().where(sweeps.c.id == self._id).values(values))


def _report(row: Cells, outcome: _Result, new_runs: int) -> MergedSweep:
    state = "paused" if row["state"] == INTERRUPTED else row["state"]
    return MergedSweep(row["id"], row["name"] or "", outcome, state, new_runs)


def _without_local(row: Cells) -> Cells:
    return {name: value for name, value in row.items() if name not in _LOCAL}


def _incomplete(theirs: Cells) -> Cells:
    work = {name: theirs[name] for name in ("chunks", "reused_chunks", "cpu_seconds")}
    paused = {"state": "paused", "error": INCOMPLETE, "finished_at": None}
    return theirs | asdict(Progress(**work)) | paused


def _is_further(theirs: Cells, ours: Cells) -> bool:
    """Whether their points should replace ours."""
    if ours["error"] == INCOMPLETE:
        return theirs["error"] != INCOMPLETE or not ours["revision"]
    their_stop, our_stop = json.loads(theirs["stop"]), json.loads(ours["stop"])
    if their_stop == our_stop:
        # A search gives finished points more chunks, so its count of done points may fall.
        progress = itemgetter("chunks", "done") if ours["search"] else itemgetter("done", "chunks")
        if ours["search"] and theirs["state"] == "done":
            return bool(ours["state"] != "done")
        return bool(ours["state"] != "done" and progress(theirs) > progress(ours))
    has_more = bool(theirs["chunks"] > ours["chunks"])
    if not _asks_more(our_stop, their_stop):
        # Theirs was refined, and the tighter rule may be met by the same chunks.
        return has_more or theirs["state"] == "done"
    return has_more and ours["state"] == "done" and _asks_more(their_stop, our_stop)


def _asks_more(stop: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether a stop rule is stricter than another in any respect.

    >>> _asks_more({"chunks": 8}, {"rel_error": 0.01, "min_chunks": 16, "max_chunks": 64})
    False
    """

    def errors(rule: dict[str, Any]) -> dict[str, float]:
        return {"": rule.get("rel_error", math.inf), **rule.get("abs_error", {})}

    return any(
        (stop.get(bound) or stop["chunks"]) > (other.get(bound) or other["chunks"])
        for bound in ("min_chunks", "max_chunks")
    ) or any(error < errors(other).get(name, math.inf) for name, error in errors(stop).items())


def _state_afterwards(theirs: Cells, ours: Cells) -> str:
    """A merge neither starts work nor stops it."""
    if ours["state"] in ACTIVE and theirs["state"] != "done":
        return "running"
    return INTERRUPTED if theirs["state"] in ACTIVE else str(theirs["state"])
