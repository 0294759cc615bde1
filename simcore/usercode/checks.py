"""Finds what a user's model or observable leaves out, and says what to add."""

import re
from collections.abc import Collection
from typing import Any, NoReturn

from simcore.errors import InputError, quote, suggestion
from simcore.interface.model import Model
from simcore.interface.observable import Observable
from simcore.interface.parameters import DENSITY, Parameter
from simcore.interface.search import Request

_ADDITIONS = {
    "warmup": "simcore.WARMUP",
    "N": "simcore.SEARCHERS",
    "L": 'Parameter(name="L", description="Box side", default=100, integer=True, minimum=3)',
}
_COLUMNS = re.compile(
    "index|point|state|chunks|cpu_seconds|warnings|error|same_as|seed|sweep_name|model"
    "|model_version|code_sha256|L|N|.*_(stderr|bound)"
)
# NUL and lone surrogates, which the binary formats cannot hold.
_NOT_TEXT = re.compile(r"[\x00\ud800-\udfff]")


def instance_of(thing: Any) -> Any:
    """A class stands for its instance."""
    if missing := sorted(getattr(thing, "__abstractmethods__", ())):
        methods = " and ".join(f"`{name}`" for name in missing)
        raise InputError(f"{thing.__name__} needs the method{'s' * (len(missing) > 1)} {methods}")
    return thing() if isinstance(thing, type) else thing


def check_model(model: Model) -> None:
    """Refuse a model that cannot run at all."""
    if not hasattr(model, "on_lattice"):
        _refuse(model, "needs `on_lattice = True` or `on_lattice = False`")
    parameters = getattr(model, "parameters", None)
    if not isinstance(parameters, Collection) or not all(
        isinstance(each, Parameter) for each in parameters
    ):
        wanted = f"[{_ADDITIONS['L']}, {_ADDITIONS['N']}, {_ADDITIONS['warmup']}]"
        _refuse(model, f"needs a list of simcore.Parameter, such as `parameters = {wanted}`")
    names = [each.name for each in parameters]
    if "L" not in names:
        _refuse_without(model, "L")
    for parameter in (each for each in parameters if each.default is not None):
        try:
            parameter.check(parameter.default)
        except InputError as error:
            _refuse(model, f"has a default for {parameter.name} that {error.message}")
    try:
        sides = [each for each in parameters if each.name == "L" and each.default is None]
        model.cost(model.resolve({each.name: each.suggested or 10 for each in sides}), Request())
    except Exception as error:
        # Any other error may be due to these values alone, and shows when a point is checked.
        for name in error.args if isinstance(error, KeyError) else ():
            if name in _ADDITIONS and name not in names:
                _refuse_without(model, name)


def check_new_model(model: Model, observables: Collection[str], built_in: Collection[str]) -> None:
    """Also refuse what would fail only some sweeps. Installed packages are exempt."""
    _check_name(model, built_in)
    check_model(model)
    if not isinstance(model.version, int):
        _refuse(
            model, f"needs a whole number as its `version`, or none; got {quote(model.version)}"
        )
    names = [each.name for each in model.parameters]
    for parameter in model.parameters:
        _check_words(model, parameter)
    if DENSITY in model.parameters and "N" not in names:
        _refuse_without(model, "N")
    if isinstance(model.measures, str):
        _refuse(model, f"needs a list as its `measures`: write [{model.measures!r}]")
    for name in model.measures:
        if name not in observables:
            _refuse(model, undefined_observable("measures", name, observables))


def check_observable(observable: Observable, built_in: Collection[str] = ()) -> None:
    _check_name(observable, built_in)
    if not observable.name.isidentifier():
        _refuse(observable, "needs a name of letters, digits and _, since it heads a column")
    if _COLUMNS.fullmatch(observable.name):
        _refuse(observable, f"cannot be called {observable.name!r}: results have such a column")
    for label in ("description", "symbol", "unit", "x_name", "x_symbol", "x_unit"):
        if not isinstance(getattr(observable, label, ""), str):
            _refuse(observable, f"needs text as its `{label}`")
    if not getattr(observable, "x_name", "x").isidentifier():
        _refuse(observable, "needs an `x_name` of letters, digits and _; LaTeX goes in `x_symbol`")
    if observable.always:
        _refuse(observable, "cannot be `always` on: remove that, and name it under `measure`")


def check_needs(observable: Observable, observables: Collection[str]) -> None:
    for member in ("needs", "brings"):
        for name in getattr(observable, member):
            if name not in observables:
                _refuse(observable, undefined_observable(member, name, observables))


def undefined_observable(member: str, name: object, observables: Collection[str]) -> str:
    return (
        f"names {quote(name)} in `{member}`, but there is no such observable. Add a subclass of "
        f"simcore.Observable with `name = {quote(name)}` to your plug-ins, or take the name out"
        f"{suggestion(name, observables)}"
    )


def _check_name(thing: Model | Observable, built_in: Collection[str]) -> None:
    name = getattr(thing, "name", None)
    example = re.sub("(?<=[a-z])(?=[A-Z])", "_", type(thing).__name__).lower()
    if not isinstance(name, str) or not name:
        _refuse(thing, f'needs a name: add `name = "{example}"`')
    if name in built_in:
        example = f"my_{example}" if example in built_in else example
        _refuse(thing, f'has the name of the built-in {name!r}: give it `name = "{example}"`')


def _check_words(model: Model, parameter: Parameter) -> None:
    name = parameter.name
    if not isinstance(name, str) or name in ("", ".") or "/" in name or _NOT_TEXT.search(name):
        _refuse(
            model,
            f"cannot call a parameter {quote(name)}: it names a column and a netCDF variable, so "
            "it must be text without '/', and neither empty nor '.'. A formula goes in `symbol`",
        )
    for word in filter(_NOT_TEXT.search, parameter.choices):
        _refuse(model, f"has the choice {quote(word)} for {name}, which no file can hold as text")


def _refuse_without(model: Model, name: str) -> NoReturn:
    _refuse(model, f"lacks the parameter {name!r}: add {_ADDITIONS[name]} to its `parameters`")


def _refuse(thing: object, problem: str) -> NoReturn:
    raise InputError(f"{type(thing).__name__} {problem}")
