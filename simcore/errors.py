"""The error for input that a user can correct."""

import difflib
import reprlib
from collections.abc import Iterable

from simcore.tracebacks import brief_traceback

_QUOTER = reprlib.Repr()
_QUOTER.maxstring = _QUOTER.maxother = 60


class InputError(ValueError):
    """Bad input, or an unknown id. It is a `ValueError`.

    `message` is the cause, and `field` the dotted name of the input at fault, or None.

    >>> str(InputError("must be at least 3, got 2", field="L").within("params"))
    'params.L: must be at least 3, got 2'
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message, field)
        self.message = message
        self.field = field

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message

    def _render_traceback_(self) -> list[str]:
        return brief_traceback(self)

    def within(self, parent: str) -> "InputError":
        """The same error, seen from the object that holds the field."""
        return InputError(self.message, f"{parent}.{self.field}" if self.field else parent)


def quote(value: object) -> str:
    """A value for a message: escaped, and cut short if long."""
    if isinstance(value, int) and value.bit_length() > 256:
        return "a number with over 75 digits"
    return _QUOTER.repr(value)


def suggestion(word: object, choices: Iterable[str]) -> str:
    """The end of a message about a misspelt name.

    >>> suggestion("bta", ["beta", "L"])
    "; did you mean 'beta'?"
    """
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(str(word)[:100].casefold(), by_folded, n=1)
    return f"; did you mean {by_folded[close[0]]!r}?" if close else ""


def unknown(kind: str, word: object, choices: Iterable[str], *, field: str | None) -> InputError:
    """The error for a name that is not among `choices`."""
    names = list(choices)
    allowed = ", ".join(names)
    return InputError(
        f"unknown {kind} {quote(word)} (allowed: {allowed}){suggestion(word, names)}", field
    )
