"""The example notebook goes from a new model to a plot with error bars."""

import ast
import base64
import sys

import nbformat
import numpy as np
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient

from tests.support.manual import ROOT
from tests.support.plugins import run_cell
from tests.support.sites import PATIENCE

NOTEBOOK = ROOT / "examples/own_model.ipynb"
# Run after the notebook's own cells.
REPORT = """
from matplotlib.container import ErrorbarContainer
here = simcore.simulate(Leaping, {"leap": 0.2}, stop=sweep["stop"]).estimates["mfpt"]
print({
    "points": [(p.coords["leap"], p.estimates["excess"].value, p.estimates["excess"].stderr)
               for p in results],
    "same bits": here == results.points[3].estimates["mfpt"],
    "bars": sum(len(each[2][0].get_segments())
                for each in ax.containers if isinstance(each, ErrorbarContainer) and each.has_yerr),
    "labels": [ax.get_xlabel(), ax.get_ylabel()],
})
"""
MISTAKE = """
def move(place, side, leap, chance, sites):
    return side / 0

simcore.simulate(Leaping)
"""


def assert_right(report):
    found = ast.literal_eval(report)
    assert (found["same bits"], found["bars"]) == (True, 7)
    assert found["labels"] == ["$p$", r"$\bar{T} / (L^2 - 1)$"]
    cosines = np.cos(2 * np.pi * np.arange(16) / 16)
    eigenvalues = np.add.outer(cosines, cosines).ravel()[1:] / 2
    for leap, value, stderr in found["points"]:
        assert abs(value - (1 / (1 - (1 - leap) * eigenvalues)).mean()) < 4 * stderr < 0.1 * value


@pytest.mark.ray
def test_its_cells(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    variables = {"__name__": "__main__"}
    for cell in nbformat.read(NOTEBOOK, as_version=4).cells:
        if cell.cell_type == "code":
            run_cell(cell.source, variables)
    capsys.readouterr()
    run_cell(REPORT, variables)
    pyplot.close("all")
    assert_right(capsys.readouterr().out)


@pytest.mark.soak
def test_in_a_real_kernel(tmp_path, monkeypatch):
    # This makes `python3` the kernel of this very environment, whatever the user has installed.
    monkeypatch.setenv("JUPYTER_PATH", f"{sys.prefix}/share/jupyter")
    monkeypatch.setenv("PATH", f"{sys.prefix}/bin", prepend=":")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    plot, report = notebook.cells[-1], nbformat.v4.new_code_cell(REPORT)
    mistake = nbformat.v4.new_code_cell(MISTAKE, metadata={"tags": ["raises-exception"]})
    notebook.cells += [report, mistake]
    NotebookClient(notebook, timeout=PATIENCE, resources={"metadata": {"path": tmp_path}}).execute()

    [picture] = [each.data["image/png"] for each in plot.outputs if "data" in each]
    (tmp_path / "plot.png").write_bytes(base64.b64decode(picture))
    assert_right(report.outputs[0].text)
    assert mistake.outputs[0].ename == "ZeroDivisionError"
