"""The forms of an axis, and the values that each stands for."""

import decimal
import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from simcore import InputError, Parameter
from simcore.errors import quote
from simcore.sampling.points import MAX_SEED
from sweepspec.replies import Value
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import as_list, child, read_mapping
from sweepspec.spec.values import (
    are_words,
    decimal_comma_in,
    plain,
    read_exact,
    read_number,
    read_whole_number,
    read_word,
    sharpened,
)

# An axis as it is stored: a list of values, or a rule such as {"log": [1, 100], "num": 3}.
# Without "num" it is a range, whose values the sweep chooses.
AxisForm = list[Value] | dict[str, Any]

#: Is read like a parameter, unless the model has its own parameter of that name.
SEED = Parameter(name="seed", description="Picks the random numbers", integer=True, minimum=0)
_EXACT_IN_A_FLOAT = 2**53

SPACINGS = {"linear": "num", "log": "num", "range": "step"}
_FORMS = "a list, {linear: [a, b], num: n}, {log: [a, b], num: n} or {range: [a, b], step: s}"


def read_axis(typed: object, field: str) -> AxisForm:
    """Check the form of an axis without working out its values."""
    if (items := as_list(typed)) is not None:
        if not items:
            raise InputError("an axis needs at least one value, got an empty list", field)
        if isinstance(items, range):
            return read_axis({"range": [items[0], items[-1]], "step": items.step}, field)
        return sharpened([read_number(item, f"{field}[{at}]") for at, item in enumerate(items)])
    if not isinstance(typed, Mapping):
        raise decimal_comma_in(typed, field) or InputError(
            f"must be {_FORMS}, got {quote(typed)}", field
        )
    entries = read_mapping(typed, [*SPACINGS, "num", "step"], kind="key", field=field)
    spacing = next((name for name in SPACINGS if name in entries), "")
    lacks_num = SPACINGS.get(spacing) == "num" and len(entries) == 1
    if set(entries) != {spacing, SPACINGS.get(spacing)} and not lacks_num:
        raise InputError(f"must be {_FORMS}, got {quote(typed)}", field)
    start, end = _read_ends(entries[spacing], child(field, spacing))
    if spacing == "log":
        [start], [end] = _exact_decimals(start), _exact_decimals(end)
    else:
        start, end = _exact_decimals(start, end)
    ends = [_stored(start), _stored(end)]
    if spacing == "range":
        [step] = _exact_decimals(read_exact(entries["step"], child(field, "step")))
        if step == 0 or (step < 0 and start < end):
            raise InputError(
                f"must be above 0 to get from {ends[0]} to {ends[1]}, got {_stored(step)}",
                child(field, "step"),
            )
        steps = abs((end - start) / step)
        # A step such as 1.6666666666666667 is meant to reach 5, but for a rounding error.
        if steps != round(steps) and abs(steps - round(steps)) * 10**12 <= steps:
            return {"linear": ends, "num": round(steps) + 1}
        return {spacing: ends, "step": _stored(abs(step))}
    if spacing == "log" and start * end <= 0:
        raise InputError(
            f"a logarithmic axis cannot reach or cross zero, got {ends[0]} to {ends[1]}; "
            "use ends of one sign, or list the values",
            child(field, spacing),
        )
    if lacks_num:
        if float(start) == float(end):
            raise InputError(
                f"needs two different ends, got {ends[0]} twice", child(field, spacing)
            )
        return {spacing: ends}
    fewest = 1 if start == end else 2
    return {spacing: ends, "num": read_whole_number(entries["num"], f"{field}.num", minimum=fewest)}


def read_word_axis(typed: object, choices: Sequence[str], field: str) -> AxisForm:
    """Nothing lies between two words, so they can only be listed."""
    items = as_list(typed)
    if not items:
        example = ", ".join(map(quote, choices))
        raise InputError(f"must be a list of words such as [{example}], got {quote(typed)}", field)
    return [read_word(item, choices, f"{field}[{place}]") for place, item in enumerate(items)]


def _read_ends(typed: object, field: str) -> tuple[Fraction, Fraction]:
    ends = as_list(typed)
    if ends is None or len(ends) != 2:
        hint = "; write decimals with a point" if ends and len(ends) > 2 else ""
        raise InputError(f"must be the two ends [a, b], got {quote(typed)}{hint}", field)
    return read_exact(ends[0], field), read_exact(ends[1], field)


def _exact_decimals(*exact: Fraction) -> list[Fraction]:
    """`sharpened` for fractions. A fraction that needs no rounding stays exact."""
    meant = sharpened([float(each) for each in exact])
    return [
        each if short == float(each) else Fraction(repr(short))
        for each, short in zip(exact, meant, strict=True)
    ]


def _stored(exact: Fraction) -> int | float | str:
    """A number if that reads back as the same fraction, or else text such as "4/3"."""
    number = plain(float(exact))
    if Fraction(repr(number)) == exact:
        return number
    return str(exact) if len(str(exact)) < 50 else number


def is_range(form: AxisForm) -> bool:
    return isinstance(form, dict) and len(form) == 1


def axis_length(form: AxisForm) -> int:
    """A range counts as its two ends, here and in `axis_values`."""
    if isinstance(form, list):
        return len(form)
    if "range" not in form:
        return int(form.get("num", 2))
    start, end = _read_ends(form["range"], "range")
    return abs(end - start) // read_exact(form["step"], "step") + 1


def axis_values(form: AxisForm) -> list[Value]:
    """Each value is the float nearest to the exact one, so overlapping grids share their bits.

    >>> axis_values({"range": [0.8, 1.0], "step": 0.1}), axis_values({"log": [0.01, 1], "num": 3})
    ([0.8, 0.9, 1], [0.01, 0.1, 1])
    """
    if isinstance(form, list):
        return form
    spacing = next(name for name in SPACINGS if name in form)
    start, end = _read_ends(form[spacing], spacing)
    count = axis_length(form)
    if count == 1:
        return [plain(float(start))]
    if spacing == "log":
        return _geometric(start, end, count)
    if spacing == "linear":
        return _arithmetic(start, (end - start) / (count - 1), count)
    step = read_exact(form["step"], "step")
    return _arithmetic(start, step if start < end else -step, count)


def _arithmetic(start: Fraction, step: Fraction, count: int) -> list[float]:
    # Python rounds the quotient of two integers correctly, however long they are.
    first, stride = start.numerator * step.denominator, step.numerator * start.denominator
    denominator = start.denominator * step.denominator
    return [plain((first + place * stride) / denominator) for place in range(count)]


def _geometric(start: Fraction, end: Fraction, count: int) -> list[float]:
    working, rounding = decimal.Context(prec=50), decimal.Context(prec=32)
    value = working.divide(start.numerator, start.denominator)
    span = working.divide((end / start).numerator, (end / start).denominator)
    ratio = working.power(span, working.divide(1, count - 1))
    values = []
    for _ in range(count):
        # Dropping the last digits drops the error that the multiplications have gathered.
        values.append(plain(float(rounding.plus(value))))
        value = working.multiply(value, ratio)
    return values


def is_logarithmic(form: AxisForm, values: Sequence[Value]) -> bool:
    """Whether it is a `log` axis, or a list over two decades with most values at the low end."""
    if are_words(values) or min(values) <= 0:
        return False
    if isinstance(form, dict):
        return "log" in form
    ordered: list[float] = sorted(set(values))
    return ordered[-1] >= 100 * ordered[0] and ordered[-1] > 4 * ordered[len(ordered) // 2]


def read_seed(typed: object, field: str) -> int:
    """A seed has 63 bits, so unlike a parameter it never passes through a float.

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
    items = _seeds_of_rule(typed, field) if isinstance(typed, Mapping) else as_list(typed)
    if not items:
        forms = "a list of seeds, {range: [a, b], step: s} or {linear: [a, b], num: n}"
        raise InputError(f"must be {forms}, got {quote(typed)}", field)
    if items[limits.points :]:
        raise limits.refusal("points", "the axis has too many seeds", field)
    return [read_seed(item, child(field, place)) for place, item in enumerate(items)]


def _seeds_of_rule(typed: object, field: str) -> range | None:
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
