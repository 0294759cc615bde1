import pytest

from simcore import InputError
from sweepspec.spec import Limits, parse_spec, sweep
from tests.support.sweep_files import parsed, refusal

BOMB = "a0: &a0 [x]\n" + "".join(
    f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 9)}]\n" for level in range(12)
)


@pytest.mark.parametrize(
    ("format", "text", "variable"),
    [
        pytest.param("yaml", "[" * 100_000, "NESTING", id="deep YAML"),
        pytest.param("json", "[" * 100_000, "NESTING", id="deep JSON"),
        pytest.param("json", "[" * 21 + "]" * 21, "NESTING", id="JSON one too deep"),
        pytest.param("toml", "a = " + "[" * 100_000, "NESTING", id="deep TOML"),
        pytest.param("toml", "a" + ".a" * 100_000 + " = 1", "NESTING", id="long TOML key"),
        pytest.param("yaml", BOMB, "YAML_ALIASES", id="aliases of aliases"),
        pytest.param("json", " " * (17 << 20), "BODY_BYTES", id="large"),
        ("yaml", "model: lattice\nparams: {beta: 1, warmup: 1e14}", "CHUNK_SECONDS"),
    ],
)
def test_a_refusal_names_the_limit(format, text, variable):
    message = refusal(text.encode(), format)
    assert f"the limit is {getattr(Limits(), variable.lower()):,}" in message
    assert f"(CHEMOSWEEP_MAX_{variable})" in message


def test_one_point_too_large_for_memory_refuses_the_sweep():
    message = refusal("model: lattice\nsweep: {L: [10, 3000]}", point_memory=300 << 20)
    assert "the point L=3000 needs about" in message
    assert "CHEMOSWEEP_MAX_POINT_MEMORY" in message


@pytest.mark.parametrize(
    ("axes", "count"),
    [
        ("beta: {linear: [0, 1], num: 1001}, D_c: {log: [1, 2], num: 1000}", "1,001,000"),
        ("beta: {range: [0, 1], step: 1e-300}", "over 1e15"),
    ],
)
def test_too_many_points_are_refused_before_any_is_made(monkeypatch, axes, count):
    monkeypatch.delattr(sweep, "axis_values")
    assert f"has {count} points; the limit is 1,000,000 (CHEMOSWEEP_MAX_POINTS)" in refusal(
        f"model: lattice\nsweep: {{{axes}}}"
    )


@pytest.mark.parametrize(
    "limit", [{"points": 4}, {"nesting": 3}, {"yaml_aliases": 1}, {"body_bytes": 48}]
)
def test_a_sweep_at_a_limit_passes_and_one_beyond_does_not(limit):
    text = "model: lattice\nsweep: {beta: &b [1, 2], D_c: *b}"
    assert parsed(text, **limit).count == 4
    [(name, value)] = limit.items()
    assert name.upper() in refusal(text, **{name: value - 1})


@pytest.mark.parametrize("section", ["points: [a, b, c]", "sweep: {beta: [a, b, c]}"])
def test_a_list_that_is_too_long_is_refused_unread(section):
    assert "3 points; the limit is 2" in refusal(f"model: lattice\n{section}", points=2)


def test_a_bad_setting_names_its_variable(monkeypatch):
    monkeypatch.setenv("CHEMOSWEEP_MAX_NESTING", "deep")
    with pytest.raises(InputError, match=r"CHEMOSWEEP_MAX_NESTING: .* got 'deep'"):
        Limits.from_environment()


@pytest.mark.parametrize(
    "spec",
    [
        {"model": "lattice", "params": {"L": 2710, "N": 37, "beta": 2.06}},
        {"model": "abp", "params": {"L": 1290, "N": 2, "beta": 1.55, "l_p": 3710}},
    ],
)
def test_the_dearest_chunks_that_release_a255bef_accepted_are_accepted(spec):
    """It forecast 3,366 s and 3,580 s for them, and its limit was an hour."""
    assert parse_spec(spec | {"measure": ["order"]}, Limits()).count == 1
