"""What a variant's hooks give for disks in likely surroundings. A run is planned from that.

The time step and a run's length must follow from the parameters alone, before anything is compiled.
So Python calls the hooks here, on a fixed sample. `response.py` checks the run against the result.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError, quote
from simcore.interface.parameters import Params, rounded
from simcore.models.disks.field.plan import likely_concentrations, likely_slope
from simcore.models.disks.hooks import MEMBERS, Hooks, State, table_of
from simcore.models.disks.schedule import highest_density, in_one_box
from simcore.time_grid import Floats

_SAMPLES, _SPEED_CALLS = 48, 384
# Each of the first so many samples meets each other one, at so many distances.
_PAIRED, _DISTANCES = 4, 24
# In the harmonic mean, a disk that is at rest counts as moving at this share of the plain mean.
_SLOWEST_SHARE = 1 / 32
_NUDGE = 1e-6


class Survey(NamedTuple):
    """What the hooks do, in the units of the model."""

    typical_speed: float
    top_speed: float
    #: The lowest and the highest β with which the paper's torque would answer a gradient alike.
    couplings: tuple[float, float]
    top_torque: float
    #: The rate at which the pair force moves disks, or brings a displaced one back.
    pair_rate: float = 0.0
    #: The fastest rate of change of the disks' state, and the time in which it usually relaxes.
    state_rate: float = 0.0
    state_memory: float = 0.0


def survey(
    hooks: Hooks, params: Params, state: State, *, pair_range: float, has_cores: bool
) -> Survey:
    with np.errstate(all="ignore"):
        typical, top = _Sample(hooks, params, state, params["l_p"]).speeds()
        # Slower disks leave steeper trails.
        sample = _Sample(hooks, params, state, typical)
        pair_rate = sample.pair_rate(pair_range, top, has_cores) if pair_range else 0.0
        relaxation = sample.relaxation() if "evolve" in hooks.own else ()
        return Survey(typical, top, *sample.turning(), pair_rate, *relaxation)


class _Sample:
    """Disks all over the box, among the trails of disks that move at `speed`."""

    def __init__(self, hooks: Hooks, params: Params, state: State, speed: float) -> None:
        self._hooks, self._params, self._state = hooks, params, state
        self._constants = hooks.constants(params)[0]
        rng = np.random.default_rng(0)
        x, y, turn, near, ahead, number = (
            (rng.permutation(_SAMPLES) + 0.5) / _SAMPLES for _ in range(6)
        )
        # The extremes of the state come first, so that a rare species is not missed.
        extremes = [find(values) for values in state.values() for find in (np.argmin, np.argmax)]
        chosen = [*dict.fromkeys(extremes), *(number * params["N"]).astype(int)][:_SAMPLES]
        self._table = table_of({name: each[chosen] for name, each in state.items()}, _SAMPLES)
        moving = in_one_box({**params, "l_p": speed})
        background, trail = likely_concentrations(moving)
        self._slope = likely_slope(moving)
        # Most places are far from a trail, and at the start there is no chemical at all.
        c = np.where(near == near.min(), 0, background + trail * near**2)
        place = params["L"] * x, params["L"] * y, np.pi * (2 * turn - 1), c
        self._table[:, :4] = np.column_stack(place)
        self._ahead = self._slope * (2 * ahead - 1)
        self._set_slope_left(self._slope * (-1.0) ** np.arange(_SAMPLES))

    def speeds(self) -> tuple[float, float]:
        """The typical speed and the highest.

        A disk stays longer where it is slow, so its mean speed is a harmonic mean over its
        surroundings. The typical speed is the plain mean of that over the disks.
        """
        states = Counter(map(tuple, self._table[:, len(MEMBERS) :]))
        places = min(_SAMPLES, _SPEED_CALLS // len(states))
        table = np.resize(self._table, (len(states) * places, self._table.shape[1]))
        table[:, len(MEMBERS) :] = np.repeat(list(states), places, axis=0)
        speeds = abs(self._of_each("speed", table)).reshape(len(states), places)
        finite = self._finite("speed", speeds)
        if np.allclose(finite, self._params["l_p"], rtol=1e-12, atol=0) or not finite.any():
            return self._params["l_p"], self._params["l_p"]
        speeds[~np.isfinite(speeds)] = finite.mean()
        slowest = _SLOWEST_SHARE * speeds.mean(axis=1, keepdims=True)
        of_each = 1 / np.mean(1 / np.maximum(speeds, slowest), axis=1)
        typical = np.average(of_each, weights=list(states.values()))
        return rounded(typical, 2), rounded(speeds.max(), 2)

    def turning(self) -> tuple[tuple[float, float], float]:
        torques = []
        for side in (-1, 1):
            self._set_slope_left(side * self._slope)
            torques.append(self._of_each("torque", self._table))
        couplings = self._finite("torque", (torques[0] - torques[1]) / (2 * self._slope))
        strongest = abs(self._finite("torque", np.ravel(torques))).max()
        return (rounded(couplings.min(), 6), rounded(couplings.max(), 6)), float(strongest)

    def pair_rate(self, pair_range: float, speed: float, has_cores: bool) -> float:
        """As for `yukawa`: 2·|F′| wherever two disks can get, and 6·|F′| at their mean spacing."""
        closest = 2.0 if has_cores and pair_range > 2 else min(1, pair_range / 4)
        distances = np.geomspace(closest, pair_range, _DISTANCES, endpoint=False)
        disks = self._records(self._table)[:_PAIRED]
        calls = [(r, *pair) for pair in product(disks, repeat=2) for r in distances]
        forces = self._results("pair_force", calls).reshape(-1, _DISTANCES)
        self._finite("pair_force", forces)
        forces[~np.isfinite(forces)] = np.nan
        slopes = abs(np.diff(forces) / np.diff(distances))
        # A disk gets no further than where the repulsion outweighs its propulsion.
        is_barred = np.logical_or.accumulate(forces[:, ::-1] > speed, axis=1)[:, ::-1]
        is_reached = ~is_barred[:, 1:]
        is_reached[:, -1] = True
        rates = [2 * slopes[is_reached], abs(forces[~is_barred])]
        spacing = highest_density(self._params) ** -0.5
        if spacing < distances[-1]:
            rates.append(6 * slopes[:, max(distances.searchsorted(spacing) - 1, 0)])
        return float(np.nanmax(np.concatenate([*rates, [0.0]])))

    def relaxation(self) -> tuple[float, float]:
        """From the eigenvalues of ∂rate/∂state, by finite differences."""
        plain, slopes = self._rates(self._table), []
        self._finite("evolve", plain)
        for column in range(len(MEMBERS), self._table.shape[1]):
            nudged = self._table.copy()
            nudge = _NUDGE * (1 + abs(nudged[:, column]))
            nudged[:, column] += nudge
            slopes.append((self._rates(nudged) - plain) / nudge[:, None])
        eigenvalues = np.linalg.eigvals(np.nan_to_num(np.stack(slopes, -1), posinf=0, neginf=0))
        fastest, decay = abs(eigenvalues).max(), -eigenvalues.real
        times = np.where(decay > _NUDGE * fastest, 1 / decay, 0).max(axis=1)
        return rounded(fastest, 3), rounded(np.median(times[times > 0]), 3) if times.any() else 0.0

    def _set_slope_left(self, left: Floats | float) -> None:
        slopes = self._ahead + 1j * left
        gradients = slopes * np.exp(1j * self._table[:, MEMBERS.index("angle")])
        columns = gradients.real, gradients.imag, slopes.real, slopes.imag
        self._table[:, MEMBERS.index("dc_dx") : len(MEMBERS)] = np.column_stack(columns)

    def _records(self, table: Floats, *, of_rates: bool = False) -> Any:
        return table.view(self._hooks.record_types(self._state)[of_rates])[:, 0]

    def _rates(self, table: Floats) -> Floats:
        rates = np.zeros_like(table)
        disks = self._records(table.copy())
        self._results("evolve", list(zip(disks, self._records(rates, of_rates=True), strict=True)))
        return rates[:, len(MEMBERS) :]

    def _of_each(self, hook: str, table: Floats) -> Floats:
        return self._results(hook, [(disk,) for disk in self._records(table.copy())])

    def _results(self, hook: str, calls: list[tuple[Any, ...]]) -> Floats:
        """NaN where the hook fails, since no run need get there. It must not fail everywhere."""
        results = list(self._attempts(hook, calls))
        if all(isinstance(each, Exception) for each in results):
            error = results[0]
            raise InputError(
                f"{self._hooks.label(hook)} fails with {type(error).__name__}: {error}. "
                f"{self._hooks.rules(self._state)}"
            ) from error
        for each in results:
            if hook == "evolve" and not isinstance(each, Exception | None):
                wanted = "set the members of `rate`, and return nothing"
            elif hook != "evolve" and not isinstance(each, Exception | Real | np.bool_):
                wanted = "return one real number"
            else:
                continue
            raise InputError(f"{self._hooks.label(hook)} must {wanted}, but returns {quote(each)}")
        return np.array([None if isinstance(each, Exception) else each for each in results], float)

    def _attempts(self, hook: str, calls: list[tuple[Any, ...]]) -> Iterator[Any]:
        for arguments in calls:
            try:
                yield self._hooks.functions[hook](None, *arguments, self._constants)
            except Exception as error:
                yield error

    def _finite(self, hook: str, values: Floats) -> Floats:
        if not np.isfinite(values).any():
            raise InputError(f"{self._hooks.label(hook)} gives {values.flat[0]} for every disk")
        return values[np.isfinite(values)]
