"""Every number of a run comes back to the bit, from each format."""

import base64
import json
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import Passage, Search
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.sampling.tallies import decode_chunk, encode_tally
from tests.support.tallies import as_text

PASSAGE = Passage(tick=0.5, survival=np.array([1, 0.5, 0.25]), mean=1.75, drift=-0.1)
DOUBLES = st.floats(allow_nan=False, allow_infinity=False)
SINGLES = st.floats(allow_nan=False, allow_infinity=False, width=32)
SUMS = st.dictionaries(
    st.text().map("own {}".format), DOUBLES | st.lists(DOUBLES) | st.lists(SINGLES), max_size=4
)


def bits(sums):
    return {name: (np.shape(each), np.float64(each).tobytes()) for name, each in sums.items()}


@given(st.dictionaries(st.text(), SUMS, max_size=3))
def test_any_sums_keep_their_bits(sums):
    tally = encode_tally({role: Search(passage=PASSAGE, others=sums[role]) for role in sums})
    assert {role: bits(run) for role, run in decode_chunk([tally]).items()} == {
        role: bits(sums[role] | vars(PASSAGE) | {"censored": 0.25}) for role in sums
    }


def test_arrays_of_any_kind_are_stored_and_left_as_they_were():
    single = np.arange(6, dtype=np.float32) ** 2
    sums = {"counts": np.array([2**40 + 1, 3]), "flags": single > 3, "strided": single[::-2]}
    sums |= {"single": single, "whole": np.int64(7), "no axes": np.array(0.1)}
    before = bits(sums)
    run = decode_chunk([encode_tally({"main": Search(passage=PASSAGE, others=sums)})])["main"]
    assert bits({name: run[name] for name in sums}) == bits(sums) == before


def test_a_tally_that_was_written_from_the_description_is_read():
    """This holds the format fast: a stored tally must mean the same in every later release."""
    curve = [1.0, 0.75, 0.125, 0.0]
    a, b, c, d = struct.unpack("<4i", struct.pack("<4f", *curve))
    differences = [a, b - 2 * a, c - 2 * b + a, d - 2 * c + b]
    zigzag = [2 * each if each >= 0 else -2 * each - 1 for each in differences]
    planes = bytes(each >> shift & 255 for shift in (0, 8, 16, 24) for each in zigzag)
    plain = b'{"main":{"survival":[4,4],"mean":0}}\n' + struct.pack("<d", 0.1) + planes
    run = decode_chunk([b"\x03" + zlib.compress(plain, wbits=-11)])["main"]
    assert bits(run) == bits({"survival": curve, "mean": 0.1})


def test_a_row_that_a_release_stored_is_read_beside_one_in_double_precision():
    single, double = (
        base64.b64encode(struct.pack(*each)).decode()
        for each in [("<2f", 1, 0.5), ("<2d", 1 + 2.0**-40, 4e-50)]
    )
    first = json.dumps({"format": 1, "runs": {"main": {"own": single, "mean": 0.1}}})
    second = json.dumps({"format": 2, "runs": {"lone": {"own": {"double": double}}}})
    assert {role: bits(run) for role, run in decode_chunk([first, second]).items()} == {
        "main": bits({"own": [1, 0.5], "mean": 0.1}),
        "lone": bits({"own": [1 + 2.0**-40, 4e-50]}),
    }


@pytest.mark.parametrize("tally", [b"\x04", '{"format":4}'])
def test_a_later_format_is_refused(tally):
    with pytest.raises(ValueError, match="format 4 needs a newer chemosweep"):
        decode_chunk([tally])


def test_a_lattice_run_takes_less_than_half_the_room_of_its_text():
    params = {"L": 100, "N": 120, "beta": 10, "update": "sequential"}
    [tally] = Point.of(get_model("lattice"), params).run_chunk(0).tallies
    assert len(tally) < len(as_text(decode_chunk([tally]))) / 2
