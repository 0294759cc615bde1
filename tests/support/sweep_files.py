"""Reading sweeps from text, as the routes and commands do."""

from textwrap import dedent

import pytest

from simcore import InputError
from sweepspec.spec import Limits, parse_spec, read_document


def parsed(text, format="yaml", **limits):
    data = text if isinstance(text, bytes) else dedent(text).lstrip("\n").encode()
    return parse_spec(read_document(data, format, Limits(**limits)), Limits(**limits))


def refusal(text, format="yaml", **limits):
    with pytest.raises(InputError) as caught:
        parsed(text, format, **limits)
    return str(caught.value)


def lattice(**sections):
    return parse_spec({"model": "lattice", **sections}, Limits())


def given(spec):
    return [spec.given(index) for index in range(spec.count)]
