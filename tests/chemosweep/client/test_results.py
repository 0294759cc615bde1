"""What a notebook shows, from one run of a real kernel."""

import base64
import io
import os
import re

import nbformat
import pytest
from nbclient import NotebookClient
from PIL import Image

import chemosweep

pytestmark = pytest.mark.slow

NAME = "<script>alert(1)</script> $5 & $6"
PICTURES = {
    "plot": "results.plot()",
    "comparison": "chemosweep.plot([results, results], x='l_p_eff', at={'l_p': 2})",
    "optima plot": "optima.plot()",
    "curve": "results[0].curves['survival']",
    "survival": "client.survival(results.sweep, 0).plot()",
    "simulated curve": "alone.plot()",
    "snapshot": "simcore.snapshot('lattice', {'L': 12, 'N': 3})",
    "served snapshot": "client.snapshot(results.sweep, 0)",
    "own axes": "import matplotlib.pyplot as plt\nresults.plot(ax=plt.subplots()[1])",
    "after pyplot": "alone.survival.plot()",
}
TABLES = {
    "results": "results",
    "sweep": "results.sweep",
    "sweeps": "client.sweeps(limit=3)",
    "optima": "optima",
    "point": "results[0]",
    "simulated": "alone",
}
# Ctrl-C, once the notebook has had time to show a chunk that is stored.
INTERRUPTED = """
import signal, threading, time

def interrupt():
    while not any(s.name == 'endless' and s.progress.chunks for s in client.sweeps(limit=1)):
        time.sleep(0.1)
    time.sleep(1)
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

threading.Thread(target=interrupt).start()
chemosweep.run(endless)
"""


@pytest.fixture(scope="module")
def outputs(service, client, scan, finished, tmp_path_factory):
    endless = {"name": "endless", "model": "dice", "params": {"seconds": 0.05}}
    endless["stop"] = {"chunks": 10_000}
    cells = {
        "run": f"import chemosweep, simcore\nresults = chemosweep.run({scan | {'name': NAME}!r})",
        "more": f"client, endless = chemosweep.Client(), {endless!r}\n"
        "optima = client.optimum(results.sweep, by='l_p')\n"
        "alone = simcore.simulate('lattice', {'L': 12, 'N': 3}, stop={'chunks': 4})",
        **TABLES,
        **PICTURES,
        "misspelt": "chemosweep.run({'model': 'lattice', 'params': {'bta': 1}})",
        "misspelt here": "simcore.simulate('lattice', {'bta': 1})",
        "interrupted": INTERRUPTED,
        "tidy": "client.cancel('endless');",
    }
    folder = tmp_path_factory.mktemp("notebook")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells.values())))
    settings = {"CHEMOSWEEP_URL": service.url, "CHEMOSWEEP_TOKEN": service.token}
    environment = os.environ | settings | {"IPYTHONDIR": str(folder)}
    environment.pop("MPLBACKEND", None)
    NotebookClient(notebook, allow_errors=True, timeout=300).execute(cwd=folder, env=environment)
    nbformat.write(notebook, folder / "shown.ipynb")
    return {name: cell.outputs for name, cell in zip(cells, notebook.cells, strict=True)}


def shown(outputs, kind):
    return [each.data[kind] for each in outputs if kind in each.get("data", ())]


def error_lines(outputs):
    [error] = (each for each in outputs if each.output_type == "error")
    return "\n".join(error.traceback).splitlines()


@pytest.mark.parametrize("cell", PICTURES)
def test_a_picture_is_shown_once(outputs, cell):
    [picture] = shown(outputs[cell], "image/png")
    assert Image.open(io.BytesIO(base64.b64decode(picture))).convert("L").getextrema() == (0, 255)
    assert {each.output_type for each in outputs[cell]} <= {"display_data", "execute_result"}


@pytest.mark.parametrize("cell", TABLES)
def test_a_table_is_html_in_which_a_name_stays_text(outputs, cell):
    [html] = shown(outputs[cell], "text/html")
    assert "<td" in html
    assert "<script" not in html
    if cell not in ("point", "simulated"):
        assert "&lt;script&gt;alert(1)&lt;/script&gt; $5 &amp; $6" in html


def test_the_progress_is_one_bar_that_ends_full(outputs):
    [bar] = outputs["run"]
    assert '<progress value="1.000"' in bar.data["text/html"]
    assert "6/6 points" in bar.data["text/plain"]


@pytest.mark.parametrize("cell", ["misspelt", "misspelt here"])
def test_a_misspelt_parameter_takes_two_lines(outputs, cell):
    where, message = error_lines(outputs[cell])
    assert "{'bta': 1}" in where
    assert message.startswith("InputError: ")
    assert "did you mean 'beta'?" in message


def test_an_interrupt_says_how_to_get_the_results_so_far(outputs, service, monkeypatch):
    where, kind, _, advice = error_lines(outputs["interrupted"])
    assert (where.endswith("chemosweep.run(endless)"), kind) == (True, "KeyboardInterrupt")
    assert re.search(r"[1-9]\d* chunk", shown(outputs["interrupted"], "text/plain")[0])
    monkeypatch.setenv("CHEMOSWEEP_TOKEN", service.token)
    opening, dot, call = advice.strip().rpartition(".results")
    with eval(opening, {"chemosweep": chemosweep}) as client:
        so_far = eval(f"client{dot}{call}", {"client": client})
    assert (so_far.sweep.name, so_far[0].chunks > 0) == ("endless", True)
    assert outputs["tidy"] == []
