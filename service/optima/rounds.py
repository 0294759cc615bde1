"""The end of a round under a goal: a grid stops its beaten points, and ranges get new points.

Every contender has then reached the round's count of chunks, so the outcome does not depend on the
order in which the chunks arrived. Stopping a point leaves its estimates as they are, so a round
that a crash has cut short gives the same outcome when it is judged again.
"""

from collections.abc import Callable, Iterator

from service.optima import ranking
from service.optima.optimum import Group, group_of
from service.optima.ranking import Contender, Standing
from simcore import Estimate
from sweepspec.replies import RangeSearch
from sweepspec.spec import Goal, SweepSpec

# Points judged in one step, so that a large sweep leaves the scheduler time for the others.
PAGE = 2000


def beaten_points(
    spec: SweepSpec, goal: Goal, read: Callable[[range], list[Standing]]
) -> Iterator[dict[int, str]]:
    """After each small step, yield the running points that were found beaten, with a warning."""

    def contenders(page: range) -> Iterator[tuple[Group, Contender, bool]]:
        for each in read(page):
            if contender := ranking.contender(each, maximize=goal.maximize):
                yield group_of(spec, goal.by, each.point), contender, each.state == "running"

    pages = [range(spec.count)[start : start + PAGE] for start in range(0, spec.count, PAGE)]
    leaders: dict[Group, Contender] = {}
    for page in pages:
        for group, contender, _ in contenders(page):
            leaders[group] = ranking.leader([leaders.get(group, contender), contender])
        yield {}
    warning = f"stopped early: clearly beaten in {goal.observable} by point"
    for page in pages:
        yield {
            contender.point: f"{warning} {leaders[group].point}"
            for group, contender, is_running in contenders(page)
            if is_running
            and ranking.is_behind(contender, leaders[group], chance=ranking.WRONGLY_BEATEN)
        }


def plan_round(spec: SweepSpec, standings: list[Standing]) -> RangeSearch:
    """Choose the next points of a sweep with ranges."""
    # Importing SciPy's linear algebra at the top would delay every other sweep's first result.
    from service.optima.searching import advance

    results = {
        each.point: (each.chunks, Estimate(each.value, each.stderr, each.bound))
        for each in standings
        if each.state == "done"
    }
    return advance(spec, results)


def chosen_point_warnings(spec: SweepSpec, index: int) -> Iterator[str]:
    """What sets a chosen point apart from the one that `simulate` gives."""
    if spec.search:
        point = spec.search.points[index]
        if point.chunks:
            yield "a trial of the search, which does not run until `stop` is met"
        elif point.seed != spec.cells.seed_at(point.cell):
            yield f"ran with seed {point.seed}, to share no run with the trials of the search"
