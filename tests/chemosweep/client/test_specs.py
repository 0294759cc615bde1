import io

import pandas as pd
import pytest

from chemosweep import InputError
from chemosweep.client.specs import check_spec, read_spec

ROWS = [{"L": 12, "N": 3, "beta": 0.5, "seed": 2**63 - 1}, {"L": 14, "N": 2, "beta": 2, "seed": 1}]


def rows(frame):
    return check_spec(read_spec({"model": "lattice", "points": frame})).points


@pytest.mark.parametrize("drop", [True, False])
@pytest.mark.parametrize("index", ["L", "seed", ["L", "beta"], list(ROWS[0])])
def test_a_dataframes_index_keeps_its_parameters(index, drop):
    frame = pd.DataFrame(ROWS).set_index(index, drop=drop)
    before = frame.copy()
    assert rows(frame) == ROWS
    assert frame.equals(before)


def test_an_index_that_only_counts_or_labels_is_left_out():
    frame = pd.DataFrame(ROWS, index=[7, 7])
    assert rows(frame) == rows(frame.set_index("L", append=True)) == ROWS
    with pytest.warns(UserWarning, match="'case' of `points` is no parameter"):
        assert rows(frame.rename_axis("case")) == ROWS
    with pytest.raises(InputError, match="give L different values"):
        rows(frame.rename_axis("L"))


def test_a_row_counter_that_was_read_back_is_left_out():
    assert rows(pd.read_csv(io.StringIO(pd.DataFrame(ROWS).to_csv()))) == ROWS


def test_two_columns_of_one_name_are_refused():
    with pytest.raises(InputError, match="repeated column 'L'"):
        rows(pd.DataFrame([[12, 14]], columns=["L", "L"]))
