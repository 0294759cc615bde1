from functools import partial, wraps

import numpy as np
import pytest

from simcore import ChemotacticModel, InputError, Parameter, Request, simulate
from simcore.models.lattice import LATTICE
from simcore.models.lattice.steps import take_steps_by_parts
from simcore.sampling.points import Point

SEQUENTIAL = {"update": "sequential"}


def test_only_the_sequential_update_names_a_new_point():
    unsaid, parallel, sequential = (
        Point.of(LATTICE, {"N": 5, **given}) for given in ({}, {"update": "parallel"}, SEQUENTIAL)
    )
    assert unsaid.params["update"] == "parallel"
    assert unsaid.key == parallel.key != sequential.key


@pytest.mark.parametrize(
    ("typed", "ending"), [("sequental", "did you mean 'sequential'?"), (1, "got 1")]
)
def test_another_update_is_refused(typed, ending):
    with pytest.raises(InputError, match="update: must be parallel or sequential") as refusal:
        simulate("lattice", {"update": typed})
    assert str(refusal.value).endswith(ending)


def test_a_variants_own_words_for_update_reach_its_references():
    class Timed(ChemotacticModel):
        name = "timed"
        parameters = (
            *ChemotacticModel.parameters,
            Parameter(name="update", description="", choices=("sync", "async"), default="sync"),
        )

    assert Timed().lone(Timed().resolve({"N": 3, "update": "async"}))["update"] == "async"


class Weakened(ChemotacticModel):
    """Its step reads β from `couplings`, by way of a class keyword and a slot."""

    __slots__ = ("factor",)
    name = "weakened"

    def __init_subclass__(cls, divisor=1, **options):
        super().__init_subclass__(**options)
        cls.divisor = divisor

    def __init__(self):
        self.factor = 2

    def couplings(self, params):
        return np.where(np.arange(params["N"]) % 2, params["beta"], 1.0)

    def dynamics(self, params, walkers, field):
        betas = self.couplings(params) * self.factor / self.divisor
        return partial(take_steps_by_parts, walkers, field, betas, False)


class Halved(Weakened, divisor=2):
    pass


class KeepsItsStep(Weakened, divisor=2):
    """It also has members whose names ours might take."""

    _species = _traits = _default_warmup = None

    @wraps(ChemotacticModel.dynamics)
    def dynamics(self, params, walkers, field):
        self.step = super().dynamics(params, walkers, field)
        return lambda sites: self.step(sites)


class WrittenOut(Weakened):
    def dynamics(self, params, walkers, field):
        return partial(take_steps_by_parts, walkers, field, self.couplings(params), False)


@pytest.mark.parametrize("kind", [Halved, KeepsItsStep])
def test_each_box_has_a_whole_model_of_its_own(kind):
    def mfpt_apart(model):
        params = model.apart(model.resolve({"L": 7, "N": 4, "beta": 20, "D_c": 0.1}))
        return model.search(params, np.random.default_rng(0), Request(length="short")).passage.mean

    assert mfpt_apart(kind()) == mfpt_apart(WrittenOut())
