import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.display.numbers import with_error


@given(
    value=st.floats(-1e12, 1e12),
    stderr=st.floats(1e-12, 1e12),
)
def test_a_rounded_value_reads_back_within_a_twentieth_of_its_error(value, stderr):
    text = with_error(value, stderr)
    if "±" not in text:
        assert stderr <= 1e-12 * abs(value)
        return
    pair, _, power = text.strip("(").partition(")e")
    shown_value, shown_error = (float(part) * 10 ** int(power or 0) for part in pair.split(" ± "))
    assert abs(shown_value - value) <= 0.051 * shown_error
    assert shown_error == pytest.approx(stderr, rel=0.051)


@pytest.mark.parametrize(
    ("value", "stderr", "bound", "text"),
    [
        (5.0, 0.0996, None, "5.00 ± 0.10"),
        (-0.00001, 0.02, None, "0.000 ± 0.020"),
        (-0.1, 0.004, "upper", "≤ -0.1"),
        (None, None, None, "-"),
    ],
)
def test_awkward_values(value, stderr, bound, text):
    assert with_error(value, stderr, bound) == text
