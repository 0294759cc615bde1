from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import Estimate, InputError
from simcore.models.registry import get_model
from simcore.sampling.lengths import ALL_FULL, SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.stopping import Stop, summarize_until
from simcore.sampling.summary import summarize

NAMES = ["mfpt", "speedup"]


def summary(chunks, mfpt_error, speedup_error=0.0, bound=None, **more):
    estimates = {"mfpt": Estimate(100, mfpt_error, bound), "speedup": Estimate(0.2, speedup_error)}
    return SimpleNamespace(
        chunks=chunks,
        estimates=estimates,
        **{"set_aside": 0, "fewest_chunks": 0, "lengths": ALL_FULL, **more},
    )


def test_every_asked_precision_must_be_met():
    stop = Stop.parse({"abs_error": {"speedup": 0.01}}, NAMES)
    assert stop.is_met(summary(16, 1.0, 0.01))
    assert not stop.is_met(summary(16, 1.1, 0.01))
    assert not stop.is_met(summary(16, 1.0, 0.02))
    assert not stop.is_met(summary(8, 0.1, 0.001))


def test_a_bound_does_not_keep_its_point_running():
    assert Stop().is_met(summary(16, 50, bound="lower"))


def test_max_chunks_ends_a_point_with_a_warning():
    stop = Stop.parse({"max_chunks": 10}, NAMES)
    assert stop.is_met(summary(10, 3.0))
    assert "3 times the error asked for in mfpt" in stop.warnings(summary(10, 3.0))[0]
    assert stop.warnings(summary(10, 0.5)) == ()


def test_forecast_is_the_scheduled_count_for_the_precision():
    assert Stop().expected_chunks(summary(16, 2.0)) == 79
    assert Stop().expected_chunks(summary(4, 0.1)) == 16
    assert Stop().expected_chunks(summary(16, 2.0, lengths=SHORT_FIRST)) == 40


def test_a_point_can_ask_for_more_chunks_than_min_chunks():
    wary = summary(16, 0.1, fewest_chunks=32)
    assert not Stop().is_met(wary)
    assert Stop().expected_chunks(wary) == 32
    assert Stop(max_chunks=16).is_met(wary)
    assert Stop(min_chunks=4).is_met(wary)


@pytest.mark.parametrize(
    ("least", "fewest", "needed"), [(16, 0, 48), (16, 32, 64), (32, 0, 64), (4, 0, 48)]
)
def test_chunks_that_are_set_aside_do_not_count(least, fewest, needed):
    short_of_it, enough = (
        summary(count, 0.1, lengths=SHORT_FIRST, set_aside=32, fewest_chunks=fewest)
        for count in (needed - 1, needed)
    )
    assert not Stop(min_chunks=least).is_met(short_of_it)
    assert Stop(min_chunks=least).is_met(enough)


@given(st.integers(2, 500), st.integers(0, 5000))
def test_the_schedule_rises_to_max_chunks_and_survives_storage(least, more):
    stop = Stop.parse({"min_chunks": least, "max_chunks": least + more}, NAMES)
    assert Stop.parse(stop.to_json(), NAMES) == stop
    count = stop.next_count(0)
    assert count == least
    while count < stop.max_chunks:
        following = stop.next_count(count)
        assert count < following <= 1.25 * count + 1
        assert stop.next_count(following - 1) == following
        count = following


@pytest.mark.parametrize(
    ("stop", "message"),
    [
        ({"chunks": 0}, "stop.chunks: must be a whole number from 1 to 100000, got 0"),
        ({"chunks": 4, "rel_error": 0.1}, "rel_error cannot go with it"),
        ({"rel_error": float("nan")}, "stop.rel_error: .* got nan"),
        ({"rel_eror": 0.1}, "did you mean 'rel_error'"),
        ({"min_chunks": 20, "max_chunks": 10}, "stop.max_chunks: .* from 20"),
        ({"abs_error": {"order": 0.1}}, "unmeasured observable 'order'"),
        ({"abs_error": 0.1}, "stop.abs_error: must be like"),
        ([], "stop: must be like"),
    ],
)
def test_bad_rules_name_the_field(stop, message):
    with pytest.raises(InputError, match=message):
        Stop.parse(stop, NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_the_first_count_that_meets_the_stop_gets_the_full_summary(name):
    params = {"L": 9, "N": 3, "beta": 3}
    point = Point.of(get_model("lattice"), params, ["speedup"], lengths=SHORT_FIRST)
    tallies = [chunk.tallies for chunk in point.run_chunks(range(40))]
    counts = [4, 16, 20, 25, 32, 40]
    plain = [summarize(point, tallies[:count]) for count in counts]
    errors = [each.estimates[name].stderr for each in plain if each.estimates[name].stderr]
    ends = set()
    for error in (*errors, min(errors) / 2):
        stop = Stop(rel_error=1, abs_error={name: error})
        expected = next(filter(stop.is_met, plain), plain[-1])
        found, is_met = summarize_until(point, stop, tallies, counts)
        assert replace(found, curves={}) == replace(expected, curves={})
        assert (found.curves["survival"].value == expected.curves["survival"].value).all()
        ends.add((found.chunks, is_met))
    assert {(16, True), (40, True), (40, False)} <= ends
