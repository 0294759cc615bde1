"""Values from the command line that take the place of a sweep file's."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from simcore import InputError
from sweepspec.spec.files.documents import model_parameters, read_document
from sweepspec.spec.files.text import Document, Position
from sweepspec.spec.formulas import names_in
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import ROUNDED_FROM, folded, matches

# Two ways to give one quantity, by their folded names.
_ALTERNATIVES = [set(map(folded, pair)) for pair in ROUNDED_FROM.items()]


def overridden(
    document: Mapping[str, Any], changes: Mapping[str, str], seed: object, limits: Limits
) -> Document:
    """The document with each change replacing every mention of that quantity.

    A value in brackets or braces is an axis, and one that names a parameter is a formula. Bad input
    is left for the parser to refuse.

    >>> file = {"params": {"N": 5}, "sweep": {"L": [10, 20], "beta": [1, 2]}}
    >>> overridden(file, {"L": "12", "density": "[0.1, 0.2]"}, None, Limits())
    {'params': {'L': '12'}, 'sweep': {'beta': [1, 2], 'density': ['0.1', '0.2']}}
    """
    parameters = model_parameters(document) or ()
    own_names = {folded(each.name) for each in parameters}
    numeric = {folded(each.name) for each in parameters if not each.choices}
    placed = {_place(name, text, own_names, numeric): text for name, text in changes.items()}
    if seed is not None:
        if any(_is_seed(path[-1], own_names) for path in placed):
            raise InputError("is given twice", "seed")
        placed["seed",] = str(seed)
    # --seed leaves a model's own parameter of that name alone.
    names = {folded(path[-1]) for path in placed if path != ("seed",) or "seed" not in own_names}
    names = names.union(*(pair for pair in _ALTERNATIVES if pair & names))
    result = Document(document)
    for key in list(result):
        result[key] = _without(names, folded(key), result[key])
        if folded(key) == "seed" and any(_is_seed(path[-1], own_names) for path in placed):
            del result[key]
    # An axis that is replaced by another, or by a formula, keeps its part in the goal.
    varying = {folded(path[-1]) for path in placed if path[0] in ("sweep", "derive")}
    _drop_from_goal(result, names - varying)
    for (section, *name), text in placed.items():
        key = next(iter(matches(section, result)), section)
        value = _read_axis(text, name[0], limits) if section == "sweep" else text
        if not name:
            result[key] = value
        elif isinstance(entries := result.get(key) or {}, dict):
            result[key] = _in_order_of(document.get(key) or {}, {**entries, name[0]: value})

    def positions() -> Iterator[Position]:
        taken = {tuple(map(folded, path)) for path in placed}
        for position in document.positions() if isinstance(document, Document) else ():
            if tuple(folded(str(key)) for key in position.path[:2]) not in taken:
                yield position
        for path in placed:
            yield Position(path, 0, 0, "on the command line")

    result.positions = positions
    return result


def _in_order_of(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """The order of the axes is that of the points, so a replaced axis keeps its place."""
    places = {folded(str(name)): place for place, name in enumerate(old)}
    return dict(sorted(new.items(), key=lambda entry: places.get(folded(str(entry[0])), len(old))))


def _is_seed(name: str, own_names: Collection[str]) -> bool:
    return folded(name) == "seed" and "seed" not in own_names


def _place(name: str, text: str, own_names: set[str], numeric: set[str]) -> tuple[str, ...]:
    if text.startswith(("[", "{")):
        return "sweep", name
    if folded(name) in numeric and numeric.intersection(map(folded, names_in(text))):
        return "derive", name
    return ("seed",) if _is_seed(name, own_names) else ("params", name)


def _read_axis(text: str, name: str, limits: Limits) -> object:
    try:
        # As a mapping's value, it is checked for decimal commas as it would be in a file.
        wrapped = read_document(f"axis: {text}".encode(errors="replace"), "yaml", limits)
    except InputError as error:
        raise InputError(error.message.removesuffix(" (line 1)"), f"sweep.{name}") from None
    return wrapped["axis"] if isinstance(wrapped, dict) else wrapped


def _without(names: Collection[str], section: str, content: object) -> object:
    if section in ("params", "sweep", "derive") and isinstance(content, dict):
        return {name: value for name, value in content.items() if folded(str(name)) not in names}
    if section == "points" and isinstance(content, list):
        rows = [_without(names, "params", row) for row in content]
        return None if rows != content and all(row == {} for row in rows) else rows
    return content


def _drop_from_goal(document: Document, names: Collection[str]) -> None:
    """Remove from `goal.by` the names that are no longer axes."""
    for key in matches("goal", document):
        goal = document[key]
        for by in matches("by", goal) if isinstance(goal, dict) else ():
            axes = goal[by].split(",") if isinstance(goal[by], str) else goal[by]
            if isinstance(axes, list):
                document[key] = {**goal, by: [n for n in axes if folded(str(n)) not in names]}
