import csv
import json

import pytest
from PIL import Image

import simcore
from chemosweep.paper.sweep_files import FOLDER
from tests.support.service import InlinePool, running_service
from workers.jobs import Failed


def test_one_figure_from_end_to_end_and_again_from_the_store(remote, client, tmp_path):
    ran = remote("paper", "--out", "made/paper", "--figure", 11, "--figure", 11)
    folder = tmp_path / "made/paper"
    assert {str(path.relative_to(folder)) for path in folder.rglob("*.*")} == {
        *("fig11.png", "fig11.pdf", "fig11.csv", "report.md", "report.json"),
        *("sweeps/survival.yaml", "sweeps/survival.csv"),
    }
    assert (folder / "sweeps/survival.yaml").read_text() == (FOLDER / "survival.yaml").read_text()
    with Image.open(folder / "fig11.png") as picture:
        assert picture.width > 1500
    assert (folder / "fig11.pdf").read_bytes().startswith(b"%PDF")

    params = {"L": 100, "N": 20, "beta": 50, "D_c": 1e-4, "alpha_c": 0.1}
    xi = simcore.simulate("lattice", params, stop={"min_chunks": 8}).estimates["xi"]
    table = (folder / "fig11.csv").read_text()
    last = [row for row in csv.DictReader(table.splitlines()) if "0.002" in row["series"]][-1]
    assert (float(last["x"]), float(last["y"]), float(last["y_stderr"])) == (
        0.1,
        xi.value,
        xi.stderr,
    )

    report = json.loads((folder / "report.json").read_text())
    assert report["options"] == {"figures": [11], "full": False, "precision": 0.01}
    assert "11  holds          ξ > 1 at strong memory" in ran.stdout
    assert client.sweep(report["sweeps"]["survival"]["id"]).state == "done"

    remote("paper", "--out", "made/paper", "--figure", 11)
    assert (folder / "fig11.csv").read_text() == table


def test_a_failed_sweep_gives_its_cause_and_no_figure(command, tmp_path, monkeypatch):
    pool = InlinePool(run=lambda job: Failed(job, "raised", "out of luck"))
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
