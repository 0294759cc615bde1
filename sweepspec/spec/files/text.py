"""A file's text: decoding its bytes, and finding the line of each value for error messages."""

import codecs
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from simcore import InputError
from sweepspec.spec.names import child, folded

KeyPath = tuple[str | int, ...]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Bytes that are not UTF-8 are read one by one as Windows-1252, so a file may mix the two.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "surrogateescape") for byte in range(128, 256)
}
_END_OF_FILE = "\x1a\0"
# Text copied from a web page or a mail is often spaced with no-break spaces.
_FIXED_SPACES = re.compile(r"(?:^|(?<=[:,=-])|(?= ?[\xa0\u202f]=))[ \xa0\u202f]++", re.MULTILINE)


def decode(data: bytes) -> str:
    r"""Text with plain line ends and no byte-order mark.

    >>> decode("name: café\r\n".encode("cp1252")), decode("β: 1".encode("utf-16"))
    ('name: café\n', 'β: 1')
    """
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text; save it as CSV or plain text")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError as error:
        raise _unreadable(data[error.start], data[: error.start].decode(encoding)) from None
    if _STRAY_BYTE.search(text):
        text = text.translate(_WINDOWS_1252)
    if stray := _STRAY_BYTE.search(text):
        raise _unreadable(ord(stray[0]) & 0xFF, text[: stray.start()])
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE).replace("\r\n", "\n").replace("\r", "\n")
    if "\xa0" in text or "\u202f" in text:
        text = _FIXED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    return text


def _unreadable(byte: int, text_before: str) -> InputError:
    line = text_before.count("\n") + 1
    return InputError(f"byte 0x{byte:02x} is not text; save the file as UTF-8 (line {line})")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Sweep files are mostly ASCII, so in UTF-16 every other byte is zero.
    head = data[:400]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    return "utf-8"


class Position(NamedTuple):
    """The start of a key or of a list item. Lines count from 1, columns from 0.

    A value from the command line has line 0, and `file` then says so.
    """

    path: KeyPath
    line: int
    column: int
    file: str | None = None


class Document(dict[str, Any]):
    """What a sweep file holds. Positions are worked out only when an error needs one."""

    def __init__(
        self, content: Mapping[str, Any], positions: Callable[[], Iterable[Position]] = tuple
    ) -> None:
        super().__init__(content)
        self.positions = positions
        #: The table that `points` named.
        self.table: Path | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def field_of(path: KeyPath) -> str | None:
    field = None
    for key in path:
        field = child(field, key)
    return field


def at_line(error: InputError, line: int, file: str | None = None) -> InputError:
    place = f"{file}, line {line}" if file else f"line {line}"
    cause, newline, traceback = error.message.partition("\n")
    if traceback and not file:
        # The cause then names a line of the user's code too.
        place += " of the sweep"
    return InputError(f"{cause} ({place if line else file}){newline}{traceback}", error.field)


def with_line(error: InputError, document: object) -> InputError:
    """The error with the line of its field added, if `document` was read from text."""
    if not isinstance(document, Document) or not error.field:
        return error
    wanted = [
        int(index) if index else folded(key)
        for index, key in re.findall(r"\[([0-9]{1,9})\]|([^.\[]+)", error.field)
    ]
    about_a_name = error.message.startswith(("unknown parameter", "repeated"))
    closest = None
    for position in document.positions():
        # An error in a CSV column's name points to the header's line.
        if about_a_name and position.file and position.line and len(position.path) > 1:
            continue
        if len(wanted) >= len(position.path) >= (len(closest.path) if closest else 1) and all(
            part == (folded(key) if isinstance(key, str) else key)
            for key, part in zip(position.path, wanted, strict=False)
        ):
            closest = position
            # For a repeated key, report the last occurrence.
            if len(position.path) == len(wanted) and not about_a_name:
                break
    return at_line(error, closest.line, closest.file) if closest else error


_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}|"(?:[^"\\\n]|\\.)*+"'''
    r"""|'''.*?'{3,5}|'[^'\n]*+'|#[^\n]*+|[\[\]{},=:\n]|[^\s\[\]{},=:"'#]++""",
    re.DOTALL,
)


@dataclass
class _OpenBracket:
    """A list or mapping whose end has not been reached."""

    path: KeyPath
    is_list: bool = False
    items: int = 0
    key: KeyPath = ()
    in_value: bool = False


def scan_positions(text: str, *, toml: bool) -> Iterator[Position]:
    """The positions in well-formed JSON or TOML, whose parsers do not report any."""
    stack = [_OpenBracket((), in_value=not toml)]
    table_rows: Counter[KeyPath] = Counter()
    line, line_start, header_brackets = 1, 0, 0
    for match in _TOKEN.finditer(text):
        token, inner, column = match[0], stack[-1], match.start() - line_start
        between_values = len(stack) == 1 and not inner.in_value
        if token == "\n" or token[0] == "#":
            if toml and len(stack) == 1:
                inner.key, inner.in_value = (), False
        elif between_values and token == "[":
            header_brackets += 1
        elif between_values and token == "]":
            if header_brackets:
                inner.path = inner.key
                yield from _prefixes((), inner.key, line, column)
                if header_brackets == 2:
                    inner.path += (table_rows[inner.key],)
                    table_rows[inner.key] += 1
                    yield Position(inner.path, line, column)
            header_brackets = 0
        elif token in ("]", "}"):
            stack.pop()
        elif token == ",":
            inner.key, inner.in_value = (), False
        elif inner.is_list or inner.in_value:
            if not inner.in_value:
                inner.key, inner.in_value = (inner.items,), True
                inner.items += 1
                yield Position(inner.path + inner.key, line, column)
            if token in ("[", "{"):
                stack.append(_OpenBracket(inner.path + inner.key, is_list=token == "["))
        elif token in (":", "="):
            inner.in_value = True
            yield from _prefixes(inner.path, inner.key, line, column)
        else:
            inner.key += _key_parts(token)
        if "\n" in token:
            line += token.count("\n")
            line_start = match.start() + token.rindex("\n") + 1


def _prefixes(parent: KeyPath, key: KeyPath, line: int, column: int) -> Iterator[Position]:
    for length in range(1, len(key) + 1):
        yield Position(parent + key[:length], line, column)


def _key_parts(token: str) -> KeyPath:
    if token[0] not in "\"'":
        return tuple(filter(None, token.split(".")))
    try:
        return (json.loads(token),)
    except ValueError:
        return (token[1:-1],)
