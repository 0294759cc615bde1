"""A parameter's value as people type it: a number, or one of the parameter's words."""

from collections.abc import Collection, Iterable

from simcore import InputError, Parameter
from simcore.errors import quote, suggestion
from sweepspec.replies import Value
from sweepspec.spec.names import matches
from sweepspec.spec.numerals import plain, read_number


def read_value(typed: object, parameter: Parameter, field: str) -> Value:
    if parameter.choices:
        return read_word(typed, parameter.choices, field)
    return plain(read_number(typed, field))


def read_word(typed: object, choices: Collection[str], field: str) -> str:
    """The one of `choices` that was meant, in any letter case.

    JSON, TOML and pandas turn the words 1 and true into a number and a truth value.

    >>> [read_word(typed, ["no", "1", "true"], "edge") for typed in (" No", 1.0, True)]
    ['no', '1', 'true']
    """
    text = str(plain(typed)) if isinstance(typed, float) else typed
    if isinstance(text, int) and abs(text) < 1e15:
        text = str(text)
    if isinstance(text, str):
        candidates = [text] if text in choices else matches(text, choices)
        if len(candidates) == 1:
            return str(candidates[0])
    hint = suggestion(typed, choices) if isinstance(typed, str) else "; put a word in quotes"
    allowed = ", ".join(map(quote, choices))
    raise InputError(f"must be one of {allowed}, got {quote(typed)}{hint}", field)


def are_words(values: Iterable[Value]) -> bool:
    """One parameter's values are all words or all numbers, so the first one tells."""
    return isinstance(next(iter(values), None), str)


def extremes(values: Collection[Value]) -> list[Value]:
    """The least and the greatest number. Words have no order, so each is an extreme.

    >>> extremes([3, 1, 2]), extremes(["b", "c", "a", "b"])
    ([1, 3], ['b', 'c', 'a'])
    """
    return list(dict.fromkeys(values)) if are_words(values) else [min(values), max(values)]
