import math
from fractions import Fraction

import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st

from simcore import InputError
from sweepspec.spec import Limits, SweepSpec, parse_spec, preview, screening
from sweepspec.spec.files.overrides import overridden
from sweepspec.spec.formulas import DerivedParameters, as_in_formula, names_in
from sweepspec.spec.ranges import ranges_of
from tests.support.sweep_files import given, lattice, parsed, refusal

TIED = {"N": "round(L^2 / 100)", "alpha_c": "4 / L^2", "D_c": "0.25 / alpha_c"}


def value(text, **typed):
    return DerivedParameters({"result": text}).values_at(typed)["result"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-L^2", -(3**2)),
        ("2^3^2", 2 ** (3**2)),
        ("2**3^2 / L**2", 512 / 9),
        ("4 / L^2 * 2 + 1", 4 / 9 * 2 + 1),
        ("L^-1", 1 / 3),
        ("(-L)^3", -27),
        ("010 + .5e1 - +L", 12),
        ("Max(1, L / 10, min(2, L))", 2),
        ("sqrt(L) * exp(1) / log(L) * pi", math.sqrt(3) * math.e / math.log(3) * math.pi),
        ("L * 0.1 - 0.3", 0),
        ("L * (4 / 3) - 4", 0),
        ("1.000001 - 1", 1e-6),
        ("round(2.5) + 10 * round(3.5) + 100 * round(1.015 * 100)", 2 + 40 + 10200),
    ],
)
def test_arithmetic(text, expected):
    assert value(text, L=3) == expected


def _combined(parts):
    def join(left, sign, right):
        if sign == "/" and right[1] == 0:
            return left
        exact = {"+": Fraction.__add__, "*": Fraction.__mul__, "/": Fraction.__truediv__}[sign]
        return f"({left[0]} {sign} {right[0]})", exact(left[1], right[1])

    return st.builds(join, parts, st.sampled_from("+*/"), parts)


@for_any(
    st.recursive(
        st.integers(0, 999).map(lambda n: (f"{n}e-2", Fraction(n, 100)))
        | st.just(("L^2", Fraction(49))),
        _combined,
        max_leaves=8,
    )
)
def test_a_formula_agrees_with_exact_fractions(case):
    text, exact = case
    assert value(text, L=7) == pytest.approx(float(exact), rel=1e-11, abs=0)


@for_any(
    st.lists(st.sampled_from([*"L0129.e()+-*/^, `", "max(", "log(", "if", "9e99"]), max_size=12)
)
def test_any_text_gives_a_finite_number_or_a_refusal(parts):
    try:
        spec = lattice(derive={"beta": "".join(parts)})
    except InputError as error:
        assert error.field == "derive.beta"  # noqa: PT017
    else:
        assert math.isfinite(spec.point(0).params["beta"])


def test_a_parameter_may_have_any_name():
    typed = {"lambda": 2, "k-on": 3, "max": 5, "pi": 7, "_0": 11}
    assert value("lambda * `k-on` * max(max, 1) * pi * _0", **typed) == math.prod(typed.values())
    assert names_in(" * ".join(map(as_in_formula, typed))) == list(typed)


def test_derived_points_are_the_typed_ones():
    tied = lattice(sweep={"L": [20, 40, 80]}, derive=dict(reversed(TIED.items())))
    rows = [(20, 4, 0.01, 25), (40, 16, 0.0025, 100), (80, 64, 0.000625, 400)]
    typed = lattice(points=[dict(zip(["L", *TIED], row, strict=True)) for row in rows])
    assert [axis.name for axis in tied.axes] == ["L"]
    assert given(tied) == given(typed)
    assert [tied.point(i).key for i in range(3)] == [typed.point(i).key for i in range(3)]


def test_a_stored_sweep_needs_no_model_for_spellings_and_defaults():
    derive = {"α_c": "Β × 1e-3 / l²", "N": 3, "d_c": "π * L_P"}
    spec = lattice(points=[{"beta": 5}, {}], derive=derive)
    stored = SweepSpec.from_json(spec.to_json() | {"model": "absent"})
    assert [stored.derived(index) for index in range(2)] == [
        {"alpha_c": alpha_c, "N": 3, "D_c": math.pi * (4 / 3)} for alpha_c in (5e-7, 0)
    ]
    assert parse_spec(spec.to_json(), Limits()) == spec
    assert "derive" not in lattice().to_json()


def test_a_superscript_is_one_exponent():
    spec = lattice(params={"L": 10}, derive={"beta": "L²³ × 10⁻²¹ + L⁴"})
    assert spec.derived(0) == {"beta": 10 ** (23 - 21) + 10**4}


def test_commas_in_a_formula_survive_a_yaml_flow_mapping():
    spec = parsed(
        "model: lattice\nparams: {L: 30}\n"
        "derive: {N: max(1, L / 10), beta: min(9,N, 7), l_p: max(2, min(1, L / 10)), D_c: 2}"
    )
    assert spec.derived(0) == {"N": 3, "beta": 3, "l_p": 2, "D_c": 2}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("derive: {N: beta, beta: 2 * N}", "itself, in the circle N = beta, beta = 2 * N (line 3)"),
        ("derive: {N: N + 1}", "derive.N: is derived from itself"),
        ("derive: {N: 2 * bta}", "derive.N: in '2 * bta': unknown name 'bta'"),
        ("derive: {N: seed}", "unknown name 'seed'"),
        ("derive: {seed: L}", "unknown parameter 'seed'"),
        ("derive: {N: floor(L)}", "unknown function 'floor'"),
        ("derive: {N: log10(L)}", "(allowed: round, sqrt, exp, log, min, max) (line 3)"),
        ("derive: {N: L / 1e400}", "derive.N: 'L / 1e400' has a number above 1e308"),
        ("derive: {N: max(L)}", "must give max two or more values"),
        ("derive: {N: round(L, 2)}", "must give round one value"),
        ("derive: {beta: 1 / (L - 20)}", "1 / (L - 20) divides by zero, at the point L=20 (line"),
        ("derive: {beta: (L - 20)^-1}", "divides by zero, at the point L=20"),
        ("derive: {beta: L^9^9^9}", "L^9^9^9 reaches a number above 1e308, at the point L=10"),
        ("derive: {beta: 1 / (1e308 * L)}", "reaches a number above 1e308"),
        ("derive: {beta: (-L)^0.5}", "takes a root or a logarithm that has no real value"),
        ("derive: {beta: log(L - 10)}", "logarithm"),
        ("derive: {N: L / 4}", "got 2.5, at the point L=10; write round(L / 4)"),
        ("derive: {N: round(L / 100)}", "got 0, at the point L=10 (line 3)"),
        ("derive: {L: 5}", "derive.L: is both derived and given under `sweep`"),
        ("derive: {beta: update}", "update is a word"),
        ("derive: {update: L}", "update is a word"),
        ("derive: {beta: warmup}", "uses warmup, which has no fixed default"),
        ("derive: {beta: N, density: 1 / L}", "uses N, which the model works out from density"),
        ("derive: {beta: 2 L}", "a * in every product"),
        ("derive: {beta: '0,5 * L'}", "a decimal point"),
        ("derive: {beta: max(1, L, N: 2}", "a bracket without its partner"),
        ("derive: {beta: [1, 2]}", "must be a formula"),
        ("derive: {beta: }", "must be a formula"),
        ("derive: {beta: L % 2}", "has '%'"),
        ("derive: {beta: '(L)(2)'}", "is no formula"),
        ("derive: {beta: 'max(*L, 2)'}", "is no formula"),
        (f"derive: {{beta: {'(' * 5000}L{')' * 5000}}}", "the limit is 300"),
        ("params: {N: L^2 / 100}", "a formula belongs under `derive`"),
    ],
    ids=lambda text: text[:40],
)
def test_refusals(text, message):
    assert message in refusal("model: lattice\nsweep: {L: [10, 20, 30]}\n" + text)


@pytest.mark.parametrize(
    "formula",
    ["1 / (beta - 617)^2", "l_p / (beta - 617)^2", "1 / (l_p - beta + 1616)^2 + 1 / (l_p - 3)^2"],
)
def test_a_fault_inside_a_large_grid_is_found(formula, monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 2)
    axis = {"linear": [1, 1000], "num": 1000}
    with pytest.raises(InputError, match=r"divides by zero, at the point .*(beta=617|l_p=3)"):
        lattice(sweep={"beta": axis, "l_p": axis}, derive={"D_c": formula})


def test_a_long_axis_does_not_thin_the_check_of_a_short_one(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 2)
    monkeypatch.setattr(screening, "FORMULA_AXIS_POINTS", 20)
    sweep = {"beta": list(range(20)), "l_p": {"linear": [1, 2], "num": 30_000}}
    with pytest.raises(InputError, match="divides by zero, at the point beta=7,"):
        lattice(sweep=sweep, derive={"alpha_c": "1 / l_p", "D_c": "l_p / (beta - 7)^2"})


def test_a_limit_is_checked_where_a_derived_value_peaks(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 2)
    peak = {"N": "max(1, 1e8 - 1e8 * (beta - 17)^2)"}
    with pytest.raises(InputError, match=r"beta=17, N=100000000 needs about"):
        lattice(sweep={"beta": list(range(50))}, derive=peak)


def test_formulas_are_checked_inside_a_range():
    search = {"sweep": {"L": {"linear": [10, 50]}}, "goal": {"minimize": "mfpt"}}
    with pytest.raises(InputError, match=r"at the point L=11; write round"):
        lattice(**search, derive={"N": "L^2 / 100"})
    with pytest.raises(InputError, match=r"goal.by: N is derived from a range"):
        lattice(**search | {"goal": {"minimize": "mfpt", "by": "N"}}, derive=TIED)
    points = preview(lattice(**search, derive=TIED)).points
    assert [point["N"] for point in points] == [round(point["L"] ** 2 / 100) for point in points]


def test_formulas_are_checked_away_from_the_edges_of_two_ranges():
    """The formula fails only in a disk in the middle."""
    ranges = {"beta": {"linear": [1, 11]}, "l_p": {"linear": [1, 11]}}
    derive = {"D_c": "sqrt((beta - 3)^2 + (l_p - 8)^2 - 0.5)"}
    with pytest.raises(InputError, match="no real value, at the point beta="):
        lattice(sweep=ranges, derive=derive, goal={"minimize": "mfpt"})


def test_a_range_of_densities_keeps_the_values_that_a_formula_tells_apart():
    search = {"sweep": {"density": {"log": [0.01, 0.1]}}, "goal": {"minimize": "mfpt"}}
    [tied] = ranges_of(lattice(**search, derive={"L": "round(sqrt(20 / density))"}), 0)
    assert {round(math.sqrt(20 / each)) for each in tied.values} == set(range(14, 46))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"L": "30"}, {"L": 30, "N": 9}),
        ({"n": "7"}, {"L": 20, "N": 7}),
        ({"density": "1e-2"}, {"L": 20, "density": 0.01}),
        ({"N": "max(1, L / 2)", "beta": "N"}, {"L": 20, "N": 10, "beta": 10}),
        ({"N": "[25]", "L": "sqrt(N)"}, {"N": 25, "L": 5}),
    ],
)
def test_the_command_line_replaces_and_gives_formulas(changes, expected):
    file = {"model": "lattice", "sweep": {"L": [20]}, "derive": {"N": TIED["N"]}}
    assert given(parse_spec(overridden(file, changes, None, Limits()), Limits())) == [expected]
