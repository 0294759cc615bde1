"""Variants of the disks as a user runs them: exact results, references and mistakes."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.special import i0

import simcore
from simcore import ChemotacticDisks, InputError, MeanOf, Observable, Parameter, simulate
from simcore.models.disks import ABP
from tests.support.lattice import deviation
from tests.support.plugins import package_installed, run_cell, write

FREE = {"L": 16, "N": 4, "stiffness": 0}


class Landscape(ChemotacticDisks):
    name = "landscape"

    def speed(self, disk, params):
        return params["l_p"] * math.exp(-1.5 * math.cos(2 * math.pi * disk.x / params["L"]))


class Waves(Observable):
    name = "waves"

    def watch(self, window):
        def cosines(block):
            return np.cos(2 * np.pi / window.box * block.positions(slice(None))[..., 0])

        return MeanOf("waves", cosines)

    def formula(self, data):
        return data.main["waves"]


class TwoSpeeds(ChemotacticDisks):
    name = "two_speeds"
    targets_alike = True

    def initial_state(self, params, rng):
        # It fails for a single disk, as the reference runs must not ask for.
        return {"pace": np.repeat([0.25, 1.75], params["N"] // 2)}

    def speed(self, disk, params):
        return params["l_p"] * disk.pace


@pytest.fixture(scope="module")
def in_landscape():
    measure = ["speedup", "waves"]
    return simulate(Landscape, FREE, measure=measure, plugins=Waves, stop={"chunks": 48})


def test_a_speed_that_depends_on_place_gives_a_density_of_its_inverse(in_landscape):
    x = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    density = np.exp(1.5 * np.cos(x))
    waves = in_landscape.estimates["waves"]
    assert deviation(waves, np.average(np.cos(x), weights=density)) < 4
    assert waves.stderr < 0.01


def test_the_persistence_length_follows_the_mean_speed(in_landscape):
    assert deviation(in_landscape.estimates["l_p_eff"], 5 / i0(1.5)) < 4


def test_free_disks_with_a_preferred_place_gain_nothing(in_landscape):
    assert deviation(in_landscape.estimates["speedup"], 0) < 4
    assert in_landscape.estimates["speedup"].stderr < 0.03
    assert not in_landscape.warnings


def test_the_probes_sample_every_phase_of_stripes():
    params = Landscape().resolve({"L": 40})
    count = Landscape()._dynamics(params, np.random.default_rng(0)).window(1).probes_per_side
    stripes = np.arange(1, 21)[:, None]
    assert abs(np.cos(2 * np.pi * stripes * np.arange(count) / count).mean(axis=1)).max() < 1e-9


def test_free_disks_of_two_speeds_gain_nothing_and_search_as_two_lone_kinds_do():
    result = simulate(TwoSpeeds, FREE, measure=["speedup"], stop={"chunks": 48})
    assert deviation(result.estimates["speedup"], 0) < 4
    assert not result.warnings
    times = np.linspace(0, 200, 4001)
    slow, fast = (
        np.interp(times, curve.x, curve.value)
        for l_p in (1.25, 8.75)
        for curve in [
            simulate("abp", {"L": 16, "l_p": l_p}, stop={"chunks": 200}).curves["survival"]
        ]
    )
    expected = np.trapezoid(slow**2 * fast**2, times)
    assert deviation(result.estimates["mfpt_independent"], expected, 0.005 * expected) < 4


def test_a_long_run_logs_the_headings_of_both_species():
    class Spinning(ChemotacticDisks):
        name = "spinning"

        def initial_state(self, params, rng):
            return {"spin": np.arange(params["N"]) >= 4}

        def torque(self, disk, params):
            return 3.0 * disk.spin

    model, request = Spinning(), simcore.Request(persistence=True)
    params = model.resolve({"L": 20, "N": 40, "stiffness": 0})
    with pytest.MonkeyPatch.context() as patched:
        patched.setattr("simcore.observables.l_p_eff._MOST_SAMPLES", 2000)
        runs = [model.search(params, np.random.default_rng(seed), request) for seed in range(30)]
    time, values = 10 * runs[0].orientation_tick, np.array([run.orientation[10] for run in runs])
    exact = math.exp(-time) * (0.1 + 0.9 * math.cos(3 * time))
    assert abs(values.mean() - exact) < 4 * values.std() / math.sqrt(29) < 0.2


def test_each_separate_box_has_only_its_own_disks_field():
    class Unsaid(ChemotacticDisks):
        name = "unsaid"
        searchers_alike = False

    given = {"L": 16, "N": 6, "beta": 300, "D_c": 0.3, "alpha_c": 0.3}
    boxes, power = (
        simulate(model, given, measure=["speedup"], stop={"chunks": 16}).estimates
        for model in (Unsaid, "abp")
    )
    lone = power["mfpt_independent"]
    assert deviation(boxes["mfpt_independent"], lone.value, lone.stderr) < 4
    assert deviation(boxes["speedup"], 0) > 4


def variant(**members):
    members = {"name": "mine", "parameters": ABP.parameters, **members}
    return type("Mine", (ChemotacticDisks,), members)


def test_shortcuts_lapse_with_a_hook_until_they_are_declared():
    def speed(self, disk, params):
        return params["l_p"]

    plain = variant(speed=speed)()
    declared = variant(
        speed=speed, targets_alike=True, searchers_alike=True, settles_quickly=True
    )()
    params = ABP.resolve({"N": 9})
    assert plain.resolve({"N": 9}) == params
    assert plain.apart(params) is not None
    assert plain.short_warmup(params) is None
    assert declared.apart(params) is None
    assert declared.short_warmup(params) == ABP.short_warmup(params) is not None
    assert declared.free(params, 7) == (ABP, ABP.resolve({"N": 9, "l_p": 7, "stiffness": 50}))
    with pytest.raises(InputError, match="differ in their `initial_state`"):
        simulate(TwoSpeeds, FREE, measure=["mfpt_split"])


@pytest.mark.parametrize("factor", [0.1, 6])
def test_a_run_is_planned_as_that_of_abp_with_the_hooks_speed_and_coupling(factor):
    model = variant(
        speed=lambda self, disk, params: factor * params["l_p"],
        torque=lambda self, disk, params: -3000 * disk.slope_left,
    )()
    given = {"L": 60, "N": 200, "alpha_c": 0.1}
    ours, theirs = model.resolve(given), ABP.resolve(given | {"l_p": 5 * factor, "beta": 3000})
    assert ours | {"l_p": 5 * factor, "beta": 3000} == theirs
    assert model._timing(ours, simcore.Request()) == ABP._timing(theirs, simcore.Request())
    assert model.onset_runs(ours)[1]["warmup"] == ABP.onset_runs(theirs)[1]["warmup"]


def test_the_typical_speed_is_the_mean_over_time_and_disks():
    typical, top = Landscape().speed_range(Landscape().resolve(FREE))
    assert (typical, top) == pytest.approx((5 / i0(1.5), 5 * math.exp(1.5)), rel=0.05)
    half_passive = variant(
        initial_state=lambda self, params, rng: {"active": np.arange(params["N"]) < 50},
        speed=lambda self, disk, params: 8 * disk.active,
    )()
    assert half_passive.speed_range(ABP.resolve({"N": 100})) == pytest.approx((4, 8), rel=0.05)


def test_the_step_and_the_warmup_follow_the_state_and_the_place():
    def evolve(self, disk, rate, params):
        rate.quick, rate.slow = -200 * disk.quick, (disk.quick - disk.slow) / 300

    remembering = variant(initial_state=lambda *_: {"quick": 1, "slow": 0}, evolve=evolve)()
    params = remembering.resolve({"L": 20, "N": 9})
    assert 200 * params["time_step"] < 0.3
    assert params["warmup"] >= 5 * 300
    # The density's longest wave decays at the rate D·k², with D = v²/2.
    rate = (5 / i0(1.5)) ** 2 / 2 * (2 * np.pi / 400) ** 2
    assert Landscape().resolve({"L": 400, "N": 10_000})["warmup"] > 5 / rate
    lined_up = variant(initial_state=lambda *_: {"x": 0})()
    assert lined_up.resolve({"L": 400, "N": 10_000})["warmup"] > 5 / (rate * i0(1.5) ** 2)


@simcore.kernel
def saturated(disk):
    return disk.c / (1 + disk.c)


def test_the_field_is_kept_only_if_a_hook_or_its_helper_names_it():
    model = variant(speed=lambda self, disk, params: 5 + saturated(disk))()
    assert model.senses_field(model.resolve({}))
    assert "grows for ever" in model.warnings(model.resolve({"alpha_c": 0}))[0]
    assert not Landscape().senses_field(Landscape().resolve({}))


def test_no_declaration_blinds_a_hook_or_outlives_it():
    declared = variant(
        speed=lambda self, disk, params: 5 + params["beta"] * disk.c,
        senses_field=lambda self, params: params["beta"] != 0,
        settles_quickly=True,
    )
    params = ABP.resolve({"N": 9})

    def has_field(kind):
        return kind()._dynamics(params, np.random.default_rng(0)).field is not None

    assert not has_field(declared)
    assert declared().short_warmup(params) is not None
    # No disk of the survey meets so much chemical.
    heir = type("Heir", (declared,), {"torque": lambda self, disk, params: 1.0 * (disk.c > 9)})
    assert has_field(heir)
    assert heir().short_warmup(params) is None

    def smell(self, disk, rate, params):
        rate.age = disk.c

    for members in (
        {"speed": lambda self, disk, params: -math.log(disk.c)},
        {"torque": lambda self, disk, params: disk.dc_dx},
        {"pair_force": lambda self, r, disk, other, params: other.c, "pair_range": lambda *_: 4},
        {**AGEING, "evolve": smell},
    ):
        model = variant(**members, senses_field=lambda *_: False)()
        assert model._has_field(params), members


def test_a_random_state_is_planned_for_also_with_one_disk():
    model = variant(
        initial_state=lambda self, params, rng: {"pace": rng.uniform(0, 40, params["N"])},
        speed=lambda self, disk, params: disk.pace,
    )()
    assert model.speed_range(model.resolve({})) == pytest.approx((20, 40), rel=0.15)


def test_a_search_from_a_nest_is_planned_for_its_crowd_and_for_an_empty_field():
    def speed(self, disk, params):
        return 5 * math.exp(params["beta"] * disk.c)

    def speeds(**given):
        model = variant(speed=speed)()
        return model.speed_range(model.resolve({"N": 8, "alpha_c": 0.03, **given}))

    steady, nest = speeds(beta=20), speeds(beta=20, start="nest")
    assert nest[0] == 5 < steady[0]
    assert nest[1] > 2 * steady[1]
    assert 0.5 < speeds(beta=-20, start="nest")[0] / speeds(beta=-20)[0] <= 1


def test_the_step_allows_for_attractions_that_add_up_in_a_cluster():
    model = variant(pair_force=lambda self, r, disk, other, params: -20, pair_range=lambda *_: 5)()
    params = model.resolve({"L": 12, "N": 12})
    path = model._dynamics(params, np.random.default_rng(0)).advance(2000)
    apart = (path[-1][:, None] - path[-1] + 6) % 12 - 6
    assert ((np.linalg.norm(apart, axis=2) < 2).sum(axis=1) > 1).all()


def test_a_hook_reads_words_and_whole_numbers():
    added = (
        Parameter(name="gait", description="", choices=("walk", "run"), default="run"),
        Parameter(name="gear", description="", integer=True, default=2),
    )
    model = variant(
        parameters=(*ChemotacticDisks.parameters, *added),
        speed=lambda self, disk, params: (
            (1.0, 2.0, 3.0)[params["gear"]] + (params["gait"] == "run")
        ),
    )
    paths = simcore.snapshot(model, {"L": 20}, trail=2).paths
    moves = (np.diff(paths, axis=0) + 10) % 20 - 10
    assert np.linalg.norm(moves, axis=2).sum() == pytest.approx(4 * 2)


def clock(self, disk, rate, params):
    rate.age = 1


def reversing(self, disk, rate, params):
    if disk.age > 9:
        disk.angle += math.pi


AGEING = {"initial_state": lambda *_: {"age": 0}, "evolve": clock}


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"speed": lambda self, disk, params: disk.conc}, r"Mine.speed fails .*conc.* disk.x, .y"),
        ({"speed": lambda self, disk, params: params["kapa"]}, "Mine.speed fails .*kapa"),
        ({"torque": lambda self, disk, params: self.spin}, "Mine.torque fails .*cannot use self"),
        ({"torque": lambda self, disk: 0}, "Mine.torque fails .*2 positional arguments"),
        ({"speed": lambda self, disk, params: None}, "Mine.speed must return one real number"),
        ({"torque": lambda self, disk, params: np.nan}, "Mine.torque gives nan for every disk"),
        ({"pair_force": lambda *_: 1.0}, "Mine.pair_force needs `pair_range`"),
        ({"pair_force": lambda *_: 1.0, "pair_range": lambda *_: -1}, "must return a distance"),
        ({**AGEING, "evolve": reversing}, "Mine.evolve cannot set `angle`"),
        ({"speed": staticmethod(lambda disk, params: 1)}, "plain method .* not a staticmethod"),
        ({"speed": 3.0}, "Mine.speed must be a plain method .* not a float"),
        ({"speed": lambda self, disk, params: params["density"]}, r"params\[name\] for L, N, l_p"),
        ({"evolve": clock}, "Mine.evolve needs a state"),
        ({**AGEING, "evolve": lambda *_: 1.0}, "Mine.evolve must set the members of `rate`"),
        ({**AGEING, "initial_state": lambda *_: [0]}, "must return a dict"),
        ({**AGEING, "initial_state": lambda *_: {"c": 0}}, "cannot use the name 'c'"),
        ({**AGEING, "initial_state": lambda *_: {"size": 0}}, "cannot use the name 'size'"),
        ({**AGEING, "initial_state": lambda *_: {"age": [0, 1]}}, "or N = 4 of them"),
        ({"speed_range": lambda *_: (2, 1)}, r"Mine.speed_range must return \(typical, top\)"),
    ],
)
def test_a_mistake_is_refused_when_the_point_is_checked(members, words):
    with pytest.raises(InputError, match=words):
        variant(**members)().resolve(FREE)


def plain_helper(x):
    return x


def refusing(self, disk, params):
    if disk.age > 1:
        raise ValueError("too old")
    return 0.0


@pytest.mark.parametrize(
    ("members", "words"),
    [
        (
            {"speed": lambda self, disk, params: plain_helper(5)},
            r"Mine.speed does not compile: .*plain_helper.*test_abp.py, line \d+.*simcore.kernel",
        ),
        (
            {**AGEING, "torque": lambda self, disk, params: np.sqrt(1 - disk.age)},
            r"Mine.torque gave nan at t = 1.* for a disk with x = .*, age = 1",
        ),
        ({**AGEING, "torque": refusing}, "too old"),
        (
            {**AGEING, "speed": lambda self, disk, params: 5 + 10 * disk.age},
            "Mine.speed gave 20.* follows no more than 20: .* define `speed_range`",
        ),
        (
            {**AGEING, "torque": lambda self, disk, params: disk.age},
            "Mine.torque averages .* give a smaller time_step",
        ),
    ],
)
def test_a_mistake_that_shows_only_in_a_run_names_its_hook(members, words):
    with pytest.raises((TypeError, ValueError, FloatingPointError), match=words):
        simulate(variant(**members), FREE, stop={"chunks": 1})


def test_disks_that_are_far_slower_than_planned_get_a_warning_or_a_bound():
    floor = Parameter(name="floor", description="", default=0)
    model = variant(
        parameters=(*ABP.parameters, floor),
        speed=lambda self, disk, params: 5.0 if disk.age < 1 else params["floor"],
        **AGEING,
    )

    def result(**given):
        return simulate(model, FREE | given, stop={"chunks": 2})

    assert result(floor=0).estimates["mfpt"].bound == "lower"
    assert any("shorter than one search" in each for each in result(floor=0.8).warnings)
    assert not any("shorter than" in each for each in result(floor=0.8, warmup=500).warnings)


PLUGIN = """
import simcore
from pace import PACE

class Paced(simcore.ChemotacticDisks):
    name = "paced"

    def speed(self, disk, params):
        return PACE
"""
MEASURING = """
import numpy, simcore
from numba.core import event
with event.install_recorder("numba:compile") as compilations:
    paths = simcore.snapshot("paced", {"L": 40}, trail=1, plugins="paced.py").paths
print(numpy.linalg.norm((paths[1] - paths[0] + 20) % 40 - 20) / 0.05, len(compilations.buffer))
"""


def test_a_hooks_kernel_is_kept_until_an_edit(tmp_path):
    (tmp_path / "paced.py").write_text(PLUGIN)
    # The hash of the code cannot see this file.
    (tmp_path / "pace.py").write_text(f"PACE = float(open({str(tmp_path / 'pace')!r}).read())")

    def speed_and_compilations(pace):
        (tmp_path / "pace").write_text(str(pace))
        command = [sys.executable, "-c", MEASURING]
        return map(float, subprocess.check_output(command, cwd=tmp_path, text=True).split())

    (first, compiled), (again, kept), (edited, _) = map(speed_and_compilations, (2, 2, 3))
    assert (first, again, edited) == pytest.approx((2, 2, 3))
    assert compiled > kept == 0


def speed_of(model):
    paths = simcore.snapshot(model, {"L": 40}, trail=1).paths
    return np.linalg.norm((paths[1] - paths[0] + 20) % 40 - 20) / 0.05


def test_a_notebooks_hook_follows_an_edit_of_its_constant():
    notebook = run_cell(PLUGIN.replace("from pace import PACE", "PACE = 2"))
    first = speed_of(notebook["Paced"])
    run_cell("PACE = 3", notebook)
    assert (first, speed_of(notebook["Paced"])) == pytest.approx((2, 3))


def test_an_installed_hook_follows_an_edit_of_its_file(tmp_path):
    file = write(tmp_path / "own_paced.py", PLUGIN.replace("from pace import PACE", "PACE = 2"))
    with package_installed(tmp_path, "[chemosweep.models]\npaced = own_paced:Paced"):
        first = speed_of("paced")
        file.write_text(file.read_text().replace("PACE = 2", "PACE = 3.0"))
        assert (first, speed_of("paced")) == pytest.approx((2, 3))
