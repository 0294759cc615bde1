"""Writes reference.md from the docstrings of the public names: `python docs/make_reference.py`."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import chemosweep
import simcore
import simcore.parts
from sweepspec import replies

PAGE = Path(__file__).with_name("reference.md")
MISSING = "**This has no docstring.**"
OPENING = """# Python reference

Every public name, from its docstring. [Python](python.md) shows how they work together, and the
[glossary](glossary.md) explains the words. `python docs/make_reference.py` writes this page.

- [`chemosweep`](#chemosweep) runs sweeps, and hands out the [parts of replies](#parts-of-replies).
- [`simcore`](#simcore) measures one point, and has what a [model of your own](own-model.md) needs.
- [`simcore.parts`](#simcoreparts) has the lattice's field and jump, for steps of your own.
- [`simcore.theory`](#simcoretheory) has exact results and estimates.

An example after `>>>` needs its names imported first, as in `from simcore import simulate`."""

# Nobody imports these, but public methods and fields hand them out.
_PARTS = (
    "Axis SweepProgress RunningWork Optimum Location RangeSearch ChosenPoint Outcome"
    " SurvivalFit Preview SweepCost RoundedValue Repeat ModelInfo CurveInfo"
    " Methods ChunksOfLength Spread"
)
_LONGEST_SIGNATURE = 100
_PUBLIC_BASES: dict[type, type] = {
    simcore.LatticeModel: simcore.Model,
    simcore.ChemotacticModel: simcore.LatticeModel,
    simcore.ChemotacticDisks: simcore.Model,
    simcore.CurveObservable: simcore.Observable,
    simcore.MeanOf: simcore.Watcher,
}


def page() -> str:
    sections = {
        f"`{module.__name__}`": [(name, getattr(module, name)) for name in module.__all__]
        for module in (chemosweep, simcore, simcore.parts, simcore.theory)
    }
    sections["Parts of replies"] = [(name, getattr(replies, name)) for name in _PARTS.split()]
    paragraphs = [OPENING]
    for title, names in sections.items():
        paragraphs.append(f"## {title}")
        for name, thing in names:
            if not inspect.ismodule(thing):
                paragraphs += [f"### `{name}`", *_entry(thing)]
    return "\n\n".join(paragraphs) + "\n"


def _entry(thing: Any) -> Iterator[str]:
    if isinstance(thing, simcore.Parameter):
        yield f"The `Parameter` called `{thing.name}`, {thing.allowed}. {thing.description}."
    elif inspect.isclass(thing):
        yield from _class_entry(thing)
    else:
        yield from _function_entry(_definition(thing))


def _class_entry(kind: type) -> Iterator[str]:
    """With what it inherits, unless that has an entry of its own."""
    public_base = _PUBLIC_BASES.get(kind, object)
    ours = [
        each
        for each in reversed(kind.__mro__)
        if each.__module__.startswith(("chemosweep.", "simcore.", "sweepspec."))
        and each not in public_base.__mro__
    ]
    members = [member for each in ours for member in _definition(each).body]
    yield _prose(_definition(kind))
    fields = [ast.unparse(each) for each in members if _is_public_field(each)]
    # A named tuple's private fields cannot begin with an underscore.
    if fields := fields[:2] if kind is simcore.parts.Walkers else fields:
        yield _code("\n".join(re.sub(r" = field\(.*", "", each) for each in fields))
    explained = set(dir(public_base))
    for method in (each for each in members if isinstance(each, ast.FunctionDef)):
        if method.name == "__init__":
            yield _code(
                _signature(method).replace("__init__", kind.__name__).removesuffix(" -> None")
            )
        elif not method.name.startswith("_") and (
            ast.get_docstring(method) or method.name not in explained
        ):
            explained.add(method.name)
            yield f"#### `{kind.__name__}.{method.name}`"
            yield from _function_entry(method)


def _is_public_field(member: ast.stmt) -> bool:
    return isinstance(member, ast.AnnAssign | ast.Assign) and ast.unparse(member)[0] != "_"


def _function_entry(function: ast.FunctionDef) -> Iterator[str]:
    yield _code(_signature(function))
    yield _prose(function)


def _signature(function: ast.FunctionDef) -> str:
    result = ast.unparse(function.returns).strip("'") if function.returns else "None"
    if any("property" in ast.unparse(each) for each in function.decorator_list):
        return f"{function.name}: {result}"
    arguments = re.sub(r"^(self|cls)(, )?", "", ast.unparse(function.args)).replace("=", " = ")
    line = f"{function.name}({arguments}) -> {result}"
    if len(line) <= _LONGEST_SIGNATURE:
        return line
    one_a_line = re.sub(r", (?=\w+:|\*)", ",\n    ", arguments)
    return f"{function.name}(\n    {one_a_line},\n) -> {result}"


def _definition(thing: Any) -> Any:
    """Its source, which has the types as they were written."""
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def _prose(definition: Any) -> str:
    paragraphs = (ast.get_docstring(definition) or MISSING).split("\n\n")
    return "\n\n".join(
        f"<!-- not run: it runs as a doctest -->\n```pycon\n{each}\n```"
        if each.startswith(">>>")
        else each
        for each in paragraphs
    )


def _code(text: str) -> str:
    return f"```text\n{text}\n```"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
