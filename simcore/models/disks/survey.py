"""What a variant's hooks give for disks in likely surroundings. A run is planned from that.

The time step and a run's length must follow from the parameters alone, before anything is compiled.
So Python calls the hooks here, on a fixed sample. `response.py` checks the run against the result.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from simcore.errors import InputError, quote
from simcore.interface.model import begins_with_run
from simcore.interface.parameters import Params, rounded
from simcore.interface.search import APART
from simcore.models.disks.field.plan import likely_concentrations, likely_slope
from simcore.models.disks.hooks import (
    DERIVED,
    FIELD_MEMBERS,
    MEMBERS,
    PLACE,
    Hooks,
    State,
    table_of,
)
from simcore.models.disks.schedule import highest_density, in_one_box
from simcore.time_grid import Floats

# The disks of the sample, and the most pairs of a state and a place for which the speed is asked.
_SAMPLES, _SPEED_CALLS = 48, 384
# `initial_state` may be random, so it is called until it has given so many disks.
_DRAWN_DISKS = 64
# Each of the first so many disks meets each other one, at so many distances.
_PAIRED, _DISTANCES = 4, 24
# Touching disks per area.
_CLOSE_PACKING = 0.29
# In the harmonic mean, a disk that is at rest counts as moving at this share of the plain mean.
_SLOWEST_SHARE = 1 / 32
# The relative step of a finite difference.
_NUDGE = 1e-6
_FIELD, _STATE = slice(len(PLACE), len(MEMBERS)), slice(len(MEMBERS), None)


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
    #: Whether any hook of the user's gives another answer without the field.
    responds_to_field: bool = False


def survey(hooks: Hooks, params: Params) -> Survey:
    if not hooks.own:
        return Survey(params["l_p"], params["l_p"], *_papers_turning(params))
    names = [each.name for each in hooks.model.parameters if each.name not in DERIVED]
    given = tuple((name, params[name]) for name in (*names, APART) if name in params)
    with np.errstate(all="ignore"):
        return _survey(hooks, given, has_cores=params.get("stiffness") != 0)


@lru_cache(maxsize=1024)
def _survey(hooks: Hooks, given: tuple[tuple[str, Any], ...], *, has_cores: bool) -> Survey:
    params, rng = dict(given), np.random.default_rng(0)
    draws = [hooks.initial_state(params, rng) for _ in range(math.ceil(_DRAWN_DISKS / params["N"]))]
    names = [name for name in draws[0] if name not in PLACE]
    state = {name: np.ravel([each[name] for each in draws], order="F") for name in names}
    typical = top = params["l_p"]
    if "speed" in hooks.own:
        typical, top = _Sample(hooks, params, state, typical).speeds()
    if begins_with_run(hooks.model, params) and hooks.reads & FIELD_MEMBERS:
        # The searches may be over before the field has built up.
        typical = min(typical, params["l_p"])
    # Slower disks leave steeper trails.
    sample, pair_range = _Sample(hooks, params, state, typical), hooks.pair_range(params)
    return Survey(
        typical,
        top,
        *sample.turning() if "torque" in hooks.own else _papers_turning(params | {"l_p": typical}),
        sample.pair_rate(pair_range, top, has_cores) if pair_range else 0.0,
        *sample.relaxation() if "evolve" in hooks.own else (0.0, 0.0),
        sample.responds_to_field(pair_range),
    )


def _papers_turning(params: Params) -> tuple[tuple[float, float], float]:
    beta = params["beta"]
    return (beta, beta), abs(beta) * likely_slope(in_one_box(params))


class _Sample:
    """Disks all over the box, among the trails of disks that move at `speed`."""

    def __init__(self, hooks: Hooks, params: Params, state: State, speed: float) -> None:
        self._hooks, self._params, self._state = hooks, params, state
        self._constants = hooks.constants(params)
        rng = np.random.default_rng(0)
        # A Latin hypercube: each of these covers 0 to 1 evenly.
        x, y, turn, near, ahead, number = (
            (rng.permutation(_SAMPLES) + 0.5) / _SAMPLES for _ in range(6)
        )
        # The extremes of the state come first, so that a rare species is not missed.
        extremes = [find(values) for values in state.values() for find in (np.argmin, np.argmax)]
        drawn = max(map(len, state.values()), default=0)
        chosen = [*dict.fromkeys(extremes), *(number * drawn).astype(int)][:_SAMPLES]
        self._table = table_of({name: each[chosen] for name, each in state.items()}, _SAMPLES)
        moving = in_one_box({**params, "l_p": speed})
        background, trail, nest = likely_concentrations(moving)
        self._slope = likely_slope(moving)
        # Most places are far from a trail. The empty field of the start and a nest last briefly,
        # so each gets one disk.
        c = background + trail * near**2
        c[near.argmin()] = 0
        c[near.argmax()] += nest
        place = params["L"] * x, params["L"] * y, np.pi * (2 * turn - 1), c
        self._table[:, :4] = np.column_stack(place)
        self._ahead = self._slope * (2 * ahead - 1)
        self._set_slope_left(self._slope * (-1.0) ** np.arange(_SAMPLES))

    def speeds(self) -> tuple[float, float]:
        """The typical speed and the highest.

        A disk stays longer where it is slow, so its mean speed is a harmonic mean over its
        surroundings. The typical speed is the plain mean of that over the disks.
        """
        states = Counter(map(tuple, self._table[:, _STATE]))
        places = min(_SAMPLES, _SPEED_CALLS // len(states))
        table = np.resize(self._table, (len(states) * places, self._table.shape[1]))
        table[:, _STATE] = np.repeat(list(states), places, axis=0)
        speeds = abs(self._of_each("speed", table)).reshape(len(states), places)
        finite = self._finite("speed", speeds)
        # Neutral settings must plan as `abp` does, unrounded. Disks at rest give no scale.
        if np.allclose(finite, self._params["l_p"], rtol=1e-12, atol=0) or not finite.any():
            return self._params["l_p"], self._params["l_p"]
        speeds[~np.isfinite(speeds)] = finite.mean()
        slowest = _SLOWEST_SHARE * speeds.mean(axis=1, keepdims=True)
        of_each_state = 1 / np.mean(1 / np.maximum(speeds, slowest), axis=1)
        typical = np.average(of_each_state, weights=list(states.values()))
        return rounded(typical, 2), rounded(speeds.max(), 2)

    def turning(self) -> tuple[tuple[float, float], float]:
        """The `couplings` and the `top_torque`."""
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
        forces = self._forces(self._table, distances)
        self._finite("pair_force", forces)
        forces[~np.isfinite(forces)] = np.nan
        slopes = abs(np.diff(forces) / np.diff(distances))
        # A disk gets no further than where the repulsion outweighs its propulsion.
        is_barred = np.logical_or.accumulate(forces[:, ::-1] > speed, axis=1)[:, ::-1]
        is_reached = ~is_barred[:, 1:]
        is_reached[:, -1] = True
        rates = [2 * slopes[is_reached], abs(forces[~is_barred])]
        # At the flat edge of a cluster, attractions add up to 2ρ·∫|F|·r·dr, with dr = r·d(ln r).
        pulls = np.fmax(-forces, 0).max(axis=0)
        at_edge = 2 * _CLOSE_PACKING * pulls @ distances**2 * np.log(distances[1] / distances[0])
        rates.append(np.minimum([at_edge], (self._params["N"] - 1) * pulls.max()))
        spacing = highest_density(self._params) ** -0.5
        if spacing < distances[-1]:
            rates.append(6 * slopes[:, max(distances.searchsorted(spacing) - 1, 0)])
        return float(np.nanmax(np.concatenate(rates)))

    def relaxation(self) -> tuple[float, float]:
        """From the eigenvalues of ∂rate/∂state, by finite differences."""
        plain, slopes = self._rates(self._table), []
        self._finite("evolve", plain)
        for column in range(_STATE.start, self._table.shape[1]):
            nudged = self._table.copy()
            nudge = _NUDGE * (1 + abs(nudged[:, column]))
            nudged[:, column] += nudge
            slopes.append((self._rates(nudged) - plain) / nudge[:, None])
        eigenvalues = np.linalg.eigvals(np.nan_to_num(np.stack(slopes, -1), posinf=0, neginf=0))
        fastest, decay = abs(eigenvalues).max(), -eigenvalues.real
        times = np.where(decay > _NUDGE * fastest, 1 / decay, 0).max(axis=1)
        return rounded(fastest, 3), rounded(np.median(times[times > 0]), 3) if times.any() else 0.0

    def responds_to_field(self, pair_range: float) -> bool:
        blind = self._table.copy()
        # Not zero, whose logarithm Python refuses.
        blind[:, _FIELD] = 1e-30
        seen, unseen = (self._answers(table, pair_range) for table in (self._table, blind))
        return not np.array_equal(seen, unseen, equal_nan=True)

    def _answers(self, table: Floats, pair_range: float) -> Floats:
        own = self._hooks.own
        parts = [self._of_each(hook, table) for hook in ("speed", "torque") if hook in own]
        parts += [self._rates(table)] if "evolve" in own else []
        parts += [self._forces(table, np.array([pair_range / 2]))] if pair_range else []
        return np.concatenate([[], *parts], axis=None)

    def _set_slope_left(self, left: Floats | float) -> None:
        slopes = self._ahead + 1j * left
        gradients = slopes * np.exp(1j * self._table[:, MEMBERS.index("angle")])
        columns = gradients.real, gradients.imag, slopes.real, slopes.imag
        self._table[:, MEMBERS.index("dc_dx") : _FIELD.stop] = np.column_stack(columns)

    def _records(self, table: Floats, *, of_rates: bool = False) -> Any:
        return table.view(self._hooks.record_types(self._state)[of_rates])[:, 0]

    def _rates(self, table: Floats) -> Floats:
        rates = np.zeros_like(table)
        disks = self._records(table.copy())
        self._results("evolve", list(zip(disks, self._records(rates, of_rates=True), strict=True)))
        return rates[:, _STATE]

    def _forces(self, table: Floats, distances: Floats) -> Floats:
        """A row for each pair."""
        disks = self._records(table[:_PAIRED].copy())
        calls = [(r, *pair) for pair in product(disks, repeat=2) for r in distances]
        return self._results("pair_force", calls).reshape(-1, len(distances))

    def _of_each(self, hook: str, table: Floats) -> Floats:
        return self._results(hook, [(disk,) for disk in self._records(table.copy())])

    def _results(self, hook: str, calls: list[tuple[Any, ...]]) -> Floats:
        """NaN where the hook fails, since no run need get there. It must not fail everywhere."""
        results = list(self._attempts(hook, calls))
        if all(isinstance(each, Exception) for each in results):
            error = results[0]
            raise InputError(
                f"{self._hooks.label(hook)} fails with {type(error).__name__}: {error}. "
                f"{self._hooks.rules(self._state, self._constants)}"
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
                yield self._hooks.functions[hook](None, *arguments, self._constants[0])
            except Exception as error:
                yield error

    def _finite(self, hook: str, values: Floats) -> Floats:
        if not np.isfinite(values).any():
            raise InputError(f"{self._hooks.label(hook)} gives {values.flat[0]} for every disk")
        return values[np.isfinite(values)]
