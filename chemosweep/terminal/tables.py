"""A table with the text around it, laid out for a terminal or a notebook.

The layout is our own, since rich's tables take a hundred times as long, and cut numbers that do
not fit the width.
"""

import os
import re
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from operator import call

from simcore.display import html
from sweepspec.spec.names import read_names

_GAP = "  "
# A column of words that would get fewer characters than this starts a new block.
_NARROWEST_WORDS = 16
# A line never breaks at the spaces inside "1.0 ± 0.1", "≥ 5" or "N = 3".
_INSIDE_A_NUMBER = re.compile(r"(?<=[±≥≤=]) | (?=[±=] )")
# Added after each double-width character, Chinese or emoji, so that `len` gives the width.
_FILLER = "\1"


def table_width() -> int | None:
    """The terminal's width, or COLUMNS. None for a pipe, where scripts need one line a row."""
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
    lines = _INSIDE_A_NUMBER.sub("\0", _with_fillers(text)).split("\n")
    return "\n".join(map(wrapper.fill, lines)).replace("\0", " ").replace(_FILLER, "")


@dataclass(frozen=True)
class Table:
    """Columns are right-aligned, except the columns of words that `left` names.

    The first `keys` columns identify a row.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Collection[str] = ()
    keys: int = 1

    def picked(self, columns: str | None, *, keep: Iterable[str] = ()) -> "Table":
        """The table with only the `columns` that a user has listed, and the columns to `keep`."""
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
            [title, *(map(_with_fillers, cells) if title in self.left else _align_errors(cells))]
            for title, *cells in zip(self.header, *self.rows, strict=True)
        ]
        keys = columns[: self.keys]
        if width and any(self._room([*keys, each], width) < 0 for each in columns[self.keys :]):
            keys = keys[:1]
        blocks = [list(keys)]
        for column in columns[len(keys) :]:
            is_started = len(blocks[-1]) > len(keys)
            if width and is_started and self._room([*blocks[-1], column], width) < 0:
                blocks.append(list(keys))
            blocks[-1].append(column)
        return "\n\n".join(self._block(block, width) for block in blocks).replace(_FILLER, "")

    def html(self) -> str:
        return html.table(self.header, self.rows, self.left)

    def _room(self, block: Sequence[Sequence[str]], width: int) -> int:
        """The characters left in a line, if the last column is wrapped as narrowly as allowed."""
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
            padded = map(call, pads, (*cells, last), sizes)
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

    def __str__(self) -> str:
        width = table_width()
        table = self.table.text(width) if self.table else ""
        parts = (
            [wrapped(self.title, width), wrapped(self.settings, width, "")],
            [table, wrapped(self.more, width)],
            [wrapped(note, width) for note in self.notes],
        )
        return "\n\n".join(filter(None, ("\n".join(filter(None, each)) for each in parts)))

    def html(self) -> str:
        return html.document(
            html.paragraph(self.title, strong=True),
            html.paragraph(self.settings),
            self.table.html() if self.table else "",
            *map(html.paragraph, (self.more, *self.notes)),
        )


def _with_fillers(text: str) -> str:
    if text.isascii():
        return text
    letters = text.replace(_FILLER, "")
    return "".join(c + _FILLER * (unicodedata.east_asian_width(c) in "WF") for c in letters)


def _align_errors(cells: list[str]) -> list[str]:
    """Pad the cells so that their ± signs stand in one column."""
    tails = [len(cell) - cell.index(" ± ") if " ± " in cell else 0 for cell in cells]
    longest = max(tails, default=0)
    return [cell + " " * (longest - tail) for cell, tail in zip(cells, tails, strict=True)]
