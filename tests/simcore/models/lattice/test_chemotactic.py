import pytest

from simcore import ChemotacticModel, InputError, Parameter, simulate
from simcore.models.lattice import LATTICE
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
