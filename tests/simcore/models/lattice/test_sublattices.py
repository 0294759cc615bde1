import numpy as np

from simcore import Request
from simcore.models.lattice import LATTICE, OBSTACLES


def test_the_control_has_mean_zero_and_explains_the_scatter_of_a_pair():
    params = LATTICE.resolve({"L": 6, "N": 2, "beta": 50, "D_c": 0.01, "alpha_c": 0.01})
    runs = [LATTICE.search(params, np.random.default_rng(seed), Request()) for seed in range(100)]
    controls = np.array([run.control for run in runs])
    assert set(controls) == {-1, 1}
    assert abs(controls.mean()) < 0.4
    assert np.corrcoef(controls, [run.passage.mean for run in runs])[0, 1] > 0.9


def test_weights_undo_the_favouring_of_lopsided_splits():
    params, rng = LATTICE.resolve({"L": 4, "N": 4}), np.random.default_rng(0)
    runs = [LATTICE.search(params, rng, Request()) for _ in range(600)]
    controls, weights = np.array([(run.control, run.weight) for run in runs]).T
    assert np.mean(controls == 3) > 0.25
    for control, share in {-1: 6 / 16, 0: 8 / 16, 3: 2 / 16}.items():
        weighted = weights * (controls == control)
        assert abs(weighted.mean() - share) < 4 * weighted.std() / np.sqrt(len(runs))


def test_nothing_is_controlled_where_walkers_can_change_sublattice():
    for model, side in (LATTICE, 7), (OBSTACLES, 8):
        params = model.resolve({"L": side, "N": 4})
        assert model.search(params, np.random.default_rng(0), Request()).control is None
