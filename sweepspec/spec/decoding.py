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
