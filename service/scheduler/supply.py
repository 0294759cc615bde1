"""What the scheduler knows of one series: which runs are stored, where, and which have failed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection

from service.scheduler.decisions import is_hopeless
from service.store import runs
from service.store.runs import StoredSeries
from simcore.sampling.series import Series
from workers.orders import FailureKind, RunFailure


def source_of(series: Series) -> StoredSeries:
    return StoredSeries(series.key, series.trajectory_key, series.watchers)


@dataclass(eq=False)
class Supply:
    """The runs that serve a series: its own, and those of its trajectory that measured more.

    New runs are stored under the series' own key. `home` is the source to take a run from if
    several have it.
    `stored` says where each run is, and `given_up` why one is tried no more. Both go by number.
    """

    series: Series
    home: StoredSeries
    stored: dict[int, StoredSeries] = field(default_factory=dict)
    given_up: dict[int, str] = field(default_factory=dict)
    _failures: dict[int, list[FailureKind]] = field(default_factory=dict)
    _seconds: float = 0.0

    @property
    def measured_seconds(self) -> float | None:
        return self._seconds / len(self.stored) if self.stored else None

    def is_served_by(self, source: StoredSeries) -> bool:
        return source == self.home or set(self.series.watchers) <= set(source.measure)

    def note_stored(self, source: StoredSeries, number: int, cpu_seconds: float) -> None:
        if number not in self.stored:
            self.stored[number] = source
            self._seconds += cpu_seconds
            self.given_up.pop(number, None)

    def note_failed(self, number: int, failure: RunFailure, attempts: int) -> None:
        kinds = self._failures.setdefault(number, [])
        kinds.append(failure.kind)
        if is_hopeless(kinds, attempts) and number not in self.stored:
            tries = f"after {len(kinds)} attempts" if len(kinds) > 1 else "at once"
            self.given_up[number] = f"({failure.kind}, {tries}): {failure.cause}"


def take_stock(connection: Connection, supplies: Sequence[Supply]) -> None:
    """Tell new supplies which of their runs the database has."""
    listed = runs.sources(connection, {supply.series.trajectory_key for supply in supplies})
    serving = {}
    for supply in supplies:
        others = filter(supply.is_served_by, listed.get(supply.series.trajectory_key, ()))
        serving[supply] = dict.fromkeys([supply.home, source_of(supply.series), *sorted(others)])
    keys = {source.key for sources in serving.values() for source in sources}
    stored = runs.seconds_by_number(connection, keys)
    for supply, sources in serving.items():
        for source in sources:
            for number, seconds in stored[source.key].items():
                supply.note_stored(source, number, seconds)
