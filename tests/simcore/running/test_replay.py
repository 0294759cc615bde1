"""The field that watchers read, against exact results and plain slow fields."""

import math
import tracemalloc
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore import (
    SEARCHERS,
    START,
    UPDATE,
    WARMUP,
    ChemotacticDisks,
    ChemotacticModel,
    InputError,
    LatticeModel,
    MeanOf,
    Observable,
    Request,
    Watcher,
    parts,
)
from simcore.models.disks import ABP
from simcore.models.lattice import LATTICE, SNAKE
from simcore.models.lattice.chemotactic import chemistry_of
from simcore.models.lattice.field.plan import HistoryPlan, plan_for_watchers
from simcore.models.lattice.parameters import SIDE
from simcore.models.lattice.replays import free_past
from simcore.models.lattice.walkers.state import scatter_walkers
from simcore.observables import BUILT_IN
from simcore.sampling.tallies import encode_tally
from tests.support import manual
from tests.support.disks import on_square_grid
from tests.support.lattice import STEPS, ExactField, deviation, no_flux_propagator
from tests.support.watching import Landing


class Film(Watcher):
    """Keeps all steps of one run, and the field by the step of its frame."""

    def __init__(self):
        self.positions, self.directions, self.fields = [], [], {}

    def see(self, block):
        assert block.start == len(self.positions)
        steps = block.start + np.arange(len(block.positions(slice(None))))[block.frames]
        self.fields |= dict(zip(steps.tolist(), block.fields().copy(), strict=True))
        self.positions += list(block.positions(slice(None)).copy())
        self.directions += list(block.directions(slice(None)).copy())

    def sums(self, passage):
        return {}

    def sites(self, side):
        return (np.array(self.positions) @ [side, 1]).astype(int)


class Filming(Observable):
    name, reads_field = "film", True

    def __init__(self):
        self.films = []

    def watch(self, window):
        self.films.append(Film())
        return self.films[-1]

    def formula(self, data):
        return 0.0


def filmed(model, given, length="short"):
    """The parameters and the first film. The run's other measurements must keep their bits."""
    params, filming = model.resolve(given), Filming()
    with (
        mock.patch.dict(BUILT_IN, film=filming),
        mock.patch("simcore.models.lattice.schedule._VISITS_IN_BATCH", 50_000),
        mock.patch("simcore.models.lattice.schedule._FEWEST_RUNS_IF_SOME_ARE_SLOW", 1),
        mock.patch("simcore.models.disks.schedule._DISK_STEPS_IN_BATCH", 20_000),
    ):
        plain, watched = (
            model.search(params, np.random.default_rng(0), Request.watching(names, length=length))
            for names in (["polarization"], ["polarization", "film"])
        )
    assert encode_tally({"main": plain}) == encode_tally({"main": watched})
    assert filming.films[0].fields
    return params, filming.films[0]


def worst_error(params, film):
    side, sites, now, worst = params["L"], film.sites(params["L"]), 0, 0.0
    exact = ExactField(side, params["D_c"], params["alpha_c"])
    for step, field in film.fields.items():
        exact.follow(sites[now:step])
        now, worst = step, max(worst, abs(field - exact.variation() - exact.mean).max())
        total = params["N"] * np.exp(-params["alpha_c"] * np.arange(1, step + 1)).sum()
        assert field.sum() == pytest.approx(total, rel=1e-12, abs=0)
        assert field.min() >= 0
    return worst / math.exp(-params["alpha_c"])


@pytest.mark.parametrize(
    ("given", "method"),
    [
        ({"L": 20, "N": 30, "beta": 30, "update": "sequential"}, "grid"),
        ({"L": 20, "N": 30, "alpha_c": 0}, "grid"),
        ({"L": 20, "N": 30, "beta": 1e-9, "alpha_c": 12}, "grid"),
        ({"L": 48, "N": 8, "beta": 50, "D_c": 1e-4, "alpha_c": 1e-4}, "patches"),
        ({"L": 48, "N": 1, "D_c": 1e-4, "alpha_c": 1e-4}, "patches"),
        ({"L": 40, "N": 1, "beta": 30, "D_c": 0.5}, "history"),
    ],
    ids=str,
)
def test_each_method_gives_the_papers_field_from_a_nest(given, method):
    params, film = filmed(LATTICE, {**given, "start": "nest"})
    plan = plan_for_watchers(chemistry_of(params))
    is_history = isinstance(plan, HistoryPlan)
    assert method == ("history" if is_history else "patches" if plan.radius else "grid")
    assert not film.fields[0].any()
    assert worst_error(params, film) < 1e-6


@settings(max_examples=15)
@given(
    side=st.integers(3, 12),
    walkers=st.integers(1, 9),
    beta=st.sampled_from([0, -0.5, 20]),
    diffusion=st.sampled_from([0, 1e-3, 0.3, 40]),
    decay=st.sampled_from([0, 1e-3, 0.2]),
    most_frames=st.integers(1, 5),
)
def test_blocks_may_be_cut_anywhere(side, walkers, beta, diffusion, decay, most_frames):
    given = {"L": side, "N": walkers, "beta": beta, "D_c": diffusion, "alpha_c": decay}
    with mock.patch("simcore.running.replay._BLOCK_BYTES", 8 * side**2 * most_frames):
        params, film = filmed(LATTICE, {**given, "start": "uniform"})
    assert worst_error(params, film) < 1e-6
    assert len(set(np.diff([*film.fields]))) <= 1


@pytest.mark.parametrize("beta", [0, 30])
def test_a_steady_field_is_that_of_the_last_steps(beta):
    given = {"L": 10, "N": 4, "beta": beta, "D_c": 0.2, "alpha_c": 0.3}
    params, film = filmed(LATTICE, given, "full")
    step, exact = max(film.fields), ExactField(10, 0.2, 0.3)
    exact.follow(film.sites(10)[:step])
    np.testing.assert_allclose(film.fields[step], exact.variation() + exact.mean, atol=1e-6)
    assert film.fields[0].sum() == pytest.approx(4 / math.expm1(params["alpha_c"]))


class Moments(Observable):
    name, reads_field = "variance", True

    def watch(self, window):
        return MeanOf("variance", lambda block: block.fields().var(axis=(1, 2)))

    def formula(self, data):
        return data.main["variance"]


class Amount(Observable):
    name, reads_field = "amount", True

    def watch(self, window):
        return MeanOf("amount", lambda block: block.fields().mean(axis=(1, 2)) * window.box**2)

    def formula(self, data):
        return data.main["amount"]


def test_free_walkers_have_a_steady_field_although_they_skip_the_warmup():
    """The memory is far longer than a window, and the walkers' steps are independent."""
    side, walkers, diffusion, decay = 8, 200, 1e-4, 1e-3
    given = {"L": side, "N": walkers, "D_c": diffusion, "alpha_c": decay}
    options = {"measure": ["variance", "amount"], "plugins": [Moments, Amount]}
    estimates = simcore.simulate("lattice", given, stop={"chunks": 32}, **options).estimates
    waves = np.cos(2 * np.pi * np.arange(side) / side)
    moving = np.add.outer(waves, waves).ravel()[1:] / 2
    left = np.exp(-decay - 4 * diffusion * (1 - moving))
    modes = left**2 / (1 - left**2) * (1 + left * moving) / (1 - left * moving)
    exact = walkers * modes.sum() / side**4
    assert deviation(estimates["variance"], exact) < 4 < deviation(estimates["variance"], exact / 2)
    assert estimates["amount"].value == pytest.approx(walkers / math.expm1(decay))


def test_the_manuals_price_on_the_chemical_meets_the_sum_over_modes(tmp_path):
    blocks = manual.blocks(manual.ROOT / "docs/own-observable.md")
    file = tmp_path / "exposure.py"
    file.write_text(next(each.code for each in blocks if each.file == file.name))
    given, options = {"L": 9, "N": 3, "D_c": 0.2, "alpha_c": 0.3}, {"stop": {"chunks": 32}}
    result = simcore.simulate("lattice", given, measure=["exposed_search"], plugins=file, **options)
    waves = np.cos(2 * np.pi * np.arange(9) / 9)
    moving = np.add.outer(waves, waves) / 2
    left = np.exp(-0.3 - 4 * 0.2 * (1 - moving)) * moving
    own, others = np.mean(left / (1 - left)), 2 / 81 / math.expm1(0.3)
    priced, cost = result.estimates["exposed_search"], result.estimates["search_cost"].value
    assert deviation(priced, cost * (1 + 2 * (own + others))) < 4
    assert deviation(priced, cost * (1 + 2 * own)) > 4


def test_a_made_up_past_leads_up_to_the_walkers():
    rng = np.random.default_rng(0)
    present = scatter_walkers(rng, 7, 500)
    past = np.concatenate(list(free_past(present, 5, 200, rng)))
    moves = (np.diff(np.stack(np.divmod(past, 7), axis=-1), axis=0) + 1) % 7 - 1
    assert (abs(moves).sum(axis=-1) == 1).all()
    assert (past[-1] == present.site).all()
    assert (moves[-1] == STEPS[present.heading]).all()
    assert (moves[1:] != moves[:-1]).any(axis=-1).mean() == pytest.approx(1 / 5, abs=0.005)


def test_a_field_that_grows_for_ever_gets_a_warning():
    given = {"L": 8, "N": 4, "alpha_c": 0}
    result = simcore.simulate(
        "lattice", given, measure=["amount"], plugins=Amount, stop={"chunks": 2}
    )
    assert any("grows for ever, and amount reads it" in each for each in result.warnings)


class Walled(ChemotacticModel):
    name, parameters = "walled", (*ChemotacticModel.parameters, UPDATE, START)

    def solid(self, params):
        x, y = np.indices((params["L"],) * 2)
        return (x == 2) & (y > 0)


@pytest.mark.parametrize("more", [{}, {"beta": 10, "update": "sequential"}], ids=str)
def test_no_chemical_passes_solid_sites(more):
    params, film = filmed(Walled(), {"L": 7, "N": 3, "D_c": 0.4, "start": "nest", **more})
    propagator, exact = no_flux_propagator(Walled().solid(params), 0.4, 0.1), np.zeros(49)
    for step, sites in enumerate(film.sites(7)):
        if step in film.fields:
            np.testing.assert_allclose(film.fields[step].ravel(), exact, atol=1e-10)
        exact = propagator @ (exact + np.bincount(sites, minlength=49))


def amount_of(model, given, observable=Amount):
    options = {"measure": ["amount"], "plugins": [observable], "stop": {"chunks": 2}}
    return simcore.simulate(model, given, **options)


class Forgetful(ChemotacticModel):
    name = "forgetful"

    def memory_time(self, params):
        return 0.0


@pytest.mark.parametrize(
    ("model", "more", "total"),
    [
        (Walled, {"beta": 3}, 3 / math.expm1(0.002)),
        ("abp", {"beta": 3}, 3 / 0.002),
        ("abp", {"warmup": 100}, 3 / 0.002),
    ],
)
def test_a_slowly_decaying_field_has_its_steady_total(model, more, total):
    result = amount_of(model, {"L": 7, "N": 3, "alpha_c": 0.002, **more})
    assert result.estimates["amount"].value == pytest.approx(total, rel=1e-6)


def test_a_variants_memory_time_does_not_set_the_age_of_its_field():
    _, film = filmed(Forgetful(), {"L": 7, "N": 3, "alpha_c": 0}, "full")
    first, second, *_ = film.fields
    assert film.fields[first].var() > 0
    assert (film.fields[second] - film.fields[first]).sum() == pytest.approx(3 * (second - first))


def test_a_field_that_is_denied_its_warmup_gets_a_warning():
    class Hasty(Walled):
        def starts_steady(self, params):
            return params["beta"] == 0

    for beta in (0, 1):
        warnings = amount_of(Hasty, {"L": 7, "N": 3, "beta": beta}).warnings
        assert any("skips the warm-up of the field" in each for each in warnings) == (beta == 0)


def test_an_older_observable_may_have_a_method_called_reads_field():
    class Older(Observable):
        name = "amount"

        def reads_field(self):
            return 7.0

        def formula(self, data):
            return self.reads_field()

    assert amount_of("obstacles", {"L": 7}, Older).estimates["amount"].value == 7


class Marking(ChemotacticModel):
    """Each walker marks the site that it lands on with its own number."""

    name, parameters = "marking", (*ChemotacticModel.parameters, START)

    def dynamics(self, params, walkers, field):
        self.walkers, self.field = walkers, field
        return self.advance

    def advance(self, sites):
        for row in sites:
            for i in range(len(row)):
                row[i] = parts.jump(self.walkers, i)
                parts.deposit(self.field, row[i], i + 1.0)


def test_a_users_field_is_read_as_its_step_leaves_it():
    _, film = filmed(Marking(), {"L": 9, "N": 2, "start": "nest"})
    for step, field in film.fields.items():
        marks = np.bincount(film.sites(9)[1 : step + 1].ravel(), np.tile([1, 2], step), 81)
        np.testing.assert_array_equal(field.ravel(), marks)


class Hopping(LatticeModel):
    """It draws from `rng` as it goes, and the run's choice of sublattices does so in between."""

    name, parameters, keeps_sublattices = "hopping", (SIDE, SEARCHERS, WARMUP), True

    def start(self, params, rng):
        return self.start_with_field(params, rng)[0]

    def start_with_field(self, params, rng):
        side = params["L"]
        places, field = rng.integers(side, size=(params["N"], 2)), np.zeros((side, side))

        def advance(sites):
            path = (places + STEPS[self.headings(rng, sites.shape)].cumsum(axis=0)) % side
            sites[:], places[:] = path @ [side, 1], path[-1]
            field[:] = np.bincount(sites[-1], minlength=side**2).reshape(side, side)

        return advance, lambda: field

    def headings(self, rng, shape):
        return (4 * rng.random(shape)).astype(int)


def test_a_plain_model_shows_the_field_of_its_snapshots():
    _, film = filmed(Hopping(), {"L": 6, "N": 5})
    for step, field in film.fields.items():
        np.testing.assert_array_equal(field.ravel(), np.bincount(film.sites(6)[step], None, 36))


def test_a_step_that_depends_on_the_cuts_is_refused():
    class ByWalker(Hopping):
        def headings(self, rng, shape):
            return super().headings(rng, shape[::-1]).T

    with pytest.raises(ValueError, match="however the steps are cut"):
        filmed(ByWalker(), {"L": 6, "N": 5})


def test_the_snake_shows_the_sites_that_it_avoids():
    _, film = filmed(SNAKE, {"L": 12, "l_snake": 9, "start": "nest"})
    for step, field in film.fields.items():
        assert set(np.flatnonzero(field)) == set(film.sites(12)[max(step - 9, 0) : step, 0])


class Slowed(ChemotacticDisks):
    name, parameters = "slowed", (*ChemotacticDisks.parameters, START)

    def speed(self, disk, params):
        return params["l_p"] * (1 if disk.x < 7 else 0.5)


@pytest.mark.parametrize(
    ("model", "more"),
    [(ABP, {"N": 1}), (ABP, {"beta": 30, "D_c": 0.1, "alpha_c": 0.2}), (Slowed(), {})],
    ids=["free", "sensed", "variant"],
)
def test_the_disks_field_is_that_of_the_sources_that_watchers_see(model, more):
    params, film = filmed(model, {"L": 24, "N": 3, "start": "nest", **more})
    k, tick = 2 * np.pi / 24 * np.arange(-24, 25), params["time_step"]
    squares, sources = np.add.outer(k**2, k**2), np.subtract(film.positions, film.directions)
    rates, modes = params["D_c"] * squares + params["alpha_c"], np.zeros((49, 49), complex)
    assert film.fields[0].max() < 1e-90
    for step in range(1, min(len(sources), 200)):
        for share in np.arange(0.125, 1, 0.25):
            x, y = (share * sources[step] + (1 - share) * sources[step - 1]).T
            waves = np.exp(-1j * np.outer(k, x)) @ np.exp(-1j * np.outer(y, k))
            modes = modes * np.exp(-rates * tick / 4) + waves * np.exp(-rates * tick / 8) * tick / 4
        if step in film.fields:
            field = film.fields[step]
            points = np.arange(len(field)) * 24 / len(field)
            exact = on_square_grid(k, modes * np.exp(-squares / 2) / 24**2, points)
            assert abs(field - exact).max() < 0.01 * exact.max()
            total = -params["N"] * math.expm1(-params["alpha_c"] * step * tick) / params["alpha_c"]
            assert field.mean() * 24**2 == pytest.approx(total, rel=1e-3)
    assert len(film.fields) > 1


@pytest.mark.parametrize("beta", [0, 30])
def test_disks_keep_up_a_steady_amount(beta):
    params, film = filmed(ABP, {"L": 20, "N": 4, "beta": beta, "alpha_c": 2})
    totals = np.mean([*film.fields.values()], axis=(1, 2)) * 20**2
    np.testing.assert_allclose(totals, params["N"] / 2, rtol=1e-3)


def test_many_frames_of_a_fine_grid_take_no_more_memory_than_is_forecast():
    params = ABP.resolve({"L": 24, "source_width": 0.1, "D_c": 3})
    request = Request.watching(["variance"], length="short")
    with mock.patch.dict(BUILT_IN, variance=Moments()):
        filmed(ABP, {"L": 8})
        tracemalloc.start()
        ABP.search(params, np.random.default_rng(0), request)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < ABP.cost(params, request).memory_bytes < 150e6


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ("obstacles", "has none that can be read without changing its runs"),
        ("yukawa", "has none"),
        (Landing, "give it the method `start_with_field`"),
    ],
)
def test_a_model_that_shows_no_field_is_refused_before_any_run(model, reason):
    with pytest.raises(InputError, match=f"amount reads the field, but .*{reason}"):
        simcore.simulate(model, {}, measure=["amount"], plugins=Amount)


@pytest.mark.parametrize("model", [LATTICE, ABP])
def test_separate_boxes_have_no_one_field(model):
    params = model.apart(model.resolve({"L": 10, "N": 3, "start": "nest"}))
    with mock.patch.dict(BUILT_IN, amount=Amount()), pytest.raises(InputError, match="separate"):
        model.cost(params, Request.watching(["amount"]))


def test_a_watcher_must_declare_that_it_reads_the_field():
    class Silent(Amount):
        name, reads_field = "silent", False

    with pytest.raises(ValueError, match="reads_field = True"):
        simcore.simulate("lattice", {"L": 8}, measure=["silent"], plugins=Silent)
