"""Points, and the independent replicas that measure them."""

import hashlib
import importlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from simcore import tally
from simcore.cpu_clock import working_seconds
from simcore.errors import InputError, quote
from simcore.model import Model
from simcore.observables import resolve_measure
from simcore.parameters import Params
from simcore.registry import get_model
from simcore.search import Cost, Request, Search

MAX_SEED = 2**63 - 1
# Python, numba and the compiler's working memory.
PROCESS_BYTES = 250e6


class VersionMismatch(RuntimeError):
    """The installed model is not the one that a point was made with."""


@dataclass(frozen=True)
class Point:
    """Everything that a chunk depends on, but for its index."""

    model: str
    version: int
    params: dict[str, Any]
    measure: tuple[str, ...] = ()
    seed: int = 0

    @classmethod
    def of(
        cls, model: Model, given: Mapping[str, object], measure: Iterable[str] = (), seed: int = 0
    ) -> "Point":
        """Check and resolve what a user gave."""
        whole = isinstance(seed, int | np.integer) and not isinstance(seed, bool)
        if not whole or not 0 <= seed <= MAX_SEED:
            problem = f"must be a whole number from 0 to {MAX_SEED}, got {quote(seed)}"
            raise InputError(problem, "seed")
        params = model.resolve(given)
        return cls(model.name, model.version, params, resolve_measure(model, measure), int(seed))

    @cached_property
    def key(self) -> str:
        """The identity under which the point's chunks are stored."""
        return _digest(self.model, self.version, self.params, self.measure, self.seed)

    def __hash__(self) -> int:
        return hash(self.key)

    def stream(self, index: int, role: str) -> np.random.Generator:
        """The random numbers of one run. They leave out `measure`, which only watches."""
        entropy = _digest(self.model, self.params, self.seed, index, role)
        return np.random.Generator(np.random.PCG64(int(entropy, 16)))

    def installed_model(self) -> Model:
        try:
            model = get_model(self.model)
        except InputError as error:
            raise VersionMismatch(error.message) from error
        if model.version != self.version:
            raise VersionMismatch(
                f"model {self.model!r} is at version {model.version} here, not {self.version}"
            )
        return model


class Chunk(NamedTuple):
    tally: str
    cpu_seconds: float


def run_chunk(point: Point, index: int) -> Chunk:
    """Run one replica of a point, with the reference runs that its observables need."""
    model = point.installed_model()
    for module in model.kernel_modules:
        importlib.import_module(module)
    start = working_seconds()
    runs = {
        role: model.search(params, point.stream(index, role), request)
        for role, params, request in _planned_runs(model, point)
    }
    main = runs["main"]
    if "crossing_reduction" in point.measure and main.turns and main.steps:
        free_model, params = model.free(point.params, main.steps / main.turns)
        runs["free"] = free_model.search(
            params, point.stream(index, "free"), Request(crossings=True)
        )
    if "split" in runs:
        runs["split"] = _rescaled(runs["split"], model.split(point.params)[1])
    return Chunk(tally.encode(runs), working_seconds() - start)


def chunk_cost(point: Point) -> Cost:
    """Forecast `run_chunk`. Refuses a point whose reference runs cannot be made."""
    model = point.installed_model()
    seconds = memory = 0.0
    for role, params, request in _planned_runs(model, point):
        cost = model.cost(params, request)
        # The free walkers' run is at most as dear as the main one.
        seconds += cost.cpu_seconds * (2 if role == "main" and request.crossings else 1)
        memory = max(memory, cost.memory_bytes)
    return Cost(seconds, PROCESS_BYTES + memory)


def _planned_runs(model: Model, point: Point) -> Iterator[tuple[str, Params, Request]]:
    yield "main", point.params, _main_request(point.measure)
    # A single searcher is its own reference.
    if point.params.get("N", 1) > 1:
        if "mfpt_independent" in point.measure:
            yield "lone", model.lone(point.params), Request(power=point.params["N"])
        if "mfpt_split" in point.measure:
            yield "split", model.split(point.params)[0], Request()


@lru_cache
def _main_request(measure: tuple[str, ...]) -> Request:
    return Request(
        persistence=True,
        order="order" in measure,
        polarization="polarization" in measure,
        crossings="crossing_reduction" in measure,
    )


def _rescaled(search: Search, factor: float) -> Search:
    passage = search.passage
    return Search(passage=replace(passage, tick=passage.tick * factor, mean=passage.mean * factor))


def _digest(*parts: object) -> str:
    text = json.dumps(parts, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:32]
