"""Reading YAML, JSON and TOML into plain data, with the line of whatever is refused."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from simcore import InputError, Parameter
from simcore.errors import quote
from simcore.models.registry import all_models
from sweepspec.spec.files.spreadsheets import read_table
from sweepspec.spec.files.text import (
    Document,
    KeyPath,
    Position,
    at_line,
    decode,
    field_of,
    scan_positions,
    with_line,
)
from sweepspec.spec.files.yaml_text import load_yaml, repeated_key, too_deep, yaml_positions
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import matches

_Positions = Callable[[], Iterable[Position]]
_SUFFIXES = {".json": "json", ".toml": "toml"}
_NUMBER_LIST = re.compile(r"\[\s*+([-+−0-9][-+−0-9.eE,;\s]*+)\]")
_COMMA_NUMBER = re.compile(r"[-+−]?[0-9]+,([0-9]+)(?:[eE][-+]?[0-9]+)?")
_TOML_PLACE = re.compile(r"(.*) \(at (?:line ([0-9]+), column [0-9]+|end of document)\)", re.DOTALL)
# The TOML parser takes quadratic time over a long dotted key.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){200}""")


def read_document(data: bytes, format: str, limits: Limits) -> object:
    """The content of a request body or a file in "json", "yaml" or "toml". Opens no other file.

    >>> read_document(b"name: 010", "yaml", Limits())
    {'name': '010'}
    """
    if len(data) > limits.body_bytes:
        raise limits.refusal("body_bytes", "the document has too many bytes")
    text = decode(data)
    if not text.strip():
        raise InputError("the document is empty")
    positions: _Positions
    if format == "yaml":
        content, text = load_yaml(text, limits)
        positions = partial(yaml_positions, text, limits)
    else:
        positions = partial(scan_positions, text, toml=format == "toml")
        content = _load_strict(text, format, limits)
    _check_nesting(content, limits)
    if not isinstance(content, dict):
        return content
    _check_commas(text, positions)
    _keep_name_as_typed(content, text, positions)
    return Document(content, positions)


def read_sweep_file(path: str | Path, limits: Limits) -> Document:
    """A sweep file's content, with the rows of the table that `points` may name put in place."""
    path = Path(path)
    format = _SUFFIXES.get(path.suffix.lower(), "yaml")
    document = read_document(_read_bytes(path, limits), format, limits)
    if not isinstance(document, Document):
        raise InputError(f"a sweep file is a mapping with the key 'model', got {quote(document)}")
    for key in matches("points", document):
        if isinstance(name := document[key], str):
            document.table = path.parent / name.strip().replace("\\", "/")
            try:
                data = _read_bytes(document.table, limits)
            except InputError as error:
                raise with_line(InputError(error.message, key), document) from None
            table = read_table(
                data, name=name, limits=limits, parameters=model_parameters(document)
            )
            document[key] = table.rows
            document.positions = partial(_both, document.positions, table.positions)
    return document


def model_parameters(document: Mapping[str, Any]) -> Sequence[Parameter] | None:
    """The parameters of the document's model, if it is installed here."""
    models = all_models()
    for key in matches("model", document):
        for name in matches(document[key], models) if isinstance(document[key], str) else ():
            return models[name].parameters
    return None


def _both(first: _Positions, second: _Positions) -> Iterable[Position]:
    return chain(first(), second())


def _read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.body_bytes + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot read {str(path)!r}: {cause}") from None
    if len(data) > limits.body_bytes:
        raise limits.refusal("body_bytes", f"{str(path)!r} has too many bytes")
    return data


def _load_strict(text: str, format: str, limits: Limits) -> object:
    try:
        if format == "json":
            return _load_json(text)
        if _ENDLESS_KEY.search(text):
            raise too_deep(limits)
        return tomllib.loads(text)
    except InputError:
        raise
    except RecursionError:
        raise too_deep(limits) from None
    except json.JSONDecodeError as error:
        raise _syntax_error(f"not valid JSON: {error.msg}", text, error.lineno) from None
    except tomllib.TOMLDecodeError as error:
        place = _TOML_PLACE.fullmatch(str(error))
        cause = place[1][:200] if place else str(error)
        if cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
            cause = "repeated key"
        line = int(place[2]) if place and place[2] else text.count("\n") + 1
        raise _syntax_error(f"not valid TOML: {cause}", text, line) from None
    except ValueError:
        raise InputError("a number has thousands of digits") from None


def _syntax_error(cause: str, text: str, line: int) -> InputError:
    lines = text.split("\n", line)
    typed = lines[line - 1].strip()
    if re.search(r"[:=]\s*[-+]?[0-9]+,[0-9]", typed):
        cause += "; use a point for a decimal comma, or brackets for a list"
    elif re.search(r"[:=\[,]\s*(?:−|0[0-9]|\.[0-9]|[0-9.]+\s*/)", typed):
        cause += '; put numbers such as "4/3", "010" or "−1" in quotes'
    elif re.search(r",\s*[]}]", "\n".join(lines[max(line - 2, 0) : line])) and "JSON" in cause:
        cause += "; JSON allows no comma before a closing bracket"
    return at_line(InputError(f"{cause}, in {quote(typed)}" if typed else cause), line)


def _load_json(text: str) -> object:
    any_repeated = False

    def mapping(pairs: list[tuple[str, object]]) -> dict[str, object]:
        nonlocal any_repeated
        entries = dict(pairs)
        any_repeated |= len(entries) < len(pairs)
        return entries

    content = json.loads(text, object_pairs_hook=mapping, strict=False)
    lines: dict[KeyPath, int] = {}
    for path, line, *_ in scan_positions(text, toml=False) if any_repeated else ():
        if path in lines:
            raise at_line(repeated_key(path, lines[path]), line)
        lines[path] = line
    return content


def _check_nesting(content: object, limits: Limits) -> None:
    level: list[Any] = [[content]]
    for _ in range(limits.nesting + 1):
        # By identity, so that a YAML alias is not walked once for each use.
        inner = {
            id(item): item
            for outer in level
            for item in (outer.values() if type(outer) is dict else outer)
            if type(item) in (dict, list)
        }
        if not inner:
            return
        level = list(inner.values())
    raise too_deep(limits)


def _check_commas(text: str, positions: _Positions) -> None:
    """Refuse [0,5, 1,5]: a well-formed list of four whose spacing says that two were meant."""
    suspects = {}
    line, line_start, counted = 1, 0, 0
    for match in _NUMBER_LIST.finditer(text):
        if _has_decimal_commas(match[1]):
            start = match.start(1)
            line += text.count("\n", counted, start)
            line_start, counted = text.rfind("\n", counted, start) + 1 or line_start, start
            suspects[line, start - line_start] = match[0]
    # The match may lie in a name or a comment. In a real list, an item starts there.
    for path, line, column, _ in positions() if suspects else ():
        if (line, column) in suspects and path[-1:] == (0,):
            cause = (
                f"a comma in {quote(suspects[line, column])} could be a decimal comma or part of "
                "the list; write decimals with a point, and a space after every comma"
            )
            raise at_line(InputError(cause, field_of(path[:-1])), line)


def _has_decimal_commas(items: str) -> bool:
    groups = re.split(r",\s+|;\s*", items.strip())
    pairs = [pair for group in groups if (pair := _COMMA_NUMBER.fullmatch(group))]
    if not pairs or "." in items:
        return False
    decimals = pairs[0][1]
    return len(groups) > 1 or (len(decimals) > 1 and decimals.startswith("0"))


def _keep_name_as_typed(content: dict[str, Any], text: str, positions: _Positions) -> None:
    """JSON and TOML turn the unquoted name 1e3 into 1000.0, so fetch it from the text."""
    for key in matches("name", content):
        if not isinstance(content[key], str | list | dict | None):
            _, line, column, _ = next(place for place in positions() if place.path == (key,))
            after_key = text.split("\n", line - 1)[-1][column + 1 :].lstrip()
            content[key] = re.split(r"[,}#\n]", after_key, maxsplit=1)[0].strip()
