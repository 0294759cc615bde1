"""Points, and the runs that make up each of their chunks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError, quote
from simcore.interface.identity import canonical, naming_params
from simcore.interface.model import Model
from simcore.interface.observable import Reference
from simcore.interface.search import Cost, Length, Request
from simcore.observables import OBSERVABLES, measured, resolve_measure
from simcore.sampling import randomness
from simcore.sampling.lengths import SCOUT_POSITION, count_lengths, length_at
from simcore.sampling.series import (
    BUNDLED_ROLES,
    Hashes,
    Series,
    digest,
    identity,
    installed,
    references_for,
    spot_checks_for,
)

MAX_SEED = 2**63 - 1


class Run(NamedTuple):
    series: Series
    number: int


class Chunk(NamedTuple):
    """One independent replica of a point: the tallies of its runs."""

    tallies: tuple[str, ...]
    cpu_seconds: float


@dataclass(frozen=True)
class Point:
    """A model with resolved parameters, and how it is sampled."""

    model: str
    version: int
    params: dict[str, Any]
    measure: tuple[str, ...] = ()
    seed: int = 0
    #: Whether the first chunks are short ones. Otherwise all have the full length.
    begins_short: bool = False
    #: Whether the user gave `warmup`, which short chunks then keep.
    keeps_warmup: bool = False
    #: Whether each chunk is one run that makes its own references, as in sweeps of schema 0001.
    bundled: bool = False
    hashes: Hashes = field(default_factory=Hashes)

    @classmethod
    def of(
        cls,
        model: Model,
        given: Mapping[str, object],
        measure: Iterable[str] = (),
        seed: int = 0,
        *,
        allow_short: bool = False,
    ) -> "Point":
        """Check and resolve what a user gave."""
        whole = isinstance(seed, int | np.integer) and not isinstance(seed, bool)
        if not whole or not 0 <= seed <= MAX_SEED:
            problem = f"must be a whole number from 0 to {MAX_SEED}, got {quote(seed)}"
            raise InputError(problem, "seed")
        params, names = model.resolve(given), resolve_measure(model, measure)
        return cls(
            model.name,
            model.version,
            params,
            names,
            int(seed),
            begins_short=allow_short and model.short_warmup(params) is not None,
            keeps_warmup="warmup" in given,
            hashes=Hashes.of(model, names),
        )

    @cached_property
    def key(self) -> str:
        """The same for points that give the same result."""
        if self.bundled:
            # Schema 0001 stored the point's chunks under this key, in which every digit counts.
            exact = naming_params(self.installed_model(), self.params)
            return digest(self.model, self.version, exact, self.measure, self.seed)
        named = identity(self.model, self.params)
        sampling = self.begins_short, self.begins_short and self.keeps_warmup
        model, measure = self.hashes.model_label(self.model), self.hashes.labels(self.measure)
        return digest(model, self.version, named, measure, self.seed, sampling)

    def __hash__(self) -> int:
        return hash(self.key)

    def installed_model(self) -> Model:
        return installed(self.model, self.version)

    def length_at(self, position: int) -> tuple[Length, int]:
        """The length of a chunk, and the number that its runs have in their series."""
        return length_at(position) if self.begins_short else ("full", position)

    def chunks_by_length(self, count: int) -> dict[Length, int]:
        """How many of the first `count` chunks have each length that occurs."""
        counts: dict[Length, int] = count_lengths(count) if self.begins_short else {"full": count}
        return {length: chunks for length, chunks in counts.items() if chunks > 0}

    def runs(self, position: int) -> list[Run]:
        """What the chunk at this position consists of: the main run, then its references."""
        length, number = self.length_at(position)
        return [Run(series, number) for series in self.series(length) if series.has_run(number)]

    def series(self, length: Length) -> list[Series]:
        """The series that chunks of this length draw on. Refuses references that cannot be run."""
        if length not in self._series:
            own = [self._at_length(each, length) for each in self._full_series]
            self._series[length] = own + [c for c in self.spot_checks if c.length == length]
        return self._series[length]

    def run_chunk(self, position: int) -> Chunk:
        runs = [series.run(number) for series, number in self.runs(position)]
        return Chunk(tuple(run.tally for run in runs), sum(run.cpu_seconds for run in runs))

    def chunk_cost(self, position: int) -> Cost:
        """Forecast `run_chunk`."""
        seconds, memories = zip(*(run.series.cost() for run in self.runs(position)), strict=True)
        return Cost(sum(seconds), max(memories))

    def forecast_seconds(self, count: int) -> float:
        """Forecast the CPU time of the first `count` chunks."""
        return sum(seconds for _, seconds in self.forecast_by_series(count))

    def forecast_by_series(self, count: int) -> list[tuple[Series, float]]:
        return [
            (series, series.runs_below(chunks) * series.cost().cpu_seconds)
            for length, chunks in self.chunks_by_length(count).items()
            for series in self.series(length)
        ]

    @cached_property
    def spot_checks(self) -> list[Series]:
        """The references that only one chunk makes."""
        model = self.installed_model()
        params, names = canonical(model, self.params), measured(model, self.measure)
        checks = [(SCOUT_POSITION, each) for each in spot_checks_for(model, params, names).items()]
        if self.hashes.model:
            checks.append(
                (randomness.POSITION, (randomness.ROLE, Reference(model, params, Request(power=2))))
            )
        return [
            replace(self._at_length(self._series_of(check), length), only_run=number)
            for position, check in checks
            for length, number in [self.length_at(position)]
        ]

    @cached_property
    def _series(self) -> dict[Length, list[Series]]:
        return {}

    @cached_property
    def _full_series(self) -> list[Series]:
        main = Series(
            self.model, self.version, self.params, self.measure, self.seed, hashes=self.hashes
        )
        model = self.installed_model()
        references = references_for(
            model, canonical(model, self.params), measured(model, self.measure)
        )
        if self.bundled:
            apart = (named for named in references.items() if named[0] not in BUNDLED_ROLES)
            return [replace(main, bundled=True), *map(self._series_of, apart)]
        watching = tuple(name for name in self.measure if OBSERVABLES[name].watches)
        return [replace(main, measure=watching), *map(self._series_of, references.items())]

    def _series_of(self, named: tuple[str, Reference]) -> Series:
        role, (model, params, request, time_scale) = named
        predates = self.hashes.predates and model.name == self.model
        return Series(
            model.name,
            model.version,
            dict(params),
            request.watched,
            self.seed,
            role=role,
            power=request.power,
            time_scale=time_scale,
            hashes=Hashes.of(
                installed(model.name, model.version), request.watched, predates=predates
            ),
        )

    def _at_length(self, series: Series, length: Length) -> Series:
        if length == "full":
            return series
        params = series.params
        if length == "short" and not self.keeps_warmup:
            warmup = series.installed_model().short_warmup(params)
            params = params if warmup is None else {**params, "warmup": warmup}
        return replace(series, params=params, length=length)
