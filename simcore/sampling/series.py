"""A series is runs that differ only in their random numbers. A run's result is a tally."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import tee
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError
from simcore.interface.model import Model, canonical, naming_params, start_of
from simcore.interface.observable import Observable, Reference
from simcore.interface.parameters import Params, rounded
from simcore.interface.search import Cost, Length, Request, Search
from simcore.kernels.cpu_clock import working_seconds
from simcore.models.registry import get_model
from simcore.observables import OBSERVABLES, measured
from simcore.running.backends import Backend, RunInput, on_cpu
from simcore.sampling.tallies import Tally, encode_tally
from simcore.usercode.loaded import hash_of

# Python, numba and the compiler's working memory.
PROCESS_BYTES = 250e6


class VersionMismatch(RuntimeError):
    """The installed model is not the one that a point was made with."""


class RunResult(NamedTuple):
    """A computed run. A pool of workers fills in where, by what and for whom it was computed."""

    tally: Tally
    cpu_seconds: float
    host: str = ""
    #: The versions of Python and the libraries, as JSON.
    software: str = ""
    sweep_id: str | None = None


@dataclass(frozen=True)
class Hashes:
    """The hashes of the users' code behind a point or a series. What is built in has none."""

    model: str = ""
    observables: dict[str, str] = field(default_factory=dict)

    def taken_from(self, model: Model, measure: Iterable[str]) -> "Hashes":
        """A copy with the hashes of this model and these observables."""
        hashes = {name: each for name in measure if (each := hash_of(OBSERVABLES[name]))}
        return replace(self, model=hash_of(model), observables=hashes)

    def model_label(self, name: str) -> str:
        """The model as it enters a key."""
        return f"{name}@{self.model}" if self.model else name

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
    """Everything that a run depends on, but for its number.

    `role` is "main" or the name of a reference, which `power` and `time_scale` then describe.
    A run measures the extra observables in `measure`.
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
    #: A spot check has this one run.
    only_run: int | None = None
    hashes: Hashes = field(default_factory=Hashes)

    @cached_property
    def trajectory_key(self) -> str:
        """The key without `measure`, since watching never changes a trajectory."""
        named = identity(self.model, self.params)
        kind = self.role, self.length, self.power, rounded(self.time_scale)
        return digest(self.hashes.model_label(self.model), self.version, named, self.seed, *kind)

    @cached_property
    def key(self) -> str:
        return digest(self.trajectory_key, self.measure_labels)

    @cached_property
    def measure_labels(self) -> tuple[str, ...]:
        """`measure`, with the hash of each user's observable."""
        return self.hashes.labels(self.measure)

    def __hash__(self) -> int:
        return hash(self.key)

    def has_run(self, number: int) -> bool:
        return self.only_run in (None, number)

    def runs_below(self, number: int) -> int:
        return number if self.only_run is None else int(number > self.only_run)

    def installed_model(self) -> Model:
        return installed(self.model, self.version)

    @cached_property
    def warmup(self) -> float | None:
        """The warm-up that its runs go through, if the model has one."""
        is_skipped = self.installed_model().starts_steady(self.params)
        return 0 if is_skipped else self.params.get("warmup")

    def stream(self, number: int, role: str) -> np.random.Generator:
        """The random numbers of one run, which neither `measure` nor an edit of code changes."""
        model = self.installed_model()
        label = role if self.length == "full" else f"{role}, {self.length}"
        named = naming_params(model, canonical(model, self.params))
        entropy = digest(self.model, named, self.seed, number, label)
        return np.random.Generator(np.random.PCG64(int(entropy, 16)))

    def run(self, number: int) -> RunResult:
        return next(compute([Run(self, number)]))

    def input(self, number: int) -> RunInput:
        """What a back end needs to compute one of its runs."""
        model = self.installed_model()
        self.hashes.verify(model)
        params, rng = canonical(model, self.params), self.stream(number, self.role)
        return RunInput(model, params, rng, self._request(model))

    def measurements(self, number: int, given: RunInput, own: Search) -> dict[str, Search]:
        """What a run's tally holds, by role: its own measurements, and its follow-ups'."""
        by_role = {self.role: _scaled(own, self.time_scale)}
        for role, run in self.follow_ups(given, own).items():
            rng, request = self.stream(number, role), replace(run.request, length=self.length)
            by_role[role] = _scaled(run.model.search(run.params, rng, request), run.time_scale)
        return by_role

    def follow_ups(self, given: RunInput, own: Search) -> dict[str, Reference]:
        """The references whose parameters depend on the main run's result. They share its tally."""
        model, params, _, request = given
        watched = request.watched if self.role == "main" else ()
        return references_by_role(watched, lambda each: each.follow_ups(model, params, own))

    def cost(self) -> Cost:
        """Forecast `run`."""
        return self._cost

    @cached_property
    def _cost(self) -> Cost:
        model = self.installed_model()
        seconds, memory = model.cost(self.params, self._request(model))
        seconds *= 1 + sum(OBSERVABLES[name].extra_cost for name in self.measure)
        return Cost(seconds, PROCESS_BYTES + memory)

    def _request(self, model: Model) -> Request:
        start = start_of(model, self.params)
        watched = measured(model, self.measure, start) if self.role == "main" else self.measure
        return Request.watching(watched, power=self.power, length=self.length)


class Run(NamedTuple):
    """One trajectory. It is what is computed, sent and stored."""

    series: Series
    number: int


def compute(runs: Sequence[Run], backend: Backend = on_cpu) -> Iterator[RunResult]:
    """Hand these runs to a back end. Their follow-ups are computed here, on the CPU.

    The same run always gives the same tally.
    """
    inputs, kept = tee(series.input(number) for series, number in runs)
    for (series, number), (search, seconds), given in zip(runs, backend(inputs), kept, strict=True):
        start = working_seconds()
        tally = encode_tally(series.measurements(number, given, search))
        yield RunResult(tally, seconds + working_seconds() - start)


def _scaled(search: Search, time_scale: float) -> Search:
    tick, mean = search.passage.tick * time_scale, search.passage.mean * time_scale
    return replace(search, passage=replace(search.passage, tick=tick, mean=mean))


def references_by_role(
    observables: Iterable[str], ask: Callable[[Observable], Mapping[str, Reference]]
) -> dict[str, Reference]:
    """What `ask` gets from each observable. Two may share a role only for the same run."""
    wanted = {name: ask(OBSERVABLES[name]) for name in observables}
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
    """The parameters as they enter a key: to 12 digits, and no default of one `added_later`."""
    # A point whose model is missing cannot run. Its key only labels the failure.
    with suppress(InputError):
        params = naming_params(get_model(model), params)
    return {name: rounded(each) if type(each) is float else each for name, each in params.items()}


def digest(*parts: object) -> str:
    # A model's `lone` or `split` may hand back NumPy numbers.
    text = json.dumps(parts, sort_keys=True, separators=(",", ":"), default=np.generic.item)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
