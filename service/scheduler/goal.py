"""The end of a round in a sweep with a goal: the clearly beaten points are stopped.

Every contender has then reached the same count, so the verdicts follow from the chunks alone,
whatever order they came in. Stopping a point leaves its estimates as they are, so a round
that was cut short by a crash gives the same verdicts when it is judged again.
"""

from collections.abc import Iterator
from dataclasses import replace

from service import ranking
from service.optimum import Group, group_of
from service.ranking import Contender
from service.spec import Goal
from service.store import points, results
from service.store.database import Database
from service.store.records import PointRecord, SweepRecord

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


def _pages(
    database: Database, sweep: SweepRecord, goal: Goal
) -> Iterator[list[tuple[Group, Contender, str]]]:
    indices = range(sweep.spec.count)
    for start in indices[::PAGE]:
        with database.read() as connection:
            page = results.standings(connection, sweep, goal.observable, indices[start:][:PAGE])
        yield [
            (group_of(sweep.spec, goal.by, standing.point), contender, standing.state)
            for standing in page
            if (contender := ranking.contender(standing, maximize=goal.maximize))
        ]


def _stopped(record: PointRecord, goal: Goal, winner: int) -> PointRecord:
    warning = f"stopped early: clearly beaten in {goal.observable} by point {winner}"
    return replace(record, state="done", warnings=(*record.warnings, warning))
