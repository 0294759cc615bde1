"""An API and schedulers on one database, turned by hand under a clock that tests control."""

import tempfile
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from unittest.mock import patch

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from fastapi.testclient import TestClient
from sqlalchemy import inspect, text

import simcore
from service.api import metrics
from service.api.app import create_app
from service.scheduler import leadership
from service.scheduler.loop import Scheduler
from service.settings import Settings
from service.store import life_cycle, points, schedulers, sweeps, tables
from service.store.database import Database, now, parse_url
from service.store.schema import open_database
from tests.support.service import InlinePool, without_children

TURN_SECONDS = 0.125

_VALUES = 1500
#: A long spec in each of its three forms.
LONG_SWEEPS = {
    "list": {"sweep": {"x": [index / 7 for index in range(_VALUES)]}},
    "spaced": {"sweep": {"x": {"linear": [0.1, 1], "num": _VALUES}}},
    "rows": {"points": [{"x": index / 7, "y": index / 3} for index in range(_VALUES // 2)]},
}


def bowl(**spec):
    return {"model": "bowl", "stop": {"chunks": 4}, **spec}


def numbers(points):
    """All of a result that must not depend on how it was computed."""
    keys = ("index", "params", "state", "chunks", "estimates", "warnings")
    return [{key: point[key] for key in keys} for point in points]


def assert_as_simulated(points, spec):
    """Compare with `simcore.simulate`, which knows no scheduler and no database."""
    assert points
    for point in points:
        options = {name: spec[name] for name in ("stop", "measure", "seed") if name in spec}
        alone = simcore.simulate(spec["model"], spec.get("params", {}) | point["coords"], **options)
        assert point["params"] == alone.params
        assert (point["state"], point["chunks"]) == ("done", alone.chunks)
        assert point["estimates"] == {name: vars(each) for name, each in alone.estimates.items()}
        assert point["warnings"] == list(alone.warnings)


def assert_tables_match(database):
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        assert compare_metadata(context, tables.metadata) == []
        inspector = inspect(connection)
        for table in tables.metadata.tables.values():
            key = inspector.get_pk_constraint(table.name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()


def _time_of_the_rig(connection):
    """Stands in for `now`. A database that no rig has opened keeps the real time."""
    clock = connection.get_execution_options().get("clock")
    return clock() if clock else now(connection)


@cache
def _migrated_file():
    with tempfile.TemporaryDirectory() as folder:
        open_database(Settings(db=f"{folder}/new.db")).close()
        return Path(folder, "new.db").read_bytes()


@cache
def _shared_router():
    """Routes hold no state, and FastAPI takes longer to prepare them than most tests to run."""
    return create_app(Settings(db="unused.db"), None).router


class Rig(ExitStack):
    def __init__(self, url, **settings):
        super().__init__()
        self.time = 1.8e9
        self.enter_context(without_children())
        self.settings = Settings(db=url, **settings)
        if self.settings.database_is_new:
            Path(parse_url(url).database).write_bytes(_migrated_file())
        else:
            open_database(self.settings).close()
        for module in (leadership, life_cycle, metrics, points, schedulers, sweeps):
            self.enter_context(patch.object(module, "now", _time_of_the_rig))
        self.database = self.enter_context(closing(self._open(self.settings)))
        self.app = create_app(self.settings, self.database)
        self.app.router = _shared_router()
        self.api = self.enter_context(TestClient(self.app, base_url="http://localhost"))

    def clock(self):
        return self.time

    def _open(self, settings, **options):
        database = Database(settings, **options)
        database._engine.update_execution_options(clock=self.clock)
        return database

    def scheduler(self, pool=None, *, wanted=None):
        with patch("service.scheduler.loop.Database", self._open):
            scheduler = Scheduler(self.settings, pool or InlinePool(), wanted=wanted)
        scheduler._clock = self.clock
        self.callback(scheduler.close)
        return scheduler

    def turn(self, scheduler, times=1):
        for _ in range(times):
            self.time += TURN_SECONDS
            scheduler.turn()

    def turn_until(self, scheduler, condition):
        for _ in range(3000):
            if condition():
                return
            self.turn(scheduler)
        raise AssertionError("the scheduler does not get there")

    def finish(self, scheduler, sweep):
        self.turn_until(scheduler, lambda: self.state(sweep) in ("done", "failed"))
        return self.points(sweep)

    def run(self, spec, pool=None):
        """Submit a sweep and finish it under a scheduler of its own."""
        sweep, scheduler = self.submit(spec), self.scheduler(pool or InlinePool(slots=16))
        self.finish(scheduler, sweep)
        scheduler.close()
        return sweep

    def submit(self, spec):
        response = self.api.post("/v1/sweeps", json=spec)
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def get(self, sweep, route="", **query):
        response = self.api.get(f"/v1/sweeps/{sweep}{route}", params=query)
        assert response.status_code == 200, response.text
        return response.json()

    def act(self, sweep, action):
        return self.api.post(f"/v1/sweeps/{sweep}/{action}")

    def patch(self, sweep, **changes):
        return self.api.patch(f"/v1/sweeps/{sweep}", json=changes)

    def points(self, sweep):
        return self.get(sweep, "/results", limit=5000)["points"]

    def state(self, sweep):
        return self.sql("SELECT state FROM sweeps WHERE id = :id", id=sweep)[0][0]

    def count(self, table):
        return self.sql(f"SELECT count(*) FROM {table}")[0][0]

    def sql(self, statement, **values):
        changes = not statement.lstrip().startswith(("SELECT", "WITH"))
        with self.database.write() if changes else self.database.read() as connection:
            result = connection.execute(text(statement), values)
            return None if changes else result.all()
