"""The hooks of a disk variant, and the records that they are given. This file loads without numba.

A hook is a plain function of NumPy records. So Python can call it, as `survey.py` does to plan a
run, and numba can compile it, as `response.py` does for the run itself.
"""

import dis
import inspect
from collections.abc import Iterator, Mapping
from functools import lru_cache
from numbers import Real
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.errors import InputError, quote
from simcore.interface.model import holds_for_step, is_users_hook
from simcore.interface.parameters import Parameter, Params
from simcore.models.disks.schedule import in_one_box
from simcore.time_grid import Floats

HOOKS = ("speed", "torque", "pair_force", "evolve")
#: The first columns of the table that has a row for each disk. The disks' own state follows.
MEMBERS = ("x", "y", "angle", "c", "dc_dx", "dc_dy", "slope_ahead", "slope_left")
PLACE, FIELD_MEMBERS = MEMBERS[:3], frozenset(MEMBERS[3:])
#: The defaults of these follow from the hooks, which therefore cannot read them.
DERIVED = ("stiffness", "warmup", "time_step", "probe_spacing", "grid_spacing")

#: For each name, a number for each disk.
State = dict[str, Floats]
Records = NDArray[np.void]


class Hooks:
    """The hooks of a `ChemotacticDisks`, as functions. `own` names those that a user wrote."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.functions = {name: self._function(name) for name in HOOKS}
        self.own = [name for name in HOOKS if is_users_hook(type(model), name)]
        code = {name: list(_code_of(each, set())) for name, each in self.functions.items()}
        named = {name: frozenset(MEMBERS).intersection(_words(code[name])) for name in HOOKS}
        #: The members of a disk that the user's hooks may read.
        self.reads = frozenset[str]().union(*(named[name] for name in self.own))
        self._visible = frozenset(PLACE).union(*named.values())
        #: Whether the model's `senses_field` was written for these very hooks.
        self.declares_field = holds_for_step(model, "senses_field")
        self.may_change_state = False
        for name in self.own:
            for step in (step for each in code[name] for step in dis.get_instructions(each)):
                self.may_change_state |= step.opname in ("STORE_ATTR", "STORE_SUBSCR")
                if step.opname == "STORE_ATTR" and step.argval in MEMBERS:
                    raise InputError(
                        f"{self.label(name)} cannot set `{step.argval}`, but only the names of "
                        "`initial_state`. Disks move by `speed`, `torque` and `pair_force`"
                    )
        #: For each layout of the records, their compiled kernel and its address.
        self.kernels: dict[object, tuple[Any, int]] = {}

    def _function(self, hook: str) -> FunctionType:
        method = inspect.getattr_static(self.model, hook)
        function = getattr(method, "py_func", method)
        if hook in vars(self.model) or not isinstance(function, FunctionType):
            wanted = "a plain method of the class, with `self` first"
            raise InputError(f"{self.label(hook)} must be {wanted}, not a {type(method).__name__}")
        return function

    def label(self, hook: str) -> str:
        return f"{type(self.model).__name__}.{hook}"

    def pair_range(self, params: Params) -> float:
        """Zero if no pair force acts."""
        if "pair_force" not in self.own:
            return 0.0
        if not is_users_hook(type(self.model), "pair_range"):
            problem = "needs `pair_range`, the distance where it ends"
            raise InputError(f"{self.label('pair_force')} {problem}")
        given = self.model.pair_range(params)
        if not isinstance(given, Real) or not float(given) >= 0:
            label = self.label("pair_range")
            raise InputError(f"{label} must return a distance, got {quote(given)}")
        return 0.0 if in_one_box(params)["N"] == 1 else float(min(given, params["L"] / 2))

    def initial_state(self, params: Params, rng: np.random.Generator) -> State:
        """What the model's method returns, with a float for each disk under each name."""
        given, count = self.model.initial_state(params, rng), params["N"]
        label = self.label("initial_state")
        if not isinstance(given, Mapping):
            raise InputError(f'{label} must return a dict like {{"memory": 0}}, got {quote(given)}')
        if "evolve" in self.own and not given.keys() - PLACE:
            raise InputError(f"{self.label('evolve')} needs a state: define `initial_state`")
        state = {}
        for name, values in given.items():
            is_name = isinstance(name, str) and name.isidentifier()
            if not is_name or name in FIELD_MEMBERS or hasattr(np.record, name):
                raise InputError(f"{label} cannot use the name {quote(name)}: choose another word")
            numbers = np.asarray(values)
            is_real = numbers.dtype.kind in "biuf" and np.isfinite(numbers).all()
            if not is_real or numbers.shape not in ((), (count,)):
                wanted = f"one finite number, or N = {count} of them"
                raise InputError(f"{label} must give {name!r} {wanted}, got {quote(values)}")
            state[name] = np.broadcast_to(numbers.astype(float), count)
        return state

    def record_types(self, state: State) -> tuple[np.dtype[Any], np.dtype[Any]]:
        """A row of the table as the hooks' `disk`, and as the `rate` of `evolve`.

        A disk lacks the members that no hook was seen to name. Should one be read all the same,
        that is an error, and not the zero of a field which was left out.
        """
        return _record_types(self._visible, tuple(state))

    def constants(self, params: Params) -> Records:
        """The hooks' `params`, as an array of one record."""
        members = [
            (each.name, _format_of(each))
            for each in self.model.parameters
            if each.name in params and each.name not in DERIVED
        ]
        values = tuple(params[name] for name, _ in members)
        return np.array([values], np.dtype((np.record, np.dtype(members, align=True))))

    def rules(self, state: State, constants: Records) -> str:
        """What to tell the author of a hook that fails."""
        return (
            f"A hook can use disk.{', .'.join([*MEMBERS, *state])}; params[name] for "
            f"{', '.join(constants.dtype.names or ())}; math, NumPy, constants and functions with "
            "@simcore.kernel. It cannot use self, super() or a parent's hook"
        )


def table_of(state: State, count: int) -> Floats:
    table = np.zeros((count, len(MEMBERS) + len(state)))
    for column, values in enumerate(state.values(), len(MEMBERS)):
        table[:, column] = values
    return table


def _format_of(parameter: Parameter) -> str:
    if parameter.choices:
        return f"U{max(map(len, parameter.choices))}"
    return "i8" if parameter.integer else "f8"


@lru_cache(maxsize=64)
def _record_types(
    members: frozenset[str], state: tuple[str, ...]
) -> tuple[np.dtype[Any], np.dtype[Any]]:
    columns = [*MEMBERS, *state]

    def with_only(names: list[str]) -> np.dtype[Any]:
        offsets = [8 * columns.index(name) for name in names]
        layout: Any = {"names": names, "formats": ["f8"] * len(names), "offsets": offsets}
        return np.dtype((np.record, np.dtype(layout | {"itemsize": 8 * len(columns)}, align=True)))

    disk = with_only([name for name in columns if name in members or name in state])
    return disk, with_only(list(state)) if state else disk


def _code_of(function: FunctionType, seen: set[FunctionType]) -> Iterator[CodeType]:
    """The code of a function, and of the kernels that it refers to."""
    seen.add(function)
    yield from (own := list(_nested(function.__code__)))
    names, scope = _words(own), function.__globals__
    used = [scope[name] for name in names & scope.keys()]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    for module in [each for each in used if isinstance(each, ModuleType)]:
        used += [vars(module)[name] for name in names & vars(module).keys()]
    for kernel in (getattr(each, "py_func", None) for each in used):
        if isinstance(kernel, FunctionType) and kernel not in seen:
            yield from _code_of(kernel, seen)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _nested(each)


def _words(code: list[CodeType]) -> set[str]:
    """Its names and strings."""
    words = (word for each in code for word in (*each.co_names, *each.co_consts))
    return {word for word in words if isinstance(word, str)}
