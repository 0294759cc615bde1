import json
import re
from types import SimpleNamespace

import numpy as np
import pytest

from chemosweep.paper.claims import CLAIMS
from chemosweep.paper.derived import in_scope
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.making import Reproduction
from chemosweep.paper.table import Row
from chemosweep.paper.verdicts import Verdict, judge
from simcore import Estimate
from simcore.observables import OBSERVABLES
from tests.support.paper import as_the_paper_says, bump, made_up_tables

MEASURED = [name for name in OBSERVABLES if name != "memory_number"]
each_claim = pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.statement)


def altered(change):
    return lambda name, p: (values := as_the_paper_says(name, p)) | change(name, p, values)


def featureless(name, p):
    return {"mfpt": 30.0, "l_p_eff": 4.0, "xi": 1.0, "speedup": 0.1, "mfpt_split": 20.0}


def scrambled(seed):
    rng = np.random.default_rng(seed)
    return altered(lambda name, p, values: {k: v * rng.uniform(0.8, 5) for k, v in values.items()})


def contrary(name, p, values):
    """Trends turned round, for the claims that neither flat nor scrambled data contradict."""
    match name:
        case "ageing":
            return {"mfpt": np.log(p.warmup)}
        case "lone_disk_no_decay" | "no_reversal":
            return {"mfpt": 2 * values["mfpt"]}
        case "coupling":
            return {"speedup": 1 - 0.1 * np.log10(p.beta)}
        case "lone_disk":
            return {"l_p_eff": p.l_p + p.D_c}
        case "dilute" | "density" | "crowded" | "steepest_descent" | "uncoupled":
            return {
                "search_cost": 1.0 + (name in ("steepest_descent", "uncoupled")),
                "l_p_eff": 10.0,
            }
        case "yukawa" | "chemotactic_disks" | "persistence":
            return {"speedup": values["order"]}
        case "memory":
            strong = values["xi"] > 1
            gains = dict.fromkeys(["speedup", "crossing_reduction"], 0.2 - 0.1 * strong)
            return {"order": 0.1 + values["xi"] - 1, **gains}
        case "best_memory_lone" | "best_memory_dense":
            return {"search_cost": 2 - bump(p.D_c * p.N, 0.001) * bump(p.alpha_c * p.N**0.1, 0.005)}
        case "snake" | "best_snake":
            return {"mfpt": 1e3 + np.log(p.l_snake / 100) ** 2}
        case "obstacles":
            return {"mfpt": 1e3}
        case "band":
            return {"mfpt": 5000 / p.N}
    return {}


def rising_speedup(name, p):
    return {"speedup": p.beta, "xi": 0.9} if name in ("coupling", "survival") else {}


@pytest.fixture(scope="module")
def faithful():
    return made_up_tables(as_the_paper_says)


@pytest.fixture(scope="module")
def unfaithful():
    worlds = [featureless, altered(contrary), rising_speedup, scrambled(0)]
    return [made_up_tables(world) for world in worlds]


@pytest.fixture(scope="module")
def uninformative():
    unknown = dict.fromkeys(MEASURED, Estimate(None, None))
    # A band's error comes from the scatter of its single runs.
    scattered = altered(
        lambda name, p, _: {"mfpt": 48 + 3e3 * (p.seed == 1)} if name == "band" else {}
    )
    return [made_up_tables(scattered, error=100), made_up_tables(lambda name, p: unknown)]


def verdict(claim, tables):
    """From the sweeps of the claim's own figure, which are all that `--figure` runs."""
    return judge(claim, {name: tables[name] for name in FIGURES[claim.figure].sweeps}).verdict


def write_report(figure, tables, folder):
    findings = [judge(claim, tables) for claim in CLAIMS if claim.figure == figure]
    Reproduction(folder, [figure]).write_report(findings, tables)


@each_claim
def test_a_claim_holds_on_data_that_follow_the_paper(claim, faithful):
    assert verdict(claim, faithful) is Verdict.HOLDS


@each_claim
def test_a_claim_can_fail(claim, unfaithful):
    assert Verdict.FAILS in {verdict(claim, tables) for tables in unfaithful}


@each_claim
def test_a_claim_is_undecided_on_noisy_or_missing_data(claim, uninformative):
    assert {verdict(claim, tables) for tables in uninformative} == {Verdict.UNDECIDED}


@pytest.mark.parametrize(
    "claim", [each for each in CLAIMS if each.explain], ids=lambda claim: claim.statement
)
def test_a_finding_follows_the_data_and_survives_their_lack(
    claim, faithful, unfaithful, uninformative
):
    worlds = [faithful, *unfaithful, *uninformative]
    findings = [
        claim.explain({name: tables[name] for name in FIGURES[claim.figure].sweeps})
        for tables in worlds
    ]
    assert len(set(findings)) >= 3
    assert not re.search(r"\b(None|inf)\b", " ".join(findings))


def test_a_conclusion_is_drawn_from_a_control_only_if_that_holds(faithful, unfaithful):
    (claim,) = (each for each in CLAIMS if each.figure == 2 and each.explain)
    assert "by -0.3" in claim.explain(faithful)
    assert "does not fix the MFPT" in claim.explain(faithful)
    assert "does not fix the MFPT" not in claim.explain(unfaithful[1])


def test_only_runs_with_one_closed_band_enter_the_band_claims():
    def runs(name, p, values):
        if name != "band":
            return {}
        # No band, a flock that spans nothing, two bands that pass each other, and one band.
        kind = min(p.seed, 3)
        polarization, banding = [(0.1, 0.1), (0.9, 0.1), (0.3, 0.6), (0.7, 0.8)][kind]
        mfpt = 40 + p.seed if kind == 3 else 5
        return {"mfpt": mfpt, "polarization": polarization, "banding": banding}

    (claim,) = (each for each in CLAIMS if each.statement == "A band searches in about L/2")
    share = claim.cases(made_up_tables(altered(runs)))["N=500"]
    assert share.value == pytest.approx(45 / 50)
    # Five runs, so Student's t at 1% is 3.747, where the verdicts assume the 2.998 of eight.
    assert share.stderr == pytest.approx(0.5**0.5 / 50 * 3.747 / 2.998, rel=1e-3)


def clustered(chosen):
    """The faithful world, but for chosen points that cluster and contradict the claims."""

    def change(name, p, values):
        if not chosen(name, p):
            return {}
        gains = dict.fromkeys(["speedup", "crossing_reduction"], -50.0)
        return {"order": -2.0, "xi": 0.5 if name == "survival" else 1.5, **gains}

    return made_up_tables(altered(change))


def test_clustered_points_are_listed_and_decide_no_claim(tmp_path):
    def chosen(name, p):
        return name in ("memory", "survival") and p.N > 1 and p.alpha_c == 0.001 and p.D_c < 0.001

    tables = clustered(chosen)
    assert {verdict(claim, tables) for claim in CLAIMS} == {Verdict.HOLDS}
    write_report(11, tables, tmp_path)
    listed = "- `survival.yaml`, density=0.002, alpha_c=0.001: η = -2.0"
    assert listed in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_if_every_crowd_clusters_only_bands_and_uncoupled_or_lone_searchers_are_judged():
    tables = clustered(lambda name, p: getattr(p, "N", 1) > 1)
    for claim in CLAIMS:
        if claim.figure in (2, 9, 12) or re.search("one walker|warm-up", claim.statement):
            continue
        for case in judge(claim, tables).cases:
            counts = re.search(r"density=0\.0001\b", case.label)
            assert counts or case.verdict is Verdict.UNDECIDED, claim.statement


@pytest.mark.parametrize(
    ("order", "beta", "counts"),
    [(-0.02, 50, True), (-0.04, 50, False), (-0.04, 0, True), (None, 50, True)],
)
def test_only_a_clearly_negative_order_of_coupled_walkers_is_out_of_scope(order, beta, counts):
    point = SimpleNamespace(params={"beta": beta}, estimates={"order": Estimate(order, 0.01)})
    assert in_scope(Row(point)) is counts


@pytest.mark.parametrize(("alpha_c", "expected"), [(0.1, Verdict.HOLDS), (0.03, Verdict.FAILS)])
def test_only_short_lived_trails_are_excused_from_compressing_the_survival(alpha_c, expected):
    world = altered(
        lambda name, p, values: {"xi": 0.9} if vars(p).get("alpha_c") == alpha_c else {}
    )
    (claim,) = (each for each in CLAIMS if "wherever" in each.statement)
    assert verdict(claim, made_up_tables(world)) is expected


def test_a_cut_off_search_is_never_the_optimum():
    def cut_off(name, p, values):
        stuck = name in ("density", "steepest_descent") and p.beta >= 1e5
        return {"search_cost": Estimate(0.1, 1e-6, "lower")} if stuck else {}

    (claim,) = (each for each in CLAIMS if "intermediate density" in each.statement)
    assert verdict(claim, made_up_tables(altered(cut_off))) is Verdict.UNDECIDED


def test_a_best_coupling_at_the_end_of_its_range_cannot_show_that_none_is_as_good():
    def still_falling(name, p, values):
        costs = {"crowded": 1 - 1e-6 * p.beta, "uncoupled": 1.0} if hasattr(p, "beta") else {}
        return {"search_cost": costs[name]} if name in costs else {}

    (claim,) = (each for each in CLAIMS if "highest density" in each.statement)
    assert verdict(claim, made_up_tables(altered(still_falling))) is Verdict.UNDECIDED


def test_the_report_explains_failures_only_and_counts_no_control(tmp_path, faithful, unfaithful):
    explained = next(claim for claim in CLAIMS if claim.figure == 2 and claim.explain)
    for tables, expected in ((faithful, "holds"), (unfaithful[0], "does not hold")):
        write_report(2, tables, tmp_path)
        text = (tmp_path / "report.md").read_text(encoding="utf-8")
        document = json.loads((tmp_path / "report.json").read_text())
        assert f"### {explained.statement}: {expected}" in text
        assert explained.criterion in text
        assert (explained.explain(tables) in text) == (expected != "holds")
        claims = document["claims"]
        assert {each["figure"] for each in claims} == {2}
        assert sum(document["verdicts"].values()) == sum(not each["control"] for each in claims)
        assert claims[0]["verdict"] == expected
