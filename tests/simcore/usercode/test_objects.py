"""Classes from a notebook or a script: their hash, and their copy."""

import pickle
import subprocess
import sys

import pytest

import simcore
from simcore import InputError, plugins
from simcore.kernels import cache
from simcore.models.registry import get_model
from simcore.usercode import importer
from tests.support.plugins import FLAT, flipped, run_cell, write

#: Ways for `mean` to depend on SIGN. Each gives 500 + 100 * SIGN.
USES = {
    "array": "A = np.array([SIGN]); mean = lambda: 500 + 100 * A[0]",
    "default": "def mean(sign=SIGN): return 500 + 100 * sign",
    "closure": "mean = (lambda sign: lambda: 500 + 100 * sign)(SIGN)",
    "inner": "def mean(): return 500 + sum(SIGN for _ in range(100))",
    "set": "S = {'a', 'b', 'c', str(SIGN)}; mean = lambda: 600 if '1' in S else 400",
    "partial": "import functools, operator; mean = functools.partial(operator.add, 500, 100*SIGN)",
    "memoized": "import functools\n@functools.cache\ndef mean(): return 500 + 100 * SIGN\nmean()",
    "recursive": "def mean(n=100): return mean(n - 1) + SIGN if n else 500",
    "enum": "import enum\nclass E(enum.Enum): A = SIGN\nmean = lambda: 500 + 100 * E.A.value",
    "dataclass": """
import dataclasses, functools
@dataclasses.dataclass
class D:
    sign: int = SIGN
    @functools.cached_property
    def value(self): return 500 + 100 * self.sign
mean = lambda: D().value""",
    "named tuple": """
import typing
class T(typing.NamedTuple):
    sign: int
t = T(SIGN); mean = lambda: 500 + 100 * t.sign""",
    "generic": """
import typing
X = typing.TypeVar("X")
class G(typing.Generic[X]):
    sign: X = SIGN
mean = lambda: 500 + 100 * G.sign""",
    "wrapped method": """
import functools
class Wrapper:
    def __init__(self, function): functools.update_wrapper(self, function)
class C:
    @Wrapper
    def sign() -> int: return SIGN
mean = lambda: 500 + 100 * C.sign.__wrapped__()""",
}
# On Python 3.13 its line counts.
if sys.version_info[:2] != (3, 13):
    USES["inner class"] = "def mean():\n class C: size = 100\n return 500 + C.size * SIGN"
if sys.version_info >= (3, 14):
    USES["forward reference"] = (
        "E = 0; del E" + USES["dataclass"].replace("sign: int", "sign: E") + "\nE = int"
    )
KERNELS = """
import numba
from simcore.kernels.deferred import deferred_kernel

@numba.njit("float64(float32)")
def single(x):
    return x

@simcore.kernel
def hundred():
    return 100 * SIGN

@deferred_kernel
def mean():
    return single(500.00000001) + hundred()
"""


def mfpt(model):
    return round(simcore.simulate(model, stop={"chunks": 2}).estimates["mfpt"].value)


def sha256(thing):
    [source] = plugins.load([thing]).origins
    return source.sha256


@pytest.mark.parametrize("cell", ["", *USES.values()], ids=["constant", *USES])
def test_whatever_the_class_uses_counts(cell):
    notebook = run_cell(FLAT + cell)
    model, before = notebook["Flat"], sha256(notebook["Flat"])
    assert mfpt(model) == 600
    run_cell("SIGN = -1\n" + cell, notebook)
    assert (mfpt(model), sha256(model) == before) == (400, False)
    run_cell(f"# Moved down.\nunrelated = 1\n{FLAT}{cell}", notebook)
    assert sha256(notebook["Flat"]) == before


def test_a_new_process_gives_the_same_hashes_and_runs_the_copy():
    cells = [FLAT + cell for cell in USES.values()]
    program = """
import pickle, sys, simcore
from simcore import plugins
for cell, sources, packed in pickle.load(sys.stdin.buffer):
    exec(cell, notebook := {"__name__": "__main__"})
    assert plugins.load(notebook["Flat"]).origins == sources, cell
    plugins._loaded.clear()
    plugins.adopt(packed)
    print(round(simcore.simulate("flat", stop={"chunks": 2}).estimates["mfpt"].value))
"""
    loaded = [plugins.load(run_cell(cell)["Flat"]) for cell in cells]
    given = pickle.dumps([(c, e.origins, e.packed) for c, e in zip(cells, loaded, strict=True)])
    printed = subprocess.check_output([sys.executable, "-c", program], input=given, env={})
    assert printed.split() == [b"600"] * len(cells)


def test_a_kernel_that_holds_an_old_constant_is_compiled_anew():
    notebook = run_cell(FLAT + KERNELS)
    before = sha256(notebook["Flat"])
    assert (notebook["hundred"](), mfpt(notebook["Flat"])) == (100, 600)
    assert sha256(notebook["Flat"]) == before
    run_cell("SIGN = -1", notebook)
    assert (notebook["hundred"](), mfpt(notebook["Flat"])) == (100, 400)
    copy = plugins.load(notebook["Flat"]).models["flat"]
    assert copy.search.__globals__["mean"]() == 400, "the declared float32 was lost"


def test_a_notebooks_kernel_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "plugin_folder", lambda _: tmp_path / "account/notebook")
    notebook = run_cell(FLAT + "SIGN = 2; mean = simcore.kernel(mean)")
    assert mfpt(notebook["Flat"]) == 700
    assert len(list(tmp_path.rglob("mean-*.kernel"))) == 1


def test_an_instance_counts_with_its_attributes():
    kind = run_cell(FLAT.replace("mean() /", "self.factor * mean() /"))["Flat"]
    kind.factor, one, two = 1, kind(), kind()
    two.factor = 2
    one.resolve({})
    assert (mfpt(one), mfpt(two), sha256(one) == sha256(kind)) == (600, 1200, True)


@pytest.mark.parametrize("helper", ["own_signs", "own_folder.signs"])
def test_a_class_from_a_users_module_is_copied_with_its_helpers(helper, tmp_path, monkeypatch):
    write(tmp_path / f"{helper.replace('.', '/')}.py", "SIGN = 1")
    write(tmp_path / "own_flat.py", f"import {helper}" + FLAT.replace("* SIGN", f"* {helper}.SIGN"))
    monkeypatch.syspath_prepend(tmp_path)
    model = __import__("own_flat").Flat
    loaded = plugins.load(model)
    sys.modules[helper].SIGN = -1
    assert mfpt(model) == 400
    importer.forget({"own_flat", helper})
    with pytest.raises(InputError, match=r"imports 'own_\w+' inside a function"):
        mfpt(run_cell(FLAT + f"def mean():\n    import {helper}")["Flat"])
    with plugins.using(loaded):
        assert mfpt("flat") == 600


def test_a_file_and_a_class_give_the_same_bits(tmp_path):
    file = write(tmp_path / "flat.py", flipped(FLAT))
    from_class = simcore.simulate(run_cell(flipped(FLAT))["Flat"])
    assert from_class.estimates == simcore.simulate("flat", plugins=file).estimates


def test_what_cannot_travel_is_named():
    notebook = run_cell(FLAT + "import threading\nSIGN = threading.Lock()")
    with pytest.raises(
        InputError, match="Flat cannot be sent to the workers: it uses search → mean → SIGN"
    ):
        mfpt(notebook["Flat"])


def test_a_built_in_model_stays_itself():
    assert not plugins.load([get_model("lattice"), type(get_model("snake"))]).packed
