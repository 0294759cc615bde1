"""A table of points as a spreadsheet saves it."""

import csv
import io
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from simcore import InputError, Parameter
from simcore.errors import quote, unknown
from sweepspec.spec.files.text import Position, at_line, decode
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import child, folded
from sweepspec.spec.values import read_number

_Line = tuple[int, list[str]]
_DELIMITERS = ("\t", ";", "|", ",")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_NUMERAL = re.compile(r"[-+−–]?[.,]?[0-9][0-9.,]*(?:[eE][-+−]?[0-9]+)?(?:/[0-9]+|\s?%)?|nan|inf")
_GROUPED = re.compile(r"[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACED = re.compile(r"[-+−–]?[1-9][0-9]{0,2}(?:\s[0-9]{3})+(?:[.,][0-9]+)?")
_LINES_EXAMINED = 200
# R quotes its row counter. `write.table` gives it no place in the header, and separates by spaces.
_QUOTED_COUNTER = re.compile(r'"[0-9]+(?:\.[0-9]+)?"(.)')
# What pandas and R call a row counter that they have read back, or made a column of.
COUNTER_NAME = re.compile(r"|Unnamed: [0-9.]+|\.\.\.[0-9]+|X(?:\.[0-9]+)?|index|level_0")


@dataclass(frozen=True)
class Spreadsheet:
    name: str
    rows: list[dict[str, str]]
    header_line: int
    row_lines: list[int]

    def positions(self) -> Iterator[Position]:
        yield Position(("points",), self.header_line, 0, self.name)
        for index, line in enumerate(self.row_lines):
            yield Position(("points", index), line, 0, self.name)


def read_table(
    data: bytes, *, name: str, limits: Limits, parameters: Sequence[Parameter] | None
) -> Spreadsheet:
    r"""The rows below the header, with decimal commas turned into points.

    The model's `parameters` say which columns hold words. They are None if only the service has
    the model: a column with anything but numbers is then passed on as it is.

    >>> saved = b"My cases;\n\nbeta;D_c\n10;0,5\n;\n"
    >>> read_table(saved, name="cases.csv", limits=Limits(), parameters=None).rows
    [{'beta': '10', 'D_c': '0.5'}]
    """
    try:
        text = decode(data)
    except InputError as error:
        raise InputError(f"{name}: {error.message}", "points") from None
    choices = {folded(each.name): each.choices for each in parameters or () if each.choices}
    declared = _DECLARED_DELIMITER.match(text)
    text = text[declared.end() :] if declared else text
    try:
        delimiter = declared[1] if declared else _delimiter(text, choices)
        lines = list(_lines(text, delimiter))
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} is not a CSV table: {error}", "points") from None
    start = _header_position(lines, choices)
    all_words = {word for words in choices.values() for word in words}
    below = [] if start is None else lines[start + 1 :]
    body = [
        (line, cells) for line, cells in below if cells[0] in all_words or not _is_comment(cells)
    ]
    if start is None or not body:
        raise InputError(
            f"{name} needs a row of parameter names with rows of numbers below it", "points"
        )
    header_line, header = lines[start][0], _uncommented(lines[start][1])
    if len(body) > limits.points:
        raise limits.refusal("points", f"{name} has {len(body):,} rows", "points")
    header, body = _without_row_counters(header, body, text, delimiter, name, parameters)
    for position, column in enumerate(header):
        if column and column in header[:position]:
            raise at_line(
                InputError(f"repeated column {quote(column)}", "points"), header_line, name
            )
    worded = _word_columns(header, body, parameters)
    if parameters is not None:
        known = {"seed", *(folded(each.name) for each in parameters)}
        for position in sorted(worded):
            if header[position] and folded(header[position]) not in known:
                raise at_line(_refusal_of_notes(header[position], parameters), header_line, name)
    marks = _decimal_marks(body, worded)
    rows = []
    for index, (line, cells) in enumerate(body):
        try:
            rows.append(_row(header, cells, worded, marks, delimiter, child("points", index)))
        except InputError as error:
            raise at_line(error, line, name) from None
    return Spreadsheet(name, rows, header_line, [line for line, _ in body])


def _without_row_counters(
    header: list[str],
    body: list[_Line],
    text: str,
    delimiter: str,
    table: str,
    parameters: Sequence[Parameter] | None,
) -> tuple[list[str], list[_Line]]:
    lines = text.split("\n")
    from_r = all(_QUOTED_COUNTER.match(lines[line - 1]) for line, _ in body)
    # A cell too many may also come from a decimal comma, but then the first is not in quotes.
    from_r_unquoted = delimiter == "\t" and all(
        cells[0] == str(row) for row, (_, cells) in enumerate(body, 1)
    )
    is_one_short = all(len(cells) == len(header) + 1 and cells[-1] for _, cells in body)
    is_guessed = is_one_short and from_r_unquoted and not from_r
    if is_one_short and (from_r or is_guessed):
        header = ["", *header]
    names = {folded(each.name) for each in parameters or ()}
    while len(header) > 1 and COUNTER_NAME.fullmatch(header[0]):
        may_be_parameter = header[0].isidentifier() and (not names or folded(header[0]) in names)
        column = [cells[0] for _, cells in body]
        if may_be_parameter or not (from_r or all(cell.isdecimal() for cell in column)):
            break
        counts = ({str(row + first) for row in range(len(column))} for first in (0, 1))
        if is_guessed or (not from_r and set(column) not in counts):
            # A filtered table has gaps in its counter, and so looks like a column without its name.
            shown = ", ".join(column[:3]) + ", …" * (len(column) > 3)
            warnings.warn(
                f"{table}: the first column ({shown}) is skipped as a row counter; "
                "if it holds a parameter, write its name above it",
                stacklevel=2,
            )
        header, body = header[1:], [(line, cells[1:] or [""]) for line, cells in body]
        from_r = is_guessed = False
    return header, body


def _refusal_of_notes(column: str, parameters: Sequence[Parameter]) -> InputError:
    refusal = unknown("parameter", column, [each.name for each in parameters], field="points")
    return InputError(
        f"the column {quote(column)} holds text or gaps. If it is for notes, delete it, or move "
        f"them to lines that start with #; {refusal.message}",
        "points",
    )


def _lines(text: str, delimiter: str) -> Iterator[_Line]:
    """The rows that hold anything, each with its line number."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells):
            yield reader.line_num, cells


def _is_comment(cells: list[str]) -> bool:
    """A row that starts with #, unless that is a spreadsheet's error such as #DIV/0!."""
    return cells[0].startswith("#") and not re.fullmatch(r"#[#A-Z/0]+[!?]?", cells[0])


def _uncommented(cells: list[str]) -> list[str]:
    """numpy.savetxt writes its header as a comment."""
    return [cells[0].lstrip("# "), *cells[1:]]


def _header_position(lines: list[_Line], word_parameters: Collection[str]) -> int | None:
    """The row that looks most like names with numbers below. Whatever is above it is a title."""
    ranks: list[tuple[bool, int, bool, int]] = []
    for position, ((_, cells), (_, below)) in enumerate(pairwise(lines[:_LINES_EXAMINED])):
        filled = [cell for cell in _uncommented(cells) if cell]
        if _NUMERAL.fullmatch("".join(filled[:1])) and ranks and max(ranks)[0]:
            break
        if filled and not any(map(_NUMERAL.fullmatch, filled)):
            all_names = all(map(str.isidentifier, filled))
            numerals_below = sum(bool(_NUMERAL.fullmatch(cell)) for cell in below)
            # Rows of words look like names too, and the header is the first of them.
            lateness = position if numerals_below else -position
            ranks.append((all_names, len(filled), numerals_below > 0, lateness))
            if (
                all_names
                and not _is_comment(cells)
                and _heads_words(filled, below, word_parameters)
            ):
                return position
            if all_names and numerals_below == len(filled) and not _is_comment(cells):
                return position
    return abs(max(ranks)[-1]) if ranks else None


def _heads_words(names: list[str], below: list[str], word_parameters: Collection[str]) -> bool:
    """Whether this row is the header of a column of words, and not a title above that header."""

    def names_one(cells: list[str]) -> bool:
        return any(folded(cell) in word_parameters for cell in cells)

    return names_one(names) and not names_one(below)


def _delimiter(text: str, word_parameters: Collection[str]) -> str:
    """The delimiter that gives the header most names. A single column may hold decimal commas."""

    def names_in_header(delimiter: str) -> int:
        lines = list(islice(_lines(text, delimiter), _LINES_EXAMINED))
        start = _header_position(lines, word_parameters)
        if start is None:
            return -1
        return sum(cell.isidentifier() for cell in _uncommented(lines[start][1]))

    counter = _QUOTED_COUNTER.match(text, text.find("\n") + 1)
    if counter and counter[1] in (" ", *_DELIMITERS):
        return counter[1]
    return max(_DELIMITERS, key=names_in_header)


def _word_columns(
    header: list[str], body: list[_Line], parameters: Sequence[Parameter] | None
) -> set[int]:
    """Includes unknown columns with text or gaps, so that the error names them and not a cell."""
    takes_words = {folded(each.name): bool(each.choices) for each in parameters or ()}

    def holds_words(position: int, name: str) -> bool:
        if name in takes_words:
            return takes_words[name]
        column = ["".join(cells[position : position + 1]) for _, cells in body]
        if parameters is None or name in ("", "seed"):
            column = list(filter(None, column))
        return not all(_NUMERAL.fullmatch(cell) or _SPACED.fullmatch(cell) for cell in column)

    return {position for position, name in enumerate(header) if holds_words(position, folded(name))}


def _decimal_marks(body: list[_Line], worded: set[int]) -> set[str]:
    """Which of point and comma a cell surely uses as a decimal mark, as in 0,5 but not 1,500."""
    return {
        mark
        for _, cells in body
        for position, cell in enumerate(cells)
        if position not in worded
        for mark in ".,"
        if cell.count(mark) == 1 and not _GROUPED.fullmatch(cell)
    }


def _row(
    header: list[str],
    cells: list[str],
    worded: set[int],
    marks: set[str],
    delimiter: str,
    field: str,
) -> dict[str, str]:
    row = {}
    for position in range(max(len(header), len(cells))):
        column = header[position] if position < len(header) else ""
        cell = cells[position] if position < len(cells) else ""
        if column and position in worded:
            row[column] = cell
        elif column:
            row[column] = _numeral(cell, marks, delimiter, child(field, column))
        elif cell:
            hint = ""
            if not _NUMERAL.fullmatch(cell):
                hint = "; if its column holds notes or labels, delete it"
            elif delimiter == "," and position:
                hint = "; a decimal comma needs semicolons between cells"
            raise InputError(f"the cell {quote(cell)} has no name above it{hint}", field)
    return row


def _numeral(cell: str, marks: set[str], delimiter: str, field: str) -> str:
    if not cell:
        raise InputError("the cell is empty; every row needs a number in every column", field)
    if _GROUPED.fullmatch(cell):
        mark = cell[-4]
        customary = mark == "." and delimiter != ";"
        if marks != {mark} and (marks or not customary):
            whole, decimal = cell.replace(mark, ""), cell.replace(",", ".")
            raise InputError(
                f"{quote(cell)} could be {whole} or {decimal}; write {whole} or {cell}0", field
            )
    if _SPACED.fullmatch(cell):
        cell = "".join(cell.split())
    numeral = cell.replace(",", ".") if cell.count(",") == 1 and "." not in cell else cell
    read_number(numeral, field)
    return numeral
