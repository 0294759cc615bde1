"""The interface for observables, with the manual's examples as they stand."""

import math
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

import simcore
from simcore import CurveObservable, InputError, MeanOf, Observable, Reference, simulate
from simcore.models.lattice import LATTICE
from simcore.observables import OBSERVABLES
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
from simcore.statistics.pooling import Pooled
from tests.support.lattice import deviation
from tests.support.manual import ROOT, blocks

EXAMPLES = {each.file: each.code for each in blocks(ROOT / "docs/own-observable.md") if each.file}
SMALL, BALLISTIC = {"L": 7, "N": 3}, {"L": 7, "beta": 1e6}


@pytest.fixture
def examples(tmp_path):
    for name, code in EXAMPLES.items():
        assert len(code.splitlines()) < 20
        (tmp_path / name).write_text(code, "utf-8")
    return [tmp_path / name for name in EXAMPLES]


def own_class(formula, needs=(), kind=Observable, name="own", **members):
    members |= {"name": name, "needs": needs, "formula": lambda _, data: formula(data)}
    return type(name.title(), (kind,), members)


def measure_own(formula, needs, params=SMALL, *, kind=Observable, chunks=4):
    own = own_class(formula, needs, kind)
    return simulate("lattice", params, measure="own", stop={"chunks": chunks}, plugins=[own])


def watch_own(samples, model="lattice", *, called="total", curve=False):
    own = own_class(
        lambda data: data.main[called], watch=lambda *_: MeanOf(called, samples, curve=curve)
    )
    return simulate(model, SMALL, measure="own", stop={"chunks": 2}, plugins=[own])


def test_a_new_file_is_offered_by_every_model(tmp_path):
    shutil.copytree(ROOT / "simcore", tmp_path / "simcore")
    built_in = EXAMPLES["cover_ratio.py"].replace("simcore", "simcore.interface.observable")
    (tmp_path / "simcore/observables/cover_ratio.py").write_text(built_in, "utf-8")
    program = (
        "from simcore.models.registry import all_models\n"
        "print({'cover_ratio' in model.measures for model in all_models().values()})"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed == "{True}\n"


@pytest.mark.parametrize(
    ("model", "params", "nematic"),
    [("lattice", {}, 1 / 2), ("yukawa", {"stiffness": 0}, 2 / np.pi)],
)
def test_the_examples_are_right_and_change_no_other(model, params, nematic, examples):
    params, names = {"L": 21, "N": 2, **params}, ["nematic", "structure_factor", "cover_ratio"]
    watched = simulate(model, params, measure=names, plugins=examples)
    assert simulate(model, params).estimates.items() < watched.estimates.items()
    assert deviation(watched.estimates["nematic"], nematic) < 4
    curve = watched.curves["structure_factor"]
    assert curve.x[0] == pytest.approx(2 * np.pi / 21)
    assert (abs(curve.value - 1) < 4 * curve.stderr).all()


def test_a_reference_of_ones_own_is_run(examples):
    params = {"L": 7, "beta": 10, "D_c": 0.01}
    found = simulate("lattice", params, measure="gain", plugins=examples).estimates
    free = simcore.theory.persistent_walk_mfpt(7, 4 / 3)
    assert deviation(found["gain"], 1 - found["mfpt"].value / free) < 4
    assert deviation(found["gain"], 0) > 4


def compared_with(name, role, beta):
    return own_class(
        lambda data: data.references[role]["mean"],
        name=name,
        references=lambda _, model, params: {role: Reference(model, {**params, "beta": beta})},
    )


@pytest.mark.parametrize(
    ("role", "other", "words"),
    [("near", "b", "a and b have"), ("lone", "speedup", "called 'lone'"), ("main", "b", "own run")],
)
def test_different_references_cannot_share_a_name(role, other, words):
    own = compared_with("a", role, 0.0), compared_with("b", "near", 5.0)
    with pytest.raises(InputError, match=words):
        simulate("lattice", SMALL, measure=["a", other], plugins=own)


def test_equal_references_are_one_run():
    own = compared_with("a", "near", 5.0), compared_with("b", "near", 5.0)
    found = simulate("lattice", SMALL, measure=["a", "b"], stop={"chunks": 2}, plugins=own)
    assert found.estimates["a"] == found.estimates["b"]


def test_a_formula_has_the_error_of_a_jackknife_by_hand():
    found = measure_own(lambda data: data["cover_time"] / data["mfpt"], ["cover_time", "mfpt"])
    point = Point.of(LATTICE, SMALL, ["cover_time"])
    chunks = [summarize(point, [point.run_chunk(k).tallies]).estimates for k in range(4)]
    values = np.array([[each["cover_time"].value, each["mfpt"].value] for each in chunks])
    left_out = np.divide(*(values.sum(axis=0) - values).T)
    assert found.estimates["own"].value == pytest.approx(np.divide(*values.sum(axis=0)))
    assert found.estimates["own"].stderr == pytest.approx(np.sqrt(3 * left_out.var()))


def test_a_formula_brings_the_references_and_watchers_of_what_it_needs():
    def doubled(data):
        speedup = data["speedup"]
        speedup *= 2
        return speedup + 0 * data["diffusivity"]

    found = measure_own(doubled, ["speedup", "diffusivity"])
    alone = simulate("lattice", SMALL, measure="speedup", stop={"chunks": 4}).estimates["speedup"]
    assert found.estimates["speedup"] == alone
    assert found.estimates["own"] == simcore.Estimate(2 * alone.value, 2 * alone.stderr)
    assert set(found.curves) == {"survival", "msd"}


@pytest.mark.parametrize(
    ("formula", "bound"),
    [
        (lambda data: np.log(data["mfpt"]) + data["cover_time"], "lower"),
        (lambda data: data["lambda_adv"] / data["mfpt"], "upper"),
        (lambda data: data["censored"] + 0 * data["mfpt"], None),
    ],
)
def test_a_formula_inherits_bounds(formula, bound):
    needs = ["mfpt", "cover_time", "lambda_adv", "censored"]
    own = measure_own(formula, needs, BALLISTIC, chunks=2).estimates["own"]
    assert (own.value > 0, own.bound) == (True, bound)


@pytest.mark.parametrize(
    ("needs", "words"),
    [(["cover_time", "mfpt"], "either way"), (["l_p_eff", "mfpt"], "it needs l_p_eff")],
)
def test_a_ratio_may_have_no_value(needs, words):
    found = measure_own(lambda data: data[needs[0]] / data[needs[1]], needs, BALLISTIC, chunks=2)
    assert found.estimates["own"].value is None
    assert any(each.startswith("own is undefined") and words in each for each in found.warnings)


def test_a_curve_of_others_drops_undefined_values_and_names_a_bound():
    def scaled(data):
        t, survival = data["survival"]
        return t, survival * data["mfpt"][:, None] / t

    found = measure_own(scaled, ["survival", "mfpt"], BALLISTIC, kind=CurveObservable, chunks=2)
    assert found.curves["own"].x.tolist() == found.survival.t[1:].tolist()
    assert "own rests on mfpt, which is only a bound" in found.warnings


@pytest.mark.parametrize(
    ("params", "formula", "bound"),
    [
        (BALLISTIC, lambda t, survival: np.trapezoid(2 * t * survival, t), "lower"),
        (BALLISTIC, lambda t, survival: 1 / np.trapezoid(survival, t), "upper"),
        (BALLISTIC, lambda t, survival: survival[:, 3], None),
        (SMALL, lambda t, survival: np.trapezoid(2 * t * survival, t), None),
    ],
)
def test_what_needs_the_tail_of_a_cut_off_survival_curve_is_a_bound(params, formula, bound):
    found = measure_own(lambda data: formula(*data["survival"]), "survival", params, chunks=2)
    assert (found.estimates["own"].value > 0, found.estimates["own"].bound) == (True, bound)


def test_a_bound_passes_through_a_curve():
    def remaining(data):
        t, survival = data["survival"]
        return t[:3], np.transpose([np.trapezoid(survival[:, k:], t[k:]) for k in range(3)])

    plugins = [
        own_class(remaining, "survival", CurveObservable, "remaining"),
        own_class(lambda data: data["remaining"][1][:, 2], "remaining"),
        own_class(lambda data: data["survival"], "survival", CurveObservable, "same"),
    ]
    options = {"measure": ["own", "same"], "stop": {"chunks": 2}, "plugins": plugins}
    found = simulate("lattice", BALLISTIC, **options)
    assert found.estimates["own"].bound == "lower"
    named = [each for each in found.warnings if "rests on" in each]
    assert named == ["remaining rests on survival, which is unfinished"]


def test_a_formula_may_give_a_list_or_an_exact_number():
    found = measure_own(lambda data: [math.exp(math.log(each)) for each in data["mfpt"]], "mfpt")
    assert found.estimates["own"].stderr == pytest.approx(found.estimates["mfpt"].stderr)
    exact = measure_own(lambda data: data["lambda_adv"] / data.params["L"], ["lambda_adv", "mfpt"])
    assert exact.estimates["own"] == simcore.Estimate(5 / 7, 0)


@pytest.mark.parametrize(
    ("formula", "needs", "kind", "words"),
    [
        (lambda data: data["xi"], "mfpt", Observable, r"needs = \['xi'\]"),
        (lambda data: data.main["typo"], (), Observable, "no watcher has added up 'typo'"),
        (lambda data: data["survival"][1], "survival", Observable, "A curve is a CurveObservable"),
        (lambda data: None, (), Observable, "must give a real number"),
        (lambda data: 1j * data["mfpt"], "mfpt", Observable, "must give a real number"),
        (lambda data: data["survival"], "survival", Observable, "A curve is a CurveObservable"),
        (lambda data: data["survival"][1].sum(), "survival", Observable, "loses the error bar"),
        (lambda data: data["mfpt"].mean(), "mfpt", Observable, "loses the error bar"),
        (lambda data: float(data.main["mean"][0]), (), Observable, "loses the error bar"),
        (lambda data: ([1], 1j * data["mfpt"][:, None]), "mfpt", CurveObservable, "real numbers"),
        (lambda data: data["mfpt"], "mfpt", CurveObservable, "must give x, and values"),
        (lambda data: ([1, 2], [3, 4]), (), CurveObservable, r"shapes are \(2,\) and \(2,\)"),
        (lambda data: 1, "own", Observable, "own needs own"),
    ],
)
def test_a_mistake_is_named(formula, needs, kind, words):
    with pytest.raises((LookupError, TypeError, InputError), match=words):
        measure_own(formula, needs, kind=kind)


@pytest.mark.parametrize(
    ("model", "samples", "curve", "words"),
    [
        ("lattice", lambda block: block.sites.sort(), False, "read-only"),
        ("yukawa", lambda block: block.positions(slice(None)).fill(0), False, "read-only"),
        ("lattice", lambda block: block.directions(block.frames) @ [1, 1j], False, "real samples"),
        ("lattice", lambda block: np.nan, False, "the watcher's total is not finite"),
        ("lattice", lambda block: [1] if block.start else [1, 2], True, "curves of one length"),
    ],
)
def test_a_watchers_mistake_is_named(model, samples, curve, words):
    with pytest.raises((FloatingPointError, TypeError, ValueError), match=words):
        watch_own(samples, model, curve=curve)


def test_a_bare_function_in_place_of_a_watcher_is_named():
    own = own_class(len, watch=lambda *_: lambda block: block.headings)
    with pytest.raises(TypeError, match=r"`watch` of own must .* MeanOf\('own', function\)"):
        simulate("lattice", SMALL, measure="own", plugins=[own])


def test_a_sum_is_not_mistaken_for_that_of_another_model():
    found = watch_own(lambda block: block.headings == 0, called="orientation").estimates
    assert found["own"].value == pytest.approx(1 / 4, abs=0.01)
    assert found["l_p_eff"].value == pytest.approx(4 / 3, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "name", "members", "words"),
    [
        (Observable, "beta", {}, "has a parameter 'beta'"),
        (CurveObservable, "density", {}, "has a parameter 'density'"),
        (CurveObservable, "own", {"x_name": "r/L"}, "`x_name` of letters"),
        (CurveObservable, "own", {"x_unit": None}, "text as its `x_unit`"),
    ],
)
def test_labels_that_results_could_not_hold_are_refused(kind, name, members, words):
    with pytest.raises(InputError, match=words):
        simulate("lattice", measure=name, plugins=[own_class(len, (), kind, name, **members)])


def test_a_mean_of_curves_skips_blocks_without_frames():
    watcher = MeanOf("rows", lambda block: block, curve=True)
    for samples in ([], [[[1, 2], [3, 4]]], np.empty((0, 2)), [[5, 9]]):
        watcher.see(samples)
    assert watcher.sums(None)["rows"].tolist() == [3, 5]


@pytest.mark.parametrize(("longer", "means"), [(15, [2]), (16, [2, 7])])
def test_a_longer_array_counts_once_enough_chunks_have_it(longer, means):
    arrays = [[1.0]] * longer + [[3.0, 7.0]] * longer
    pooled = Pooled([{"censored": 0, "own": np.array(each)} for each in arrays])
    assert pooled["own"][0].tolist() == means


def test_an_array_whose_length_is_left_to_chance_is_refused():
    counts = map(np.bincount, np.random.default_rng(0).poisson(3, (16, 10)))
    with pytest.raises(ValueError, match="minlength"):
        Pooled([{"censored": 0, "own": each} for each in counts])["own"]


@pytest.mark.parametrize("value", [np.eye(2), 1j])
def test_a_sum_is_refused_if_storing_would_change_it(value):
    with pytest.raises(ValueError, match="a real number, or one row"):
        simcore.Search.of(None, {"own": value})


@pytest.mark.parametrize("name", ["mean", "weight", "turns"])
def test_a_sum_cannot_take_the_name_of_another(name):
    with pytest.raises(ValueError, match=f"cannot be called '{name}'"):
        simcore.Search.of(None, {"turns": 1.0}, {name: 2.0})


def test_every_observable_has_its_row_in_the_manual():
    page = (ROOT / "docs/observables.md").read_text("utf-8")
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", page, re.M))
    assert [name for name in OBSERVABLES if f"`{name}`" not in first_cells] == []
