import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chemosweep.text import columns, index_ranges, plain, with_error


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


@given(st.text(st.characters()))
def test_plain_text_is_one_line_without_control_characters(text):
    shown = plain(text)
    assert len(shown.splitlines()) <= 1
    assert not any(unicodedata.category(character) in ("Cc", "Cs") for character in shown)


@given(st.sets(st.integers(0, 40)))
def test_index_ranges_name_exactly_the_given_points(indices):
    named = set()
    for part in filter(None, index_ranges(indices, most=40).split(", ")):
        first, _, last = part.partition("-")
        named.update(range(int(first), int(last or first) + 1))
    assert named == indices


def test_a_table_that_is_too_wide_folds_and_loses_no_cell():
    header = ["point", *(f"column{i}" for i in range(12))]
    row = ["7", *(f"{i}.123 ± 0.045" for i in range(12))]
    folded = columns(header, [row], width=60)
    assert max(map(len, folded.splitlines())) <= 60
    assert all(cell in folded for cell in header + row)
    assert all(block.startswith("point") for block in folded.split("\n\n"))
    assert len(columns(header, [row]).splitlines()) == 3
