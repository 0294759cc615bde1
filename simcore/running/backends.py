"""Where runs are computed. A back end takes many in one call, as a GPU needs them."""

import importlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simcore.interface.model import Model
from simcore.interface.parameters import Params
from simcore.interface.search import Request, Search
from simcore.kernels.cpu_clock import working_seconds


class RunInput(NamedTuple):
    """All that one trajectory and its measurements follow from."""

    model: Model
    params: Params
    rng: np.random.Generator
    request: Request


#: For each input in turn, it gives the measurements and the seconds that they took.
Backend = Callable[[Sequence[RunInput]], Iterable[tuple[Search, float]]]


def on_cpu(inputs: Sequence[RunInput]) -> Iterator[tuple[Search, float]]:
    """One after the other, in this thread. Our models' `search` calls `run_loop`."""
    for model, params, rng, request in inputs:
        for module in model.kernel_modules:
            importlib.import_module(module)
        start = working_seconds()
        yield model.search(params, rng, request), working_seconds() - start
