"""A model's parameters: ranges, defaults, JSON Schema, and which numbers count as the same."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from simcore.errors import InputError, quote, suggestion

# Values are int, float or str; Any spares every use of `L` or `N` a cast.
Params = Mapping[str, Any]

# Two units in the last place of single precision, which holds six digits for certain.
_SINGLE_NOISE, _SINGLE_DIGITS = 2.0**-22, 6
_SINGLE_RANGE = float(np.finfo(np.float32).max)


def rounded(number: float, digits: int = 12) -> float:
    """Two parameters name the same point if they agree to 12 digits."""
    return float(f"{number:.{digits}g}")


def as_meant(number: float) -> float:
    """The short decimal that a number stands for, if arithmetic or single precision blurred it.

    Any other number is left alone.

    >>> as_meant(0.1 + 0.2), as_meant(float(np.float32(0.1))), as_meant(1 / 3), as_meant(2.0**-30)
    (0.3, 0.1, 0.3333333333333333, 9.313225746154785e-10)
    """
    short = rounded(number, 9)
    if short == number or number.is_integer() or not math.isfinite(number):
        return number
    if short == rounded(number):
        return short
    # A simple binary fraction fits single precision too, but is exact as it stands.
    is_simple = (math.frexp(number)[0] * 2**12).is_integer()
    if abs(number) < _SINGLE_RANGE and float(np.float32(number)) == number and not is_simple:
        short = rounded(number, _SINGLE_DIGITS)
        if abs(short - number) <= _SINGLE_NOISE * abs(number):
            return short
    return number


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One number, or one of the words in `choices`, that a model takes.

    Without a default it is optional or derived. `symbol` is LaTeX without dollar signs.
    `positive` excludes zero. The web form starts from `suggested`, if that is given.

    Set `added_later` on a parameter that a model gains after results were stored, if its default
    is what the model did before. Points at that default then keep their stored chunks.

    >>> side = Parameter(name="L", description="Box side", integer=True, minimum=3)
    >>> side.check(100.0)
    100
    >>> side.check(2)
    Traceback (most recent call last):
    simcore.errors.InputError: L: must be a whole number of at least 3, got 2
    >>> edge = Parameter(name="edge", description="Walls", choices=("open", "closed"))
    >>> edge.check("closd")
    Traceback (most recent call last):
    simcore.errors.InputError: edge: must be open or closed, got 'closd'; did you mean 'closed'?
    """

    name: str
    description: str
    default: float | str | None = None
    integer: bool = False
    minimum: float = -math.inf
    maximum: float = math.inf
    positive: bool = False
    symbol: str = ""
    unit: str = ""
    choices: Sequence[str] = ()
    suggested: float | str | None = None
    added_later: bool = False

    def __post_init__(self) -> None:
        words = self.choices
        if isinstance(words, str) or not all(isinstance(word, str) and word for word in words):
            raise TypeError(f"the choices of {self.name} must be a list of words, got {words!r}")
        object.__setattr__(self, "choices", tuple(words))

    def check(self, value: object) -> Any:
        """The value as an int, a float or a word, whichever the parameter takes."""
        if self.choices:
            if isinstance(value, str) and value in self.choices:
                return str(value)
            hint = suggestion(value, self.choices) if isinstance(value, str) else ""
            raise InputError(f"must be {self.allowed}, got {quote(value)}{hint}", self.name)
        kind = type(value)
        if kind is float or kind is int or (kind is not bool and isinstance(value, Real)):
            try:
                number = as_meant(float(value))  # type: ignore[arg-type]
            except OverflowError:
                number = math.inf
            if self._allows(number):
                # Adding zero turns -0.0 into 0.0, so that both name one point.
                return int(number) if self.integer else number + 0.0
        raise InputError(f"must be {self.allowed}, got {quote(value)}", self.name)

    def _allows(self, number: float) -> bool:
        return (
            math.isfinite(number)
            and self.minimum <= number <= self.maximum
            and (number > 0 or not self.positive)
            and (number.is_integer() or not self.integer)
        )

    @property
    def allowed(self) -> str:
        """The allowed values in words."""
        if self.choices:
            *others, last = self.choices
            return f"{', '.join(others)} or {last}" if others else last
        sign = "positive " if self.positive else ""
        noun = f"a {sign}{'whole' if self.integer else 'finite'} number"
        low, high = f"{self.minimum:.10g}", f"{self.maximum:.10g}"
        if math.isfinite(self.minimum) and math.isfinite(self.maximum):
            return f"{noun} from {low} to {high}"
        if math.isfinite(self.minimum):
            return f"{noun} of at least {low}"
        return f"{noun} of at most {high}" if math.isfinite(self.maximum) else noun

    def schema(self) -> dict[str, Any]:
        """The parameter as JSON Schema."""
        optional = {
            "enum": list(self.choices) or None,
            "default": self.default,
            "x-suggested": self.suggested,
            "minimum": self.minimum if math.isfinite(self.minimum) else None,
            "maximum": self.maximum if math.isfinite(self.maximum) else None,
            "exclusiveMinimum": 0 if self.positive else None,
        }
        return {
            "type": "string" if self.choices else "integer" if self.integer else "number",
            "description": self.description,
            **{key: value for key, value in optional.items() if value is not None},
            "x-symbol": self.symbol or self.name,
            "x-unit": self.unit,
        }


@dataclass(frozen=True, kw_only=True)
class Rounding:
    """A parameter such as `density` that was `typed`, and the value that `ran` in its place.

    They differ because it stands for a whole number, which is called `whole_name`.

    >>> Rounding(name="density", typed=0.004, ran=0.01, whole_name="N", whole=1).warning
    'density = 0.004 ran as 0.01 (N = 1), since N is a whole number'
    """

    name: str
    typed: float
    ran: float
    whole_name: str
    whole: int

    @property
    def warning(self) -> str | None:
        """What to tell the user, if the value moved by more than 2%."""
        # The margin lets a move of exactly 2% pass, whichever way its last bit falls.
        if abs(self.ran - self.typed) <= (0.02 + 1e-12) * self.typed:
            return None
        return (
            f"{self.name} = {self.typed:.6g} ran as {self.ran:.4g} "
            f"({self.whole_name} = {self.whole}), since {self.whole_name} is a whole number"
        )


SEARCHERS = Parameter(
    name="N",
    description="Number of searchers",
    default=1,
    integer=True,
    minimum=1,
    maximum=10**8,
    symbol="N",
)
DENSITY = Parameter(
    name="density",
    description="Instead of N: searchers per site, or the packing fraction off the lattice",
    positive=True,
    maximum=1000,
    symbol=r"\varphi",
)
WARMUP = Parameter(
    name="warmup",
    description="Time before measuring; by default it outlasts the memory and covers the box",
    minimum=0,
    maximum=1e15,
    symbol=r"t_\mathrm{warmup}",
    unit="time",
)


class StartParameter(Parameter):
    """Marks our parameter `start`. A user's own of that name means nothing to us."""

    def only(self, *words: str) -> "StartParameter":
        """With fewer choices, of which the first is the default.

        A target that acts on the searchers has no steady state before it is found:

        >>> START.only("uniform", "nest").check("steady")
        Traceback (most recent call last):
        simcore.errors.InputError: start: must be uniform or nest, got 'steady'
        """
        words = tuple(map(self.check, words))
        return replace(self, choices=words, default=words[0], added_later=False)


#: The words of `start`. With all but the first, searches begin with the run, at t = 0.
STARTS = STEADY, UNIFORM, NEST, OWN = "steady", "uniform", "nest", "own"
START = StartParameter(
    name="start",
    description="Searches begin in the steady state, or at t = 0 from uniform places or one nest",
    choices=(STEADY, UNIFORM, NEST),
    default=STEADY,
    added_later=True,
)
OWN_START = StartParameter(
    name="start",
    description="Searches begin at t = 0 from the model's own start, or in the steady state",
    choices=(OWN, STEADY),
    default=OWN,
)
