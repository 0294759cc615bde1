from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import InputError
from sweepspec.spec.axes import axis_length, axis_values, read_axis
from tests.support.sweep_files import lattice


def values(**typed):
    form = read_axis(typed, "axis")
    assert axis_length(form) == len(axis_values(form))
    return axis_values(form)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"range": [0.8, 1.0], "step": 0.1}, [0.8, 0.9, 1.0]),
        ({"range": [0, 0.3], "step": 0.1}, [0, 0.1, 0.2, 0.3]),
        ({"range": [0, 1], "step": 0.3}, [0, 0.3, 0.6, 0.9]),
        ({"range": [1, 0], "step": 0.5}, [1, 0.5, 0]),
        ({"range": [1, 0], "step": -0.5}, [1, 0.5, 0]),
        ({"range": [1, 2], "step": "1/3"}, [1, 4 / 3, 5 / 3, 2]),
        ({"range": [2, 2], "step": 1}, [2]),
        ({"linear": [0.1, 0.7], "num": 7}, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ({"linear": ["4/3", 4], "num": "3.0"}, [4 / 3, 8 / 3, 4]),
        ({"linear": [-0.3, 0.3], "num": 3}, [-0.3, 0, 0.3]),
        ({"LOG": ["1e-5", 1], "Num": 6}, [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1]),
        ({"log": [3, 0.003], "num": 4}, [3, 0.3, 0.03, 0.003]),
        ({"log": [1, 64], "num": 7}, [1, 2, 4, 8, 16, 32, 64]),
        ({"log": [-1, -100], "num": 3}, [-1, -10, -100]),
        ({"log": [1e-300, 1e300], "num": 601}, [float(f"1e{k}") for k in range(-300, 301)]),
    ],
)
def test_values_are_the_decimals_a_person_means(typed, expected):
    assert values(**typed) == expected


@given(st.integers(-999, 999), st.integers(1, 99), st.integers(1, 40), st.integers(-9, 3))
def test_even_steps_agree_with_decimal_arithmetic(start, step, steps, power):
    decimals = [f"{start + k * step}e{power}" for k in range(steps + 1)]
    ends, expected = [float(decimals[0]), float(decimals[-1])], list(map(float, decimals))
    assert values(range=ends, step=float(f"{step}e{power}")) == expected
    assert values(linear=ends, num=steps + 1) == expected


@given(st.integers(-8, 4), st.integers(1, 5), st.integers(1, 12), st.integers(2, 5))
def test_overlapping_log_grids_share_their_bits(low, decades, per_decade, finer):
    coarse = values(log=[f"1e{low}", f"1e{low + decades}"], num=decades * per_decade + 1)
    step = per_decade * finer
    fine = values(log=[f"1e{low - 1}", f"1e{low + decades}"], num=(decades + 1) * step + 1)
    assert fine[step::finer] == coarse
    with localcontext(prec=80):
        exact = [10 ** (low + Decimal(k) / per_decade) for k in range(len(coarse))]
    assert coarse == list(map(float, exact))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ([], "at least one value"),
        (5, "must be a list, {linear"),
        ("0,5", "decimal comma"),
        ([1, None], r"axis\[1\]: must be a finite number"),
        ({"log": [0, 1], "num": 3}, "cannot reach or cross zero, got 0 to 1"),
        ({"log": [-1, 1], "num": 3}, "cannot reach or cross zero"),
        ({"range": [1, 2]}, "must be a list, {linear"),
        ({"log": [2, 2]}, "needs two different ends"),
        ({"log": [1, 2], "step": 1}, "must be a list, {linear"),
        ({"log": [1, 2], "linear": [1, 2], "num": 2}, "must be a list, {linear"),
        ({"lin": [1, 2], "num": 2}, "did you mean 'linear'"),
        ({"linear": [0, 5, 1], "num": 2}, "two ends"),
        ({"linear": [1, 2], "num": 1}, "axis.num: must be a whole number from 2"),
        ({"linear": [1, 2], "num": 2.5}, "got 2.5"),
        ({"range": [1, 2], "step": 0}, "must be above 0"),
        ({"range": [1, 2], "step": -1}, "must be above 0"),
    ],
)
def test_bad_axes_are_refused(typed, message):
    with pytest.raises(InputError, match=message):
        read_axis(typed, "axis")


def test_python_sequences_are_axes():
    spec = lattice(sweep={"beta": np.array([0.5, 2]), "N": range(1, 8, 3), "L": (np.int64(9),)})
    assert [list(axis.values) for axis in spec.axes] == [[0.5, 2], [1, 4, 7], [9]]


@pytest.mark.parametrize(
    ("typed", "log"),
    [
        ({"log": [1, 2], "num": 3}, True),
        ({"log": [-1, -100], "num": 3}, False),
        ({"linear": [1, 1000], "num": 3}, False),
        ([0.1, 1, 10, 100], True),
        ([0, 1, 10, 100], False),
        ([1, 100, 200, 300], False),
    ],
)
def test_which_axes_are_plotted_on_a_log_scale(typed, log):
    assert lattice(sweep={"beta": typed}).axes[0].log is log
