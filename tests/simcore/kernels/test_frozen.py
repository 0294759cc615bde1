"""A plug-in whose text stays the same, while something that its kernel uses changes."""

import sys
from types import ModuleType

import numpy as np
import pytest

IMPORTS = """
import collections, ctypes, enum, math, sys, types
import numba, numpy as np
from numba import extending, njit
from simcore import kernel

def library(text, **values):
    exec(text, vars(module := types.ModuleType("library")) | values, found := {})
    vars(module).update(found)
    return module

# Either 2²⁴ + 1 survives, or single precision rounds it down. Less ODD - 2, that is 2 or 1.
ODD, FLOAT = 2**24 + 1, [np.float32, np.float64][READ - 1]
NUMBA_FLOAT = numba.from_dtype(FLOAT)
"""
#: In each, `f(*arguments)` is READ.
DESCRIBED = {
    "number": "f = kernel(lambda: READ)",
    "array": "A = np.array([READ]); f = kernel(lambda: A[0])",
    "tuple": "T = (0, (READ,)); f = kernel(lambda: T[1][0])",
    "helper": "g = njit(lambda: READ); f = kernel(lambda: g())",
    "text": "f = kernel(eval(f'lambda: {READ}'))",
    "closure": "f = kernel((lambda x: lambda: x)(READ))",
    "factory": "make = lambda x: kernel(lambda: x)\n"
    "f = (lambda a, b: kernel(lambda: a() + b()))(make(0), make(READ))",
    "inner function": "f = kernel(lambda: (lambda: READ)())",
    "default": "g = njit(lambda x=READ: x); f = kernel(lambda: g())",
    "omitted argument": "f = kernel(lambda x=READ: x)",
    "recursion": "f = kernel(lambda n: f(n - 1) if n else READ); arguments = [2]",
    "library's constant": "m = library('x = 0'); m.x = READ; m.m = m; f = kernel(lambda: m.m.x)",
    "standard function": "G = [math.floor, np.ceil][READ - 1]; f = kernel(lambda: G(1.5))",
    "NumPy's type": "f = kernel(lambda: int(FLOAT(ODD)) - ODD + 2)",
    "numba's type": "f = kernel(lambda: int(NUMBA_FLOAT(ODD)) - ODD + 2)",
    "dtype": "D = np.dtype(FLOAT); f = kernel(lambda: int(np.full(1, ODD, D)[0]) - ODD + 2)",
    "record": "a = np.array([(1, 2)], [(name, 'i8') for name in ['xy', 'yx'][READ - 1]])\n"
    "f = kernel(lambda a: a[0].x); arguments = [a]",
    "named tuple": "T = collections.namedtuple('T', ['x y', 'y x'][READ - 1]); t = T(1, 2)\n"
    "f = kernel(lambda: t.x)",
    "its class": "T = collections.namedtuple('T', ['x y', 'y x'][READ - 1])\n"
    "f = kernel(lambda: T(1, 2).x)",
    "one as argument": "T = collections.namedtuple('T', ['x y', 'y x'][READ - 1])\n"
    "f = kernel(lambda t: t.x); arguments = [T(1, 2)]",
    "enum": "class E(enum.Enum): A = READ\nf = kernel(lambda: E.A.value)",
    "generator": "f = kernel(lambda rng: READ + int(rng.random()))\n"
    "arguments = [np.random.default_rng(0)]",
    "helper's signature": "g = njit(numba.int64(NUMBA_FLOAT))(lambda x: x)\n"
    "f = kernel(lambda: g(ODD) - ODD + 2)",
    "helper's locals": "@njit(locals={'x': NUMBA_FLOAT})\ndef g():\n x = ODD\n return int(x)\n"
    "f = kernel(lambda: g() - ODD + 2)",
    "helper's options": """
g = njit(error_model=["python", "numpy"][READ - 1])(lambda x: 1 / x)
@kernel
def f():
    try:
        g(0.0)
    except Exception:
        return 1
    return 2""",
}
NOT_DESCRIBED = {
    "library's kernel": "g = njit(library(f'g = lambda: {READ}').g); f = kernel(lambda: g())",
    "module as a value": "m = library(f'x = {READ}'); g = njit(lambda m: m.x)\n"
    "f = kernel(lambda: g(m))",
    "overload": "def g(): ...\nextending.overload(g)(lambda: lambda: READ)\n"
    "f = kernel(lambda: g())",
    "jitable": "g = extending.register_jitable(library(f'g = lambda: {READ}').g)\n"
    "f = kernel(lambda: g())",
    "intrinsic": """
@extending.intrinsic
def g(_):
    return numba.int64(), lambda context, *_: context.get_constant(numba.int64, READ)
f = kernel(lambda: g())""",
    "jitclass": """
@numba.experimental.jitclass([])
class C:
    def __init__(self): pass
    def get(self): return READ
f = kernel(lambda: C().get())""",
    "ufunc": "g = numba.vectorize(lambda x: READ); f = kernel(lambda: g(0))",
    "cfunc": "g = numba.cfunc('int64()')(lambda: READ); f = kernel(lambda: g())",
    "ctypes": "g = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: READ); f = kernel(lambda: g())",
    "kernel as argument": "f = kernel(lambda g: g()); arguments = [njit(lambda: READ)]",
    "class without a name": "t = collections.namedtuple('T', ['x y', 'y x'][READ - 1])(1, 2)\n"
    "f = kernel(lambda: t.x)",
}


@pytest.fixture
def load(folder, monkeypatch):
    """Runs a text as a new process would, and gives its result and whether `f` was compiled."""

    def run(text, value):
        monkeypatch.setitem(sys.modules, "tests.own", module := ModuleType("tests.own"))
        module.READ, module.arguments = value, []
        exec(IMPORTS + text, vars(module))
        return module.f(*module.arguments), bool(module.f.stats.cache_misses)

    return run


@pytest.mark.parametrize("text", DESCRIBED.values(), ids=DESCRIBED)
def test_a_kernel_is_kept_for_each_value(text, load):
    assert [load(text, value) for value in (1, 2, 1)] == [(1, True), (2, True), (1, False)]


@pytest.mark.parametrize("text", NOT_DESCRIBED.values(), ids=NOT_DESCRIBED)
def test_what_cannot_be_described_is_compiled_afresh(text, load, folder):
    assert [load(text, value) for value in (1, 2)] == [(1, True), (2, True)]
    assert not list(folder.glob("*.kernel"))


@pytest.mark.parametrize("read", ["READ", "inlined()"])
def test_a_helper_that_holds_an_old_value_does_not_spoil_later_runs(read, load):
    text = f"""
inlined = njit(inline="always")(lambda: READ)
g = njit(lambda: {read})
if READ == 1: g()
READ = 2; f = kernel(lambda: g())"""
    assert [load(text, value)[0] for value in (1, 2)] == [1, 2]


@pytest.mark.parametrize(
    "text",
    [
        "extending.overload(np.i0)(lambda x: lambda x: READ); f = kernel(lambda: np.i0(0))",
        "extending.overload_attribute(numba.types.Array, 'read')(lambda a: lambda a: READ)\n"
        "f = kernel(lambda: np.ones(1).read)",
        "import operator; extending.overload(operator.neg)(lambda x: lambda x: READ)\n"
        "f = kernel(lambda: -'')",
    ],
    ids=["function", "attribute", "operator"],
)
def test_an_overload_that_the_kernel_does_not_name_is_never_stale(text, folder, forked):
    def result(value):
        exec(IMPORTS + text, names := {"__name__": __name__, "READ": value})
        return names["f"]()

    assert [forked(result, value) for value in (1, 2)] == [1, 2]


def test_another_numpy_compiles_anew(load, monkeypatch):
    assert load(DESCRIBED["number"], 1) == (1, True)
    monkeypatch.setattr(np, "__version__", f"{np.__version__}.post1")
    assert load(DESCRIBED["number"], 1) == (1, True)


def test_a_step_from_our_parts_is_kept(load):
    text = """
from simcore.parts import Walkers, chance, jump
@kernel
def f(walkers):
    if len(walkers.site) != 1:
        raise ValueError("one walker")
    return READ + int(chance(walkers) > 1 or jump(walkers, 0) < 0)
arguments = [Walkers.scattered(np.random.default_rng(0), L=5, N=1)]"""
    assert [load(text, 1), load(text, 1)] == [(1, True), (1, False)]
