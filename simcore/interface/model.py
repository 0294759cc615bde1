"""The interface behind which every model stands."""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError, quote, unknown
from simcore.interface.parameters import (
    SEARCHERS,
    STEADY,
    Parameter,
    Params,
    Rounding,
    StartParameter,
    rounded,
)
from simcore.interface.search import Cost, Request, Search, Snapshot


class Traits(NamedTuple):
    """What is true of a model. Observables and shortcuts ask this, and not the model's class."""

    on_lattice: bool
    several_searchers: bool
    has_field: bool = False
    shows_steps: bool = True
    #: A user wrote how the searchers start or move.
    has_own_step: bool = False
    #: The model's attributes of these names. They are false in a subclass that replaces the step
    #: without declaring them again.
    targets_alike: bool = False
    searchers_alike: bool = False
    keeps_sublattices: bool = False
    #: A lattice model declares these three by defining `solid`, `targets` and `couplings`.
    has_solid_sites: bool = False
    has_chosen_targets: bool = False
    has_species: bool = False
    #: Whether watchers can read its field.
    shows_field: bool = False

    @property
    def is_heterogeneous(self) -> bool:
        """Whether its sites or its walkers are declared to differ."""
        return self.has_solid_sites or self.has_chosen_targets or self.has_species


class Model(ABC):
    """A kind of searcher in a periodic box of side `L`.

    It needs a `name` and its `parameters`. Chunks of two `version`s never mix, nor do those of
    two sources of a plug-in. `measures` names the built-in extra observables that mean something
    for it. `kernel_modules` are imported before a chunk is timed, and never by a process that
    only checks parameters.

    `targets_alike` and `searchers_alike` declare that the step prefers no place, and that neither
    it nor the start treats a searcher by its number. They allow shortcuts, and lapse in a subclass
    with another step.
    """

    name: str
    version: int = 1
    summary: str = ""
    parameters: Sequence[Parameter]
    on_lattice: bool
    measures: Sequence[str] = ()
    kernel_modules: Sequence[str] = ()
    #: Whether `search` shows its steps to the observables' watchers, or measures by itself.
    shows_steps = False
    targets_alike = False
    searchers_alike = False
    #: The methods that say how the searchers start and move.
    _step_methods: tuple[str, ...] = ("search",)

    @abstractmethod
    def search(self, params: Params, rng: np.random.Generator, request: Request) -> Search:
        """Start afresh, warm up and measure, with `rng` as the only source of chance."""

    @abstractmethod
    def cost(self, params: Params, request: Request) -> Cost:
        """Forecast one call of `search`."""

    @abstractmethod
    def snapshots(
        self, params: Params, rng: np.random.Generator, *, interval: float, trail: float
    ) -> Iterator[Snapshot]:
        """Warm up, then yield the state every `interval`, with paths `trail` long, for ever."""

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        """Add derived defaults, such as `warmup`, and refuse values that do not go together."""
        return params

    def warnings(self, params: Params) -> Sequence[str]:
        """What a reader of any result at these parameters must know."""
        return ()

    def memory_time(self, params: Params) -> float:
        """The time over which the model forgets."""
        return 0.0

    def starts_steady(self, params: Params) -> bool:
        """Whether the starting state is the steady one, so that the warm-up is skipped."""
        return False

    def short_warmup(self, params: Params) -> float | None:
        """The warm-up that suffices for a short run, or None if all runs must have full length."""
        return None

    def onset_runs(self, params: Params) -> tuple[Params, Params] | None:
        """If bands may form late: a run that favours them, and the same with a long warm-up."""
        return None

    def fewest_chunks(self, params: Params) -> int:
        """The number of chunks that an honest error bar needs here, if that is more than usual."""
        return 0

    def of_one_kind(self, params: Params) -> Params | None:
        """A run with all searchers of one species, if the model can show their steps."""
        return None

    def lone(self, params: Params) -> Params:
        """One searcher alone in the same box, which stands for independent searchers."""
        return self._varied(params, N=1)

    def apart(self, params: Params) -> Params | None:
        """A run with each searcher in a box of its own, if `lone` cannot stand for all of them."""
        return None

    def split(self, params: Params) -> tuple[Params, float]:
        """One searcher in its share of the box, and the factor that turns its MFPT into ours."""
        exact_side = params["L"] / math.sqrt(params["N"])
        side = round(exact_side) if self.on_lattice else exact_side
        try:
            side = self._by_name["L"].check(side)
        except InputError as error:
            problem = f"each searcher needs a box of side L/√N, which {error.message}"
            raise InputError(problem, "N") from None
        return self._varied(params, N=1, L=side), (exact_side / side) ** 2

    def free(self, params: Params, l_p: float) -> tuple["Model", Params]:
        """Searchers of persistence `l_p` that sense nothing."""
        return self, self._varied(params, beta=0.0, l_p=l_p)

    def _varied(self, params: Params, **changes: float) -> Params:
        """A reference's parameters. Its warm-up is the longer of its default and the point's."""
        varied = {**params, **changes}
        if begins_with_run(self, params):
            return self.complete(varied) | {"warmup": 0}
        warmup = varied.pop("warmup", 0)
        varied = self.complete(varied)
        return {**varied, "warmup": max(varied.get("warmup", 0), warmup)}

    def area_per_searcher(self) -> float:
        """The area that one searcher adds to the density: a site, or a disk of radius 1."""
        return 1.0 if self.on_lattice else math.pi

    def resolve(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Check the given parameters and return all of them, with `N` in place of `density`."""
        params: dict[str, Any] = dict(self._defaults)
        for name, value in given.items():
            if name not in self._by_name:
                raise unknown(f"{self.name} parameter", name, self._by_name, field=str(name))
            params[name] = self._by_name[name].check(value)
        if "density" in params:
            params["N"] = self._searchers_at(params.pop("density"), params["L"], given)
        unwarmed = {"warmup": 0} if begins_with_run(self, params) else {}
        if unwarmed and "warmup" in given and params["warmup"]:
            problem = f"has no meaning with start: {params['start']}, whose searches begin at t = 0"
            raise InputError(problem, "warmup")
        params = self.complete(params | unwarmed) | unwarmed
        return {
            name: (str if parameter.choices else int if parameter.integer else float)(params[name])
            for name, parameter in self._by_name.items()
            if name in params
        }

    def roundings(self, given: Params, params: Params) -> list[Rounding]:
        """The `given` values that `resolve` turned into the whole numbers in `params`."""
        if "density" not in given or "N" not in params:
            return []
        typed, ran = given["density"], density_of(self, params)
        return [Rounding(name="density", typed=typed, ran=ran, whole_name="N", whole=params["N"])]

    def _searchers_at(self, density: float, side: float, given: Mapping[str, object]) -> Any:
        if "N" in given:
            both = f"N={quote(given['N'])} and density={density!r}"
            raise InputError(f"give either N or density, not both; got {both}", "density")
        count = max(1, round(density * side**2 / self.area_per_searcher()))
        try:
            return self._by_name.get("N", SEARCHERS).check(count)
        except InputError as error:
            raise InputError(f"{density!r} gives an N that {error.message}", "density") from None

    def schema(self) -> dict[str, Any]:
        """The parameters as JSON Schema."""
        return {
            "type": "object",
            "properties": {parameter.name: parameter.schema() for parameter in self.parameters},
            "additionalProperties": False,
        }

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        """The traits that a class declares by defining a method."""
        return {"has_own_step": any(is_users_hook(cls, name) for name in cls._step_methods)}

    @cached_property
    def _declared_traits(self) -> Traits:
        names = self._by_name.keys()
        attributes = "targets_alike", "searchers_alike", "keeps_sublattices"
        return Traits(
            on_lattice=self.on_lattice,
            several_searchers="N" in names,
            has_field={"D_c", "alpha_c"} <= names,
            shows_steps=self.shows_steps,
            **{name: holds_for_step(self, name) for name in attributes},
            **self._traits_from_hooks(),
        )

    @cached_property
    def _by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        return {p.name: p.check(p.default) for p in self.parameters if p.default is not None}


def traits_of(model: Model) -> Traits:
    # A public attribute could clash with one that a user's class has.
    return model._declared_traits


def start_of(model: Model, params: Params) -> str:
    """When the searches begin: one of `STARTS`."""
    start = model._by_name.get("start")
    return str(params.get("start", start.default)) if isinstance(start, StartParameter) else STEADY


def begins_with_run(model: Model, params: Params) -> bool:
    return start_of(model, params) != STEADY


def is_users_hook(kind: type[Model], name: str) -> bool:
    """Whether this method of a model was written by a user."""
    ours = (base for base in kind.__mro__ if base.__module__.startswith("simcore."))
    return all(getattr(kind, name) is not getattr(base, name, None) for base in ours)


def holds_for_step(model: Model, attribute: str) -> bool:
    """Whether an attribute is true, and was set by a class with the step that really runs."""
    is_true = bool(getattr(model, attribute, False))
    if attribute in vars(model) or not is_true:
        return is_true
    kind = type(model)
    declarer = next(each for each in kind.__mro__ if attribute in vars(each))
    # A class that leaves the step to its subclasses speaks for them.
    unwritten = getattr(declarer, "__abstractmethods__", ())
    return all(
        inspect.getattr_static(kind, name) is inspect.getattr_static(declarer, name)
        for name in model._step_methods
        if hasattr(declarer, name) and name not in unwritten
    )


def density_of(model: Model, params: Params) -> float:
    """Searchers per site, or the packing fraction off the lattice."""
    return float(params.get("N", 1) * model.area_per_searcher() / params["L"] ** 2)


def naming_params(model: Model, params: Params) -> Params:
    """The parameters that name a point: all but the `added_later` ones at their default."""
    later = [(each.name, each.default) for each in model.parameters if each.added_later]
    return {name: value for name, value in params.items() if (name, value) not in later}


def canonical(model: Model, params: Params) -> dict[str, Any]:
    """The parameters rounded to 12 digits, so that points of one name run the same values."""
    # A default such as l_p = 4/3 keeps all its digits.
    exact = {
        (each.name, rounded(each.default)): each.default
        for each in model.parameters
        if type(each.default) is float
    }
    return {
        name: exact.get((name, rounded(value)), rounded(value)) if type(value) is float else value
        for name, value in params.items()
    }
