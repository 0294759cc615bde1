"""Keys and names as people type them: in any letter case, or with Greek letters."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from simcore import InputError
from simcore.errors import quote, suggestion, unknown

_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "ε": "epsilon", "λ": "lambda", "ξ": "xi", "π": "pi"}
)
_SYMBOLS = {
    "φ": "density",
    "phi": "density",
    "γ": "speedup",
    "η": "order",
    "χ": "crossing_reduction",
}
_LONGEST_NAME = 80
#: A model gets each of these whole numbers by rounding, if the other parameter is given instead.
ROUNDED_FROM = {"N": "density", "l_snake": "memory"}


def folded(name: str) -> str:
    """What all spellings of one name have in common.

    >>> folded(" Α_C"), folded("ϕ")
    ('alpha_c', 'density')
    """
    text = unicodedata.normalize("NFKC", name).strip().casefold()
    return _SYMBOLS.get(text) or text.translate(_GREEK)


def child(field: str | None, key: object) -> str:
    """The path of a key or a list position, such as `points[3].beta`."""
    if isinstance(key, int):
        return f"{field or ''}[{key}]"
    printable = isinstance(key, str) and key.isprintable() and 0 < len(key) <= _LONGEST_NAME
    name = str(key) if printable else quote(key)
    return f"{field}.{name}" if field else name


def matches(typed: str, choices: Iterable[str]) -> list[str]:
    spelling = folded(typed)
    return [choice for choice in choices if folded(choice) == spelling]


def read_name(typed: object, choices: Collection[str], *, kind: str, field: str) -> str:
    """The choice that was meant."""
    if isinstance(typed, str) and len(typed) <= _LONGEST_NAME:
        candidates = [typed] if typed in choices else matches(typed, choices)
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            raise InputError(f"{quote(typed)} could mean {' or '.join(candidates)}", field)
        if not suggestion(typed, choices):
            error = unknown(kind, typed, choices, field=field)
            raise InputError(error.message + suggestion(folded(typed), choices), field)
    raise unknown(kind, typed, choices, field=field)


def read_mapping(
    value: object, keys: Collection[str], *, kind: str, field: str | None
) -> dict[str, object]:
    """A mapping with its keys spelt as in `keys`. An empty section counts as an empty mapping."""
    if value is None:
        return {}
    if not isinstance(value, dict | Mapping):
        raise InputError(f"must be a mapping of {kind}s to values, got {quote(value)}", field)
    entries: dict[str, object] = {}
    for typed, entry in value.items():
        key = typed
        if key not in keys:
            key = read_name(typed, keys, kind=kind, field=child(field, str(typed)))
        if key in entries:
            first = next(other for other in value if folded(other) == folded(key))
            raise InputError(
                f"repeated key: {quote(first)} and {quote(typed)} both mean {key}",
                child(field, typed),
            )
        entries[key] = entry
    return entries


def as_list(value: object) -> Sequence[object] | None:
    """The items of a list, tuple, range or array; None for anything else."""
    if isinstance(value, np.ndarray):
        return list(value) if value.ndim else None
    return value if isinstance(value, list | tuple | range) else None


def read_names(value: object, choices: Collection[str], *, kind: str, field: str) -> list[str]:
    """A list of names without repeats. Its brackets may be left out."""
    items = value.split(",") if isinstance(value, str) else [] if value is None else as_list(value)
    if items is None:
        raise InputError(f"must be a list of {kind} names, got {quote(value)}", field)
    return list(dict.fromkeys(read_name(item, choices, kind=kind, field=field) for item in items))
