"""An error as its author needs to see it: with the frames of their own code, and none of ours."""

import linecache
import os
import re
import traceback
from collections.abc import Mapping
from types import FrameType

from simcore.errors import InputError
from simcore.kernels.cache import plugin_of
from simcore.usercode.loaded import is_library

_KEPT_AT_EACH_END = 750
_MOST_FRAMES = 12


def explain(error: BaseException) -> str:
    """One line with the cause and its place, and then the user's traceback, if there is one."""
    stack = list(traceback.walk_tb(error.__traceback__))
    frames = [_summary(*each) for each in stack if _is_users(each[0])][-_MOST_FRAMES:]
    # numba colours its messages, and names the line at their end.
    message = re.sub("\x1b\\[[0-9;]*m", "", str(error)).strip()
    if len(message) > 2 * _KEPT_AT_EACH_END:
        message = f"{message[:_KEPT_AT_EACH_END]} … {message[-_KEPT_AT_EACH_END:]}"
    if isinstance(error, SyntaxError) and error.filename:
        frames.append(
            traceback.FrameSummary(error.filename, error.lineno, "<module>", lookup_line=False)
        )
        message = error.msg
    cause, _, details = f"{type(error).__name__}: {message}".partition("\n")
    for last in frames[-1:] or [_summary(*each) for each in stack[-1:]]:
        cause += f" ({last.filename.rpartition(os.sep)[2]}, line {last.lineno})"
    for frame in frames:
        linecache.checkcache(frame.filename)
    heading = "Traceback of your code (most recent call last):\n" if frames else ""
    listing = heading + "".join(traceback.format_list(frames))
    return "\n".join(part.rstrip() for part in (cause, details, listing) if part)


def is_users_mistake(error: BaseException) -> bool:
    """Whether the error came through a user's code, and is no refusal of some input."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return not isinstance(error, InputError) and any(map(_is_users, frames))


def from_users_code(error: Exception) -> Exception:
    """The error with its traceback from the first frame of a plug-in on, if it has one."""
    start = error.__traceback__
    while start and not _is_users(start.tb_frame):
        start = start.tb_next
    return error.with_traceback(start or error.__traceback__)


def remember(texts: Mapping[str, str]) -> None:
    """Show these files' lines in tracebacks, also where they are missing or have been edited."""
    for file, text in texts.items():
        # Without a time of change, the entry is never checked against the disk.
        linecache.cache[file] = (len(text), None, [f"{line}\n" for line in text.split("\n")], file)


def _is_users(frame: FrameType) -> bool:
    file = frame.f_code.co_filename
    is_installed = bool(plugin_of(frame.f_globals.get("__name__"))) and not file.startswith("<")
    return is_installed or not (is_library(file) or file == "<string>")


def _summary(frame: FrameType, line: int) -> traceback.FrameSummary:
    return traceback.FrameSummary(
        frame.f_code.co_filename, line, frame.f_code.co_name, lookup_line=False
    )
