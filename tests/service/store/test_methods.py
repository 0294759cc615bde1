"""`methods` tells what was computed, which these tests see as the pool's orders."""

import re
from collections import Counter

from chemosweep.terminal.methods_text import methods_report
from chemosweep.terminal.reports import status_report
from service.store import sweeps
from simcore.models.registry import get_model
from simcore.plugins import using
from sweepspec.replies import Methods
from tests.release.schemas import restore, saved_points
from tests.support.plugins import serving, write
from tests.support.rig import Rig, bowl
from tests.support.service import Bowl, InlinePool, compute


def methods_of(rig, sweep):
    methods = Methods.from_json(rig.get(sweep, "/methods"))
    text = methods_report(methods)
    assert max(map(len, text.splitlines())) <= 80
    return methods, re.sub(r"\s+", " ", text)


def test_it_gives_the_warm_ups_and_chunks_that_ran_even_if_the_model_has_changed(lite, monkeypatch):
    spec = {
        "name": "scan",
        "model": "lattice",
        "params": {"L": 7, "beta": 1 / 3, "update": "sequential"},
        "sweep": {"density": [0.08, 0.081]},
        "stop": {"rel_error": 1e-5, "min_chunks": 32, "max_chunks": 64},
        "seed": 2**63 - 1,
    }
    sweep = lite.run(spec, pool := InlinePool(slots=16))
    ran = Counter((order.series.length, order.series.params["warmup"]) for order in pool.submitted)
    warmups = dict(ran.keys())
    assert warmups["short"] < warmups["full"]
    monkeypatch.setattr(type(get_model("lattice")), "short_warmup", lambda *_: 1)
    methods, text = methods_of(lite, sweep)
    assert {
        (name, *each.warmup.values): each.chunks for name, each in methods.lengths.items()
    } == ran
    for fact in [
        "2 points, 1 of them distinct",
        "lattice, version 1",
        "density = 0.08, 0.081",
        "L=7, N=4, beta=0.333333333333, l_p=1.33333333333",
        f"density ran as {4 / 49:.12g}",
        "Update sequential: walkers jump in turn",
        "in all 1 scout, 31 short, 32 full-length",
        f"short chunks: {warmups['short']} steps",
        f"full-length chunks: {warmups['full']} steps",
        "at most 0.001% of mfpt, within 32 to 64 chunks",
        "Seed 9223372036854775807",
        "arXiv:2409.04262",
        "has warnings for 1 point",
    ]:
        assert fact in text


def test_it_names_only_the_software_behind_the_estimates_and_needs_no_model(url):
    def pool(version):
        return InlinePool(
            run=lambda order: compute(order)._replace(software=f'{{"numba":"{version}"}}')
        )

    spec = bowl(sweep={"seed": [3, 4], "x": {"linear": [0, 1], "num": 13}}, stop={"chunks": 2})
    with Rig(url) as rig:
        with using([Bowl]):
            first = rig.run(spec, pool("old"))
            second = rig.run(spec | {"stop": {"chunks": 3}}, pool("new"))
            unrun = rig.submit(bowl(params={"x": 2}))
        assert methods_of(rig, first)[0].software == ({"numba": "old"},)
        text = methods_of(rig, second)[1]
        for fact in ("numba new numba old", "x = 13 values from 0 to 1", "Seed 3, 4", "78 full"):
            assert fact in text
        assert re.search(r"model bowl from \S.*, SHA-256 [0-9a-f]{64}", text)
        text = methods_of(rig, unrun)[1]
        assert all(fact in text for fact in ("x=2", "none so far", "only 0 of 1 point"))


def test_a_sweep_of_the_release_ran_full_chunks_in_parallel(url):
    restore("0001_unfinished", url)
    shown = saved_points("0001_unfinished")["finished"]
    with Rig(url) as rig:
        [(sweep,)] = rig.sql("SELECT id FROM sweeps WHERE name = 'finished'")
        methods, text = methods_of(rig, sweep)
    assert {name: each.chunks for name, each in methods.lengths.items()} == {"full": 6}
    assert {*methods.lengths["full"].warmup.values} == {each["params"]["warmup"] for each in shown}
    assert "Update parallel" in text
    assert "Software chemosweep test" in text


def test_a_warm_up_that_is_skipped_is_not_claimed(lite):
    spec = {"model": "lattice", "params": {"L": 6, "warmup": 50}, "stop": {"chunks": 1}}
    text = methods_of(lite, lite.run(spec | {"sweep": {"beta": [0, 1]}}))[1]
    assert "Warm-up full-length chunks: 50 steps none at 1 point, whose starting" in text


def test_what_ran_where_a_listed_point_leaves_a_value_out_is_named(lite):
    text = methods_of(lite, lite.run(bowl(points=[{"x": 1, "seed": 4}, {"y": 2}])))[1]
    for fact in ("x=1, seed=4 y=2 Param", "x is one of 0, 1 y is one of 0, 2", "Seed 0, 4"):
        assert fact in text


def test_listed_points_keep_the_values_together_that_ran_together(lite):
    rows = [{"L": 10, "alpha_c": 0.5, "density": 0.1}, {"L": 6, "alpha_c": 0.7, "density": 0.5}]
    spec = {"model": "lattice", "points": rows, "sweep": {"l_p": [2, 3]}, "stop": {"chunks": 1}}
    methods, text = methods_of(lite, lite.run(spec))
    listed = "L=10, alpha_c=0.5, density=0.1 L=6, alpha_c=0.7, density=0.5"
    assert f"l_p = 2, 3 each at 2 listed points: {listed} Parameters" in text
    assert "N is one of 10, 18" in text
    assert "L, alpha_c, density (2 listed points) × l_p (2)" in status_report(methods.sweep)


def test_a_long_list_of_points_is_summed_up_without_pairs(lite):
    sweep = lite.submit(bowl(points=[{"x": x, "y": 1 - x % 2} for x in range(41)]))
    listed = f"41 listed points, which `chemosweep results {sweep}` shows:"
    summary = "x is one of 41 values from 0 to 40 y is one of 0, 1"
    assert f"{listed} {summary}" in methods_of(lite, sweep)[1]


def test_the_density_that_ran_in_a_users_model_is_known_without_it(lite, tmp_path):
    code = "import simcore\nclass Own(simcore.ChemotacticModel):\n    name = 'own'\n"
    spec = {"model": "own", "params": {"L": 6, "density": 0.1}, "stop": {"chunks": 1}}
    routes = ("", "/series", "/points/0/curves/survival", "/methods")

    def shown():
        return [lite.points(sweep), *(lite.get(sweep, route) for route in routes)]

    with serving(write(tmp_path / "own.py", code)):
        sweep = lite.run(spec)
        before = shown()
    sweeps._specs = sweeps._Cache()
    assert shown() == before
    assert before[0][0]["ran"] == {"density": 4 / 36, "N": 4}
    assert before[3]["on_lattice"] is True
