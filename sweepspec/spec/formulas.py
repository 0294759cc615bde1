"""The formulas under `derive`: arithmetic on parameters, which is parsed and never run as code."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from simcore import InputError
from simcore.errors import quote
from simcore.interface.parameters import as_meant, rounded
from sweepspec.replies import Value
from sweepspec.spec.names import child
from sweepspec.spec.values import plain

# This also bounds the nesting, and the time that a formula takes.
LONGEST_FORMULA = 300

_Values = Mapping[str, Value]
_Term = Callable[[_Values], float]

_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*"})
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_IDENTIFIER = r"[^\W\d]\w*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<function>{_IDENTIFIER})(?=\s*\()"
    rf"|(?P<name>{_IDENTIFIER}|`[^`]+`)"
    r"|(?P<sign>\*\*|[-+*/^(),])"
    r"|\S"
)


def _add(a: float, b: float) -> float:
    """Where the terms cancel, drop what is left of their rounding errors: 3 * 0.1 - 0.3 is 0."""
    total, size = a + b, max(abs(a), abs(b))
    if total % 1 == 0 or abs(total) > size / 2:
        return total
    return round(total, 13 - math.floor(math.log10(size)))


def _power(base: float, exponent: float) -> float:
    if base == 0 and exponent < 0:
        raise ZeroDivisionError
    return math.pow(base, exponent)


def _round(number: float) -> float:
    """A half goes to the even side, as for `density`, also if a rounding error has blurred it."""
    return float(round(rounded(number, 15) if abs(number) < 1e14 else number))


_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: _add,
    ast.Sub: lambda a, b: _add(a, -b),
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "round": _round,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "min": min,
    "max": max,
}


def _in_plain_signs(text: str) -> str:
    """
    >>> _in_plain_signs("2 × 10⁻¹² · L²")
    '2 * 10^-12 * L^2'
    """
    text = _SUPERSCRIPT.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
    return " ".join(text.translate(_TYPOGRAPHY).split())


def names_in(text: str) -> list[str]:
    """
    >>> names_in("max(1e3, lambda * `k-on`) / pi")
    ['lambda', 'k-on', 'pi']
    """
    tokens = _TOKEN.finditer(_in_plain_signs(text))
    return list(dict.fromkeys(token["name"].strip("`") for token in tokens if token["name"]))


def with_names_replaced(text: str, new_name: Callable[[str], str]) -> str:
    """The formula also comes back in one line, and in plain signs."""
    line = _in_plain_signs(text)
    return _TOKEN.sub(lambda t: new_name(t["name"].strip("`")) if t["name"] else t[0], line)


def as_in_formula(name: str) -> str:
    """A name such as k-on needs backticks, or it would be read as a difference."""
    return name if re.fullmatch(_IDENTIFIER, name) else f"`{name}`"


def _parse(text: str, field: str) -> _Term:
    """Python's grammar gives the tree. It sees only the signs, and a placeholder for each word.

    So a parameter may be called `lambda`, 010 is ten, and `^` has the precedence of a power.
    """
    tokens = list(_TOKEN.finditer(text))

    def refusal(problem: str) -> InputError:
        return InputError(f"{quote(text)} {problem}", field)

    def term(node: ast.expr) -> _Term:
        match node:
            case ast.Name(id=placeholder):
                token = tokens[int(placeholder[1:])]
                if token["name"]:
                    name = token["name"].strip("`")
                    return lambda values: float(values[name])
                if math.isinf(number := float(token[0])):
                    raise refusal("has a number above 1e308")
                return lambda _: number
            case ast.UnaryOp(op=sign, operand=operand):
                return _applied(_OPERATORS[type(sign)], [term(operand)])
            case ast.BinOp(left=left, op=sign, right=right):
                return _applied(_OPERATORS[type(sign)], [term(left), term(right)])
            case ast.Call(func=ast.Name(id=placeholder), args=arguments, keywords=[]):
                if name := tokens[int(placeholder[1:])]["function"]:
                    return call(name, arguments)
        raise SyntaxError

    def call(typed: str, arguments: list[ast.expr]) -> _Term:
        if (name := typed.lower()) not in _FUNCTIONS:
            # No "did you mean": log is spelt nearly like log10, but gives other numbers.
            allowed = ", ".join(_FUNCTIONS)
            raise refusal(f"has the unknown function {quote(typed)} (allowed: {allowed})")
        takes_several = name in ("min", "max")
        if not arguments or takes_several != (len(arguments) > 1):
            raise refusal(
                f"must give {name} {'two or more values' if takes_several else 'one value'}"
            )
        return _applied(_FUNCTIONS[name], list(map(term, arguments)))

    if stray := next((token[0] for token in tokens if not token.lastgroup), None):
        raise refusal(f"has {quote(stray)}, but the signs are + - * / ^ ** and round brackets")
    if text.count("(") != text.count(")"):
        raise refusal("has a bracket without its partner")
    words = (token["sign"] or f"_{place}" for place, token in enumerate(tokens))
    try:
        return term(ast.parse(" ".join(words).replace("^", "**"), mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError):
        advice = "write it like 0.5 * L^2, with a decimal point and a * in every product"
        raise refusal(f"is no formula; {advice}") from None


def _applied(function: Callable[..., float], terms: list[_Term]) -> _Term:
    def apply(values: _Values) -> float:
        result = function(*[term(values) for term in terms])
        if math.isinf(result):
            raise OverflowError
        return result

    return apply


def point_text(values: _Values) -> str:
    listed = ", ".join(
        f"{name}={value}" if isinstance(value, str) else f"{name}={value:.10g}"
        for name, value in values.items()
    )
    return f"the point {listed}" if listed else "the default point"


class DerivedParameters:
    """A sweep's formulas, by the parameter that each gives. They need no model.

    >>> formulas = DerivedParameters({"D_c": "0.25 / alpha_c", "alpha_c": "4 / L^2"})
    >>> formulas.values_at({"L": 20}), formulas.inputs["D_c"]
    ({'D_c': 25, 'alpha_c': 0.01}, {'L'})
    """

    def __init__(self, texts: Mapping[str, str]) -> None:
        self._texts = texts
        terms = {name: _parse(text, child("derive", name)) for name, text in texts.items()}
        uses = {name: names_in(text) for name, text in texts.items()}
        try:
            order = [name for name in TopologicalSorter(uses).static_order() if name in texts]
        except CycleError as error:
            circle = error.args[1][:0:-1]
            rules = ", ".join(f"{name} = {texts[name]}" for name in circle)
            problem = f"is derived from itself, in the circle {rules}"
            raise InputError(problem, child("derive", circle[0])) from None
        self._terms = {name: terms[name] for name in order}
        #: The typed parameters on which each formula depends, also through other formulas.
        self.inputs: dict[str, set[str]] = {}
        for name in order:
            self.inputs[name] = set().union(*(self.inputs.get(each, {each}) for each in uses[name]))

    def depend_on(self, name: str) -> bool:
        """Whether any formula uses this typed parameter."""
        return any(name in inputs for inputs in self.inputs.values())

    def values_at(self, typed: _Values) -> dict[str, Value]:
        """The derived values, in the order of writing. A formula that fails is refused."""
        found = dict(self._evaluate(typed))
        return {name: found[name] for name in self._texts}

    def values_until_failure(self, typed: _Values) -> dict[str, Value]:
        """As `values_at`, but never refused, so that a failed point can still be shown."""
        found: dict[str, Value] = {}
        with suppress(InputError, KeyError):
            found.update(self._evaluate(typed))
        return {name: found[name] for name in self._texts if name in found}

    def _refusal(self, name: str, problem: str, typed: _Values) -> InputError:
        message = f"{self._texts[name]} {problem}, at {point_text(typed)}"
        return InputError(message, child("derive", name))

    def traced_to_formula(self, error: InputError, typed: _Values) -> InputError | None:
        """The model's error with the formula and the point, if it is about a derived value."""
        if (name := error.field or "") not in self._texts:
            return None
        value = self.values_at(typed)[name]
        refusal = self._refusal(name, f"is refused: {error.message}", typed)
        if "whole number" in error.message and value % 1:
            return InputError(f"{refusal.message}; write round({self._texts[name]})", refusal.field)
        return refusal

    def _evaluate(self, typed: _Values) -> Iterator[tuple[str, Value]]:
        # A model's own parameter called pi goes first.
        values = {"pi": math.pi, **typed}
        for name, term in self._terms.items():
            try:
                values[name] = plain(as_meant(term(values)))
            except ZeroDivisionError:
                raise self._refusal(name, "divides by zero", typed) from None
            except OverflowError:
                raise self._refusal(name, "reaches a number above 1e308", typed) from None
            except ValueError:
                problem = "takes a root or a logarithm that has no real value"
                raise self._refusal(name, problem, typed) from None
            yield name, values[name]
