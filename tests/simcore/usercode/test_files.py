"""Plug-in files and installed packages: what is loaded, what is hashed, and what mistakes say."""

import hashlib
import importlib
import subprocess
import sys
import time
import traceback

import psutil
import pytest

import simcore
from simcore import InputError, plugins
from simcore.models.registry import get_model
from simcore.observables import OBSERVABLES
from simcore.usercode import installed
from simcore.usercode.loaded import hash_of
from tests.support.plugins import (
    FLAT,
    FORMULA,
    WATCHER,
    flipped,
    package_installed,
    run_cell,
    write,
)

WITH_HELPER = FLAT.replace("return 500 + 100 * SIGN", "{}\n    return 500 + 100 * SIGN")
WALK = """
import simcore
SIDE = simcore.Parameter(name="L", description="Side", default=5, integer=True)

class Walk(simcore.LatticeModel):
    name = "walk"
    parameters = [SIDE, simcore.WARMUP]

    def start(self, params, rng):
        pass
"""


def mfpt(*files, model="flat"):
    result = simcore.simulate(model, plugins=files, stop={"chunks": 2})
    return round(result.estimates["mfpt"].value)


def sha256(file):
    [source] = plugins.load(file).origins
    return source.sha256


def test_an_edit_between_two_calls_counts_and_nothing_stays_in_force(tmp_path):
    file = tmp_path / "flat.py"
    assert [mfpt(write(file, text)) for text in (FLAT, flipped(FLAT), FLAT)] == [600, 400, 600]
    assert sha256(file) == hashlib.sha256(file.read_bytes()).hexdigest()
    with pytest.raises(InputError, match=r"unknown model 'flat'.*--plugin FILE.py"):
        mfpt()


@pytest.mark.parametrize(
    ("line", "helper"),
    [
        ("from signs import SIGN", "signs.py"),
        ("from .signs import SIGN", "signs.py"),
        ("from . import signs; SIGN = signs.SIGN", "signs.py"),
        ("import lib.signs; SIGN = lib.signs.SIGN", "lib/signs.py"),
        ("from lib import SIGN", "lib/__init__.py"),
        ("import workers as signs; SIGN = signs.SIGN", "workers.py"),
    ],
)
def test_neighbours_are_hashed_and_travel(line, helper, tmp_path):
    file = write(tmp_path / "flat.py", WITH_HELPER.format(line))
    write(tmp_path / helper, "SIGN = 2")
    before = sha256(file)
    assert mfpt(file) == 700
    write(tmp_path / "unrelated.py", "")
    assert sha256(file) == before
    write(tmp_path / helper, "SIGN = 3")
    loaded = plugins.load(file)
    (tmp_path / helper).unlink()
    with plugins.using(loaded):
        assert mfpt() == 800
    assert not {"signs", "lib"} & set(sys.modules)


@pytest.fixture
def signs(tmp_path):
    """The package `near` takes its SIGN from `far`, which is somewhere else on the path."""
    write(tmp_path / "one/near/__init__.py", "from far import SIGN")
    write(tmp_path / "site-packages/own.py", WITH_HELPER.format("from near import SIGN"))
    with package_installed(tmp_path / "site-packages", "[chemosweep.models]\nflat = own:Flat"):
        sys.path += [str(tmp_path / "one"), str(tmp_path / "two")]
        yield write(tmp_path / "two/far.py", "SIGN = +1")


@pytest.mark.parametrize("how", ["file", "class", "installed"])
def test_an_edit_counts_in_any_package_that_the_code_leads_to(how, signs, tmp_path):
    text = FLAT.replace("* SIGN", "* own.mean() // 100 - 500") + "import own"
    given = {"file": [write(tmp_path / "flat.py", text)], "installed": []}.get(how)
    given = [run_cell(text)["Flat"]] if given is None else given
    found = []
    for sign in "+-+":
        write(signs, f"SIGN = {sign}1")
        with plugins.using(given):
            found.append((mfpt(), hash_of(get_model("flat"))))
    assert [value for value, _ in found] == [600, 400, 600]
    assert found[0][1] == found[2][1] != found[1][1]


@pytest.mark.parametrize("how", ["file", "class"])
def test_a_worker_refuses_a_package_that_was_edited_after_the_start(how, signs, tmp_path):
    text = FLAT + "def mean():\n    import own"
    loaded = plugins.load(
        write(tmp_path / "f.py", text) if how == "file" else run_cell(text)["Flat"]
    )
    write(signs, "SIGN = -1")
    # As in a new process.
    installed.notice_edits()
    plugins._loaded.clear()
    with pytest.raises(InputError, match="the package 'own' here is not the one"):
        plugins.adopt(loaded.packed)


@pytest.mark.parametrize("ahead", [0, 10**6])
def test_a_package_that_the_user_imported_before_an_edit_is_loaded_anew(signs, monkeypatch, ahead):
    """Also if our clock is `ahead` of the file server's."""
    started, file_time = psutil.Process().create_time(), time.time
    monkeypatch.setattr(psutil.Process, "create_time", lambda _: started + ahead)
    monkeypatch.setattr(time, "time", lambda: file_time() + ahead)
    assert importlib.import_module("near").SIGN == 1
    write(signs, "SIGN = -1 ")
    assert mfpt() == 400
    write(signs, "SIGN = 3")
    assert importlib.reload(sys.modules["far"]).SIGN == 3


def test_a_module_that_only_the_running_file_can_find_is_refused(tmp_path, monkeypatch):
    helper = write(tmp_path / "far/far_signs.py", "SIGN = 2")
    file = write(tmp_path / "flat.py", f"import sys; sys.path.append({str(helper.parent)!r})")
    write(file, f"{file.read_text()}\nimport far_signs\n{FLAT}")
    monkeypatch.setattr(sys, "path", list(sys.path))
    with pytest.raises(InputError, match="edits of 'far_signs' would go unnoticed"):
        sha256(file)
    del sys.modules["far_signs"]


@pytest.mark.parametrize("name", ["simcore", "numpy", "random", "lattice", "my model.v2"])
def test_a_file_may_have_any_name_and_company(name, tmp_path):
    one = write(tmp_path / f"{name}.py", FLAT)
    other = write(tmp_path / "other" / one.name, flipped(FLAT).replace('"flat"', '"other"'))
    assert (mfpt(one, other, one), mfpt(one, other, model="other")) == (600, 400)


def test_bases_are_left_out_and_instances_stand_for_their_class(tmp_path):
    text = """
import simcore

class Base(simcore.Observable):
    def formula(self, data):
        return self.factor * data.main["mean"]

class Twice(Base):
    name, factor = "twice", 2

class Times(Base):
    def __init__(self, factor):
        self.name, self.factor = f"times_{factor}", factor

THREE, FOUR = Times(3), Times(4)
"""
    files = write(tmp_path / "times.py", text), write(tmp_path / "flat.py", FLAT)
    names = list(plugins.load(files).observables)
    found = simcore.simulate("flat", measure=names, plugins=files, stop={"chunks": 2}).estimates
    assert {name: round(found[name].value) for name in names} == {
        "times_3": 1800,
        "times_4": 2400,
        "twice": 1200,
    }


def test_a_watcher_is_refused_for_a_model_that_shows_no_steps(tmp_path):
    file = write(tmp_path / "both.py", FLAT + WATCHER)
    with pytest.raises(InputError, match="'column' has no meaning for flat"):
        simcore.simulate("flat", measure=["column"], plugins=file)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (WALK.replace(", simcore.WARMUP", ""), "add simcore.WARMUP to its `parameters`"),
        (WALK.replace("SIDE, ", ""), "lacks the parameter 'L': add Parameter(name="),
        (WALK.replace("SIDE, ", "SIDE, simcore.DENSITY, "), "add simcore.SEARCHERS"),
        (WALK.replace("default=5", "default=0.5"), "default for L that must be a whole"),
        (WALK.replace("parameters =", "params ="), "such as `parameters = ["),
        (WALK.replace('name = "walk"', ""), 'add `name = "walk"`'),
        (WALK.replace('"walk"', '"lattice"'), "the name of the built-in 'lattice'"),
        (WALK.replace("def start", "def begin"), "Walk needs the method `start`"),
        (WALK + "    measures = ['spread']", "simcore.Observable with `name = 'spread'`"),
        (WALK + "    measures = ['ordre']", "did you mean 'order'?"),
        (WALK + "    measures = 'order'", "write ['order']"),
        (WALK + "class Other(Walk): pass", "Walk in own.py and Other in own.py both have"),
        (FLAT.replace("on_lattice = True", ""), "needs `on_lattice = True`"),
        (FLAT.replace('"w"', '"k/m"'), "it must be text without '/'"),
        (FLAT.replace('"w"', '""'), "cannot call a parameter ''"),
        (FLAT.replace("default=1,", r"choices=['a', '\0'],"), r"the choice '\x00' for w"),
        (FORMULA.replace('"scaled"', '"mfpt"'), "the name of the built-in 'mfpt'"),
        (FORMULA.replace('"scaled"', '"a b"'), "letters, digits and _"),
        (FORMULA.replace('"scaled"', '"chunks"'), "results have such a column"),
        (FORMULA.replace('["mfpt"]', '["mftp"]'), "did you mean 'mfpt'?"),
        (FORMULA + "    always = True", "name it under `measure`"),
        ("import simcore", "defines no subclass"),
        ("import sys\nsys.exit(3)", "SystemExit: 3 (own.py, line 2)"),
        ("x = 1\nif x\n", 'own.py", line 2, in <module>\n    if x'),
        (FLAT + "simcore.simulate('flat', plugins=[__file__])", 'if __name__ == "__main__"'),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_an_omission_gets_advice(text, advice, tmp_path):
    with pytest.raises(InputError) as refusal:
        plugins.load(write(tmp_path / "own.py", text))
    assert (refusal.value.field, advice in refusal.value.message) == ("plugin", True), refusal.value


@pytest.mark.parametrize(
    ("body", "advice"),
    [("pass", "must return a function"), ("return lambda sites: 0 * sites", "in place")],
)
def test_a_start_that_moves_nobody_gets_advice(body, advice, tmp_path):
    with pytest.raises((TypeError, ValueError), match=advice):
        mfpt(write(tmp_path / "own.py", WALK.replace("pass", body)), model="walk")


@pytest.mark.parametrize(("source", "warned"), [("rng", 0), ("np.random.default_rng(42)", 1)])
def test_a_model_with_a_seed_of_its_own_gets_a_warning(source, warned, tmp_path):
    file = write(tmp_path / "own.py", FLAT.replace("rng.normal", f"{source}.normal"))
    warnings = simcore.simulate("flat", plugins=file).warnings
    assert sum("share their random numbers" in each for each in warnings) == warned


@pytest.mark.parametrize("given", ["missing.py", "simcore.theory", "", 3, dict])
def test_what_is_no_plug_in_is_refused(given):
    with pytest.raises(InputError, match=r"plugin: (cannot read|must be)"):
        plugins.load([given])


def test_a_mistake_shows_the_users_frames_only(tmp_path):
    file = write(tmp_path / "own.py", FLAT.replace("100 * SIGN", "100 * SING"))
    with pytest.raises(NameError) as raised:
        mfpt(file)
    names = [frame.name for frame in traceback.extract_tb(raised.tb)]
    assert names[-4:] == ["mfpt", "simulate", "search", "mean"]

    write(file, file.read_text() + "mean()")
    with pytest.raises(InputError) as refusal:
        mfpt(file)
    assert refusal.value.message.splitlines() == [
        "own.py failed to load: NameError: name 'SING' is not defined (own.py, line 9)",
        "Traceback of your code (most recent call last):",
        f'  File "{file}", line 30, in <module>',
        "    mean()",
        f'  File "{file}", line 9, in mean',
        "    return 500 + 100 * SING",
    ]


def test_an_installed_package_adds_observables_and_may_be_edited(tmp_path):
    write(tmp_path / "own/__init__.py", WITH_HELPER.format("from own.signs import SIGN") + FORMULA)
    signs = write(tmp_path / "own/signs.py", "SIGN = +1")
    entries = "[chemosweep.models]\nflat = own:Flat\n[chemosweep.observables]\nscaled = own:Scaled"
    with package_installed(tmp_path, entries):
        before = plugins.installed_hashes()
        assert (mfpt(), "scaled" in OBSERVABLES) == (600, True)
        write(signs, "SIGN = -1")
        result = simcore.simulate("flat", measure=["scaled"], stop={"chunks": 2})
        assert round(result.estimates["scaled"].value) == 800
        assert not set(before.values()) & set(plugins.installed_hashes().values())


def test_an_installed_model_gets_the_same_advice(tmp_path):
    write(tmp_path / "own.py", WALK + "    measures = ['spread']")
    with package_installed(tmp_path, "[chemosweep.models]\nwalk = own:Walk"):
        with pytest.raises(InputError, match="with `name = 'spread'`"):
            simcore.simulate("walk", measure=["spread"])
        write(tmp_path / "own.py", WALK.replace(", simcore.WARMUP", ""))
        with pytest.raises(InputError, match=r"add simcore\.WARMUP"):
            simcore.simulate("walk")


@pytest.mark.slow
def test_a_kernel_is_kept_until_anything_that_it_calls_is_edited(tmp_path):
    """numba's own cache would miss the edit, which is in another file."""
    kernel = "@numba.njit(cache=True)\ndef mean():\n    return 500 + 100 * sign()"
    text = FLAT.replace("def mean():\n    return 500 + 100 * SIGN", kernel)
    write(tmp_path / "own.py", f"import numba\nfrom signs import sign\n{text}")
    write(tmp_path / "own-1.dist-info/METADATA", "Name: own\nVersion: 1")
    write(tmp_path / "own-1.dist-info/entry_points.txt", "[chemosweep.models]\nflat = own:Flat")
    program = """
import pathlib, simcore, sys
for sign in "+-+":
    pathlib.Path("signs.py").write_text(f"import numba; sign = numba.njit(lambda: {sign}1)")
    value = simcore.simulate("flat", stop={"chunks": 2}).estimates["mfpt"].value
    print(round(value), sum(sys.modules["own"].mean.stats.cache_hits.values()))
"""
    # In a new process, since numba is then first imported by the plug-in.
    environment = {"CHEMOSWEEP_CACHE": str(tmp_path / "cache")}
    command = [sys.executable, "-c", program]
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert printed == "600 0\n400 0\n600 1\n"
