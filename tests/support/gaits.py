"""A plug-in model with a parameter whose words are as awkward as a user's may be."""

from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import EntryPoint

from simcore import DENSITY, SEARCHERS, InputError, Parameter
from simcore.models import registry
from tests.support.service import Bowl

GAITS = ("walk", "no", "on", "1", "=x", "<b>", "hop, skip", "#2", "$a$", "1,5")


def mean_of(gait, x=0):
    return 100 + x**2 + 10 * GAITS.index(gait)


class Gaits(Bowl):
    """The bowl, raised by 10 for each word before `gait`. It cannot be `on` beyond x = 100."""

    name = "gaits"
    parameters = (
        *Bowl.parameters,
        SEARCHERS,
        DENSITY,
        Parameter(name="gait", description="How it moves", choices=GAITS, default="walk"),
        Parameter(name="edge", description="Walls", choices=("open", "shut"), default="open"),
    )

    def complete(self, params):
        if params["gait"] == "on" and params["x"] >= 100:
            raise InputError("must be below 100 with this gait", "x")
        return params

    def search(self, params, rng, request):
        found = super().search(params, rng, request)
        mean = found.passage.mean + 10 * GAITS.index(params["gait"])
        return replace(found, passage=replace(found.passage, mean=mean))


def gaits(**spec):
    return {"model": "gaits", "params": {"noise": 0}, "stop": {"chunks": 4}, **spec}


@contextmanager
def gaits_installed():
    entry = EntryPoint("gaits", f"{__name__}:Gaits", registry.ENTRY_POINT_GROUP)
    registry._entries()["gaits"] = entry
    try:
        yield
    finally:
        del registry._entries()["gaits"]
