import unicodedata
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from chemosweep.terminal.text import index_ranges, plain


@given(st.text(st.characters()))
def test_plain_text_is_one_line_without_control_characters(text):
    shown = plain(text)
    assert len(shown.splitlines()) <= 1
    assert not any(unicodedata.category(character) in ("Cc", "Cs") for character in shown)


@given(st.sets(st.integers(0, 40)))
def test_index_ranges_name_exactly_the_given_points(indices):
    named = set()
    with patch("chemosweep.terminal.text._MOST_RANGES", 40):
        text = index_ranges(indices)
    for part in filter(None, text.split(", ")):
        first, _, last = part.partition("-")
        named.update(range(int(first), int(last or first) + 1))
    assert named == indices
