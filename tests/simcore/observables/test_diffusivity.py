import numpy as np
import pytest

from simcore import simulate
from tests.support.lattice import deviation
from tests.support.watching import Landing


def lattice_msd(lags, l_p):
    """Steps k apart have the correlation ε^k."""
    memory = (3 * l_p - 4) / (3 * l_p)
    slope, delay = (1 + memory) / (1 - memory), 2 * memory / (1 - memory) ** 2
    return slope * lags - delay * (1 - memory**lags)


@pytest.mark.parametrize("params", [{"L": 8, "l_p": 1}, {"L": 3}, {"L": 32, "N": 6, "l_p": 4}])
def test_free_walkers_have_the_exact_msd_and_diffusivity(params):
    result = simulate("lattice", params, measure="diffusivity")
    l_p, msd = result.params["l_p"], result.curves["msd"]
    memory = (3 * l_p - 4) / (3 * l_p)
    assert deviation(result.estimates["diffusivity"], (1 + memory) / (4 * (1 - memory))) < 4
    early = msd.x < msd.x[-1] / 8
    assert (abs(msd.value - lattice_msd(msd.x, l_p)) <= 4.5 * msd.stderr + 1e-6)[early].all()
    assert result.warnings == ()


def test_a_free_disk_has_the_exact_msd_and_diffusivity():
    result = simulate("abp", {"L": 20, "l_p": 3}, measure="diffusivity", stop={"chunks": 24})
    msd, step = result.curves["msd"], result.params["time_step"]
    exact = 2 * 3**2 * (msd.x - 1 + np.exp(-msd.x))
    # Within a time step the disk flies straight.
    allowed = 4.5 * msd.stderr + 1.02 * exact * step**2 / (3 * msd.x)
    assert (abs(msd.value - exact) < allowed)[msd.x < 40].all()
    assert deviation(result.estimates["diffusivity"], 3**2 / 2) < 4


@pytest.mark.parametrize(
    ("model", "params", "words"),
    [
        ("lattice", {"L": 30, "N": 400, "l_p": 30}, "diffusivity is a lower bound"),
        ("lattice", {"L": 30, "N": 400}, "not seen to be linear"),
        ("lattice", {"L": 20, "beta": 5, "alpha_c": 0}, "memory time"),
    ],
)
def test_too_short_a_window_is_named(model, params, words):
    assert any(words in each for each in simulate(model, params, measure="diffusivity").warnings)


@pytest.mark.soak
@pytest.mark.parametrize(
    ("model", "params", "name", "exact"),
    [
        ("lattice", {"L": 16, "l_p": 4}, "diffusivity", 1.25),
        ("lattice", {"L": 20, "N": 4, "l_p": 1}, "diffusivity", 0.125),
        ("yukawa", {"L": 20, "l_p": 2}, "diffusivity", 2),
        (Landing, {"L": 5}, "cover_time", 25 * sum(1 / np.arange(1, 25))),
    ],
)
def test_error_bars_cover_the_exact_values(model, params, name, exact):
    results = (simulate(model, params, measure=name, seed=seed) for seed in range(200))
    errors = np.array([deviation(each.estimates[name], exact) for each in results])
    print(model, name, np.mean(errors < 1), np.mean(errors < 2))
    assert np.mean(errors < 2) >= 0.9
    assert np.mean(errors < 1) < 0.8, "the error bars are too wide"
