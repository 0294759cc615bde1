"""The error for input that a user can correct, and short reports of errors and interrupts."""

import difflib
import linecache
import reprlib
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from types import TracebackType

_MOST_FRAMES = 3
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


def brief_traceback(error: BaseException) -> list[str]:
    """The lines of the user's own cells and the message, for IPython's `_render_traceback_`."""
    own = [
        f"Line {line}: {linecache.getline(frame.f_code.co_filename, line).strip()}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == "__main__"
    ]
    message = ": ".join(filter(None, [type(error).__name__, str(error)]))
    return [*own[-_MOST_FRAMES:], message, *getattr(error, "__notes__", ())]


@dataclass(frozen=True)
class BriefInterrupt:
    """A block whose interrupt is reported with `advice`, and without the frames inside it."""

    advice: str

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, _: object, error: BaseException | None, frames: TracebackType | None
    ) -> None:
        if not (isinstance(error, KeyboardInterrupt) and frames):
            return
        frames.tb_next, error.__suppress_context__ = None, True
        # The advice of an inner block is more specific, and stays.
        if "_render_traceback_" not in vars(error):
            vars(error)["_render_traceback_"] = partial(brief_traceback, error)
            error.add_note(self.advice)
