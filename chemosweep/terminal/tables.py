"""A table with the text around it, laid out for a terminal or a notebook."""

import os
import re
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from simcore.display import html
from sweepspec.spec.names import read_names

_GAP = "  "
# With less room than this, a column of words goes to a block of its own.
_NARROWEST_WORDS = 16
# A line never breaks at the spaces inside "1.0 ± 0.1", "≥ 5" or "N = 3".
_INSIDE_A_NUMBER = re.compile(r"(?<=[±≥≤=]) | (?=[±=] )")
# Stands for the second column of a Chinese character or an emoji, so that `len` gives a width.
_FILLER = "\1"


def table_width() -> int | None:
    """A table fits a terminal, or COLUMNS. Otherwise it keeps one line a row, for scripts."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    return shutil.get_terminal_size().columns if is_terminal or os.getenv("COLUMNS") else None


def wrapped(text: str, width: int | None, indent: str = _GAP) -> str:
    """Break each line between words.

    >>> print(wrapped("a well-known mfpt of 12.5 ± 0.1", 10))
    a
      well-known
      mfpt of
      12.5 ± 0.1
    """
    if not width:
        return text
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    lines = _INSIDE_A_NUMBER.sub("\0", _filled(text)).split("\n")
    return "\n".join(map(wrapper.fill, lines)).replace("\0", " ").replace(_FILLER, "")


@dataclass(frozen=True)
class Table:
    """Columns are right-aligned, but for those of words, which are named in `left`.

    The first `keys` columns say which row is which.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Collection[str] = ()
    keys: int = 1

    def picked(self, columns: str | None, *, keep: Iterable[str] = ()) -> "Table":
        """With only the columns that a user has listed, if any, and those to `keep`."""
        if columns is None:
            return self
        names = read_names(columns, dict.fromkeys(self.header), kind="column", field="columns")
        places = [self.header.index(name) for name in dict.fromkeys([*names, *keep])]
        return replace(
            self,
            header=[self.header[place] for place in places],
            rows=[[row[place] for place in places] for row in self.rows],
            keys=next((n for n, place in enumerate(places) if place >= self.keys), 1) or 1,
        )

    def text(self, width: int | None = None) -> str:
        """No word or number is ever cut.

        Columns that do not fit in `width` go on in a further block, which repeats the keys. A
        column of words is wrapped.
        """
        columns = [
            [title, *(map(_filled, cells) if title in self.left else _align_errors(cells))]
            for title, *cells in zip(self.header, *self.rows, strict=True)
        ]
        keys = columns[: self.keys]
        if width and any(self._room([*keys, each], width) < 0 for each in columns[self.keys :]):
            keys = keys[:1]
        blocks = [list(keys)]
        for column in columns[len(keys) :]:
            if (
                width
                and len(blocks[-1]) > len(keys)
                and self._room([*blocks[-1], column], width) < 0
            ):
                blocks.append(list(keys))
            blocks[-1].append(column)
        return "\n\n".join(self._block(block, width) for block in blocks).replace(_FILLER, "")

    def _room(self, block: Sequence[Sequence[str]], width: int) -> int:
        """What is left of a line if the last column is wrapped as far as it can be."""
        sizes = [max(map(len, column)) for column in block]
        if block[-1][0] in self.left:
            words = (word for cell in block[-1] for word in wrapped(cell, 1, "").split("\n"))
            sizes[-1] = min(sizes[-1], max(_NARROWEST_WORDS, *map(len, words)))
        return width - sum(sizes) - len(_GAP) * (len(block) - 1)

    def _block(self, block: Sequence[Sequence[str]], width: int | None) -> str:
        sizes = [max(map(len, column)) for column in block]
        start = sum(sizes[:-1]) + len(_GAP) * (len(block) - 1)
        wraps = bool(width) and block[-1][0] in self.left
        if width and wraps:
            sizes[-1] = min(sizes[-1], max(width - start, 1))
        pads = [str.ljust if column[0] in self.left else str.rjust for column in block]
        header, *rows = zip(*block, strict=True)
        lines = []
        for *cells, last in (header, ["-" * size for size in sizes], *rows):
            if wraps:
                last = wrapped(last, sizes[-1], "").replace("\n", "\n" + " " * start)
            padded = (
                pad(c, size) for pad, c, size in zip(pads, (*cells, last), sizes, strict=True)
            )
            lines.append(_GAP.join(padded).rstrip())
        return "\n".join(lines)


@dataclass(frozen=True)
class Report:
    """`settings` stand under the `title`, `more` right under the table, and `notes` at the end."""

    title: str = ""
    settings: str = ""
    table: Table | None = None
    more: str = ""
    notes: Sequence[str] = ()

    def text(self, width: int | None = None) -> str:
        table = self.table.text(width) if self.table else ""
        parts = (
            [wrapped(self.title, width), wrapped(self.settings, width, "")],
            [table, wrapped(self.more, width)],
            [wrapped(note, width) for note in self.notes],
        )
        return "\n\n".join(filter(None, ("\n".join(filter(None, each)) for each in parts)))

    def html(self) -> str:
        table = self.table
        return html.document(
            html.paragraph(self.title, strong=True),
            html.paragraph(self.settings),
            html.table(table.header, table.rows, table.left) if table else "",
            *map(html.paragraph, (self.more, *self.notes)),
        )


def _filled(text: str) -> str:
    if text.isascii():
        return text
    letters = text.replace(_FILLER, "")
    return "".join(c + _FILLER * (unicodedata.east_asian_width(c) in "WF") for c in letters)


def _align_errors(cells: list[str]) -> list[str]:
    tails = [len(cell) - cell.index(" ± ") if " ± " in cell else 0 for cell in cells]
    longest = max(tails, default=0)
    return [cell + " " * (longest - tail) for cell, tail in zip(cells, tails, strict=True)]
