"""Replies against the standard library's JSON and against pydantic's reading of their types."""

import json
from datetime import UTC, datetime

import pytest
from pydantic import TypeAdapter

from simcore import Estimate
from sweepspec import reply_base
from sweepspec.replies import Axis, PointResult, ResultsPage, Sweep, SweepsPage
from sweepspec.reply_base import json_pieces, json_text
from tests.support.replies import point_reply, sweep_reply

AWKWARD = '"]},\n\\ β\u2028'


def built_sweep():
    received = Sweep.from_json(sweep_reply(name=AWKWARD))
    axes = (Axis(name=AWKWARD, values=(0.1, 2), log=False),)
    fields = {name: getattr(received, name) for name in received.__dataclass_fields__}
    return Sweep(**fields | {"spec": {"name": AWKWARD}, "axes": axes})


@pytest.mark.parametrize("count", [0, 1, 3])
def test_what_is_sent_is_what_is_read(count):
    points = tuple(PointResult.from_json(point_reply(n, {"x": AWKWARD})) for n in range(count))
    for sent in (
        ResultsPage(sweep=built_sweep(), points=points, next=None),
        SweepsPage(sweeps=(built_sweep(),) * count, next=4),
    ):
        text = json_text(sent)
        assert text.isascii()
        assert json.loads(text) == sent.to_json()
        assert type(sent).from_json(json.loads(text)) == sent
        assert TypeAdapter(type(sent)).validate_json(text) == sent


def test_members_are_read_as_their_types():
    sweep = Sweep.from_json(sweep_reply())
    assert (sweep.created_at, sweep.finished_at) == (datetime(2026, 1, 2, 3, 4, 5, 0, UTC), None)
    point = PointResult.from_json(point_reply(0, bound="lower", warnings=["slow"]))
    assert (point.estimates["mfpt"], point.warnings) == (Estimate(100, 1, "lower"), ("slow",))
    # The made-up replies lack these, as those of an older service do.
    assert (sweep.rounded, point.ran, point.same_as) == ({}, {}, None)


@pytest.mark.parametrize("count", range(8))
def test_a_list_that_is_sent_in_pieces_is_whole(monkeypatch, count):
    monkeypatch.setattr(reply_base, "_ITEMS_PER_PIECE", 3)
    items = [{"n": n, "text": AWKWARD} for n in range(count)]
    page = ResultsPage(sweep=built_sweep(), points=(), next=None)
    text = "".join(json_pieces(page, iter(items)))
    assert json.loads(text) == page.to_json() | {"points": items}
    assert text.count("\n") == max(count - 1, 0)


def test_what_only_a_newer_service_knows_is_kept():
    sent = point_reply(0, state="resting", device="gpu")
    point = PointResult.from_json(sent)
    assert point.state == "resting"
    assert ResultsPage(sweep=built_sweep(), points=(point,), next=None).to_json()["points"] == [
        sent
    ]
