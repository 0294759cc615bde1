"""A table of points as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from service.spec.decoding import decode
from service.spec.limits import Limits
from service.spec.names import child
from service.spec.numerals import read_number
from service.spec.positions import Position, at_line
from simcore import InputError
from simcore.errors import quote

_Line = tuple[int, list[str]]
_DELIMITERS = ("\t", ";", "|", ",")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_NUMERAL = re.compile(r"[-+−–]?[.,]?[0-9][0-9.,]*(?:[eE][-+−]?[0-9]+)?(?:/[0-9]+|\s?%)?|nan|inf")
_GROUPED = re.compile(r"[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACED = re.compile(r"[-+−–]?[1-9][0-9]{0,2}(?:\s[0-9]{3})+(?:[.,][0-9]+)?")
_LINES_EXAMINED = 200


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[dict[str, str]]
    header_line: int
    row_lines: list[int]

    def positions(self) -> Iterator[Position]:
        yield Position(("points",), self.header_line, 0, self.name)
        for index, line in enumerate(self.row_lines):
            yield Position(("points", index), line, 0, self.name)


def read_table(data: bytes, *, name: str, limits: Limits) -> Table:
    r"""The rows below the header, with decimal commas turned into points.

    >>> read_table(b"My cases;\n\nbeta;D_c\n10;0,5\n;\n", name="cases.csv", limits=Limits()).rows
    [{'beta': '10', 'D_c': '0.5'}]
    """
    try:
        text = decode(data)
    except InputError as error:
        raise InputError(f"{name}: {error.message}", "points") from None
    declared = _DECLARED_DELIMITER.match(text)
    text = text[declared.end() :] if declared else text
    try:
        delimiter = declared[1] if declared else _delimiter(text)
        lines = list(_lines(text, delimiter))
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} is not a CSV table: {error}", "points") from None
    start = _header_position(lines)
    if start is None or all(_is_comment(cells) for _, cells in lines[start + 1 :]):
        raise InputError(
            f"{name} needs a row of parameter names with rows of numbers below it", "points"
        )
    header_line, header = lines[start][0], _uncommented(lines[start][1])
    body = [line for line in lines[start + 1 :] if not _is_comment(line[1])]
    if len(body) > limits.points:
        raise limits.refusal("points", f"{name} has {len(body):,} rows", "points")
    for position, column in enumerate(header):
        if column and column in header[:position]:
            raise at_line(
                InputError(f"repeated column {quote(column)}", "points"), header_line, name
            )
    marks = _decimal_marks(body)
    rows = []
    for index, (line, cells) in enumerate(body):
        try:
            rows.append(_row(header, cells, marks, delimiter, child("points", index)))
        except InputError as error:
            raise at_line(error, line, name) from None
    return Table(name, rows, header_line, [line for line, _ in body])


def _lines(text: str, delimiter: str) -> Iterator[_Line]:
    """The rows that hold anything, each with its line number."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells):
            yield reader.line_num, cells


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's #DIV/0! is not one."""
    return cells[0].startswith("#") and not re.fullmatch(r"#[#A-Z/0]+[!?]?", cells[0])


def _uncommented(cells: list[str]) -> list[str]:
    """numpy.savetxt writes its header as a comment."""
    return [cells[0].lstrip("# "), *cells[1:]]


def _header_position(lines: list[_Line]) -> int | None:
    """The row that looks most like names with numbers below. Whatever is above it is a title."""
    ranks: list[tuple[bool, int, bool, int]] = []
    for position, ((_, cells), (_, below)) in enumerate(pairwise(lines[:_LINES_EXAMINED])):
        filled = [cell for cell in _uncommented(cells) if cell]
        if _NUMERAL.fullmatch("".join(filled[:1])) and ranks and max(ranks)[0]:
            break
        if filled and not any(map(_NUMERAL.fullmatch, filled)):
            all_names = all(map(str.isidentifier, filled))
            numerals_below = sum(bool(_NUMERAL.fullmatch(cell)) for cell in below)
            ranks.append((all_names, len(filled), numerals_below > 0, position))
            if all_names and numerals_below == len(filled) and not _is_comment(cells):
                return position
    return max(ranks)[-1] if ranks else None


def _delimiter(text: str) -> str:
    """The one that splits the header into most names. A single column may hold decimal commas."""

    def names_in_header(delimiter: str) -> int:
        lines = list(islice(_lines(text, delimiter), _LINES_EXAMINED))
        start = _header_position(lines)
        if start is None:
            return -1
        return sum(cell.isidentifier() for cell in _uncommented(lines[start][1]))

    return max(_DELIMITERS, key=names_in_header)


def _decimal_marks(body: list[_Line]) -> set[str]:
    """The marks that some cell uses where a thousands separator could not stand."""
    return {
        mark
        for _, cells in body
        for cell in cells
        for mark in ".,"
        if cell.count(mark) == 1 and not _GROUPED.fullmatch(cell)
    }


def _row(
    header: list[str], cells: list[str], marks: set[str], delimiter: str, field: str
) -> dict[str, str]:
    row = {}
    for position in range(max(len(header), len(cells))):
        column = header[position] if position < len(header) else ""
        cell = cells[position] if position < len(cells) else ""
        if column:
            row[column] = _numeral(cell, marks, delimiter, child(field, column))
        elif cell:
            hint = "; a decimal comma needs semicolons between cells" if delimiter == "," else ""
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
