import json

import numpy as np
import pytest

from chemosweep.paper import making
from chemosweep.paper.claims import CLAIMS
from chemosweep.paper.figures import FIGURES
from chemosweep.paper.verdicts import Verdict, judge
from simcore import Estimate
from simcore.observables import OBSERVABLES
from tests.support.paper import as_the_paper_says, made_up_tables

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
        case "density":
            return {"search_cost": 1.0 + (p.beta != 600), "l_p_eff": 10.0}
        case "yukawa" | "chemotactic_disks" | "persistence":
            return {"speedup": values["order"]}
        case "memory":
            strong = values["xi"] > 1
            gains = dict.fromkeys(["speedup", "crossing_reduction"], 0.2 - 0.1 * strong)
            return {"order": 0.1 + values["xi"] - 1, **gains}
        case "snake":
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
    return [made_up_tables(as_the_paper_says, error=100), made_up_tables(lambda name, p: unknown)]


def verdict(claim, tables):
    """From the sweeps of the claim's own figure, which are all that `--figure` runs."""
    return judge(claim, {name: tables[name] for name in FIGURES[claim.figure].sweeps}).verdict


@each_claim
def test_a_claim_holds_on_data_that_follow_the_paper(claim, faithful):
    assert verdict(claim, faithful) is Verdict.HOLDS


@each_claim
def test_a_claim_can_fail(claim, unfaithful):
    assert Verdict.FAILS in {verdict(claim, tables) for tables in unfaithful}


@each_claim
def test_a_claim_is_undecided_on_noisy_or_missing_data(claim, uninformative):
    assert {verdict(claim, tables) for tables in uninformative} == {Verdict.UNDECIDED}


def test_a_cut_off_search_is_never_the_optimum():
    def cut_off(name, p, values):
        stuck = name == "density" and p.beta == 1e6
        return {"search_cost": Estimate(0.1, 1e-6, "lower")} if stuck else {}

    (claim,) = (each for each in CLAIMS if "intermediate density" in each.statement)
    assert verdict(claim, made_up_tables(altered(cut_off))) is Verdict.UNDECIDED


def test_the_report_explains_failures_only_and_counts_no_control(tmp_path, faithful, unfaithful):
    explained = next(claim for claim in CLAIMS if claim.figure == 2 and claim.cause)
    for tables, expected in ((faithful, "holds"), (unfaithful[0], "does not hold")):
        making.write_report(tables, tmp_path, [2], {})
        text = (tmp_path / "report.md").read_text(encoding="utf-8")
        document = json.loads((tmp_path / "report.json").read_text())
        assert f"### {explained.statement}: {expected}" in text
        assert explained.criterion in text
        assert (explained.cause in text) == (expected != "holds")
        claims = document["claims"]
        assert {each["figure"] for each in claims} == {2}
        assert sum(document["verdicts"].values()) == sum(not each["control"] for each in claims)
        assert claims[0]["verdict"] == expected
