"""Lists what the installed package offers: callables, command-line flags and routes."""

import inspect
from importlib.metadata import entry_points

import click

import chemosweep
import simcore

(_SCRIPT,) = entry_points(group="console_scripts", name="chemosweep")
main = _SCRIPT.load()


def callables():
    """Each public function, constructor and method, by its dotted name."""
    found = {}
    for module in (chemosweep, simcore, simcore.theory):
        for name in module.__all__:
            member, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(member):
                found |= {f"{path}.{name}": method for name, method in _methods(member)}
            if callable(member) and not inspect.isabstract(member):
                found[path] = member
    return found


def _methods(kind):
    for name, member in inspect.getmembers(kind):
        if not name.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
            yield name, member


def arguments(function):
    """How a function may be called; None for a constructor that takes private arguments."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    if any(p.name.startswith("_") for p in parameters):
        return None
    return {
        "positions": [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD],
        "required": [p.name for p in parameters if p.default is p.empty],
        "defaults": {p.name: repr(p.default) for p in parameters if p.default is not p.empty},
    }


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
