"""The names of downloads."""

import re
import unicodedata
import urllib.parse

from sweepspec.replies import Sweep

_LONGEST_STEM = 50


def content_disposition(sweep: Sweep, suffix: str) -> str:
    """The header that names a download after its sweep. Nothing in it can act as a path."""
    name = unicodedata.normalize("NFC", sweep.name)

    def file_name(flags: int) -> str:
        words = re.findall(r"\w+(?:\.\d+)*", name, flags)
        stem = "-".join(words)[:_LONGEST_STEM].rstrip("-.") or f"sweep-{sweep.id}"
        return urllib.parse.quote(stem + suffix)

    ascii_name, full_name = file_name(re.ASCII), file_name(re.UNICODE)
    header = f'attachment; filename="{ascii_name}"'
    return header if full_name == ascii_name else f"{header}; filename*=UTF-8''{full_name}"
