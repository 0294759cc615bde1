"""Refuses a misspelt query key, which would silently get the default's answer."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from fastapi import Request
from fastapi.dependencies.models import Dependant

from simcore import InputError
from simcore.errors import quote

# Low enough for `minimize` beside `maximize`, and too high for `filter` beside `after`.
_LEAST_LIKENESS = 0.75
_LONGEST_KEY = 100


async def refuse_misspelt_keys(request: Request) -> None:
    """Keys that are like none of the route's own, such as a cache buster, are ignored."""
    if not request.query_params:
        return
    known = list(_keys_of(request.scope["route"].dependant))
    for given in request.query_params:
        if given not in known:
            for key in known:
                if resembles(given[:_LONGEST_KEY], key):
                    problem = f"unknown query key {quote(given)}; did you mean {key!r}?"
                    raise InputError(problem, given[:_LONGEST_KEY])


def resembles(given: str, key: str) -> bool:
    """Whether it is the key with a slip, in another case, with other words or another end, or cut.

    >>> [resembles(given, "format") for given in ("fromat", "out_Format", "fmt", "force", "_")]
    [True, True, True, False, False]
    """
    words = re.findall(r"[^\W_]+", given.casefold().replace("ise", "ize"))
    joined, letters = "".join(words), iter(key)
    is_short_form = len(joined) > 2 and joined[0] == key[0] and all(c in letters for c in joined)
    is_alike = SequenceMatcher(None, joined, key).ratio() >= _LEAST_LIKENESS
    return key in words or joined[:4] == key[:4] or is_short_form or is_alike


def _keys_of(dependant: Dependant) -> Iterator[str]:
    yield from (field.alias for field in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _keys_of(inner)
