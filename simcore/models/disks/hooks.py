"""The hooks of a disk variant, and the records that they are given. This file loads without numba.

A hook is a plain function of NumPy records. So Python can call it, as `survey.py` does to plan a
run, and numba can compile it, as `response.py` does for the run itself.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.errors import InputError, quote
from simcore.interface.model import Model, is_users_hook
from simcore.interface.parameters import Parameter, Params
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
    """One model's hooks, as functions. `own` names those that a user wrote."""

    def __init__(self, model: Model) -> None:
        self.model, kind = model, type(model)
        self.own = [name for name in HOOKS if is_users_hook(kind, name)]
        methods = {name: getattr(kind, name) for name in HOOKS}
        self.functions: dict[str, FunctionType] = {
            name: getattr(method, "py_func", method) for name, method in methods.items()
        }
        #: The members of a disk that the user's hooks may read.
        self.reads = self._members_named_in(*self.own)
        #: For each layout of the records, their compiled kernel and its address.
        self.kernels: dict[object, tuple[Any, int]] = {}

    def label(self, hook: str) -> str:
        return f"{type(self.model).__name__}.{hook}"

    def checked_state(self, given: object, count: int) -> State:
        """What `initial_state` returned, with a float for each disk under each name."""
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

    def rules(self, state: State) -> str:
        """What to tell the author of a hook that fails."""
        return (
            f"A hook can use disk.{', .'.join([*MEMBERS, *state])}; params but for "
            f"{', '.join(DERIVED)}; math, NumPy, constants and functions with @simcore.kernel. "
            "It cannot use self or super()"
        )

    @cached_property
    def _visible(self) -> frozenset[str]:
        return self._members_named_in(*HOOKS) | {"x", "y", "angle"}

    def _members_named_in(self, *hooks: str) -> frozenset[str]:
        words = (word for hook in hooks for word in _words(self.functions[hook], set()))
        return frozenset(MEMBERS).intersection(words)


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


def _words(function: FunctionType, seen: set[FunctionType]) -> Iterator[str]:
    """The names and strings in a function, and in the kernels and constants that it refers to."""
    seen.add(function)
    yield from (words := set(_words_in(function.__code__)))
    scope = function.__globals__
    used = [scope[word] for word in words & scope.keys()]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    for module in [each for each in used if isinstance(each, ModuleType)]:
        used += [vars(module)[word] for word in words & vars(module).keys()]
    for each in used:
        yield from _words_in(each)
        if (
            isinstance(kernel := getattr(each, "py_func", None), FunctionType)
            and kernel not in seen
        ):
            yield from _words(kernel, seen)


def _words_in(thing: object) -> Iterator[str]:
    if isinstance(thing, CodeType):
        thing = (thing.co_names, thing.co_consts)
    if isinstance(thing, str):
        yield thing
    elif isinstance(thing, tuple):
        for each in thing:
            yield from _words_in(each)
