"""Runs that differ only in their random numbers. They are what is computed and stored."""

import hashlib
import importlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError
from simcore.interface.digits import rounded
from simcore.interface.identity import canonical, naming_params
from simcore.interface.model import Model
from simcore.interface.observable import Reference
from simcore.interface.parameters import Params
from simcore.interface.search import Cost, Length, Request, Search
from simcore.kernels.cpu_clock import working_seconds
from simcore.models.registry import get_model
from simcore.observables import OBSERVABLES, measured
from simcore.sampling import randomness, tally
from simcore.usercode.sources import hash_of

# Python, numba and the compiler's working memory.
PROCESS_BYTES = 250e6
#: The references inside a bundled chunk. Schema 0001 knew no others, so those are runs apart.
BUNDLED_ROLES = ("lone", "split")


class VersionMismatch(RuntimeError):
    """The installed model is not the one that a point was made with."""


class RunResult(NamedTuple):
    """A computed run. A pool of workers fills in where, by what and for whom it was computed."""

    tally: str
    cpu_seconds: float
    host: str = ""
    #: The versions of Python and the libraries, as JSON.
    software: str = ""
    sweep_id: str | None = None


@dataclass(frozen=True)
class Hashes:
    """The hashes of the users' code behind a point or a series. What is built in has none.

    A model that `predates` hashes stays out of the keys, so that its stored runs are still found.
    """

    model: str = ""
    observables: dict[str, str] = field(default_factory=dict)
    predates: bool = False

    @classmethod
    def of(cls, model: Model, measure: Iterable[str], *, predates: bool = False) -> "Hashes":
        hashes = {name: hash_of(OBSERVABLES[name]) for name in measure}
        return cls(hash_of(model), {name: each for name, each in hashes.items() if each}, predates)

    def model_label(self, name: str) -> str:
        """The model as it enters a key."""
        return f"{name}@{self.model}" if self.model and not self.predates else name

    def labels(self, measure: Iterable[str]) -> tuple[str, ...]:
        """The observables as they enter a key."""
        hashes = self.observables
        return tuple(f"{name}@{hashes[name]}" if name in hashes else name for name in measure)

    def verify(self, model: Model) -> None:
        """Refuse to go on in a process that has other code."""
        changed = [n for n, each in self.observables.items() if hash_of(OBSERVABLES.get(n)) != each]
        if self.model and hash_of(model) != self.model:
            changed = [model.name]
        if changed:
            raise VersionMismatch(
                f"the code of {changed[0]!r} here is not the service's. If it was edited, start "
                "the service again and submit the sweep anew"
            )


@dataclass(frozen=True)
class Series:
    """Everything that a run depends on, but for its index.

    `role` is "main" or the name of a reference, which `power` and `time_scale` then describe.
    A run measures the extra observables in `measure`. A `bundled` one also makes `BUNDLED_ROLES`.
    """

    model: str
    version: int
    params: dict[str, Any]
    measure: tuple[str, ...] = ()
    seed: int = 0
    role: str = "main"
    length: Length = "full"
    power: int = 1
    time_scale: float = 1.0
    bundled: bool = False
    #: A spot check has this one run.
    only_run: int | None = None
    hashes: Hashes = field(default_factory=Hashes)

    @cached_property
    def trajectory_key(self) -> str:
        """Leaves out `measure`, which only watches: a run serves all who want no more of it."""
        named = identity(self.model, self.params)
        kind = self.role, self.length, self.power, rounded(self.time_scale)
        return digest(self.hashes.model_label(self.model), self.version, named, self.seed, *kind)

    @cached_property
    def key(self) -> str:
        return digest(self.trajectory_key, self.watchers)

    @cached_property
    def watchers(self) -> tuple[str, ...]:
        """`measure`, with the hash of each user's observable."""
        return self.hashes.labels(self.measure)

    def __hash__(self) -> int:
        return hash(self.key)

    def has_run(self, index: int) -> bool:
        return self.only_run in (None, index)

    def runs_below(self, index: int) -> int:
        return index if self.only_run is None else int(index > self.only_run)

    def installed_model(self) -> Model:
        return installed(self.model, self.version)

    @cached_property
    def warmup(self) -> float | None:
        """The warm-up that its runs go through, if the model has one."""
        is_skipped = self.installed_model().starts_steady(self.params)
        return 0 if is_skipped else self.params.get("warmup")

    def stream(self, index: int, role: str) -> np.random.Generator:
        """The random numbers of one run, which neither `measure` nor an edit of code changes."""
        model = self.installed_model()
        label = role if self.length == "full" else f"{role}, {self.length}"
        named = naming_params(model, canonical(model, self.params))
        entropy = digest(self.model, named, self.seed, index, label)
        return np.random.Generator(np.random.PCG64(int(entropy, 16)))

    def run(self, index: int) -> RunResult:
        """Compute one run. The same series and index always give the same tally."""
        model = self.installed_model()
        self.hashes.verify(model)
        for module in model.kernel_modules:
            importlib.import_module(module)
        start = working_seconds()
        params = canonical(model, self.params)
        own = Reference(model, params, self._request(model), self.time_scale)
        runs = {self.role: self._search(own, index, self.role)}
        if self.role == randomness.ROLE:
            again, rng = self._search(own, index, self.role), self.stream(index, "noise")
            runs[self.role] = randomness.marked(runs[self.role], again, own, rng)
        references = self._bundled_references(model, params)
        watched = own.request.watched if self.role == "main" else ()
        references |= _by_role(
            {name: OBSERVABLES[name].follow_ups(model, params, runs["main"]) for name in watched}
        )
        runs |= {role: self._search(each, index, role) for role, each in references.items()}
        return RunResult(tally.encode(runs), working_seconds() - start)

    def cost(self) -> Cost:
        """Forecast `run`."""
        return self._cost

    @cached_property
    def _cost(self) -> Cost:
        model = self.installed_model()
        seconds, memory = model.cost(self.params, self._request(model))
        seconds *= 1 + sum(OBSERVABLES[name].extra_cost for name in self.measure)
        for reference in self._bundled_references(model, self.params).values():
            cost = reference.model.cost(reference.params, reference.request)
            seconds, memory = seconds + cost.cpu_seconds, max(memory, cost.memory_bytes)
        return Cost(seconds, PROCESS_BYTES + memory)

    def _bundled_references(self, model: Model, params: Params) -> dict[str, Reference]:
        references = references_for(model, params, self.measure) if self.bundled else {}
        return {role: each for role, each in references.items() if role in BUNDLED_ROLES}

    def _request(self, model: Model) -> Request:
        watched = measured(model, self.measure) if self.role == "main" else self.measure
        return Request.watching(watched, power=self.power, length=self.length)

    def _search(self, run: Reference, index: int, role: str) -> Search:
        request = replace(run.request, length=self.length)
        search = run.model.search(run.params, self.stream(index, role), request)
        passage, scale = search.passage, run.time_scale
        scaled = replace(passage, tick=passage.tick * scale, mean=passage.mean * scale)
        return replace(search, passage=scaled)


def references_for(model: Model, params: Params, measure: tuple[str, ...]) -> dict[str, Reference]:
    return _by_role({name: OBSERVABLES[name].references(model, params) for name in measure})


def spot_checks_for(model: Model, params: Params, measure: tuple[str, ...]) -> dict[str, Reference]:
    return _by_role({name: OBSERVABLES[name].spot_checks(model, params) for name in measure})


def _by_role(wanted: Mapping[str, Mapping[str, Reference]]) -> dict[str, Reference]:
    """The references of these observables. Two may share a name only for the same run."""
    references: dict[str, Reference] = {}
    for name, own in wanted.items():
        for role, reference in own.items():
            if role == "main" or references.setdefault(role, reference) != reference:
                first = next(each for each in wanted if role in wanted[each])
                problem = f"{first} and {name} have different references called {role!r}"
                if role == "main":
                    problem = f"{name} has a reference called 'main', like the point's own run"
                raise InputError(f"{problem}: choose another name", "measure")
    return references


def installed(name: str, version: int) -> Model:
    try:
        model = get_model(name)
    except InputError as error:
        raise VersionMismatch(error.message) from error
    if model.version != version:
        raise VersionMismatch(f"model {name!r} is at version {model.version} here, not {version}")
    return model


def identity(model: str, params: Params) -> Params:
    """The parameters as they enter a key: to 12 digits, and without later ones at their default."""
    # A point whose model is missing cannot run. Its key only labels the failure.
    with suppress(InputError):
        params = naming_params(get_model(model), params)
    return {name: rounded(each) if type(each) is float else each for name, each in params.items()}


def digest(*parts: object) -> str:
    # A model's `lone` or `split` may hand back NumPy numbers.
    text = json.dumps(parts, sort_keys=True, separators=(",", ":"), default=np.generic.item)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
