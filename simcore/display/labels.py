"""The label of an axis: a symbol and its unit."""

from functools import cache
from typing import NamedTuple

_LATTICE_UNITS = {
    "time": "steps",
    "length": "sites",
    "area": "sites$^2$",
    "area/time": "sites$^2$/step",
}
_DISK_UNITS = {"time": "$1/D_r$", "length": "$a$", "area": "$a^2$", "area/time": "$a^2 D_r$"}


class Scale(NamedTuple):
    """What runs along an axis. `symbol` is LaTeX, and `unit` is "time", "length" and so on."""

    name: str
    symbol: str = ""
    unit: str = ""
    log: bool = False

    def label(self, on_lattice: bool | None) -> str:
        r"""Without a unit if the kind of model is unknown.

        >>> Scale("t", r"\tau", "time").label(True), Scale("$t", r"\nonsense", "time").label(None)
        ('$\\tau$ (steps)', '\\$t')
        """
        unit = unit_label(self.unit, on_lattice)
        text = f"${self.symbol}$" if _can_be_typeset(self.symbol) else unformulated(self.name)
        return f"{text} ({unit})" if unit else text


def unit_label(unit: str, on_lattice: bool | None) -> str:
    if on_lattice is None:
        return ""
    return (_LATTICE_UNITS if on_lattice else _DISK_UNITS).get(unit) or unformulated(unit)


def unformulated(text: str) -> str:
    """Text that matplotlib never takes for a formula."""
    return text.replace("$", r"\$")


@cache
def _can_be_typeset(latex: str) -> bool:
    from matplotlib.mathtext import MathTextParser

    try:
        return bool(latex and MathTextParser("path").parse(f"${latex}$"))
    except ValueError:
        return False
