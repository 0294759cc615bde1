"""Edited code never meets stored chunks, and results outlive their code."""

import pytest

from chemosweep.plots.labels import label
from simcore.sampling.series import VersionMismatch
from sweepspec.replies import Sweep
from tests.release.at_a255bef import RELEASE, stored
from tests.release.comparing import INSTALLED
from tests.support.plugins import FLAT, FORMULA, WATCHER, flipped, package_installed, serving, write
from tests.support.rig import Rig, assert_as_simulated
from tests.support.service import InlinePool

SPEC = {"model": "flat", "stop": {"chunks": 2}}
WALKERS = {"model": "lattice", "params": {"L": 5}, "stop": {"chunks": 2}}


@pytest.fixture
def rig(tmp_path):
    with Rig(f"sqlite:///{tmp_path}/sweeps.db") as rig:
        yield rig


def run(rig, spec, name="mfpt"):
    """As `chemosweep run`: the value, and how many runs had to be computed."""
    pool = InlinePool(slots=8)
    scheduler = rig.scheduler(pool)
    sweep = rig.api.post("/v1/sweeps?reuse=true", json=spec).raise_for_status().json()["id"]
    [point] = rig.finish(scheduler, sweep)
    scheduler.close()
    return point["estimates"][name]["value"], len(pool.submitted)


def test_a_flipped_sign_gives_the_new_answer_and_the_old_code_its_chunks(rig, tmp_path):
    found = []
    for text in (FLAT, flipped(FLAT), FLAT):
        with serving(write(tmp_path / "flat.py", text)):
            value, computed = run(rig, SPEC | {"name": str(len(found))})
        found.append((round(value), computed))
    # Two chunks, and the check of `rng`.
    assert found == [(600, 3), (400, 3), (600, 0)]


def test_an_edited_watcher_gets_new_runs_and_an_edited_formula_needs_none(rig, tmp_path):
    def measured(text, name):
        with serving(write(tmp_path / "own.py", text)):
            return run(rig, WALKERS | {"measure": [name]}, name)

    column, computed = measured(WATCHER, "column")
    assert computed == 2
    assert measured(WATCHER.replace("+ 0", "+ 7"), "column") == (pytest.approx(column + 7), 2)
    mfpt, computed = run(rig, WALKERS)
    assert computed == 0
    assert measured(FORMULA, "scaled") == (2 * mfpt, 0)
    assert measured(FORMULA.replace("2 *", "4 *"), "scaled") == (4 * mfpt, 0)


def test_a_users_observable_serves_stop_and_goal(rig, tmp_path):
    stop = {"abs_error": {"scaled": 0.01}, "min_chunks": 4}
    spec = SPEC | {"sweep": {"w": [1, 2]}, "measure": ["scaled"], "stop": stop}
    with serving(write(tmp_path / "flat.py", FLAT + FORMULA)):
        assert_as_simulated(rig.points(rig.run(spec)), spec)
        sweep = rig.run(spec | {"goal": {"minimize": "scaled"}})
    [best] = rig.get(sweep, "/optimum")["optima"]
    assert (best["point"]["coords"], round(best["value"])) == ({"w": 2}, 600)


def test_a_sweep_goes_on_only_with_its_code_and_is_read_without(rig, tmp_path):
    file = write(tmp_path / "flat.py", FLAT + FORMULA)
    with serving(file):
        done = rig.run(SPEC | {"measure": ["scaled"]})
        queued = rig.submit(SPEC | {"seed": 1})
        points, exported = rig.points(done), rig.api.get(f"/v1/sweeps/{done}/results?format=csv")
    assert "with --plugin flat.py" in rig.patch(done, stop={"chunks": 4}).json()["detail"]
    assert rig.points(done) == points
    assert rig.api.get(f"/v1/sweeps/{done}/results?format=csv").text == exported.text
    sweep = Sweep.from_json(rig.get(done))
    assert [(each.name, each.origin) for each in sweep.sources] == [
        ("flat", "flat.py"),
        ("scaled", "flat.py"),
    ]
    assert (label("w", sweep), label("mfpt", sweep)) == ("$W_0$ (sites)", r"$\bar{T}$ (steps)")

    with serving(write(file, flipped(FLAT))):
        pool = InlinePool()
        scheduler = rig.scheduler(pool)
        rig.finish(scheduler, queued)
        assert "whose code has changed since" in rig.get(queued)["error"]
        assert (rig.act(queued, "resume").status_code, pool.submitted) == (409, [])
    with serving(write(file, FLAT + FORMULA)):
        rig.act(queued, "resume").raise_for_status()
        assert round(rig.finish(scheduler, queued)[0]["estimates"]["mfpt"]["value"]) == 600


def test_a_command_leaves_anothers_plug_in_sweep_to_it(rig, tmp_path):
    with serving(file := write(tmp_path / "flat.py", FLAT)):
        sweep = rig.submit(SPEC)
    leader, owner = rig.scheduler(wanted=()), rig.scheduler(wanted=[sweep])
    for scheduler in (leader, owner, leader):
        rig.turn(scheduler, 2)
    assert (rig.state(sweep), leader.leadership.leads) == ("queued", False)
    with serving(file):
        assert rig.finish(owner, sweep)[0]["state"] == "done"


def test_an_idempotency_key_never_gives_the_old_codes_sweep(rig, tmp_path):
    codes = []
    for text in (FLAT, FLAT, flipped(FLAT)):
        with serving(write(tmp_path / "flat.py", text)):
            reply = rig.api.post("/v1/sweeps", json=SPEC, headers={"Idempotency-Key": "a"})
        codes.append(reply.status_code)
    assert codes == [201, 201, 409]


def test_a_worker_with_other_code_computes_nothing(rig, tmp_path):
    with serving(file := write(tmp_path / "flat.py", FLAT)):
        rig.run(SPEC, pool := InlinePool())
    with serving(write(file, flipped(FLAT))), pytest.raises(VersionMismatch, match="edited"):
        pool.submitted[0].series.run(0)


def test_a_mistake_in_a_formula_or_a_check_shows_its_line(rig, tmp_path):
    checking = (
        "    def complete(self, params):\n        return params if params['w'] else {}['a']\n"
    )
    with serving(write(tmp_path / "own.py", FLAT + checking + FORMULA.replace("2 *", "TWO *"))):
        [point] = rig.points(rig.run(SPEC | {"measure": ["scaled"]}))
        refused = rig.api.post("/v1/sweeps", json=SPEC | {"params": {"w": 0}})
    assert point["error"].endswith('in formula\n    return TWO * data["mfpt"]')
    assert refused.json()["field"] == "plugin"
    assert "KeyError: 'a' (own.py, line 31)" in refused.json()["detail"]


@pytest.mark.parametrize("key", ["model", "measure", "plugin", "plugins"])
def test_a_request_chooses_no_code(key, rig, tmp_path, monkeypatch):
    file = write(tmp_path / "own.py", f"open({str(tmp_path / 'ran')!r}, 'w').close()\n{FLAT}")
    monkeypatch.syspath_prepend(tmp_path)
    for name in (str(file), "own", "own:Flat", "own.Flat"):
        assert rig.api.post("/v1/sweeps", json=WALKERS | {key: name}).status_code == 422
    assert not (tmp_path / "ran").exists()


def test_the_releases_chunks_count_until_their_package_is_edited(tmp_path):
    spec = stored.POINTS["direct"] | {"stop": {"chunks": 3}}
    file = write(tmp_path / "own_models.py", (INSTALLED / "own_models.py").read_text())
    with (
        package_installed(tmp_path, "[chemosweep.models]\ndirect = own_models:Direct"),
        Rig(RELEASE.restore(tmp_path / "stored.db")) as rig,
    ):
        [(old,)] = rig.sql("SELECT id FROM sweeps WHERE name = 'direct'")
        rig.patch(old, stop={"chunks": 3}).raise_for_status()
        scheduler = rig.scheduler(pool := InlinePool())
        [point] = rig.finish(scheduler, old)
        scheduler.close()
        made = [order.number for order in pool.submitted if order.series.role == "main"]
        assert (point["chunks"], made) == (3, [2])
        before, computed = run(rig, spec)
        assert computed == 0

        write(file, file.read_text().replace("mean += 0.01", "mean += 1000"))
        with serving():
            assert run(rig, spec)[0] == pytest.approx(before + 1000, abs=0.1)
            assert "whose code has changed" in rig.patch(old, stop={"chunks": 4}).json()["detail"]
