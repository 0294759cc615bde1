"""YAML with every scalar kept as the text that was typed.

YAML's own typing reads 010 as eight, 1e-3 as text and `no` as false, so the values are built here
from the parser's events. No tag is ever acted on.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from simcore import InputError
from simcore.errors import quote
from sweepspec.spec.files.text import KeyPath, Position, at_line, field_of
from sweepspec.spec.formulas import LONGEST_FORMULA
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import folded
from sweepspec.spec.values import decimal_comma_in

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_HARMLESS_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "map", "seq", "null")
}
_NULLS = {"", "~", "null", "Null", "NULL"}
_INDENTATION = re.compile(r"^(?:[ \t]|-(?=[ \t]))+", re.MULTILINE)
_TAB_WIDTHS = (2, 4, 8)


@dataclass
class _OpenCollection:
    """A list or mapping whose end has not been reached."""

    value: Any
    path: KeyPath
    anchor: str | None = None
    aliases_before: int = 0
    is_in_braces: bool = False
    key: str | None = None
    key_lines: dict[str, int] = field(default_factory=dict)


class _Builder:
    def __init__(self, limits: Limits, positions: list[Position] | None = None) -> None:
        self._limits = limits
        self._positions = positions
        self._stack = [_OpenCollection([], ())]
        self._anchors: dict[str, tuple[object, int]] = {}
        self._aliases = 0
        self._line = 1

    def build(self, text: str) -> object:
        try:
            for event in yaml.parse(text, _PARSER):
                self._take(event)
        except InputError as error:
            raise at_line(error, self._line) from None
        return next(iter(self._stack[0].value), None)

    def _take(self, event: Any) -> None:
        self._line = event.start_mark.line + 1
        if getattr(event, "tag", None) not in _HARMLESS_TAGS:
            raise InputError(f"YAML tags are not supported, got {quote(event.tag)}")
        is_content = isinstance(event, yaml.CollectionStartEvent) or bool(
            getattr(event, "value", "")
        )
        if len(self._stack) == 1 and self._stack[0].value and is_content:
            raise InputError("a sweep file holds one YAML document, and a second begins here")
        if isinstance(event, yaml.ScalarEvent):
            self._scalar(event)
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self._stack) > self._limits.nesting:
                raise too_deep(self._limits)
            self._mark_item(event)
            value: object = {} if isinstance(event, yaml.MappingStartEvent) else []
            opened = _OpenCollection(value, self._path(), event.anchor, self._aliases)
            opened.is_in_braces = bool(event.flow_style) and isinstance(value, dict)
            self._stack.append(opened)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._close(self._stack.pop())
        elif isinstance(event, yaml.AliasEvent):
            self._alias(event)

    def _path(self) -> KeyPath:
        inner = self._stack[-1]
        if len(self._stack) == 1:
            return ()
        return (*inner.path, len(inner.value) if inner.key is None else inner.key)

    def _mark(self, event: Any) -> None:
        if self._positions is not None:
            self._positions.append(Position(self._path(), self._line, event.start_mark.column))

    def _mark_item(self, event: Any) -> None:
        if self._positions is not None and isinstance(self._stack[-1].value, list):
            self._mark(event)

    def _scalar(self, event: Any) -> None:
        inner, value = self._stack[-1], event.value
        if event.anchor:
            self._anchors[event.anchor] = (value, 0)
        if unfinished := _unfinished_formula(inner):
            # YAML reads {N: max(1, L)} as N: "max(1" and a key "L)" with no value. Join the two.
            if inner.key is None:
                inner.key = value
                return
            if not value:
                inner.value[unfinished] += f", {inner.key}"
                inner.key = None
                return
        if inner.key is None and isinstance(inner.value, dict):
            self._key(inner, value)
            self._mark(event)
            return
        if value in _NULLS and not event.style and folded(inner.key or "") != "name":
            value = None
        self._mark_item(event)
        self._place(value)

    def _key(self, inner: _OpenCollection, key: str) -> None:
        if key in inner.key_lines:
            raise repeated_key((*inner.path, key), inner.key_lines[key])
        if key[:1].isdigit() and inner.value:
            # In {D_c: 2,5} the comma ends the value, and 5 becomes a key.
            last_key, last_value = next(reversed(inner.value.items()))
            typed = f"{last_value},{key}" if isinstance(last_value, str) else None
            if refusal := decimal_comma_in(typed, field_of((*inner.path, last_key))):
                raise refusal
        inner.key, inner.key_lines[key] = key, self._line

    def _alias(self, event: Any) -> None:
        if event.anchor not in self._anchors:
            raise InputError(f"the alias {quote(event.anchor)} has no anchor before it")
        value, aliases_inside = self._anchors[event.anchor]
        # Aliases within aliases multiply, so they count once for each copy.
        self._aliases += 1 + aliases_inside
        if self._aliases > self._limits.yaml_aliases:
            raise self._limits.refusal("yaml_aliases", "too many YAML aliases")
        self._mark_item(event)
        self._place(value)

    def _close(self, closed: _OpenCollection) -> None:
        value = closed.value
        if "<<" in closed.key_lines:
            merged = value.pop("<<")
            for source in merged if isinstance(merged, list) else [merged]:
                if not isinstance(source, dict):
                    raise InputError(f"<< merges mappings, got {quote(source)}")
                value = source | value
        if closed.anchor:
            self._anchors[closed.anchor] = (value, self._aliases - closed.aliases_before)
        self._place(value)

    def _place(self, value: object) -> None:
        inner = self._stack[-1]
        if isinstance(inner.value, dict):
            if inner.key is None:
                raise InputError(f"a key must be a name, got {quote(value)}")
            inner.value[inner.key], inner.key = value, None
        else:
            inner.value.append(value)


def _unfinished_formula(mapping: _OpenCollection) -> str | None:
    """The last key under `derive`, if its formula has an open bracket."""
    if mapping.is_in_braces and len(mapping.path) == 1 and folded(str(mapping.path[0])) == "derive":
        name, text = next(reversed(mapping.value.items()), ("", None))
        if isinstance(text, str) and len(text) <= LONGEST_FORMULA:
            return name if text.count("(") > text.count(")") else None
    return None


def too_deep(limits: Limits) -> InputError:
    return limits.refusal("nesting", "too many levels of nesting")


def repeated_key(path: KeyPath, first_line: int) -> InputError:
    return InputError(f"repeated key, first given on line {first_line}", field_of(path))


def load_yaml(text: str, limits: Limits) -> tuple[object, str]:
    """The value, and the text it was read from once tabs had been replaced."""
    try:
        return _Builder(limits).build(text), text
    except yaml.YAMLError as error:
        failure = error
    readings = []
    for spaced in dict.fromkeys(_with_spaces(text, width) for width in _TAB_WIDTHS):
        try:
            if spaced != text:
                readings.append((_Builder(limits).build(spaced), spaced))
        except yaml.YAMLError as error:
            failure = error
    if not readings:
        # The parser looks ahead, so it may meet its own limit on nesting before we meet ours.
        if "nesting depth" in str(failure):
            raise too_deep(limits)
        raise _syntax_error(failure, text)
    if any(value != readings[0][0] for value, _ in readings):
        raise at_line(
            InputError("the meaning depends on how wide a tab is; indent with spaces"),
            text.count("\n", 0, text.index("\t")) + 1,
        )
    return readings[0]


def _with_spaces(text: str, tab_width: int) -> str:
    return _INDENTATION.sub(lambda indentation: indentation[0].expandtabs(tab_width), text)


def _syntax_error(error: yaml.YAMLError, text: str) -> InputError:
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
        cause = f"not valid YAML: {error.problem}"
        if error.context_mark and error.context_mark.line != error.problem_mark.line:
            cause += f" {error.context} that begins on line {error.context_mark.line + 1}"
        return at_line(InputError(cause), error.problem_mark.line + 1)
    character = yaml.reader.Reader.NON_PRINTABLE.search(text)
    cause = f"not valid YAML: the character {character[0]!r}" if character else "not valid YAML"
    return at_line(
        InputError(cause), text.count("\n", 0, character.start() if character else 0) + 1
    )


def yaml_positions(text: str, limits: Limits) -> Iterator[Position]:
    positions: list[Position] = []
    _Builder(limits, positions).build(text)
    return iter(positions)
