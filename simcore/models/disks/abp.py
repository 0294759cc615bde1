"""`abp` and the base of its variants: disks that turn away from a chemical that they secrete."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from simcore.errors import InputError, quote
from simcore.interface.model import (
    Model,
    begins_with_run,
    holds_for_step,
    is_users_hook,
    start_of,
    traits_of,
)
from simcore.interface.parameters import NEST, START, UNIFORM, Parameter, Params
from simcore.interface.search import APART, Cost, Request
from simcore.models import bands
from simcore.models.disks import schedule
from simcore.models.disks.base import (
    ACCURATE_STEP,
    GEOMETRY,
    NUMERICS,
    RESPONSE_WEIGHT,
    STIFFNESS,
    DiskModel,
    Load,
    length,
)
from simcore.models.disks.field.plan import COVERS_WITHOUT_DECAY, FieldPlan, default_plan, plan_for
from simcore.models.disks.hooks import FIELD_MEMBERS, HOOKS, PLACE, Hooks
from simcore.models.disks.placement import Placement
from simcore.models.disks.survey import survey
from simcore.running.loop import Timing
from simcore.running.replay import FieldReplay, bytes_of_fields

if TYPE_CHECKING:
    from simcore.models.disks.response import Variant
    from simcore.models.disks.swarm import Swarm

# The warm-up lasts so many decay times, which brings the field within e^−5 of its steady state.
DECAY_TIMES = 5

PAPERS_PARAMETERS = (
    *GEOMETRY,
    Parameter(
        name="beta",
        description="Chemotactic coupling; positive repels",
        default=0,
        minimum=-1e9,
        maximum=1e9,
        symbol=r"\beta",
    ),
    Parameter(
        name="D_c",
        description="Diffusion constant of the chemical",
        default=1,
        minimum=0,
        maximum=1e6,
        symbol="D_c",
    ),
    Parameter(
        name="alpha_c",
        description="Decay rate of the chemical",
        default=1,
        minimum=0,
        maximum=1e6,
        symbol=r"\alpha_c",
    ),
    STIFFNESS,
    length(
        "source_width",
        "Standard deviation of the Gaussian source",
        r"\sigma",
        default=1,
        minimum=0.01,
        maximum=1e6,
    ),
    *NUMERICS,
    length(
        "grid_spacing",
        "Spacing of the field's grid; by default the cheapest that resolves it",
        r"\Delta x",
        minimum=1e-3,
        maximum=1e7,
    ),
)


class ChemotacticDisks(DiskModel):
    """The paper's disks, as a base for variants of them. It has the parameters of `abp`,
    but for `start`: add `START` or `OWN_START` to offer that.

    A subclass defines any of the hooks `speed`, `torque`, `pair_force` and `evolve`. They are
    compiled, so they cannot use `self`. A `disk` has these members, and those of `initial_state`:
    `x` and `y` from 0 to L; the heading's `angle` from −π to π; and at its sensor `c`, the gradient
    `dc_dx` and `dc_dy`, and the same as `slope_ahead` and `slope_left` of the heading.

    `settles_quickly` declares that the short chunks of `abp` will do. That, `targets_alike`,
    `searchers_alike` and `senses_field` lapse in a subclass with another hook or `initial_state`.
    """

    settles_quickly = False
    targets_alike = searchers_alike = True
    _step_methods = (*DiskModel._step_methods, *HOOKS, "initial_state")
    parameters: Sequence[Parameter] = PAPERS_PARAMETERS

    def speed(self, disk: Any, params: Params) -> float:
        """The speed of self-propulsion along the heading. By default it is `l_p`."""
        return params["l_p"]  # type: ignore[no-any-return]

    def torque(self, disk: Any, params: Params) -> float:
        """The rate of turning to the left, beside the noise. By default it is −β·`slope_left`."""
        return -params["beta"] * disk.slope_left  # type: ignore[no-any-return]

    def pair_force(self, r: float, disk: Any, other: Any, params: Params) -> float:
        """The force over γ_t that pushes `disk` away from `other`, beside that of the cores."""
        return 0.0

    def pair_range(self, params: Params) -> float:
        """The distance r from which on `pair_force` is zero. It is cut at L/2 in any case."""
        return 0.0

    def initial_state(self, params: Params, rng: np.random.Generator) -> Mapping[str, ArrayLike]:
        """Further members of a disk, by name: one number for all, or N of them.

        `x`, `y` and `angle` place the disks.
        """
        return {}

    def evolve(self, disk: Any, rate: Any, params: Params) -> None:
        """Set the time derivatives of the state, as in `rate.memory = disk.c - disk.memory`."""

    def senses_field(self, params: Params) -> bool:
        """Whether the hooks need the field. Return False where they do not, to save its time.

        By default they do if one names it, or if the paper's torque acts.
        """
        hooks = self._hooks
        return bool(hooks.reads & FIELD_MEMBERS or ("torque" not in hooks.own and params["beta"]))

    def speed_range(self, params: Params) -> tuple[float, float]:
        if "speed" not in self._hooks.own:
            return super().speed_range(params)
        found = survey(self._hooks, params)
        return found.typical_speed, found.top_speed

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        if is_users_hook(type(self), "speed_range"):
            self._check_speed_range(self.speed_range(params))
        has_own_probes, params = "probe_spacing" in params, super().complete(params)
        if "speed" in self._hooks.own:
            # As it would be if typed, since ten times 0.33 is not quite 3.3.
            params["stiffness"] = STIFFNESS.check(params["stiffness"])
        if self._hooks.reads & {"x", "y"} and not has_own_probes:
            params["probe_spacing"] = schedule.incommensurate_spacing(params)
        if "grid_spacing" in params:
            self._plan(params)  # Refuses a grid that is too coarse.
        else:
            params["grid_spacing"] = self._default_spacing(params)
        return params

    def memory_time(self, params: Params) -> float:
        typical = schedule.in_one_box(self._at_typical_speed(params))
        if params["alpha_c"] == 0:
            times = [COVERS_WITHOUT_DECAY * schedule.cover_time(typical)]
        else:
            times = [super().memory_time(params), DECAY_TIMES / params["alpha_c"]]
        times.append(DECAY_TIMES * survey(self._hooks, params).state_memory)
        if self._hooks.reads & {"x", "y"} or self._places_disks(params):
            # The density of the start must give way to the steady one.
            times.append(schedule.mixing_time(typical))
        return float(max(times))

    def short_warmup(self, params: Params) -> float | None:
        if self._hooks.own and not holds_for_step(self, "settles_quickly"):
            return None
        # Attracted disks gather slowly, and a field that does not decay may still be ageing.
        is_attracted = survey(self._hooks, params).couplings[0] < 0
        is_ageing = self._has_field(params) and not params["alpha_c"]
        if is_attracted or is_ageing or self._may_line_up(params):
            return None
        return super().short_warmup(params)

    def onset_runs(self, params: Params) -> tuple[Params, Params] | None:
        if not self._may_line_up(params):
            return None
        usual = {**params, "warmup": self._default_warmup(params)}
        duration = params["time_step"] * self._timing(usual, Request()).usual_steps
        return bands.onset_runs(self, params, warmup=usual["warmup"], duration=duration)

    def warnings(self, params: Params) -> Sequence[str]:
        if params["alpha_c"] or not self._has_field(params) or begins_with_run(self, params):
            return super().warnings(params)
        if "c" in self._hooks.reads:
            return ("with alpha_c = 0, c grows for ever, so results may depend on warmup",)
        if params["D_c"] == 0:
            return ("with D_c = alpha_c = 0 the field ages, so results may depend on warmup",)
        return ()

    def split(self, params: Params) -> tuple[Params, float]:
        if is_users_hook(type(self), "initial_state") and not traits_of(self).searchers_alike:
            raise InputError(
                "one disk cannot stand for disks that differ in their `initial_state`. If they "
                "do not differ, give the model `searchers_alike = True`",
                "measure",
            )
        return super().split(params)

    def free(self, params: Params, l_p: float) -> tuple[Model, Params]:
        if not self._hooks.own:
            return super().free(params, l_p)
        return ABP, ABP.resolve(
            {name: params[name] for name in ("L", "N", "stiffness")} | {"l_p": l_p}
        )

    def rates(self, params: Params) -> dict[str, float]:
        width, found = params["source_width"], survey(self._hooks, params)
        # The sensor moves by one radius per radian, so a narrower source is felt sooner.
        turning = found.top_torque / min(width, 1)
        return {
            "the chemotactic turning": RESPONSE_WEIGHT * turning,
            "the moving source": self.speed_range(params)[1] / (2 * width),
            "the pair force": RESPONSE_WEIGHT * found.pair_rate,
            "the disks' state": found.state_rate,
        }

    def _has_field(self, params: Params) -> bool:
        """A wrong `senses_field` would silently blind the hooks, so the survey may overrule it."""
        if not self._hooks.declares_field:
            return ChemotacticDisks.senses_field(self, params)
        found = survey(self._hooks, params)
        return self.senses_field(params) or found.responds_to_field or any(found.couplings)

    def _places_disks(self, params: Params) -> bool:
        if not is_users_hook(type(self), "initial_state"):
            return False
        return bool(self._hooks.initial_state(params, np.random.default_rng(0)).keys() & {"x", "y"})

    def _varied(self, params: Params, **changes: float) -> Params:
        varied = super()._varied(params, **changes)
        return {**varied, "grid_spacing": self._refinement(params) * self._default_spacing(varied)}

    def _place(self, params: Params, rng: np.random.Generator) -> Placement:
        drawn, own = super()._place(params, rng), self._hooks.initial_state(params, rng)
        if own.keys() & PLACE and (start := start_of(self, params)) in (UNIFORM, NEST):
            problem = f"{self._hooks.label('initial_state')} places the disks, and so does"
            raise InputError(f"{problem} start: {start}. Use simcore.OWN_START", "start")
        x, y, angle = (
            own.pop(name, each)
            for name, each in zip(PLACE, (*drawn.positions.T, drawn.headings), strict=True)
        )
        return Placement(np.column_stack([x, y]) % params["L"], angle, own)

    def _swarm(
        self, params: Params, placement: Placement, rng: np.random.Generator, *, shown: bool = False
    ) -> "Swarm":
        from simcore.models.disks.field.setup import empty_field
        from simcore.models.disks.swarm import Swarm

        field = empty_field(self._plan(params)) if shown or self._has_field(params) else None
        variant = self._variant(params, placement, bool(field)) if self._hooks.own else None
        return Swarm(self._at_top_speed(params), placement, rng, field=field, variant=variant)

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        return super()._traits_from_hooks() | {"shows_field": True}

    def _replay(self, params: Params) -> FieldReplay:
        from simcore.models.disks.field.setup import PuffReplay

        settles = params["alpha_c"] > 0 and not begins_with_run(self, params)
        # Disks that sense c itself must be shown with the c that they have sensed.
        steady_mean = settles and "c" not in self._hooks.reads
        pixels = schedule.pixels_per_side(params)
        return PuffReplay(self._plan(params), pixels, steady_mean=steady_mean)

    def _replay_cost(self, params: Params, timing: Timing) -> Cost:
        plan, pixels = self._plan(params), schedule.pixels_per_side(params)
        # As measured. A picture is a product of two matrices, with a row for each cell and puff.
        rows = plan.cells + plan.N * plan.handover / plan.time_step
        picture = 2e-4 + 5e-9 * pixels**2 + rows * pixels * (4e-8 + 1e-10 * pixels)
        seconds = timing.usual_steps * plan.seconds_per_step() / 3 + timing.usual_frames * picture
        return Cost(seconds, plan.memory_bytes() + bytes_of_fields(pixels))

    def _variant(self, params: Params, placement: Placement, has_field: bool) -> "Variant":
        from simcore.models.disks.response import Variant

        # What the time step follows: what it was planned for, or more if it is shorter.
        rate, width = ACCURATE_STEP / params["time_step"], params["source_width"]
        speed = max(self.speed_range(params)[1], rate * min(1, 2 * width))
        torque = max(survey(self._hooks, params).top_torque, rate / RESPONSE_WEIGHT)
        return Variant(self._hooks, params, placement, speed, torque, has_field=has_field)

    def _load(self, params: Params) -> Load:
        seconds = memory = reach = 0.0
        if self._has_field(params):
            plan = self._plan(params)
            seconds, memory, reach = plan.seconds_per_step(), plan.memory_bytes(), plan.reach
        if self._hooks.own:
            in_box, pair_range = schedule.in_one_box(params), self._hooks.pair_range(params)
            disks, others = in_box["N"], schedule.neighbours_within(in_box, pair_range)
            # As measured for hooks of a few operations.
            seconds += 50e-9 + disks * (20e-9 + 20e-9 * others)
            memory, reach = memory + 400 * disks, max(reach, pair_range)
        return Load(seconds, memory, reach)

    def _plan(self, params: Params) -> FieldPlan:
        in_box = schedule.in_one_box(self._at_top_speed(params))
        if APART in params:
            spacing = self._refinement(params) * default_plan(in_box).resolving_spacing
            return plan_for({**in_box, "grid_spacing": spacing})
        return plan_for(in_box)

    def _default_spacing(self, params: Params) -> float:
        return default_plan(self._at_top_speed(params)).resolving_spacing

    def _refinement(self, params: Params) -> float:
        """By what factor the user has refined the grid."""
        return float(min(1, params["grid_spacing"] / self._default_spacing(params)))

    def _may_line_up(self, params: Params) -> bool:
        beta = survey(self._hooks, params).couplings[1]
        if params["N"] == 1 or beta <= 0 or not params["alpha_c"]:
            return False
        trail = {"diffusion": params["D_c"], "memory": 1 / params["alpha_c"]}
        crowd = {"per_area": params["N"] / params["L"] ** 2, "beta": beta}
        return bands.may_line_up(speed=self.speed_range(params)[1], **crowd, **trail)

    def _check_speed_range(self, given: Any) -> None:
        is_pair = np.shape(given) == (2,) and all(isinstance(each, Real) for each in given)
        if not (is_pair and 0 < given[0] <= given[1] < math.inf):
            wanted = "(typical, top) with 0 < typical ≤ top"
            label = self._hooks.label("speed_range")
            raise InputError(f"{label} must return {wanted}, got {quote(given)}")

    @cached_property
    def _hooks(self) -> Hooks:
        return Hooks(self)


class _Abp(ChemotacticDisks):
    """With no hook, nothing is compiled for it: `take_steps` has the paper's speed and torque."""

    name = "abp"
    version = 1
    summary = "Active Brownian disks that turn away from their own chemical field"
    parameters = (*PAPERS_PARAMETERS, START)


ABP = _Abp()
