"""The end of a round under a goal: a grid stops its beaten points, and ranges get new ones.

Every contender has then reached its count, so the verdicts follow from the chunks alone,
whatever order they came in. Stopping a point leaves its estimates as they are, so a round
that was cut short by a crash gives the same verdicts when it is judged again.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace

from service.optima import ranking
from service.optima.optimum import Group, group_of
from service.optima.ranking import Contender
from service.store import points, reading
from service.store.database import Database
from service.store.records import PointRecord, SweepRecord
from simcore import Estimate
from sweepspec.replies import RangeSearch
from sweepspec.spec import Goal, SweepSpec

# Points judged in one turn, so that a large sweep leaves time for the others.
PAGE = 2000


def judge_round(
    database: Database, sweep: SweepRecord, goal: Goal
) -> Iterator[list[tuple[PointRecord, PointRecord]]]:
    """Yield beaten points, as they were and are now, after each small step of the work."""
    leaders: dict[Group, Contender] = {}
    for page in _pages(database, sweep, goal):
        for group, contender, _ in page:
            leaders[group] = ranking.leader([leaders.get(group, contender), contender])
        yield []
    for page in _pages(database, sweep, goal):
        beaten_by = {
            contender.point: leaders[group].point
            for group, contender, state in page
            if state == "running"
            and ranking.is_behind(contender, leaders[group], chance=ranking.WRONGLY_BEATEN)
        }
        with database.read() as connection:
            beaten = points.at(connection, sweep, list(beaten_by))
        yield [(record, _stopped(record, goal, beaten_by[record.index])) for record in beaten]


def plan_round(
    database: Database, sweep: SweepRecord, goal: Goal
) -> Generator[None, None, RangeSearch]:
    """Work out the search's next round in small steps."""
    # Importing SciPy's linear algebra would delay every other sweep's first result.
    from service.optima.searching import advance

    with database.read() as connection:
        standings = reading.standings(connection, sweep, goal.observable, range(sweep.spec.count))
    results = {
        each.point: (each.chunks, Estimate(each.value, each.stderr, each.bound))
        for each in standings
        if each.state == "done"
    }
    return advance(sweep.spec, results)


def role_warnings(spec: SweepSpec, index: int) -> Iterator[str]:
    """What sets a chosen point apart from the one that `simulate` gives."""
    if spec.search:
        point = spec.search.points[index]
        if point.chunks:
            yield "a trial of the search, which does not run until `stop` is met"
        elif point.seed != spec.cells.seed_at(point.cell):
            yield f"ran with seed {point.seed}, to share no run with the trials of the search"


def _pages(
    database: Database, sweep: SweepRecord, goal: Goal
) -> Iterator[list[tuple[Group, Contender, str]]]:
    indices = range(sweep.spec.count)
    for start in indices[::PAGE]:
        with database.read() as connection:
            page = reading.standings(connection, sweep, goal.observable, indices[start:][:PAGE])
        yield [
            (group_of(sweep.spec, goal.by, standing.point), contender, standing.state)
            for standing in page
            if (contender := ranking.contender(standing, maximize=goal.maximize))
        ]


def _stopped(record: PointRecord, goal: Goal, winner: int) -> PointRecord:
    warning = f"stopped early: clearly beaten in {goal.observable} by point {winner}"
    return replace(record, state="done", warnings=(*record.warnings, warning))
