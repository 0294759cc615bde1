"""Short first chunks: what they save, what they share, and when they are not believed."""

from dataclasses import replace

import numpy as np
import pytest

from simcore import Passage, Request, Search
from simcore.models.lattice import LATTICE
from simcore.models.lattice.field import plan
from simcore.models.registry import get_model
from simcore.sampling.lengths import ALL_FULL, EARLY_CHUNKS, SCOUT_POSITION, SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.stopping import Stop
from simcore.sampling.summary import summarize
from simcore.sampling.tallies import decode_chunk, encode_tally
from simcore.time_grid import NODES

CROWD = {"L": 41, "N": 20, "beta": 100, "update": "sequential"}


def point_of(given, measure=(), model="lattice"):
    return Point.of(get_model(model), given, measure, lengths=SHORT_FIRST)


def keys(point, position):
    return [(run.series.key, run.number) for run in point.runs(position)]


def in_turn(scout, *others):
    return [*others[:SCOUT_POSITION], scout, *others[SCOUT_POSITION:]]


def summary_of(means, drifts=0.0):
    """The first mean is the scout's."""

    def chunk(mean, drift):
        survival = np.append(np.exp(-NODES[:120] / mean), 0)
        passage = Passage(tick=1, survival=survival, mean=mean, drift=drift)
        return [encode_tally({"main": Search(passage=passage, turns=1, steps=2)})]

    chunks = (chunk(*pair) for pair in np.broadcast(means, drifts))
    return summarize(point_of(CROWD), in_turn(*chunks))


def scatter(count):
    return 100 + np.resize([-1.0, 1.0], count)


def test_the_default_stop_costs_a_fraction_of_as_many_full_chunks():
    short, full = point_of(CROWD), Point.of(LATTICE, CROWD)
    costs = [sum(each.chunk_cost(at).cpu_seconds for at in range(16)) for each in (short, full)]
    assert costs[0] < costs[1] / 4


@pytest.mark.parametrize(
    ("stop", "allowed"),
    [
        ({}, True),
        ({"chunks": 100}, False),
        ({"max_chunks": 32}, False),
        ({"min_chunks": 40}, False),
    ],
)
def test_a_count_of_chunks_means_full_ones(stop, allowed):
    assert Stop.parse(stop, ["mfpt"]).lengths == (SHORT_FIRST if allowed else ALL_FULL)


@pytest.mark.parametrize("count", [2, 7, 8, 9, 40])
def test_the_scout_runs_only_once_it_can_be_judged(count):
    point = point_of(CROWD)
    runs = [point.lengths.at(at) for at in range(count)]
    counted = point.lengths.counts(count)
    assert sorted(runs) == sorted((kind, n) for kind in counted for n in range(counted[kind]))
    assert counted.get("scout", 0) == (count >= 8)


def test_later_chunks_are_those_of_a_fixed_count():
    assert keys(point_of(CROWD), EARLY_CHUNKS + 3) == keys(Point.of(LATTICE, CROWD), 3)


@pytest.mark.parametrize(("model", "given"), [("lattice", CROWD), ("snake", {}), ("abp", {"N": 9})])
def test_a_given_warmup_is_kept_even_if_it_is_the_default(model, given):
    default = point_of(given, model=model)
    warmup = default.params["warmup"]
    assert default.runs(1)[0].series.params["warmup"] < warmup
    chosen = point_of({**given, "warmup": warmup}, model=model)
    assert chosen.key != default.key
    assert {chosen.runs(at)[0].series.params["warmup"] for at in range(40)} == {warmup}


@pytest.mark.parametrize(
    "given", [{"beta": -1}, {"D_c": 0, "alpha_c": 0}, {"D_c": 1e-4, "alpha_c": 0}], ids=str
)
def test_a_state_that_may_be_ageing_gets_no_short_chunks(given):
    assert point_of(CROWD | given).lengths == ALL_FULL


def test_a_short_warmup_does_not_wait_for_a_decay_that_diffusion_outruns():
    def warmup(alpha_c):
        return (
            point_of({"L": 41, "beta": 50, "D_c": 0.1, "alpha_c": alpha_c}).runs(0)[0].series.warmup
        )

    assert warmup(0.01) < warmup(1e-3) == warmup(1e-6) == warmup(0)
    assert warmup(0) > 5 * 41**2 / (4 * np.pi**2 * 0.1)


@pytest.mark.parametrize("side", [50, 100, 200])
def test_a_crowd_that_may_form_a_band_gets_no_short_chunks(side):
    crowd = {"L": side, "density": 0.05, "beta": 100, "D_c": 0.5}
    assert [point_of(crowd | {"alpha_c": each}).lengths for each in (0.02, 0.1)] == [
        ALL_FULL,
        SHORT_FIRST,
    ]


def test_a_few_unfinished_searches_call_for_full_chunks():
    def chunk(at):
        survival = np.exp(-NODES[:120] / 100)
        survival[-1] = 1e-7 * (at == 5)
        passage = Passage(tick=1, survival=survival, mean=100 + at % 2, drift=0)
        return [encode_tally({"main": Search(passage=passage)})]

    assert summarize(point_of(CROWD), [chunk(at) for at in range(16)]).set_aside == EARLY_CHUNKS


def test_the_long_scout_does_not_outweigh_the_others_in_the_persistence():
    point = point_of(CROWD)
    tallies = [point.run_chunk(at).tallies for at in range(8)]
    runs = [decode_chunk(each)["main"] for each in tallies]
    assert runs[SCOUT_POSITION]["steps"] > 3 * runs[1]["steps"]
    expected = 1 / np.mean([run["turns"] / run["steps"] for run in runs])
    assert summarize(point, tallies).estimates["l_p_eff"].value == pytest.approx(expected, 1e-12)


def test_a_lopsided_scout_does_not_cost_the_persistence():
    def chunk(at):
        passage = Passage(tick=1, survival=np.array([1.0, 0]), mean=100 + at % 2, drift=0)
        totals = {"turns": 30.0 if at else 3000.0, "steps": 40.0 if at else 4000.0}
        search = Search.of(passage, totals, {"turn_rate": 3.0, "step_rate": 4.0})
        return [encode_tally({"main": replace(search, control=1.0 if at else 9.0)})]

    summary = summarize(point_of(CROWD), in_turn(*map(chunk, range(16))))
    assert summary.estimates["l_p_eff"].value == pytest.approx(4 / 3)


def test_run_lengths_do_not_follow_from_the_price_of_a_step(monkeypatch):
    params = LATTICE.resolve({"L": 60, "N": 500})
    before = LATTICE.search(params, np.random.default_rng(0), Request(persistence=True))
    monkeypatch.setattr(type(LATTICE), "step_cost", lambda *_: plan.NoField(cost=1, memory_bytes=0))
    after = LATTICE.search(params, np.random.default_rng(0), Request(persistence=True))
    assert (after.steps, after.passage.mean) == (before.steps, before.passage.mean)


def test_a_scout_that_agrees_counts_as_one_more_chunk():
    summary = summary_of([101, *scatter(15)])
    assert (summary.estimates["mfpt"].value, summary.set_aside) == (100, 0)


@pytest.mark.parametrize(("scout", "drift"), [(104, 0), (100, 3)])
def test_a_slow_change_makes_the_full_chunks_alone_count(scout, drift):
    early = [scout, *scatter(EARLY_CHUNKS - 1)]
    doubtful = summary_of(early[:16], drift)
    assert not Stop().is_met(doubtful)
    assert doubtful.estimates["mfpt"].stderr is None
    assert any("drifts" in warning for warning in doubtful.warnings)
    settled = summary_of([*early, *scatter(18) + 1], [drift] * EARLY_CHUNKS + [0] * 18)
    assert Stop().is_met(settled)
    assert settled.estimates["mfpt"].value == 101
    assert not any("drifts" in warning for warning in settled.warnings)


def test_short_chunks_do_not_blur_a_drift_that_the_full_ones_show():
    drifts = [*np.resize([-5.0, 5.0], EARLY_CHUNKS), *(scatter(18) - 100) / 2 + 1]
    summary = summary_of([100, *scatter(EARLY_CHUNKS - 1), *scatter(18)], drifts)
    assert any("drifts by +1%" in warning for warning in summary.warnings)


def test_full_chunks_outweigh_short_ones_unless_they_contradict_them():
    early = [100, *scatter(EARLY_CHUNKS - 2), 100]
    agreeing, contradicting = (summary_of([*early, *scatter(20) + shift]) for shift in (0.5, 2))
    assert agreeing.estimates["mfpt"].value == pytest.approx(100 + 0.5 * 120 / 152)
    assert contradicting.estimates["mfpt"].value == 102
