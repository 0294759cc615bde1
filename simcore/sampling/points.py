"""Points, and the runs that make up each of their chunks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError, quote
from simcore.interface.model import Model, canonical, start_of
from simcore.interface.observable import Reference
from simcore.interface.parameters import Params
from simcore.interface.search import BRIEF, Cost, Length, Request
from simcore.observables import OBSERVABLES, measured, refuse_unsuited, resolve_measure
from simcore.sampling import randomness
from simcore.sampling.lengths import ALL_FULL, SPOT_CHECK_POSITION, Lengths
from simcore.sampling.series import (
    Hashes,
    Run,
    Series,
    compute,
    digest,
    identity,
    installed,
    references_by_role,
)
from simcore.sampling.tallies import Tally

MAX_SEED = 2**63 - 1


class Chunk(NamedTuple):
    """One independent replica of a point: the tallies of its runs."""

    tallies: tuple[Tally, ...]
    cpu_seconds: float


@dataclass(frozen=True)
class Point:
    """A model with resolved parameters, and how it is sampled."""

    model: str
    version: int
    params: dict[str, Any]
    measure: tuple[str, ...] = ()
    seed: int = 0
    lengths: Lengths = ALL_FULL
    hashes: Hashes = field(default_factory=Hashes)

    @classmethod
    def of(
        cls,
        model: Model,
        given: Mapping[str, object],
        measure: Iterable[str] = (),
        seed: int = 0,
        *,
        lengths: Lengths = ALL_FULL,
    ) -> "Point":
        """Check and resolve what a user gave. `lengths` is what the stop rule allows."""
        whole = isinstance(seed, int | np.integer) and not isinstance(seed, bool)
        if not whole or not 0 <= seed <= MAX_SEED:
            problem = f"must be a whole number from 0 to {MAX_SEED}, got {quote(seed)}"
            raise InputError(problem, "seed")
        params, names = model.resolve(given), resolve_measure(model, measure)
        lengths = lengths.for_point(model, params, has_own_warmup="warmup" in given)
        hashes = Hashes().taken_from(model, names)
        return cls(model.name, model.version, params, names, int(seed), lengths, hashes)

    @cached_property
    def key(self) -> str:
        """The same for points that give the same result."""
        named = identity(self.model, self.params)
        model, measure = self.hashes.model_label(self.model), self.hashes.labels(self.measure)
        return digest(model, self.version, named, measure, self.seed, self.lengths.identity)

    def __hash__(self) -> int:
        return hash(self.key)

    def installed_model(self) -> Model:
        return installed(self.model, self.version)

    def runs(self, position: int) -> list[Run]:
        """What the chunk at this position consists of: the main run, then its references."""
        length, number = self.lengths.at(position)
        return [Run(series, number) for series in self.series(length) if series.has_run(number)]

    def series(self, length: Length) -> list[Series]:
        """The series that chunks of this length draw on. Refuses references that cannot be run."""
        if length not in self._series:
            own = [self.lengths.series_at(each, length) for each in self._full_series]
            checks = [*self.spot_checks, *self._rng_check]
            self._series[length] = own + [each for each in checks if each.length == length]
        return self._series[length]

    def run_chunk(self, position: int) -> Chunk:
        return next(self.run_chunks([position]))

    def run_chunks(self, positions: Iterable[int]) -> Iterator[Chunk]:
        """Compute these chunks in this process, with one call of the back end."""
        chunks = [self.runs(position) for position in positions]
        results = compute([run for runs in chunks for run in runs])
        for runs in chunks:
            done = list(islice(results, len(runs)))
            yield Chunk(tuple(run.tally for run in done), sum(run.cpu_seconds for run in done))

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
            for length, chunks in self.lengths.counts(count).items()
            for series in self.series(length)
        ]

    def cost_ratio(self, count: int, final: int) -> float:
        """By what factor the CPU time grows from `count` chunks to `final`."""
        return self.lengths.cost_ratio(count, final, self.forecast_seconds)

    @cached_property
    def spot_checks(self) -> list[Series]:
        """The references that the observables want from one chunk only."""
        model, params, names = self._resolved()
        checks = references_by_role(names, lambda each: each.spot_checks(model, params))
        return [self._once(self._series_of(*each), SPOT_CHECK_POSITION) for each in checks.items()]

    @cached_property
    def _rng_check(self) -> list[Series]:
        """Only a user's model has its random numbers checked."""
        if not self.hashes.model:
            return []
        model, params, _ = self._resolved()
        run = Reference(model, params, Request(power=BRIEF))
        series = self._series_of(randomness.ROLE, run, randomness.RngCheck)
        return [self._once(series, randomness.POSITION)]

    @cached_property
    def _series(self) -> dict[Length, list[Series]]:
        return {}

    @cached_property
    def _full_series(self) -> list[Series]:
        """The main series, and one for each reference that every chunk makes."""
        model, params, names = self._resolved()
        references = references_by_role(names, lambda each: each.references(model, params))
        watched = tuple(name for name in self.measure if OBSERVABLES[name].watches)
        main = Series(self.model, self.version, self.params, watched, self.seed, hashes=self.hashes)
        return [main, *(self._series_of(*each) for each in references.items())]

    def _resolved(self) -> tuple[Model, Params, tuple[str, ...]]:
        """The model, its canonical parameters, and all observables that are measured."""
        model = self.installed_model()
        refuse_unsuited(self.measure, start := start_of(model, self.params), "measure")
        return model, canonical(model, self.params), measured(model, self.measure, start)

    def _series_of(self, role: str, reference: Reference, kind: type[Series] = Series) -> Series:
        model, params, request, time_scale = reference
        return kind(
            model.name,
            model.version,
            dict(params),
            request.watched,
            self.seed,
            role=role,
            power=request.power,
            time_scale=time_scale,
            hashes=self.hashes.taken_from(installed(model.name, model.version), request.watched),
        )

    def _once(self, full: Series, position: int) -> Series:
        """The series with only the run of the chunk at this position."""
        length, number = self.lengths.at(position)
        return replace(self.lengths.series_at(full, length), only_run=number)
