"""Each chunk's own values, against the sums in its tallies."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore import plugins
from simcore.models.lattice import LATTICE
from simcore.models.registry import get_model
from simcore.sampling.chunk_values import chunk_values
from simcore.sampling.lengths import ALL_FULL, SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
from simcore.sampling.tallies import decode_chunk
from tests.support.plugins import PHASES, write

PICKY = """
class Picky(simcore.Observable):
    name, needs = "weight", ["mfpt"]

    def formula(self, data):
        if len(data["mfpt"]) == 1 and data["mfpt"][0] > 200:
            raise ValueError("too slow for me")
        return data["mfpt"] ** 2
"""


@pytest.fixture(scope="module")
def phases(tmp_path_factory):
    return write(tmp_path_factory.mktemp("plugins") / "phases.py", PHASES + PICKY)


def sums(point, position, role):
    return decode_chunk(point.run_chunk(position).tallies)[role]


def test_a_value_is_the_formula_of_that_chunk_and_its_own_references():
    params, measure = {"L": 9, "N": 9, "beta": 5}, ["mfpt_split", "crossing_reduction"]
    result = simcore.simulate("lattice", params, measure=measure, stop={"chunks": 5})
    table, point = result.chunk_values().to_pandas(), Point.of(LATTICE, params, measure)
    assert table.index.tolist() == list(range(5))
    for number, row in table.iterrows():
        main, split, free = (sums(point, number, role) for role in ("main", "split", "free"))
        assert (row.mfpt, row.mfpt_split) == (main["mean"], split["mean"])
        assert row.l_p_eff == pytest.approx(main["steps"] / main["turns"])
        assert row.crossing_reduction == pytest.approx(1 - main["crossings"] / free["crossings"])
    assert set(table.columns) > set(result.estimates)
    assert table.mfpt.mean() == pytest.approx(result.estimates["mfpt"].value)
    assert table.mfpt.sem() == pytest.approx(result.estimates["mfpt"].stderr)


@settings(max_examples=25)
@given(
    count=st.integers(1, 70),
    params=st.sampled_from([{}, {"share": 0}, {"share": 0, "late": 1}]),
    lengths=st.sampled_from([SHORT_FIRST, SHORT_FIRST, ALL_FULL]),
    seed=st.integers(0, 9),
)
def test_the_weighted_mean_is_the_estimate(phases, count, params, lengths, seed):
    with plugins.using(phases):
        point = Point.of(get_model("phases"), params, seed=seed, lengths=lengths)
        tallies = [chunk.tallies for chunk in point.run_chunks(range(count))]
        summary = summarize(point, tallies)
        own = chunk_values(
            point,
            dict(enumerate(tallies)),
            summary.estimates,
            count=count,
            set_aside=summary.set_aside,
        )
    mean = np.average(own.values["mfpt"], weights=own.weight)
    assert mean == pytest.approx(summary.estimates["mfpt"].value, rel=1e-12)


def test_weights_and_controls_give_the_estimate_on_an_even_lattice():
    result = simcore.simulate("lattice", {"L": 8, "N": 4, "beta": 5}, stop={"chunks": 20})
    table, mfpt = result.chunk_values().to_pandas(), result.estimates["mfpt"].value
    _, at_no_control = np.polyfit(table.control, table.mfpt, 1, w=np.sqrt(table.weight))
    assert at_no_control == pytest.approx(mfpt, rel=1e-10)
    assert table.mfpt.mean() != pytest.approx(mfpt, rel=1e-5)


def test_short_chunks_are_marked_as_set_aside(phases):
    table = simcore.simulate("phases", {"share": 0, "late": 1}, plugins=phases).chunk_values()
    table = table.to_pandas()
    assert table.length.tolist()[:33] == ["short"] * 7 + ["scout"] + ["short"] * 24 + ["full"]
    assert table.index[table.set_aside].tolist() == list(range(32))
    assert ((table.mfpt < 200) == (table.length == "short")).all()


def test_a_formula_that_fails_on_a_chunk_loses_only_that_value(phases):
    result = simcore.simulate("phases", measure="weight", stop={"chunks": 12}, plugins=phases)
    own = result.chunk_values()
    table = own.to_pandas()
    assert 0 < table.weight.isna().sum() < 12
    np.testing.assert_array_equal(table.weight, (table.mfpt**2).where(table.mfpt < 200))
    assert "ValueError: too slow for me (phases.py" in own.reasons["weight"]
    assert (table.chunk_weight == 1).all()

    copy = pickle.loads(pickle.dumps(result))
    assert copy.estimates == result.estimates
    with pytest.raises(simcore.InputError, match="has no chunks"):
        copy.chunk_values()


def test_a_chunk_with_unfinished_searches_gives_a_bound(bowl_model):
    own = simcore.simulate("bowl", {"censored": 0.5}, stop={"chunks": 2}).chunk_values()
    assert (own.bounds["mfpt"], own.bounds["l_p_eff"]) == (("lower", "lower"), (None, None))
