"""The parameters that the lattice models and their parts share."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from simcore.errors import InputError
from simcore.interface.parameters import DENSITY, SEARCHERS, WARMUP, Parameter
from simcore.time_grid import Floats

SIDE = Parameter(
    name="L",
    description="Side of the periodic lattice",
    default=100,
    integer=True,
    minimum=3,
    maximum=20_000,
    symbol="L",
    unit="length",
)
BETA = Parameter(
    name="beta",
    description="Coupling to the chemical: positive repels, negative attracts",
    default=0,
    minimum=-1e9,
    maximum=1e9,
    symbol=r"\beta",
)
PERSISTENCE = Parameter(
    name="l_p",
    description="Mean run length without the chemical; 4/3 is a plain random walk",
    default=4 / 3,
    minimum=1,
    maximum=1e15,
    symbol="l_p",
    unit="length",
)
DIFFUSION = Parameter(
    name="D_c",
    description="Diffusion constant of the chemical",
    default=2.5,
    minimum=0,
    maximum=1e12,
    symbol="D_c",
)
DECAY = Parameter(
    name="alpha_c",
    description="Decay rate of the chemical",
    default=0.1,
    minimum=0,
    maximum=1e6,
    symbol=r"\alpha_c",
)
UPDATE = Parameter(
    name="update",
    description="Whether walkers jump at once, or in turn so that they keep off each other",
    choices=("parallel", "sequential"),
    default="parallel",
    suggested="sequential",
    added_later=True,
)
WARMUP_STEPS = replace(WARMUP, integer=True)
PAPERS_PARAMETERS = (SIDE, SEARCHERS, DENSITY, BETA, PERSISTENCE, DIFFUSION, DECAY, WARMUP_STEPS)


def for_each_walker(parameter: Parameter, values: ArrayLike, walkers: int) -> Floats:
    """One checked value for each walker, from as many or from one for all."""
    numbers = np.asarray(values, dtype=np.float64)
    if numbers.shape not in ((), (walkers,)):
        problem = f"must be one number or one for each of {walkers} walkers"
        raise InputError(f"{problem}, got the shape {numbers.shape}", parameter.name)
    for extreme in numbers.min(), numbers.max():
        parameter.check(float(extreme))
    return np.full(walkers, numbers)
