"""Sweep specs on the user's side: reading a file, checking it, and sending it as JSON."""

import json
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from chemosweep.client.records import Json, Preview
from chemosweep.errors import InputError
from chemosweep.files import FilePath
from chemosweep.isolation import import_own

if TYPE_CHECKING:
    from service.spec import SweepSpec

Spec = Mapping[str, Any] | FilePath


def read_spec(spec: Spec) -> Json:
    """The document of a sweep file, or a mapping with its arrays and ranges made plain."""
    if isinstance(spec, Mapping):
        # A file's document also knows the line of each key, for error messages.
        return cast(Json, spec if hasattr(spec, "positions") else json.loads(encode(spec)))
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"must be a dict or the path of a sweep file, got {spec!r}", "spec")
    specs = import_own("service.spec")
    limits = specs.Limits.from_environment()
    return cast(Json, specs.read_sweep_file(Path(spec).expanduser(), limits))


@contextmanager
def reading(spec: Spec) -> Iterator[Json]:
    """Give the document to send, and add the file's line to the service's refusal of it."""
    document = read_spec(spec)
    try:
        yield document
    except InputError as error:
        raise import_own("service.spec").with_line(error, document) from None


def check_spec(document: Json) -> "SweepSpec":
    """Validate against the models installed here, without a service or a database."""
    specs = import_own("service.spec")
    checked: SweepSpec = specs.parse_spec(document, specs.Limits.from_environment())
    return checked


def preview_here(document: Json, *, limit: int | None) -> Preview:
    return Preview.from_json(import_own("service.spec").preview(check_spec(document), limit=limit))


def match_name(typed: str, choices: Collection[str], kind: str, field: str | None = None) -> str:
    """The name that was meant, by the rules of a sweep file: any letter case, or β for beta."""
    names = import_own("service.spec.names")
    return str(names.read_name(typed, choices, kind=kind, field=field or kind))


def read_number(typed: object, field: str) -> float:
    """The number that was meant, by the rules of a sweep file."""
    return float(import_own("service.spec.numerals").read_number(typed, field))


def encode(body: object) -> bytes:
    """JSON that also takes what a notebook has at hand.

    >>> import fractions, numpy
    >>> encode({"N": numpy.arange(2), "L": range(3, 5), "l_p": fractions.Fraction(4, 3)})
    b'{"N":[0,1],"L":[3,4],"l_p":"4/3"}'
    """
    try:
        return json.dumps(body, default=_simplify, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(
            f"must hold only names, numbers, lists and dicts: {error}", "spec"
        ) from None


def _simplify(value: Any) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        return value.to_dict("records")
    # As text, anything else reaches the validation, which names the field it sits in.
    return value.tolist() if hasattr(value, "tolist") else str(value)
