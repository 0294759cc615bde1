import csv
import json
import re

import pytest
from PIL import Image

import chemosweep
import simcore
from chemosweep.paper import sweep_files
from chemosweep.paper.choices import CHOICES
from chemosweep.paper.sweep_files import FOLDER
from tests.support.service import InlinePool, running_service
from workers.orders import RunFailure

pytestmark = pytest.mark.slow

SMALL = {
    "snake": "model: snake\nsweep: {L: [10, 16], memory: {log: [0.03, 10], num: 6}}\n",
    "best_snake": "model: snake\nsweep: {L: [10, 16], memory: {log: [0.03, 10]}}\n"
    "goal: {minimize: mfpt, by: [L]}\n",
    "obstacles": "model: obstacles\nparams: {L: 16}\n"
    "sweep: {blocked_time: [5], blocked_fraction: [0.1, 0.3]}\n",
}


def test_a_shipped_figure_from_end_to_end_and_again_from_the_store(remote, tmp_path, full_size):
    remote("paper", "--out", "made/paper", "--figure", 1, "--figure", 1)
    folder = tmp_path / "made/paper"
    assert {str(path.relative_to(folder)) for path in folder.rglob("*.*")} == {
        *("fig01.png", "fig01.pdf", "fig01.csv", "report.md", "report.json"),
        *("sweeps/fields.yaml", "sweeps/fields.csv"),
    }
    assert (folder / "sweeps/fields.yaml").read_text() == (FOLDER / "fields.yaml").read_text()
    with Image.open(folder / "fig01.png") as picture:
        assert picture.width > 1500
    assert (folder / "fig01.pdf").read_bytes().startswith(b"%PDF")
    table = (folder / "fig01.csv").read_text()
    weak = [row for row in csv.DictReader(table.splitlines()) if row["panel"] == "a"]
    # Twenty deposits a step that decay at the rate 0.1 add up to about 200.
    field = [float(row["color"]) for row in weak if row["series"] == "field"]
    assert (len(field), len(weak)) == (100**2, 100**2 + 20)
    assert sum(field) == pytest.approx(200, rel=0.06)

    remote("paper", "--out", "made/paper", "--figure", 1)
    assert (folder / "fig01.csv").read_text() == table


def test_a_file_that_fails_costs_no_other(remote, tmp_path):
    for name in ("fig01.png", "sweeps/fields.csv", "report.json"):
        (tmp_path / "made" / name).mkdir(parents=True)
    ran = remote("paper", "--out", "made", "--figure", 1, status=1)
    for name in ("fig01.png", "sweeps/fields.csv", "report.json"):
        assert re.search(f"Error: made/{name} was not written: .*(folder|directory)", ran.stderr)
    assert "Wrote made/fig01.pdf and .csv\nWrote made/report.md\n" in ran.stderr
    assert all((tmp_path / "made" / name).is_file() for name in ("fig01.pdf", "report.md"))


def test_claims_are_judged_on_the_services_results(remote, tmp_path, monkeypatch):
    for name, text in SMALL.items():
        (tmp_path / f"{name}.yaml").write_text(text + "stop: {rel_error: 0.02, min_chunks: 8}")
    monkeypatch.setattr(sweep_files, "FOLDER", tmp_path)
    ran = remote("paper", "--out", "made", "--figure", 9, "--precision", 0.005)
    assert " 9  holds          A snake searches best at a finite length" in ran.stdout
    report = json.loads((tmp_path / "made/report.json").read_text())
    assert report["options"] == {"figures": [9], "full": False, "precision": 0.005}
    assert [len(claim["cases"]) for claim in report["claims"]] == [4, 1, 2]

    rows = list(csv.DictReader((tmp_path / "made/fig09.csv").read_text().splitlines()))
    # 0.03 × 16² = 7.68 sites are typed, and a snake of 8 runs.
    assert next(float(row["x"]) for row in rows if row["series"].startswith("L = 16, b")) == 8 / 256
    low, high = (float(row["x"]) for row in rows if row["series"] == "L = 16, optimum, interval")
    [best] = (float(row["x"]) for row in rows if row["series"] == "L = 16, optimum")
    assert 0.03 < low <= best <= high < 10
    assert "a trial of the search" not in (tmp_path / "made/report.md").read_text(encoding="utf-8")

    params = {"L": 16, "blocked_time": 5, "blocked_fraction": 0.3}
    direct = simcore.simulate("obstacles", params, stop={"rel_error": 0.01, "min_chunks": 8})
    cost = direct.estimates["search_cost"]
    (row,) = (row for row in rows if (row["panel"], row["x"]) == ("b", "0.3"))
    assert (float(row["y"]), float(row["y_stderr"])) == (cost.value, cost.stderr)


@pytest.mark.soak
def test_a_claim_that_fails_is_tried_under_every_choice_that_bears_on_it(
    remote, tmp_path, monkeypatch
):
    # A snake that hardly avoids itself has no best length.
    weak = SMALL | {
        name: SMALL[name] + "params: {beta: 0.001}\n" for name in ("snake", "best_snake")
    }
    for name, text in weak.items():
        (tmp_path / f"{name}.yaml").write_text(text + "stop: {rel_error: 0.01, min_chunks: 8}")
    monkeypatch.setattr(sweep_files, "FOLDER", tmp_path)
    ran = remote("paper", "--out", "made", "--figure", 9, "--choices")
    assert " 9  depends on our choice  A snake searches best at a finite length" in ran.stdout
    claim = json.loads((tmp_path / "made/report.json").read_text())["claims"][0]
    assert claim["deciding"]["verdict"] != "holds"
    assert list(claim["choices"]) == ["The snake has β = 3", "The snake has β = 100"]
    assert claim["choices"]["The snake has β = 100"]["verdict"] == "holds"
    assert {path.parent.name for path in tmp_path.glob("made/choices/*/*")} == {
        "snake_3",
        "snake_100",
    }
    assert chemosweep.load(tmp_path / "made/choices/snake_3/snake.csv")[0].params["beta"] == 3
    report = (tmp_path / "made/report.md").read_text(encoding="utf-8")
    assert all(f"| {choice.description} |" in report for choice in CHOICES)


def test_points_and_optima_stand_at_the_density_that_ran(remote, tmp_path, monkeypatch):
    # The three searches have the same densities here, so only the last one's optima are drawn.
    betas = {"dilute": "[1]", "density": "[1]", "crowded": "{log: [1, 30]}"}
    for name, beta in (betas | {"steepest_descent": "[100]", "uncoupled": "[0]"}).items():
        (tmp_path / f"{name}.yaml").write_text(
            "model: lattice\nparams: {L: 10, update: sequential}\nmeasure: [order]\n"
            f"sweep: {{density: [0.024, 0.056, 0.104], beta: {beta}}}\n"
            "goal: {minimize: search_cost, by: [density]}\nstop: {rel_error: 0.2, min_chunks: 8}"
        )
    monkeypatch.setattr(sweep_files, "FOLDER", tmp_path)
    remote("paper", "--out", "made", "--figure", 4)
    rows = csv.DictReader((tmp_path / "made/fig04.csv").read_text().splitlines())
    optima = [row for row in rows if (row["panel"], row["series"]) == ("a", "optimum")]
    assert [float(row["x"]) for row in optima] == [0.02, 0.06, 0.1]
    assert all(row["y"] for row in optima)
    assert "| density=0.02, beta=0 |" in (tmp_path / "made/report.md").read_text(encoding="utf-8")


def test_a_failed_sweep_gives_its_cause_and_no_figure(command, tmp_path, monkeypatch):
    pool = InlinePool(run=lambda order: RunFailure("raised", "out of luck"))
    with running_service(tmp_path, pool=pool) as service:
        monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
        ran = command("paper", "--out", ".", "--figure", 1, "--url", service.url, status=1)
    assert "is failed" in ran.stderr
    assert "out of luck" in ran.stderr
    assert not [*tmp_path.glob("fig*"), *tmp_path.glob("report*")]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--out", "made", "--figure", 13], "1<=x<=12"),
        (["--out", "made", "--precision", 5], "precision: must be"),
        (["--out", "taken"], "out: must be a folder"),
        ([], "--out"),
    ],
)
def test_bad_input_is_refused_before_anything_is_stored(command, tmp_path, arguments, complaint):
    (tmp_path / "taken").touch()
    assert complaint in command("paper", *arguments, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
