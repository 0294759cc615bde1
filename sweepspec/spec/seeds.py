"""The seed as an axis. It has 63 bits, so unlike a parameter it never passes through a float."""

import numbers
from collections.abc import Mapping

from simcore import InputError, Parameter
from simcore.errors import quote
from simcore.sampling.points import MAX_SEED
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import as_list, child, read_mapping
from sweepspec.spec.numerals import read_whole_number

#: Stands among a model's parameters, unless the model has one of its own by that name.
SEED = Parameter(name="seed", description="Picks the random numbers", integer=True, minimum=0)

_EXACT_IN_A_FLOAT = 2**53


def read_seed(typed: object, field: str) -> int:
    """
    >>> read_seed("1234567890123456789", "seed"), read_seed(7.0, "seed")
    (1234567890123456789, 7)
    """
    seed = read_whole_number(typed, field, minimum=0, maximum=MAX_SEED)
    in_full = isinstance(typed, numbers.Integral) or str(typed).strip().isdecimal()
    if seed >= _EXACT_IN_A_FLOAT and not in_full:
        problem = f"{quote(typed)} may have lost digits; write a seed of this size out in full"
        raise InputError(problem, field)
    return seed


def read_seed_axis(typed: object, field: str, limits: Limits) -> list[int]:
    """
    >>> read_seed_axis({"range": [5, 1], "step": 2}, "sweep.seed", Limits())
    [5, 3, 1]
    """
    items = _spanned(typed, field) if isinstance(typed, Mapping) else as_list(typed)
    if not items:
        forms = "a list of seeds, {range: [a, b], step: s} or {linear: [a, b], num: n}"
        raise InputError(f"must be {forms}, got {quote(typed)}", field)
    if items[limits.points :]:
        raise limits.refusal("points", "the axis has too many seeds", field)
    return [read_seed(item, child(field, place)) for place, item in enumerate(items)]


def _spanned(typed: object, field: str) -> range | None:
    rule = read_mapping(typed, ("range", "step", "linear", "num", "log"), kind="key", field=field)
    spacing, size = ("range", "step") if "range" in rule else ("linear", "num")
    ends = as_list(rule.get(spacing))
    if set(rule) != {spacing, size} or ends is None or len(ends) != 2:
        return None
    first, last = (read_seed(end, child(field, spacing)) for end in ends)
    step = read_whole_number(rule[size], child(field, size), minimum=1)
    if size == "num" and (first, step) != (last, 1):
        gaps = step - 1
        if not gaps or first == last or (last - first) % gaps:
            problem = f"{step} seeds do not lie a whole number apart from {first} to {last}"
            raise InputError(problem, child(field, size))
        step = abs(last - first) // gaps
    return range(first, last + 1, step) if first <= last else range(first, last - 1, -step)
