"""The observables. A built-in one is a file in this folder, and is found by being here."""

import importlib
import pkgutil
from collections.abc import ItemsView, Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import EntryPoint

from simcore.errors import InputError, quote, unknown
from simcore.interface.model import Model, Traits, traits_of
from simcore.interface.observable import CurveObservable, Observable
from simcore.interface.parameters import STEADY
from simcore.interface.search import Request
from simcore.interface.watching import Watcher, Window
from simcore.usercode import installed
from simcore.usercode.checks import check_observable, undefined_observable
from simcore.usercode.loaded import active

# Exported files and stored points rely on this order. Any other name follows alphabetically.
_FIRST_COLUMNS = (
    *("mfpt", "search_cost", "l_p_eff", "xi", "censored"),
    *("order", "mfpt_independent", "speedup", "mfpt_split", "crossing_reduction", "polarization"),
    *("lambda_decay", "lambda_adv", "memory_number", "shared_sites", "survival"),
)


def _defined_here() -> Iterator[Observable]:
    for file in pkgutil.iter_modules(__path__):
        for kind in vars(importlib.import_module(f"{__name__}.{file.name}")).values():
            if isinstance(kind, type) and issubclass(kind, Observable) and hasattr(kind, "name"):
                yield kind()


_BY_NAME = {observable.name: observable for observable in _defined_here()}
# Plug-ins could have these names before we took them, so ours are treated as plug-ins that come
# last. Every model that shows its steps offers them, and any other may list them in `measures`.
REPLACEABLE = {name: _BY_NAME.pop(name) for name in ("fpt_median", "fpt_std", "mfpt_by_distance")}
BUILT_IN = {name: _BY_NAME[name] for name in (*_FIRST_COLUMNS, *sorted(_BY_NAME))}


@cache
def _entries() -> dict[str, EntryPoint]:
    return installed.entries(installed.OBSERVABLES, taken=BUILT_IN)


def installed_observables() -> dict[str, Observable]:
    """Those of other packages that load."""
    return installed.load_all(_entries(), Observable, check_observable)


def _users() -> dict[str, Observable]:
    """In one order, however they were loaded. A plug-in goes before an installed package."""
    return dict(sorted({**REPLACEABLE, **installed_observables(), **active().observables}.items()))


class _Observables(Mapping[str, Observable]):
    """The built-in observables, and then those of the active plug-ins."""

    def __getitem__(self, name: str) -> Observable:
        return BUILT_IN.get(name) or _users()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(BUILT_IN | _users())

    def __len__(self) -> int:
        return len(BUILT_IN | _users())

    def items(self) -> ItemsView[str, Observable]:
        return (BUILT_IN | _users()).items()


OBSERVABLES = _Observables()


def extras_for(traits: Traits) -> tuple[str, ...]:
    """The built-in observables that `measure` can add for such a model."""
    return tuple(
        name
        for name, observable in BUILT_IN.items()
        if not observable.always and all(OBSERVABLES[n].suits(traits) for n in with_needs(name))
    )


def without_unsuited(names: Iterable[str], traits: Traits) -> tuple[str, ...]:
    """These names, less the built-in observables that mean nothing for such a model."""
    return tuple(name for name in names if name not in BUILT_IN or BUILT_IN[name].suits(traits))


def offered(model: Model) -> tuple[str, ...]:
    """What `measure` can add: the model's `measures`, and the users' observables that suit it."""
    listed = [name for name in model.measures if name in OBSERVABLES]
    traits, parameters = traits_of(model), {each.name for each in model.parameters}
    suitable = [
        name
        for name, observable in _users().items()
        if observable.suits(traits) and (traits.shows_steps or not observable.watches)
        if traits.shows_field or not reads_field(name)
        if observable is not REPLACEABLE.get(name)
        or (traits.shows_steps and name not in parameters)
    ]
    return tuple(dict.fromkeys([*listed, *suitable]))


def unknown_observable(name: object, model: Model) -> InputError:
    if name in model.measures:
        problem = undefined_observable("measures", name, OBSERVABLES)
        return InputError(f"the model {model.name!r} {problem}", "measure")
    refusal = unknown("observable", name, (*measured(model, ()), *offered(model)), field=None)
    return InputError(installed.with_plugin_hint(refusal.message), "measure")


def with_needs(name: str, *needed_by: str) -> list[str]:
    """An observable and all that its formula rests on."""
    if name in needed_by:
        raise InputError(f"{' needs '.join([*needed_by, name])}, which is a circle", "measure")
    if name not in OBSERVABLES:
        raise unknown("observable", name, OBSERVABLES, field=f"{needed_by[-1]}.needs")
    further = (with_needs(each, *needed_by, name) for each in OBSERVABLES[name].needs)
    return [name, *(each for names in further for each in names)]


def is_curve(name: str) -> bool:
    return isinstance(OBSERVABLES.get(name), CurveObservable)


def refuse_curve(name: str, field: str) -> None:
    """For a place that compares numbers, such as `stop` and `goal`."""
    if is_curve(name):
        numbers = [each for each, observable in OBSERVABLES.items() if name in observable.needs]
        hint = f", such as {numbers[0]}" if numbers and not is_curve(numbers[0]) else ""
        raise InputError(f"{name} is a curve, but this needs one number{hint}", field)


def refuse_unsuited(names: Iterable[str], start: str, field: str) -> None:
    """Refuse an observable that means nothing with this start, or that needs such a one."""
    for name in names:
        for each in with_needs(name):
            if start not in (suited := tuple(OBSERVABLES[each].suited_starts)):
                subject = each if each == name else f"{name} needs {each}, which"
                reason = "describes a steady state, and so " * (suited == (STEADY,))
                problem = f"{reason}has no meaning with start: {start}"
                raise InputError(f"{subject} {problem}; it needs {' or '.join(suited)}", field)


def reported(model: Model, measure: Iterable[str]) -> tuple[str, ...]:
    """The names in a point's estimates, given its resolved `measure`."""
    return tuple(name for name in measured(model, measure) if not is_curve(name))


def measured(model: Model, measure: Iterable[str], start: str = STEADY) -> tuple[str, ...]:
    """The names of a point's numbers and curves, given its resolved `measure`."""
    asked, traits = set(measure), traits_of(model)
    return tuple(
        name
        for name, observable in OBSERVABLES.items()
        if name in asked
        or (observable.always and observable.suits(traits) and start in observable.suited_starts)
    )


def resolve_measure(model: Model, names: Iterable[str]) -> tuple[str, ...]:
    """The extra observables that `names` ask for, in one order however they were written."""
    wanted: set[str] = set()
    free_of_charge = measured(model, ())
    for name in [names] if isinstance(names, str) else names:
        if not isinstance(name, str) or name not in OBSERVABLES:
            raise unknown_observable(name, model)
        for each in with_needs(name):
            # Tables, plots and datasets could not tell the two apart.
            if each not in BUILT_IN and any(each == other.name for other in model.parameters):
                which = "it" if OBSERVABLES[each] is REPLACEABLE.get(each) else "the observable"
                problem = f"{model.name} has a parameter {quote(each)}: rename {which}"
                raise InputError(problem, "measure")
            _refuse_hidden_field(model, each)
            if each not in (*free_of_charge, *model.measures) and each not in offered(model):
                others = ", ".join(offered(model)) or "no extra observable"
                problem = f"{quote(each)} has no meaning for {model.name}, which offers {others}"
                raise InputError(problem, "measure")
            wanted |= {each, *OBSERVABLES[each].brings}
    return tuple(name for name in OBSERVABLES if name in wanted and not OBSERVABLES[name].always)


def _refuse_hidden_field(model: Model, name: str) -> None:
    traits = traits_of(model)
    if reads_field(name) and not traits.shows_field:
        problem = "has none that can be read without changing its runs"
        if traits.on_lattice and traits.shows_steps and traits.has_own_step:
            problem = "shows none: give it the method `start_with_field`"
        raise InputError(f"{name} reads the field, but {model.name} {problem}", "measure")


def is_field_read(model: Model, request: Request, *, arrangement: str = "") -> bool:
    """Whether a watcher of this run reads the field. Refuses one that cannot.

    `arrangement` names how a reference run rearranges its searchers, such as "in separate boxes".
    """
    readers = [name for name in request.watched if reads_field(name)]
    for name in readers:
        _refuse_hidden_field(model, name)
        if arrangement:
            problem = f"a reference run with its searchers {arrangement} shows none"
            raise InputError(f"{name} reads the field, but {problem}", "measure")
    return bool(readers)


def reads_field(name: str) -> bool:
    # An older plug-in may have a method or other data of this name.
    return name in OBSERVABLES and OBSERVABLES[name].reads_field is True


def watchers_for(request: Request, window: Window) -> dict[str, Watcher]:
    """One watcher for each requested observable that needs one, by its name."""
    given = {name: OBSERVABLES[name].watch(window) for name in request.watched}
    for name, watcher in given.items():
        if watcher is not None and not hasattr(watcher, "see"):
            raise TypeError(
                f"`watch` of {name} must return a simcore.Watcher, such as "
                f"MeanOf({name!r}, function), not a {type(watcher).__name__}"
            )
    return {name: watcher for name, watcher in given.items() if watcher}
