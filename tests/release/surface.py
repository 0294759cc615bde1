"""Lists what the installed package offers: names, callables, command-line flags and routes."""

import dataclasses
import inspect
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec

import click

(_SCRIPT,) = entry_points(group="console_scripts", name="chemosweep")
main = _SCRIPT.load()
_MODULES = ("chemosweep", "simcore", "simcore.parts", "simcore.theory")
# Their docstrings call all but so many of their fields private.
_PUBLIC_FIELDS = {"simcore.parts.Field": 1, "simcore.parts.Walkers": 2}


def _exported():
    for module in map(import_module, filter(find_spec, _MODULES)):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def names():
    """Each exported name. A class has its members, and the values of those that are plain."""
    found = {}
    for path, thing in _exported():
        kinds = thing.__mro__ if inspect.isclass(thing) else ()
        ours = [kind for kind in kinds if kind.__module__.startswith((*_MODULES, "sweepspec"))]
        members = {name for kind in ours for name in (*vars(kind), *inspect.get_annotations(kind))}
        private = thing._fields[_PUBLIC_FIELDS[path] :] if path in _PUBLIC_FIELDS else ()
        public = {name for name in members if name[0] != "_" and name not in private}
        values = {name: getattr(thing, name, None) for name in sorted(public)}
        plain = {name: each for name, each in values.items() if isinstance(each, str | int | float)}
        found[path] = [public, plain]
    return found


def callables():
    """Each public function, constructor and method, by its dotted name."""
    found = {}
    for path, member in _exported():
        if inspect.isclass(member):
            found |= {f"{path}.{name}": method for name, method in _methods(member)}
        if callable(member) and not inspect.isabstract(member) and path not in _PUBLIC_FIELDS:
            found[path] = member
    return found


def _methods(kind):
    for name, member in inspect.getmembers(kind):
        if not name.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
            yield name, member


def arguments(function):
    """How a function may be called; None for a constructor that is private or Python's own."""
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    parameters = [
        p for p in listed if p.name != "self" and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]
    if any(p.name.startswith("_") for p in parameters):
        return None
    return {
        "positions": [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD],
        "required": [p.name for p in parameters if p.default is p.empty],
        "defaults": {p.name: _shown(p.default) for p in parameters if p.default is not p.empty},
    }


def _shown(default):
    # A record may gain fields. The defaults of its own constructor are pinned.
    return type(default).__name__ if dataclasses.is_dataclass(default) else repr(default)


def flags():
    context = click.Context(main)
    commands = {name: main.get_command(context, name) for name in main.list_commands(context)}
    return {
        name: {
            flag
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
            if flag.startswith("-")
        }
        for name, command in commands.items()
    }


def routes(openapi):
    """Each route's query parameters."""
    return {
        f"{method.upper()} {path}": {
            each["name"] for each in route.get("parameters", ()) if each["in"] == "query"
        }
        for path, methods in openapi["paths"].items()
        for method, route in methods.items()
    }
