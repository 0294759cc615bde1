"""Where runs are computed. A back end takes many in one call, as a GPU needs them."""

import importlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from simcore.interface.model import Model
from simcore.interface.parameters import Params
from simcore.interface.search import Request, Search
from simcore.kernels.cpu_clock import off_the_clock, working_seconds


class RunInput(NamedTuple):
    """All that one trajectory and its measurements follow from."""

    model: Model
    params: Params
    rng: np.random.Generator
    request: Request


#: It takes as many inputs at a time as suit it. For each in order, it gives the measurements and
#: the seconds that they took.
Backend = Callable[[Iterable[RunInput]], Iterable[tuple[Search, float]]]


def on_cpu(inputs: Iterable[RunInput]) -> Iterator[tuple[Search, float]]:
    """One after the other, in this thread. Our models' `search` calls `run_loop`."""
    start = working_seconds()
    for model, params, rng, request in inputs:
        with off_the_clock():
            for module in model.kernel_modules:
                importlib.import_module(module)
        yield model.search(params, rng, request), working_seconds() - start
        start = working_seconds()
