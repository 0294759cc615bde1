"""Models with solid sites, or with targets on some sites only, against exact results."""

import numpy as np
import pytest

from simcore import ChemotacticModel, InputError, LatticeModel, Request, simulate, snapshot
from simcore.models.lattice.terrain import persistence_for
from tests.support.lattice import deviation, free_run_length, free_survival, free_walker

X, Y = np.indices((6, 6))
ROOM = (X == 0) | (Y == 0) | ((X == 3) & (Y < 4))
CORNER = (X < 2) & (Y < 3)


def marked(base=ChemotacticModel, **masks):
    hooks = {name: lambda self, params, mask=mask: mask for name, mask in masks.items()}
    return type("Marked", (base,), {"name": "marked", **hooks})


class Landing(LatticeModel):
    """Each walker lands on a random site outside of ROOM at every step."""

    name = "landing"
    parameters = ChemotacticModel.parameters

    def start(self, params, rng):
        return lambda sites: np.copyto(sites, rng.choice(np.flatnonzero(~ROOM), sites.shape))


@pytest.mark.parametrize(
    "masks",
    [{"solid": ROOM}, {"targets": CORNER}, {"solid": ROOM, "targets": CORNER}],
    ids=["solid", "targets", "both"],
)
def test_free_walkers_meet_their_master_equation_and_their_own_references(masks):
    solid = masks.get("solid", np.zeros_like(ROOM))
    exact = free_survival(solid, 3, masks.get("targets", True) & ~solid, walkers=3)
    given, measure = {"L": 6, "N": 3, "l_p": 3}, ["speedup", "crossing_reduction"]
    result = simulate(marked(**masks), given, measure=measure, stop={"chunks": 32})
    estimates, curve = result.estimates, result.curves["survival"]
    assert estimates["mfpt"].bound is None
    assert deviation(estimates["mfpt"], exact.sum()) < 4
    assert (abs(curve.value[:12] - exact[:12]) < 4 * curve.stderr[:12]).all()
    assert deviation(estimates["mfpt_independent"], exact.sum()) < 4
    assert deviation(estimates["speedup"], 0) < 4
    assert deviation(estimates["crossing_reduction"], 0) < 4
    assert deviation(estimates["l_p_eff"], free_run_length(solid, 3)) < 4
    assert result.warnings == ()


@pytest.mark.parametrize("l_p", [1.05, 4 / 3, 4, 30])
def test_the_free_reference_turns_as_often_as_the_walkers_it_stands_for(l_p):
    assert persistence_for(free_run_length(ROOM, l_p), ROOM) == pytest.approx(l_p, rel=1e-4)


def test_any_lattice_model_can_mark_sites():
    model, sites = marked(Landing, solid=ROOM, targets=CORNER | (X == 5)), np.sum(~ROOM)
    lone = simulate(model, {"L": 6}, measure=["cover_time"], stop={"chunks": 16}).estimates
    assert deviation(lone["mfpt"], sites - 1) < 4
    # The coupon collector's time for the 7 open targets, of which the first draw is at t = 0.
    assert deviation(lone["cover_time"], sites * np.sum(1 / np.arange(1, 8)) - 1) < 4
    crowd = simulate(model, {"L": 6, "N": 9}, stop={"chunks": 16}).estimates
    assert deviation(crowd["shared_sites"], 1 - (1 - (1 - 1 / sites) ** 9) * sites / 9) < 4


def test_pockets_hold_no_walker_and_no_target_and_are_reported():
    x, y = np.indices((7, 7))
    ring = (abs(x - 3) <= 2) & (abs(y - 3) <= 2) & ((abs(x - 3) == 2) | (abs(y - 3) == 2))
    model, given = marked(solid=ring), {"L": 7, "N": 30, "beta": 1}
    result = simulate(model, given, stop={"chunks": 4})
    assert result.estimates["censored"].value == 0
    assert "open sites that are cut off from the rest count as solid: 9" in result.warnings
    state = snapshot(model, given)
    assert state.solid.sum() == 25
    assert not state.solid[tuple(state.paths.astype(int).T)].any()
    assert not state.field[state.solid].any()


def test_the_control_has_mean_zero_where_solid_sites_favour_a_sublattice():
    x, y = np.indices((5, 5))
    # In a box that is odd but closed, 8 sites of one sublattice are left, and 6 of the other.
    model = marked(solid=(x == 0) | (y == 0) | ((x % 2 == 1) & (y % 2 == 1)) & (x > 1))()
    params, rng = model.resolve({"L": 5, "N": 200}), np.random.default_rng(0)
    controls = [model.search(params, rng, Request(length="short")).control for _ in range(40)]
    assert abs(np.mean(controls)) < 4 * np.std(controls) / np.sqrt(40)


def test_msd_is_the_steady_one_where_solid_sites_favour_a_sublattice():
    x, y = np.indices((4, 4))
    solid = (x == 0) | (y == 0)
    options = {"measure": "diffusivity", "stop": {"chunks": 16}}
    result = simulate(marked(solid=solid), {"L": 4, "N": 2000}, **options)
    moves, steady = free_walker(solid, 4 / 3)
    x, y = x.repeat(4), y.repeat(4)
    squares, msd = (x[:, None] - x) ** 2 + (y[:, None] - y) ** 2, result.curves["msd"]
    for lag, value, stderr in zip(msd.x, msd.value, msd.stderr, strict=True):
        exact = steady @ (np.linalg.matrix_power(moves, int(lag)) * squares).sum(axis=1)
        assert abs(value - exact) <= 4.5 * stderr + 1e-6
    assert any("diffusivity is" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("masks", "name"),
    [("solid", "order"), ("solid", "mfpt_split"), ("targets", "mfpt_split")],
)
def test_what_needs_a_plain_box_is_refused(masks, name):
    with pytest.raises(InputError, match=f"'{name}' has no meaning"):
        simulate(marked(**{masks: ROOM}), {"L": 6, "N": 4}, measure=[name])


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (marked(solid=ROOM[1:]), r"`solid` must be .* shape \(6, 6\), got bool of shape \(5, 6\)"),
        (marked(targets=1 * ROOM), "`targets` must be an array of True and False"),
        (marked(solid=ROOM | True), "every site is solid"),
        (marked(solid=ROOM, targets=ROOM), "no site is a target"),
        (marked(Landing, solid=ROOM | (X + Y == 10)), "stands on the solid site x = 5, y = 5"),
        (marked(couplings=[1, 2]), "beta: must be one number or one for each of 1 walkers"),
        (marked(couplings=np.inf), "beta: must be a finite number"),
    ],
)
def test_a_wrong_mark_is_named(model, message):
    with pytest.raises(ValueError, match=message):
        simulate(model, {"L": 6}, stop={"chunks": 1})
