"""A model's numeric parameters: ranges, defaults and their JSON Schema."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from simcore.errors import InputError, quote

# Values are int or float; Any spares every use of `L` or `N` a cast.
Params = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One number that a model takes. Without a default it is optional or derived.

    `symbol` is LaTeX without dollar signs. `positive` excludes zero.

    >>> side = Parameter(name="L", description="Box side", integer=True, minimum=3)
    >>> side.check(100.0)
    100
    >>> side.check(2)
    Traceback (most recent call last):
    simcore.errors.InputError: L: must be a whole number of at least 3, got 2
    """

    name: str
    description: str
    default: float | None = None
    integer: bool = False
    minimum: float = -math.inf
    maximum: float = math.inf
    positive: bool = False
    symbol: str = ""
    unit: str = ""

    def check(self, value: object) -> float:
        """The value as an int or a float, whichever the parameter takes."""
        kind = type(value)
        if kind is float or kind is int or (kind is not bool and isinstance(value, Real)):
            try:
                number = float(value)  # type: ignore[arg-type]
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
            "default": self.default,
            "minimum": self.minimum if math.isfinite(self.minimum) else None,
            "maximum": self.maximum if math.isfinite(self.maximum) else None,
            "exclusiveMinimum": 0 if self.positive else None,
        }
        return {
            "type": "integer" if self.integer else "number",
            "description": self.description,
            **{key: value for key, value in optional.items() if value is not None},
            "x-symbol": self.symbol or self.name,
            "x-unit": self.unit,
        }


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
