"""The models beside a plain implementation: small Euler steps, and one target per replica.

It is slow. `make test` has the reference values, which come from another implementation too.
"""

import numpy as np
import pytest
from scipy.special import k1

import simcore

STEP = 0.01


class Replicas:
    """Many independent boxes. Plane vectors are complex numbers; the field is Fourier modes."""

    def __init__(self, params, count):
        self.params, self.rng = params, np.random.default_rng(0)
        self.positions = params["L"] * self.rng.random((count, params["N"], 2)) @ [1, 1j]
        self.angles = 2 * np.pi * self.rng.random((count, params["N"]))
        highest = int(0.55 * params["L"]) if "beta" in params else 0
        self.k = 2 * np.pi / params["L"] * np.arange(-highest, highest + 1)
        self.modes = np.zeros((count, len(self.k), len(self.k)), complex)

    def keep(self, kept):
        self.positions, self.angles = self.positions[kept], self.angles[kept]
        self.modes = self.modes[kept]

    def nearest(self, offset):
        return offset - self.params["L"] * np.round(offset / self.params["L"])

    def waves(self, points):
        lowest = np.exp(2j * np.pi / self.params["L"] * np.stack([points.real, points.imag]))
        powers = np.cumprod(np.repeat(lowest[..., None], len(self.k) // 2, axis=-1), axis=-1)
        return np.concatenate([powers[..., ::-1].conj(), np.ones_like(powers[..., :1]), powers], -1)

    def torques(self, headings):
        params, squared = self.params, self.k[:, None] ** 2 + self.k**2
        rate = params["D_c"] * squared + params["alpha_c"]
        secreted = -np.expm1(-rate * STEP) / rate * np.exp(-squared / 2) / params["L"] ** 2
        across, along = self.waves(self.positions + headings)
        slope_x = (((1j * self.k * across) @ self.modes) * along).sum(axis=2).real
        slope_y = ((across @ self.modes) * 1j * self.k * along).sum(axis=2).real
        across, along = self.waves(self.positions - headings).conj()
        self.modes *= np.exp(-rate * STEP)
        self.modes += secreted * (across.swapaxes(1, 2) @ along)
        return params["beta"] * (slope_x * headings.imag - slope_y * headings.real)

    def step(self):
        params, headings = self.params, np.exp(1j * self.angles)
        velocities = params["l_p"] * headings
        for i, j in zip(*np.triu_indices(params["N"], 1), strict=True):
            apart = self.nearest(self.positions[:, i] - self.positions[:, j])
            distance = abs(apart)
            force = params["stiffness"] * np.maximum(2 - distance, 0)
            if "epsilon" in params:
                screened = k1(np.maximum(distance, 1) / params["screening"]) / params["screening"]
                force += params["epsilon"] * screened * (distance < params["L"] / 2)
            velocities[:, i] += force * apart / distance
            velocities[:, j] -= force * apart / distance
        if "beta" in params:
            self.angles += STEP * self.torques(headings)
        self.angles += np.sqrt(2 * STEP) * self.rng.standard_normal(self.angles.shape)
        self.positions += STEP * velocities


def direct_mfpt(params, count):
    replicas = Replicas(params, count)
    for _ in range(round(6 / STEP)):
        replicas.step()
    times, now = [], 0.0
    while len(times) < count:
        found = (abs(replicas.nearest(replicas.positions)) < 1).any(axis=1)
        times += [now] * found.sum()
        replicas.keep(~found)
        replicas.step()
        now += STEP
    return np.mean(times), np.std(times) / np.sqrt(count)


@pytest.mark.parametrize(
    ("model", "given", "coupling", "count"),
    [
        ("yukawa", {"L": 14, "N": 4, "l_p": 3, "epsilon": 100, "screening": 2}, "epsilon", 5000),
        ("abp", {"L": 10, "N": 2, "l_p": 3, "beta": -150, "D_c": 2, "alpha_c": 1}, "beta", 2500),
    ],
)
@pytest.mark.soak
def test_mfpt_agrees_with_direct_searches(model, given, coupling, count):
    result = simcore.simulate(model, given, stop={"rel_error": 0.005})
    ours = result.estimates["mfpt"]
    direct, error = direct_mfpt(result.params, count)
    tolerance = 4 * np.hypot(error, ours.stderr)
    assert ours.value == pytest.approx(direct, abs=tolerance)
    uncoupled = simcore.simulate(model, {**given, coupling: 0}).estimates["mfpt"]
    assert abs(uncoupled.value - direct) > 2 * tolerance
