import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import simcore.sweeps.spec
from simcore import InputError
from simcore.models.registry import all_models
from sweepspec.spec import (
    Limits,
    json_schema,
    parse_spec,
    sweep_schema,
)
from tests.support.gaits import GAITS, gaits

ROOT = Path(__file__).parents[3]
FULL = yaml.safe_load("""
    name: scan
    model: lattice
    params: {L: 20, alpha_c: 1e-3}
    sweep: {beta: {log: [1, 1e4], num: 3}, l_p: [4/3, 4], D_c: {range: [1, 2], step: 1/3}}
    points: [{density: 0.01}]
    derive: {warmup: 10 * L^2}
    measure: [speedup]
    stop: {rel_error: 0.01, abs_error: {speedup: 0.01}}
    goal: {minimize: search_cost, by: [beta]}
    priority: 1
    seed: 0
    $schema: sweep.schema.json
""")


def test_the_published_schema_is_current(monkeypatch):
    """docs/sweep-files.md says how to write it anew."""
    built_in = {n: m for n, m in all_models().items() if type(m).__module__.startswith("simcore.")}
    monkeypatch.setattr(json_schema, "all_models", lambda: built_in)
    assert json.loads((ROOT / "docs/sweep.schema.json").read_text("utf-8")) == sweep_schema()


def test_the_import_that_an_earlier_manual_gave_still_works():
    assert simcore.sweeps.spec.sweep_schema() == sweep_schema()


def test_the_schema_accepts_a_typed_sweep_and_its_stored_form():
    Draft202012Validator.check_schema(sweep_schema())
    assert set(FULL) == set(json_schema.SECTIONS) == set(sweep_schema()["properties"])
    for document in (FULL, parse_spec(FULL, Limits()).to_json()):
        Draft202012Validator(sweep_schema()).validate(document)


@pytest.mark.parametrize(
    "change",
    [
        {"model": "latice"},
        {"model": "snake"},
        {"params": {"L": 2}},
        {"params": {"L": "large"}},
        {"sweep": {"beta": []}},
        {"sweep": {"beta": {"log": [1, 2], "step": 1}}},
        {"points": [{"bta": 1}]},
        {"stop": {"error": 1}},
        {"goal": {"by": []}},
        {"seed": -1},
        {"sweeps": {}},
    ],
)
def test_the_schema_and_the_parser_refuse_the_same_mistakes(change):
    assert not Draft202012Validator(sweep_schema()).is_valid(FULL | change)
    with pytest.raises(InputError):
        parse_spec(FULL | change, Limits())


@pytest.mark.usefixtures("gaits_model")
def test_the_schema_knows_the_words():
    is_valid = Draft202012Validator(sweep_schema()).is_valid
    typed = gaits(sweep={"gait": list(GAITS)}, points=[{"edge": "shut"}])
    assert is_valid(typed)
    assert is_valid(json.loads(json.dumps(parse_spec(typed, Limits()).to_json())))
    assert not is_valid(gaits(params={"gait": "run"}))
    assert not is_valid(gaits(sweep={"edge": {"linear": [0, 1], "num": 2}}))
