"""Reading sweeps from text as the routes and commands do, and CSV exports as the manual advises."""

from textwrap import dedent

import pandas as pd
import pytest
from packaging.version import Version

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


def read_csv(file):
    is_exact = Version(pd.__version__) >= Version("3.1")
    return pd.read_csv(file) if is_exact else pd.read_csv(file, float_precision="round_trip")
