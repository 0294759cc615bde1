"""A few lines for an interrupt or an expected error, in place of every frame that led to it."""

import linecache
import traceback
from dataclasses import dataclass
from functools import partial
from types import TracebackType

_MOST_FRAMES = 3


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
        # An inner block knows more.
        if "_render_traceback_" not in vars(error):
            vars(error)["_render_traceback_"] = partial(brief_traceback, error)
            error.add_note(self.advice)
