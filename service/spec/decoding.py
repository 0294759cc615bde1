"""From the bytes that an editor or a spreadsheet saved to text."""

import codecs
import re

from simcore import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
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
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"byte 0x{data[error.start]:02x} is not {encoding} text; "
            f"save the file as UTF-8 (line {line})"
        ) from None
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE).replace("\r\n", "\n").replace("\r", "\n")
    if "\xa0" in text or "\u202f" in text:
        text = _FIXED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Sweep files are mostly ASCII, so in UTF-16 every other byte is zero.
    head = data[:400]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "windows-1252"
    return "utf-8"
